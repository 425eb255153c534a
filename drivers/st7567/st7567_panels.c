// SPDX-License-Identifier: GPL-2.0
/*
 * The known boards with a Sitronix ST7567, ST7567A, ST7567S or ST7565R, or a UC1701.
 */

#include "st7567.h"

/* The datasheet gives no active area; this is that of the TWW12864H4, its twin in outline. */
static const struct pagelcd_panel gy12864_panel = {
	.display = { .width = 128, .height = 64, .width_mm = 61, .height_mm = 33 },
	.chip = &st7567_chip, .max_speed_hz = 20 * HZ_PER_MHZ, .max_booster = 5,
	.bias = 9, .ratio = 50, .contrast = 37, .booster = 4, .max_microvolt = 9000000,
	.com_reverse = 1,
};

/*
 * The datasheet's row pitch is less than its pixel height; 0.515 mm keeps the columns' gap.
 * Its 9.8 V are for -20 C, where the chip raises the voltage by itself.
 */
static const struct pagelcd_panel tww12864h4_panel = {
	.display = { .width = 128, .height = 64, .width_mm = 61, .height_mm = 33 },
	.chip = &st7567_chip, .max_speed_hz = 4 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 9, .ratio = 55, .contrast = 30, .booster = 4, .max_microvolt = 9800000,
	.com_reverse = 1, .column_offset = 1, .start_line = 32, .rated_microvolt = 9400000,
};

/* 10.0 V is the absolute maximum. A setting above the rating exceeds it at -20 C. */
static const struct pagelcd_panel c042_panel = {
	.display = { .width = 128, .height = 64, .width_mm = 31, .height_mm = 20 },
	.chip = &st7565r_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 9, .ratio = 55, .contrast = 37, .booster = 4, .max_microvolt = 10000000,
	.com_reverse = 1, .rated_microvolt = 9770000, .rated_booster = 4,
};

/* These three follow their vendors' libraries, and allow about 5% more voltage. */
static const struct pagelcd_panel gfxhat_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7567_chip, .max_speed_hz = 20 * HZ_PER_MHZ, .max_booster = 5,
	.bias = 7, .ratio = 45, .contrast = 58, .booster = 4, .max_microvolt = 9600000,
	.com_reverse = 1,
};

static const struct pagelcd_panel dogm128_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7565r_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 9, .ratio = 65, .contrast = 22, .booster = 4, .max_microvolt = 10700000,
	.seg_reverse = 1,
};

static const struct pagelcd_panel dogm132_panel = {
	.display = { .width = 132, .height = 32 },
	.chip = &st7565r_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 6, .ratio = 45, .contrast = 31, .booster = 4, .max_microvolt = 8000000,
	.seg_reverse = 1,
};

/*
 * Adafruit's Arduino library uses 9.6 V, and u8g2 10.4 V. The first scans the COM lines
 * forwards and turns the picture over itself. The clock limit is from the LM6059's manual.
 */
static const struct pagelcd_panel adafruit_250_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7565r_chip, .max_speed_hz = 8 * HZ_PER_MHZ, .max_booster = 4,
	.bias = 7, .ratio = 60, .contrast = 24, .booster = 4, .max_microvolt = 10450000,
	.com_reverse = 1, .column_offset = 1, .start_line = 32,
};

/* An unknown display starts at 8.4 V, which errs on the pale side; a short one at 6.4 V. */
static const struct pagelcd_panel st7567_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7567_chip, .max_speed_hz = 20 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 9, .ratio = 50, .contrast = 31, .booster = 4, .max_microvolt = 10000000,
	.com_reverse = 1, .short_ratio = 40, .short_contrast = 24,
};

static const struct pagelcd_panel st7565r_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7565r_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .max_booster = 6,
	.bias = 9, .ratio = 50, .contrast = 31, .booster = 4, .max_microvolt = 10000000,
	.com_reverse = 1, .short_ratio = 40, .short_contrast = 24,
};

/* The four-pin I2C boards, whose libraries use 9.0 to 9.3 V */
static const struct pagelcd_panel st7567s_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7567_chip, .max_speed_hz = 20 * HZ_PER_MHZ, .max_booster = 5,
	.bias = 9, .ratio = 55, .contrast = 27, .booster = 4, .max_microvolt = 10000000,
	.com_reverse = 1, .short_ratio = 40, .short_contrast = 24,
};

/* The 128x32 board's library uses 7.6 V. */
static const struct pagelcd_panel st7567a_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &st7567a_chip, .max_speed_hz = 20 * HZ_PER_MHZ, .max_booster = 5,
	.bias = 9, .ratio = 55, .contrast = 27, .booster = 4, .max_microvolt = 10000000,
	.com_reverse = 1, .short_ratio = 40, .short_contrast = 48,
};

/* The chip allows 11.5 V, and makes 5% more than this at -20 C. */
static const struct pagelcd_panel uc1701_panel = {
	.display = { .width = 128, .height = 64 },
	.chip = &uc1701_chip, .max_speed_hz = 10 * HZ_PER_MHZ,
	.bias = 9, .ratio = 45, .contrast = 40, .max_microvolt = 10800000,
	.com_reverse = 1,
};

static const struct of_device_id st7567_of_match[] = {
	{ .compatible = "displayvisions,dogm128", .data = &dogm128_panel },
	{ .compatible = "displayvisions,dogm132", .data = &dogm132_panel },
	{ .compatible = "generic,12864c042", .data = &c042_panel },
	{ .compatible = "genyu,gy12864-1489", .data = &gy12864_panel },
	{ .compatible = "pagelcd,adafruit-250-lcd", .data = &adafruit_250_panel },
	{ .compatible = "pagelcd,st7567-i2c", .data = &st7567s_panel },
	{ .compatible = "pagelcd,st7567a-i2c", .data = &st7567a_panel },
	{ .compatible = "pagelcd,uc1701-lcd", .data = &uc1701_panel },
	{ .compatible = "pimoroni,gfx-hat", .data = &gfxhat_panel },
	{ .compatible = "sitronix,st7565r", .data = &st7565r_panel },
	{ .compatible = "sitronix,st7567-spi", .data = &st7567_panel },
	{ .compatible = "tailorpixels,tww12864h4", .data = &tww12864h4_panel },
	{ }
};
MODULE_DEVICE_TABLE(of, st7567_of_match);

/*
 * An SPI device asks for its kernel module by the part of its compatible after the
 * comma. "make tables" writes these.
 */
static const struct spi_device_id st7567_spi_ids[] = {
	{ .name = "12864c042" },
	{ .name = "adafruit-250-lcd" },
	{ .name = "dogm128" },
	{ .name = "dogm132" },
	{ .name = "gfx-hat" },
	{ .name = "gy12864-1489" },
	{ .name = "st7565r" },
	{ .name = "st7567-i2c" },
	{ .name = "st7567-spi" },
	{ .name = "st7567a-i2c" },
	{ .name = "tww12864h4" },
	{ .name = "uc1701-lcd" },
	{ }
};
MODULE_DEVICE_TABLE(spi, st7567_spi_ids);

/* "make tables" writes an entry for each I2C overlay and each size that it is sold in. */
static const struct i2c_device_id st7567_i2c_ids[] = {
	PAGELCD_I2C_ID("st7567a-i2c", st7567a_panel),
	PAGELCD_I2C_ID("st7567a-i2c-128x32", st7567a_panel),
	PAGELCD_I2C_ID("st7567-i2c", st7567s_panel),
	{ }
};
MODULE_DEVICE_TABLE(i2c, st7567_i2c_ids);

static struct pagelcd_serial_driver st7567_driver = {
	.name = "pagelcd-st7567",
	.of_match = st7567_of_match,
	.spi_ids = st7567_spi_ids,
	.i2c_ids = st7567_i2c_ids,
};
module_pagelcd_serial_driver(st7567_driver);

MODULE_DESCRIPTION("DRM driver for ST7567, ST7565R and UC1701 LCDs");
MODULE_LICENSE("GPL");
