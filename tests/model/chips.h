/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Between the board and its chips.
 */

#ifndef CHIPS_H
#define CHIPS_H

#include "model.h"

#define NO_LINE		(-1)

/* Hosts send these to complete a command that a bus error cut short: any argument may be one. */
#define NOP_E3		0xe3
#define OLED_FILLER	0xa4

#define OLED_COM_ALTERNATE	0x10
#define OLED_COM_SWAP_SIDES	0x20

struct chip_ops {
	void (*power_up)(struct model *m);
	void (*edge)(struct model *m, enum model_pin pin, bool level);	/* before it happens */
	void (*scramble)(struct model *m);
	bool (*is_on)(const struct model *m);
	bool (*is_off)(const struct model *m);
	bool (*is_dark)(const struct model *m, int x, int y);

	/* Its look is not the one that the host meant. Only chips that have this rehearse. */
	bool (*is_upset)(const struct model *m);

	/* Parallel chips only */
	void (*check_bus)(struct model *m);
	bool (*sense)(struct model *m, int bit);

	/* Serial chips only. The last two tell what RAM a row and a column of the display show. */
	void (*take)(struct model *m, bool data, const __u8 *bytes, unsigned int length);
	int (*microvolt)(const struct model *m);
	int (*contrast)(const struct model *m);
	int (*line)(const struct model *m, int y);
	int (*column)(const struct model *m, int x);

	/* OLEDs only */
	void (*take_data)(struct model *m, struct model_oled *chip, __u8 byte);
	bool (*shows_noise)(const struct model *m, const struct model_oled_look *look);
};

extern const struct chip_ops ks0108_ops, st7565_ops, st7567a_ops, uc1701_ops;
extern const struct chip_ops ssd1306_ops, sh1107_ops;
extern const struct chip_ops pcd8544_ops;

/* board.c */
__u8 model_random(struct model *m);
void model_require(struct model *m, bool condition, const char *violation);
void model_require_age(struct model *m, enum model_pin pin, __u64 ns, const char *violation);
void model_require_awake(struct model *m);
void model_take(struct model *m, bool data, const __u8 *bytes, unsigned int length);

/* serial.c */
void serial_check_edge(struct model *m, enum model_pin pin);

/* ram.c */
void ram_scramble(struct model *m);
void ram_write(struct model *m, int page, int column, __u8 byte, bool shown);
void ram_look_changed(struct model *m);

static inline bool ram_bit(const struct model *m, int line, int column)
{
	return m->ram[line / 8][column] >> line % 8 & 1;
}

/* flashes.c */
void flashes_sample(struct model *m);

/* sitronix_commands.c */
void sitronix_reset(struct sitronix *chip);
void sitronix_drain(const struct model *m, struct sitronix *chip);
void sitronix_apply_settings(struct sitronix *chip);
int sitronix_duty(const struct model *m, const struct sitronix_look *look);
int sitronix_bias(const struct model *m, const struct sitronix_look *look);
void sitronix_command(struct model *m, struct sitronix *chip, __u8 byte);

/* oled.c */
void oled_reset(const struct model *m, struct model_oled *chip);
void oled_edge(struct model *m, enum model_pin pin, bool level);
void oled_scramble(struct model *m);
void oled_take(struct model *m, bool data, const __u8 *bytes, unsigned int length);
bool oled_is_upset(const struct model *m);
bool oled_is_off(const struct model *m);
int oled_contrast(const struct model *m);

#define OLED_OPS \
	.edge = oled_edge, .scramble = oled_scramble, .take = oled_take, \
	.is_upset = oled_is_upset, .is_off = oled_is_off, .contrast = oled_contrast

/* oled_commands.c */
enum { OLED_HORIZONTAL, OLED_VERTICAL, OLED_PAGED };
bool oled_is_sino_wealth(const struct model *m);
bool oled_is_sh1107(const struct model *m);
int oled_lines(const struct model *m);
int oled_columns(const struct model *m);
void oled_cut_short(struct model *m, struct model_oled *chip);
void oled_command(struct model *m, struct model_oled *chip, __u8 byte);

#endif
