// SPDX-License-Identifier: GPL-2.0
/*
 * I2C: the length of messages, and panels that come and go.
 */

#include "fixture.h"

static const struct length_case {
	const char *name;
	struct rig_config config;
	unsigned int longest;
} length_cases[] = {
	/* A page, with its control byte */
	{ "any length", { SSD1306("") }, 128 + 1 },
	{ "16 bytes", { SH1106(""), .max_message = 16 }, 16 },
	{ "3 bytes", { ST7567S, .max_message = 3 }, 3 },
	{ "2 bytes", { SSD1306(""), .max_message = 2 }, 2 },
	{ "CP2112", { SSD1306(""), .max_message = 61, .undeclared = true }, 61 },
	{ "SMBus", { SSD1306(""), .smbus = true }, 33 },
};

KUNIT_ARRAY_PARAM_DESC(length, length_cases, name);

static void i2c_keeps_to_the_adapters_limit(struct kunit *test)
{
	const struct length_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	fixture_draw_noise(f);
	fixture_show(f);
	KUNIT_EXPECT_EQ(test, atomic64_read(&f->lcd->status.errors), 0);
	fixture_blank_show_unbind(f);
	KUNIT_EXPECT_EQ(test, f->rig->longest_message, c->longest);
	fixture_expect_no_violation(f);
}

static void i2c_sends_only_the_addresses_that_change(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ SSD1306("") });
	static const struct {
		unsigned int x, y, bytes;
	} steps[] = {
		{ 40, 20, 2 + 3 + 2 + 1 },	/* page and column in a message of their own */
		{ 41, 20, 2 + 1 },		/* no command */
		{ 42, 30, 2 + 1 + 2 + 1 },	/* the page alone */
		{ 90, 30, 2 + 2 + 2 + 1 },	/* the column alone */
	};
	unsigned int i, before;

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		before = f->model->bytes;
		f->picture[steps[i].x] ^= BIT_ULL(steps[i].y);
		fixture_show(f);
		KUNIT_EXPECT_EQ_MSG(test, f->model->bytes - before, steps[i].bytes, "step %u", i);
	}
}

static const struct panel_case plug_cases[] = {
	{ "ST7567S", { ST7567S } },
	{ "SSD1306", { SSD1306("") } },
	{ "SH1106 on SMBus", { SH1106(""), .smbus = true } },
};

KUNIT_ARRAY_PARAM_DESC(plug, plug_cases, name);

static void i2c_plug(struct fixture *f, bool plugged)
{
	guard(spinlock)(&f->rig->lock);
	model_plug(f->model, plugged);
}

static void i2c_panel_comes_back_by_itself(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	fixture_skip_unless_slow(test);

	/* Wait out the log's rate limit, which other tests use up. */
	ssleep(6);
	i2c_plug(f, false);
	fixture_draw_noise(f);
	fixture_commit(f);
	ssleep(3);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "no acknowledge at"), 1);
	KUNIT_EXPECT_EQ(test, f->rig->stray_messages, 0);

	i2c_plug(f, true);
	ssleep(2);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));

	/* Between two transfers, nothing tells; the resync finds a fresh chip. */
	KUNIT_ASSERT_GT(test, fixture_store(f, "refresh_interval_ms", "1000"), 0);
	fixture_settle(f);
	i2c_plug(f, false);
	i2c_plug(f, true);
	msleep(1500);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	fixture_expect_no_violation(f);
}

static void i2c_a_board_that_never_acknowledges_needs_ignore_nak(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		SSD1306(""), "pagelcd,ignore-nak", .never_acks = true, .mangles = true });

	fixture_blank_show_unbind(f);
	fixture_expect_no_violation(f);
}

static void i2c_ignore_nak_needs_an_adapter_that_can(struct kunit *test)
{
	struct fixture *f = fixture_create(test, &(struct rig_config){
		SSD1306(""), "pagelcd,ignore-nak" });

	KUNIT_EXPECT_NULL(test, f->rig->panel->driver);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "needs a bus like i2c-gpio"), 1);
}

static struct kunit_case i2c_tests[] = {
	KUNIT_CASE_PARAM(i2c_keeps_to_the_adapters_limit, length_gen_params),
	KUNIT_CASE(i2c_sends_only_the_addresses_that_change),
	KUNIT_CASE_PARAM(i2c_panel_comes_back_by_itself, plug_gen_params),
	KUNIT_CASE(i2c_a_board_that_never_acknowledges_needs_ignore_nak),
	KUNIT_CASE(i2c_ignore_nak_needs_an_adapter_that_can),
	{}
};

static struct kunit_suite i2c_suite = { .name = "pagelcd-i2c", .test_cases = i2c_tests };

kunit_test_suite(i2c_suite);
