/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Display boards as their datasheets describe them. A model sees only its wires,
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

#include "registers.h"

#define MODEL_MAX_CHIPS	4

/* The most that a serial chip has */
#define MODEL_PAGES	16
#define MODEL_COLUMNS	132
#define MODEL_ROWS	64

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
	CHIP_ST7567,	/* or ST7567S */
	CHIP_ST7565R,
	CHIP_KS0108,
	CHIP_ST7567A,
	CHIP_UC1701,
	CHIP_SSD1306,
	CHIP_SH1106,
	CHIP_PCD8544,
	CHIP_SSD1305,
	CHIP_SSD1309,
	CHIP_SSD1315,
	CHIP_CH1116,
	CHIP_SH1107,
};

/* A board: its chips, how its display is bonded to them, and its limits */
struct model_board {
	const char *name;
	int chip;
	int width, height;
	int address;	/* on I2C, else 0. Such a board resets itself at power-up. */

	/* Pixel (x, y) is on SEG left_seg + x * seg_step and COM top_com + y * com_step. */
	int left_seg, seg_step, top_com, com_step;
	int com_across;	/* x and y change places in that */
	int interleaved;	/* an OLED's rows go to the chip's two sides in turn */
	int bias, max_microvolt, max_hz, reset_ns;
	int duty;		/* 65 unless given */
	int strapped_duty;	/* that of the chip's pins, if it is not the display's */
	int max_booster;	/* any unless given */
	int lacks_booster;	/* F8 is a test command */
	int external_vcc;	/* the board makes an OLED's high voltage */
	int lacks_iref;		/* it has no reference resistor */
	int sold_as_ssd1306;	/* so it gets by with what libraries send to one */
	int clone;		/* of the PCD8544 */

	/* Chip n listens when the select lines in select_mask[n] are at select[n]. */
	int select_mask[MODEL_MAX_CHIPS], select[MODEL_MAX_CHIPS];
	int busy_ns;
	int works_deselected;
	int level_shifter;
};

/*
 * The host does not answer for noise. So most chips take each input twice: in a
 * rehearsal, on registers that noise never reaches, which finds the violations;
 * and then for real, which decides what the display shows.
 */
enum model_pass {
	PASS_ONLY,
	PASS_REHEARSAL,
	PASS_REAL,
};

/* The display since the last mark. A pixel is bit y of word x. */
struct model_frame {
	bool marked;
	__u64 first[MODEL_COLUMNS], moved[MODEL_COLUMNS];

	/* Since the look last changed: the RAM that each pixel shows, and the bits that toggled */
	__s8 line[MODEL_ROWS];
	__u8 column[MODEL_COLUMNS];
	__u8 toggled[MODEL_PAGES][MODEL_COLUMNS];
};

struct model {
	struct model_board board;
	const struct chip_ops *ops;
	enum model_pass pass;
	__u32 random;
	bool unplugged;

	/* Set by the owner. Without a clock, timing goes unchecked. */
	bool timed;
	__u64 now;
	const char *excused;	/* a violation that does not count */

	__u32 levels, driven;
	__u64 changed_at[PIN_COUNT];
	__u64 e_rose_at;
	unsigned int callers;

	struct sitronix sitronix;
	struct model_oled oled;
	struct model_pcd8544 pcd8544;
	struct ks0108 ks0108[MODEL_MAX_CHIPS];
	struct {
		struct sitronix sitronix;
		struct model_oled oled;
		struct model_pcd8544 pcd8544;
	} meant;	/* the rehearsal's registers */

	/* Serial chips only */
	__u8 ram[MODEL_PAGES][MODEL_COLUMNS];
	__u8 written[MODEL_PAGES][MODEL_COLUMNS];
	struct model_frame frame;

	unsigned int bytes;		/* on SPI or I2C, with the address; or write strobes */
	unsigned int reads;
	unsigned int changes;		/* writes that altered what the display shows */
	unsigned int flashes;		/* pixels that changed and changed back between two marks */
	unsigned int sparks;		/* those of them that are dark at both marks */
	unsigned int collisions;	/* times that a second caller came on the bus */
	unsigned int violations;
	const char *first_violation;
};

extern const char * const model_pin_names[PIN_COUNT];

const struct model_board *model_find_board(const char *name);

/* Pins outside @wired are tied off: supply and reset high, the others low. */
void model_init(struct model *m, const struct model_board *board, __u32 wired, __u32 seed);
void model_drive(struct model *m, enum model_pin pin, bool level);
void model_release(struct model *m, enum model_pin pin);
bool model_sense(struct model *m, enum model_pin pin);

/* An owner that can tell where an access starts and ends says so. */
void model_enter(struct model *m);
void model_leave(struct model *m);

/* A clock of 0 Hz is one that the owner cannot see. A message tells if it was acknowledged. */
void model_transfer(struct model *m, const __u8 *bytes, unsigned int length, int hz);
bool model_i2c_message(struct model *m, int address, const __u8 *bytes, unsigned int length,
		       int hz);

void model_scramble(struct model *m);
void model_plug(struct model *m, bool plugged);
void model_mark(struct model *m);

bool model_is_spi(const struct model *m);
bool model_is_on(const struct model *m);
bool model_is_off(const struct model *m);
bool model_is_dark(const struct model *m, int x, int y);
int model_microvolt(const struct model *m);
int model_contrast(const struct model *m);

static inline bool model_level(const struct model *m, enum model_pin pin)
{
	return m->levels & PIN_MASK(pin);
}

static inline bool model_has_supply(const struct model *m)
{
	return model_level(m, PIN_SUPPLY) && !m->unplugged;
}

#endif
