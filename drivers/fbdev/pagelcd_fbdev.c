// SPDX-License-Identifier: GPL-2.0
/*
 * The framebuffer device: the kernel's emulation, with our additions.
 */

#include <linux/kd.h>
#include <linux/uaccess.h>

#include "pagelcd_fbdev.h"

static ssize_t pagelcd_fbdev_write(struct fb_info *info, const char __user *buf, size_t count,
				   loff_t *pos)
{
	ssize_t written;

	pagelcd_idle_note_program(info);
	written = to_pagelcd_fbdev(info)->helper_ops->fb_write(info, buf, count, pos);
	if (written > 0)
		pagelcd_quirk_written(info, written, *pos);

	return written;
}

static void pagelcd_fbdev_deferred_io(struct fb_info *info, struct list_head *pages)
{
	if (!list_empty(pages))
		pagelcd_idle_note_program(info);

	drm_fb_helper_deferred_io(info, pages);
	pagelcd_quirk_mapped(info, pages);
}

/*
 * The terminals' own requests, for this device alone. A terminal's mode needs
 * root, silences the monitor too, and lasts only until the next login prompt.
 */
static int pagelcd_fbdev_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);

	switch (cmd) {
	case KDSETMODE:
		return pagelcd_console_set_mode(&fbdev->console, arg);
	case KDGETMODE:
		return put_user(READ_ONCE(fbdev->console.mode), (int __user *)arg);
	default:
		return fbdev->helper_ops->fb_ioctl(info, cmd, arg);
	}
}

static int pagelcd_fbdev_compat_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	return cmd == KDSETMODE || cmd == KDGETMODE ? pagelcd_fbdev_ioctl(info, cmd, arg) :
						      -ENOIOCTLCMD;
}

void pagelcd_fbdev_setup(struct pagelcd_fbdev *fbdev, struct drm_device *drm, u32 depth,
			 struct backlight_device *backlight)
{
	struct drm_fb_helper *helper;
	struct fb_info *info;
	bool has_own_defio;

	pagelcd_client_setup(drm, depth);

	helper = drm->fb_helper;
	if (!helper || !helper->fb)
		return;

	info = pagelcd_fb_info(helper);
	fbdev->helper_ops = info->fbops;
	fbdev->ops = *info->fbops;
	fbdev->ops.fb_write = pagelcd_fbdev_write;
	fbdev->ops.fb_ioctl = pagelcd_fbdev_ioctl;
	fbdev->ops.fb_compat_ioctl = pagelcd_fbdev_compat_ioctl;
	fbdev->ops.fb_imageblit = pagelcd_console_imageblit;
	fbdev->ops.fb_fillrect = pagelcd_console_fillrect;
	fbdev->ops.fb_copyarea = pagelcd_console_copyarea;
	fbdev->ops.fb_cursor = pagelcd_idle_note_cursor;
	pagelcd_console_init(&fbdev->console, info);
	has_own_defio = pagelcd_quirks_init(fbdev, helper, backlight);

	/* The device is open to users already: publish a complete table, then what needs it. */
	smp_store_release(&info->fbops, &fbdev->ops);
	if (has_own_defio)
		xchg(&info->fbdefio->deferred_io, pagelcd_fbdev_deferred_io);

	/* Only fbcon sets a mode by itself, and it may be on another display. */
	drm_fb_helper_hotplug_event(helper);
}
