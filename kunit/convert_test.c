// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/prandom.h>

#include <drm/drm_fourcc.h>

#include "pagelcd_convert.h"

#define WIDTH	132
#define HEIGHT	128
#define WORDS	(192 * 2)
#define PITCH	(4 * (WIDTH + 8) + 3)

/* One row of four pixels; bit x of @white is pixel x. */
static const struct row_case {
	const char *name;
	u32 format;
	u8 threshold;
	unsigned int x;
	u8 pixels[16];
	u64 white;
} row_cases[] = {
	{ "each channel counts alone", DRM_FORMAT_XRGB8888, 128, 0,
	  { 0xaa, 0, 0, 0,  0x7f, 0x7f, 0x7f, 0xff,  0, 0, 0xaa, 0,  0, 0xaa, 0, 0 }, 0xd },
	{ "a hue between black and white keeps both borders", DRM_FORMAT_XRGB8888, 128, 0,
	  { 0, 0, 0, 0,  0xf3, 0x96, 0x21, 0,  0xf3, 0x96, 0x21, 0,  0xff, 0xff, 0xff, 0 }, 0xa },
	{ "a hue between brighter ones", DRM_FORMAT_XRGB8888, 128, 0,
	  { 0, 0xaa, 0, 0,  0xaa, 0, 0, 0,  0, 0xaa, 0, 0 }, 0x5 },
	{ "a level at the threshold is white", DRM_FORMAT_XRGB8888, 200, 0,
	  { 199, 199, 199, 0,  200, 0, 0, 0,  0, 199, 0, 0,  0, 0, 200, 0 }, 0xa },
	{ "threshold 0", DRM_FORMAT_XRGB8888, 0, 0, {}, 0xf },
	{ "threshold 255", DRM_FORMAT_XRGB8888, 255, 0, { 254, 254, 254, 255,  0, 255 }, 0x2 },
	{ "RGB565", DRM_FORMAT_RGB565, 128, 0,
	  { 0x41, 0x08,  0xbe, 0xf7,  0xef, 0x7b,  0x10, 0x00 }, 0xa },
	{ "RGB565 reaches full white", DRM_FORMAT_RGB565, 255, 0,
	  { 0x1f, 0x00,  0xde, 0xf7,  0x00, 0xf8,  0xe0, 0x07 }, 0xd },
	{ "R8", DRM_FORMAT_R8, 128, 1, { 255, 0, 127, 128, 255 }, 0xc },
	{ "R1 starts at the top bit", DRM_FORMAT_R1, 128, 0, { 0x80 }, 0x1 },
	{ "R1 across a byte", DRM_FORMAT_R1, 128, 6, { 0x02, 0x40 }, 0x9 },
};

KUNIT_ARRAY_PARAM_DESC(row, row_cases, name);

static void convert_row(struct kunit *test)
{
	const struct row_case *c = test->param_value;
	const struct pagelcd_source src = {
		.pixels = c->pixels, .format = c->format, .x = c->x, .width = 4, .height = 1,
	};
	u64 white = 0;

	pagelcd_threshold(&(struct pagelcd_frame){ &white }, &src, c->threshold, 0, 1);
	KUNIT_EXPECT_EQ(test, white, c->white);
}

/* Display of 3x2 pixels, and a picture whose first two pixels are white */
static const struct orient_case {
	const char *name;
	u32 rotation;
	bool invert;
	u64 dark[3];
} orient_cases[] = {
	{ "0", 0, false, { 2, 2, 3 } },
	{ "90", 90, false, { 0, 3, 3 } },
	{ "180", 180, false, { 3, 1, 1 } },
	{ "270", 270, false, { 3, 3, 0 } },
	{ "inverted", 0, true, { 1, 1, 0 } },
};

KUNIT_ARRAY_PARAM_DESC(orient, orient_cases, name);

static void convert_orient(struct kunit *test)
{
	const struct orient_case *c = test->param_value;
	const struct pagelcd_display display = { .width = 3, .height = 2, .rotation = c->rotation };
	u64 frame[64] = { 3 }, columns[3];

	pagelcd_orient(columns, 3, &(struct pagelcd_frame){ frame }, &display, !c->invert);
	KUNIT_EXPECT_MEMEQ(test, columns, c->dark, sizeof(columns));
}

struct convert_buffers {
	struct rnd_state random;
	u8 pixels[PITCH * WIDTH];
	u64 words[2][WORDS], columns[2][WIDTH];
	struct pagelcd_frame frame, other;
};

static int convert_init(struct kunit *test)
{
	struct convert_buffers *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	if (!b)
		return -ENOMEM;

	prandom_seed_state(&b->random, 1);
	b->frame.words = b->words[0];
	b->other.words = b->words[1];
	b->frame.stride = HEIGHT;
	b->other.stride = HEIGHT;
	test->priv = b;

	return 0;
}

static u32 convert_random(struct convert_buffers *b, u32 limit)
{
	return prandom_u32_state(&b->random) % limit;
}

/* Green, red and blue as three bits; -1 outside the picture */
static int convert_colour(const struct pagelcd_source *src, u8 threshold, int x, int y)
{
	const u8 *row = src->pixels + y * src->pitch;
	const u8 *xrgb = row + 4 * (src->x + x);

	if (x < 0 || x >= src->width || y < 0 || y >= src->height)
		return -1;

	if (src->format == DRM_FORMAT_R8)
		return row[src->x + x] >= threshold ? 7 : 0;

	return 4 * (xrgb[1] >= threshold) + 2 * (xrgb[2] >= threshold) + (xrgb[0] >= threshold);
}

static const int convert_sides[][2] = { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } };

/* @sign is 1 to look for a brighter neighbour, and -1 for a darker one. */
static bool convert_touches(const struct pagelcd_source *src, u8 threshold, int x, int y, int sign)
{
	int i, own = convert_colour(src, threshold, x, y);

	for (i = 0; i < ARRAY_SIZE(convert_sides); i++) {
		int next = convert_colour(src, threshold, x + convert_sides[i][0],
					  y + convert_sides[i][1]);

		if (next >= 0 && sign * (next - own) > 0)
			return true;
	}

	return false;
}

/* The rule in the ABI page, pixel by pixel. Returns the set of colours that are black. */
static u8 convert_judge(const struct pagelcd_source *src, u8 threshold)
{
	u8 black = BIT(0);
	int x, y;

	for (y = 0; y < src->height; y++)
		for (x = 0; x < src->width; x++)
			if (convert_touches(src, threshold, x, y, 1))
				black |= BIT(convert_colour(src, threshold, x, y));

	return black;
}

static bool convert_is_white(const struct pagelcd_source *src, u8 threshold, u8 black, int x, int y)
{
	return !(black & BIT(convert_colour(src, threshold, x, y))) ||
	       convert_touches(src, threshold, x, y, -1);
}

/* The pixel of the picture that lies on pixel (x, y) of the display */
static bool convert_is_dark(const struct pagelcd_source *src, const struct pagelcd_display *display,
			    u8 threshold, u8 black, int x, int y)
{
	int right = display->width - 1 - x, bottom = display->height - 1 - y;

	switch (display->rotation) {
	case 90:
		return !convert_is_white(src, threshold, black, bottom, x);
	case 180:
		return !convert_is_white(src, threshold, black, right, bottom);
	case 270:
		return !convert_is_white(src, threshold, black, y, right);
	default:
		return !convert_is_white(src, threshold, black, x, y);
	}
}

static void convert_random_pictures(struct kunit *test)
{
	struct convert_buffers *b = test->priv;
	int round, x, y, darkened = 0;

	prandom_bytes_state(&b->random, b->pixels, sizeof(b->pixels));

	for (round = 0; round < 200; round++) {
		const u8 threshold = round % 5 ? convert_random(b, 256) : 128;
		const struct pagelcd_display display = {
			.width = 1 + convert_random(b, WIDTH),
			.height = 1 + convert_random(b, HEIGHT),
			.rotation = 90 * convert_random(b, 4),
		};
		const struct pagelcd_source src = {
			.pixels = b->pixels + convert_random(b, 4),
			.format = round % 2 ? DRM_FORMAT_R8 : DRM_FORMAT_XRGB8888,
			.pitch = PITCH - convert_random(b, 4),
			.x = convert_random(b, 8),
			.width = display.rotation % 180 ? display.height : display.width,
			.height = display.rotation % 180 ? display.width : display.height,
		};
		const u8 black = convert_judge(&src, threshold);

		darkened += black != BIT(0);
		b->frame.stride = pagelcd_frame_stride(&display);
		pagelcd_threshold(&b->frame, &src, threshold, 0, src.height);
		pagelcd_orient(b->columns[0], WIDTH, &b->frame, &display, true);

		for (x = 0; x < display.width; x++) {
			u64 dark[2] = {};

			for (y = 0; y < display.height; y++)
				if (convert_is_dark(&src, &display, threshold, black, x, y))
					dark[y / 64] |= BIT_ULL(y % 64);
			for (y = 0; y < display.height; y += 64)
				KUNIT_ASSERT_EQ_MSG(test, b->columns[y / 64][x], dark[y / 64],
						    "round %d", round);
		}
	}
	KUNIT_EXPECT_GT(test, darkened, 10);
}

static const struct dither_case {
	const char *name;
	enum pagelcd_dither dither;
} dither_cases[] = {
	{ "ordered", PAGELCD_DITHER_ORDERED },
	{ "diffusion", PAGELCD_DITHER_DIFFUSION },
};

KUNIT_ARRAY_PARAM_DESC(dither, dither_cases, name);

static void convert_dither_keeps_tone(struct kunit *test)
{
	const struct dither_case *c = test->param_value;
	struct convert_buffers *b = test->priv;
	const struct pagelcd_source src = {
		.pixels = b->pixels, .format = DRM_FORMAT_XRGB8888, .width = 64, .height = 64,
	};
	int grey, y;

	for (grey = 0; grey <= 255; grey += 15) {
		int white = 0;

		memset(b->pixels, grey, 4 * 64);
		pagelcd_dither(&b->frame, &src, c->dither, 0, 64);
		for (y = 0; y < 64; y++)
			white += hweight64(b->frame.words[y]);

		/* Black and white are exact, and grey is within one of 64 steps. */
		KUNIT_EXPECT_LE_MSG(test, abs(white - grey * 4096 / 255), grey % 255 ? 64 : 0,
				    "grey %d", grey);
	}
}

static void convert_part_equals_whole(struct kunit *test)
{
	const struct dither_case *c = test->param_value;
	struct convert_buffers *b = test->priv;
	const struct pagelcd_source src = {
		.pixels = b->pixels, .format = DRM_FORMAT_RGB565, .pitch = PITCH,
		.width = WIDTH, .height = HEIGHT,
	};
	int round;

	for (round = 0; round < 20; round++) {
		unsigned int y1 = convert_random(b, HEIGHT);
		unsigned int y2 = y1 + 1 + convert_random(b, HEIGHT - y1);

		prandom_bytes_state(&b->random, b->pixels + y1 * PITCH, (y2 - y1) * PITCH);
		pagelcd_dither(&b->frame, &src, c->dither, y1, y2);
		pagelcd_dither(&b->other, &src, c->dither, 0, HEIGHT);
		KUNIT_ASSERT_EQ(test, memcmp(b->words[0], b->words[1], sizeof(b->words[0])), 0);
	}
}

/* A change to one row can turn a hue in another. */
static void convert_hues_are_judged_anew(struct kunit *test)
{
	struct convert_buffers *b = test->priv;
	const struct pagelcd_source src = {
		.pixels = b->pixels, .format = DRM_FORMAT_XRGB8888, .pitch = 4,
		.width = 1, .height = 2,
	};

	b->pixels[0] = 255;
	pagelcd_threshold(&b->frame, &src, 128, 0, 2);
	KUNIT_EXPECT_EQ(test, b->frame.words[0], 1);

	memset(b->pixels + 4, 255, 4);
	pagelcd_threshold(&b->frame, &src, 128, 1, 2);
	KUNIT_EXPECT_EQ(test, b->frame.words[0], 0);

	b->frame.changed = false;
	pagelcd_threshold(&b->frame, &src, 128, 0, 2);
	KUNIT_EXPECT_FALSE(test, b->frame.changed);
}

static struct kunit_case convert_tests[] = {
	KUNIT_CASE_PARAM(convert_row, row_gen_params),
	KUNIT_CASE_PARAM(convert_orient, orient_gen_params),
	KUNIT_CASE(convert_random_pictures),
	KUNIT_CASE(convert_hues_are_judged_anew),
	KUNIT_CASE_PARAM(convert_dither_keeps_tone, dither_gen_params),
	KUNIT_CASE_PARAM(convert_part_equals_whole, dither_gen_params),
	{}
};

static struct kunit_suite convert_suite = {
	.name = "pagelcd-convert",
	.init = convert_init,
	.test_cases = convert_tests,
};

kunit_test_suite(convert_suite);
