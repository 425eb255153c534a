// SPDX-License-Identifier: GPL-2.0
/*
 * The KMS objects. This is the only file that knows drm_simple_display_pipe.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#include <drm/drm_vblank.h>

#include "pagelcd_core.h"

#define PAGELCD_MAX_CLOCK_KHZ	10000000

struct pagelcd_pipe {
	struct drm_simple_display_pipe simple;
	struct drm_crtc_funcs crtc_funcs;
	struct drm_connector connector;
};

static const u32 pagelcd_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_ARGB8888,
	DRM_FORMAT_RGB565,
	DRM_FORMAT_R8,
	DRM_FORMAT_R1,
};

static const u64 pagelcd_modifiers[] = {
	DRM_FORMAT_MOD_LINEAR,
	DRM_FORMAT_MOD_INVALID
};

static void pagelcd_pipe_update(struct drm_simple_display_pipe *pipe,
				struct drm_plane_state *old_state)
{
	pagelcd_damage_update(to_pagelcd(pipe->crtc.dev), old_state, pipe->plane.state,
			      pipe->crtc.state->active);
}

static void pagelcd_pipe_enable(struct drm_simple_display_pipe *pipe,
				struct drm_crtc_state *crtc_state,
				struct drm_plane_state *plane_state)
{
	drm_crtc_vblank_on(&pipe->crtc);
	pagelcd_pending_set_on(to_pagelcd(pipe->crtc.dev), true);
	pagelcd_worker_kick(to_pagelcd(pipe->crtc.dev));
}

/* The glass has one mode, so it stays on through a modeset that ends with the CRTC active. */
static void pagelcd_pipe_disable(struct drm_simple_display_pipe *pipe)
{
	pagelcd_pending_set_on(to_pagelcd(pipe->crtc.dev), pipe->crtc.state->active);
	pagelcd_worker_kick(to_pagelcd(pipe->crtc.dev));
	drm_crtc_vblank_off(&pipe->crtc);
}

/* A client's timings are ignored, unless they repeat lines or could suit no display. */
static enum drm_mode_status pagelcd_pipe_mode_valid(struct drm_simple_display_pipe *pipe,
						    const struct drm_display_mode *mode)
{
	if (mode->vscan > 1)
		return MODE_NO_VSCAN;

	if (mode->clock > PAGELCD_MAX_CLOCK_KHZ)
		return MODE_CLOCK_HIGH;

	return drm_crtc_helper_mode_valid_fixed(&pipe->crtc, mode,
						&to_pagelcd(pipe->crtc.dev)->mode);
}

static const struct drm_simple_display_pipe_funcs pagelcd_pipe_funcs = {
	.mode_valid = pagelcd_pipe_mode_valid,
	.enable = pagelcd_pipe_enable,
	.disable = pagelcd_pipe_disable,
	.update = pagelcd_pipe_update,
	DRM_GEM_SIMPLE_DISPLAY_PIPE_SHADOW_PLANE_FUNCS,
};

/* The vblank core counts frames by the adjusted mode, and the glass has one rate. */
static bool pagelcd_encoder_mode_fixup(struct drm_encoder *encoder,
				       const struct drm_display_mode *mode,
				       struct drm_display_mode *adjusted)
{
	drm_mode_copy(adjusted, &to_pagelcd(encoder->dev)->mode);
	drm_mode_set_crtcinfo(adjusted, 0);

	return true;
}

static const struct drm_encoder_helper_funcs pagelcd_encoder_helper_funcs = {
	.mode_fixup = pagelcd_encoder_mode_fixup,
};

static int pagelcd_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector, &to_pagelcd(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs pagelcd_connector_helper_funcs = {
	.get_modes = pagelcd_connector_get_modes,
};

static const struct drm_connector_funcs pagelcd_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

/*
 * As the default, but the event waits until the CRTC is on, and a timer that is
 * late under load is no reason to warn.
 */
static void pagelcd_commit_tail(struct pagelcd_atomic_commit *state)
{
	struct drm_device *drm = state->dev;
	struct drm_crtc_state *crtc_state;
	struct drm_crtc *crtc;
	int i;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		pagelcd_vblank_arm_event(crtc, crtc_state);
	drm_atomic_helper_commit_hw_done(state);

	/* Nothing scans the old buffer out, so only a caller that blocks has to wait. */
	if (current_work() != &state->commit_work)
		drm_atomic_helper_wait_for_flip_done(drm, state);

	drm_atomic_helper_cleanup_planes(drm, state);
}

static const struct drm_mode_config_helper_funcs pagelcd_mode_config_helper_funcs = {
	.atomic_commit_tail = pagelcd_commit_tail,
};

static const struct drm_mode_config_funcs pagelcd_mode_config_funcs = {
	.fb_create = pagelcd_fb_create,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

static void pagelcd_init_mode(struct drm_display_mode *mode, const struct pagelcd_config *config)
{
	struct pagelcd_glass glass = config->glass;

	if (pagelcd_is_sideways(&glass)) {
		swap(glass.width, glass.height);
		swap(glass.width_mm, glass.height_mm);
	}

	*mode = (struct drm_display_mode) {
		DRM_SIMPLE_MODE(glass.width, glass.height, glass.width_mm, glass.height_mm)
	};

	/* The clock is in kHz: pad the frame until that gives the exact rate. */
	mode->htotal = roundup(mode->hdisplay, 100);
	mode->vtotal = roundup(mode->vdisplay, 10);
	mode->clock = mode->htotal * mode->vtotal / 1000 * config->frame_rate;
}

static int pagelcd_init_mode_config(struct pagelcd *lcd)
{
	struct drm_mode_config *config = &lcd->drm.mode_config;
	int ret;

	ret = drmm_mode_config_init(&lcd->drm);
	if (ret)
		return ret;

	config->min_width = 1;
	config->min_height = 1;
	config->max_width = DRM_SHADOW_PLANE_MAX_WIDTH;
	config->max_height = DRM_SHADOW_PLANE_MAX_HEIGHT;
	config->preferred_depth = 24;
	config->funcs = &pagelcd_mode_config_funcs;
	config->helper_private = &pagelcd_mode_config_helper_funcs;

	return 0;
}

static int pagelcd_init_simple_pipe(struct drm_device *drm, struct pagelcd_pipe *pipe)
{
	struct drm_crtc *crtc = &pipe->simple.crtc;
	int ret;

	ret = drm_simple_display_pipe_init(drm, &pipe->simple, &pagelcd_pipe_funcs,
					   pagelcd_formats, ARRAY_SIZE(pagelcd_formats),
					   pagelcd_modifiers, &pipe->connector);
	if (ret)
		return ret;

	drm_encoder_helper_add(&pipe->simple.encoder, &pagelcd_encoder_helper_funcs);
	drm_plane_enable_fb_damage_clips(&pipe->simple.plane);

	ret = drm_plane_create_blend_mode_property(&pipe->simple.plane,
						   BIT(DRM_MODE_BLEND_PREMULTI));
	if (ret)
		return ret;

	/* The helper has no hook for timestamps, without which an idle counter stalls. */
	pipe->crtc_funcs = *crtc->funcs;
	pipe->crtc_funcs.enable_vblank = pagelcd_vblank_enable;
	pipe->crtc_funcs.disable_vblank = pagelcd_vblank_disable;
	pipe->crtc_funcs.get_vblank_timestamp = pagelcd_vblank_timestamp;
	crtc->funcs = &pipe->crtc_funcs;

	return 0;
}

int pagelcd_pipe_init(struct pagelcd *lcd)
{
	struct drm_device *drm = &lcd->drm;
	struct pagelcd_pipe *pipe;
	int ret;

	/* Allocated first, so that it outlives the mode configuration's cleanup */
	pipe = drmm_kzalloc(drm, sizeof(*pipe), GFP_KERNEL);
	if (!pipe)
		return -ENOMEM;

	pagelcd_init_mode(&lcd->mode, &lcd->config);

	ret = pagelcd_init_mode_config(lcd);
	if (ret)
		return ret;

	ret = drm_connector_init(drm, &pipe->connector, &pagelcd_connector_funcs,
				 lcd->config.connector_type);
	if (ret)
		return ret;

	drm_connector_helper_add(&pipe->connector, &pagelcd_connector_helper_funcs);

	ret = pagelcd_init_simple_pipe(drm, pipe);
	if (ret)
		return ret;

	ret = pagelcd_vblank_init(lcd, &pipe->simple.crtc);
	if (ret)
		return ret;

	pagelcd_poll_init(lcd, &pipe->simple.plane);

	/* The reset helpers cannot report a failed allocation. */
	drm_mode_config_reset(drm);
	if (!pipe->simple.plane.state || !pipe->simple.crtc.state || !pipe->connector.state)
		return -ENOMEM;

	return 0;
}
