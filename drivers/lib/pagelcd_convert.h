/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From a client's picture to columns of one bit a pixel.
 */

#ifndef PAGELCD_CONVERT_H
#define PAGELCD_CONVERT_H

#include <linux/bitfield.h>
#include <linux/math.h>
#include <linux/string.h>
#include <linux/types.h>

#include <drm/drm_fourcc.h>

#include "../core/pagelcd_compat.h"

#define PAGELCD_MAX_WIDTH	256
#define PAGELCD_MAX_HEIGHT	128

#define PAGELCD_DEFAULT_THRESHOLD	128

enum pagelcd_dither {
	PAGELCD_DITHER_NONE,
	PAGELCD_DITHER_ORDERED,
	PAGELCD_DITHER_DIFFUSION,
	PAGELCD_DITHER_COUNT
};

/* The pixels, as the board's datasheet draws them */
struct pagelcd_display {
	u32 width;
	u32 height;
	u32 width_mm;	/* of the active area; 0 if unknown */
	u32 height_mm;
	u32 rotation;	/* degrees by which the picture is turned, counter-clockwise */
};

/* The visible part of a client's picture */
struct pagelcd_source {
	const u8 *pixels;	/* the first visible row */
	u32 format;		/* one of the DRM_FORMAT_ codes that the plane lists */
	unsigned int pitch;
	unsigned int x;		/* pixels to skip in each row */
	unsigned int width;
	unsigned int height;
};

/**
 * struct pagelcd_frame - a client's picture at one bit a pixel
 * @words: vertical strips, 64 pixels wide, from the left; each has a word a row; 1 is white
 * @stride: words from strip to strip
 * @changed: set whenever @words change
 * @has_hues: pagelcd_threshold() found more than black and white
 */
struct pagelcd_frame {
	u64 *words;
	unsigned int stride;
	bool changed;
	bool has_hues;
};

struct pagelcd_rgb {
	u8 red, green, blue;
};

/* Alpha is ignored: the colours are premultiplied, and the background is black. */
static __always_inline struct pagelcd_rgb pagelcd_read_pixel(const u8 *row, u32 format,
							     unsigned int x)
{
	u8 red, green, blue, grey;
	u16 pixel;

	switch (format) {
	case DRM_FORMAT_R1:
		grey = row[x / 8] & (0x80 >> (x % 8)) ? 255 : 0;
		return (struct pagelcd_rgb){ grey, grey, grey };
	case DRM_FORMAT_R8:
		return (struct pagelcd_rgb){ row[x], row[x], row[x] };
	case DRM_FORMAT_RGB565:
		pixel = get_unaligned_le16(row + 2 * x);
		red = FIELD_GET(GENMASK(15, 11), pixel);
		green = FIELD_GET(GENMASK(10, 5), pixel);
		blue = FIELD_GET(GENMASK(4, 0), pixel);
		return (struct pagelcd_rgb){
			red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2
		};
	default:
		return (struct pagelcd_rgb){ row[4 * x + 2], row[4 * x + 1], row[4 * x] };
	}
}

/* BT.601 */
static inline u8 pagelcd_luma(struct pagelcd_rgb pixel)
{
	return (77 * pixel.red + 150 * pixel.green + 29 * pixel.blue) >> 8;
}

static inline bool pagelcd_is_sideways(const struct pagelcd_display *display)
{
	return display->rotation % 180;
}

/* Pixel (x, y) is bit x % 64 of this word. */
static inline u64 *pagelcd_frame_word(const struct pagelcd_frame *frame, unsigned int x,
				      unsigned int y)
{
	return &frame->words[x / 64 * frame->stride + y];
}

/* A frame is padded to squares of 64 by 64 pixels, which pagelcd_orient() transposes. */
static inline unsigned int pagelcd_frame_stride(const struct pagelcd_display *display)
{
	return round_up(pagelcd_is_sideways(display) ? display->width : display->height, 64);
}

static inline unsigned int pagelcd_frame_words(const struct pagelcd_display *display)
{
	return round_up(display->width, 64) * DIV_ROUND_UP(display->height, 64);
}

static inline void pagelcd_frame_store(struct pagelcd_frame *frame, unsigned int x, unsigned int y,
				       u64 pixels)
{
	u64 *word = pagelcd_frame_word(frame, x, y);

	if (*word != pixels) {
		*word = pixels;
		frame->changed = true;
	}
}

static inline void pagelcd_frame_clear(struct pagelcd_frame *frame,
				       const struct pagelcd_display *display)
{
	memset64(frame->words, 0, pagelcd_frame_words(display));
	frame->changed = true;
}

void pagelcd_dither(struct pagelcd_frame *frame, const struct pagelcd_source *src,
		    enum pagelcd_dither dither, unsigned int y1, unsigned int y2);
void pagelcd_threshold(struct pagelcd_frame *frame, const struct pagelcd_source *src, u8 threshold,
		       unsigned int y1, unsigned int y2);
void pagelcd_orient(u64 *columns, unsigned int stride, const struct pagelcd_frame *frame,
		    const struct pagelcd_display *display, bool driven_by_black);

#endif
