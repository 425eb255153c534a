// SPDX-License-Identifier: GPL-2.0
/*
 * Black and white without dithering. Pure functions.
 *
 * Comparing each channel with the threshold leaves eight colours: black, white
 * and six hues. A hue is white, which keeps blue text on black legible, unless
 * that would hide what it borders on.
 */

#include <linux/bitops.h>
#include <linux/minmax.h>

#include "pagelcd_convert.h"

/* With these for its bits, a colour's number grows with its brightness. */
#define PAGELCD_BLUE		BIT(0)
#define PAGELCD_RED		BIT(1)
#define PAGELCD_GREEN		BIT(2)
#define PAGELCD_WHITE		(PAGELCD_BLUE | PAGELCD_RED | PAGELCD_GREEN)

/* 1 in red, green and blue of two XRGB8888 pixels */
#define PAGELCD_EACH_CHANNEL	0x0001010100010101ULL

#define PAGELCD_SPANS		(PAGELCD_MAX_WIDTH / 64)

/* 64 pixels of a row, a bit for each. Outside the picture no bit is set. */
struct pagelcd_span {
	u64 red, green, blue, black;
};

/* For one colour, the length of its border with others */
struct pagelcd_border {
	unsigned int darker, brighter, white;
};

/* For two pixels: the top bit of each channel that reaches @threshold, which is not 0 */
static __always_inline u64 pagelcd_bright_channels(const u8 *pixels, u8 threshold)
{
	const u64 top = 0x80 * PAGELCD_EACH_CHANNEL, low = 0x7f * PAGELCD_EACH_CHANNEL;
	u64 pair = get_unaligned_le64(pixels);

	/* Compare the low seven bits by a sum that cannot leave its byte. */
	u64 carries = (pair & low) + (-threshold & 0x7f) * PAGELCD_EACH_CHANNEL;

	return (threshold <= 128 ? pair | carries : pair & carries) & top;
}

/* Shift in @count pixels of any format, the last one first. */
static __always_inline void pagelcd_push_pixels(struct pagelcd_span *span, const u8 *row,
						u32 format, unsigned int x, unsigned int count,
						u8 threshold)
{
	while (count--) {
		struct pagelcd_rgb pixel = pagelcd_read_pixel(row, format, x + count);

		span->red = span->red << 1 | (pixel.red >= threshold);
		span->green = span->green << 1 | (pixel.green >= threshold);
		span->blue = span->blue << 1 | (pixel.blue >= threshold);
	}
}

/* Eight XRGB8888 pixels, as a byte each of blue, green and red */
static __always_inline u32 pagelcd_read_eight(const u8 *pixels, u8 threshold)
{
	u64 bright = pagelcd_bright_channels(pixels, threshold) >> 7 |
		     pagelcd_bright_channels(pixels + 8, threshold) >> 5 |
		     pagelcd_bright_channels(pixels + 16, threshold) >> 3 |
		     pagelcd_bright_channels(pixels + 24, threshold) >> 1;

	/* Slot the odd pixels between the even ones. */
	return bright | bright >> 31;
}

/* The usual format. Pixel by pixel, it would take longer than all the rest of a frame. */
static __always_inline void pagelcd_push_eights(struct pagelcd_span *span, const u8 *pixels,
						unsigned int count, u8 threshold)
{
	const u8 *p;

	for (p = pixels + 4 * count; p > pixels; p -= 32) {
		u32 eight = pagelcd_read_eight(p - 32, threshold);

		span->red = span->red << 8 | (u8)(eight >> 16);
		span->green = span->green << 8 | (u8)(eight >> 8);
		span->blue = span->blue << 8 | (u8)eight;
	}
}

static u64 pagelcd_not_black(const struct pagelcd_span *span)
{
	return span->red | span->green | span->blue;
}

static u64 pagelcd_hues(const struct pagelcd_span *span)
{
	return (span->red ^ span->green) | (span->green ^ span->blue);
}

/* Each format gets a loop of its own. */
static struct pagelcd_span pagelcd_read_span(const struct pagelcd_source *src, u8 threshold,
					     unsigned int left, unsigned int y)
{
	unsigned int x = src->x + left, count = min(src->width - left, 64U);
	unsigned int eights = threshold ? round_down(count, 8) : 0;
	const u8 *row = src->pixels + (size_t)y * src->pitch;
	struct pagelcd_span span = {};

	switch (src->format) {
	case DRM_FORMAT_R1:
		pagelcd_push_pixels(&span, row, DRM_FORMAT_R1, x, count, threshold);
		break;
	case DRM_FORMAT_R8:
		pagelcd_push_pixels(&span, row, DRM_FORMAT_R8, x, count, threshold);
		break;
	case DRM_FORMAT_RGB565:
		pagelcd_push_pixels(&span, row, DRM_FORMAT_RGB565, x, count, threshold);
		break;
	default:
		pagelcd_push_pixels(&span, row, DRM_FORMAT_XRGB8888, x + eights, count - eights,
				    threshold);
		pagelcd_push_eights(&span, row + 4 * x, eights, threshold);
	}

	span.black = ~pagelcd_not_black(&span) & GENMASK_ULL(count - 1, 0);

	return span;
}

static unsigned int pagelcd_colour_at(const struct pagelcd_span *span, unsigned int x)
{
	return (span->red >> x & 1) * PAGELCD_RED | (span->green >> x & 1) * PAGELCD_GREEN |
	       (span->blue >> x & 1) * PAGELCD_BLUE;
}

/* Each pixel of @a touches the one at the same place in @b. */
static void pagelcd_add_borders(struct pagelcd_border *borders, const struct pagelcd_span *a,
				const struct pagelcd_span *b)
{
	u64 edges = (a->red ^ b->red) | (a->green ^ b->green) | (a->blue ^ b->blue);

	edges &= (pagelcd_hues(a) | pagelcd_hues(b)) & (pagelcd_not_black(b) | b->black) &
		 (pagelcd_not_black(a) | a->black);

	for (; edges; edges &= edges - 1) {
		unsigned int one = pagelcd_colour_at(a, __ffs64(edges));
		unsigned int other = pagelcd_colour_at(b, __ffs64(edges));
		unsigned int darker = min(one, other), brighter = max(one, other);

		borders[brighter].darker++;
		borders[darker].brighter++;
		borders[darker].white += brighter == PAGELCD_WHITE;
	}
}

/* Returns whether there is any hue. */
static bool pagelcd_measure_borders(struct pagelcd_border *borders,
				    const struct pagelcd_source *src, u8 threshold)
{
	struct pagelcd_span above[PAGELCD_SPANS] = {};
	unsigned int x, y;
	u64 hues = 0;

	for (y = 0; y < src->height; y++) {
		struct pagelcd_span last = {};

		for (x = 0; x < src->width; x += 64) {
			struct pagelcd_span span = pagelcd_read_span(src, threshold, x, y);
			struct pagelcd_span left = {
				.red = span.red << 1 | last.red >> 63,
				.green = span.green << 1 | last.green >> 63,
				.blue = span.blue << 1 | last.blue >> 63,
				.black = span.black << 1 | last.black >> 63,
			};

			pagelcd_add_borders(borders, &span, &left);
			pagelcd_add_borders(borders, &span, &above[x / 64]);
			hues |= pagelcd_hues(&span);
			above[x / 64] = span;
			last = span;
		}
	}

	return hues;
}

/* A set of colours: those that meet only brighter ones, or far more white than darker ones */
static unsigned long pagelcd_dark_hues(const struct pagelcd_border *borders)
{
	unsigned long dark = 0;
	unsigned int hue;

	for (hue = 1; hue < PAGELCD_WHITE; hue++) {
		const struct pagelcd_border *border = &borders[hue];

		if (border->darker ? border->white > 2 * border->darker : border->brighter)
			dark |= BIT(hue);
	}

	return dark;
}

static u64 pagelcd_pixels_of(const struct pagelcd_span *span, unsigned long colours)
{
	unsigned int colour;
	u64 pixels = 0;

	for_each_set_bit(colour, &colours, PAGELCD_WHITE)
		pixels |= (colour & PAGELCD_RED ? span->red : ~span->red) &
			  (colour & PAGELCD_GREEN ? span->green : ~span->green) &
			  (colour & PAGELCD_BLUE ? span->blue : ~span->blue);

	return pixels;
}

/* A dark hue stays white where it touches black, so that no edge with black is lost. */
static void pagelcd_store_hues(struct pagelcd_frame *frame, const struct pagelcd_source *src,
			       u8 threshold, unsigned long dark)
{
	/* Three rows in turn, with an empty span at each end */
	struct pagelcd_span rows[3][1 + PAGELCD_SPANS + 1] = {};
	struct pagelcd_span *above = &rows[0][1], *row = &rows[1][1], *below = &rows[2][1];
	int i, y, spans = DIV_ROUND_UP(src->width, 64);

	for (y = -1; y < (int)src->height; y++) {
		for (i = 0; i < spans; i++)
			below[i] = y + 1 < src->height ?
				pagelcd_read_span(src, threshold, 64 * i, y + 1) :
				(struct pagelcd_span){};

		for (i = 0; i < spans && y >= 0; i++) {
			u64 near_black = above[i].black | below[i].black |
					 row[i].black << 1 | row[i - 1].black >> 63 |
					 row[i].black >> 1 | row[i + 1].black << 63;
			u64 darkened = pagelcd_pixels_of(&row[i], dark) & ~near_black;

			pagelcd_frame_store(frame, 64 * i, y,
					    pagelcd_not_black(&row[i]) & ~darkened);
		}

		swap(above, row);
		swap(row, below);
	}
}

/* 64 XRGB8888 pixels at the default threshold, which is nearly every span. Returns its hues. */
static u64 pagelcd_read_usual_span(const u8 *pixels, u64 *white)
{
	unsigned int i;
	u16 hues = 0;

	*white = 0;
#pragma GCC unroll 8
	for (i = 0; i < 8; i++) {
		u32 eight = pagelcd_read_eight(pixels + 32 * i, PAGELCD_DEFAULT_THRESHOLD);

		*white |= (u64)(u8)eight << 8 * i;
		hues |= eight ^ eight >> 8;
	}

	return hues;
}

/* Returns false at the first hue. What was stored until then is right in any case. */
static bool pagelcd_store_greys(struct pagelcd_frame *frame, const struct pagelcd_source *src,
				u8 threshold, unsigned int y1, unsigned int y2)
{
	bool is_usual = src->format == DRM_FORMAT_XRGB8888 &&
			threshold == PAGELCD_DEFAULT_THRESHOLD;
	unsigned int x, y;
	u64 white, hues;

	for (y = y1; y < y2; y++) {
		const u8 *row = src->pixels + (size_t)y * src->pitch;

		for (x = 0; x < src->width; x += 64) {
			if (is_usual && x + 64 <= src->width) {
				hues = pagelcd_read_usual_span(row + 4 * (src->x + x), &white);
			} else {
				struct pagelcd_span span = pagelcd_read_span(src, threshold, x, y);

				hues = pagelcd_hues(&span);
				white = span.green;
			}

			if (hues)
				return false;

			pagelcd_frame_store(frame, x, y, white);
		}
	}

	return true;
}

/**
 * pagelcd_threshold - reduce changed rows of a picture to black and white
 * @frame: holds the rest of the picture, and receives these rows; all of them,
 *	if there is a hue anywhere
 * @src: the picture
 * @threshold: the level at which a channel counts
 * @y1: first changed row
 * @y2: one past the last changed row
 */
void pagelcd_threshold(struct pagelcd_frame *frame, const struct pagelcd_source *src, u8 threshold,
		       unsigned int y1, unsigned int y2)
{
	struct pagelcd_border borders[PAGELCD_WHITE + 1] = {};

	if (!frame->has_hues && pagelcd_store_greys(frame, src, threshold, y1, y2))
		return;

	frame->has_hues = pagelcd_measure_borders(borders, src, threshold);
	pagelcd_store_hues(frame, src, threshold, pagelcd_dark_hues(borders));
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_threshold);
