// SPDX-License-Identifier: GPL-2.0
/*
 * The Sitronix ST7567 and ST7565R on 4-line SPI.
 */

#include <linux/module.h>
#include <linux/spi/spi.h>

#include "st7567.h"

static int st7567_spi_probe(struct spi_device *spi)
{
	struct st7567 *st = devm_st7567_create(&spi->dev);

	if (IS_ERR(st))
		return PTR_ERR(st);

	st->bus = devm_pagelcd_spi_create(spi, st->panel.max_speed_hz);
	if (IS_ERR(st->bus))
		return PTR_ERR(st->bus);

	return devm_st7567_register(&spi->dev, st);
}

static void st7567_spi_shutdown(struct spi_device *spi)
{
	pagelcd_shutdown(&spi->dev);
}

static struct spi_driver st7567_spi_driver = {
	.driver = {
		.name = "pagelcd-st7567",
		.of_match_table = st7567_of_match,
		.dev_groups = st7567_groups,
		.pm = pm_sleep_ptr(&pagelcd_pm_ops),
	},
	.id_table = st7567_spi_ids,
	.probe = st7567_spi_probe,
	.shutdown = st7567_spi_shutdown,
};
module_spi_driver(st7567_spi_driver);

MODULE_DESCRIPTION("DRM driver for Sitronix ST7567 and ST7565R LCDs on SPI");
MODULE_LICENSE("GPL");
