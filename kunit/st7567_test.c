// SPDX-License-Identifier: GPL-2.0
/*
 * The SPI driver on a fake controller. The model checks the order of the power
 * sequences and every wait in them.
 */

#include <linux/spi/spi.h>

#include "fixture.h"

static const struct st7567_case {
	const char *name;
	struct rig_config config;
	int microvolt;
	u8 booster;
} st7567_cases[] = {
	{ "gy12864", { GY12864 }, 8814814 },
	{ "tww12864h4", { TWW12864H4 }, 9197222 },
	{ "12864c042", { C042 }, 9981481 },
	{ "gfxhat", { "gfxhat", "pimoroni,gfx-hat" }, 9158333 },
	{ "dogm128", { "dogm128", "displayvisions,dogm128" }, 10195370 },
	{ "dogm132", { DOGM132 }, 7583333 },
	{ "st7567", { "st7567", "sitronix,st7567-spi" }, 8425925 },
	{ "st7565r", { "st7565r", "sitronix,st7565r" }, 8425925 },
	{ "supply and backlight", { TWW12864H4, RIG_SUPPLIED }, 9197222 },
	{ "no reset line", { GY12864, "-reset-gpios" }, 8814814 },
	{ "supply and no reset line", { C042, RIG_SUPPLIED "-reset-gpios" }, 9981481 },
	{ "sleeping lines", { GY12864, .sleeps = true }, 8814814 },
	{ "mode 3", { GY12864, "spi-cpol spi-cpha" }, 8814814 },
	{ "ST7567 at 6x", { TWW12864H4, "sitronix,booster=6" }, 9197222, 2 },
	{ "ST7565R at 5x", { C042, "sitronix,booster=5" }, 9981481, 1 },
	{ "ST7565R at 6x", { C042, "sitronix,booster=6" }, 9981481, 3 },
	{ "bonding from properties", { "tww12864h4", "sitronix,st7567-spi",
	  "sitronix,column-offset=1 sitronix,start-line=32" }, 8425925 },
	{ "scan from properties", { "dogm128", "sitronix,st7565r",
	  "sitronix,seg-reverse=1 sitronix,com-reverse=0" }, 8425925 },
	{ "voltage from properties", { "gfxhat", "sitronix,st7567-spi",
	  "sitronix,bias=7 sitronix,regulation-ratio=30 sitronix,contrast=63" }, 6300000 },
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
	KUNIT_CASE(st7567_lowers_the_clock),
	KUNIT_CASE(st7567_discharges_at_shutdown),
	{}
};

static struct kunit_suite st7567_suite = { .name = "pagelcd-st7567", .test_cases = st7567_tests };

kunit_test_suite(st7567_suite);
