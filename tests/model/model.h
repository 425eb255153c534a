/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LCD modules as their datasheets describe them. A model sees only its wires,
 * and shares nothing with the drivers. It builds in the kernel and outside it.
 */

#ifndef MODEL_H
#define MODEL_H

#ifdef __KERNEL__
#include <linux/string.h>
#include <linux/types.h>
#else
#include <stdbool.h>
#include <string.h>

#include <linux/types.h>
#endif

#define MODEL_MAX_CHIPS	4

enum model_pin {
	PIN_DB0,
	PIN_E = PIN_DB0 + 8,
	PIN_RS,		/* A0 or D/C on SPI */
	PIN_RW,
	PIN_CS1,
	PIN_RESET = PIN_CS1 + MODEL_MAX_CHIPS,
	PIN_SUPPLY,
	PIN_LIGHT,
	PIN_COUNT
};

#define PIN_MASK(pin)	(1U << (pin))

enum model_chip {
	CHIP_ST7567,
	CHIP_ST7565R,
	CHIP_KS0108,
};

/* A module: its chips, how its glass is bonded to them, and its limits */
struct model_module {
	const char *name;
	int chip;
	int width, height;

	/* Dot (x, y) is on SEG left_seg + x * seg_step and COM top_com + y * com_step. */
	int left_seg, seg_step, top_com, com_step;
	int bias, max_microvolt, max_hz, reset_ns;
	int duty;		/* 65 unless given */
	int max_booster;	/* any unless given */
	int lacks_booster;	/* F8 is a test command */

	/* Chip n listens when the select lines in select_mask[n] are at select[n]. */
	int select_mask[MODEL_MAX_CHIPS], select[MODEL_MAX_CHIPS];
	int busy_ns;
	int works_deselected;
	int level_shifter;
};

/* The registers that decide what the glass shows */
struct sitronix_look {
	__u8 on, all_on, inverse, mx, my, start_line, test, indicator;
	__u8 strong_bias, ratio, volume, booster, power;
};

struct sitronix {
	struct sitronix_look look;
	__u8 page, column, awaits, modifying, saved_column;
	bool stray_ratio, stray_volume;	/* set by noise, not by the host */
	__u8 ram[9][132];
	__u8 written[9][132];
	__u64 driven_until;
};

struct ks0108 {
	__u8 on, start_line, page, column;
	__u8 ram[8][64];
	__u8 written[8][64];
	__u64 busy_until;
	bool missing, stuck;
};

struct model {
	struct model_module module;
	__u32 random;

	/* Set by the owner. Without a clock, timing goes unchecked. */
	bool timed;
	__u64 now;

	__u32 levels, driven;
	__u64 changed_at[PIN_COUNT];
	__u64 e_rose_at;

	struct sitronix sitronix;
	struct ks0108 ks0108[MODEL_MAX_CHIPS];

	unsigned int bytes;		/* SPI bytes or write strobes */
	unsigned int reads;
	unsigned int changes;		/* writes that altered what the glass shows */
	unsigned int violations;
	const char *first_violation;
};

extern const char * const model_pin_names[PIN_COUNT];

const struct model_module *model_find_module(const char *name);

/* Pins outside @wired are tied off: supply and reset high, the others low. */
void model_init(struct model *m, const struct model_module *module, __u32 wired, __u32 seed);
void model_drive(struct model *m, enum model_pin pin, bool level);
void model_release(struct model *m, enum model_pin pin);
bool model_sense(struct model *m, enum model_pin pin);
void model_transfer(struct model *m, const __u8 *bytes, unsigned int length, int hz);
void model_scramble(struct model *m);

bool model_is_on(const struct model *m);
bool model_is_off(const struct model *m);
bool model_is_dark(const struct model *m, int x, int y);
int model_microvolt(const struct model *m);

static inline bool model_level(const struct model *m, enum model_pin pin)
{
	return m->levels & PIN_MASK(pin);
}

#endif
