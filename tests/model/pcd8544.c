// SPDX-License-Identifier: GPL-2.0
/*
 * The Philips PCD8544, and a clone with both faults that users report: its RAM is
 * wider, and a byte of data reaches it only once another byte follows.
 */

#include "chips.h"

#define COLUMNS		84
#define CLONE_COLUMNS	102
#define PAGES		6
#define RESET_DUE_NS	100000000

/* The two bits of display control: without D, E darkens every pixel; with D, it inverts. */
#define DISPLAY_D	0x04
#define DISPLAY_E	0x01

/* The voltage is nominal at 27 C, and its limit holds down to -25 C. */
#define COLD_KELVIN	52

static struct model_pcd8544 *addressed(struct model *m)
{
	return m->pass == PASS_REHEARSAL ? &m->meant.pcd8544 : &m->pcd8544;
}

static int vlcd(const struct model_pcd8544_look *look)
{
	return look->power_down || !look->vop ? 0 : 3060000 + 60000 * look->vop;
}

static int vlcd_in_the_cold(const struct model_pcd8544_look *look)
{
	static const int microvolt_per_kelvin[] = { 1000, 9000, 17000, 24000 };

	return vlcd(look) ? vlcd(look) + COLD_KELVIN * microvolt_per_kelvin[look->tc] : 0;
}

static bool shows_ram(const struct model_pcd8544_look *look)
{
	return vlcd(look) && look->display & DISPLAY_D;
}

static void reset(struct model_pcd8544 *chip)
{
	*chip = (struct model_pcd8544){ .look.power_down = 1, .was_reset = true };
}

static void scramble(struct model *m)
{
	struct model_pcd8544 *chip = &m->pcd8544;

	ram_scramble(m);
	chip->look.power_down = model_random(m) & 1;
	chip->look.display = model_random(m) & (DISPLAY_D | DISPLAY_E);
	chip->look.tc = model_random(m) & 3;
	chip->look.bias = model_random(m) & 7;
	chip->look.vop = model_random(m) & 127;
	chip->extended = model_random(m) & 1;
	chip->vertical = model_random(m) & 1;
	chip->page = model_random(m) & 7;
	chip->column = model_random(m) & 127;
}

static void power_up(struct model *m)
{
	struct model_pcd8544 *chip = &m->pcd8544;

	scramble(m);
	chip->look.power_down = 1;
	chip->was_reset = false;
	if (!model_level(m, PIN_RESET))
		reset(chip);

	m->meant.pcd8544 = *chip;
}

static void edge(struct model *m, enum model_pin pin, bool level)
{
	struct model_pcd8544 *chip = addressed(m);

	serial_check_edge(m, pin);
	if (level || (pin != PIN_RESET && pin != PIN_SUPPLY))
		return;

	/* When a supply that is no wire came on is beyond the host's control. */
	if (m->timed && !chip->was_reset && m->levels & m->driven & PIN_MASK(PIN_SUPPLY))
		model_require(m, m->now - m->changed_at[PIN_SUPPLY] <= RESET_DUE_NS,
			      "no reset within 100 ms of supply");

	if (pin == PIN_RESET)
		reset(chip);
}

static void take_basic(struct model *m, struct model_pcd8544 *chip, __u8 byte)
{
	switch (byte) {
	case 0x08 ... 0x09:
	case 0x0c ... 0x0d:
		chip->look.display = byte & (DISPLAY_D | DISPLAY_E);
		break;
	case 0x40 ... 0x47:
		chip->page = byte & 7;
		model_require(m, chip->page < PAGES, "page out of range");
		break;
	case 0x80 ... 0xff:
		chip->column = byte & 127;
		model_require(m, chip->column < COLUMNS, "column out of range");
		break;
	default:
		model_require(m, false, "reserved command");
	}
}

static void take_extended(struct model *m, struct model_pcd8544 *chip, __u8 byte)
{
	switch (byte) {
	case 0x04 ... 0x07:
		chip->look.tc = byte & 3;
		break;
	case 0x10 ... 0x17:
		chip->look.bias = byte & 7;
		break;
	case 0x80 ... 0xff:
		chip->look.vop = byte & 127;
		break;
	default:
		model_require(m, false, "reserved command");
	}
}

static bool is_all_written(const struct model *m)
{
	int page;

	for (page = 0; page < PAGES; page++)
		if (memchr(m->written[page], 0, COLUMNS))
			return false;

	return true;
}

static void take_command(struct model *m, struct model_pcd8544 *chip, __u8 byte)
{
	struct model_pcd8544_look before = chip->look, *look = &chip->look;

	if (byte >= 0x20 && byte <= 0x27) {
		look->power_down = byte >> 2 & 1;
		chip->vertical = byte >> 1 & 1;
		chip->extended = byte & 1;
	} else if (byte && chip->extended) {
		take_extended(m, chip, byte);
	} else if (byte) {
		take_basic(m, chip, byte);
	}

	if ((before.power_down && look->power_down) || !memcmp(&before, look, sizeof(before)))
		return;

	ram_look_changed(m);
	model_require(m, vlcd_in_the_cold(look) <= m->board.max_microvolt,
		      "VLCD above the limit in the cold");
	if (shows_ram(look))
		model_require(m, is_all_written(m), "display on over power-up noise");
	else if (shows_ram(&before))
		model_require(m, !model_level(m, PIN_LIGHT), "display off before the backlight");
}

/* Returns whether the counter went back to 0. */
static bool count(__u8 *counter, int limit)
{
	*counter = (*counter + 1) % limit;

	return !*counter;
}

static void release(struct model *m, struct model_pcd8544 *chip)
{
	if (chip->holds)
		ram_write(m, chip->held_page, chip->held_column, chip->held,
			  shows_ram(&chip->look));
	chip->holds = false;
}

static void take_data(struct model *m, struct model_pcd8544 *chip, __u8 byte)
{
	int columns = m->board.clone ? CLONE_COLUMNS : COLUMNS;

	if (chip->page >= PAGES || chip->column >= columns)
		return;

	chip->holds = true;
	chip->held = byte;
	chip->held_page = chip->page;
	chip->held_column = chip->column;
	if (!m->board.clone)
		release(m, chip);

	if (chip->vertical) {
		if (count(&chip->page, PAGES))
			count(&chip->column, columns);
	} else if (count(&chip->column, columns)) {
		count(&chip->page, PAGES);
	}
}

static void take(struct model *m, bool data, const __u8 *bytes, unsigned int length)
{
	struct model_pcd8544 *chip = addressed(m);

	model_require(m, chip->was_reset, "access before the first reset");
	while (length--) {
		release(m, chip);
		if (data)
			take_data(m, chip, *bytes++);
		else
			take_command(m, chip, *bytes++);
	}
}

static bool is_upset(const struct model *m)
{
	return memcmp(&m->pcd8544.look, &m->meant.pcd8544.look, sizeof(m->pcd8544.look));
}

static bool is_on(const struct model *m)
{
	return shows_ram(&m->pcd8544.look);
}

/* A blank display is still driven. */
static bool is_off(const struct model *m)
{
	return m->pcd8544.look.power_down;
}

static int line_at(const struct model *m, int y)
{
	return is_on(m) ? m->board.top_com + y * m->board.com_step : NO_LINE;
}

static int column_at(const struct model *m, int x)
{
	return m->board.left_seg + x * m->board.seg_step;
}

static bool is_dark(const struct model *m, int x, int y)
{
	const struct model_pcd8544_look *look = &m->pcd8544.look;
	bool e = look->display & DISPLAY_E;
	int line = line_at(m, y);

	return line == NO_LINE ? vlcd(look) && e : ram_bit(m, line, column_at(m, x)) != e;
}

static int microvolt(const struct model *m)
{
	return vlcd(&m->pcd8544.look);
}

static int contrast(const struct model *m)
{
	return m->pcd8544.look.vop;
}

const struct chip_ops pcd8544_ops = {
	.power_up = power_up,
	.edge = edge,
	.scramble = scramble,
	.is_on = is_on,
	.is_off = is_off,
	.is_dark = is_dark,
	.is_upset = is_upset,
	.take = take,
	.microvolt = microvolt,
	.contrast = contrast,
	.line = line_at,
	.column = column_at,
};
