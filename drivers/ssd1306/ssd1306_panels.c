// SPDX-License-Identifier: GPL-2.0
/*
 * OLED boards, on SPI or I2C. Clock, precharge and deselect level are what each
 * one's usual library sends; see Documentation/controller-commands.md.
 */

#include "ssd1306.h"

static const struct pagelcd_size ssd1306_sizes[] = {
	{ .width = 64, .height = 32, .column_offset = 32 },
	{ .width = 64, .height = 48, .column_offset = 32 },
	{ .width = 72, .height = 40, .column_offset = 28 },
	{ }
};

static const struct pagelcd_size sh1106_sizes[] = {
	{ .width = 64, .height = 32, .column_offset = 32, .first_rows = 1 },
	{ .width = 72, .height = 40, .column_offset = 30 },
	{ }
};

/* On 80 lines, u8g2's clock is half of an oscillator that runs a fifth faster. */
static const struct pagelcd_size sh1107_sizes[] = {
	{ .width = 80, .height = 128, .clock = 0x91, .frame_rate = 100 },
	{ .width = 96, .height = 96, .page_offset = 2 },
	{ .width = 128, .height = 80, .clock = 0x91, .frame_rate = 100 },
	{ }
};

/* The 0.96 inch board. The 0.91 inch one, of 32 rows, uses one side of the chip. */
static const struct pagelcd_panel ssd1306_panel = {
	.chip = &ssd1306_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .sizes = ssd1306_sizes,
	.display = { .width = 128, .height = 64, .width_mm = 22, .height_mm = 11 },
	.contrast = 127, .seg_reverse = 1, .com_reverse = 1, .short_com_sequential = 1,
	.clock = 0x80, .precharge = 0xf1, .deselect = 0x40,
};

static const struct pagelcd_panel ssd1315_panel = {
	.chip = &ssd1306_chip, .max_speed_hz = 10 * HZ_PER_MHZ, .sizes = ssd1306_sizes,
	.display = { .width = 128, .height = 64, .width_mm = 22, .height_mm = 11 },
	.contrast = 127, .seg_reverse = 1, .com_reverse = 1, .short_com_sequential = 1,
	.clock = 0x90, .precharge = 0x22, .deselect = 0x30, .config = 0x10,
};

/* Sold at 1.54 and 2.42 inches, so its size is unknown. */
static const struct pagelcd_panel ssd1309_panel = {
	.chip = &ssd1309_chip, .max_speed_hz = 10 * HZ_PER_MHZ,
	.display = { .width = 128, .height = 64 },
	.contrast = 111, .seg_reverse = 1, .com_reverse = 1,
	.clock = 0xa0, .precharge = 0xd3, .deselect = 0x20,
};

#define DISPLAY_2IN23									\
	.chip = &ssd1305_chip, .max_speed_hz = 4 * HZ_PER_MHZ,				\
	.display = { .width = 128, .height = 32, .width_mm = 55, .height_mm = 13 },	\
	.contrast = 127, .seg_reverse = 1, .com_reverse = 1, .column_offset = 4

static const struct pagelcd_panel ssd1305_panel = {
	DISPLAY_2IN23, .clock = 0x80, .precharge = 0xd2, .deselect = 0x34,
};

static const struct pagelcd_panel adafruit_2in23_panel = {
	DISPLAY_2IN23, .clock = 0x80, .precharge = 0xd2, .deselect = 0x34, .config = 0x8e,
};

static const struct pagelcd_panel waveshare_2in23_panel = {
	DISPLAY_2IN23, .clock = 0xf0, .precharge = 0xc2, .deselect = 0x08,
};

#define DISPLAY_1IN3									\
	.chip = &sh1106_chip, .max_speed_hz = 4 * HZ_PER_MHZ,				\
	.display = { .width = 128, .height = 64, .width_mm = 29, .height_mm = 15 },	\
	.contrast = 127, .column_offset = 2, .clock = 0x50, .precharge = 0x22, .deselect = 0x35

static const struct pagelcd_panel sh1106_panel = {
	DISPLAY_1IN3, .seg_reverse = 1, .com_reverse = 1, .sizes = sh1106_sizes,
};

/* The same display, mounted upside down */
static const struct pagelcd_panel waveshare_1in3_panel = { DISPLAY_1IN3 };

/* Sold from 1.12 to 1.5 inches, so its size is unknown. */
static const struct pagelcd_panel sh1107_panel = {
	.chip = &sh1107_chip, .max_speed_hz = 4 * HZ_PER_MHZ, .sizes = sh1107_sizes,
	.display = { .width = 128, .height = 128 },
	.contrast = 79, .clock = 0x50, .precharge = 0x22, .deselect = 0x35,
};

static const struct of_device_id ssd1306_of_match[] = {
	{ .compatible = "pagelcd,adafruit-2in23-oled", .data = &adafruit_2in23_panel },
	{ .compatible = "pagelcd,sh1106-oled", .data = &sh1106_panel },
	{ .compatible = "pagelcd,sh1107-oled", .data = &sh1107_panel },
	{ .compatible = "pagelcd,ssd1305-oled", .data = &ssd1305_panel },
	{ .compatible = "pagelcd,ssd1306-oled", .data = &ssd1306_panel },
	{ .compatible = "pagelcd,ssd1309-oled", .data = &ssd1309_panel },
	{ .compatible = "pagelcd,ssd1315-oled", .data = &ssd1315_panel },
	{ .compatible = "pagelcd,waveshare-1in3-oled", .data = &waveshare_1in3_panel },
	{ .compatible = "pagelcd,waveshare-2in23-oled", .data = &waveshare_2in23_panel },
	{ }
};
MODULE_DEVICE_TABLE(of, ssd1306_of_match);

/* "make tables" writes these. */
static const struct spi_device_id ssd1306_spi_ids[] = {
	{ .name = "adafruit-2in23-oled" },
	{ .name = "sh1106-oled" },
	{ .name = "sh1107-oled" },
	{ .name = "ssd1305-oled" },
	{ .name = "ssd1306-oled" },
	{ .name = "ssd1309-oled" },
	{ .name = "ssd1315-oled" },
	{ .name = "waveshare-1in3-oled" },
	{ .name = "waveshare-2in23-oled" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ssd1306_spi_ids);

/* "make tables" writes an entry for each I2C overlay and each size that it is sold in. */
static const struct i2c_device_id ssd1306_i2c_ids[] = {
	PAGELCD_I2C_ID("adafruit-2in23-oled", adafruit_2in23_panel),
	PAGELCD_I2C_ID("sh1106-oled", sh1106_panel),
	PAGELCD_I2C_ID("sh1106-oled-64x32", sh1106_panel),
	PAGELCD_I2C_ID("sh1106-oled-72x40", sh1106_panel),
	PAGELCD_I2C_ID("sh1107-oled", sh1107_panel),
	PAGELCD_I2C_ID("sh1107-oled-128x64", sh1107_panel),
	PAGELCD_I2C_ID("sh1107-oled-128x80", sh1107_panel),
	PAGELCD_I2C_ID("sh1107-oled-96x96", sh1107_panel),
	PAGELCD_I2C_ID("ssd1305-oled", ssd1305_panel),
	PAGELCD_I2C_ID("ssd1306-oled", ssd1306_panel),
	PAGELCD_I2C_ID("ssd1306-oled-128x32", ssd1306_panel),
	PAGELCD_I2C_ID("ssd1306-oled-96x16", ssd1306_panel),
	PAGELCD_I2C_ID("ssd1306-oled-64x48", ssd1306_panel),
	PAGELCD_I2C_ID("ssd1306-oled-64x32", ssd1306_panel),
	PAGELCD_I2C_ID("ssd1309-oled", ssd1309_panel),
	PAGELCD_I2C_ID("ssd1315-oled", ssd1315_panel),
	{ }
};
MODULE_DEVICE_TABLE(i2c, ssd1306_i2c_ids);

static struct pagelcd_serial_driver ssd1306_driver = {
	.name = "pagelcd-ssd1306",
	.of_match = ssd1306_of_match,
	.spi_ids = ssd1306_spi_ids,
	.i2c_ids = ssd1306_i2c_ids,
};
module_pagelcd_serial_driver(ssd1306_driver);

MODULE_DESCRIPTION("DRM driver for SSD1305, SSD1306, SSD1309, SSD1315, SH1106 and SH1107 OLEDs");
MODULE_LICENSE("GPL");
