// SPDX-License-Identifier: GPL-2.0
/*
 * Noise in the chip, errors on the bus, and sleep.
 */

#include <linux/device.h>

#include "fixture.h"

#define INTERVAL_MS	1000
#define FOR_GOOD	INT_MAX

#define ONE_CHIP	.board = "ks0108-64x64", .compatible = "avant,sbn0064g"

static const struct panel_case family_cases[] = {
	{ "ST7567", { TWW12864H4, RIG_SUPPLIED } },
	{ "ST7565R", { C042, "-reset-gpios" } },
	{ "SBN0064G", { GB1286433, RIG_SUPPLIED } },
	{ "ST7567S", { ST7567S } },
	{ "ST7567A", { ST7567A("-32"), "pagelcd,height=32" } },
	{ "SSD1305", { "adafruit-2in23", "pagelcd,adafruit-2in23-oled" } },
	{ "UC1701", { UC1701, RIG_SUPPLIED } },
	{ "SSD1306", { SSD1306("") } },
	{ "SH1106", { SH1106("-spi"), "power-supply=&" } },
	{ "SH1107", { SH1107("") } },
	{ "PCD8544", { PCD8544, RIG_SUPPLIED } },
};

KUNIT_ARRAY_PARAM_DESC(family, family_cases, name);

static struct fixture *fault_start(struct kunit *test)
{
	const struct panel_case *c = test->param_value;

	return fixture_start(test, &c->config);
}

static struct fixture *fault_start_slow(struct kunit *test)
{
	fixture_skip_unless_slow(test);

	return fault_start(test);
}

static struct fixture *fault_start_resyncing(struct kunit *test)
{
	struct fixture *f = fault_start_slow(test);

	KUNIT_ASSERT_GT(test, fixture_store(f, "refresh_interval_ms", __stringify(INTERVAL_MS)), 0);

	return f;
}

static void fault_sleep_ms(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC + 1);
}

/* Scramble at the worst moment, as a resync ends. Returns when that resync began. */
static ktime_t fault_scramble(struct fixture *f, unsigned int round)
{
	static const u8 half_received[] = { 0, 0x81, 0xf8 };
	struct sitronix *chip = &f->model->sitronix;

	fixture_resync(f);
	fixture_settle(f);
	rig_scramble(f->rig);

	/* Every combination of the three states that deafen an ST7567 or ST7565R */
	if (f->model->board.chip <= CHIP_ST7565R) {
		chip->look.on = round & 1;
		chip->look.test = round >> 1 & 1;
		chip->awaits = half_received[round / 4];
	}

	return f->lcd->worker.resynced;
}

static unsigned int fault_rounds(struct fixture *f)
{
	return f->model->board.chip == CHIP_KS0108 ? 3 : 12;
}

static void fault_heals_when_idle(struct kunit *test)
{
	struct fixture *f = fault_start_resyncing(test);
	int microvolt = model_microvolt(f->model);
	unsigned int round;

	for (round = 0; round < fault_rounds(f); round++) {
		fault_scramble(f, round);
		KUNIT_ASSERT_FALSE(test, fixture_shows_picture(f));
		fault_sleep_ms(INTERVAL_MS);
		flush_work(&f->lcd->work);
		KUNIT_EXPECT_TRUE_MSG(test, fixture_shows_picture(f), "round %u", round);
		KUNIT_EXPECT_EQ(test, model_microvolt(f->model), microvolt);
	}
	fixture_expect_no_violation(f);
}

static void fault_heals_under_a_busy_client(struct kunit *test)
{
	struct fixture *f = fault_start_resyncing(test);
	int microvolt = model_microvolt(f->model);
	ktime_t due = ktime_add_ms(fault_scramble(f, 6), INTERVAL_MS);
	ktime_t before = f->lcd->worker.resynced;

	/* The right half stands still, so only a resync can heal it. */
	while (ktime_before(ktime_get(), due)) {
		prandom_bytes_state(&f->random, f->picture, 64 * sizeof(u64));
		fixture_commit(f);
	}

	/* The last vblank may fall on the very moment at which the resync is due. */
	usleep_range(1, 2);
	flush_work(&f->lcd->work);
	KUNIT_EXPECT_NE(test, READ_ONCE(f->lcd->worker.resynced), before);

	KUNIT_ASSERT_GT(test, fixture_store(f, "refresh_interval_ms", "0"), 0);
	fixture_settle(f);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), microvolt);
}

static void fault_resync_does_not_flicker(struct kunit *test)
{
	struct fixture *f = fault_start_resyncing(test);
	unsigned int x, changes, bytes;

	/* With the start line moved, too */
	for (x = 0; x < ARRAY_SIZE(f->picture); x++)
		f->picture[x] >>= 11;
	fixture_show(f);

	changes = f->model->changes;
	bytes = f->model->bytes;
	fault_sleep_ms(3 * INTERVAL_MS);
	fixture_settle(f);
	KUNIT_EXPECT_GE(test, f->model->bytes - bytes,
			3 * min(512, f->model->board.width * f->model->board.height / 8));
	KUNIT_EXPECT_EQ(test, f->model->changes, changes);
	fixture_expect_no_violation(f);
}

static void fault_no_resync_while_blanked_or_turned_off(struct kunit *test)
{
	struct fixture *f = fault_start_slow(test);
	unsigned int operations = f->rig->operations;

	fault_sleep_ms(11000);
	KUNIT_EXPECT_EQ(test, f->rig->operations, operations);

	KUNIT_ASSERT_GT(test, fixture_store(f, "refresh_interval_ms", "100"), 0);
	fixture_set_on(f, false);
	fixture_settle(f);
	operations = f->rig->operations;
	fixture_resync(f);
	fault_sleep_ms(1000);
	KUNIT_EXPECT_EQ(test, f->rig->operations, operations);
	KUNIT_EXPECT_FALSE(test, hrtimer_active(&f->lcd->worker.timer));
}

static void fault_dead_bus_logs_once_and_backs_off(struct kunit *test)
{
	struct fixture *f = fault_start_slow(test);
	unsigned int frame;

	/* Wait out the log's rate limit, which other tests use up. */
	ssleep(6);
	rig_fail(f->rig, 0, FOR_GOOD);
	for (frame = 0; frame < 10; frame++) {
		fixture_draw_noise(f);
		fixture_commit(f);
	}
	ssleep(10);

	/* After 0, 10, 30, 70, 150, 310, 630 and 1270 ms, then once a second */
	KUNIT_EXPECT_GE(test, atomic64_read(&f->lcd->status.errors), 16);
	KUNIT_EXPECT_LE(test, atomic64_read(&f->lcd->status.errors), 18);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "bus error"), 1);

	rig_fail(f->rig, 0, 0);
	fault_sleep_ms(1000);
	flush_work(&f->lcd->work);
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
}

static void fault_dead_bus_backs_off_while_asleep(struct kunit *test)
{
	struct fixture *f = fault_start_slow(test);
	bool supplied = f->rig->wired & PIN_MASK(PIN_SUPPLY);
	unsigned int frame;

	f->rig->only_bus_fails = true;
	rig_fail(f->rig, 0, FOR_GOOD);
	KUNIT_ASSERT_GT(test, fixture_store(f, "sleep", "1"), 0);
	for (frame = 0; frame < 40; frame++) {
		fixture_draw_noise(f);
		fixture_commit(f);
		fault_sleep_ms(100);
	}

	/* The tries come as above, and end once the supply is cut. */
	KUNIT_EXPECT_GE(test, atomic64_read(&f->lcd->status.errors), supplied ? 3 : 9);
	KUNIT_EXPECT_LE(test, atomic64_read(&f->lcd->status.errors), supplied ? 3 : 13);
	KUNIT_EXPECT_EQ(test, model_level(f->model, PIN_SUPPLY), !supplied);

	rig_fail(f->rig, 0, 0);
	KUNIT_ASSERT_GT(test, fixture_store(f, "sleep", "0"), 0);
	fixture_show(f);
}

static void fault_unbind_survives_a_dead_bus(struct kunit *test)
{
	struct fixture *f = fault_start(test);

	f->rig->only_bus_fails = true;
	rig_fail(f->rig, 0, FOR_GOOD);
	fixture_unbind(f);
	KUNIT_EXPECT_NULL(test, f->rig->panel->driver);
	KUNIT_EXPECT_FALSE(test, model_level(f->model, PIN_LIGHT));
	KUNIT_EXPECT_EQ(test, model_level(f->model, PIN_SUPPLY),
			!(f->rig->wired & PIN_MASK(PIN_SUPPLY)));
}

static void fault_resumes_after_a_power_cut(struct kunit *test)
{
	struct fixture *f = fault_start(test);
	struct device *dev = f->rig->panel;
	unsigned int x;
	int microvolt;

	fixture_store(f, "contrast", "12");
	KUNIT_ASSERT_GT(test, fixture_store(f, "invert", "1"), 0);
	fixture_settle(f);
	microvolt = model_microvolt(f->model);

	KUNIT_ASSERT_EQ(test, dev->driver->pm->suspend(dev), 0);
	KUNIT_EXPECT_TRUE(test, fixture_is_powered_down(f));

	/* A supply that the driver does not switch goes down with the machine. */
	if (!f->lcd->power.supply) {
		f->model->now = rig_clock();
		model_drive(f->model, PIN_SUPPLY, false);
		model_drive(f->model, PIN_SUPPLY, true);
		rig_sleep(NSEC_PER_SEC);
	}

	KUNIT_ASSERT_EQ(test, dev->driver->pm->resume(dev), 0);
	fixture_settle(f);
	for (x = 0; x < ARRAY_SIZE(f->picture); x++)
		f->picture[x] = ~f->picture[x];
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), microvolt);
	fixture_expect_no_violation(f);
}

/* A phase goes from a working state to another, with operation @n failing. */
typedef void fault_phase(struct fixture *f, unsigned int n);

static void fault_in_probe(struct fixture *f, unsigned int n)
{
	fixture_unbind(f);
	rig_fail(f->rig, n, 1);
	if (device_attach(f->rig->panel) == 1)
		return;

	KUNIT_EXPECT_TRUE(f->test, fixture_is_powered_down(f));
	fixture_bind(f);
	fixture_show(f);
}

static void fault_in_enable(struct fixture *f, unsigned int n)
{
	fixture_set_on(f, false);
	fixture_settle(f);
	rig_fail(f->rig, n, 1);
	fixture_show(f);
}

static void fault_in_update(struct fixture *f, unsigned int n)
{
	unsigned int x;

	/* A scroll and two runs */
	for (x = 0; x < ARRAY_SIZE(f->picture); x++)
		f->picture[x] = ror64(f->picture[x], 8);
	f->picture[3] ^= BIT_ULL(2);
	f->picture[60] ^= BIT_ULL(50);

	rig_fail(f->rig, n, 1);
	fixture_show(f);
}

static void fault_in_disable(struct fixture *f, unsigned int n)
{
	fixture_show(f);
	rig_fail(f->rig, n, 1);
	fixture_set_on(f, false);
	fixture_settle(f);
	KUNIT_EXPECT_TRUE(f->test, fixture_is_powered_down(f));
}

static void fault_in_unbind(struct fixture *f, unsigned int n)
{
	if (!f->lcd)
		fixture_bind(f);

	fixture_show(f);
	rig_fail(f->rig, n, 1);
	fixture_unbind(f);
	KUNIT_EXPECT_TRUE(f->test, fixture_is_powered_down(f));
}

static const struct rig_config fault_spi = { TWW12864H4, RIG_SUPPLIED };
static const struct rig_config fault_parallel = { ONE_CHIP, RIG_SUPPLIED "cs-gpios=cs1" };
static const struct rig_config fault_polled = {
	ONE_CHIP, RIG_SUPPLIED RIG_POLLED "cs-gpios=cs1", .busy_ns = 1000
};

static const struct rig_config fault_st7567s = { ST7567S };
static const struct rig_config fault_st7567a = { ST7567A("") };
static const struct rig_config fault_uc1701 = { UC1701, RIG_SUPPLIED };
static const struct rig_config fault_ssd1306 = { SSD1306("") };
static const struct rig_config fault_sh1106 = { SH1106("-spi"), "power-supply=&" };
static const struct rig_config fault_pcd8544 = { PCD8544, RIG_SUPPLIED };

static const struct phase_case {
	const char *name;
	const struct rig_config *config;
	fault_phase *phase;
} phase_cases[] = {
	{ "SPI probe", &fault_spi, fault_in_probe },
	{ "SPI enable", &fault_spi, fault_in_enable },
	{ "SPI update", &fault_spi, fault_in_update },
	{ "SPI disable", &fault_spi, fault_in_disable },
	{ "SPI unbind", &fault_spi, fault_in_unbind },
	{ "parallel probe", &fault_parallel, fault_in_probe },
	{ "parallel enable", &fault_parallel, fault_in_enable },
	{ "parallel update", &fault_parallel, fault_in_update },
	{ "parallel disable", &fault_parallel, fault_in_disable },
	{ "polled update", &fault_polled, fault_in_update },
	{ "ST7567S enable", &fault_st7567s, fault_in_enable },
	{ "ST7567S update", &fault_st7567s, fault_in_update },
	{ "ST7567A enable", &fault_st7567a, fault_in_enable },
	{ "UC1701 enable", &fault_uc1701, fault_in_enable },
	{ "UC1701 unbind", &fault_uc1701, fault_in_unbind },
	{ "SSD1306 enable", &fault_ssd1306, fault_in_enable },
	{ "SSD1306 update", &fault_ssd1306, fault_in_update },
	{ "SSD1306 unbind", &fault_ssd1306, fault_in_unbind },
	{ "SH1106 enable", &fault_sh1106, fault_in_enable },
	{ "SH1106 disable", &fault_sh1106, fault_in_disable },
	{ "PCD8544 enable", &fault_pcd8544, fault_in_enable },
	{ "PCD8544 update", &fault_pcd8544, fault_in_update },
	{ "PCD8544 disable", &fault_pcd8544, fault_in_disable },
};

KUNIT_ARRAY_PARAM_DESC(phase, phase_cases, name);

static void fault_each_operation(struct kunit *test)
{
	const struct phase_case *c = test->param_value;
	unsigned int x, n, total, stride;
	struct fixture *f;

	fixture_skip_unless_slow(test);
	f = fixture_start(test, c->config);

	/* Columns that are all alike make a full write cheap, but still show a scroll. */
	for (x = 0; x < ARRAY_SIZE(f->picture); x++)
		f->picture[x] = 0x0123456789abcdefULL;
	fixture_show(f);

	c->phase(f, FOR_GOOD);
	total = f->rig->operations - (f->rig->fail_from - FOR_GOOD);
	KUNIT_ASSERT_GT(test, total, 2);

	/* An even stride could meet the same edge of each strobe. */
	stride = FIXTURE_SAMPLES ? (total / 32) | 1 : 1;
	for (n = 0; n < total; n += stride) {
		rig_fail(f->rig, 0, 0);

		/* A backlight that will not go out must not keep the display on. */
		f->model->excused = n ? NULL : "display off before the backlight";
		c->phase(f, n);
		KUNIT_ASSERT_EQ_MSG(test, f->model->violations, 0, "operation %u: %s", n,
				    f->model->first_violation);
	}
	kunit_info(test, "%u operations\n", total);
}

static struct kunit_case fault_tests[] = {
	KUNIT_CASE_PARAM(fault_heals_when_idle, family_gen_params),
	KUNIT_CASE_PARAM(fault_heals_under_a_busy_client, family_gen_params),
	KUNIT_CASE_PARAM(fault_resync_does_not_flicker, family_gen_params),
	KUNIT_CASE_PARAM(fault_no_resync_while_blanked_or_turned_off, family_gen_params),
	KUNIT_CASE_PARAM(fault_dead_bus_logs_once_and_backs_off, family_gen_params),
	KUNIT_CASE_PARAM(fault_dead_bus_backs_off_while_asleep, family_gen_params),
	KUNIT_CASE_PARAM(fault_unbind_survives_a_dead_bus, family_gen_params),
	KUNIT_CASE_PARAM(fault_resumes_after_a_power_cut, family_gen_params),
	KUNIT_CASE_PARAM(fault_each_operation, phase_gen_params),
	{}
};

static struct kunit_suite fault_suite = {
	.name = "pagelcd-fault",
	.test_cases = fault_tests,
};

kunit_test_suite(fault_suite);
