// SPDX-License-Identifier: GPL-2.0
/*
 * From rows of pixels to columns of pixels. Pure functions.
 */

#include <linux/bitrev.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "pagelcd_convert.h"

/* In a 64x64 bit matrix, swap the off-diagonal quarters of each square of twice @size. */
static __always_inline void pagelcd_swap_quarters(u64 *block, unsigned int size, u64 mask)
{
	u64 *square, *row;

	for (square = block; square < block + 64; square += 2 * size) {
		for (row = square; row < square + size; row++) {
			u64 delta = (row[0] >> size ^ row[size]) & mask;

			row[0] ^= delta << size;
			row[size] ^= delta;
		}
	}
}

static void pagelcd_transpose(u64 *block)
{
	pagelcd_swap_quarters(block, 32, 0x00000000ffffffffULL);
	pagelcd_swap_quarters(block, 16, 0x0000ffff0000ffffULL);
	pagelcd_swap_quarters(block, 8, 0x00ff00ff00ff00ffULL);
	pagelcd_swap_quarters(block, 4, 0x0f0f0f0f0f0f0f0fULL);
	pagelcd_swap_quarters(block, 2, 0x3333333333333333ULL);
	pagelcd_swap_quarters(block, 1, 0x5555555555555555ULL);
}

static u64 pagelcd_flip(u64 column, unsigned int height)
{
	u64 reversed = (u64)bitrev32(lower_32_bits(column)) << 32 | bitrev32(upper_32_bits(column));

	return reversed >> (64 - height);
}

/* Fetch 64 columns from @x on, with 64 rows from @y on, as they lie before any flip. */
static void pagelcd_read_block(u64 *block, const struct pagelcd_frame *frame, bool sideways,
			       unsigned int x, unsigned int y)
{
	unsigned int i, shift = y % 64;

	if (!sideways) {
		memcpy(block, pagelcd_frame_word(frame, x, y), 64 * sizeof(*block));
		pagelcd_transpose(block);
		return;
	}

	/* The rows of a sideways picture are columns already. */
	memcpy(block, pagelcd_frame_word(frame, y, x), 64 * sizeof(*block));
	for (i = 0; shift && i < 64; i++)
		block[i] = block[i] >> shift |
			   *pagelcd_frame_word(frame, y + 64, x + i) << (64 - shift);
}

/* Up to 64 rows of the display, from @top on */
static void pagelcd_orient_band(u64 *columns, const struct pagelcd_frame *frame,
				const struct pagelcd_display *display, unsigned int top,
				bool driven_by_black)
{
	bool flip_x = display->rotation == 180 || display->rotation == 270;
	bool flip_y = display->rotation == 180 || display->rotation == 90;
	unsigned int x, i, rows = min(display->height - top, 64U);
	u64 visible = GENMASK_ULL(rows - 1, 0), toggle = driven_by_black ? visible : 0;
	u64 *column = flip_x ? columns + display->width - 1 : columns;
	int step = flip_x ? -1 : 1;
	u64 block[64];

	for (x = 0; x < display->width; x += 64) {
		unsigned int count = min(display->width - x, 64U);

		pagelcd_read_block(block, frame, pagelcd_is_sideways(display), x,
				   flip_y ? display->height - top - rows : top);

		for (i = 0; flip_y && i < count; i++)
			block[i] = pagelcd_flip(block[i], rows);

		for (i = 0; i < count; i++, column += step)
			*column = (block[i] & visible) ^ toggle;
	}
}

/*
 * Rotate @frame into @columns: a word for each column of each band of 64 rows, with
 * @stride words from band to band. Bit y % 64 is set if the pixel in row y is driven.
 */
void pagelcd_orient(u64 *columns, unsigned int stride, const struct pagelcd_frame *frame,
		    const struct pagelcd_display *display, bool driven_by_black)
{
	unsigned int top;

	for (top = 0; top < display->height; top += 64, columns += stride)
		pagelcd_orient_band(columns, frame, display, top, driven_by_black);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_orient);
