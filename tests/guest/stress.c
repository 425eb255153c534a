// SPDX-License-Identifier: GPL-2.0
/*
 * Does everything at once to the panels of kunit/stress_panels.c, in rounds.
 * After each round every display must come to show its client's last picture.
 *
 *   stress SEED FRAMES
 */

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/fb.h>
#include <linux/kd.h>
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../drivers/fbdev/pagelcd_ioctl.h"
#include "kms.h"

#define RIGS		"/sys/kernel/debug/pagelcd-rig"
#define MAX_PANELS	7
#define MAX_PIXELS	(128 * 128)
#define ROUND_FRAMES	400
#define PATIENCE_S	120
#define STALL_MS	100
#define SUSPEND_MS	1000

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))

/* The picture depends on these, so they are put back after each round. */
#define PUT_BACK	"threshold", "column_offset", "start_line", "seg_reverse", "sleep", \
			"idle_blank_sec"
#define WRITABLE	PUT_BACK, "contrast", "dither", "invert", "refresh_interval_ms", \
			"console_blank_sec", "graphics_mode"

static const char * const put_back[] = { PUT_BACK };
static const char * const writable[] = { WRITABLE };
static const char * const files[] = {
	WRITABLE, "max_contrast", "rated_contrast", "lcd_microvolt", "error", "flush", "off_reason",
	"no_console",
};

struct panel {
	char rig[64], device[128], driver[128];
	char defaults[COUNT(put_back)][8];	/* empty for a file that it lacks */
	struct kms kms;
	struct kms_buffer buffers[2];
	int front;
	bool is_open;
	char picture[MAX_PIXELS];
	unsigned int seed;
};

static struct panel panels[MAX_PANELS];
static atomic_bool meddling, scrambling;
static atomic_uint frames, rebinds, scrambles, failures, suspends, shared, noticed;
/* What was done in the middle of a transfer */
static atomic_uint mid_unbinds, mid_startups, mid_blanks, mid_settings, mid_suspends;
static __thread unsigned int seed;
static __thread sigjmp_buf unmapped;

static unsigned int pick(unsigned int limit)
{
	return rand_r(&seed) % limit;
}

static int open_at(const char *directory, const char *name, int flags)
{
	char path[256];

	snprintf(path, sizeof(path), "%s/%s", directory, name);

	return open(path, flags);
}

static bool put(const char *directory, const char *name, const char *format, ...)
{
	int fd = open_at(directory, name, O_WRONLY);
	va_list args;
	bool done;

	va_start(args, format);
	done = vdprintf(fd, format, args) > 0;
	va_end(args);
	close(fd);

	return done;
}

static char *get(const char *directory, const char *name, char *text, size_t size)
{
	int fd = open_at(directory, name, O_RDONLY);
	size_t length = 0;
	ssize_t got;

	while ((got = read(fd, text + length, size - 1 - length)) > 0)
		length += got;
	text[length] = 0;
	close(fd);

	return text;
}

static void stall_next_transfer(const struct panel *panel, unsigned int ms)
{
	put(panel->rig, "stall", "%u", ms);
}

/* A panel that is off, unbound or resting may send nothing. */
static bool await_stall(const struct panel *panel)
{
	char text[8];

	for (int tries = 0; tries < 20; tries++, usleep(10000))
		if (atoi(get(panel->rig, "stall", text, sizeof(text))))
			return true;

	return false;
}

static bool catch_transfer(const struct panel *panel, unsigned int ms)
{
	stall_next_transfer(panel, ms);

	return await_stall(panel);
}

/* Card and framebuffer numbers change as panels come and go. */
static bool find_node(const struct panel *panel, const char *child, const char *in, char *path)
{
	glob_t found;

	sprintf(path, "%s/%s", panel->device, child);
	if (glob(path, 0, NULL, &found))
		return false;

	sprintf(path, "%s%s", in, strrchr(found.gl_pathv[0], '/'));
	globfree(&found);

	return true;
}

static void close_card(struct panel *panel)
{
	for (int i = 0; i < 2; i++)
		munmap(panel->buffers[i].pixels, panel->buffers[i].size);
	memset(panel->buffers, 0, sizeof(panel->buffers));
	close(panel->kms.fd);
	panel->kms.fd = -1;
	panel->is_open = false;
}

/* A path may come to mean another panel's card between looking and opening. */
static bool open_card(struct panel *panel)
{
	char path[256], again[256];

	panel->is_open = find_node(panel, "drm/card*", "/dev/dri", path) &&
			 !kms_open(&panel->kms, path) &&
			 find_node(panel, "drm/card*", "/dev/dri", again) && !strcmp(path, again) &&
			 !kms_create_buffer(&panel->kms, &panel->buffers[0]) &&
			 !kms_create_buffer(&panel->kms, &panel->buffers[1]) &&
			 !kms_show(&panel->kms, panel->buffers[panel->front].fb, 0, 0);

	return panel->is_open;
}

static void edit_picture(struct panel *panel, int width, int height)
{
	int shift = width * pick(height / 2), x = pick(width), y = pick(height);
	int right = x + pick(width - x) + 1, bottom = y + pick(height - y) / 2 + 1;

	if (!pick(3))
		memmove(panel->picture, panel->picture + shift, width * height - shift);
	else if (!pick(4))
		memmove(panel->picture + shift, panel->picture, width * height - shift);

	for (; y < bottom; y++)
		for (int i = x; i < right; i++)
			panel->picture[y * width + i] = pick(2);
}

static bool draw_frame(struct panel *panel)
{
	struct kms *kms = &panel->kms;
	int width = kms->mode.hdisplay, height = kms->mode.vdisplay;
	struct drm_clip_rect junk = { pick(300), pick(300), pick(65536), pick(65536) };
	struct drm_event_vblank event;
	unsigned int way = pick(64);
	struct kms_buffer *buffer;

	edit_picture(panel, width, height);
	panel->front ^= way >= 16;
	buffer = &panel->buffers[panel->front];
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			((__u32 *)(buffer->pixels + y * buffer->pitch))[x] =
				panel->picture[y * width + x] ? 0 : 0xffffff;

	if (way == 0) {
		stall_next_transfer(panel, pick(2) * STALL_MS);
		kms_dirty(kms, buffer->fb, NULL, 0);
		mid_blanks += await_stall(panel);

		return !kms_disable(kms) && !kms_show(kms, buffer->fb, 0, 0);
	}
	if (way == 1)
		kms_dirty(kms, buffer->fb, &junk, 1);
	if (way == 2)
		kms_show(kms, buffer->fb, 1 + pick(65536), pick(65536));
	if (way < 16)
		return !kms_dirty(kms, buffer->fb, NULL, 0);

	return !kms_flip(kms, buffer->fb) && !kms_await_flip(kms, &event);
}

static void land_frame(struct panel *panel)
{
	for (int tries = 0; !(panel->is_open || open_card(panel)) || !draw_frame(panel); tries++) {
		if (tries == PATIENCE_S * 20)
			err(1, "cannot draw on %s", panel->rig);
		close_card(panel);
		usleep(50000);
	}
	frames++;
}

static void *flip(void *data)
{
	struct panel *panel = data;

	seed = rand_r(&panel->seed);
	while (meddling)
		land_frame(panel);

	return NULL;
}

static void on_sigbus(int signal)
{
	siglongjmp(unmapped, signal);
}

/* The mapping is kept over several actions, so that it outlives its device. */
static void scribble(struct panel *panel)
{
	static __thread char *map = MAP_FAILED;
	const size_t size = 4 * 4096;
	char path[256];

	if (map != MAP_FAILED && !sigsetjmp(unmapped, 1))
		map[pick(size)]++;

	if (map != MAP_FAILED && (!meddling || !pick(8))) {
		munmap(map, size);
		map = MAP_FAILED;
	}

	if (map == MAP_FAILED && meddling && find_node(panel, "graphics/fb*", "/dev", path)) {
		int fd = open(path, O_RDWR);

		if (pwrite(fd, panel->rig, 64, 64 * pick(32)) > 0)
			map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
		close(fd);
	}
}

/* What pagelcdctl and pagelcd.luma ask of the framebuffer, with wrong values too */
static void share(const struct panel *panel)
{
	static const int modes[] = { KD_TEXT, KD_TEXT, KD_GRAPHICS, PAGELCD_KD_UNTIL_KEY, -1 };
	static const __u32 pixels[MAX_PIXELS];
	struct pagelcd_draw draw = {
		.pixels = pick(4) ? (uintptr_t)pixels : pick(2),
		.flags = pick(5),
	};
	char path[256];
	__u32 number;
	int fd;

	if (!find_node(panel, "graphics/fb*", "/dev", path))
		return;

	fd = open(path, O_RDWR);
	ioctl(fd, KDSETMODE, modes[pick(COUNT(modes))]);
	ioctl(fd, KDGETMODE, &number);
	ioctl(fd, PAGELCD_FBIO_NOTICES, &number);
	ioctl(fd, FBIOBLANK, FB_BLANK_UNBLANK);
	ioctl(fd, FBIO_WAITFORVSYNC, &number);
	shared += !ioctl(fd, PAGELCD_FBIO_DRAW, &draw);
	close(fd);
}

/* Notices stay open over several actions, so that they meet unbinding and suspend. */
static void give_notice(const struct panel *panel)
{
	static __thread struct pollfd notices[3];
	static const __u8 bitmap[MAX_PIXELS / 8] = { 0x5a };
	struct pagelcd_notice_request request = { pick(4) * 50, pick(3) };
	struct pollfd *notice = &notices[pick(COUNT(notices))];
	const struct drm_mode_modeinfo *mode = &panel->kms.mode;
	char path[256];

	for (struct pollfd *each = notices; each < notices + COUNT(notices); each++) {
		if (each->events && (!meddling || (each == notice && !pick(4)))) {
			close(each->fd);
			each->events = 0;
		}
	}

	if (!notice->events && meddling && find_node(panel, "graphics/fb*", "/dev", path)) {
		int fd = open(path, O_RDWR);

		*notice = (struct pollfd){ ioctl(fd, PAGELCD_FBIO_NOTICE, &request), POLLOUT, 0 };
		close(fd);
	}

	if (notice->events) {
		noticed += write(notice->fd, bitmap, (mode->hdisplay + 7) / 8 * mode->vdisplay) > 0;
		poll(notice, 1, pick(20));
	}
}

static void *fiddle(void *data)
{
	static const char * const values[] = {
		"0", "1", "20", "100", "255", "256", "-1", "none", "ordered", "diffusion",
	};
	struct panel *panel = data;
	char text[2048], path[256];

	for (seed = panel->seed + 1; meddling; usleep(pick(60000))) {
		if (!pick(32))
			mid_settings += catch_transfer(panel, STALL_MS);
		put(panel->device, writable[pick(COUNT(writable))], "%s",
		    values[pick(COUNT(values))]);
		get(panel->device, files[pick(COUNT(files))], text, sizeof(text));
		if (!pick(8) && find_node(panel, "drm/card*", "", path))
			get("/sys/kernel/debug/dri", strcat(path + strlen("/card"),
							    pick(2) ? "/stats" : "/picture.pbm"),
			    text, sizeof(text));
		if (!pick(8))
			share(panel);
		if (!pick(4))
			give_notice(panel);
		scribble(panel);
	}
	give_notice(panel);
	scribble(panel);

	return NULL;
}

static void rebind(const struct panel *panel)
{
	const char *name = strrchr(panel->device, '/') + 1;

	put(panel->driver, "unbind", "%s", name);
	while (!put(panel->driver, "bind", "%s", name))
		usleep(20000);
	rebinds++;
}

static void *disturb(void *data)
{
	struct panel *panel = data;

	for (seed = panel->seed + 2; meddling; usleep(pick(400000))) {
		unsigned int action = pick(40);

		if (!action) {
			mid_unbinds += pick(2) && catch_transfer(panel, STALL_MS);
			rebind(panel);
			if (pick(2)) {
				mid_startups += catch_transfer(panel, STALL_MS);
				rebind(panel);
			}
		} else if (action < 8) {
			failures += put(panel->rig, "fail", "%u", 1 + pick(2));
		} else if (action < 14 && scrambling) {
			scrambles += put(panel->rig, "scramble", "1");
		} else {
			put("/dev", "tty1", "\n%u", pick(100000));
		}
	}

	return NULL;
}

static bool shows_picture(const struct panel *panel)
{
	int count = panel->kms.mode.hdisplay * panel->kms.mode.vdisplay;
	char text[MAX_PIXELS + 64], expected[MAX_PIXELS + 1] = "";
	bool invert = atoi(get(panel->device, "invert", text, sizeof(text)));
	int microvolt = atoi(get(panel->device, "lcd_microvolt", text, sizeof(text)));
	int made, start;

	for (int i = 0; i < count; i++)
		expected[i] = panel->picture[i] != invert ? '#' : '.';

	get(panel->rig, "display", text, sizeof(text));

	/* An OLED's driver does not state the voltage of its charge pump. */
	return sscanf(text, "on %d %n", &made, &start) == 1 &&
	       (made == microvolt || strstr(panel->driver, "ssd1306")) &&
	       !strcmp(text + start, expected);
}

/* Unless the chip was scrambled, no resync may hide a wrong update. */
static void finish_round(struct panel *panel, unsigned int round)
{
	char text[16];

	if (atoi(get(panel->rig, "collisions", text, sizeof(text))))
		errx(1, "round %u: two callers on the bus of %s", round, panel->rig);

	if (!put(panel->device, "refresh_interval_ms", "%d", scrambling ? 100 : 0))
		err(1, "%s", panel->device);

	for (size_t i = 0; i < COUNT(put_back); i++)
		if (*panel->defaults[i] &&
		    !put(panel->device, put_back[i], "%s", panel->defaults[i]))
			err(1, "%s/%s", panel->device, put_back[i]);

	land_frame(panel);
	for (int tries = 0; !shows_picture(panel); tries++) {
		if (tries == PATIENCE_S * 20)
			errx(1, "round %u: wrong picture on %s", round, panel->rig);
		usleep(50000);
	}
}

static void run_round(int count, unsigned int round)
{
	static void *(* const jobs[])(void *) = { flip, fiddle, disturb };
	unsigned int end = frames + ROUND_FRAMES;
	pthread_t threads[MAX_PANELS * 3];

	scrambling = round % 2;
	meddling = true;
	for (int i = 0; i < count * 3; i++)
		if (pthread_create(&threads[i], NULL, jobs[i % 3], &panels[i / 3]))
			errx(1, "cannot start a thread");

	for (bool slept = round % 3; frames < end; usleep(100000)) {
		if (!slept && frames >= end - ROUND_FRAMES / 2) {
			slept = true;
			mid_suspends += catch_transfer(&panels[pick(count)], SUSPEND_MS);
			suspends += put("/sys/power", "state", "freeze");
		}
	}

	meddling = false;
	for (int i = 0; i < count * 3; i++)
		pthread_join(threads[i], NULL);

	for (int i = 0; i < count; i++)
		finish_round(&panels[i], round);
}

static int find_panels(void)
{
	char link[256];
	int count;

	for (count = 0; count < MAX_PANELS; count++) {
		struct panel *panel = &panels[count];

		sprintf(panel->rig, RIGS "/%d", count);
		if (!*get(panel->rig, "device", panel->device, sizeof(panel->device)))
			break;

		sprintf(link, "%.128s/driver", panel->device);
		snprintf(panel->driver, sizeof(panel->driver), "%s", realpath(link, NULL) ?: "");
		for (size_t i = 0; i < COUNT(put_back); i++)
			get(panel->device, put_back[i], panel->defaults[i],
			    sizeof(*panel->defaults));
		panel->kms.fd = -1;
		panel->seed = pick(1 << 30);
	}

	return count;
}

int main(int argc, char **argv)
{
	unsigned int round;
	int count;

	if (argc != 3)
		errx(2, "usage: stress SEED FRAMES");

	seed = atoi(argv[1]);
	signal(SIGBUS, on_sigbus);
	count = find_panels();
	if (!count)
		errx(1, "no panels in " RIGS);

	for (round = 0; frames < strtoul(argv[2], NULL, 10); round++) {
		run_round(count, round);
		if (round % 10 == 9)
			printf("%u frames\n", frames);
	}

	printf("stress: frames=%u pictures=%u rebinds=%u scrambles=%u failures=%u suspends=%u ",
	       frames, round * count, rebinds, scrambles, failures, suspends);
	printf("shared=%u noticed=%u ", shared, noticed);
	printf("mid_unbinds=%u mid_startups=%u mid_blanks=%u mid_settings=%u mid_suspends=%u\n",
	       mid_unbinds, mid_startups, mid_blanks, mid_settings, mid_suspends);

	return 0;
}
