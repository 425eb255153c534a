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
 *   vsync N                      wait for a vblank
 *   refused N                    make writes that store nothing, which is no drawing
 *   notice N MS FLAGS FILE       open the next notice, write this bitmap, and print the error
 *   events LABEL                 print for each notice: S shows, E ended, G gone, or -
 *   end INDEX                    close that notice
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <linux/fb.h>

#include "../../drivers/fbdev/pagelcd_ioctl.h"

#define MAX_SIZE	(256 * 64 * 4)

static struct device {
	int fd;
	char *pixels;
} devices[FB_MAX];

static struct pollfd notices[100];
static int notice_count;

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

static void write_nothing(struct device *fb)
{
	struct pagelcd_draw before = {}, after = {};
	off_t end = lseek(fb->fd, 0, SEEK_SET);
	char byte;

	while (read(fb->fd, &byte, 1) == 1)
		end++;

	if (ioctl(fb->fd, PAGELCD_FBIO_DRAW, &before) || pwrite(fb->fd, &byte, 0, 0) ||
	    pwrite(fb->fd, &byte, 1, end) > 0 || pwrite(fb->fd, &byte, 1, end + 1) > 0 ||
	    pwrite(fb->fd, (void *)(long)fb->fd, 1, 0) > 0 ||
	    ioctl(fb->fd, PAGELCD_FBIO_DRAW, &after))
		err(1, "a write that should store nothing");

	fprintf(stderr, "drawings: %u\n", after.serial - before.serial);
}

static void open_notice(struct device *fb, struct pagelcd_notice_request *request, const char *path)
{
	int file = open(path, O_RDONLY), fd = ioctl(fb->fd, PAGELCD_FBIO_NOTICE, request);
	char bitmap[2048];

	if (fd < 0 || write(fd, bitmap, read(file, bitmap, sizeof(bitmap))) < 0)
		fprintf(stderr, "notice %d: %s\n", notice_count, strerrorname_np(errno));

	notices[notice_count++] = (struct pollfd){ .fd = fd, .events = POLLOUT };
	close(file);
}

static void print_events(const char *label)
{
	poll(notices, notice_count, 0);
	fprintf(stderr, "%s: ", label);
	for (int i = 0; i < notice_count; i++)
		fputc(notices[i].revents & POLLERR ? 'G' : notices[i].revents & POLLHUP ? 'E' :
		      notices[i].revents & POLLOUT ? 'S' : '-', stderr);
	fputc('\n', stderr);
}

static void obey(const char *line)
{
	struct pagelcd_notice_request request;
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
	} else if (sscanf(line, "vsync %d", &number) == 1) {
		if (ioctl(device(number)->fd, FBIO_WAITFORVSYNC, &(__u32){ 0 }))
			err(1, "vsync");
	} else if (sscanf(line, "refused %d", &number) == 1) {
		write_nothing(device(number));
	} else if (sscanf(line, "notice %d %u %u %127s", &number, &request.milliseconds,
			  &request.flags, path) == 4) {
		open_notice(device(number), &request, path);
	} else if (sscanf(line, "events %127s", path) == 1) {
		print_events(path);
	} else if (sscanf(line, "end %d", &number) == 1) {
		close(notices[number].fd);
		notices[number].fd = -1;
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
