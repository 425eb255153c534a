// SPDX-License-Identifier: GPL-2.0
/*
 * An fbdev client. It takes one command a line, and answers each with "ok" or
 * exits. N is the number of a /dev/fbN, which stays open and mapped from its
 * first use.
 *
 *   store N FILE OFFSET LENGTH   copy this part of the file through the mapping
 *   load N                       read the first pixel through the mapping
 *   pan N Y                      show the buffer from this row on
 *   var N                        write the variable screen info back, by force too
 *   close N                      close the file, but keep the mapping
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <linux/fb.h>

#define MAX_SIZE	(256 * 64 * 4)

static struct device {
	int fd;
	char *pixels;
} devices[FB_MAX];

/* No ioctl: the first store has to show without one. */
static struct device *device(unsigned int number)
{
	struct device *fb = &devices[number % FB_MAX];
	char path[32];

	if (fb->pixels)
		return fb;

	snprintf(path, sizeof(path), "/dev/fb%u", number);
	fb->fd = open(path, O_RDWR);
	fb->pixels = mmap(NULL, MAX_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fb->fd, 0);
	if (fb->pixels == MAP_FAILED)
		err(1, "%s", path);

	return fb;
}

static void store(struct device *fb, const char *path, int offset, int length)
{
	static char bytes[MAX_SIZE];
	int file = open(path, O_RDONLY);

	if (read(file, bytes, sizeof(bytes)) < offset + length)
		errx(1, "%s is missing or too short", path);

	close(file);
	memcpy(fb->pixels + offset, bytes + offset, length);
}

static void put_var(struct device *fb, __u32 activate)
{
	struct fb_var_screeninfo before, after;

	if (ioctl(fb->fd, FBIOGET_VSCREENINFO, &before))
		err(1, "get screen info");

	after = before;
	after.activate = activate;
	if (ioctl(fb->fd, FBIOPUT_VSCREENINFO, &after) ||
	    ioctl(fb->fd, FBIOGET_VSCREENINFO, &after))
		err(1, "put screen info");

	after.activate = before.activate;
	if (memcmp(&before, &after, sizeof(after)))
		errx(1, "the screen info changed");
}

static void pan(struct device *fb, int row)
{
	struct fb_var_screeninfo var = { .yoffset = row };

	if (ioctl(fb->fd, FBIOPAN_DISPLAY, &var))
		err(1, "pan");
}

static void obey(const char *line)
{
	int number, offset, length;
	char path[128];

	if (sscanf(line, "store %d %127s %d %d", &number, path, &offset, &length) == 4) {
		store(device(number), path, offset, length);
	} else if (sscanf(line, "load %d", &number) == 1) {
		printf("%d ", device(number)->pixels[0]);
	} else if (sscanf(line, "pan %d %d", &number, &offset) == 2) {
		pan(device(number), offset);
	} else if (sscanf(line, "var %d", &number) == 1) {
		put_var(device(number), FB_ACTIVATE_NOW);
		put_var(device(number), FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE);
	} else if (sscanf(line, "close %d", &number) == 1) {
		close(device(number)->fd);
	} else {
		errx(2, "no such command: %s", line);
	}
}

int main(void)
{
	char line[256];

	while (fgets(line, sizeof(line), stdin)) {
		obey(line);
		puts("ok");
		fflush(stdout);
	}

	return 0;
}
