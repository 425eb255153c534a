// SPDX-License-Identifier: GPL-2.0
/*
 * These chips have no sync output, so vblanks are the multiples of the frame
 * period on the monotonic clock. The timer runs only while someone waits.
 */

#include <linux/math64.h>

#include <drm/drm_crtc.h>
#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "pagelcd_core.h"

static ktime_t pagelcd_last_vblank(const struct pagelcd_vblank *vblank)
{
	ktime_t now = ktime_get();
	u32 since;

	div_u64_rem(ktime_to_ns(now), vblank->period_ns, &since);

	return ktime_sub_ns(now, since);
}

static void pagelcd_vblank_start(struct pagelcd_vblank *vblank)
{
	hrtimer_start(&vblank->timer, ktime_add_ns(pagelcd_last_vblank(vblank), vblank->period_ns),
		      HRTIMER_MODE_ABS);
}

static enum hrtimer_restart pagelcd_vblank_tick(struct hrtimer *timer)
{
	struct pagelcd_vblank *vblank = container_of(timer, struct pagelcd_vblank, timer);

	drm_crtc_handle_vblank(vblank->crtc);

	/* hrtimer_start() is safe against pagelcd_vblank_enable(); hrtimer_forward() is not. */
	if (READ_ONCE(vblank->enabled))
		pagelcd_vblank_start(vblank);

	return HRTIMER_NORESTART;
}

int pagelcd_vblank_enable(struct drm_crtc *crtc)
{
	struct pagelcd_vblank *vblank = &to_pagelcd(crtc->dev)->vblank;

	WRITE_ONCE(vblank->enabled, true);
	pagelcd_vblank_start(vblank);

	return 0;
}

/* This runs in the timer, or under locks that it takes, so hrtimer_cancel() would deadlock. */
void pagelcd_vblank_disable(struct drm_crtc *crtc)
{
	struct pagelcd_vblank *vblank = &to_pagelcd(crtc->dev)->vblank;

	WRITE_ONCE(vblank->enabled, false);
	hrtimer_try_to_cancel(&vblank->timer);
}

/* Newer kernels' fbdev worker waits for a vblank, and stalls with a warning if none comes. */
void pagelcd_vblank_off(struct drm_crtc *crtc)
{
	if (wq_has_sleeper(drm_crtc_vblank_waitqueue(crtc)))
		drm_crtc_wait_one_vblank(crtc);

	drm_crtc_vblank_off(crtc);
}

bool pagelcd_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq)
{
	*time = pagelcd_last_vblank(&to_pagelcd(crtc->dev)->vblank);
	*max_error = 0;

	return true;
}

/* Complete the commit at the next vblank, or at once if the CRTC is off. */
void pagelcd_vblank_arm_event(struct drm_crtc *crtc, struct drm_crtc_state *state)
{
	struct drm_pending_vblank_event *event = state->event;

	if (!event)
		return;

	state->event = NULL;

	spin_lock_irq(&crtc->dev->event_lock);
	if (drm_crtc_vblank_get(crtc))
		drm_crtc_send_vblank_event(crtc, event);
	else
		drm_crtc_arm_vblank_event(crtc, event);
	spin_unlock_irq(&crtc->dev->event_lock);
}

static void pagelcd_vblank_fini(struct drm_device *drm, void *timer)
{
	hrtimer_cancel(timer);
}

int pagelcd_vblank_init(struct pagelcd *lcd, struct drm_crtc *crtc)
{
	struct pagelcd_vblank *vblank = &lcd->vblank;
	int ret;

	ret = drm_vblank_init(&lcd->drm, 1);
	if (ret)
		return ret;

	lcd->drm.vblank_disable_immediate = true;
	vblank->crtc = crtc;
	vblank->period_ns = NSEC_PER_SEC / lcd->config.frame_rate;
	hrtimer_setup(&vblank->timer, pagelcd_vblank_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return drmm_add_action_or_reset(&lcd->drm, pagelcd_vblank_fini, &vblank->timer);
}
