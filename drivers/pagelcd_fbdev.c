// SPDX-License-Identifier: GPL-2.0
/*
 * What the kernel's fbdev emulation leaves to be done.
 */

#include <linux/console.h>
#include <linux/math64.h>

#include <drm/drm_fb_helper.h>

#include "pagelcd_drv.h"

/*
 * Older fbdev helpers lose the damage of a write that lies within one line and
 * reaches its end. At 128 pixels that is every block dd writes by default.
 * Copying the line onto itself marks it, in every version of the helpers.
 */
static ssize_t pagelcd_fbdev_write(struct fb_info *info, const char __user *buf, size_t count,
				   loff_t *pos)
{
	struct pagelcd_fbdev *fbdev = container_of(info->fbops, struct pagelcd_fbdev, ops);
	struct fb_copyarea line = { .width = info->var.xres, .height = 1 };
	ssize_t written = fbdev->helper_ops->fb_write(info, buf, count, pos);
	u32 rest;

	if (written <= 0 || written > info->fix.line_length)
		return written;

	line.sy = div_u64_rem(*pos, info->fix.line_length, &rest) - 1;
	line.dy = line.sy;
	if (!rest && line.dy < info->var.yres_virtual)
		fbdev->helper_ops->fb_copyarea(info, &line);

	return written;
}

void pagelcd_fbdev_setup(struct pagelcd *lcd)
{
	struct pagelcd_fbdev *fbdev = &lcd->fbdev;
	struct drm_fb_helper *helper;

	pagelcd_client_setup(&lcd->drm);

	helper = lcd->drm.fb_helper;
	if (!helper || !helper->fb)
		return;

	WRITE_ONCE(fbdev->fb, helper->fb);

	fbdev->helper_ops = pagelcd_fb_info(helper)->fbops;
	fbdev->ops = *fbdev->helper_ops;
	fbdev->ops.fb_write = pagelcd_fbdev_write;
	/* The device is open to users already: publish a complete table. */
	smp_store_release(&pagelcd_fb_info(helper)->fbops, &fbdev->ops);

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
