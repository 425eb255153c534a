// SPDX-License-Identifier: GPL-2.0
/*
 * Whatever is drawn, and whichever operation fails, the display equals the picture.
 */

#include "fixture.h"

static const struct property_case {
	const char *name;
	struct rig_config config;
	unsigned int steps;
} property_cases[] = {
	{ "bonded start line", { TWW12864H4 }, 1000 },
	{ "short display", { DOGM132, "spi-max-frequency=500000" }, 1000 },
	{ "OLED on I2C", { SSD1306("") }, 200 },
	{ "short OLED", { SH1106("-spi-32"), "pagelcd,height=32" }, 150 },
	{ "two bands", { SH1107("-64"), "pagelcd,height=64" }, 150 },
	{ "no start line", { PCD8544 }, 150 },
	{ "Nokia clone", { NOKIA_CLONE }, 150 },
	{ "no column wrap", { "ssd1315-as-ssd1306", "pagelcd,ssd1306-oled" }, 100 },
	{ "parallel", { GB1286433 }, 300 },
	{ "interleave", { "ks0108-192x64", "samsung,ks0108",
			  "cs-gpios=!cs1,!cs2,!cs3 avant,interleave" }, 150 },
	{ "polled", { GB1286433, RIG_POLLED, .busy_ns = 1000 }, 50 },
};

KUNIT_ARRAY_PARAM_DESC(property, property_cases, name);

static void property_fill(struct fixture *f, u64 rows, unsigned int x, unsigned int end)
{
	u32 style = fixture_random(f, 4);
	u64 bits = style ? U64_MAX : 0;

	for (; x < end; x++) {
		if (style >= 2)
			prandom_bytes_state(&f->random, &bits, sizeof(bits));
		f->picture[x] = (f->picture[x] & ~rows) | (bits & rows);
	}
}

static void property_edit(struct fixture *f)
{
	unsigned int width = f->model->board.width, height = f->model->board.height;
	unsigned int x = fixture_random(f, width), y = fixture_random(f, height);
	unsigned int i, rows = 1 + fixture_random(f, 1 + fixture_random(f, height - 1));
	u64 visible = GENMASK_ULL(height - 1, 0);

	switch (fixture_random(f, 8)) {
	case 0 ... 1:
		for (i = 0; i < width; i++)
			f->picture[i] = (f->picture[i] & visible) >> rows;
		property_fill(f, U64_MAX << (height - rows), 0, x);
		break;
	case 2:
		for (i = 0; i < width; i++)
			f->picture[i] <<= rows;
		property_fill(f, BIT_ULL(rows) - 1, x, width);
		break;
	case 3 ... 4:
		property_fill(f, (BIT_ULL(rows) - 1) << y, x, x + fixture_random(f, width - x + 1));
		break;
	case 5:
		/* The same bytes for two chips */
		for (i = 64; i < width; i++)
			f->picture[i] = f->picture[i - 64] ^= i % 64 < x % 64 ? BIT_ULL(y) : 0;
		break;
	default:
		for (i = fixture_random(f, 12); i; i--)
			f->picture[fixture_random(f, width)] ^= BIT_ULL(y);
	}
}

static void property_display_equals_picture(struct kunit *test)
{
	const struct property_case *c = test->param_value;
	unsigned int steps = FIXTURE_SAMPLES ? min(c->steps, 100U) : c->steps;
	unsigned int step;
	struct fixture *f;

	fixture_skip_unless_slow(test);
	f = fixture_start(test, &c->config);
	for (step = 0; step < steps; step++) {
		property_edit(f);
		if (!fixture_random(f, 12))
			rig_fail(f->rig, fixture_random(f, 40), 1 + fixture_random(f, 3));

		fixture_commit(f);
		fixture_settle(f);
		KUNIT_ASSERT_TRUE_MSG(test, fixture_shows_picture(f), "step %u", step);
	}

	KUNIT_EXPECT_GT(test, atomic64_read(&f->lcd->status.errors), 0);
	fixture_expect_no_violation(f);
}

static struct kunit_case property_tests[] = {
	KUNIT_CASE_PARAM_ATTR(property_display_equals_picture, property_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	{}
};

static struct kunit_suite property_suite = {
	.name = "pagelcd-property",
	.test_cases = property_tests,
};

kunit_test_suite(property_suite);
