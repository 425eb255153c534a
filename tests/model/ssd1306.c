// SPDX-License-Identifier: GPL-2.0
/*
 * The RAM and picture of the OLED controllers with 64 lines: Solomon's SSD13xx, and
 * Sino Wealth's SH1106 with its look-alike. RAM is kept by SEG, since A0 and A1
 * steer only later writes.
 */

#include "chips.h"

static void power_up(struct model *m)
{
	memset(&m->meant.oled, 0, sizeof(m->meant.oled));
	oled_reset(m, &m->meant.oled);
	m->oled = m->meant.oled;
	if (m->board.address || !model_level(m, PIN_RESET)) {
		ram_scramble(m);
		return;
	}

	oled_scramble(m);
	m->oled.look.on = 0;
	m->oled.look.pumping = 0;
}

/* Pads 0 to 31 leave the chip on one side, and 32 to 63 on the other. */
static int com_at(const struct model *m, const struct model_oled_look *look, int y)
{
	int place = (m->board.top_com + y * m->board.com_step) & 63;
	int pad = m->board.interleaved ? place / 2 + place % 2 * 32 : place;

	if (look->com_pins & OLED_COM_SWAP_SIDES)
		pad ^= 32;

	return look->com_pins & OLED_COM_ALTERNATE ? pad % 32 * 2 + pad / 32 : pad;
}

/* The row of the scan that drives a row of the display, or NO_LINE if none does */
static int row_at(const struct model *m, const struct model_oled_look *look, int y)
{
	int com = com_at(m, look, y);
	int row = ((look->com_reverse ? look->last_row - com : com) + look->offset) & 63;

	return look->pumping && !look->fade && row <= look->last_row ? row : NO_LINE;
}

static int line_in(const struct model *m, const struct model_oled_look *look, int y)
{
	int row = row_at(m, look, y);

	if (row == NO_LINE || look->all_on)
		return NO_LINE;

	return (look->start_line + (row >> look->zoom)) % 64;
}

static int line_at(const struct model *m, int y)
{
	return line_in(m, &m->oled.look, y);
}

static int seg_at(const struct model *m, int x)
{
	return m->board.left_seg + x * m->board.seg_step;
}

static int column_at(const struct model *m, int x)
{
	return m->oled.look.scrolling ? (seg_at(m, x) + 1) % 128 : seg_at(m, x);
}

static bool shows_noise(const struct model *m, const struct model_oled_look *look)
{
	unsigned int pages = 0;
	int x, y, page;

	for (y = 0; y < m->board.height; y++) {
		int line = line_in(m, look, y);

		if (line != NO_LINE)
			pages |= 1U << line / 8;
	}

	for (page = 0; page < 8; page++)
		for (x = 0; x < m->board.width && pages >> page & 1; x++)
			if (!m->written[page][seg_at(m, x)])
				return true;

	return false;
}

/* Returns whether the counter went back to the start of its window. */
static bool count(__u8 *counter, __u8 first, __u8 last, __u8 mask)
{
	bool wraps = *counter == last;

	*counter = wraps ? first : (*counter + 1) & mask;

	return wraps;
}

static bool next_column(struct model_oled *chip)
{
	return count(&chip->column, chip->first_column, chip->last_column, 255);
}

static bool next_page(struct model_oled *chip)
{
	return count(&chip->page, chip->first_page, chip->last_page, 7);
}

static void take_data(struct model *m, struct model_oled *chip, __u8 byte)
{
	model_require(m, !chip->look.scrolling, "RAM written during a scroll");
	model_require(m, chip->column < oled_columns(m), "data past the last column");
	if (chip->look.scrolling || chip->column >= oled_columns(m))
		return;

	ram_write(m, chip->page,
		  chip->seg_remap ? oled_columns(m) - 1 - chip->column : chip->column, byte,
		  chip->look.on);

	/* Only the SSD1306 promises to wrap within a page. */
	if (chip->mode == OLED_PAGED && m->board.chip != CHIP_SSD1306) {
		chip->column++;
	} else if (chip->mode == OLED_VERTICAL) {
		if (next_page(chip))
			next_column(chip);
	} else if (next_column(chip) && chip->mode == OLED_HORIZONTAL) {
		next_page(chip);
	}
}

static bool is_on(const struct model *m)
{
	int y;

	for (y = 0; y < m->board.height; y++)
		if (line_at(m, y) == NO_LINE)
			return false;

	return !m->oled.look.scrolling && !m->oled.look.zoom &&
	       (m->oled.look.iref || !m->board.lacks_iref);
}

static bool is_dark(const struct model *m, int x, int y)
{
	const struct model_oled_look *look = &m->oled.look;
	int line = line_at(m, y);

	if (line == NO_LINE)
		return row_at(m, look, y) == NO_LINE;

	return ram_bit(m, line, column_at(m, x)) == look->inverse;
}

static int microvolt(const struct model *m)
{
	static const int sh1106_pump[] = { 6400000, 7400000, 8000000, 9000000 };

	if (!m->oled.look.pumping || m->board.external_vcc)
		return 0;

	return oled_is_sino_wealth(m) ? sh1106_pump[m->oled.look.pump_voltage] : 7500000;
}

const struct chip_ops ssd1306_ops = {
	OLED_OPS,
	.power_up = power_up,
	.is_on = is_on,
	.is_dark = is_dark,
	.take_data = take_data,
	.shows_noise = shows_noise,
	.microvolt = microvolt,
	.line = line_at,
	.column = column_at,
};
