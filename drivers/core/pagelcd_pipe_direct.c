// SPDX-License-Identifier: GPL-2.0
/*
 * Plane, CRTC and encoder, for kernels without the simple pipe. They accept and
 * refuse the same commits as the simple pipe does.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_modeset_helper_vtables.h>

#include "pagelcd_core.h"

struct pagelcd_pipe {
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
};

static int pagelcd_plane_check(struct drm_plane *plane, struct pagelcd_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc *crtc = drm_crtc_from_index(plane->dev, 0);

	return drm_atomic_helper_check_plane_state(state,
						   drm_atomic_get_new_crtc_state(commit, crtc),
						   DRM_PLANE_NO_SCALING, DRM_PLANE_NO_SCALING,
						   false, false);
}

static const struct drm_plane_helper_funcs pagelcd_plane_helper_funcs = {
	.atomic_check = pagelcd_plane_check,
	.atomic_update = pagelcd_damage_update,
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
};

static const struct drm_plane_funcs pagelcd_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

static int pagelcd_crtc_check(struct drm_crtc *crtc, struct pagelcd_atomic_commit *commit)
{
	struct drm_crtc_state *state = drm_atomic_get_new_crtc_state(commit, crtc);
	int ret = state->enable ? drm_atomic_helper_check_crtc_primary_plane(state) : 0;

	return ret ?: drm_atomic_add_affected_planes(commit, crtc);
}

static const struct drm_crtc_helper_funcs pagelcd_crtc_helper_funcs = {
	.atomic_check = pagelcd_crtc_check,
	.atomic_enable = pagelcd_crtc_enable,
	.atomic_disable = pagelcd_crtc_disable,
};

static const struct drm_crtc_funcs pagelcd_crtc_funcs = {
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_create_state = drm_atomic_helper_crtc_create_state,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	.enable_vblank = pagelcd_vblank_enable,
	.disable_vblank = pagelcd_vblank_disable,
	.get_vblank_timestamp = pagelcd_vblank_timestamp,
};

int pagelcd_pipe_init(struct pagelcd *lcd)
{
	struct drm_device *drm = &lcd->drm;
	struct pagelcd_pipe *pipe;
	int ret;

	ret = pagelcd_modeset_init(lcd);
	if (ret)
		return ret;

	pipe = drmm_universal_plane_alloc(drm, struct pagelcd_pipe, plane, 0, &pagelcd_plane_funcs,
					  pagelcd_formats, ARRAY_SIZE(pagelcd_formats), NULL,
					  DRM_PLANE_TYPE_PRIMARY, NULL);
	if (IS_ERR(pipe))
		return PTR_ERR(pipe);

	ret = drmm_crtc_init_with_planes(drm, &pipe->crtc, &pipe->plane, NULL, &pagelcd_crtc_funcs,
					 NULL) ?:
	      drmm_encoder_init(drm, &pipe->encoder, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (ret)
		return ret;

	drm_plane_helper_add(&pipe->plane, &pagelcd_plane_helper_funcs);
	drm_crtc_helper_add(&pipe->crtc, &pagelcd_crtc_helper_funcs);
	pipe->encoder.possible_crtcs = drm_crtc_mask(&pipe->crtc);

	return drm_connector_attach_encoder(&lcd->connector, &pipe->encoder) ?:
	       pagelcd_modeset_finish(lcd, &pipe->crtc, &pipe->encoder);
}
