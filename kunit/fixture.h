/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A rig with the real driver bound to it, and a KMS client to draw with.
 */

#ifndef FIXTURE_H
#define FIXTURE_H

#include <kunit/test.h>
#include <linux/kmsg_dump.h>
#include <linux/prandom.h>

#include <drm/drm_client.h>

#include "pagelcd_core.h"
#include "rig.h"

struct fixture {
	struct kunit *test;
	struct rig *rig;
	struct model *model;
	struct pagelcd *lcd;	/* NULL while no driver is bound */
	struct drm_client_dev client;
	struct drm_client_buffer *buffer;
	struct kmsg_dump_iter log;
	struct rnd_state random;
	/* Bit y of word x is set for a dark pixel. Rows from 64 on are in the second half. */
	u64 picture[PAGELCD_MAX_WIDTH];
};

/* A named panel, for KUNIT_ARRAY_PARAM_DESC() */
struct panel_case {
	const char *name;
	struct rig_config config;
};

#define TWW12864H4	.board = "tww12864h4", .compatible = "tailorpixels,tww12864h4"
#define GY12864		.board = "gy12864", .compatible = "genyu,gy12864-1489"
#define C042		.board = "12864c042", .compatible = "generic,12864c042"
#define DOGM132		.board = "dogm132", .compatible = "displayvisions,dogm132"
#define GB1286433	.board = "gb1286433", .compatible = "genda,gs-gb1286433"
#define BG12864A	.board = "bg12864a", .compatible = "bolymin,bg12864a"
#define ST7567S		.board = "st7567s", .compatible = "pagelcd,st7567-i2c"
#define ST7567A(kind)	.board = "st7567a" kind, .compatible = "pagelcd,st7567a-i2c"
#define UC1701		.board = "uc1701", .compatible = "pagelcd,uc1701-lcd"
#define PCD8544		.board = "pcd8544", .compatible = "pagelcd,pcd8544-lcd"
#define SSD1306(kind)	.board = "ssd1306" kind, .compatible = "pagelcd,ssd1306-oled"
#define NOKIA_CLONE	.board = "clone-as-pcd8544", .compatible = "pagelcd,pcd8544-lcd"
#define SH1106(kind)	.board = "sh1106" kind, .compatible = "pagelcd,sh1106-oled"
#define SH1107(kind)	.board = "sh1107" kind, .compatible = "pagelcd,sh1107-oled"

/* With KASAN, long loops take a sample. They repeat the same paths, and run whole without it. */
#define FIXTURE_SAMPLES	IS_ENABLED(CONFIG_KASAN)

void fixture_skip_unless_slow(struct kunit *test);
struct fixture *fixture_create(struct kunit *test, const struct rig_config *config);
struct fixture *fixture_start(struct kunit *test, const struct rig_config *config);
void fixture_bind(struct fixture *f);
void fixture_unbind(struct fixture *f);

u32 fixture_random(struct fixture *f, u32 limit);
void fixture_draw_noise(struct fixture *f);
void fixture_commit(struct fixture *f);
void fixture_set_on(struct fixture *f, bool on);
void fixture_settle(struct fixture *f);
void fixture_resync(struct fixture *f);
void fixture_show(struct fixture *f);
void fixture_blank_show_unbind(struct fixture *f);

bool fixture_shows_picture(struct fixture *f);
bool fixture_is_powered_down(struct fixture *f);
ssize_t fixture_store(struct fixture *f, const char *name, const char *text);
unsigned int fixture_count_log(struct fixture *f, const char *text);
void fixture_expect_no_violation(struct fixture *f);

#endif
