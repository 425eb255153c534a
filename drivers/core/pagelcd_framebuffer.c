// SPDX-License-Identifier: GPL-2.0
/*
 * Framebuffers, which know their client.
 */

#include <linux/slab.h>

#include <drm/drm_damage_helper.h>
#include <drm/drm_file.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "pagelcd_core.h"

/**
 * struct pagelcd_fb - a framebuffer
 * @base: the DRM core's part
 * @client: who made it, or NULL for the kernel; never dereferenced
 * @copy: what is visible of a buffer in I/O memory; only commits use it
 */
struct pagelcd_fb {
	struct drm_framebuffer base;
	const struct drm_file *client;
	u8 *copy;
};

static struct pagelcd_fb *to_pagelcd_fb(const struct drm_framebuffer *base)
{
	return container_of(base, struct pagelcd_fb, base);
}

const struct drm_file *pagelcd_fb_client(const struct drm_framebuffer *fb)
{
	return to_pagelcd_fb(fb)->client;
}

/* A copied row starts at a multiple of eight pixels, which is a whole byte in any format. */
static unsigned int pagelcd_fb_copy_pitch(const struct drm_framebuffer *fb, unsigned int x)
{
	return drm_format_info_min_pitch(fb->format, 0, x % 8 + to_pagelcd(fb->dev)->mode.hdisplay);
}

/* Describe what a visible plane shows, in memory that reads as RAM. */
int pagelcd_fb_source(struct drm_plane_state *state, struct pagelcd_source *src)
{
	const struct iosys_map *map = to_drm_shadow_plane_state(state)->data;
	const struct drm_framebuffer *base = state->fb;
	const struct drm_display_mode *mode = &to_pagelcd(base->dev)->mode;
	size_t offset = (size_t)(state->src.y1 >> 16) * base->pitches[0];
	struct pagelcd_fb *fb = to_pagelcd_fb(base);
	unsigned int y;

	*src = (struct pagelcd_source){
		.format = base->format->format,
		.pitch = base->pitches[0],
		.x = state->src.x1 >> 16,
		.width = mode->hdisplay,
		.height = mode->vdisplay,
	};

	if (!map->is_iomem) {
		src->pixels = map->vaddr + offset;
		return 0;
	}

	fb->copy = fb->copy ?: kvcalloc(src->height, pagelcd_fb_copy_pitch(base, 7), GFP_KERNEL);
	if (!fb->copy)
		return -ENOMEM;

	offset += drm_format_info_min_pitch(base->format, 0, round_down(src->x, 8));
	src->pixels = fb->copy;
	src->pitch = pagelcd_fb_copy_pitch(base, src->x);
	src->x %= 8;
	for (y = 0; y < src->height; y++, offset += base->pitches[0])
		iosys_map_memcpy_from(fb->copy + y * src->pitch, map, offset, src->pitch);

	return 0;
}

static void pagelcd_fb_destroy(struct drm_framebuffer *base)
{
	kvfree(to_pagelcd_fb(base)->copy);
	drm_gem_fb_destroy(base);
}

static const struct drm_framebuffer_funcs pagelcd_fb_funcs = {
	.destroy = pagelcd_fb_destroy,
	.create_handle = drm_gem_fb_create_handle,
	.dirty = drm_atomic_helper_dirtyfb,
};

struct drm_framebuffer *pagelcd_fb_create(struct drm_device *drm, struct drm_file *file,
					  const struct drm_format_info *info,
					  const struct drm_mode_fb_cmd2 *cmd)
{
	struct pagelcd_fb *fb;
	int ret;

	/* A client in the kernel that is not the fbdev emulation, as drm_log, is a console too. */
	if (!file->filp && !drm->fb_helper && to_pagelcd(drm)->fbdev.config.no_console)
		return ERR_PTR(-EPERM);

	fb = kzalloc(sizeof(*fb), GFP_KERNEL);
	if (!fb)
		return ERR_PTR(-ENOMEM);

	fb->client = file->filp ? file : NULL;
	ret = drm_gem_fb_init_with_funcs(drm, &fb->base, file, info, cmd, &pagelcd_fb_funcs);
	if (ret) {
		kfree(fb);
		return ERR_PTR(ret);
	}

	return &fb->base;
}
