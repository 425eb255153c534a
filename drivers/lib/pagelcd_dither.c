// SPDX-License-Identifier: GPL-2.0
/*
 * Black and white pixels that keep the tone of greys and colours. Pure functions.
 */

#include <linux/minmax.h>

#include "pagelcd_convert.h"

static void pagelcd_read_levels(u8 *levels, const struct pagelcd_source *src, unsigned int y)
{
	const u8 *row = src->pixels + (size_t)y * src->pitch;
	unsigned int x, end = src->x + src->width;
	u32 format = src->format;

	for (x = src->x; x < end; x++)
		*levels++ = pagelcd_luma(pagelcd_read_pixel(row, format, x));
}

/* An 8x8 Bayer matrix: the bits of x ^ y and y, interleaved and reversed. */
static void pagelcd_dither_ordered(u8 *levels, unsigned int width, unsigned int y)
{
	unsigned int phase, bit, x;

	for (phase = 0; phase < 8; phase++) {
		unsigned int rank = 0;

		for (bit = 0; bit < 3; bit++)
			rank = rank << 2 | ((phase ^ y) >> bit & 1) << 1 | (y >> bit & 1);

		for (x = phase; x < width; x += 8)
			levels[x] = levels[x] >= 4 * rank + 2 ? 255 : 0;
	}
}

/* Floyd-Steinberg. @below[x + 1] carries 16 times the error to the next row. */
static void pagelcd_dither_diffusion(u8 *levels, unsigned int width, s16 *below)
{
	int error = 0;
	unsigned int x;

	for (x = 0; x < width; x++) {
		int left = error;
		int level = levels[x] + (below[x + 1] + 7 * left) / 16;

		levels[x] = level >= 128 ? 255 : 0;
		error = level - levels[x];
		below[x] += 3 * error;
		below[x + 1] = 5 * error + left;
	}
	below[0] = 0;
}

static u64 pagelcd_pack_levels(const u8 *levels, unsigned int count)
{
	u64 bits = 0;

	while (count--)
		bits = bits << 1 | (levels[count] & 1);

	return bits;
}

/* Convert rows @y1 to @y2 - 1 of @src into @frame. @dither is not PAGELCD_DITHER_NONE. */
void pagelcd_dither(struct pagelcd_frame *frame, const struct pagelcd_source *src,
		    enum pagelcd_dither dither, unsigned int y1, unsigned int y2)
{
	s16 errors[PAGELCD_MAX_WIDTH + 1] = {};
	u8 levels[PAGELCD_MAX_WIDTH];
	unsigned int x, y;

	/* Errors come from all rows above and spread to all rows below. */
	if (dither == PAGELCD_DITHER_DIFFUSION) {
		y1 = 0;
		y2 = src->height;
	}

	for (y = y1; y < y2; y++) {
		pagelcd_read_levels(levels, src, y);

		if (dither == PAGELCD_DITHER_DIFFUSION)
			pagelcd_dither_diffusion(levels, src->width, errors);
		else
			pagelcd_dither_ordered(levels, src->width, y);

		for (x = 0; x < src->width; x += 64) {
			unsigned int count = min(src->width - x, 64U);

			pagelcd_frame_store(frame, x, y, pagelcd_pack_levels(levels + x, count));
		}
	}
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_dither);
