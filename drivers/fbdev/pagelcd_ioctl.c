// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls with which programs share the framebuffer device. Each runs
 * under the device's lock.
 */

#include <linux/compat.h>
#include <linux/uaccess.h>

#include <drm/drm_framebuffer.h>

#include "../extras/pagelcd_extras.h"

static int pagelcd_ioctl_draw(struct fb_info *info, struct pagelcd_draw __user *arg)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	size_t size = info->var.yres * info->fix.line_length;
	struct drm_fb_helper *helper = info->par;
	u32 serial = atomic_read(&fbdev->idle.serial);
	struct pagelcd_draw draw;
	ssize_t written;
	loff_t pos = 0;
	int ret;

	if (copy_from_user(&draw, arg, sizeof(draw)))
		return -EFAULT;

	if (draw.flags & ~(PAGELCD_DRAW_IF_LAST | PAGELCD_DRAW_DARK))
		return -EINVAL;

	if (draw.flags & PAGELCD_DRAW_IF_LAST && draw.serial != serial)
		return -ESTALE;

	if (draw.pixels) {
		if (info->state != FBINFO_STATE_RUNNING)
			return -EPERM;

		written = info->fbops->fb_write(info, u64_to_user_ptr(draw.pixels), size, &pos);
		if (written != size)
			return written < 0 ? written : -EFAULT;

		/* Reading the serial again would hide another program's write in between. */
		serial++;
	}

	if (draw.flags & PAGELCD_DRAW_DARK) {
		pagelcd_idle_set_dark(info, true);
		ret = helper->fb->funcs->dirty(helper->fb, NULL, 0, 0, NULL, 0);
		if (ret)
			return ret;
	}

	return put_user(serial, &arg->serial);
}

static int pagelcd_ioctl_notices(struct pagelcd_fbdev *fbdev, u32 __user *arg)
{
	u32 step;

	if (get_user(step, arg))
		return -EFAULT;

	fbdev->notices += step;
	if (step)
		pagelcd_notices_end_all(fbdev->lcd->extras, false);

	return put_user(fbdev->notices, arg);
}

/*
 * KDSETMODE and KDGETMODE work as on a VT, but for this device alone. A VT's own
 * mode needs root, stops the console on a monitor too, and lasts only until the
 * next login prompt.
 */
int pagelcd_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);

	switch (cmd) {
	case KDSETMODE:
		if (arg != KD_TEXT && arg != KD_GRAPHICS && arg != PAGELCD_KD_UNTIL_KEY)
			return -EINVAL;

		pagelcd_fbdev_set_mode(fbdev, arg);
		return 0;
	case KDGETMODE:
		return put_user(READ_ONCE(fbdev->console.mode), (int __user *)arg);
	case PAGELCD_FBIO_DRAW:
		return pagelcd_ioctl_draw(info, (void __user *)arg);
	case PAGELCD_FBIO_NOTICES:
		return pagelcd_ioctl_notices(fbdev, (u32 __user *)arg);
	case PAGELCD_FBIO_NOTICE:
		return pagelcd_notice_open(fbdev->lcd->extras, (void __user *)arg);
	default:
		return fbdev->helper_ops->fb_ioctl(info, cmd, arg);
	}
}

/* For a 32-bit program the fbdev core does not take the lock. */
int pagelcd_compat_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	int ret;

	lock_fb_info(info);
	ret = pagelcd_ioctl(info, cmd, (unsigned long)compat_ptr(arg));
	unlock_fb_info(info);

	return ret;
}
