// SPDX-License-Identifier: GPL-2.0
/*
 * The RAM and picture of Sino Wealth's SH1107. A column of its RAM is a COM line,
 * and a page and bit a SEG line.
 */

#include "chips.h"

#define LINES	128
#define PAGES	16

/* As another program left it, which took the display for 64x128, flipped and scrolled */
static void power_up(struct model *m)
{
	struct model_oled *chip = &m->meant.oled;

	memset(chip, 0, sizeof(*chip));
	oled_reset(m, chip);
	chip->look.offset = 0x20;
	chip->look.start_line = 0x0b;
	chip->look.last_row = 63;
	chip->look.com_reverse = 1;
	chip->look.seg_reverse = 1;
	chip->vertical = 1;
	m->oled = *chip;
	ram_scramble(m);
}

/* The column that a pixel shows, or NO_LINE if its COM line is not scanned */
static int column_at(const struct model *m, const struct model_oled_look *look, int x, int y)
{
	int com = m->board.top_com + (m->board.com_across ? x : y) * m->board.com_step;
	int row = ((look->com_reverse ? look->last_row - com : com) + look->offset) & (LINES - 1);

	if (!look->pumping || row > look->last_row)
		return NO_LINE;

	return (row + look->start_line) % LINES;
}

static int line_at(const struct model *m, const struct model_oled_look *look, int x, int y)
{
	int seg = m->board.left_seg + (m->board.com_across ? y : x) * m->board.seg_step;

	return look->seg_reverse ? LINES - 1 - seg : seg;
}

static bool shows_noise(const struct model *m, const struct model_oled_look *look)
{
	int x, y;

	for (y = 0; y < m->board.height; y++) {
		for (x = 0; x < m->board.width; x++) {
			int column = column_at(m, look, x, y);

			if (column != NO_LINE && !m->written[line_at(m, look, x, y) / 8][column])
				return true;
		}
	}

	return false;
}

/* No library counts on what follows the last column or page. */
static void take_data(struct model *m, struct model_oled *chip, __u8 byte)
{
	bool inside = chip->column < LINES && chip->page < PAGES;

	model_require(m, inside, "data past the last column");
	if (!inside)
		return;

	ram_write(m, chip->page, chip->column, byte, chip->look.on);
	if (chip->vertical)
		chip->page++;
	else
		chip->column++;
}

static bool is_on(const struct model *m)
{
	int i;

	/* Whichever way the COM lines run, each is met once. */
	for (i = 0; i < (m->board.com_across ? m->board.width : m->board.height); i++)
		if (column_at(m, &m->oled.look, i, i) == NO_LINE)
			return false;

	return !m->oled.look.all_on;
}

static bool is_dark(const struct model *m, int x, int y)
{
	const struct model_oled_look *look = &m->oled.look;
	int column = column_at(m, look, x, y);

	if (column == NO_LINE || look->all_on)
		return column == NO_LINE;

	return ram_bit(m, line_at(m, look, x, y), column) == look->inverse;
}

/* It is never scrolled, so it counts no flashes. */
const struct chip_ops sh1107_ops = {
	OLED_OPS,
	.power_up = power_up,
	.is_on = is_on,
	.is_dark = is_dark,
	.take_data = take_data,
	.shows_noise = shows_noise,
};
