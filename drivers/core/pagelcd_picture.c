// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the framebuffer on show the wanted picture, and leaves the bus to the worker.
 */

#include <linux/console.h>
#include <linux/dma-direction.h>

#include <drm/drm_drv.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_print.h>

#include "pagelcd_internal.h"

/*
 * fbcon scrolls by redrawing piece by piece under the console lock, and reports
 * the first piece at once. Sending that would waste the scroll.
 */
static bool pagelcd_is_half_drawn(const struct drm_framebuffer *fb)
{
	return pagelcd_fb_is_console(fb) && is_console_locked();
}

/* Returns whether the worker has something to do. */
static bool pagelcd_convert(struct pagelcd *lcd, const struct drm_plane_state *state,
			    unsigned int y1, unsigned int y2)
{
	struct pagelcd_wanted *wanted = &lcd->wanted;
	bool partial = pagelcd_is_half_drawn(state->fb);
	struct pagelcd_source src;

	lockdep_assert_held(&lcd->lock);

	src = pagelcd_fb_source(state->fb, state->src.x1 >> 16, state->src.y1 >> 16);

	/* A fractional source position makes the damage one row too tall. */
	y2 = min(y2, src.height);
	if (wanted->look.dither == PAGELCD_DITHER_NONE)
		pagelcd_threshold(&wanted->frame, &src, wanted->look.threshold, y1, y2);
	else
		pagelcd_dither(&wanted->frame, &src, wanted->look.dither, y1, y2);

	/* Never extend a hold, or a busy console would not show at all. */
	if (!wanted->frame.changed || !(partial || pagelcd_is_half_drawn(state->fb)))
		wanted->hold_until = 0;
	else if (!wanted->hold_until)
		wanted->hold_until = ktime_add_ns(ktime_get(),
						  PAGELCD_HOLD_FRAMES * lcd->vblank.period_ns);

	return wanted->frame.changed;
}

/* Take the rows that @damage touches. It lies within the plane's source rectangle. */
void pagelcd_picture_take(struct pagelcd *lcd, const struct drm_plane_state *state,
			  const struct drm_rect *damage)
{
	int idx, ret, top = state->src.y1 >> 16;
	bool changed;

	if (!drm_dev_enter(&lcd->drm, &idx))
		return;

	ret = drm_gem_fb_begin_cpu_access(state->fb, DMA_FROM_DEVICE);
	if (ret) {
		drm_err_ratelimited(&lcd->drm, "cannot read the framebuffer: %pe\n", ERR_PTR(ret));
		goto exit;
	}

	mutex_lock(&lcd->lock);
	changed = pagelcd_convert(lcd, state, damage->y1 - top, damage->y2 - top);
	mutex_unlock(&lcd->lock);

	drm_gem_fb_end_cpu_access(state->fb, DMA_FROM_DEVICE);
	if (changed)
		pagelcd_worker_kick(lcd);
exit:
	drm_dev_exit(idx);
}

/*
 * Take what @clips touch, or everything if there are none, provided that @fb
 * is on show; NULL stands for any. Returns whether it is.
 *
 * No state changes, so this needs no commit, which would cost more than all the
 * rest. It takes its turn among commits as one would: under the plane's lock,
 * and after the last is done.
 */
static bool pagelcd_picture_retake(struct pagelcd *lcd, const struct drm_framebuffer *fb,
				   const struct drm_clip_rect *clips, unsigned int count)
{
	struct drm_plane *plane = lcd->vblank.crtc->primary;
	const struct drm_plane_state *state;
	struct drm_rect visible, damage;
	bool shown;

	drm_modeset_lock(&plane->mutex, NULL);
	state = plane->state;
	shown = state->fb && (!fb || fb == state->fb) && !drm_crtc_commit_wait(state->commit) &&
		READ_ONCE(lcd->wanted.on);

	drm_rect_init(&visible, state->src.x1 >> 16, state->src.y1 >> 16,
		      lcd->mode.hdisplay, lcd->mode.vdisplay);
	damage = visible;
	if (count)
		swap(damage.y1, damage.y2);

	for (; count; count--, clips++) {
		struct drm_rect clip = { clips->x1, clips->y1, clips->x2, clips->y2 };

		if (drm_rect_intersect(&clip, &visible)) {
			damage.y1 = min(damage.y1, clip.y1);
			damage.y2 = max(damage.y2, clip.y2);
		}
	}

	if (shown && drm_rect_visible(&damage))
		pagelcd_picture_take(lcd, state, &damage);

	drm_modeset_unlock(&plane->mutex);

	return shown;
}

void pagelcd_picture_redraw(struct pagelcd *lcd)
{
	pagelcd_picture_retake(lcd, NULL, NULL, 0);
}

int pagelcd_picture_dirty(struct drm_framebuffer *fb, struct drm_file *file, unsigned int flags,
			  unsigned int color, struct drm_clip_rect *clips, unsigned int count)
{
	struct pagelcd *lcd = to_pagelcd(fb->dev);

	if (!pagelcd_picture_retake(lcd, fb, clips, count))
		return 0;

	if (file)
		pagelcd_watch_end(lcd);
	else if (count)
		pagelcd_idle_note_report(lcd, clips);
	pagelcd_vblank_pace(lcd);

	return 0;
}
