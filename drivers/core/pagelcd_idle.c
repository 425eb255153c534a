// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the worker since when the console's text has stood still, so that it can
 * spare glass that burns in. The kernel's own console blanking has one timer for
 * all displays, and reaches only the terminal that has the keyboard.
 */

#include <linux/string.h>

#include "pagelcd_internal.h"

/* The console has drawn @image. A cursor blinks by drawing one character again. */
void pagelcd_idle_note_text(struct pagelcd_fbdev *fbdev, const struct fb_image *image)
{
	const struct drm_clip_rect cell = {
		image->dx, image->dy, image->dx + image->width, image->dy + image->height
	};

	if (image->width > image->height || memcmp(&cell, &fbdev->cell, sizeof(cell))) {
		fbdev->cell = cell;
		WRITE_ONCE(fbdev->typed, true);
	}
}

static void pagelcd_idle_set(struct pagelcd *lcd, bool shows_text)
{
	bool matters;

	/* A program's frames are not timed. */
	if (!shows_text && !READ_ONCE(lcd->wanted.shows_text))
		return;

	mutex_lock(&lcd->lock);
	matters = lcd->wanted.blank_sec;
	WRITE_ONCE(lcd->wanted.shows_text, shows_text);
	lcd->wanted.idle_since = ktime_get();
	mutex_unlock(&lcd->lock);

	if (matters)
		pagelcd_worker_kick(lcd);
}

/* The framebuffer device, which is on show, has changed within @clip. */
void pagelcd_idle_note_report(struct pagelcd *lcd, const struct drm_clip_rect *clip)
{
	struct pagelcd_fbdev *fbdev = &lcd->fbdev;
	bool typed = READ_ONCE(fbdev->typed);
	ktime_t now = ktime_get();

	/* What the console draws during one report comes with the next. */
	if (typed)
		fbdev->typed_until = ktime_add_ns(now, PAGELCD_HOLD_FRAMES * lcd->vblank.period_ns);
	else if (now < fbdev->typed_until || !memcmp(clip, &fbdev->cell, sizeof(*clip)))
		return;

	WRITE_ONCE(fbdev->typed, false);
	WRITE_ONCE(fbdev->taken_over, !typed);
	pagelcd_idle_set(lcd, typed);
}

/* A commit has left @fb on show, or nothing if that is NULL. */
void pagelcd_idle_restart(struct pagelcd *lcd, const struct drm_framebuffer *fb)
{
	pagelcd_idle_set(lcd, fb && pagelcd_fb_is_console(fb) && !READ_ONCE(lcd->fbdev.taken_over));
}
