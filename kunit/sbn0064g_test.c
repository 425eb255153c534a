// SPDX-License-Identifier: GPL-2.0
/*
 * The parallel driver on a fake GPIO chip. The model checks every bus timing on
 * the virtual clock, and drops a write that comes while it is busy.
 */

#include "fixture.h"

#define THREE_CHIPS	.board = "ks0108-192x64", .compatible = "samsung,ks0108"
#define ENCODED		.board = "encoded-192x64", .compatible = "samsung,ks0108"
#define THREE_SELECTS	"cs-gpios=!cs1,!cs2,!cs3 "
#define CODES		"avant,chip-select-codes=0,1,2 "

static const struct panel_case sbn0064g_cases[] = {
	{ "gb1286433", { GB1286433 } },
	{ "bg12864a", { BG12864A, "cs-gpios=!cs1,!cs2" } },
	{ "one chip", { "ks0108-64x64", "avant,sbn0064g", "cs-gpios=cs1" } },
	{ "three chips", { THREE_CHIPS, THREE_SELECTS } },
	{ "four chips", { "ks0108-256x64", "avant,sbn0064g", "cs-gpios=cs1,cs2,cs3,cs4" } },
	{ "encoded selects", { ENCODED, CODES } },
	{ "supply and backlight", { BG12864A, RIG_SUPPLIED "cs-gpios=!cs1,!cs2" } },
	{ "no reset line", { GB1286433, "-reset-gpios" } },
	{ "R/W on a GPIO", { GB1286433, "rw-gpios=rw" } },
	{ "sleeping lines", { GB1286433, .sleeps = true } },
	{ "oscillator 30% slow", { GB1286433, .busy_ns = 20000 } },
	{ "microsecond clock", { GB1286433, .busy_ns = 20000, .tick_ns = 1000 } },
	{ "microsecond clock, polled", { GB1286433, RIG_POLLED, .busy_ns = 900, .tick_ns = 1000 } },
	{ "slowest chip", { GB1286433, "avant,busy-time-ns=60000", .busy_ns = 60000 } },
	{ "sleeps while busy", { GB1286433, "avant,busy-time-ns=500000", .busy_ns = 500000 } },
	{ "fastest chip", { GB1286433, "avant,busy-time-ns=1000", .busy_ns = 1000 } },
	{ "interleave", { THREE_CHIPS, THREE_SELECTS "avant,interleave" } },
	{ "polled", { GB1286433, RIG_POLLED RIG_SUPPLIED, .busy_ns = 2500 } },
	{ "polled, slower than assumed", { "ks0108-64x64", "avant,sbn0064g",
	  RIG_POLLED "cs-gpios=cs1 avant,busy-time-ns=1000", .busy_ns = 6000 } },
	{ "polled interleave", { GB1286433, RIG_POLLED "avant,interleave", .busy_ns = 2500 } },
	{ "polled and encoded", { ENCODED, CODES RIG_POLLED, .busy_ns = 1500 } },
};

KUNIT_ARRAY_PARAM_DESC(sbn0064g, sbn0064g_cases, name);

static void sbn0064g_shows_and_switches_off(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	fixture_blank_show_unbind(f);
	KUNIT_EXPECT_EQ(test, !!f->model->reads, !!f->model->board.level_shifter);
	fixture_expect_no_violation(f);
}

/* A new picture's time on the bus, as a percentage of strobes x busy time */
static unsigned int sbn0064g_frame_time(struct kunit *test, const char *properties)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		GB1286433, properties, .busy_ns = 20000 });
	unsigned int strobes = f->model->bytes;
	u64 began = rig_clock();

	fixture_draw_noise(f);
	fixture_show(f);
	fixture_expect_no_violation(f);
	strobes = f->model->bytes - strobes;

	return div_u64(100 * (rig_clock() - began), strobes * f->model->board.busy_ns);
}

static void sbn0064g_waits_no_longer_than_it_must(struct kunit *test)
{
	KUNIT_EXPECT_LE(test, sbn0064g_frame_time(test, ""), 110);
	KUNIT_EXPECT_LE(test, sbn0064g_frame_time(test, "avant,interleave"), 60);
}

static void sbn0064g_busy_time_suits_a_slow_board(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ GB1286433 });

	f->model->board.busy_ns = 45000;
	fixture_draw_noise(f);
	fixture_commit(f);
	fixture_settle(f);
	KUNIT_EXPECT_FALSE(test, fixture_shows_picture(f));

	KUNIT_EXPECT_EQ(test, fixture_store(f, "busy_time_ns", "999"), -EINVAL);
	KUNIT_EXPECT_EQ(test, fixture_store(f, "busy_time_ns", "1000001"), -EINVAL);
	KUNIT_EXPECT_GT(test, fixture_store(f, "busy_time_ns", "45000"), 0);
	fixture_settle(f);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
}

static void sbn0064g_writes_only_lines_that_change(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ GB1286433 });
	unsigned int before = f->rig->idle_writes;

	fixture_draw_noise(f);
	fixture_show(f);
	KUNIT_EXPECT_EQ(test, f->rig->idle_writes, before);
}

static void sbn0064g_names_a_stuck_chip(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		GB1286433, RIG_POLLED, .busy_ns = 1000 });

	/* Wait out the log's rate limit, which other tests use up. */
	ssleep(6);
	f->model->ks0108[1].stuck = true;
	fixture_draw_noise(f);
	fixture_commit(f);
	msleep(100);
	flush_work(&f->lcd->work);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "chip 2 is missing or stays busy"), 1);

	f->model->ks0108[1].stuck = false;
	fixture_settle(f);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	fixture_expect_no_violation(f);
}

static void sbn0064g_names_a_missing_chip(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		GB1286433, RIG_POLLED RIG_SUPPLIED, .busy_ns = 1000 });

	fixture_set_on(f, false);
	fixture_settle(f);
	ssleep(6);
	f->model->ks0108[0].missing = true;
	fixture_set_on(f, true);
	flush_work(&f->lcd->work);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "chip 1 is missing or stays busy"), 1);

	fixture_unbind(f);
	KUNIT_EXPECT_TRUE(test, fixture_is_powered_down(f));
	fixture_expect_no_violation(f);
}

static void sbn0064g_parks_the_bus_of_a_stuck_chip(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		GB1286433, RIG_POLLED RIG_SUPPLIED, .busy_ns = 1000 });

	f->model->ks0108[1].stuck = true;
	fixture_unbind(f);
	KUNIT_EXPECT_TRUE(test, fixture_is_powered_down(f));
	fixture_expect_no_violation(f);
}

static struct kunit_case sbn0064g_tests[] = {
	KUNIT_CASE_PARAM(sbn0064g_shows_and_switches_off, sbn0064g_gen_params),
	KUNIT_CASE(sbn0064g_waits_no_longer_than_it_must),
	KUNIT_CASE(sbn0064g_busy_time_suits_a_slow_board),
	KUNIT_CASE(sbn0064g_writes_only_lines_that_change),
	KUNIT_CASE(sbn0064g_names_a_stuck_chip),
	KUNIT_CASE(sbn0064g_names_a_missing_chip),
	KUNIT_CASE(sbn0064g_parks_the_bus_of_a_stuck_chip),
	{}
};

static struct kunit_suite sbn0064g_suite = {
	.name = "pagelcd-sbn0064g",
	.test_cases = sbn0064g_tests,
};

kunit_test_suite(sbn0064g_suite);
