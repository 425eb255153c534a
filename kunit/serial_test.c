// SPDX-License-Identifier: GPL-2.0
/*
 * The ST7567S, UC1701, OLEDs and PCD8544 on fake buses.
 */

#include "fixture.h"

#define SHORT	"pagelcd,height=32 "
#define TURNED	"pagelcd,seg-reverse=1 pagelcd,com-reverse=1 "
#define SIZE(width, height)	"pagelcd,width=" #width " pagelcd,height=" #height " "

static const struct serial_case {
	const char *name;
	struct rig_config config;
	int contrast, microvolt;
} serial_cases[] = {
	{ "ST7567S", { ST7567S }, 27, 8983333 },
	{ "ST7567S of 32 rows", { "st7567s-32", "pagelcd,st7567-i2c", SHORT }, 24, 6377777 },
	{ "ST7567A", { ST7567A("") }, 27, 8983333 },
	{ "ST7567A of 32 rows", { ST7567A("-32"), SHORT }, 48, 7622222 },
	{ "UC1701", { UC1701, RIG_SUPPLIED }, 40, 8134280 },
	{ "UC1701 with no reset line", { UC1701, RIG_SUPPLIED "-reset-gpios" }, 40, 8134280 },
	{ "SSD1306 on I2C", { SSD1306("") }, 127, 7500000 },
	{ "SSD1306 on SPI", { SSD1306("-spi"), "power-supply=& pagelcd,contrast=9" }, 9, 7500000 },
	{ "SSD1306 with no reset line", { SSD1306("-spi"), "-reset-gpios" }, 127, 7500000 },
	{ "SSD1306 of 32 rows on I2C", { SSD1306("-32"), SHORT }, 127, 7500000 },
	{ "SSD1306 of 32 rows on SPI", { SSD1306("-spi-32"), SHORT }, 127, 7500000 },
	{ "SH1106 on I2C", { SH1106(""), "power-supply=& reset-gpios=!reset" }, 127, 8000000 },
	{ "SH1106 on SPI", { SH1106("-spi") }, 127, 8000000 },
	{ "SH1106 of 32 rows on I2C", { SH1106("-32"), SHORT }, 127, 8000000 },
	{ "SH1106 of 32 rows on SPI", { SH1106("-spi-32"), SHORT }, 127, 8000000 },
	{ "64x32", { SSD1306("-64x32"), SIZE(64, 32) }, 127, 7500000 },
	{ "64x48", { SSD1306("-64x48"), SIZE(64, 48) }, 127, 7500000 },
	{ "72x40", { SSD1306("-72x40"), SIZE(72, 40) "pagelcd,internal-iref" }, 127, 7500000 },
	{ "96x16", { SSD1306("-96x16"), SIZE(96, 16) }, 127, 7500000 },
	{ "SH1106 64x32", { SH1106("-64x32"), SIZE(64, 32) }, 127, 8000000 },
	{ "SH1106 72x40", { SH1106("-72x40"), SIZE(72, 40) }, 127, 8000000 },
	{ "SSD1306 with external VCC", { SSD1306("-vcc"), "pagelcd,external-vcc" }, 127, 0 },
	{ "SH1106 with external VCC", { SH1106("-vcc"), "pagelcd,external-vcc" }, 127, 0 },
	{ "SH1107 on I2C", { SH1107("") }, 79, 0 },
	{ "SH1107 on SPI", { SH1107("-spi"), "power-supply=&" }, 79, 0 },
	{ "SH1107 in landscape", { SH1107("-64"), SIZE(128, 64) }, 79, 0 },
	{ "SH1107 in portrait", { SH1107("-64x128"), SIZE(64, 128) }, 79, 0 },
	{ "SH1107 with external VCC", { SH1107("-spi-64"), SIZE(128, 64) "pagelcd,external-vcc" },
	  79, 0 },
	{ "SH1107 128x80", { SH1107("-80"), SIZE(128, 80) }, 79, 0 },
	{ "SH1107 96x96", { SH1107("-96x96"), SIZE(96, 96) }, 79, 0 },
	{ "SH1107 96x96 in a corner", { SH1107("-96x96-corner"), SIZE(96, 96) TURNED
	  "pagelcd,page-offset=0 pagelcd,start-line=16" }, 79, 0 },
	{ "SSD1305", { "ssd1305-spi", "pagelcd,ssd1305-oled" }, 127, 0 },
	{ "SSD1309", { "ssd1309-spi", "pagelcd,ssd1309-oled" }, 111, 0 },
	{ "SSD1315", { "ssd1315-spi", "pagelcd,ssd1315-oled" }, 127, 7500000 },
	{ "PCD8544 clone", { NOKIA_CLONE }, 56, 6420000 },
	{ "PCD8544", { PCD8544, RIG_SUPPLIED }, 56, 6420000 },
	{ "PCD8544 at its limit", { PCD8544, "pagelcd,contrast=89" }, 89, 8400000 },
};

KUNIT_ARRAY_PARAM_DESC(serial, serial_cases, name);

static void serial_shows_and_switches_off(struct kunit *test)
{
	const struct serial_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);

	KUNIT_EXPECT_EQ(test, model_contrast(f->model), c->contrast);
	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), c->microvolt);

	KUNIT_EXPECT_GT(test, fixture_store(f, "contrast", "20"), 0);
	fixture_blank_show_unbind(f);
	fixture_expect_no_violation(f);
}

static void serial_a_given_value_wins_over_the_size(struct kunit *test)
{
	struct fixture *f = fixture_create(test, &(struct rig_config){
		SSD1306("-64x32"), SIZE(64, 32)
		"pagelcd,column-offset=0 pagelcd,com-sequential=1" });

	f->model->board.left_seg = 127;
	f->model->board.interleaved = 0;
	fixture_bind(f);
	fixture_draw_noise(f);
	fixture_show(f);
}

static void serial_set(struct fixture *f, const char *file, const char *value)
{
	KUNIT_EXPECT_GT_MSG(f->test, fixture_store(f, file, value), 0, "%s", file);
	fixture_settle(f);
}

/* Its commands may move the RAM's address, and the next pixel must land all the same. */
static void serial_a_setting_that_moves_nothing_sends_no_picture(struct kunit *test)
{
	static const char * const settings[][2] = {
		{ "contrast", "20" }, { "regulation_ratio", "35" }, { "contrast", "21" },
	};
	const struct serial_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);
	unsigned int i, before;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		before = f->model->bytes;
		fixture_store(f, settings[i][0], settings[i][1]);
		fixture_settle(f);
		KUNIT_EXPECT_LT(test, f->model->bytes - before, 100);

		f->picture[20 + i] ^= BIT_ULL(9);
		fixture_show(f);
	}
	KUNIT_EXPECT_EQ(test, model_contrast(f->model), 21);
	fixture_expect_no_violation(f);
}

static void serial_pcd8544_keeps_its_limit(struct kunit *test)
{
	struct fixture *f = fixture_start(test, &(struct rig_config){ PCD8544 });

	KUNIT_EXPECT_EQ(test, f->model->pcd8544.look.bias, 4);
	serial_set(f, "bias", "8");
	serial_set(f, "contrast", "89");
	KUNIT_EXPECT_EQ(test, fixture_store(f, "contrast", "90"), -EINVAL);
	KUNIT_EXPECT_EQ(test, fixture_store(f, "contrast", "0"), -EINVAL);
	KUNIT_EXPECT_EQ(test, f->model->pcd8544.look.bias, 3);
	KUNIT_EXPECT_EQ(test, model_microvolt(f->model), 8400000);
	fixture_expect_no_violation(f);
}

static const struct panel_case oled_cases[] = {
	{ "SSD1306", { SSD1306("") } },
	{ "SH1106", { SH1106("-spi") } },
	{ "SSD1306 of 32 rows", { SSD1306("-spi-32"), SHORT } },
	{ "SH1106 of 32 rows", { SH1106("-32"), SHORT } },
};

KUNIT_ARRAY_PARAM_DESC(oled, oled_cases, name);

static void serial_oled_fits_a_display_that_is_turned_round(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);
	struct model_board *display = &f->model->board;

	serial_set(f, "seg_reverse", "0");
	serial_set(f, "com_reverse", "0");
	serial_set(f, "contrast", "255");
	KUNIT_EXPECT_FALSE(test, fixture_shows_picture(f));

	display->left_seg -= display->width - 1;
	display->top_com -= display->height - 1;
	display->seg_step = 1;
	display->com_step = 1;
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	KUNIT_EXPECT_EQ(test, model_contrast(f->model), 255);
	fixture_expect_no_violation(f);
}

static const struct panel_case sh1107_cases[] = {
	{ "square", { SH1107("") } },
	{ "landscape", { SH1107("-spi-64"), SIZE(128, 64) } },
	{ "128x80", { SH1107("-80"), SIZE(128, 80) } },
	{ "96x96", { SH1107("-96x96"), SIZE(96, 96) } },
	{ "128x96", { SH1107("-96"), SIZE(128, 96) } },
};

KUNIT_ARRAY_PARAM_DESC(sh1107, sh1107_cases, name);

/* 104 Hz with 128 lines and D5 50. Each step of the oscillator adds 5%. */
static void serial_sh1107_scans_as_fast_as_its_mode_says(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);
	const struct model_oled_look *look = &f->model->oled.look;
	int hz = DIV_ROUND_CLOSEST(104 * 128 * (75 + 5 * (look->clock >> 4)),
				   100 * (look->last_row + 1) * ((look->clock & 0x0f) + 1));

	KUNIT_EXPECT_GE(test, hz, 100);
	KUNIT_EXPECT_EQ(test, drm_mode_vrefresh(&f->lcd->mode), min(hz, 104));
}

static void serial_sh1107_fits_a_display_that_is_turned_round_and_moved(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);
	struct model_board *display = &f->model->board;

	serial_set(f, "seg_reverse", "1");
	serial_set(f, "com_reverse", "1");
	KUNIT_EXPECT_FALSE(test, fixture_shows_picture(f));

	display->left_seg = 127 - display->left_seg;
	display->seg_step = -1;
	display->top_com = 127 - display->top_com;
	display->com_step = -display->com_step;
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));

	serial_set(f, "start_line", "96");
	KUNIT_EXPECT_FALSE(test, fixture_shows_picture(f));
	display->top_com += 96;
	KUNIT_EXPECT_TRUE(test, fixture_shows_picture(f));
	fixture_expect_no_violation(f);
}

/* Sparse ink on either background moves up or down, and more comes in. */
static void serial_scroll(struct fixture *f, u64 paper, int rows)
{
	u64 visible = GENMASK_ULL(f->model->board.height - 1, 0), fresh[2];
	unsigned int x;

	for (x = 0; x < f->model->board.width; x++) {
		u64 ink = (f->picture[x] ^ paper) & visible;
		u64 kept = rows > 0 ? visible >> rows : visible << -rows;

		prandom_bytes_state(&f->random, fresh, sizeof(fresh));
		ink = rows > 0 ? ink >> rows : ink << -rows;
		f->picture[x] = (ink | (fresh[0] & fresh[1] & ~kept)) ^ paper;
	}
	fixture_show(f);
}

static void serial_oled_scrolls_without_a_wrong_row(struct kunit *test)
{
	static const int steps[] = { 8, 8, -8, 1, 3, -5, 8, 8, 8, 8, 8 };
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_start(test, &c->config);
	struct model *m = f->model;
	unsigned int i, dark, line;

	for (dark = 0; dark < 2; dark++) {
		for (i = 0; i < 4; i++)
			serial_scroll(f, dark ? U64_MAX : 0, 16);

		for (i = 0; i < ARRAY_SIZE(steps); i++) {
			model_mark(m);
			m->flashes = 0;
			m->sparks = 0;
			line = m->oled.look.start_line;
			serial_scroll(f, dark ? U64_MAX : 0, steps[i]);
			model_mark(m);

			KUNIT_EXPECT_EQ(test, m->oled.look.start_line, (line + steps[i]) % 64);
			KUNIT_EXPECT_EQ_MSG(test, dark ? m->sparks : m->flashes - m->sparks, 0,
					    "ink in a wrong place at step %u", i);

			/* With lines to spare, nothing even has to go away early. */
			if (m->board.height == 32)
				KUNIT_EXPECT_EQ(test, m->flashes, 0);
		}
	}
	fixture_expect_no_violation(f);
}

static struct kunit_case serial_tests[] = {
	KUNIT_CASE_PARAM(serial_shows_and_switches_off, serial_gen_params),
	KUNIT_CASE(serial_a_given_value_wins_over_the_size),
	KUNIT_CASE_PARAM(serial_a_setting_that_moves_nothing_sends_no_picture, serial_gen_params),
	KUNIT_CASE(serial_pcd8544_keeps_its_limit),
	KUNIT_CASE_PARAM(serial_oled_fits_a_display_that_is_turned_round, oled_gen_params),
	KUNIT_CASE_PARAM(serial_sh1107_fits_a_display_that_is_turned_round_and_moved,
			 sh1107_gen_params),
	KUNIT_CASE_PARAM(serial_sh1107_scans_as_fast_as_its_mode_says, sh1107_gen_params),
	KUNIT_CASE_PARAM(serial_oled_scrolls_without_a_wrong_row, oled_gen_params),
	{}
};

static struct kunit_suite serial_suite = { .name = "pagelcd-serial", .test_cases = serial_tests };

kunit_test_suite(serial_suite);
