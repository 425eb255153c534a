// SPDX-License-Identifier: GPL-2.0
/*
 * From a client's pixels to columns of dots. Pure functions.
 */

#include <linux/bitfield.h>
#include <linux/bitrev.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include <drm/drm_fourcc.h>

#include "pagelcd_compat.h"
#include "pagelcd_convert.h"

/* 1 in red, green and blue of two XRGB8888 pixels */
#define PAGELCD_EACH_CHANNEL	0x0001010100010101ULL

static u8 pagelcd_level(u8 red, u8 green, u8 blue, bool luma)
{
	/* Dithering keeps tone (BT.601); a threshold keeps blue text legible. */
	if (luma)
		return (77 * red + 150 * green + 29 * blue) >> 8;

	return max3(red, green, blue);
}

static u8 pagelcd_rgb565_level(u16 pixel, bool luma)
{
	u8 red = FIELD_GET(GENMASK(15, 11), pixel);
	u8 green = FIELD_GET(GENMASK(10, 5), pixel);
	u8 blue = FIELD_GET(GENMASK(4, 0), pixel);

	return pagelcd_level(red << 3 | red >> 2, green << 2 | green >> 4,
			     blue << 3 | blue >> 2, luma);
}

static void pagelcd_read_levels(u8 *levels, const u8 *row, const struct pagelcd_source *src,
				bool luma)
{
	unsigned int x, end = src->x + src->width;

	switch (src->format) {
	case DRM_FORMAT_XRGB8888:
		for (x = src->x; x < end; x++)
			*levels++ = pagelcd_level(row[4 * x + 2], row[4 * x + 1], row[4 * x], luma);
		break;
	case DRM_FORMAT_RGB565:
		for (x = src->x; x < end; x++)
			*levels++ = pagelcd_rgb565_level(get_unaligned_le16(row + 2 * x), luma);
		break;
	case DRM_FORMAT_R8:
		memcpy(levels, row + src->x, src->width);
		break;
	case DRM_FORMAT_R1:
		for (x = src->x; x < end; x++)
			*levels++ = row[x / 8] & (0x80 >> (x % 8)) ? 255 : 0;
		break;
	}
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

static u64 pagelcd_pack_levels(const u8 *levels, unsigned int count, u8 threshold)
{
	u64 bits = 0;

	while (count--)
		bits = bits << 1 | (levels[count] >= threshold);

	return bits;
}

/* For two pixels: the top bit of each channel that reaches @threshold, which is not 0 */
static __always_inline u64 pagelcd_bright_channels(const u8 *pixels, u8 threshold)
{
	const u64 top = 0x80 * PAGELCD_EACH_CHANNEL, low = 0x7f * PAGELCD_EACH_CHANNEL;
	u64 pair = get_unaligned_le64(pixels);

	/* Compare the low seven bits by a sum that cannot leave its byte. */
	u64 carries = (pair & low) + (-threshold & 0x7f) * PAGELCD_EACH_CHANNEL;

	return (threshold <= 128 ? pair | carries : pair & carries) & top;
}

static __always_inline u8 pagelcd_pack_eight(const u8 *pixels, u8 threshold)
{
	u64 bright = pagelcd_bright_channels(pixels, threshold) >> 7 |
		     pagelcd_bright_channels(pixels + 8, threshold) >> 5 |
		     pagelcd_bright_channels(pixels + 16, threshold) >> 3 |
		     pagelcd_bright_channels(pixels + 24, threshold) >> 1;

	/* Slot the odd pixels between the even ones, which leaves a byte for each channel. */
	bright |= bright >> 31;

	return bright | bright >> 8 | bright >> 16;
}

/* The usual case. Pixel by pixel, it would take a third of a frame's CPU time. */
static u64 pagelcd_pack_xrgb8888(const u8 *pixels, unsigned int count, u8 threshold)
{
	const u8 *p = pixels + 4 * count;
	u64 bits = 0;

	if (!threshold)
		return GENMASK_ULL(count - 1, 0);

	for (; count % 8; count--) {
		p -= 4;
		bits = bits << 1 | (pagelcd_level(p[2], p[1], p[0], false) >= threshold);
	}

	/* The default threshold has a loop of its own, which only masks and shifts. */
	if (threshold == 128)
		for (; p > pixels; p -= 32)
			bits = bits << 8 | pagelcd_pack_eight(p - 32, 128);
	else
		for (; p > pixels; p -= 32)
			bits = bits << 8 | pagelcd_pack_eight(p - 32, threshold);

	return bits;
}

/**
 * pagelcd_convert - reduce changed rows of a picture to black and white
 * @frame: holds the rest of the picture, and receives these rows
 * @src: the picture
 * @look: threshold and dithering
 * @y1: first changed row
 * @y2: one past the last changed row
 */
void pagelcd_convert(u64 *frame, const struct pagelcd_source *src,
		     const struct pagelcd_look *look, unsigned int y1, unsigned int y2)
{
	bool dither = look->dither != PAGELCD_DITHER_NONE;
	bool direct = !dither && src->format == DRM_FORMAT_XRGB8888;
	u8 threshold = dither ? 128 : look->threshold;
	s16 errors[PAGELCD_MAX_WIDTH + 1] = {};
	u8 levels[PAGELCD_MAX_WIDTH];
	unsigned int x, y;

	/* Errors come from all rows above and spread to all rows below. */
	if (look->dither == PAGELCD_DITHER_DIFFUSION) {
		y1 = 0;
		y2 = src->height;
	}

	for (y = y1; y < y2; y++) {
		const u8 *row = src->pixels + (size_t)y * src->pitch;

		if (!direct)
			pagelcd_read_levels(levels, row, src, dither);

		if (look->dither == PAGELCD_DITHER_ORDERED)
			pagelcd_dither_ordered(levels, src->width, y);
		else if (look->dither == PAGELCD_DITHER_DIFFUSION)
			pagelcd_dither_diffusion(levels, src->width, errors);

		for (x = 0; x < src->width; x += 64) {
			unsigned int count = min(src->width - x, 64U);

			frame[pagelcd_frame_index(x, y)] = direct ?
				pagelcd_pack_xrgb8888(row + 4 * (src->x + x), count, threshold) :
				pagelcd_pack_levels(levels + x, count, threshold);
		}
	}
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_convert);

/* Swap the off-diagonal quarters of a 64x64 bit matrix, then of each quarter. */
static void pagelcd_transpose(u64 *block)
{
	u64 mask = GENMASK_ULL(31, 0);
	size_t size, i;

	for (size = 32; size; size /= 2, mask ^= mask << size) {
		for (i = 0; i < 64; i = (i + size + 1) & ~size) {
			u64 upper = block[i], lower = block[i + size];
			u64 delta = (upper >> size ^ lower) & mask;

			block[i] = upper ^ delta << size;
			block[i + size] = lower ^ delta;
		}
	}
}

static u64 pagelcd_flip(u64 column, unsigned int height)
{
	u64 reversed = (u64)bitrev32(lower_32_bits(column)) << 32 | bitrev32(upper_32_bits(column));

	return reversed >> (64 - height);
}

/**
 * pagelcd_orient - lay a frame on the glass
 * @columns: receives a word for each column; bit y is set if row y is dark
 * @frame: the picture
 * @glass: size and rotation
 * @invert: make white dark
 */
void pagelcd_orient(u64 *columns, const u64 *frame, const struct pagelcd_glass *glass,
		    bool invert)
{
	bool flip_x = glass->rotation == 180 || glass->rotation == 270;
	bool flip_y = glass->rotation == 180 || glass->rotation == 90;
	u64 visible = GENMASK_ULL(glass->height - 1, 0);
	u64 block[64];
	unsigned int x;

	for (x = 0; x < glass->width; x++) {
		u64 white;

		/* The rows of a sideways picture are columns already. */
		if (x % 64 == 0) {
			memcpy(block, frame + x, sizeof(block));
			if (!pagelcd_is_sideways(glass))
				pagelcd_transpose(block);
		}

		white = flip_y ? pagelcd_flip(block[x % 64], glass->height) : block[x % 64];
		columns[flip_x ? glass->width - 1 - x : x] = (invert ? white : ~white) & visible;
	}
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_orient);
