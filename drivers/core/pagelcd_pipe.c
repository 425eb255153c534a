// SPDX-License-Identifier: GPL-2.0
/*
 * Plane, CRTC and encoder, as a drm_simple_display_pipe. No other file knows it.
 */

#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_simple_kms_helper.h>

#include "pagelcd_core.h"

struct pagelcd_pipe {
	struct drm_simple_display_pipe simple;
	struct drm_crtc_funcs crtc_funcs;
};

static void pagelcd_pipe_enable(struct drm_simple_display_pipe *pipe,
				struct drm_crtc_state *crtc_state,
				struct drm_plane_state *plane_state)
{
	pagelcd_crtc_enable(&pipe->crtc, NULL);
}

static void pagelcd_pipe_disable(struct drm_simple_display_pipe *pipe)
{
	pagelcd_crtc_disable(&pipe->crtc, NULL);
}

static void pagelcd_pipe_update(struct drm_simple_display_pipe *pipe,
				struct drm_plane_state *old_state)
{
	pagelcd_damage_update(&pipe->plane, old_state->state);
}

static const struct drm_simple_display_pipe_funcs pagelcd_pipe_funcs = {
	.enable = pagelcd_pipe_enable,
	.disable = pagelcd_pipe_disable,
	.update = pagelcd_pipe_update,
	DRM_GEM_SIMPLE_DISPLAY_PIPE_SHADOW_PLANE_FUNCS,
};

int pagelcd_pipe_init(struct pagelcd *lcd)
{
	struct pagelcd_pipe *pipe;
	int ret;

	/* The pipe is allocated first, so that it outlives the mode config's cleanup. */
	pipe = drmm_kzalloc(&lcd->drm, sizeof(*pipe), GFP_KERNEL);
	if (!pipe)
		return -ENOMEM;

	ret = pagelcd_modeset_init(lcd);
	if (ret)
		return ret;

	ret = drm_simple_display_pipe_init(&lcd->drm, &pipe->simple, &pagelcd_pipe_funcs,
					   pagelcd_formats, ARRAY_SIZE(pagelcd_formats), NULL,
					   &lcd->connector);
	if (ret)
		return ret;

	/* Without get_vblank_timestamp, which the helper lacks, an idle vblank counter stalls. */
	pipe->crtc_funcs = *pipe->simple.crtc.funcs;
	pipe->crtc_funcs.enable_vblank = pagelcd_vblank_enable;
	pipe->crtc_funcs.disable_vblank = pagelcd_vblank_disable;
	pipe->crtc_funcs.get_vblank_timestamp = pagelcd_vblank_timestamp;
	pipe->simple.crtc.funcs = &pipe->crtc_funcs;

	return pagelcd_modeset_finish(lcd, &pipe->simple.crtc, &pipe->simple.encoder);
}
