// SPDX-License-Identifier: GPL-2.0
/*
 * The command set of the Philips PCD8544.
 */

#include "pcd8544.h"

#define PCD8544_BASIC_SET		0x20
#define PCD8544_EXTENDED_SET		0x21
#define PCD8544_POWER_DOWN		0x24

#define PCD8544_BLANK			0x08
#define PCD8544_SHOW_RAM		0x0c
#define PCD8544_PAGE(page)		(0x40 | FIELD_PREP(GENMASK(2, 0), page))
#define PCD8544_COLUMN(x)		(0x80 | FIELD_PREP(GENMASK(6, 0), x))

/* In the extended set */
#define PCD8544_LEAST_COMPENSATION	0x04
#define PCD8544_BIAS(n)			(0x10 | FIELD_PREP(GENMASK(2, 0), 11 - (n)))
#define PCD8544_VOLTAGE(steps)		(0x80 | FIELD_PREP(GENMASK(6, 0), steps))

#define PCD8544_BASE_UV			3060000
#define PCD8544_STEP_UV			60000

/*
 * In the extended set a column address would set the voltage, so this ends in the basic
 * set. If it fails midway, the worker calls it again before it sends any address.
 */
static int pcd8544_set_registers(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, PCD8544_EXTENDED_SET, PCD8544_LEAST_COMPENSATION,
			       PCD8544_BIAS(serial->panel.bias),
			       PCD8544_VOLTAGE(serial->panel.contrast), PCD8544_BASIC_SET);
}

static int pcd8544_prepare(struct pagelcd_serial *serial, bool cold)
{
	return pcd8544_set_registers(serial);
}

static unsigned int pcd8544_address(u8 *commands, unsigned int count, unsigned int page,
				    const struct pagelcd_run *run)
{
	if (run->set_page)
		commands[count++] = PCD8544_PAGE(page);

	if (run->set_column)
		commands[count++] = PCD8544_COLUMN(run->column);

	return count;
}

static int pcd8544_show(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, PCD8544_SHOW_RAM);
}

static int pcd8544_power_off(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, PCD8544_BASIC_SET, PCD8544_BLANK, PCD8544_POWER_DOWN);
}

static u32 pcd8544_microvolt(const struct pagelcd_panel *panel)
{
	return PCD8544_BASE_UV + PCD8544_STEP_UV * panel->contrast;
}

static int pcd8544_check(struct device *dev, const struct pagelcd_panel *panel)
{
	if (pcd8544_microvolt(panel) > panel->max_microvolt)
		return pagelcd_refuse(dev,
				      "pagelcd,contrast (%u) gives %u uV; pagelcd,max-lcd-microvolt allows %u\n",
				      panel->contrast, pcd8544_microvolt(panel),
				      panel->max_microvolt);

	return 0;
}

/* Contrast 0 would stop the pump. Without a reset soon after power-up, the chip may be harmed. */
const struct pagelcd_serial_chip pcd8544_chip = {
	.vendor = "pagelcd",
	.limits.min = { .contrast = 1, .bias = 4,
			.max_microvolt = PCD8544_BASE_UV + PCD8544_STEP_UV },
	.limits.max = { .display = { .width = 84, .height = 48 },
			.contrast = 127, .bias = 11, .max_microvolt = PCD8544_MAX_UV },
	.column_cost = 1,
	/* After the last column the original starts the next page. Wider clones do not. */
	.loses_page = true,
	/* Some clones show a byte of data only once another byte follows. */
	.closing_command = PCD8544_BASIC_SET,
	.needs_reset = true,
	.frame_rate = 67,
	.reset_us = 1000,
	.prepare = pcd8544_prepare,
	.adjust = pcd8544_set_registers,
	.show = pcd8544_show,
	.power_off = pcd8544_power_off,
	.address = pcd8544_address,
	.microvolt = pcd8544_microvolt,
	.check = pcd8544_check,
};
