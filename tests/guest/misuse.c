// SPDX-License-Identifier: GPL-2.0
/*
 * Shows /picture, asks for things that are wrong, and prints each answer. The
 * buffer is spoiled first, so whatever is wrongly accepted reaches the display.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "kms.h"

static struct kms kms;
static struct kms_buffer buffer;

static void report(const char *request, int result)
{
	printf("%s: %s\n", request, result ? strerrorname_np(errno) : "ok");
}

static void snap(const char *name)
{
	usleep(300000);
	printf("@@ %s\n", name);
}

static void try_mode(const char *request, int wider, int taller, int clock, int scans)
{
	struct kms other = kms;

	other.mode.hdisplay += wider;
	other.mode.vdisplay += taller;
	other.mode.clock = clock;
	other.mode.vscan = scans;
	report(request, kms_show(&other, buffer.fb, 0, 0));
}

static void try_framebuffer(const char *request, __u32 width, __u32 height, __u32 format,
			    __u32 pitch, __u32 offset)
{
	struct drm_mode_fb_cmd2 fb = {
		.width = width, .height = height, .pixel_format = format,
		.handles = { buffer.handle }, .pitches = { pitch }, .offsets = { offset },
	};

	/* Some are wrong only for showing, and Linux 6.1 looks at the format only then. */
	report(request, ioctl(kms.fd, DRM_IOCTL_MODE_ADDFB2, &fb) ?:
			kms_show(&kms, fb.fb_id, 0, 0));
}

static void try_damage(const char *request, struct drm_clip_rect clip)
{
	report(request, kms_dirty(&kms, buffer.fb, &clip, 1));
}

int main(void)
{
	setlinebuf(stdout);
	if (kms_open(&kms, "/dev/dri/card0") || kms_create_buffer(&kms, &buffer) ||
	    read(open("/picture", O_RDONLY), buffer.pixels, buffer.size) <= 0 ||
	    kms_show(&kms, buffer.fb, 0, 0) || kms_dirty(&kms, buffer.fb, NULL, 0))
		err(1, "cannot show /picture");

	snap("shown");
	memset(buffer.pixels, 0xff, buffer.size);

	try_mode("narrow mode", -8, 0, 1, 1);
	try_mode("short mode", 0, -8, 1, 1);
	try_mode("wide mode", 8, 0, 1, 1);
	try_mode("no clock", 0, 0, 0, 1);
	try_mode("huge clock", 0, 0, INT_MAX, 1);
	try_mode("repeated lines", 0, 0, 1, 4);
	report("source outside", kms_show(&kms, buffer.fb, 1, 0));

	try_framebuffer("narrow framebuffer", 127, 64, DRM_FORMAT_XRGB8888, 512, 0);
	try_framebuffer("huge framebuffer", 5000, 64, DRM_FORMAT_R1, 640, 0);
	try_framebuffer("short pitch", 128, 64, DRM_FORMAT_XRGB8888, 508, 0);
	try_framebuffer("short R1 pitch", 129, 64, DRM_FORMAT_R1, 16, 0);
	try_framebuffer("past the buffer", 128, 64, DRM_FORMAT_XRGB8888, 512, 4);
	try_framebuffer("R1 past the buffer", 129, 64, DRM_FORMAT_R1, 512, 512 - 16);
	try_framebuffer("unknown format", 128, 64, DRM_FORMAT_YUYV, 512, 0);

	try_damage("damage outside", (struct drm_clip_rect){ 200, 100, 300, 200 });
	try_damage("damage inside out", (struct drm_clip_rect){ 100, 50, 10, 5 });
	try_damage("empty damage", (struct drm_clip_rect){ 10, 10, 10, 10 });
	snap("refused");

	try_damage("damage too large", (struct drm_clip_rect){ 0, 32, 65535, 65535 });
	snap("clipped");

	return 0;
}
