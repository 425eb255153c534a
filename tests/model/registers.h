/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each chip holds. A "look" is the registers that decide what the glass
 * shows. It is made of bytes, so that two can be compared whole.
 */

#ifndef MODEL_REGISTERS_H
#define MODEL_REGISTERS_H

#ifndef __KERNEL__
#include <stdbool.h>
#endif

#include <linux/types.h>

/* The ST7567A's display settings, as the low bits of their commands */
struct sitronix_settings {
	__u8 duty, bias, frame_rate;
};

struct sitronix_look {
	__u8 on, all_on, inverse, mx, my, start_line, test, indicator;
	__u8 strong_bias, ratio, volume, booster, power;
	__u8 n_line, high_power, setting_mode;	/* ST7567A */
	struct sitronix_settings settings;	/* those in force */
	__u8 advanced;				/* UC1701 */
};

struct sitronix {
	struct sitronix_look look;
	struct sitronix_settings settings;
	__u8 page, column, awaits, modifying, saved_column, extension;
	bool stray_ratio, stray_volume;	/* set by noise, not by the host */
	bool charged;			/* it has pumped since its last reset */
	__u64 driven_until, drained_from;
};

struct ks0108 {
	__u8 on, start_line, page, column;
	__u8 ram[8][64];
	__u8 written[8][64];
	__u64 busy_until;
	bool missing, stuck;
};

#endif
