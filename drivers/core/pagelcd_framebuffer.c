// SPDX-License-Identifier: GPL-2.0
/*
 * Framebuffers that stay mapped from their first showing on. Mapping one anew
 * for each frame costs as much as converting a small change.
 */

#include <linux/iosys-map.h>
#include <linux/slab.h>

#include <drm/drm_file.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "pagelcd_internal.h"

/**
 * struct pagelcd_fb - a framebuffer
 * @base: the DRM core's part
 * @map: the whole buffer, once it has been shown; the plane's lock protects setting it
 * @copy: what is visible of a buffer in I/O memory; the panel's lock protects the contents
 * @is_console: the kernel draws it
 */
struct pagelcd_fb {
	struct drm_framebuffer base;
	struct iosys_map map[DRM_FORMAT_MAX_PLANES];
	u8 *copy;
	bool is_console;
};

static struct pagelcd_fb *to_pagelcd_fb(const struct drm_framebuffer *base)
{
	return container_of(base, struct pagelcd_fb, base);
}

bool pagelcd_fb_is_console(const struct drm_framebuffer *fb)
{
	return to_pagelcd_fb(fb)->is_console;
}

/* A copied row starts at a multiple of eight pixels, which is a whole byte in any format. */
static unsigned int pagelcd_fb_copy_pitch(const struct drm_framebuffer *fb, unsigned int x)
{
	return drm_format_info_min_pitch(fb->format, 0, x % 8 + to_pagelcd(fb->dev)->mode.hdisplay);
}

int pagelcd_fb_map(struct drm_framebuffer *base)
{
	struct pagelcd_fb *fb = to_pagelcd_fb(base);
	int ret;

	if (iosys_map_is_null(fb->map)) {
		ret = drm_gem_fb_vmap(base, fb->map, NULL);
		if (ret) {
			iosys_map_clear(fb->map);
			return ret;
		}
	}

	if (!fb->map->is_iomem || fb->copy)
		return 0;

	fb->copy = kvcalloc(to_pagelcd(base->dev)->mode.vdisplay, pagelcd_fb_copy_pitch(base, 7),
			    GFP_KERNEL);

	return fb->copy ? 0 : -ENOMEM;
}

/* Describe what a mapped framebuffer shows from (@x, @y) on, in memory that reads as RAM. */
struct pagelcd_source pagelcd_fb_source(struct drm_framebuffer *base, unsigned int x,
					unsigned int y)
{
	const struct drm_display_mode *mode = &to_pagelcd(base->dev)->mode;
	size_t offset = base->offsets[0] + (size_t)y * base->pitches[0];
	struct pagelcd_fb *fb = to_pagelcd_fb(base);
	struct pagelcd_source src = {
		.format = base->format->format,
		.pitch = base->pitches[0],
		.x = x,
		.width = mode->hdisplay,
		.height = mode->vdisplay,
	};

	if (!fb->map->is_iomem) {
		src.pixels = fb->map->vaddr + offset;
		return src;
	}

	offset += drm_format_info_min_pitch(base->format, 0, round_down(x, 8));
	src.pixels = fb->copy;
	src.pitch = pagelcd_fb_copy_pitch(base, x);
	src.x = x % 8;
	for (y = 0; y < src.height; y++, offset += base->pitches[0])
		iosys_map_memcpy_from(fb->copy + y * src.pitch, fb->map, offset, src.pitch);

	return src;
}

static void pagelcd_fb_destroy(struct drm_framebuffer *base)
{
	struct pagelcd_fb *fb = to_pagelcd_fb(base);

	kvfree(fb->copy);
	drm_gem_fb_vunmap(base, fb->map);
	drm_gem_fb_destroy(base);
}

static const struct drm_framebuffer_funcs pagelcd_fb_funcs = {
	.destroy = pagelcd_fb_destroy,
	.create_handle = drm_gem_fb_create_handle,
	.dirty = pagelcd_picture_dirty,
};

struct drm_framebuffer *pagelcd_fb_create(struct drm_device *drm, struct drm_file *file,
					  const struct drm_format_info *info,
					  const struct drm_mode_fb_cmd2 *cmd)
{
	struct pagelcd_fb *fb = kzalloc(sizeof(*fb), GFP_KERNEL);
	int ret;

	if (!fb)
		return ERR_PTR(-ENOMEM);

	fb->is_console = !file->filp;
	ret = drm_gem_fb_init_with_funcs(drm, &fb->base, file, info, cmd, &pagelcd_fb_funcs);
	if (ret) {
		kfree(fb);
		return ERR_PTR(ret);
	}

	return &fb->base;
}
