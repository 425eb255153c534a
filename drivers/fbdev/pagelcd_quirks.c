// SPDX-License-Identifier: GPL-2.0
/*
 * Workarounds for bugs in the kernel's fbdev code. compat.mk defines the QUIRK_
 * macros for the kernels that have them.
 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/mm.h>

#include <drm/drm_drv.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_shmem_helper.h>

#include "pagelcd_fbdev.h"

#ifdef QUIRK_SHARED_DEFIO
/*
 * In 6.1, all devices have one list of the pages that mmap has dirtied, so one
 * takes another's updates.
 */
static void pagelcd_unshare_defio(struct fb_deferred_io *own, struct fb_info *info)
{
	own->delay = info->fbdefio->delay;
	INIT_LIST_HEAD(&own->pagereflist);
#ifdef HAVE_FB_DEFERRED_IO_LOCK
	mutex_init(&own->lock);
#endif
	info->fbdefio = own;
}
#endif

#ifdef QUIRK_LINE_END
/*
 * From 6.1 to at least 6.18, the helpers lose damage that lies within one line
 * and reaches its end. At 128 pixels that is every block dd writes by default,
 * and at 132x32 the last page of a mapping. A page's worth of bytes before @end
 * spans several lines.
 */
static void pagelcd_fbdev_damage_up_to(struct fb_info *info, unsigned long end)
{
	struct fb_deferred_io_pageref page = { .offset = end - min(end, PAGE_SIZE) };
	LIST_HEAD(pages);

	list_add(&page.list, &pages);
	drm_fb_helper_deferred_io(info, &pages);
}

void pagelcd_quirk_written(struct fb_info *info, size_t count, unsigned long end)
{
	if (count <= info->fix.line_length && !(end % info->fix.line_length))
		pagelcd_fbdev_damage_up_to(info, end);
}

void pagelcd_quirk_mapped(struct fb_info *info, struct list_head *pages)
{
	struct fb_deferred_io_pageref *page;

	list_for_each_entry(page, pages, list)
		if (page->offset + info->fix.line_length >= info->screen_size)
			pagelcd_fbdev_damage_up_to(info, info->screen_size);
}
#endif

#ifdef QUIRK_STOLEN_PAGES
/*
 * In 6.12, mmap takes the buffer's pages from their shmem file, by pointing their
 * mapping field at the device node. Nothing points it back.
 */
static void pagelcd_give_pages_back(struct drm_gem_object *gem)
{
	struct page **pages = to_drm_gem_shmem_obj(gem)->pages;
	size_t i;

	for (i = 0; i < gem->size / PAGE_SIZE; i++)
		page_folio(pages[i])->mapping = gem->filp->f_mapping;
}

static int pagelcd_fbdev_open(struct fb_info *info, int user)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	int ret = fbdev->helper_ops->fb_open(info, user);

	if (!ret && user)
		fbdev->open_files++;

	return ret;
}

/* The node can be freed once it is closed, and compaction would still follow the field. */
static int pagelcd_fbdev_release(struct fb_info *info, int user)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	struct drm_fb_helper *helper = info->par;

	if (user && !--fbdev->open_files)
		pagelcd_give_pages_back(helper->fb->obj[0]);

	return fbdev->helper_ops->fb_release(info, user);
}

/*
 * The helper clears the field as it lets go, and freeing the shmem file then loops
 * for ever. So keep the buffer until after that.
 */
static void pagelcd_fbdev_destroy(struct fb_info *info)
{
	struct drm_fb_helper *helper = info->par;
	struct drm_gem_object *gem = helper->fb->obj[0];
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(gem);
	struct drm_device *drm = helper->dev;
	bool pinned;

	drm_dev_get(drm);
	drm_gem_object_get(gem);
	pinned = !drm_gem_shmem_pin(shmem);

	to_pagelcd_fbdev(info)->helper_ops->fb_destroy(info);

	if (pinned) {
		pagelcd_give_pages_back(gem);
		drm_gem_shmem_unpin(shmem);
	}
	drm_gem_object_put(gem);
	drm_dev_put(drm);
}
#endif

/*
 * The backlight core counts the framebuffers of all displays that it has seen
 * unblank, and switches every backlight off when none is left. It does so up to
 * 6.12, and later with CONFIG_FB_BACKLIGHT.
 */
#if defined(QUIRK_BLANK_EVENT) || defined(QUIRK_BLANK_CALL)
/* More users than all framebuffers together can take away */
#define PAGELCD_BACKLIGHT_USERS	(FB_MAX + 1)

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

/* Ours follows only its own panel, so keep that count from reaching zero. */
void pagelcd_quirk_hold_backlight(struct device *dev, struct backlight_device *backlight)
{
	if (backlight && !devm_add_action(dev, pagelcd_release_backlight, backlight))
		pagelcd_count_backlight_users(backlight, PAGELCD_BACKLIGHT_USERS);
}
#endif

#ifdef QUIRK_BLANK_EVENT
static int pagelcd_filter_blank(struct notifier_block *filter, unsigned long action, void *data)
{
	struct pagelcd_fbdev *fbdev = container_of(filter, struct pagelcd_fbdev, blank_filter);
	struct fb_event *event = data;

	return action == FB_EVENT_BLANK && event->info->fbops == &fbdev->ops ? NOTIFY_STOP :
									       NOTIFY_DONE;
}

static void pagelcd_remove_filter(struct drm_device *drm, void *filter)
{
	fb_unregister_client(filter);
}

/* Hear of the panel's blanking before the backlights do, and end it there. */
static void pagelcd_spare_backlights(struct pagelcd_fbdev *fbdev, struct drm_fb_helper *helper)
{
	struct notifier_block *filter = &fbdev->blank_filter;

	filter->notifier_call = pagelcd_filter_blank;
	filter->priority = INT_MAX;
	if (!drmm_add_action(helper->dev, pagelcd_remove_filter, filter))
		fb_register_client(filter);
}
#elif defined(QUIRK_BLANK_CALL)
/* A framebuffer that names a backlight tells no other, and one without operations is deaf. */
static void pagelcd_spare_backlights(struct pagelcd_fbdev *fbdev, struct drm_fb_helper *helper)
{
	static struct backlight_device nobody = {
		.ops_lock = __MUTEX_INITIALIZER(nobody.ops_lock),
	};

	pagelcd_fb_info(helper)->bl_dev = &nobody;
}
#endif

void pagelcd_quirks_init(struct pagelcd_fbdev *fbdev, struct fb_info *info)
{
#ifdef QUIRK_STOLEN_PAGES
	fbdev->ops.fb_open = pagelcd_fbdev_open;
	fbdev->ops.fb_release = pagelcd_fbdev_release;
	fbdev->ops.fb_destroy = pagelcd_fbdev_destroy;
#endif
#if defined(QUIRK_BLANK_EVENT) || defined(QUIRK_BLANK_CALL)
	pagelcd_spare_backlights(fbdev, info->par);
#endif
#ifdef QUIRK_SHARED_DEFIO
	pagelcd_unshare_defio(&fbdev->defio, info);
#endif
}
