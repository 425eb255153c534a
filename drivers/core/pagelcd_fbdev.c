// SPDX-License-Identifier: GPL-2.0
/*
 * What the kernel's fbdev emulation leaves to be done.
 */

#include <linux/backlight.h>
#include <linux/console.h>
#include <linux/device.h>
#include <linux/mm.h>

#include <drm/drm_drv.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_shmem_helper.h>

#include "pagelcd_internal.h"

/* More users than all framebuffers together can take away */
#define PAGELCD_BACKLIGHT_USERS	(FB_MAX + 1)

static struct pagelcd_fbdev *to_pagelcd_fbdev(struct fb_info *info)
{
	return container_of(info->fbops, struct pagelcd_fbdev, ops);
}

/*
 * Older helpers lose damage that lies within one line and reaches its end. At
 * 128 pixels that is every block dd writes by default, and at 132x32 the last
 * page of a mapping. A page's worth of bytes before @end spans several lines.
 */
static void pagelcd_fbdev_damage_up_to(struct fb_info *info, unsigned long end)
{
	struct fb_deferred_io_pageref page = { .offset = end - min(end, PAGE_SIZE) };
	LIST_HEAD(pages);

	list_add(&page.list, &pages);
	drm_fb_helper_deferred_io(info, &pages);
}

static ssize_t pagelcd_fbdev_write(struct fb_info *info, const char __user *buf, size_t count,
				   loff_t *pos)
{
	ssize_t written = to_pagelcd_fbdev(info)->helper_ops->fb_write(info, buf, count, pos);
	unsigned long end = *pos;

	if (written > 0 && written <= info->fix.line_length && !(end % info->fix.line_length))
		pagelcd_fbdev_damage_up_to(info, end);

	return written;
}

static void pagelcd_fbdev_deferred_io(struct fb_info *info, struct list_head *pages)
{
	struct fb_deferred_io_pageref *page;

	drm_fb_helper_deferred_io(info, pages);

	list_for_each_entry(page, pages, list)
		if (page->offset + info->fix.line_length >= info->screen_size)
			pagelcd_fbdev_damage_up_to(info, info->screen_size);
}

/*
 * In Linux 6.12, mmap takes the buffer's pages from their shmem file by writing
 * to their mapping field, and freeing the file then loops for ever. Keep the
 * buffer until the helper has let go, and give the pages back.
 */
static void pagelcd_fbdev_destroy(struct fb_info *info)
{
	struct drm_fb_helper *helper = info->par;
	struct drm_gem_object *gem = helper->fb->obj[0];
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(gem);
	struct drm_device *drm = helper->dev;
	bool pinned;
	size_t i;

	drm_dev_get(drm);
	drm_gem_object_get(gem);
	pinned = !drm_gem_shmem_pin(shmem);

	to_pagelcd_fbdev(info)->helper_ops->fb_destroy(info);

	if (pinned) {
		for (i = 0; i < gem->size / PAGE_SIZE; i++)
			page_folio(shmem->pages[i])->mapping = gem->filp->f_mapping;
		drm_gem_shmem_unpin(shmem);
	}
	drm_gem_object_put(gem);
	drm_dev_put(drm);
}

static void pagelcd_count_backlight_users(struct backlight_device *backlight, int change)
{
	mutex_lock(&backlight->ops_lock);
	backlight->use_count = max(backlight->use_count + change, 0);
	mutex_unlock(&backlight->ops_lock);
}

static void pagelcd_release_backlight(void *backlight)
{
	pagelcd_count_backlight_users(backlight, -PAGELCD_BACKLIGHT_USERS);
}

/*
 * The backlight core counts the framebuffers of all displays that it has seen
 * unblank, and switches every backlight off when none is left. Ours follows
 * only its own panel, so keep that count from reaching zero.
 */
static void pagelcd_hold_backlight(struct pagelcd *lcd)
{
	struct backlight_device *backlight = lcd->power.backlight;

	if (backlight && !devm_add_action(lcd->drm.dev, pagelcd_release_backlight, backlight))
		pagelcd_count_backlight_users(backlight, PAGELCD_BACKLIGHT_USERS);
}

void pagelcd_fbdev_setup(struct pagelcd *lcd)
{
	struct pagelcd_fbdev *fbdev = &lcd->fbdev;
	struct fb_deferred_io *defio;
	struct drm_fb_helper *helper;

	pagelcd_hold_backlight(lcd);
	pagelcd_client_setup(&lcd->drm);

	helper = lcd->drm.fb_helper;
	if (!helper || !helper->fb)
		return;

	WRITE_ONCE(fbdev->fb, helper->fb);

	fbdev->helper_ops = pagelcd_fb_info(helper)->fbops;
	fbdev->ops = *fbdev->helper_ops;
	fbdev->ops.fb_write = pagelcd_fbdev_write;
	fbdev->ops.fb_destroy = pagelcd_fbdev_destroy;
	/* The device is open to users already: publish a complete table. */
	smp_store_release(&pagelcd_fb_info(helper)->fbops, &fbdev->ops);

	defio = pagelcd_own_defio(helper);
	if (defio)
		WRITE_ONCE(defio->deferred_io, pagelcd_fbdev_deferred_io);

	/* Only fbcon sets a mode by itself, and it may be on another display. */
	drm_fb_helper_hotplug_event(helper);
}

/*
 * fbcon scrolls by redrawing piece by piece under the console lock, and the
 * first piece already causes a commit. Sending that would waste the scroll.
 */
bool pagelcd_fbdev_is_drawing(struct pagelcd *lcd, const struct drm_framebuffer *fb)
{
	return fb == READ_ONCE(lcd->fbdev.fb) && is_console_locked();
}
