// SPDX-License-Identifier: GPL-2.0
/*
 * The display of the Nokia 5110 and 3310, on SPI.
 */

#include "pcd8544.h"

/* Libraries start it at anything from 5.5 to 6.9 V; this is 6.4 V. */
static const struct pagelcd_panel pcd8544_panel = {
	.chip = &pcd8544_chip, .max_speed_hz = 4 * HZ_PER_MHZ,
	.display = { .width = 84, .height = 48 },
	.bias = 7, .contrast = 56, .max_microvolt = PCD8544_MAX_UV,
};

static const struct of_device_id pcd8544_of_match[] = {
	{ .compatible = "pagelcd,pcd8544-lcd", .data = &pcd8544_panel },
	{ }
};
MODULE_DEVICE_TABLE(of, pcd8544_of_match);

/* "make tables" writes these. */
static const struct spi_device_id pcd8544_spi_ids[] = {
	{ .name = "pcd8544-lcd" },
	{ }
};
MODULE_DEVICE_TABLE(spi, pcd8544_spi_ids);

static struct pagelcd_serial_driver pcd8544_driver = {
	.name = "pagelcd-pcd8544",
	.of_match = pcd8544_of_match,
	.spi_ids = pcd8544_spi_ids,
};
module_pagelcd_serial_driver(pcd8544_driver);

MODULE_DESCRIPTION("DRM driver for Philips PCD8544 LCDs");
MODULE_LICENSE("GPL");
