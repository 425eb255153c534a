// SPDX-License-Identifier: GPL-2.0
/*
 * The command set of the Sitronix ST7567 and ST7565R.
 */

#include <linux/bitfield.h>
#include <linux/delay.h>

#include "st7567.h"

#define ST7567_COLUMN_LOW(x)		(0x00 | FIELD_GET(GENMASK(3, 0), x))
#define ST7567_COLUMN_HIGH(x)		(0x10 | FIELD_GET(GENMASK(7, 4), x))
#define ST7567_RATIO(n)			(0x20 | FIELD_PREP(GENMASK(2, 0), n))
#define ST7567_POWER(circuits)		(0x28 | FIELD_PREP(GENMASK(2, 0), circuits))
#define ST7567_START_LINE(line)		(0x40 | FIELD_PREP(GENMASK(5, 0), line))
#define ST7567_SET_VOLUME		0x81
#define ST7567_SEG_REVERSE(on)		(0xa0 | FIELD_PREP(BIT(0), on))
#define ST7567_STRONG_BIAS(on)		(0xa2 | FIELD_PREP(BIT(0), on))
#define ST7567_ALL_PIXELS(on)		(0xa4 | FIELD_PREP(BIT(0), on))
#define ST7567_INVERSE(on)		(0xa6 | FIELD_PREP(BIT(0), on))
#define ST7565R_INDICATOR_OFF		0xac
#define ST7567_DISPLAY(on)		(0xae | FIELD_PREP(BIT(0), on))
#define ST7567_PAGE(page)		(0xb0 | FIELD_PREP(GENMASK(3, 0), page))
#define ST7567_COM_REVERSE(on)		(0xc0 | FIELD_PREP(BIT(3), on))
#define ST7567_NOP			0xe3
#define ST7567_END_READ_MODIFY_WRITE	0xee
#define ST7567_SET_BOOSTER		0xf8

/*
 * A NOP leaves test mode. A half-received command would take it for its
 * argument, so this byte goes first, which is harmless as either.
 */
#define ST7567_FILLER			ST7567_COLUMN_LOW(0)

#define ST7567_BOOSTER			BIT(2)
#define ST7567_REGULATOR		BIT(1)
#define ST7567_FOLLOWER			BIT(0)
#define ST7567_ALL_CIRCUITS		(ST7567_BOOSTER | ST7567_REGULATOR | ST7567_FOLLOWER)

#define ST7565R_BOOSTER_6X		3
#define ST7567_ICON_PAGE		8

/* The pause of the TWW12864H4's sample program, as each circuit starts */
#define ST7567_POWER_STEP_US		10000

static u8 st7567_booster_level(const struct st7567_panel *panel)
{
	if (panel->is_st7565r && panel->booster == ST7567_MAX_BOOSTER)
		return ST7565R_BOOSTER_6X;

	return panel->booster - ST7567_MIN_BOOSTER;
}

/*
 * The new ratio with the old volume could pass the glass's limit, and so could
 * the reverse. No volume at all is safe with both, and is over before it shows.
 */
static int st7567_set_voltage(struct st7567 *st)
{
	const struct st7567_panel *panel = &st->panel;
	const u8 commands[] = {
		ST7567_SET_VOLUME, 0,
		ST7567_RATIO((panel->ratio - ST7567_MIN_RATIO) / ST7567_RATIO_STEP),
		ST7567_SET_VOLUME, panel->contrast,
	};
	unsigned int skip = st->chip_ratio == panel->ratio ? 2 : 0;
	int ret;

	ret = st->bus->send(st->bus, commands + skip, sizeof(commands) - skip, NULL, 0);
	st->chip_ratio = ret ? 0 : panel->ratio;

	return ret;
}

/*
 * Software reset would blank the glass and still leave most registers alone, so
 * each is set. The NT7534, SPLC502 and SED1565, which are sold on the same
 * modules, take the booster command for a test command: hence the NOP after it.
 */
static int st7567_set_registers(struct st7567 *st)
{
	const struct st7567_panel *panel = &st->panel;
	int ret;

	ret = pagelcd_command(st->bus, ST7567_FILLER, ST7567_NOP, ST7567_END_READ_MODIFY_WRITE,
			      ST7567_STRONG_BIAS(st7567_bias_is_strong(panel)),
			      ST7567_SEG_REVERSE(panel->seg_reverse),
			      ST7567_COM_REVERSE(panel->com_reverse),
			      ST7567_SET_BOOSTER, st7567_booster_level(panel), ST7567_NOP,
			      ST7567_INVERSE(0)) ?: st7567_set_voltage(st);
	if (ret || !panel->is_st7565r)
		return ret;

	/* Module vendors send an argument; a chip that wants none sets a column. */
	return pagelcd_command(st->bus, ST7565R_INDICATOR_OFF, 0);
}

static int st7567_start_circuits(struct st7567 *st)
{
	static const u8 steps[] = {
		ST7567_BOOSTER,
		ST7567_BOOSTER | ST7567_REGULATOR,
		ST7567_ALL_CIRCUITS,
	};
	unsigned int i;
	int ret;

	/* All pixels on is half of power save, in which the circuits stay off. */
	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		ret = pagelcd_command(st->bus, ST7567_POWER(steps[i]), ST7567_ALL_PIXELS(0));
		if (ret)
			return ret;

		fsleep(ST7567_POWER_STEP_US);
	}

	return 0;
}

static int st7567_power_off(void *chip)
{
	struct st7567 *st = chip;

	/* These two together are power save, which discharges the glass. */
	return pagelcd_command(st->bus, ST7567_FILLER, ST7567_NOP,
			       ST7567_DISPLAY(0), ST7567_ALL_PIXELS(1));
}

/* The icon row lies outside the picture, but some glass shows it. */
static int st7567_clear_icons(struct st7567 *st)
{
	const u8 commands[] = {
		ST7567_PAGE(ST7567_ICON_PAGE), ST7567_COLUMN_HIGH(0), ST7567_COLUMN_LOW(0)
	};
	static const u8 blank[ST7567_COLUMNS];

	return st->bus->send(st->bus, commands, sizeof(commands), blank, sizeof(blank));
}

static int st7567_prepare(void *chip, bool cold)
{
	struct st7567 *st = chip;
	int ret;

	st->panel = st7567_wanted(st);

	/* Without a reset line a cold chip may be running, on any settings. */
	if (cold)
		ret = st7567_power_off(st) ?: st7567_set_registers(st) ?: st7567_start_circuits(st);
	else
		ret = st7567_set_registers(st);

	return ret ?: st7567_clear_icons(st);
}

/* There are @count @commands already, which go out with the run's own. */
static int st7567_write_run(struct st7567 *st, unsigned int page, const struct pagelcd_run *run,
			    u8 *commands, unsigned int count)
{
	u8 data[ST7567_COLUMNS];
	unsigned int i;

	if (run->set_page)
		commands[count++] = ST7567_PAGE(page);

	if (run->set_column) {
		commands[count++] = ST7567_COLUMN_HIGH(run->column);
		commands[count++] = ST7567_COLUMN_LOW(run->column);
	}

	for (i = 0; i < run->length; i++)
		data[i] = pagelcd_run_byte(run, page, i);

	return st->bus->send(st->bus, commands, count, data, run->length);
}

static int st7567_write(void *chip, struct pagelcd_plan *plan)
{
	u8 commands[4];	/* start line, page, and two halves of the column */
	struct st7567 *st = chip;
	unsigned int i, count = 0;
	struct pagelcd_run run;
	int ret;

	if (plan->set_scroll)
		commands[count++] =
			ST7567_START_LINE((st->panel.start_line + plan->scroll) % PAGELCD_LINES);

	for (i = 0; i < PAGELCD_PAGES; i++) {
		unsigned int page = pagelcd_plan_page(plan, i);

		while (pagelcd_plan_take(plan, 0, page, &run)) {
			ret = st7567_write_run(st, page, &run, commands, count);
			if (ret)
				return ret;

			count = 0;
		}
	}

	return st->bus->send(st->bus, commands, count, NULL, 0);
}

static int st7567_show(void *chip)
{
	struct st7567 *st = chip;

	return pagelcd_command(st->bus, ST7567_POWER(ST7567_ALL_CIRCUITS), ST7567_ALL_PIXELS(0),
			       ST7567_DISPLAY(1));
}

static void st7567_isolate(void *chip, bool isolated)
{
	struct st7567 *st = chip;

	st->bus->isolate(st->bus, isolated);
}

const struct pagelcd_chip_ops st7567_ops = {
	.prepare = st7567_prepare,
	.write = st7567_write,
	.show = st7567_show,
	.power_off = st7567_power_off,
	.isolate = st7567_isolate,
};
