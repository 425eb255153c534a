// SPDX-License-Identifier: GPL-2.0
/*
 * Probing for panels with a Sitronix ST7567 or ST7565R, on any bus.
 */

#include <linux/device.h>
#include <linux/property.h>

#include "st7567.h"

#define ST7567_FRAME_RATE	75
#define ST7567_DISCHARGE_US	250000

/* What the slowest module asks for. The ST7567's own 5 us would leave no margin. */
#define ST7567_RESET_US		6000

/* Take the module's defaults, and what the properties change of them. */
struct st7567 *devm_st7567_create(struct device *dev)
{
	const struct st7567_panel *panel = device_get_match_data(dev);
	struct st7567 *st;
	int ret;

	if (!panel)
		return ERR_PTR(-ENODEV);

	st = devm_kzalloc(dev, sizeof(*st), GFP_KERNEL);
	if (!st)
		return ERR_PTR(-ENOMEM);

	st->panel = *panel;
	ret = st7567_read_settings(dev, &st->panel);
	if (ret)
		return ERR_PTR(ret);

	st7567_warn(dev, panel, &st->panel);
	st->wanted = st->panel;
	mutex_init(&st->lock);

	return st;
}

int devm_st7567_register(struct device *dev, struct st7567 *st)
{
	const struct pagelcd_config config = {
		.ops = &st7567_ops,
		.chip = st,
		.glass = st->panel.glass,
		.layout = {
			.chips = 1,
			.chip_width = ST7567_COLUMNS,
			.column_cost = 2,
			.transfer_cost = st->bus->transfer_cost,
		},
		.first_column = st->panel.column_offset,
		.connector_type = st->bus->connector_type,
		.frame_rate = ST7567_FRAME_RATE,
		.reset_us = ST7567_RESET_US,
		.discharge_us = ST7567_DISCHARGE_US,
	};

	return devm_pagelcd_register(dev, &config);
}
