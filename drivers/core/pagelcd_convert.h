/* SPDX-License-Identifier: GPL-2.0 */

#ifndef PAGELCD_CONVERT_H
#define PAGELCD_CONVERT_H

#include <linux/math.h>
#include <linux/types.h>

#define PAGELCD_MAX_WIDTH	256
#define PAGELCD_MAX_HEIGHT	64

enum pagelcd_dither {
	PAGELCD_DITHER_NONE,
	PAGELCD_DITHER_ORDERED,
	PAGELCD_DITHER_DIFFUSION,
	PAGELCD_DITHER_COUNT
};

/**
 * struct pagelcd_look - how colours become dark and clear dots
 * @dither: what stands in for grey
 * @threshold: without dithering, the level of the brightest channel that is white
 * @invert: white is dark
 */
struct pagelcd_look {
	enum pagelcd_dither dither;
	u8 threshold;
	bool invert;
};

/**
 * struct pagelcd_glass - the dots, as the module's datasheet draws them
 * @width: columns
 * @height: rows
 * @width_mm: width of the active area, 0 if unknown
 * @height_mm: height of the active area, 0 if unknown
 * @rotation: degrees by which the picture is turned, counter-clockwise
 */
struct pagelcd_glass {
	u32 width;
	u32 height;
	u32 width_mm;
	u32 height_mm;
	u32 rotation;
};

/**
 * struct pagelcd_source - a client's picture
 * @pixels: the first visible row
 * @format: one of the DRM_FORMAT_ codes that the plane lists
 * @pitch: bytes from row to row
 * @x: pixels to skip in each row
 * @width: visible pixels in a row
 * @height: visible rows
 */
struct pagelcd_source {
	const u8 *pixels;
	u32 format;
	unsigned int pitch;
	unsigned int x;
	unsigned int width;
	unsigned int height;
};

static inline bool pagelcd_is_sideways(const struct pagelcd_glass *glass)
{
	return glass->rotation % 180;
}

/*
 * A frame is the client's picture at one bit a pixel, 1 for white. Pixel (x, y)
 * is bit x % 64 of the word below. One of x and y is always under 64, so the
 * same words serve upright and sideways.
 */
static inline unsigned int pagelcd_frame_index(unsigned int x, unsigned int y)
{
	return round_down(x, 64) + y;
}

static inline unsigned int pagelcd_frame_words(const struct pagelcd_glass *glass)
{
	return round_up(glass->width, 64);
}

void pagelcd_convert(u64 *frame, const struct pagelcd_source *src,
		     const struct pagelcd_look *look, unsigned int y1, unsigned int y2);
void pagelcd_orient(u64 *columns, const u64 *frame, const struct pagelcd_glass *glass,
		    bool invert);

#endif
