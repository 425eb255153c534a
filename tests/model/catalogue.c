// SPDX-License-Identifier: GPL-2.0
/*
 * The modules, under the names of their overlays.
 */

#include "model.h"

#define MHZ		1000000

/* The GS-GB1286433's oscillator makes 48 clocks a row, for 64 rows at 70 Hz. */
#define CLOCK_HZ	(48 * 64 * 70)

/* At -20 C the chip makes 2.25% more than at 25 C, where the limits here apply. */
#define ALSO_IN_THE_COLD(microvolt)	((microvolt) / 10225 * 10000)

/* The commonest bonding: SEG0 on the left and COM0 at the bottom */
#define GLASS(rows)	.width = 128, .height = (rows), .seg_step = 1, .top_com = -1, .com_step = -1
#define USUAL_GLASS	GLASS(64)
#define EA_GLASS	.left_seg = 131, .seg_step = -1, .com_step = 1

/* OLED glass is upright with A1 C8. Of 32 rows, the SH1106's is on the middle COMs. */
#define OLED_64		.width = 128, .height = 64, .top_com = 63, .interleaved = 1
#define OLED_32_SIDE	.width = 128, .height = 32, .top_com = 31
#define OLED_32_MIDDLE	.width = 128, .height = 32, .top_com = 47, .interleaved = 1
#define OLED_FROM(seg)	.left_seg = (seg), .seg_step = -1, .com_step = -1

/* The ST7567's 5 us after reset are a bare minimum, which a slow edge uses up. */
#define ST7567		.chip = CHIP_ST7567, .reset_ns = 1000000
#define ST7565R		.chip = CHIP_ST7565R, .reset_ns = 6000000, .max_hz = 10 * MHZ
#define ST7567A		.chip = CHIP_ST7567A, .reset_ns = 1000000, .address = 0x3f
#define UC1701		.chip = CHIP_UC1701, .reset_ns = 6000000, .max_hz = 10 * MHZ
#define SSD1306		.chip = CHIP_SSD1306, .reset_ns = 3000, .max_hz = 10 * MHZ, OLED_FROM(127)
#define SH1106		.chip = CHIP_SH1106, .reset_ns = 2000, .max_hz = 4 * MHZ, OLED_FROM(129)
#define KS0108		.chip = CHIP_KS0108, .height = 64, .busy_ns = 3 * 1000000000ULL / CLOCK_HZ

#define ACTIVE_HIGH	.select_mask = { 1, 2, 4, 8 }, .select = { 1, 2, 4, 8 }
#define ACTIVE_LOW	.select_mask = { 1, 2, 4, 8 }

static const struct model_module catalogue[] = {
	{ "gy12864", ST7567, USUAL_GLASS, .bias = 9, .max_microvolt = 9000000, .max_hz = 20 * MHZ },
	{ "tww12864h4", ST7567, .width = 128, .height = 64, .left_seg = 1, .seg_step = 1,
	  .top_com = 31, .com_step = -1, .bias = 9, .max_microvolt = 9400000, .max_hz = 4 * MHZ },
	{ "12864c042", ST7565R, USUAL_GLASS, .bias = 9, .max_booster = 4,
	  .max_microvolt = ALSO_IN_THE_COLD(10000000) },
	{ "gfxhat", ST7567, USUAL_GLASS, .bias = 7, .max_microvolt = 9600000, .max_hz = 20 * MHZ },
	{ "dogm128", ST7565R, .width = 128, .height = 64, EA_GLASS, .bias = 9,
	  .max_microvolt = 10700000 },
	{ "dogm132", ST7565R, .width = 132, .height = 32, EA_GLASS, .duty = 33, .bias = 6,
	  .max_microvolt = 8000000 },
	{ "st7567", ST7567, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000, .max_hz = 20 * MHZ },
	{ "st7565r", ST7565R, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000 },
	{ "st7567s", ST7567A, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000 },
	{ "uc1701", UC1701, USUAL_GLASS, .bias = 9, .max_microvolt = 11500000 },
	{ "mini12864", UC1701, USUAL_GLASS, .bias = 9, .max_microvolt = 11500000 },
	{ "ssd1306", SSD1306, OLED_64, .address = 0x3c },
	{ "ssd1306-spi", SSD1306, OLED_64 },
	{ "sh1106", SH1106, OLED_64, .address = 0x3c },
	{ "sh1106-spi", SH1106, OLED_64 },
	{ "pcd8544", .chip = CHIP_PCD8544, .width = 84, .height = 48, .seg_step = 1, .com_step = 1,
	  .max_microvolt = 8500000, .max_hz = 4 * MHZ },
	{ "gb1286433", KS0108, .width = 128, ACTIVE_HIGH },
	{ "bg12864a", KS0108, .width = 128, ACTIVE_LOW },
	{ "sbn0064g", KS0108, .width = 128, ACTIVE_HIGH },
	{ "ks0108-192x64", KS0108, .width = 192, ACTIVE_LOW },
	/* These have no overlay of their own. The last has a decoder on two lines. */
	{ "nt7534", ST7565R, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000,
	  .lacks_booster = 1 },
	{ "32-rows", ST7565R, GLASS(32), .duty = 33, .bias = 6, .max_microvolt = 7000000 },
	{ "48-rows", ST7565R, GLASS(48), .duty = 49, .bias = 8, .max_microvolt = 9000000 },
	{ "st7567a-32", ST7567A, GLASS(32), .duty = 33, .bias = 6, .max_microvolt = 7700000 },
	{ "ssd1306-32", SSD1306, OLED_32_SIDE, .address = 0x3c },
	{ "ssd1306-spi-32", SSD1306, OLED_32_SIDE },
	{ "sh1106-32", SH1106, OLED_32_MIDDLE, .address = 0x3c },
	{ "sh1106-spi-32", SH1106, OLED_32_MIDDLE },
	{ "ks0108-64x64", KS0108, .width = 64, ACTIVE_HIGH },
	{ "ks0108-256x64", KS0108, .width = 256, ACTIVE_HIGH },
	{ "encoded-192x64", KS0108, .width = 192, .select_mask = { 3, 3, 3 },
	  .select = { 0, 1, 2 } },
	{ 0 }
};

const struct model_module *model_find_module(const char *name)
{
	const struct model_module *module;

	for (module = catalogue; module->name; module++)
		if (!strcmp(module->name, name))
			return module;

	return NULL;
}
