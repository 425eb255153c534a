// SPDX-License-Identifier: GPL-2.0
/*
 * Draws a chessboard in a display's framebuffer. The picture stays after the program ends.
 *
 *   cc fbdev.c -o fbdev
 *   ./fbdev [/dev/fbN]
 */

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/fb.h>
#include <linux/kd.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

/* A monitor may have /dev/fb0, and the numbers can change between boots. So ask sysfs. */
static const char *first_display(void)
{
	static char path[32];
	glob_t found;

	if (glob("/sys/bus/*/drivers/pagelcd-*/*/graphics/fb*", 0, NULL, &found))
		errx(1, "no display is running");

	snprintf(path, sizeof(path), "/dev%s", strrchr(found.gl_pathv[0], '/'));
	globfree(&found);

	return path;
}

int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : first_display();
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
	int fd = open(path, O_RDWR);
	unsigned char *pixels;
	unsigned int size;

	if (fd < 0 || ioctl(fd, FBIOGET_VSCREENINFO, &var) || ioctl(fd, FBIOGET_FSCREENINFO, &fix))
		err(1, "%s", path);

	/* The console stays off this display until a program sets KD_TEXT. */
	if (ioctl(fd, KDSETMODE, KD_GRAPHICS))
		err(1, "%s is not a pagelcd display", path);

	/* This switches the display on, and also waits for what the console is still drawing. */
	if (ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK))
		err(1, "cannot switch the display on");

	pixels = mmap(NULL, fix.smem_len, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (pixels == MAP_FAILED)
		err(1, "cannot map %s", path);

	/* A pixel has 2 or 4 bytes. At both depths they are all 0 for black, and 0xff for white. */
	size = var.bits_per_pixel / 8;
	for (unsigned int y = 0; y < var.yres; y++) {
		/* A row may be longer than its pixels. */
		unsigned char *row = pixels + (var.yoffset + y) * fix.line_length;

		for (unsigned int x = 0; x < var.xres; x++)
			memset(row + x * size, (x / 8 + y / 8) % 2 ? 0xff : 0, size);
	}

	return 0;
}
