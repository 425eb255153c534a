// SPDX-License-Identifier: GPL-2.0
/*
 * Draws a PBM or the test pattern on a display, with only the C library and sysfs.
 * The program ends after one picture, so it frees nothing.
 */

#undef _GNU_SOURCE
#define _GNU_SOURCE
/* A notice's lock lies far beyond what 32 bits can describe. */
#undef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <getopt.h>
#include <glob.h>
#include <linux/fb.h>
#include <linux/ioctl.h>
#include <linux/kd.h>
#include <linux/major.h>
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

#define USAGE "usage: pagelcd-draw [--panel NAME] FILE | - | --test | --clear | --list"

struct display {
	char *name;
	char *device;	/* This is its folder in sysfs. */
	char *fb;	/* This is its framebuffer's folder, or NULL. */
	char *node;	/* This is its framebuffer in /dev, or NULL. */
	bool is_oled;
	int width, height;
};

/* A picture has a byte for each of the display's pixels, row by row. */
enum { BLACK = 0x00, WHITE = 0xff };

static void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count, size);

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

static glob_t find(const char *pattern)
{
	glob_t found = { 0 };

	glob(pattern, 0, NULL, &found);

	return found;
}

/* Return what follows @key in the first line that starts with it, or NULL. */
static char *lookup(const char *folder, const char *name, const char *key)
{
	FILE *file = fopen(format("%s/%s", folder, name), "r");
	char line[512], *value = NULL;

	while (file && !value && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			value = format("%s", line + strlen(key));
	if (value)
		value[strcspn(value, "\n")] = 0;
	if (file)
		fclose(file);

	return value;
}

static char *attribute(const struct display *display, const char *name)
{
	char *value = lookup(display->device, name, "");

	if (!value)
		errx(1, "%s has gone", display->name);

	return value;
}

static char *base(const char *path)
{
	return strrchr(path, '/') + 1;
}

static char *parent(const char *path)
{
	return format("%.*s", (int)(base(path) - path - 1), path);
}

static char *bus_name(char *path)
{
	path += strncmp(path, "/soc/", 5) ? *path == '/' : 5;
	for (char *c = path; *c; c++)
		if (!islower((unsigned char)*c) && !isdigit((unsigned char)*c))
			*c = '_';

	return path;
}

static int adapter_number(const char *folder)
{
	int number, end = 0;

	return sscanf(base(folder), "i2c-%d%n", &number, &end) == 1 && !base(folder)[end] ?
	       number : -1;
}

/* This must agree with lasting_name() in pagelcd/system/adapters.py. */
static char *adapter_name(const char *adapter)
{
	char *holder = parent(adapter), *path = lookup(adapter, "uevent", "OF_FULLNAME=");
	int number = adapter_number(adapter), siblings = 0, earlier = 0;
	char *numbered = format("i2c%d", number), *name = NULL, *alias;
	glob_t found = find(format("%s/i2c-*", holder));

	for (int i = 0; (alias = lookup(adapter, "uevent", format("OF_ALIAS_%d=", i))); i++)
		if (!strcmp(alias, numbered))
			return numbered;
	if (!strcmp(base(holder), "devices"))
		return numbered;
	if (path)
		return bus_name(path);

	if (adapter_number(holder) >= 0)
		name = adapter_name(holder);
	for (char *above = holder; !name && *above; above = parent(above))
		if (lookup(above, "idVendor", ""))
			name = format("usb%s", base(above));
	/* A HID device gets a new number each time that it is plugged in. */
	if (!name)
		name = base(fnmatch("????:????:????.*", base(holder), 0) ? holder : parent(holder));
	for (char *c = name; *c; c++)
		*c = tolower((unsigned char)*c);

	for (size_t i = 0; i < found.gl_pathc; i++) {
		int other = adapter_number(found.gl_pathv[i]);

		siblings += other >= 0;
		earlier += other >= 0 && other < number;
	}

	return bus_name(siblings > 1 ? format("%s_%d", name, earlier) : name);
}

/* This must agree with 72-pagelcd.rules. */
static char *display_name(const char *device)
{
	char *path = lookup(device, "of_node/pagelcd,i2c-path", ""), address[3];
	struct stat status;
	int bus;

	if (sscanf(base(device), "%d-00%2s", &bus, address) != 2)
		return strcmp(base(device), "pagelcd") ? base(device) : "parallel";
	/* A container hides the device tree, but not the link to it. */
	if (lstat(format("%s/of_node", device), &status))
		return format("%s.%s", adapter_name(parent(device)), address);

	return format("%s.%s", path ? bus_name(path) : format("i2c%d", bus), address);
}

static bool is_node_of(const struct display *display, const char *path)
{
	struct stat status;

	return display->fb && !stat(path, &status) && S_ISCHR(status.st_mode) &&
	       lookup(display->fb, "dev",
		      format("%u:%u\n", major(status.st_rdev), minor(status.st_rdev)));
}

static struct display describe(const char *link)
{
	struct display display = { .device = realpath(link, NULL) };
	glob_t fbs = find(format("%s/graphics/fb*", link)), nodes = find("/dev/fb[0-9]*");
	char *mode;

	if (!display.device)
		err(1, "%s", link);

	display.name = display_name(display.device);
	/* An OLED has a backlight device only in some kernels, but always this driver. */
	display.is_oled = strstr(link, "/pagelcd-ssd1306/");
	if (!fbs.gl_pathc)
		return display;

	/* The virtual size may include padding, and a second buffer. */
	display.fb = fbs.gl_pathv[0];
	mode = lookup(display.fb, "modes", "") ?: lookup(display.fb, "virtual_size", "") ?: "";
	if (sscanf(mode + strcspn(mode, "123456789"), "%d%*c%d", &display.width,
		   &display.height) != 2)
		errx(1, "%s has gone", display.name);

	/* A container may have been given the node under udev's name alone. */
	glob("/dev/pagelcd/*/fb", nodes.gl_pathc ? GLOB_APPEND : 0, NULL, &nodes);
	for (size_t i = 0; i < nodes.gl_pathc && !display.node; i++)
		if (is_node_of(&display, nodes.gl_pathv[i]))
			display.node = nodes.gl_pathv[i];

	return display;
}

/* Return the displays that @wanted names, or all. There is at least one. */
static struct display *find_displays(const char *wanted, size_t *count)
{
	glob_t found = find("/sys/bus/*/drivers/pagelcd-*/*/flush");
	struct display *displays;
	char *names = "";

	if (!found.gl_pathc)
		errx(1, "no display is running; %s", access("/sys/bus", F_OK) ? "mount /sys" :
		     "load its kernel module, and read dmesg");

	displays = allocate(found.gl_pathc, sizeof(*displays));
	*count = 0;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct display display = describe(parent(found.gl_pathv[i]));

		names = format("%s%s%s", names, i ? ", " : "", display.name);
		if (!wanted || !strcmp(wanted, display.name) || is_node_of(&display, wanted) ||
		    (display.fb && !strcmp(wanted, format("/dev/%s", base(display.fb)))))
			displays[(*count)++] = display;
	}
	if (!*count)
		errx(1, "%s is not a pagelcd display; running now: %s", wanted, names);

	return displays;
}

/* As in pagelcdctl, a display without a node is no rival to one that has it. */
static const struct display *choose(const struct display *displays, size_t count)
{
	const struct display *chosen = displays;
	size_t usable = 0;
	char *names = "";

	for (size_t i = 0; i < count; i++) {
		if (displays[i].node) {
			chosen = &displays[i];
			names = format("%s%s%s", names, usable++ ? " or " : "", chosen->name);
		}
	}
	if (usable > 1)
		errx(1, "say which display, with --panel %s", names);
	if (!chosen->fb)
		errx(1, "%s has no framebuffer device; the kernel needs CONFIG_DRM_FBDEV_EMULATION",
		     chosen->name);
	if (!chosen->node)
		errx(1, "/dev/%s is missing; mount devtmpfs, or give it to the container",
		     base(chosen->fb));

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
	 * One byte ends a raw header, so an LF after a CR may be the first eight pixels. It is not
	 * if an earlier line ends in CRLF too, or if the picture is whole without it.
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
static void draw_pattern(const struct display *display, unsigned char *picture)
{
	static const char digits[][16] = {
		" # ##  #  # ###", "##   # # #  ###", "##   # ##  ### ", "# ## ####  #  #"
	};
	int width = display->width, height = display->height, count, across, down, scale;
	int longer = width > height ? width : height, ink = display->is_oled ? WHITE : BLACK;

	memset(picture, ink == WHITE ? BLACK : WHITE, width * height);
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			if (!x || !y || x == width - 1 || y == height - 1 || x + y < 8 ||
			    (x % 8 == 0 && y < 4) || (y % 8 == 0 && x < 4))
				picture[y * width + x] = ink;

	/* Python rounds a half to the even number. */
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

/* Whoever types at the display's own console needs it back, at the next key. */
static int console_mode(int fd, const struct display *display)
{
	struct fb_con2fbmap map = { 0 };
	struct stat status;

	if (!fstat(STDERR_FILENO, &status) && major(status.st_rdev) == TTY_MAJOR)
		map.console = minor(status.st_rdev);

	return map.console && !ioctl(fd, FBIOGET_CON2FBMAP, &map) &&
	       !strcmp(base(display->fb), format("fb%u", map.framebuffer)) ?
	       PAGELCD_KD_UNTIL_KEY : KD_GRAPHICS;
}

/* Put the picture in the framebuffer. Return what covers it, or NULL. */
static const char *put(const struct display *display, const unsigned char *picture)
{
	/* A notice of pagelcdctl holds a lock somewhere after the node's first byte. */
	struct flock notice = { .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = 1 };
	struct fb_con2fbmap map = { .console = 1 };
	int fd = open(display->node, O_RDWR);
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
	ssize_t size, depth;
	char *pixels;

	if (fd < 0 || ioctl(fd, FBIOGET_VSCREENINFO, &var) || ioctl(fd, FBIOGET_FSCREENINFO, &fix))
		err(1, "%s", display->node);

	size = fix.line_length * display->height;
	depth = var.bits_per_pixel / 8;
	pixels = allocate(size, 1);
	for (int y = 0; y < display->height; y++)
		for (int x = 0; x < display->width; x++)
			memset(pixels + y * fix.line_length + x * depth, *picture++, depth);

	if (ioctl(fd, KDSETMODE, console_mode(fd, display)))
		err(1, "%s: cannot keep the console off", display->name);
	/* This request takes the console's lock, and so waits for what the console is drawing. */
	ioctl(fd, FBIOGET_CON2FBMAP, &map);
	if (write(fd, pixels, size) != size)
		err(1, "%s", display->node);

	if (!fcntl(fd, F_GETLK, &notice) && notice.l_type != F_UNLCK)
		return "a notice is on the display";

	/* Panning shows the top of the buffer, and is refused while the card has a master. */
	var.xoffset = 0;
	var.yoffset = 0;
	if (!ioctl(fd, FBIOPAN_DISPLAY, &var) && !ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK))
		return NULL;
	if (errno != EBUSY)
		err(1, "%s", display->node);

	return "another program has the card";
}

/* Wait for the driver, and exit with the reason unless it has sent the picture. */
static void check_arrival(const struct display *display)
{
	const char *error = attribute(display, "flush"), *off = attribute(display, "off_reason");

	if (*off)
		errx(1, "%s is off (%s); the picture shows once it is on", display->name, off);
	if (*error)
		errx(1, "%s: %s", display->name, error);
}

int main(int argc, char **argv)
{
	enum { DRAW_FILE, TEST, CLEAR, LIST, PANEL, HELP };
	static const struct option options[] = {
		{ "test", no_argument, NULL, TEST },
		{ "clear", no_argument, NULL, CLEAR },
		{ "list", no_argument, NULL, LIST },
		{ "panel", required_argument, NULL, PANEL },
		{ "help", no_argument, NULL, HELP },
		{ 0 }
	};
	int option, action = DRAW_FILE, actions = 0;
	const char *wanted = NULL, *cover;
	const struct display *display;
	unsigned char *picture;
	bool white_drives;
	size_t count;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		switch (option) {
		case '?':
			return 2;
		case HELP:
			return puts(USAGE) == EOF;
		case PANEL:
			wanted = optarg;
			break;
		default:
			action = option;
			actions++;
		}
	}
	if (actions + argc - optind != 1)
		errx(2, "say one thing to do; " USAGE);

	display = find_displays(wanted, &count);
	if (action == LIST) {
		for (; count--; display++)
			printf("%s %s %dx%d\n", display->name, display->node ?: "-", display->width,
			       display->height);
		if (fflush(stdout))
			err(1, "standard output");
		return 0;
	}

	/* The picture starts empty: in the colour that drives no pixel. */
	display = choose(display, count);
	white_drives = display->is_oled != (*attribute(display, "invert") == '1');
	picture = allocate(display->width, display->height);
	memset(picture, white_drives ? BLACK : WHITE, display->width * display->height);
	if (action == TEST)
		draw_pattern(display, picture);
	else if (action == DRAW_FILE)
		draw_pbm(display, picture, argv[optind]);

	cover = put(display, picture);
	if (cover)
		errx(1, "%s: %s; the picture shows once that ends", display->name, cover);
	check_arrival(display);

	return 0;
}
