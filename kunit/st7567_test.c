// SPDX-License-Identifier: GPL-2.0
/*
 * The SPI driver on a fake controller. The model checks the order of the power
 * sequences and every wait in them.
 */

#include <linux/spi/spi.h>

#include "fixture.h"

#define ROWS(n)		#n "-rows", "sitronix,st7565r", "pagelcd,height=" #n " "

static const struct st7567_case {
	const char *name;
	struct rig_config config;
	int microvolt;
	u8 booster;
} st7567_cases[] = {
	{ "gy12864", { GY12864 }, 8814814 },
	{ "tww12864h4", { TWW12864H4 }, 9197222 },
	{ "12864c042", { C042 }, 9696296 },
	{ "gfxhat", { "gfxhat", "pimoroni,gfx-hat" }, 9158333 },
	{ "dogm128", { "dogm128", "displayvisions,dogm128" }, 10195370 },
	{ "dogm132", { DOGM132 }, 7583333 },
	{ "st7567", { "st7567", "sitronix,st7567-spi" }, 8425925 },
	{ "st7565r", { "st7565r", "sitronix,st7565r" }, 8425925 },
	{ "supply and backlight", { TWW12864H4, RIG_SUPPLIED }, 9197222 },
	{ "no reset line", { GY12864, "-reset-gpios" }, 8814814 },
	{ "supply and no reset line", { C042, RIG_SUPPLIED "-reset-gpios" }, 9696296 },
	{ "sleeping lines", { GY12864, .sleeps = true }, 8814814 },
	{ "mode 3", { GY12864, "spi-cpol spi-cpha" }, 8814814 },
	{ "ST7567 at 6x", { TWW12864H4, "sitronix,booster=6" }, 9197222, 2 },
	{ "ST7565R at 5x", { DOGM132, "sitronix,booster=5" }, 7583333, 1 },
	{ "ST7565R at 6x", { DOGM132, "sitronix,booster=6" }, 7583333, 3 },
	{ "bonding from properties", { "tww12864h4", "sitronix,st7567-spi",
	  "sitronix,column-offset=1 sitronix,start-line=32" }, 8425925 },
	{ "scan from properties", { "dogm128", "sitronix,st7565r",
	  "sitronix,seg-reverse=1 sitronix,com-reverse=0" }, 8425925 },
	{ "voltage from properties", { "gfxhat", "sitronix,st7567-spi",
	  "sitronix,bias=7 sitronix,regulation-ratio=30 sitronix,contrast=63" }, 6300000 },
	{ "F8 is a test command", { "nt7534-as-st7565r", "sitronix,st7565r" }, 8425925 },
	{ "32 rows", { ROWS(32) }, 6377777 },
	{ "32 rows, own contrast", { ROWS(32) "sitronix,contrast=5" }, 6740740 },
	{ "32 rows, own ratio", { ROWS(32) "sitronix,regulation-ratio=35" }, 5898148 },
	{ "32 rows, 1/6", { ROWS(32) "sitronix,bias=6" }, 6377777 },
	{ "32 rows, 1/5", { ROWS(32) "sitronix,bias=5", .bias = 5 }, 6377777 },
	{ "32 rows, 1/5 as 7", { ROWS(32) "sitronix,bias=7", .bias = 5 }, 6377777 },
	{ "48 rows, 1/8", { ROWS(48) "sitronix,bias=8" }, 8425925 },
	{ "48 rows, 1/6", { ROWS(48) "sitronix,bias=6", .bias = 6 }, 8425925 },
};

KUNIT_ARRAY_PARAM_DESC(st7567, st7567_cases, name);

static void st7567_shows_and_switches_off(struct kunit *test)
{
	const struct st7567_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), c->microvolt);
	KUNIT_EXPECT_EQ(test, f->model->sitronix.look.booster, c->booster);

	fixture_blank_show_unbind(f);
	fixture_expect_no_violation(f);
}

static void st7567_sends_only_changes(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ TWW12864H4 });
	unsigned int before = f->model->bytes;

	fixture_show(f);
	KUNIT_EXPECT_EQ(test, f->model->bytes - before, 0);

	/* Page, two column nibbles and the byte */
	f->picture[40] ^= BIT(20);
	fixture_show(f);
	KUNIT_EXPECT_EQ(test, f->model->bytes - before, 4);
}

static void st7567_contrast_stays_within_the_limit(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ GY12864 });

	KUNIT_EXPECT_GT(test, fixture_store(f, "contrast", "39"), 0);
	KUNIT_EXPECT_EQ(test, fixture_store(f, "contrast", "40"), -EINVAL);
	fixture_settle(f);
	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), 8944444);
	fixture_expect_no_violation(f);
}

static const struct generous_case {
	struct rig_config config;
	const char *warning, *violation;
} generous_cases[] = {
	{ { TWW12864H4, "sitronix,contrast=38" }, "9767592 uV is above", "V0 above" },
	{ { C042, "sitronix,contrast=41" }, "9981481 uV is above", "V0 above" },
	{ { C042, "sitronix,booster=5" }, "booster (5) is above", "booster above" },
};

KUNIT_ARRAY_PARAM_DESC(generous, generous_cases, warning);

/* A device tree that asks for more than the datasheet rates still gets its picture. */
static void st7567_warns_above_the_rating(struct kunit *test)
{
	const struct generous_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	KUNIT_EXPECT_EQ(test, fixture_count_log(f, c->warning), 1);
	KUNIT_EXPECT_TRUE(test, strstarts(f->model->first_violation ?: "", c->violation));
}

static ssize_t st7567_store(struct fixture *f, const char *name, u32 value)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", value);

	return fixture_store(f, name, text);
}

/*
 * Several writes may reach the chip as one change, and a transfer may be cut
 * short. The model judges the voltage after every command.
 */
static void st7567_no_order_of_writes_passes_the_limit(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ DOGM132 });
	u32 ratio = 45, contrast = 31;
	unsigned int round, i;

	for (round = 0; round < 150; round++) {
		if (round % 3 == 0)
			rig_fail(f->rig, fixture_random(f, 3), 1 + fixture_random(f, 2));

		/* Hold the worker back, so that it finds only the last of the writes. */
		scoped_guard(mutex, &f->lcd->pending.lock)
			f->lcd->pending.job.stopped = true;
		for (i = 0; i < 8; i++) {
			u32 r = i % 2 ? ratio : 30 + 5 * fixture_random(f, 8);
			u32 c = i % 2 ? fixture_random(f, 64) : contrast;
			ssize_t ret = i % 2 ? st7567_store(f, "contrast", c) :
					      st7567_store(f, "regulation_ratio", r);

			KUNIT_ASSERT_EQ(test, ret > 0, r * 21 * (99 + c) <= 800 * 162);
			ratio = ret > 0 ? r : ratio;
			contrast = ret > 0 ? c : contrast;
		}
		scoped_guard(mutex, &f->lcd->pending.lock)
			f->lcd->pending.job.stopped = false;
		fixture_resync(f);
		fixture_settle(f);
		KUNIT_ASSERT_EQ(test, model_microvolt(f->model),
				ratio * 210000 * (99 + contrast) / 162);
	}
	fixture_expect_no_violation(f);
}

static void st7567_sysfs_fits_other_displays(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ GY12864 });
	const struct {
		int *bonding, becomes;
		const char *file;
		u32 value;
	} steps[] = {
		{ &f->model->board.left_seg, 3, "column_offset", 3 },
		{ &f->model->board.top_com, 9, "start_line", 10 },
		{ &f->model->board.bias, 7, "bias", 7 },
	};
	struct model_board *display = &f->model->board;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		*steps[i].bonding = steps[i].becomes;
		KUNIT_EXPECT_FALSE(test, fixture_shows_picture(f));
		KUNIT_EXPECT_GT(test, st7567_store(f, steps[i].file, steps[i].value), 0);
		fixture_settle(f);
		KUNIT_EXPECT_TRUE_MSG(test, fixture_shows_picture(f), "%s", steps[i].file);
	}

	st7567_store(f, "seg_reverse", 1);
	st7567_store(f, "com_reverse", 0);
	fixture_settle(f);
	display->left_seg = 128;
	display->seg_step = -1;
	display->top_com = 54;
	display->com_step = 1;
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	fixture_expect_no_violation(f);
}

static void st7567_lowers_the_clock(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){
		TWW12864H4, "spi-max-frequency=32000000" });

	KUNIT_EXPECT_EQ(test, to_spi_device(f->rig->panel)->max_speed_hz, 4000000);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "spi-max-frequency lowered from 32000000"), 1);
	fixture_expect_no_violation(f);
}

/* The machine's own supply may fall as soon as shutdown returns. */
static void st7567_discharges_at_shutdown(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ GY12864 });
	struct device *dev = f->rig->panel;

	dev->bus->shutdown(dev);
	KUNIT_EXPECT_TRUE(test, fixture_is_powered_down(f));

	f->model->now = rig_clock();
	model_drive(f->model, PIN_SUPPLY, false);
	fixture_expect_no_violation(f);
}

static struct kunit_case st7567_tests[] = {
	KUNIT_CASE_PARAM(st7567_shows_and_switches_off, st7567_gen_params),
	KUNIT_CASE(st7567_sends_only_changes),
	KUNIT_CASE(st7567_contrast_stays_within_the_limit),
	KUNIT_CASE_PARAM(st7567_warns_above_the_rating, generous_gen_params),
	KUNIT_CASE(st7567_no_order_of_writes_passes_the_limit),
	KUNIT_CASE(st7567_sysfs_fits_other_displays),
	KUNIT_CASE(st7567_lowers_the_clock),
	KUNIT_CASE(st7567_discharges_at_shutdown),
	{}
};

static struct kunit_suite st7567_suite = { .name = "pagelcd-st7567", .test_cases = st7567_tests };

kunit_test_suite(st7567_suite);
