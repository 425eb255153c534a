// SPDX-License-Identifier: GPL-2.0

#include <linux/device.h>
#include <linux/module.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "fixture.h"

#define FIXTURE_SETTLE_TRIES	2000

static bool slow;
module_param(slow, bool, 0444);
MODULE_PARM_DESC(slow, "Also run the cases that wait for minutes, unless idle time is skipped");

void fixture_skip_unless_slow(struct kunit *test)
{
	if (!slow)
		kunit_skip(test, "waits for long; set pagelcd_test.slow=1");
}

static void fixture_attach_client(struct fixture *f)
{
	struct drm_mode_set *modeset;
	struct iosys_map map;

	f->lcd = dev_get_drvdata(f->rig->panel);
	KUNIT_ASSERT_NOT_NULL_MSG(f->test, f->lcd, "no driver is bound");
	KUNIT_ASSERT_EQ(f->test, drm_client_init(&f->lcd->drm, &f->client, "test", NULL), 0);

	f->buffer = drm_client_framebuffer_create(&f->client, f->lcd->mode.hdisplay,
						  f->lcd->mode.vdisplay, DRM_FORMAT_XRGB8888);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(f->test, f->buffer);
	KUNIT_ASSERT_EQ(f->test, drm_client_buffer_vmap(f->buffer, &map), 0);
	KUNIT_ASSERT_EQ(f->test, drm_client_modeset_probe(&f->client, 0, 0), 0);

	mutex_lock(&f->client.modeset_mutex);
	drm_client_for_each_modeset(modeset, &f->client)
		modeset->fb = f->buffer->fb;
	mutex_unlock(&f->client.modeset_mutex);
}

void fixture_bind(struct fixture *f)
{
	KUNIT_ASSERT_EQ(f->test, device_attach(f->rig->panel), 1);
	fixture_attach_client(f);
}

/* The client stays until the driver has gone, so that the driver must do the switching off. */
void fixture_unbind(struct fixture *f)
{
	device_release_driver(f->rig->panel);
	if (!f->lcd)
		return;

	if (!IS_ERR_OR_NULL(f->buffer)) {
		drm_client_buffer_vunmap(f->buffer);
		drm_client_framebuffer_delete(f->buffer);
	}
	drm_client_release(&f->client);
	f->buffer = NULL;
	f->lcd = NULL;
}

static void fixture_destroy(void *data)
{
	struct fixture *f = data;

	rig_fail(f->rig, 0, 0);
	fixture_unbind(f);
	rig_destroy(f->rig);
}

/* The driver has probed when this returns, with success or not. */
struct fixture *fixture_create(struct kunit *test, const struct rig_config *config)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, f);
	f->test = test;
	prandom_seed_state(&f->random, 1);
	kmsg_dump_rewind(&f->log);
	f->log.cur_seq = f->log.next_seq;

	f->rig = rig_create(config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->rig);
	f->model = &f->rig->model;
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, fixture_destroy, f), 0);

	return f;
}

/* A panel that shows noise, and is not resynced unless a test asks for it */
struct fixture *fixture_start(struct kunit *test, const struct rig_config *config)
{
	struct fixture *f = fixture_create(test, config);

	fixture_attach_client(f);
	KUNIT_ASSERT_GT(test, fixture_store(f, "refresh_interval_ms", "0"), 0);
	fixture_draw_noise(f);
	fixture_show(f);

	return f;
}

u32 fixture_random(struct fixture *f, u32 limit)
{
	return prandom_u32_state(&f->random) % limit;
}

void fixture_draw_noise(struct fixture *f)
{
	prandom_bytes_state(&f->random, f->picture, sizeof(f->picture));
}

static bool fixture_is_dark(const struct fixture *f, unsigned int x, unsigned int y)
{
	return f->picture[y / 64 * ARRAY_SIZE(f->picture) / 2 + x] >> y % 64 & 1;
}

/* Hand the picture to the driver, and switch the panel on if it is off. */
void fixture_commit(struct fixture *f)
{
	const struct drm_framebuffer *fb = f->buffer->fb;
	unsigned int x, y;

	for (y = 0; y < fb->height; y++) {
		u32 *row = f->buffer->map.vaddr + y * fb->pitches[0];

		for (x = 0; x < fb->width; x++)
			row[x] = fixture_is_dark(f, x, y) ? 0 : 0xffffff;
	}

	KUNIT_ASSERT_EQ(f->test, drm_client_modeset_commit(&f->client), 0);
}

void fixture_set_on(struct fixture *f, bool on)
{
	KUNIT_ASSERT_EQ(f->test, drm_client_modeset_dpms(&f->client, on ? DRM_MODE_DPMS_ON :
							 DRM_MODE_DPMS_OFF), 0);
}

static bool fixture_is_settled(struct pagelcd *lcd)
{
	const struct pagelcd_job *job = &lcd->pending.job;

	flush_work(&lcd->work);
	guard(mutex)(&lcd->pending.lock);

	if (work_busy(&lcd->work))
		return false;

	if (!ktime_before(ktime_get(), job->off_at))
		return lcd->power.state == PAGELCD_OFF;

	return lcd->power.state == PAGELCD_SHOWING && !job->changed && !job->power_cycle &&
	       !job->adjust && !job->resync;
}

/* Wait until the driver believes that it has nothing left to do. */
void fixture_settle(struct fixture *f)
{
	unsigned int tries = 0;

	while (!fixture_is_settled(f->lcd)) {
		KUNIT_ASSERT_LT_MSG(f->test, tries++, FIXTURE_SETTLE_TRIES, "it never settles");
		msleep(20);
	}
}

void fixture_show(struct fixture *f)
{
	fixture_commit(f);
	fixture_settle(f);
	KUNIT_ASSERT_TRUE_MSG(f->test, fixture_shows_picture(f), "%s",
			      f->model->first_violation ?: "no violation");
}

void fixture_resync(struct fixture *f)
{
	pagelcd_resync(f->rig->panel, f->lcd->pending.first_column);
}

bool fixture_shows_picture(struct fixture *f)
{
	const struct model *m = f->model;
	int x, y;

	guard(spinlock)(&f->rig->lock);
	for (x = 0; x < m->board.width; x++)
		for (y = 0; y < m->board.height; y++)
			if (model_is_dark(m, x, y) != fixture_is_dark(f, x, y))
				return false;

	return model_is_on(m) && !((m->levels ^ f->rig->wired) & PIN_MASK(PIN_LIGHT));
}

bool fixture_is_powered_down(struct fixture *f)
{
	u32 switched = f->rig->wired & (PIN_MASK(PIN_SUPPLY) | PIN_MASK(PIN_LIGHT));

	guard(spinlock)(&f->rig->lock);

	return model_is_off(f->model) && !model_microvolt(f->model) &&
	       !(f->model->levels & switched);
}

/* Write to one of the driver's sysfs files. */
ssize_t fixture_store(struct fixture *f, const char *name, const char *text)
{
	struct device *dev = f->rig->panel;
	struct kernfs_node *node = sysfs_get_dirent(dev->kobj.sd, name);
	struct device_attribute *file;

	if (!node)
		return -ENOENT;

	file = container_of(node->priv, struct device_attribute, attr);
	sysfs_put(node);

	return file->store(dev, file, text, strlen(text));
}

/* How many kernel messages since the fixture was made hold this text */
unsigned int fixture_count_log(struct fixture *f, const char *text)
{
	struct kmsg_dump_iter log = f->log;
	unsigned int count = 0;
	char line[256];
	size_t length;

	while (kmsg_dump_get_line(&log, false, line, sizeof(line) - 1, &length)) {
		line[length] = 0;
		count += !!strstr(line, text);
	}

	return count;
}

void fixture_expect_no_violation(struct fixture *f)
{
	KUNIT_EXPECT_STREQ(f->test, f->model->first_violation ?: "", "");
}

/* Both ways of switching off must power the panel down, and it must return from the first. */
void fixture_blank_show_unbind(struct fixture *f)
{
	fixture_set_on(f, false);
	fixture_settle(f);
	KUNIT_EXPECT_TRUE(f->test, fixture_is_powered_down(f));

	fixture_draw_noise(f);
	fixture_show(f);

	fixture_unbind(f);
	KUNIT_EXPECT_TRUE(f->test, fixture_is_powered_down(f));
}

MODULE_DESCRIPTION("KUnit tests for pagelcd");
MODULE_IMPORT_NS(EXPORTED_FOR_KUNIT_TESTING);
MODULE_SOFTDEP("pre: pagelcd-st7567 pagelcd-sbn0064g pagelcd-ssd1306 pagelcd-pcd8544");
MODULE_LICENSE("GPL");
