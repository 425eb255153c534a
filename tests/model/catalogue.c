// SPDX-License-Identifier: GPL-2.0
/*
 * The modules, under the names of their overlays.
 */

#include "model.h"

#define MHZ		1000000

/* The commonest bonding: SEG0 on the left and COM0 at the bottom */
#define USUAL_GLASS	.width = 128, .height = 64, .seg_step = 1, .top_com = 63, .com_step = -1
#define EA_GLASS	.left_seg = 131, .seg_step = -1, .com_step = 1

#define ST7567		.chip = CHIP_ST7567, .reset_ns = 5000
#define ST7565R		.chip = CHIP_ST7565R, .reset_ns = 6000000, .max_hz = 10 * MHZ
#define KS0108		.chip = CHIP_KS0108, .height = 64, .busy_ns = 12000

#define ACTIVE_HIGH	.select_mask = { 1, 2, 4, 8 }, .select = { 1, 2, 4, 8 }
#define ACTIVE_LOW	.select_mask = { 1, 2, 4, 8 }

static const struct model_module catalogue[] = {
	{ "gy12864", ST7567, USUAL_GLASS, .bias = 9, .max_microvolt = 9000000, .max_hz = 20 * MHZ },
	{ "tww12864h4", ST7567, .width = 128, .height = 64, .left_seg = 1, .seg_step = 1,
	  .top_com = 31, .com_step = -1, .bias = 9, .max_microvolt = 9800000, .max_hz = 4 * MHZ },
	{ "12864c042", ST7565R, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000 },
	{ "gfxhat", ST7567, USUAL_GLASS, .bias = 7, .max_microvolt = 9600000, .max_hz = 20 * MHZ },
	{ "dogm128", ST7565R, .width = 128, .height = 64, EA_GLASS, .bias = 9,
	  .max_microvolt = 10700000 },
	{ "dogm132", ST7565R, .width = 132, .height = 32, EA_GLASS, .bias = 9,
	  .max_microvolt = 8000000 },
	{ "st7567", ST7567, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000, .max_hz = 20 * MHZ },
	{ "st7565r", ST7565R, USUAL_GLASS, .bias = 9, .max_microvolt = 10000000 },
	{ "gb1286433", KS0108, .width = 128, ACTIVE_HIGH },
	{ "bg12864a", KS0108, .width = 128, ACTIVE_LOW },
	{ "sbn0064g", KS0108, .width = 128, ACTIVE_HIGH },
	{ "ks0108-192x64", KS0108, .width = 192, ACTIVE_LOW },
	/* These have no overlay of their own. The last has a decoder on two lines. */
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
