/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each chip holds. A "look" is the registers that decide what the display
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

struct model_oled_look {
	__u8 on, pumping, all_on, inverse, contrast;
	__u8 start_line, last_row, offset, com_reverse, com_pins;
	__u8 clock, precharge, deselect;
	__u8 scrolling, fixed_rows, scroll_rows, fade, zoom;	/* SSD1306 */
	__u8 iref;
	__u8 pump_voltage;					/* SH1106 */
	__u8 seg_reverse;					/* SH1107 */
};

struct model_oled {
	struct model_oled_look look;
	__u8 command[7], received;	/* one that still lacks arguments */
	__u8 pump, seg_remap, page, column;
	__u8 mode, first_column, last_column, first_page, last_page, scroll_set_up;
	__u8 modifying, saved_column;
	__u8 vertical;			/* the SH1107's mode */
	__u64 lit_until;
};

struct model_pcd8544_look {
	__u8 power_down, display, tc, bias, vop;
};

struct model_pcd8544 {
	struct model_pcd8544_look look;
	__u8 extended, vertical, page, column;
	__u8 held, held_page, held_column;	/* a clone's last byte of data */
	bool holds, was_reset;
};

struct ks0108 {
	__u8 on, start_line, page, column;
	__u8 ram[8][64];
	__u8 written[8][64];
	__u64 busy_until;
	bool missing, stuck;
};

#endif
