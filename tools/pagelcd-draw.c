// SPDX-License-Identifier: GPL-2.0
/*
 * Draws a PBM or the test pattern on a display, with only the C library and sysfs.
 * The program ends after one picture, so it frees nothing.
 */

#undef _GNU_SOURCE
#define _GNU_SOURCE

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <glob.h>
#include <linux/fb.h>
#include <linux/ioctl.h>
#include <linux/kd.h>
#include <linux/major.h>
#include <poll.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "../drivers/fbdev/pagelcd_ioctl.h"

#define USAGE "usage: pagelcd-draw [--panel NAME] [--for SECONDS [--replace]] " \
	      "FILE | - | --test | --clear | --list"
#define LONGEST_SECONDS 1000000000

struct display {
	char *name;
	char *fb;	/* This is its framebuffer's folder in sysfs. */
	char *node;	/* This is its framebuffer in /dev, or NULL. */
	int width, height;
};

/* A picture has a byte for each of the display's pixels, row by row. */
enum { BLACK = 0x00, WHITE = 0xff };

static void *allocate(size_t size)
{
	void *memory = calloc(size, 1);

	if (!memory)
		errx(1, "out of memory");

	return memory;
}

static char *format(const char *pattern, ...)
{
	va_list args;
	char *text;

	va_start(args, pattern);
	if (vasprintf(&text, pattern, args) < 0)
		errx(1, "out of memory");
	va_end(args);

	return text;
}

/* Return the first line of a file in the framebuffer's folder. */
static char *attribute(const struct display *display, const char *name)
{
	FILE *file = fopen(format("%s/%s", display->fb, name), "r");
	char line[256] = "";

	if (!file || (!fgets(line, sizeof(line), file) && ferror(file)))
		errx(1, "%s has gone", display->name);
	fclose(file);

	return format("%.*s", (int)strcspn(line, "\n"), line);
}

static bool is_node_of(const struct display *display, const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISCHR(status.st_mode) &&
	       !strcmp(attribute(display, "dev"),
		       format("%u:%u", major(status.st_rdev), minor(status.st_rdev)));
}

static struct display describe(char *fb)
{
	char *device = basename(format("%.*s", (int)(strstr(fb, "/graphics/") - fb), fb));
	char name[256], address[3], *mode;
	struct display display = { .fb = fb };
	glob_t nodes = { 0 };
	int bus;

	if (sscanf(device, "%d-00%2s", &bus, address) == 2)
		display.name = format("i2c%d.%s", bus, address);
	else
		display.name = strcmp(device, "pagelcd") ? device : "parallel";

	/* udev's name lasts when a bus gets another number. A container may have only that. */
	glob("/dev/fb[0-9]*", 0, NULL, &nodes);
	glob("/dev/pagelcd/*/fb", nodes.gl_pathc ? GLOB_APPEND : 0, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc; i++) {
		if (!is_node_of(&display, nodes.gl_pathv[i]))
			continue;

		display.node = display.node ?: nodes.gl_pathv[i];
		if (sscanf(nodes.gl_pathv[i], "/dev/pagelcd/%255[^/]", name) == 1)
			display.name = format("%s", name);
	}

	/* The virtual size may include padding, and a second buffer. */
	mode = attribute(&display, "modes");
	mode = *mode ? mode : attribute(&display, "virtual_size");
	if (sscanf(mode + strcspn(mode, "123456789"), "%d%*c%d", &display.width,
		   &display.height) != 2)
		errx(1, "%s has gone", display.name);

	return display;
}

/* Return the display that @wanted names, or the only one. With @list, print all that match. */
static struct display choose(const char *wanted, bool list)
{
	struct display chosen = { 0 };
	char *all = "", *rivals = "";
	glob_t fbs = { 0 };

	if (glob("/sys/bus/*/drivers/pagelcd-*/*/graphics/fb*", 0, NULL, &fbs))
		errx(1, "no display is running; %s", access("/sys/bus", F_OK) ? "mount /sys" :
		     "load its kernel module, check CONFIG_DRM_FBDEV_EMULATION, and read dmesg");

	for (size_t i = 0; i < fbs.gl_pathc; i++) {
		struct display one = describe(fbs.gl_pathv[i]);

		all = format("%s%s%s", all, i ? ", " : "", one.name);
		if (wanted && strcmp(wanted, one.name) && !is_node_of(&one, wanted))
			continue;

		/* As in pagelcdctl, a display with a node in /dev wins over those without one. */
		if (list)
			printf("%s %s %dx%d\n", one.name, one.node ?: "-", one.width, one.height);
		else if (one.node && chosen.node)
			rivals = format("%s or %s", rivals, one.name);
		if (!chosen.node)
			chosen = one;
	}
	if (!chosen.fb)
		errx(1, "%s is not a pagelcd display; running now: %s", wanted, all);
	if (*rivals)
		errx(1, "say which display, with --panel %s%s", chosen.name, rivals);

	return chosen;
}

/* Skip white space and comments. */
static char *skip(char *at)
{
	while (isspace((unsigned char)*at) || *at == '#')
		at += *at == '#' ? strcspn(at, "\r\n") : 1;

	return at;
}

static void draw_pbm(const struct display *display, unsigned char *picture, const char *name)
{
	/* No display's picture comes near this size. The last byte stays 0. */
	static char data[1 << 20];
	FILE *file = strcmp(name, "-") ? fopen(name, "r") : stdin;
	char *end = data + (file ? fread(data, 1, sizeof(data) - 1, file) : 0), *at = data + 2;
	bool is_raw = data[1] == '4';
	long width, height, stride;

	name = file == stdin ? "standard input" : name;
	if (!file || ferror(file))
		err(1, "%s", name);
	if (end == data)
		errx(1, "%s is empty", name);
	if (data[0] != 'P' || !(is_raw || data[1] == '1'))
		errx(1, "%s is not a PBM; convert it to one, in black and white", name);

	width = strtol(skip(at), &at, 10);
	height = strtol(skip(at), &at, 10);
	at += *at == '#' ? strcspn(at, "\r\n") : 0;
	if (width < 1 || height < 1 || (at < end && !isspace((unsigned char)*at)))
		errx(1, "%s is damaged: its header has no width and height", name);
	if (width > display->width || height > display->height)
		errx(1, "%s is too large: it has %ldx%ld pixels, and %s has %dx%d", name, width,
		     height, display->name, display->width, display->height);

	/*
	 * One byte ends a raw header, so an LF after a CR may be the first eight pixels. Skip that
	 * LF if an earlier line ends in CRLF too, or if the picture is whole without it.
	 */
	stride = (width + 7) / 8;
	if (!strncmp(at, "\r\n", 2) &&
	    (strstr(data, "\r\n") < at || end - at >= 2 + stride * height))
		at++;
	at += at < end;

	picture += (display->height - height) / 2 * display->width + (display->width - width) / 2;
	for (long y = 0; y < height; y++) {
		for (long x = 0; x < width; x++) {
			at = is_raw ? at : skip(at);
			if (at >= end)
				errx(1, "%s is too short: it ends in row %ld of %ld", name, y + 1,
				     height);
			if (!is_raw && *at != '0' && *at != '1')
				errx(1, "%s is damaged: a pixel in row %ld is not 0 or 1", name,
				     y + 1);

			picture[y * display->width + x] =
				(is_raw ? *at & 0x80 >> x % 8 : *at == '1') ? BLACK : WHITE;
			at += !is_raw || x % 8 == 7 || x == width - 1;
		}
	}

	/* Only another picture may follow. Anything else means that this one would be garbled. */
	at = skip(at);
	if (at < end && strncmp(at, data, 2))
		errx(1, "%s is too long for its size of %ldx%ld pixels", name, width, height);
}

/* This must agree with pagelcd/draw/pattern.py. */
static void draw_pattern(const struct display *display, unsigned char *picture, int ink)
{
	static const char digits[][16] = {
		" # ##  #  # ###", "##   # # #  ###", "##   # ##  ### ", "# ## ####  #  #"
	};
	int width = display->width, height = display->height, count, across, down, scale;
	int longer = width > height ? width : height;

	memset(picture, ink == WHITE ? BLACK : WHITE, width * height);
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			if (!x || !y || x == width - 1 || y == height - 1 || x + y < 8 ||
			    (x % 8 == 0 && y < 4) || (y % 8 == 0 && x < 4))
				picture[y * width + x] = ink;

	/* This is longer / 64, with a half rounded to the even number, as Python does. */
	count = longer <= 128 ? 2 : (longer + 31 + longer / 64 % 2) / 64;
	across = width >= height ? count : 1;
	down = count / across;
	scale = (width / across < height / down ? width / across : height / down) / 8;
	for (int cell = 0; cell < count && cell < 4; cell++) {
		int left = (2 * (cell % across) + 1) * width / (2 * across) - 3 * scale / 2;
		int top = (2 * (cell % down) + 1) * height / (2 * down) - 5 * scale / 2;

		for (int y = 0; y < 5 * scale; y++)
			for (int x = 0; x < 3 * scale; x++)
				if (digits[cell][y / scale * 3 + x / scale] == '#')
					picture[(top + y) * width + left + x] = ink;
	}
}

/* If we were started at the display's own console, the next key must bring that console back. */
static int console_mode(int fd, const struct display *display)
{
	struct fb_con2fbmap map = { 0 };
	struct stat status;

	if (!fstat(STDERR_FILENO, &status) && major(status.st_rdev) == TTY_MAJOR)
		map.console = minor(status.st_rdev);

	if (map.console && !ioctl(fd, FBIOGET_CON2FBMAP, &map) &&
	    !strcmp(basename(display->fb), format("fb%u", map.framebuffer)))
		return PAGELCD_KD_UNTIL_KEY;

	return KD_GRAPHICS;
}

/* Queue the picture as a notice of at least 1 ms, and return its file descriptor. */
static int open_notice(int fd, const struct display *display, const unsigned char *picture,
		       double seconds, bool replaces)
{
	/* The driver counts in 32 bits. A longer notice gets the length 0, and ends when we do. */
	double milliseconds = seconds < 0.001 ? 1 : seconds * 1000;
	struct pagelcd_notice_request request = {
		.milliseconds = milliseconds < ~0U ? (__u32)(milliseconds + 0.5) : 0,
		.flags = replaces ? PAGELCD_NOTICE_REPLACE : 0,
	};
	int notice = ioctl(fd, PAGELCD_FBIO_NOTICE, &request), stride = (display->width + 7) / 8;
	unsigned char *bitmap = allocate(stride * display->height);

	/* While a program is DRM master, an unknown request fails with EBUSY, not ENOTTY. */
	if (notice < 0 && (errno == ENOTTY || errno == EBUSY))
		errx(1, "the running kernel modules are older than this program; reboot");

	for (int y = 0; y < display->height; y++)
		for (int x = 0; x < display->width; x++)
			bitmap[y * stride + x / 8] |= *picture++ & 0x80 >> x % 8;
	if (notice >= 0 && write(notice, bitmap, stride * display->height) > 0)
		return notice;
	if (errno == ENOSPC)
		errx(1, "too many notices wait for %s", display->name);
	err(1, "%s", display->name);
}

/* Return poll()'s events, after at most this time. */
static int await(const struct display *display, int notice, short events, double seconds)
{
	struct timespec limit = { seconds, (seconds - (long)seconds) * 1e9 };
	struct pollfd wanted = { .fd = notice, .events = events };

	if (ppoll(&wanted, 1, &limit, NULL) > 0 && wanted.revents & POLLERR)
		errx(1, "%s has gone", display->name);

	return wanted.revents;
}

/* Wait for the driver. Unless it has sent the picture, say why and return 1. */
static int check_sent(const struct display *display)
{
	const char *error = attribute(display, "device/flush");
	const char *off = attribute(display, "device/off_reason");

	if (*off)
		warnx("%s is off (%s), and shows nothing until it is on", display->name, off);
	else if (*error)
		warnx("%s: %s", display->name, error);

	return *off || *error;
}

static int show_notice(int fd, const struct display *display, const unsigned char *picture,
		       double seconds, bool replaces)
{
	int status, notice = open_notice(fd, display, picture, seconds, replaces);

	/* POLLOUT means that the notice shows. A short one may be over before the first poll. */
	if (!await(display, notice, POLLOUT, 0) &&
	    await(display, notice, POLLOUT, LONGEST_SECONDS) != POLLOUT)
		errx(1, "%s: the notice was ended before its turn", display->name);

	status = check_sent(display);
	await(display, notice, 0, seconds + 0.001);

	return status;
}

static int show_in_framebuffer(int fd, const struct display *display, const unsigned char *picture)
{
	struct fb_con2fbmap map = { .console = 1 };
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
	ssize_t size, depth;
	char *pixels;

	if (ioctl(fd, FBIOGET_VSCREENINFO, &var) || ioctl(fd, FBIOGET_FSCREENINFO, &fix) ||
	    ioctl(fd, KDSETMODE, console_mode(fd, display)))
		err(1, "%s", display->node);

	size = fix.line_length * display->height;
	depth = var.bits_per_pixel / 8;
	pixels = allocate(size);
	for (int y = 0; y < display->height; y++)
		for (int x = 0; x < display->width; x++)
			memset(pixels + y * fix.line_length + x * depth,
			       picture[y * display->width + x], depth);

	/* This request takes the console's lock, and so waits for what the console is drawing. */
	ioctl(fd, FBIOGET_CON2FBMAP, &map);

	/* Panning shows the top of the buffer, and is refused while the card has a master. */
	var.xoffset = 0;
	var.yoffset = 0;
	if (write(fd, pixels, size) != size || ioctl(fd, FBIOPAN_DISPLAY, &var) ||
	    ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK))
		errx(1, "%s: %s", display->name, errno != EBUSY ? strerror(errno) :
		     "another program has the card; the picture shows once that ends");
	if (check_sent(display))
		return 1;

	/* To detect a notice on the display, queue the same picture and see if it waits. */
	if (!await(display, open_notice(fd, display, picture, 0, false), POLLOUT, 0))
		errx(1, "%s: a notice is on the display; the picture shows once that ends",
		     display->name);

	return 0;
}

int main(int argc, char **argv)
{
	enum { DRAW_FILE, TEST, CLEAR, LIST, PANEL, FOR, REPLACE, HELP };
	static const struct option options[] = {
		{ "test", no_argument, NULL, TEST },
		{ "clear", no_argument, NULL, CLEAR },
		{ "list", no_argument, NULL, LIST },
		{ "panel", required_argument, NULL, PANEL },
		{ "for", required_argument, NULL, FOR },
		{ "replace", no_argument, NULL, REPLACE },
		{ "help", no_argument, NULL, HELP },
		{ 0 }
	};
	int option, action = DRAW_FILE, actions = 0, fd;
	bool replaces = false, is_oled;
	char *wanted = NULL, *end;
	struct display display;
	unsigned char *picture;
	double seconds = -1;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		switch (option) {
		case '?':
			return 2;
		case HELP:
			return puts(USAGE) == EOF;
		case PANEL:
			wanted = optarg;
			break;
		case FOR:
			seconds = strtod(optarg, &end);
			if (end == optarg || *end || !(seconds >= 0 && seconds <= LONGEST_SECONDS))
				errx(2, "--for takes seconds, from 0 to %d", LONGEST_SECONDS);
			break;
		case REPLACE:
			replaces = true;
			break;
		default:
			action = option;
			actions++;
		}
	}
	if (actions + argc - optind != 1 || (action == LIST && seconds >= 0))
		errx(2, "say one thing to do; " USAGE);
	if (replaces && seconds < 0)
		errx(2, "--replace goes with --for");

	display = choose(wanted, action == LIST);
	if (action == LIST && fflush(stdout))
		err(1, "standard output");
	if (action == LIST)
		return 0;
	if (!display.node)
		errx(1, "/dev/%s is missing; mount devtmpfs, or give it to the container",
		     basename(display.fb));

	/* Recognise an OLED by its driver, since only some kernels give it a backlight device. */
	is_oled = strstr(display.fb, "/pagelcd-ssd1306/");
	/* The picture starts empty: in the colour that drives no pixel. */
	picture = allocate(display.width * display.height);
	if (is_oled == (*attribute(&display, "device/invert") == '1'))
		memset(picture, WHITE, display.width * display.height);
	if (action == TEST)
		draw_pattern(&display, picture, is_oled ? WHITE : BLACK);
	else if (action == DRAW_FILE)
		draw_pbm(&display, picture, argv[optind]);

	fd = open(display.node, O_RDWR);
	if (fd < 0)
		err(1, "%s", display.node);

	return seconds < 0 ? show_in_framebuffer(fd, &display, picture) :
			     show_notice(fd, &display, picture, seconds, replaces);
}
