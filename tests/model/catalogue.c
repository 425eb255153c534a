// SPDX-License-Identifier: GPL-2.0
/*
 * The boards, under the names of their overlays.
 */

#include "model.h"

#define MHZ		1000000

/* The GS-GB1286433's oscillator makes 48 clocks a row, for 64 rows at 70 Hz. */
#define CLOCK_HZ	(48 * 64 * 70)

/* At -20 C the chip makes 2.25% more than at 25 C, where the limits here apply. */
#define ALSO_IN_THE_COLD(microvolt)	((microvolt) / 10225 * 10000)

/* The commonest bonding: SEG0 on the left and COM0 at the bottom */
#define DISPLAY(rows)	.width = 128, .height = (rows), .seg_step = 1, .top_com = -1, .com_step = -1
#define USUAL	DISPLAY(64)
#define EA_DISPLAY	.left_seg = 131, .seg_step = -1, .com_step = 1

/* OLED display is upright with A1 C8. Of 32 rows, the SH1106's is on the middle COMs. */
#define OLED_64		.width = 128, .height = 64, .top_com = 63, .interleaved = 1
#define OLED_32_SIDE	.width = 128, .height = 32, .top_com = 31
#define OLED_32_MIDDLE	.width = 128, .height = 32, .top_com = 47, .interleaved = 1
#define OLED_32_FIRST	.height = 32, .top_com = 31, .interleaved = 1
#define OLED_FROM(seg)	.left_seg = (seg), .seg_step = -1, .com_step = -1

/* The SH1107's is upright with A0 C0: square with COM0 on the left, or on COM 95 down to 32. */
#define SQUARE		.width = 128, .height = 128, .seg_step = 1, .com_step = 1, .com_across = 1
#define LANDSCAPE	.width = 128, .height = 64, .seg_step = 1, .top_com = 95, .com_step = -1

/* The ST7567's 5 us after reset are a bare minimum, which a slow edge uses up. */
#define ST7567		.chip = CHIP_ST7567, .reset_ns = 1000000
#define ST7565R		.chip = CHIP_ST7565R, .reset_ns = 6000000, .max_hz = 10 * MHZ
#define ST7567A		.chip = CHIP_ST7567A, .reset_ns = 1000000, .address = 0x3f
#define UC1701		.chip = CHIP_UC1701, .reset_ns = 6000000, .max_hz = 10 * MHZ
#define ST7567S		ST7567, .address = 0x3f
#define SSD1305		.chip = CHIP_SSD1305, .max_hz = 4 * MHZ, .external_vcc = 1
#define SSD1306		.chip = CHIP_SSD1306, .max_hz = 10 * MHZ
#define SSD1309		.chip = CHIP_SSD1309, .max_hz = 10 * MHZ, .external_vcc = 1
#define SSD1315		.chip = CHIP_SSD1315, .max_hz = 10 * MHZ
#define SH1106		.chip = CHIP_SH1106, .max_hz = 4 * MHZ
#define SH1107		.chip = CHIP_SH1107, .max_hz = 4 * MHZ
#define PCD8544		.chip = CHIP_PCD8544, .width = 84, .height = 48, .seg_step = 1, \
			.com_step = 1, .max_microvolt = 8500000, .max_hz = 4 * MHZ
#define I2C		.address = 0x3c
#define KS0108		.chip = CHIP_KS0108, .height = 64, .busy_ns = 3 * 1000000000ULL / CLOCK_HZ

#define ACTIVE_HIGH	.select_mask = { 1, 2, 4, 8 }, .select = { 1, 2, 4, 8 }
#define ACTIVE_LOW	.select_mask = { 1, 2, 4, 8 }

static const struct model_board catalogue[] = {
	{ "gy12864", ST7567, USUAL, .bias = 9, .max_microvolt = 9000000, .max_hz = 20 * MHZ },
	{ "tww12864h4", ST7567, .width = 128, .height = 64, .left_seg = 1, .seg_step = 1,
	  .top_com = 31, .com_step = -1, .bias = 9, .max_microvolt = 9400000, .max_hz = 4 * MHZ },
	{ "12864c042", ST7565R, USUAL, .bias = 9, .max_booster = 4,
	  .max_microvolt = ALSO_IN_THE_COLD(10000000) },
	{ "gfxhat", ST7567, USUAL, .bias = 7, .max_microvolt = 9600000, .max_hz = 20 * MHZ },
	{ "dogm128", ST7565R, .width = 128, .height = 64, EA_DISPLAY, .bias = 9,
	  .max_microvolt = 10700000 },
	{ "dogm132", ST7565R, .width = 132, .height = 32, EA_DISPLAY, .duty = 33, .bias = 6,
	  .max_microvolt = 8000000 },
	/* Under A0 C0 40, Adafruit's library has the top left pixel in page 3, bit 7, column 1. */
	{ "adafruit-250", ST7565R, .width = 128, .height = 64, .left_seg = 1, .seg_step = 1,
	  .top_com = 31, .com_step = -1, .bias = 7, .max_microvolt = 10450000 },
	{ "st7567", ST7567, USUAL, .bias = 9, .max_microvolt = 10000000, .max_hz = 20 * MHZ },
	{ "st7565r", ST7565R, USUAL, .bias = 9, .max_microvolt = 10000000 },
	{ "st7567s", ST7567S, USUAL, .bias = 9, .max_microvolt = 10000000 },
	{ "st7567a", ST7567A, USUAL, .bias = 9, .max_microvolt = 10000000 },
	{ "uc1701", UC1701, USUAL, .bias = 9, .max_microvolt = 11500000 },
	{ "mini12864", UC1701, USUAL, .bias = 9, .max_microvolt = 11500000 },
	{ "ssd1306", SSD1306, OLED_64, OLED_FROM(127), I2C },
	{ "ssd1306-spi", SSD1306, OLED_64, OLED_FROM(127) },
	{ "ssd1309", SSD1309, OLED_64, OLED_FROM(127), I2C },
	{ "ssd1309-spi", SSD1309, OLED_64, OLED_FROM(127) },
	{ "ssd1315", SSD1315, OLED_64, OLED_FROM(127), I2C },
	{ "ssd1315-spi", SSD1315, OLED_64, OLED_FROM(127) },
	{ "ssd1305", SSD1305, .width = 128, OLED_32_FIRST, OLED_FROM(127), I2C },
	{ "ssd1305-spi", SSD1305, .width = 128, OLED_32_FIRST, OLED_FROM(127) },
	{ "adafruit-2in23", SSD1305, .width = 128, OLED_32_FIRST, OLED_FROM(127), I2C },
	{ "waveshare-2in23", SSD1305, .width = 128, OLED_32_FIRST, OLED_FROM(127) },
	{ "sh1106", SH1106, OLED_64, OLED_FROM(129), I2C },
	{ "sh1106-spi", SH1106, OLED_64, OLED_FROM(129) },
	{ "sh1107", SH1107, SQUARE, I2C },
	{ "sh1107-spi", SH1107, SQUARE },
	{ "waveshare-1in3", SH1106, .width = 128, .height = 64, .interleaved = 1, .left_seg = 2,
	  .seg_step = 1, .com_step = 1 },
	{ "pcd8544", PCD8544 },
	{ "gb1286433", KS0108, .width = 128, ACTIVE_HIGH },
	{ "bg12864a", KS0108, .width = 128, ACTIVE_LOW },
	{ "sbn0064g", KS0108, .width = 128, ACTIVE_HIGH },
	{ "ks0108-192x64", KS0108, .width = 192, ACTIVE_LOW },
	/* These have no overlay of their own. */
	{ "32-rows", ST7565R, DISPLAY(32), .duty = 33, .bias = 6, .max_microvolt = 7000000 },
	{ "48-rows", ST7565R, DISPLAY(48), .duty = 49, .bias = 8, .max_microvolt = 9000000 },
	{ "st7567s-32", ST7567S, DISPLAY(32), .duty = 33, .bias = 6, .max_microvolt = 7700000 },
	{ "st7567a-32", ST7567A, DISPLAY(32), .duty = 33, .strapped_duty = 65, .bias = 9,
	  .max_microvolt = 7700000 },
	{ "ssd1306-32", SSD1306, OLED_32_SIDE, OLED_FROM(127), I2C },
	{ "ssd1306-spi-32", SSD1306, OLED_32_SIDE, OLED_FROM(127) },
	{ "sh1106-32", SH1106, OLED_32_MIDDLE, OLED_FROM(129), I2C },
	{ "sh1106-spi-32", SH1106, OLED_32_MIDDLE, OLED_FROM(129) },
	{ "ssd1306-64x32", SSD1306, .width = 64, OLED_32_FIRST, OLED_FROM(95), I2C },
	{ "ssd1306-64x48", SSD1306, .width = 64, .height = 48, .top_com = 47, .interleaved = 1,
	  OLED_FROM(95), I2C },
	{ "ssd1306-72x40", SSD1306, .width = 72, .height = 40, .top_com = 39, .interleaved = 1,
	  OLED_FROM(99), .lacks_iref = 1, I2C },
	{ "ssd1306-96x16", SSD1306, .width = 96, .height = 16, .top_com = 15, OLED_FROM(127), I2C },
	{ "sh1106-64x32", SH1106, .width = 64, OLED_32_FIRST, OLED_FROM(99), I2C },
	{ "sh1106-72x40", SH1106, .width = 72, .height = 40, .top_com = 51, .interleaved = 1,
	  OLED_FROM(101), I2C },
	{ "sh1107-64", SH1107, LANDSCAPE, I2C },
	{ "sh1107-spi-64", SH1107, LANDSCAPE, .external_vcc = 1 },
	{ "sh1107-64x128", SH1107, .width = 64, .height = 128, .seg_step = 1, .top_com = 32,
	  .com_step = 1, .com_across = 1, I2C },
	{ "sh1107-80", SH1107, .width = 128, .height = 80, .seg_step = 1, .top_com = 103,
	  .com_step = -1, I2C },
	{ "sh1107-96", SH1107, .width = 128, .height = 96, .seg_step = 1, .top_com = 111,
	  .com_step = -1, I2C },
	/* Where u8g2's two set-ups put the picture: HJR's in the middle, and Seeed's in a corner */
	{ "sh1107-96x96", SH1107, .width = 96, .height = 96, .left_seg = 16, .seg_step = 1,
	  .top_com = 16, .com_step = 1, .com_across = 1, I2C },
	{ "sh1107-96x96-corner", SH1107, .width = 96, .height = 96, .left_seg = 127, .seg_step = -1,
	  .top_com = 127, .com_step = -1, .com_across = 1, .external_vcc = 1, I2C },
	{ "ssd1306-vcc", SSD1306, OLED_64, OLED_FROM(127), .external_vcc = 1 },
	{ "sh1106-vcc", SH1106, OLED_64, OLED_FROM(129), .external_vcc = 1 },
	/* A chip, and the name that it is sold under */
	{ "ssd1305-as-ssd1306", SSD1305, OLED_64, OLED_FROM(131), .sold_as_ssd1306 = 1, I2C },
	{ "ssd1309-as-ssd1306", SSD1309, OLED_64, OLED_FROM(127), .sold_as_ssd1306 = 1, I2C },
	{ "ssd1315-as-ssd1306", SSD1315, OLED_64, OLED_FROM(127), .sold_as_ssd1306 = 1, I2C },
	{ "sh1106-as-ssd1306", SH1106, OLED_64, OLED_FROM(129), .sold_as_ssd1306 = 1, I2C },
	{ "ch1116-as-sh1106", .chip = CHIP_CH1116, OLED_64, OLED_FROM(129), I2C },
	{ "clone-as-pcd8544", PCD8544, .clone = 1 },
	{ "st7567a-as-st7567s", ST7567A, USUAL, .bias = 9, .max_microvolt = 10000000 },
	{ "st7567-as-mini12864", ST7567, USUAL, .bias = 9, .max_microvolt = 10000000,
	  .max_hz = 20 * MHZ },
	{ "nt7534-as-st7565r", ST7565R, USUAL, .bias = 9, .max_microvolt = 10000000,
	  .lacks_booster = 1 },
	{ "ks0108-64x64", KS0108, .width = 64, ACTIVE_HIGH },
	{ "ks0108-256x64", KS0108, .width = 256, ACTIVE_HIGH },
	/* With a decoder on two lines */
	{ "encoded-192x64", KS0108, .width = 192, .select_mask = { 3, 3, 3 },
	  .select = { 0, 1, 2 } },
	{ 0 }
};

const struct model_board *model_find_board(const char *name)
{
	const struct model_board *board;

	for (board = catalogue; board->name; board++)
		if (!strcmp(board->name, name))
			return board;

	return NULL;
}
