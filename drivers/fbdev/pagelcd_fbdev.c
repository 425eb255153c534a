// SPDX-License-Identifier: GPL-2.0
/*
 * The framebuffer device: the kernel's emulation, with our additions.
 */

#include <linux/pagemap.h>

#include "../extras/pagelcd_extras.h"

static ssize_t pagelcd_fbdev_write(struct fb_info *info, const char __user *buf, size_t count,
				   loff_t *pos)
{
	ssize_t written;

	/* Drawing is noted before it is done, so find out now whether anything will be stored. */
	if (count && fault_in_readable(buf, 1))
		return -EFAULT;
	if (count && *pos < info->screen_size)
		pagelcd_idle_note_program(info);

	written = to_pagelcd_fbdev(info)->helper_ops->fb_write(info, buf, count, pos);
	if (written > 0)
		pagelcd_quirks_written(info, written, *pos);

	return written;
}

static void pagelcd_fbdev_deferred_io(struct fb_info *info, struct list_head *pages)
{
	if (!list_empty(pages))
		pagelcd_idle_note_program(info);

	pagelcd_quirks_deferred_io(info, pages);
}

static int pagelcd_fbdev_blank(int blank, struct fb_info *info)
{
	if (blank == FB_BLANK_UNBLANK)
		pagelcd_idle_set_dark(info, false);

	return to_pagelcd_fbdev(info)->helper_ops->fb_blank(blank, info);
}

/* The emulation has made its device, and registers it next. fbcon may draw from then on. */
static void pagelcd_fbdev_amend(struct pagelcd_fbdev *fbdev, struct fb_info *info)
{
	fbdev->helper_ops = info->fbops;
	fbdev->ops = *info->fbops;
	fbdev->ops.fb_write = pagelcd_fbdev_write;
	fbdev->ops.fb_ioctl = pagelcd_ioctl;
	fbdev->ops.fb_compat_ioctl = pagelcd_compat_ioctl;
	fbdev->ops.fb_blank = pagelcd_fbdev_blank;
	fbdev->ops.fb_imageblit = pagelcd_console_imageblit;
	fbdev->ops.fb_fillrect = pagelcd_console_fillrect;
	fbdev->ops.fb_copyarea = pagelcd_console_copyarea;
	fbdev->ops.fb_cursor = pagelcd_console_cursor;
	info->fbops = &fbdev->ops;

	pagelcd_quirks_amend(fbdev, info);
	info->fbdefio->deferred_io = pagelcd_fbdev_deferred_io;
	pagelcd_console_init(info);
}

int pagelcd_extras_fbdev_probe(struct drm_fb_helper *helper,
			       struct drm_fb_helper_surface_size *sizes)
{
	int ret;

	/* sys_imageblit() runs off a buffer whose rows do not start at multiples of 32 bits. */
	if (sizes->surface_bpp < 32)
		sizes->surface_width = ALIGN(sizes->surface_width, 32 / sizes->surface_bpp);

	ret = pagelcd_quirks_probe(helper, sizes);
	if (!ret)
		pagelcd_fbdev_amend(&to_pagelcd(helper->dev)->extras->fbdev,
				    pagelcd_fb_info(helper));

	return ret;
}

void pagelcd_fbdev_setup(struct pagelcd_fbdev *fbdev)
{
	struct drm_device *drm = &fbdev->lcd->drm;

	pagelcd_quirks_setup(fbdev);
	pagelcd_client_setup(drm, fbdev->depth);
	if (!drm->fb_helper || !drm->fb_helper->fb)
		return;

	/* Pairs with pagelcd_fbdev_flush(), which sysfs can call already. */
	smp_store_release(&fbdev->info, pagelcd_fb_info(drm->fb_helper));
	pagelcd_console_follow_invert(fbdev->info);
	pagelcd_keys_init(fbdev);

	/* Set a mode now. Otherwise only fbcon would, and it may be on another display. */
	drm_fb_helper_hotplug_event(drm->fb_helper);
}

/* Wait until all that has been drawn has been committed. Returns whether there is a device. */
bool pagelcd_fbdev_flush(struct pagelcd_fbdev *fbdev)
{
	/* Pairs with pagelcd_fbdev_setup(). */
	struct fb_info *info = smp_load_acquire(&fbdev->info);

	if (info) {
		flush_delayed_work(&info->deferred_work);
		flush_work(&fbdev->lcd->drm.fb_helper->damage_work);
	}

	return info;
}
