// SPDX-License-Identifier: GPL-2.0
/*
 * Black and white without dithering. Pure functions.
 *
 * Comparing each channel with the threshold leaves eight colours: black, white
 * and six hues. Each border is to have white on its brighter side and black on
 * its darker side. So a hue that touches a brighter colour anywhere in the
 * picture is black, except for its pixels that touch a darker one. Any other hue
 * is white.
 */

#include <linux/bitops.h>
#include <linux/minmax.h>

#include "pagelcd_convert.h"

/* With the bits in this order, a brighter colour has a higher number. */
#define PAGELCD_BLUE		BIT(0)
#define PAGELCD_RED		BIT(1)
#define PAGELCD_GREEN		BIT(2)
#define PAGELCD_WHITE		(PAGELCD_BLUE | PAGELCD_RED | PAGELCD_GREEN)

/* 1 in red, green and blue of two XRGB8888 pixels */
#define PAGELCD_EACH_CHANNEL	0x0001010100010101ULL

#define PAGELCD_SPANS		(PAGELCD_MAX_WIDTH / 64)

/* 64 pixels of a row, a bit for each. Outside the picture no bit is set. */
struct pagelcd_span {
	u64 red, green, blue, inside;
};

/* A row between the rows above and below it, each with an empty span at both ends */
struct pagelcd_window {
	struct pagelcd_span rows[3][1 + PAGELCD_SPANS + 1];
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

/* XRGB8888 is read eight pixels at a time. One by one, it would take most of a frame's time. */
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

static u64 pagelcd_hues(const struct pagelcd_span *span)
{
	return (span->red ^ span->green) | (span->green ^ span->blue);
}

/* Passing each format as a constant makes the compiler build a loop for each. */
static struct pagelcd_span pagelcd_read_span(const struct pagelcd_source *src, u8 threshold,
					     unsigned int left, unsigned int y)
{
	unsigned int x = src->x + left, count = min(src->width - left, 64U);
	unsigned int eights = threshold ? round_down(count, 8) : 0;
	const u8 *row = src->pixels + (size_t)y * src->pitch;
	struct pagelcd_span span = { .inside = GENMASK_ULL(count - 1, 0) };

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

	return span;
}

/* Move the window down by one row, so that row @y is its lowest. */
static void pagelcd_window_read(struct pagelcd_window *window, const struct pagelcd_source *src,
				u8 threshold, unsigned int y)
{
	unsigned int x;

	memmove(window->rows[0], window->rows[1], 2 * sizeof(window->rows[0]));
	memset(window->rows[2], 0, sizeof(window->rows[2]));
	for (x = 0; x < src->width && y < src->height; x += 64)
		window->rows[2][1 + x / 64] = pagelcd_read_span(src, threshold, x, y);
}

/* Returns the 64 pixels that start at pixel @shift of @span and go on in the next span. */
static struct pagelcd_span pagelcd_shifted(const struct pagelcd_span *span, unsigned int shift)
{
	return (struct pagelcd_span){
		.red = span[0].red >> shift | span[1].red << (64 - shift),
		.green = span[0].green >> shift | span[1].green << (64 - shift),
		.blue = span[0].blue >> shift | span[1].blue << (64 - shift),
		.inside = span[0].inside >> shift | span[1].inside << (64 - shift),
	};
}

/* Returns the pixels at which @a is darker than @b. Green counts most, and blue least. */
static u64 pagelcd_darker(const struct pagelcd_span *a, const struct pagelcd_span *b)
{
	u64 darker = ~a->blue & b->blue;

	darker = (~a->red & b->red) | (~(a->red ^ b->red) & darker);
	darker = (~a->green & b->green) | (~(a->green ^ b->green) & darker);

	return darker & a->inside & b->inside;
}

/* Returns the pixels of the middle row's span @i that touch a brighter pixel, or a darker one. */
static u64 pagelcd_touching(const struct pagelcd_window *window, unsigned int i, bool brighter)
{
	const struct pagelcd_span *span = &window->rows[1][i];
	const struct pagelcd_span sides[] = {
		window->rows[0][i], window->rows[2][i],
		pagelcd_shifted(span - 1, 63), pagelcd_shifted(span, 1),
	};
	unsigned int side;
	u64 pixels = 0;

	for (side = 0; side < ARRAY_SIZE(sides); side++)
		pixels |= brighter ? pagelcd_darker(span, &sides[side]) :
				     pagelcd_darker(&sides[side], span);

	return pixels;
}

static u64 pagelcd_pixels_of(const struct pagelcd_span *span, unsigned int colour)
{
	return (colour & PAGELCD_RED ? span->red : ~span->red) &
	       (colour & PAGELCD_GREEN ? span->green : ~span->green) &
	       (colour & PAGELCD_BLUE ? span->blue : ~span->blue);
}

/* Returns the set of hues that touch a brighter colour. Sets @has_hues if there is any hue. */
static noinline_for_stack unsigned long
pagelcd_find_dark_hues(const struct pagelcd_source *src, u8 threshold, bool *has_hues)
{
	struct pagelcd_window window = {};
	unsigned int i, y, hue;
	unsigned long dark = 0;

	*has_hues = false;
	pagelcd_window_read(&window, src, threshold, 0);
	for (y = 0; y < src->height; y++) {
		pagelcd_window_read(&window, src, threshold, y + 1);
		for (i = 1; i <= DIV_ROUND_UP(src->width, 64); i++) {
			const struct pagelcd_span *span = &window.rows[1][i];
			u64 edges;

			if (!pagelcd_hues(span))
				continue;

			*has_hues = true;
			edges = pagelcd_touching(&window, i, true);
			for (hue = 1; hue < PAGELCD_WHITE; hue++)
				if (edges & pagelcd_pixels_of(span, hue))
					dark |= BIT(hue);
		}
	}

	return dark;
}

static void pagelcd_store_hues(struct pagelcd_frame *frame, const struct pagelcd_source *src,
			       u8 threshold, unsigned long dark)
{
	struct pagelcd_window window = {};
	unsigned int i, y, hue;

	pagelcd_window_read(&window, src, threshold, 0);
	for (y = 0; y < src->height; y++) {
		pagelcd_window_read(&window, src, threshold, y + 1);
		for (i = 1; i <= DIV_ROUND_UP(src->width, 64); i++) {
			const struct pagelcd_span *span = &window.rows[1][i];
			u64 darkened = 0;

			for_each_set_bit(hue, &dark, PAGELCD_WHITE)
				darkened |= pagelcd_pixels_of(span, hue);
			if (darkened)
				darkened &= ~pagelcd_touching(&window, i, false);

			pagelcd_frame_store(frame, 64 * (i - 1), y,
					    (span->red | span->green | span->blue) & ~darkened);
		}
	}
}

/* A fast path for 64 XRGB8888 pixels at the default threshold. Returns 0 if none is a hue. */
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

/* Returns false at the first hue. The black and white stored until then stay valid. */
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

/* Convert rows @y1 to @y2 - 1 of @src into @frame, or all rows if there is a hue anywhere. */
void pagelcd_threshold(struct pagelcd_frame *frame, const struct pagelcd_source *src, u8 threshold,
		       unsigned int y1, unsigned int y2)
{
	unsigned long dark;

	if (!frame->has_hues && pagelcd_store_greys(frame, src, threshold, y1, y2))
		return;

	dark = pagelcd_find_dark_hues(src, threshold, &frame->has_hues);
	pagelcd_store_hues(frame, src, threshold, dark);
}
EXPORT_SYMBOL_IF_KUNIT(pagelcd_threshold);
