// SPDX-License-Identifier: GPL-2.0
/*
 * The KMS objects. A commit converts the picture and leaves the bus to the
 * worker. This is the only file that knows drm_simple_display_pipe.
 */

#include <linux/dma-direction.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_print.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#include <drm/drm_vblank.h>

#include "pagelcd_internal.h"

/* The rest of a console's drawing is committed within two frames. */
#define PAGELCD_HOLD_FRAMES	3

struct pagelcd_pipe {
	struct drm_simple_display_pipe simple;
	struct drm_crtc_funcs crtc_funcs;
	struct drm_connector connector;
};

static const u32 pagelcd_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_RGB565,
	DRM_FORMAT_R8,
	DRM_FORMAT_R1,
};

static const u64 pagelcd_modifiers[] = {
	DRM_FORMAT_MOD_LINEAR,
	DRM_FORMAT_MOD_INVALID
};

static void pagelcd_take_picture(struct pagelcd *lcd, struct drm_plane_state *state,
				 const struct drm_rect *damage)
{
	const u8 *pixels = to_drm_shadow_plane_state(state)->data[0].vaddr;
	struct pagelcd_wanted *wanted = &lcd->wanted;
	struct drm_framebuffer *fb = state->fb;
	int top = state->src.y1 >> 16;
	struct pagelcd_source src = {
		.pixels = pixels + (size_t)top * fb->pitches[0],
		.format = fb->format->format,
		.pitch = fb->pitches[0],
		.x = state->src.x1 >> 16,
		.width = lcd->mode.hdisplay,
		.height = lcd->mode.vdisplay,
	};
	bool partial;
	int ret;

	ret = drm_gem_fb_begin_cpu_access(fb, DMA_FROM_DEVICE);
	if (ret) {
		drm_err_ratelimited(&lcd->drm, "cannot read the framebuffer: %pe\n", ERR_PTR(ret));
		return;
	}

	mutex_lock(&lcd->lock);

	/* A fractional source position makes the damage one row too tall. */
	partial = pagelcd_fbdev_is_drawing(lcd, fb);
	pagelcd_convert(wanted->frame, &src, &wanted->look, damage->y1 - top,
			min_t(unsigned int, damage->y2 - top, src.height));
	partial |= pagelcd_fbdev_is_drawing(lcd, fb);

	/* Never extend a hold, or a busy console would not show at all. */
	if (!partial)
		wanted->hold_until = 0;
	else if (!wanted->hold_until)
		wanted->hold_until = ktime_add_ns(ktime_get(),
						  PAGELCD_HOLD_FRAMES * lcd->vblank.period_ns);
	wanted->changed = true;

	mutex_unlock(&lcd->lock);

	drm_gem_fb_end_cpu_access(fb, DMA_FROM_DEVICE);
	pagelcd_worker_kick(lcd);
}

static void pagelcd_pipe_update(struct drm_simple_display_pipe *pipe,
				struct drm_plane_state *old_state)
{
	struct drm_plane_state *state = pipe->plane.state;
	struct drm_device *drm = pipe->crtc.dev;
	struct drm_rect damage;
	int idx;

	/* A modeset drops the damage clips, so enabling converts everything. */
	if (pipe->crtc.state->active &&
	    drm_atomic_helper_damage_merged(old_state, state, &damage) &&
	    drm_dev_enter(drm, &idx)) {
		pagelcd_take_picture(to_pagelcd(drm), state, &damage);
		drm_dev_exit(idx);
	}

	pagelcd_vblank_arm_event(&pipe->crtc);
}

static void pagelcd_pipe_enable(struct drm_simple_display_pipe *pipe,
				struct drm_crtc_state *crtc_state,
				struct drm_plane_state *plane_state)
{
	drm_crtc_vblank_on(&pipe->crtc);
	pagelcd_worker_set_on(to_pagelcd(pipe->crtc.dev), true);
}

static void pagelcd_pipe_disable(struct drm_simple_display_pipe *pipe)
{
	pagelcd_worker_set_on(to_pagelcd(pipe->crtc.dev), false);
	drm_crtc_vblank_off(&pipe->crtc);
}

static enum drm_mode_status pagelcd_pipe_mode_valid(struct drm_simple_display_pipe *pipe,
						    const struct drm_display_mode *mode)
{
	const struct drm_display_mode *fixed = &to_pagelcd(pipe->crtc.dev)->mode;
	enum drm_mode_status status = drm_crtc_helper_mode_valid_fixed(&pipe->crtc, mode, fixed);

	/* The vblank core counts frames by the mode's timings. */
	if (status == MODE_OK &&
	    !drm_mode_match(mode, fixed,
			    DRM_MODE_MATCH_TIMINGS | DRM_MODE_MATCH_CLOCK | DRM_MODE_MATCH_FLAGS))
		return MODE_BAD;

	return status;
}

static const struct drm_simple_display_pipe_funcs pagelcd_pipe_funcs = {
	.mode_valid = pagelcd_pipe_mode_valid,
	.enable = pagelcd_pipe_enable,
	.disable = pagelcd_pipe_disable,
	.update = pagelcd_pipe_update,
	DRM_GEM_SIMPLE_DISPLAY_PIPE_SHADOW_PLANE_FUNCS,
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

/* As the default, but a timer that is late under load is no reason to warn. */
static void pagelcd_commit_tail(struct pagelcd_atomic_commit *state)
{
	struct drm_device *drm = state->dev;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	drm_atomic_helper_commit_hw_done(state);
	drm_atomic_helper_wait_for_flip_done(drm, state);
	drm_atomic_helper_cleanup_planes(drm, state);
}

static const struct drm_mode_config_helper_funcs pagelcd_mode_config_helper_funcs = {
	.atomic_commit_tail = pagelcd_commit_tail,
};

static const struct drm_mode_config_funcs pagelcd_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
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

	config->min_width = lcd->mode.hdisplay;
	config->min_height = lcd->mode.vdisplay;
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

	drm_plane_enable_fb_damage_clips(&pipe->simple.plane);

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

	/* The reset helpers cannot report a failed allocation. */
	drm_mode_config_reset(drm);
	if (!pipe->simple.plane.state || !pipe->simple.crtc.state || !pipe->connector.state)
		return -ENOMEM;

	return 0;
}

/* Convert the current framebuffer again, after a change of look. */
int pagelcd_pipe_redraw(struct pagelcd *lcd)
{
	struct drm_plane *plane = lcd->vblank.crtc->primary;
	struct drm_framebuffer *fb;
	int ret;

	drm_modeset_lock(&plane->mutex, NULL);
	fb = plane->state->fb;
	if (fb)
		drm_framebuffer_get(fb);
	drm_modeset_unlock(&plane->mutex);

	if (!fb)
		return 0;

	ret = drm_atomic_helper_dirtyfb(fb, NULL, 0, 0, NULL, 0);
	drm_framebuffer_put(fb);

	return ret;
}
