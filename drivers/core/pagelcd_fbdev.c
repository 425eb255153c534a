// SPDX-License-Identifier: GPL-2.0
/*
 * The framebuffer device: the kernel's emulation, with our additions.
 */

#include "pagelcd_internal.h"

void pagelcd_fbdev_setup(struct pagelcd *lcd)
{
	struct pagelcd_fbdev *fbdev = &lcd->fbdev;
	struct drm_fb_helper *helper;
	struct fb_info *info;

	pagelcd_client_setup(&lcd->drm, fbdev->depth);

	helper = lcd->drm.fb_helper;
	if (!helper || !helper->fb)
		return;

	/* The kernel's command line can overrule the depth. */
	info = pagelcd_fb_info(helper);
	fbdev->depth = info->var.bits_per_pixel;

	fbdev->helper_ops = info->fbops;
	fbdev->ops = *info->fbops;
	pagelcd_console_init(fbdev, info);
	pagelcd_fbdev_mend(lcd, helper);

	/* The device is open to users already: publish a complete table. */
	smp_store_release(&info->fbops, &fbdev->ops);

	/* Only fbcon sets a mode by itself, and it may be on another display. */
	drm_fb_helper_hotplug_event(helper);
}
