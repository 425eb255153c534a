// SPDX-License-Identifier: GPL-2.0
/*
 * Hardware that scans a buffer out shows whatever is drawn into it, so many
 * clients never report a change. Their buffer is read at intervals.
 */

#include <drm/drm_managed.h>

#include "pagelcd_internal.h"

/* With the time to send a frame, a change shows within 100 ms. */
#define PAGELCD_WATCH_MS	40

static bool pagelcd_is_watching(const struct pagelcd_watch *watch)
{
	return READ_ONCE(watch->silent) && READ_ONCE(watch->showing);
}

static void pagelcd_watch_later(struct pagelcd_watch *watch)
{
	if (pagelcd_is_watching(watch))
		schedule_delayed_work(&watch->work, msecs_to_jiffies(PAGELCD_WATCH_MS));
}

static void pagelcd_watch_work(struct work_struct *work)
{
	struct pagelcd *lcd = container_of(work, struct pagelcd, watch.work.work);

	if (pagelcd_is_watching(&lcd->watch))
		pagelcd_picture_redraw(lcd);

	pagelcd_watch_later(&lcd->watch);
}

/* Only the master shows pictures, so a new one is a client that we know nothing about. */
void pagelcd_watch_new_master(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	WRITE_ONCE(to_pagelcd(drm)->watch.silent, true);
}

/* The client has reported a change, and can be trusted to report the others. */
void pagelcd_watch_end(struct pagelcd *lcd)
{
	WRITE_ONCE(lcd->watch.silent, false);
}

/* A commit has left @fb on show, or nothing if that is NULL. */
void pagelcd_watch_show(struct pagelcd *lcd, const struct drm_framebuffer *fb)
{
	WRITE_ONCE(lcd->watch.showing, fb && !pagelcd_fb_is_console(fb));
	pagelcd_watch_later(&lcd->watch);
}

static void pagelcd_watch_fini(struct drm_device *drm, void *work)
{
	cancel_delayed_work_sync(work);
}

int pagelcd_watch_init(struct pagelcd *lcd)
{
	INIT_DELAYED_WORK(&lcd->watch.work, pagelcd_watch_work);

	return drmm_add_action_or_reset(&lcd->drm, pagelcd_watch_fini, &lcd->watch.work);
}
