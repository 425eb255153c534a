// SPDX-License-Identifier: GPL-2.0
/*
 * Damage polling. Hardware that scans a buffer out shows whatever is drawn into
 * it, so many clients never report damage. The driver does that in their place.
 */

#include <drm/drm_damage_helper.h>
#include <drm/drm_framebuffer.h>

#include "pagelcd_core.h"

/* With the time to send a frame, a change shows within 100 ms. */
#define PAGELCD_POLL_MS	40

static bool pagelcd_poll_is_due(struct pagelcd *lcd)
{
	return READ_ONCE(lcd->poll.needed) || READ_ONCE(lcd->pending.full_damage);
}

static void pagelcd_poll_later(struct pagelcd *lcd)
{
	queue_delayed_work(system_long_wq, &lcd->poll.work, msecs_to_jiffies(PAGELCD_POLL_MS));
}

/* The commit blocks, so a client's own next one waits its turn and never gets -EBUSY. */
static void pagelcd_poll_work(struct work_struct *work)
{
	struct pagelcd *lcd = container_of(work, struct pagelcd, poll.work.work);
	struct drm_plane *plane = lcd->poll.plane;
	struct drm_framebuffer *fb;

	drm_modeset_lock(&plane->mutex, NULL);
	fb = pagelcd_poll_is_due(lcd) ? plane->state->fb : NULL;
	if (fb)
		drm_framebuffer_get(fb);
	drm_modeset_unlock(&plane->mutex);
	if (!fb)
		return;

	if (drm_atomic_helper_dirtyfb(fb, NULL, 0, 0, NULL, 0))
		pagelcd_poll_later(lcd);

	drm_framebuffer_put(fb);
}

bool pagelcd_poll_is_committing(struct pagelcd *lcd)
{
	return current_work() == &lcd->poll.work.work;
}

/* A commit leaves @shown on the display, or nothing if that is NULL. */
void pagelcd_poll_update(struct pagelcd *lcd, const struct drm_plane_state *old_state,
			 const struct drm_framebuffer *shown)
{
	const struct drm_file *client = shown ? pagelcd_fb_client(shown) : NULL;
	const struct pagelcd_atomic_commit *commit = old_state->state;
	bool sets_mode = commit->allow_modeset && commit->num_connector;

	/* A client that flips or reports damage once can be trusted to go on. */
	if (client && old_state->fb && pagelcd_fb_client(old_state->fb) == client && !sets_mode &&
	    !pagelcd_poll_is_committing(lcd))
		WRITE_ONCE(lcd->poll.reporter, client);

	WRITE_ONCE(lcd->poll.needed, client && client != READ_ONCE(lcd->poll.reporter));
	if (shown && pagelcd_poll_is_due(lcd))
		pagelcd_poll_later(lcd);
}

/* The next client may get this one's address. */
void pagelcd_poll_postclose(struct drm_device *drm, struct drm_file *file)
{
	cmpxchg(&to_pagelcd(drm)->poll.reporter, file, NULL);
}

/* Convert the picture on show again, and wait for that. */
void pagelcd_poll_now(struct pagelcd *lcd)
{
	pagelcd_pending_damage_all(lcd);
	mod_delayed_work(system_long_wq, &lcd->poll.work, 0);
	flush_delayed_work(&lcd->poll.work);
}

/* Take in what a client has drawn and not reported. */
void pagelcd_poll_flush(struct pagelcd *lcd)
{
	flush_delayed_work(&lcd->poll.work);
}

void pagelcd_poll_init(struct pagelcd *lcd, struct drm_plane *plane)
{
	lcd->poll.plane = plane;
	INIT_DELAYED_WORK(&lcd->poll.work, pagelcd_poll_work);
}

/* Once the device is unplugged, no commit starts the work again. */
void pagelcd_poll_fini(struct pagelcd *lcd)
{
	cancel_delayed_work_sync(&lcd->poll.work);
}
