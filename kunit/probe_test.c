// SPDX-License-Identifier: GPL-2.0
/*
 * A bad device tree is refused, with the property's name and what is allowed.
 */

#include <linux/device.h>

#include "fixture.h"

static const struct refusal {
	struct rig_config config;
	const char *message;
} refusals[] = {
	{ { GY12864, "rotation=45" }, "rotation must be 0, 90, 180 or 270" },
	{ { GY12864, "rotation=360" }, "rotation must be 0, 90, 180 or 270" },
	{ { GB1286433, "rotation" }, "rotation must be 0, 90, 180 or 270" },
	{ { GY12864, "pagelcd,width=0" }, "pagelcd,width must be a number from 1 to" },
	{ { GY12864, "pagelcd,height=65" }, "pagelcd,height must be a number from 1 to 64" },
	{ { GY12864, "width-mm=1,2" }, "width-mm must be a number from 0 to 65535" },
	{ { GY12864, "pagelcd,dither=blue" }, "pagelcd,dither must be none, ordered or diffusion" },
	{ { GY12864, "pagelcd,fbdev-depth=24" }, "pagelcd,fbdev-depth must be 16 or 32" },
	{ { GB1286433, "pagelcd,dither" }, "pagelcd,dither must be none, ordered or diffusion" },
	{ { GY12864, "pagelcd,refresh-interval-ms=99" },
	  "pagelcd,refresh-interval-ms must be 0, or from 100 to 86400000" },
	{ { GY12864, "reset-gpios=rs" }, "cannot get reset-gpios" },
	{ { GY12864, "-dc-gpios" }, "dc-gpios must name one free line" },
	{ { GY12864, "spi-cpol" }, "spi-cpol and spi-cpha must be both set or both unset" },
	{ { GY12864, "sitronix,contrast=64" }, "sitronix,contrast must be a number from 0 to 63" },
	{ { GY12864, "sitronix,contrast=40" },
	  "sitronix,contrast (40) give 9009259 uV; sitronix,max-lcd-microvolt allows 9000000" },
	{ { GY12864, "sitronix,max-lcd-microvolt=8000000" },
	  "give 8814814 uV; sitronix,max-lcd-microvolt allows 8000000" },
	{ { GY12864, "sitronix,bias=4" }, "sitronix,bias must be a number from 5 to 9" },
	{ { GY12864, "sitronix,bias=8" }, "sitronix,bias (8) is for a display of at most 54 rows" },
	{ { GY12864, "sitronix,bias=5 pagelcd,height=33" },
	  "sitronix,bias (5) is for a display of at most 32 rows" },
	{ { GY12864, "sitronix,regulation-ratio=52" },
	  "sitronix,regulation-ratio must be from 30 to 65, in steps of 5" },
	{ { GY12864, "sitronix,booster=6" }, "sitronix,booster must be a number from 4 to 5" },
	{ { GY12864, "sitronix,start-line=64" },
	  "sitronix,start-line must be a number from 0 to 63" },
	{ { GY12864, "sitronix,seg-reverse=2" },
	  "sitronix,seg-reverse must be a number from 0 to 1" },
	{ { GY12864, "sitronix,column-offset=5" },
	  "pagelcd,width (128) plus sitronix,column-offset (5) must be at most 132" },
	{ { UC1701, "sitronix,booster=4" }, "sitronix,booster is no setting of this chip" },
	{ { SSD1306(""), "pagelcd,height=15" }, "pagelcd,height must be a number from 16 to 64" },
	{ { SSD1306(""), "pagelcd,contrast=256" },
	  "pagelcd,contrast must be a number from 0 to 255" },
	{ { SSD1306(""), "pagelcd,column-offset=2" },
	  "pagelcd,width (128) plus pagelcd,column-offset (2) must be at most 128" },
	{ { SSD1306(""), "pagelcd,console-blank-sec=86401" },
	  "pagelcd,console-blank-sec must be a number from 0 to 86400" },
	{ { SSD1306(""), "pagelcd,threshold=256" },
	  "pagelcd,threshold must be a number from 0 to 255" },
	{ { SSD1306(""), "rotation=0", .max_message = 1 }, "cannot write blocks of bytes" },
	{ { SH1106("-spi"), "-dc-gpios" }, "dc-gpios must name one free line" },
	{ { PCD8544, "-reset-gpios" }, "this chip needs reset-gpios" },
	{ { PCD8544, "pagelcd,height=49" }, "pagelcd,height must be a number from 1 to 48" },
	{ { PCD8544, "pagelcd,contrast=90" },
	  "pagelcd,contrast (90) gives 8460000 uV; pagelcd,max-lcd-microvolt allows 8448000" },
	{ { GB1286433, "data-gpios=d0,d1,d2,d3,d4,d5,d6" }, "data-gpios must name 8 lines, not 7" },
	{ { GB1286433, "-enable-gpios" }, "enable-gpios must name 1 line, not 0" },
	{ { GB1286433, "-rs-gpios" }, "rs-gpios must name 1 line, not 0" },
	{ { GB1286433, "-cs-gpios" }, "cs-gpios must name 1 to 4 lines, not 0" },
	{ { GB1286433, "rw-gpios=rw,cs3" }, "rw-gpios must name 0 to 1 lines, not 2" },
	{ { GB1286433, "cs-gpios=cs1,d3" }, "cannot get entry 1 of cs-gpios" },
	{ { GB1286433, "avant,poll-busy" }, "avant,poll-busy needs rw-gpios" },
	{ { GB1286433, "avant,busy-time-ns=999" },
	  "avant,busy-time-ns must be a number from 1000 to 1000000" },
	{ { GB1286433, "pagelcd,width=192" },
	  "pagelcd,width (192) must be at most 128 with the 2 chips that cs-gpios selects" },
	{ { GB1286433, "avant,chip-select-codes=0,1,2,3,0" },
	  "avant,chip-select-codes must hold 1 to 4 numbers" },
	{ { GB1286433, "avant,chip-select-codes=1,1" },
	  "avant,chip-select-codes must differ, and be from 0 to 3" },
	{ { GB1286433, "avant,chip-select-codes=1,4" },
	  "avant,chip-select-codes must differ, and be from 0 to 3" },
};

KUNIT_ARRAY_PARAM_DESC(refusal, refusals, config.properties);

static void probe_refuses(struct kunit *test)
{
	const struct refusal *refusal = test->param_value;
	struct fixture *f = fixture_create(test, &refusal->config);

	KUNIT_EXPECT_NULL(test, f->rig->panel->driver);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, refusal->message), 1);
	KUNIT_EXPECT_EQ(test, f->model->bytes, 0);
}

static const struct panel_case late_cases[] = {
	{ "supply", { GY12864, "power-supply=&", .late = true } },
	{ "backlight", { GB1286433, "backlight=&", .late = true } },
};

KUNIT_ARRAY_PARAM_DESC(late, late_cases, name);

static void probe_waits_for(struct kunit *test)
{
	const struct panel_case *c = test->param_value;
	struct fixture *f = fixture_create(test, &c->config);

	KUNIT_EXPECT_NULL(test, f->rig->panel->driver);
	KUNIT_EXPECT_EQ(test, fixture_count_log(f, "error"), 0);

	KUNIT_ASSERT_EQ(test, rig_add_suppliers(f->rig), 0);
	fixture_bind(f);
	fixture_draw_noise(f);
	fixture_show(f);
	fixture_expect_no_violation(f);
}

static const struct size_case {
	struct rig_config config;
	int width, height, width_mm, height_mm, rate;
} size_cases[] = {
	{ { TWW12864H4, "rotation=0" }, 128, 64, 61, 33, 75 },
	{ { TWW12864H4, "rotation=90" }, 64, 128, 33, 61, 75 },
	{ { TWW12864H4, "pagelcd,height=32" }, 128, 32, 61, 17, 75 },
	{ { GB1286433, "rotation=180" }, 128, 64, 55, 27, 70 },
	{ { GB1286433, "width-mm=70 height-mm=40" }, 128, 64, 70, 40, 70 },
};

KUNIT_ARRAY_PARAM_DESC(size, size_cases, config.properties);

static void probe_makes_the_mode(struct kunit *test)
{
	const struct size_case *c = test->param_value;
	struct pagelcd *lcd = dev_get_drvdata(fixture_create(test, &c->config)->rig->panel);

	KUNIT_ASSERT_NOT_NULL(test, lcd);
	KUNIT_EXPECT_EQ(test, lcd->mode.hdisplay, c->width);
	KUNIT_EXPECT_EQ(test, lcd->mode.vdisplay, c->height);
	KUNIT_EXPECT_EQ(test, lcd->mode.width_mm, c->width_mm);
	KUNIT_EXPECT_EQ(test, lcd->mode.height_mm, c->height_mm);
	KUNIT_EXPECT_EQ(test, drm_mode_vrefresh(&lcd->mode), c->rate);
}

/* Without the fbdev emulation, any client in the kernel is a console. */
static void probe_no_console_needs_no_fbdev_emulation(struct kunit *test)
{
	static const struct rig_config config = { TWW12864H4, "pagelcd,no-console" };
	struct fixture *f = fixture_create(test, &config);
	struct pagelcd *lcd = dev_get_drvdata(f->rig->panel);
	struct drm_client_buffer *buffer;

	KUNIT_ASSERT_NOT_NULL(test, lcd);
	KUNIT_EXPECT_GT(test, fixture_store(f, "graphics_mode", "0"), 0);
	KUNIT_ASSERT_EQ(test, drm_client_init(&lcd->drm, &f->client, "test", NULL), 0);

	buffer = drm_client_framebuffer_create(&f->client, 128, 64, DRM_FORMAT_XRGB8888);
	KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(buffer), lcd->drm.fb_helper ? 0 : -EPERM);
	if (!IS_ERR(buffer))
		drm_client_framebuffer_delete(buffer);
	drm_client_release(&f->client);
}

static struct kunit_case probe_tests[] = {
	KUNIT_CASE_PARAM(probe_refuses, refusal_gen_params),
	KUNIT_CASE_PARAM(probe_waits_for, late_gen_params),
	KUNIT_CASE_PARAM(probe_makes_the_mode, size_gen_params),
	KUNIT_CASE(probe_no_console_needs_no_fbdev_emulation),
	{}
};

static struct kunit_suite probe_suite = { .name = "pagelcd-probe", .test_cases = probe_tests };

kunit_test_suite(probe_suite);
