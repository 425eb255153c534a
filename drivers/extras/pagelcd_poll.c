// SPDX-License-Identifier: GPL-2.0
/*
 * Damage polling. Hardware that scans a buffer out shows whatever is drawn into
 * it, so many clients never report damage. For those, the driver reports it every 40 ms.
 */

#include <linux/devm-helpers.h>

#include <drm/drm_damage_helper.h>
#include <drm/drm_framebuffer.h>

#include "pagelcd_extras.h"

/* With the time to send a frame, a change shows within 100 ms. */
#define PAGELCD_POLL_MS	40

static bool pagelcd_poll_is_due(struct pagelcd_extras *extras)
{
	return READ_ONCE(extras->poll.needed) || pagelcd_pending_is_stale(extras->lcd);
}

static void pagelcd_poll_later(struct pagelcd_extras *extras)
{
	queue_delayed_work(system_long_wq, &extras->poll.work, msecs_to_jiffies(PAGELCD_POLL_MS));
}

/* The commit blocks, so a client's own next one waits its turn and never gets -EBUSY. */
static void pagelcd_poll_work(struct work_struct *work)
{
	struct pagelcd_extras *extras = container_of(work, struct pagelcd_extras, poll.work.work);
	struct drm_plane *plane = drm_plane_from_index(&extras->lcd->drm, 0);
	struct drm_framebuffer *fb;

	drm_modeset_lock(&plane->mutex, NULL);
	fb = pagelcd_poll_is_due(extras) ? plane->state->fb : NULL;
	if (fb)
		drm_framebuffer_get(fb);
	drm_modeset_unlock(&plane->mutex);
	if (!fb)
		return;

	if (drm_atomic_helper_dirtyfb(fb, NULL, 0, 0, NULL, 0))
		pagelcd_poll_later(extras);

	drm_framebuffer_put(fb);
}

bool pagelcd_poll_is_committing(struct pagelcd_extras *extras)
{
	return current_work() == &extras->poll.work.work;
}

void pagelcd_poll_update(struct pagelcd_extras *extras, const struct drm_plane_state *old_state,
			 const struct drm_plane_state *state)
{
	bool shown = pagelcd_plane_is_active(state) && state->visible;
	unsigned long client = shown ? pagelcd_fb_client(state->fb) : 0;
	const struct pagelcd_atomic_commit *commit = old_state->state;
	bool sets_mode = commit->allow_modeset && commit->num_connector;

	/* A client that has flipped or reported damage once is trusted to keep doing so. */
	if (client && old_state->fb && pagelcd_fb_client(old_state->fb) == client && !sets_mode &&
	    !pagelcd_poll_is_committing(extras))
		extras->poll.reporter = client;

	WRITE_ONCE(extras->poll.needed, client && client != extras->poll.reporter);
	if (shown && pagelcd_poll_is_due(extras))
		pagelcd_poll_later(extras);
}

/* Convert the plane's whole picture again, and wait for that. */
void pagelcd_poll_now(struct pagelcd_extras *extras)
{
	pagelcd_pending_mark_stale(extras->lcd);
	mod_delayed_work(system_long_wq, &extras->poll.work, 0);
	pagelcd_poll_flush(extras);
}

/* Run the next poll at once, if one is queued, and wait for it. */
void pagelcd_poll_flush(struct pagelcd_extras *extras)
{
	flush_delayed_work(&extras->poll.work);
}

int pagelcd_poll_init(struct pagelcd_extras *extras)
{
	return devm_delayed_work_autocancel(extras->lcd->drm.dev, &extras->poll.work,
					    pagelcd_poll_work);
}
