// SPDX-License-Identifier: GPL-2.0
/*
 * OLED modules with an SSD1306 or an SH1106, on SPI or I2C.
 */

#include "ssd1306.h"

/* The 0.96 inch module. The 0.91 inch one, of 32 rows, uses one side of the chip. */
static const struct pagelcd_panel ssd1306_panel = {
	.chip = &ssd1306_chip, .max_speed_hz = 10 * HZ_PER_MHZ,
	.glass = { .width = 128, .height = 64, .width_mm = 22, .height_mm = 11 },
	.contrast = 127, .seg_reverse = 1, .com_reverse = 1, .short_com_sequential = 1,
};

/* The 1.3 inch module */
static const struct pagelcd_panel sh1106_panel = {
	.chip = &sh1106_chip, .max_speed_hz = 4 * HZ_PER_MHZ,
	.glass = { .width = 128, .height = 64, .width_mm = 29, .height_mm = 15 },
	.contrast = 127, .seg_reverse = 1, .com_reverse = 1, .column_offset = 2,
};

static const struct of_device_id ssd1306_of_match[] = {
	{ .compatible = "pagelcd,sh1106-oled", .data = &sh1106_panel },
	{ .compatible = "pagelcd,ssd1306-oled", .data = &ssd1306_panel },
	{ }
};
MODULE_DEVICE_TABLE(of, ssd1306_of_match);

/* "make tables" writes these. */
static const struct spi_device_id ssd1306_spi_ids[] = {
	{ .name = "sh1106-oled" },
	{ .name = "ssd1306-oled" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ssd1306_spi_ids);

static struct pagelcd_serial_driver ssd1306_driver = {
	.name = "pagelcd-ssd1306",
	.of_match = ssd1306_of_match,
	.spi_ids = ssd1306_spi_ids,
	.has_i2c = true,
};
module_pagelcd_serial_driver(ssd1306_driver);

MODULE_DESCRIPTION("DRM driver for SSD1306 and SH1106 OLEDs");
MODULE_LICENSE("GPL");
