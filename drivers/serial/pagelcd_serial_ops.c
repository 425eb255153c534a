// SPDX-License-Identifier: GPL-2.0
/*
 * The core's operations for any serial chip: sends a plan's runs, and passes the rest on.
 */

#include "pagelcd_serial.h"

/* The most commands that come before a run: start line, page and two halves of the column */
#define PAGELCD_MAX_ADDRESSING	4

static int pagelcd_serial_prepare(void *chip, bool cold)
{
	struct pagelcd_serial *serial = chip;

	serial->panel = pagelcd_serial_pending(serial);

	return serial->panel.chip->prepare(serial, cold);
}

static int pagelcd_serial_adjust(void *chip)
{
	struct pagelcd_serial *serial = chip;

	serial->panel = pagelcd_serial_pending(serial);

	return serial->panel.chip->adjust(serial);
}

static unsigned int pagelcd_st7565_address(u8 *commands, unsigned int count, unsigned int page,
					   const struct pagelcd_run *run)
{
	if (run->set_page)
		commands[count++] = PAGELCD_PAGE(page);

	if (run->set_column) {
		commands[count++] = PAGELCD_COLUMN_HIGH(run->column);
		commands[count++] = PAGELCD_COLUMN_LOW(run->column);
	}

	return count;
}

/* @commands holds @count bytes already. They are sent with the run's address. */
static int pagelcd_serial_write_run(struct pagelcd_serial *serial, unsigned int page,
				    const struct pagelcd_run *run, u8 *commands, unsigned int count)
{
	const struct pagelcd_serial_chip *chip = serial->panel.chip;
	unsigned int ram_pages = chip->limits.max.display.height / 8;
	unsigned int ram_page = (page + serial->panel.page_offset) % ram_pages;
	u8 data[PAGELCD_BUS_MAX_LENGTH];
	unsigned int i;

	count = (chip->address ?: pagelcd_st7565_address)(commands, count, ram_page, run);

	for (i = 0; i < run->length; i++)
		data[i] = pagelcd_run_byte(run, page, i);

	return pagelcd_send(serial->bus, commands, count, data, run->length);
}

static int pagelcd_serial_write(void *chip, struct pagelcd_plan *plan)
{
	struct pagelcd_serial *serial = chip;
	u8 commands[PAGELCD_MAX_ADDRESSING];
	unsigned int i, count = 0;
	struct pagelcd_run run;
	u8 closing = 0;
	int ret;

	if (plan->set_scroll)
		commands[count++] = PAGELCD_START_LINE((serial->panel.start_line + plan->scroll) %
						       PAGELCD_LINES);

	for (i = 0; i < plan->layout.pages; i++) {
		unsigned int page = pagelcd_plan_page(plan, i);

		while (pagelcd_plan_next_run(plan, 0, page, &run)) {
			ret = pagelcd_serial_write_run(serial, page, &run, commands, count);
			if (ret)
				return ret;

			count = 0;
			closing = serial->panel.chip->closing_command;
		}
	}

	if (closing)
		commands[count++] = closing;

	return pagelcd_send(serial->bus, commands, count, NULL, 0);
}

static int pagelcd_serial_show(void *chip)
{
	struct pagelcd_serial *serial = chip;

	return serial->panel.chip->show(serial);
}

static int pagelcd_serial_power_off(void *chip)
{
	struct pagelcd_serial *serial = chip;

	return serial->panel.chip->power_off(serial);
}

const struct pagelcd_chip_ops pagelcd_serial_ops = {
	.prepare = pagelcd_serial_prepare,
	.adjust = pagelcd_serial_adjust,
	.write = pagelcd_serial_write,
	.show = pagelcd_serial_show,
	.power_off = pagelcd_serial_power_off,
};
