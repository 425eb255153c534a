// SPDX-License-Identifier: GPL-2.0
/*
 * The known boards with Avant SBN0064G or Samsung KS0108 column drivers.
 */

#include <linux/module.h>

#include "sbn0064g.h"

static const struct pagelcd_display bg12864a_display = {
	.width = 128, .height = 64, .width_mm = 67, .height_mm = 33,
};

static const struct pagelcd_display gb1286433_display = {
	.width = 128, .height = 64, .width_mm = 55, .height_mm = 27,
};

/* Without data, the display is as wide as its chips. */
const struct of_device_id sbn0064g_of_match[] = {
	{ .compatible = "avant,sbn0064g" },
	{ .compatible = "bolymin,bg12864a", .data = &bg12864a_display },
	{ .compatible = "genda,gs-gb1286433", .data = &gb1286433_display },
	{ .compatible = "samsung,ks0108" },
	{ }
};
MODULE_DEVICE_TABLE(of, sbn0064g_of_match);
