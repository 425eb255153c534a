/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every call from the core to the optional extras. Without them, each hook does
 * what any DRM driver does.
 */

#ifndef PAGELCD_HOOKS_H
#define PAGELCD_HOOKS_H

#include "pagelcd_core.h"

#ifdef CONFIG_DRM_PAGELCD_EXTRAS
int pagelcd_extras_init(struct pagelcd *lcd);
void pagelcd_extras_start(struct pagelcd *lcd);
void pagelcd_extras_stop(struct pagelcd *lcd);
bool pagelcd_extras_shutdown(struct pagelcd *lcd);
void pagelcd_extras_crtc_changed(struct pagelcd *lcd, const struct drm_crtc_state *state);
void pagelcd_extras_plane_updated(struct pagelcd *lcd, const struct drm_plane_state *old_state,
				  const struct drm_plane_state *state, bool changed);
void pagelcd_extras_postclose(struct drm_device *drm, struct drm_file *file);
int pagelcd_extras_fbdev_probe(struct drm_fb_helper *helper,
			       struct drm_fb_helper_surface_size *sizes);
#else
#define pagelcd_extras_init(lcd)		0
#define pagelcd_extras_start(lcd) \
	pagelcd_client_setup(&(lcd)->drm, PAGELCD_DEFAULT_DEPTH)
#define pagelcd_extras_stop(lcd)		do { } while (0)
#define pagelcd_extras_shutdown(lcd)		false
#define pagelcd_extras_plane_updated(...)	do { } while (0)
#define pagelcd_extras_postclose		NULL
#define pagelcd_extras_fbdev_probe		drm_fbdev_shmem_driver_fbdev_probe

static inline void pagelcd_extras_crtc_changed(struct pagelcd *lcd,
					       const struct drm_crtc_state *state)
{
	pagelcd_pending_set_off_at(lcd, state->active ? KTIME_MAX : ktime_get(), !state->active);
}
#endif

#endif
