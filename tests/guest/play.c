// SPDX-License-Identifier: GPL-2.0
/*
 * Plays clips on card0, and counts what they cost the whole machine.
 *
 *   play flip CLIP...   a page flip for each picture
 *   play dirty CLIP...  one buffer, and the changed rectangle as damage
 *   play video CLIP     page flips without a pause
 *   play type TEXT...   each line of a file, written to the console
 *   play wait NAME      nothing for a minute, while other programs draw
 *   play run NAME COMMAND  a shell command, from its start to its end
 *
 * A clip is raw PBM rasters of the mode's size, end to end. The host records
 * the display as "FILE N" after step N. Step 0 is not measured: for a clip it is
 * a modeset, which leaves the panel freshly reset. The last line for each file
 * is "= FILE" and its figures. The kernel's tracing is on only while measuring,
 * which for each step lasts for WINDOW_MS of the environment.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/perf_event.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/syscall.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "kms.h"

#define NS_PER_S	1000000000LL

/* Long enough for the parallel bus's rest after a full frame */
#define PAUSE_NS	(NS_PER_S / 10)
#define WAIT_SECONDS	60

struct clip {
	const char *name;
	__u8 data[1 << 19];
	size_t size;
};

static struct kms kms;
static struct kms_buffer buffers[2];
static struct clip clip;
static long long window_ns;
static int counter;

static void check(int failed, const char *what)
{
	if (failed)
		err(1, "%s", what);
}

static long long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);

	return time.tv_sec * NS_PER_S + time.tv_nsec;
}

static void sleep_until(long long ns)
{
	struct timespec time = { ns / NS_PER_S, ns % NS_PER_S };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

/*
 * QEMU has one instruction counter, so any core's PMU shows the sum of all four.
 * Staying on that core saves an interrupt for each reading.
 */
static void open_counter(void)
{
	struct perf_event_attr attr = {
		.size = sizeof(attr), .type = PERF_TYPE_HARDWARE,
		.config = PERF_COUNT_HW_INSTRUCTIONS, .pinned = 1,
	};
	cpu_set_t first = {};

	CPU_SET(0, &first);
	check(sched_setaffinity(0, sizeof(first), &first), "sched_setaffinity");
	counter = syscall(SYS_perf_event_open, &attr, -1, 0, -1, 0);
	check(counter < 0, "perf_event_open");
}

static long long instructions(void)
{
	long long count;

	check(read(counter, &count, sizeof(count)) != sizeof(count), "counter");

	return count;
}

static void load(const char *path)
{
	FILE *file = fopen(path, "r");

	check(!file, path);
	clip.name = basename(path);
	clip.size = fread(clip.data, 1, sizeof(clip.data) - 1, file);
	clip.data[clip.size] = 0;
	if (!feof(file))
		errx(1, "%s is too long", path);

	fclose(file);
}

static unsigned int row_bytes(void)
{
	return howmany(kms.mode.hdisplay, 8);
}

static unsigned int pictures(void)
{
	return clip.size / row_bytes() / kms.mode.vdisplay;
}

/* Returns the rectangle that changed, or the whole picture if none did. */
static struct drm_clip_rect draw(struct kms_buffer *buffer, unsigned int picture)
{
	struct drm_clip_rect box = { .x1 = kms.mode.hdisplay, .y1 = kms.mode.vdisplay };

	for (int y = 0; y < kms.mode.vdisplay; y++) {
		const __u8 *bits = clip.data + (picture * kms.mode.vdisplay + y) * row_bytes();
		__u32 *row = (__u32 *)(buffer->pixels + y * buffer->pitch);

		for (int x = 0; x < kms.mode.hdisplay; x++) {
			__u32 pixel = bits[x / 8] << x % 8 & 0x80 ? 0 : 0xffffff;

			if (row[x] != pixel)
				box = (struct drm_clip_rect){ MIN(box.x1, x), MIN(box.y1, y),
							      MAX(box.x2, x + 1), y + 1 };
			row[x] = pixel;
		}
	}

	return box.x2 ? box : (struct drm_clip_rect){ .x2 = box.x1, .y2 = box.y1 };
}

static void snap(unsigned int step)
{
	printf("@@ %s %u\n", clip.name, step);
	fflush(stdout);
	tcdrain(STDOUT_FILENO);
}

/* The optimum starts from a controller that has just been switched on, with no scroll. */
static void show_first(void)
{
	draw(&buffers[0], 0);
	check(kms_disable(&kms), "disable");
	usleep(KMS_HANDOVER_US);
	sleep_until(now() + PAUSE_NS);
	check(kms_show(&kms, buffers[0].fb, 0, 0), "modeset");
	/* Until a client has reported damage, the driver polls for it. */
	check(kms_dirty(&kms, buffers[0].fb, NULL, 0), "dirty");
	sleep_until(now() + 3 * PAUSE_NS);
	snap(0);
}

static void flip(const void *buffer)
{
	struct drm_event_vblank event;

	check(kms_flip(&kms, ((const struct kms_buffer *)buffer)->fb) ||
	      kms_await_flip(&kms, &event), "flip");
}

static void dirty(const void *box)
{
	check(kms_dirty(&kms, buffers[0].fb, box, 1), "dirty");
}

static void type(const void *line)
{
	static FILE *console;

	console = console ?: fopen("/dev/tty1", "w");
	check(!console, "console");
	setbuf(console, NULL);
	check(fputs(line, console) < 0, "console");
}

static void trace(bool on)
{
	static int gate;

	gate = gate ?: open("/sys/kernel/debug/tracing/tracing_on", O_WRONLY);
	check(write(gate, on ? "1" : "0", 1) != 1, "tracing_on");
}

/* All that the machine executes from the start of an action until well after it */
static long long measure(void (*action)(const void *), const void *argument)
{
	long long end = now() + PAUSE_NS + window_ns, count;

	sleep_until(end - window_ns);
	trace(true);
	count = instructions();
	if (action)
		action(argument);
	sleep_until(end);
	count = instructions() - count;
	trace(false);

	return count;
}

/* Prints the instructions of a mean step, and of one in which nothing is done. */
static void report(long long total, unsigned int steps)
{
	long long background = 0;

	for (unsigned int i = 0; i < steps; i++)
		background += measure(NULL, NULL);

	printf("= %s %lld %lld\n", clip.name, total / steps, background / steps);
}

static void play_steps(bool flips)
{
	long long total = 0;

	show_first();
	for (unsigned int i = 1; i < pictures(); i++) {
		struct kms_buffer *buffer = &buffers[flips ? i % 2 : 0];
		struct drm_clip_rect box = draw(buffer, i);

		total += flips ? measure(flip, buffer) : measure(dirty, &box);
		snap(i);
	}
	report(total, pictures() - 1);
}

/* Prints the instructions and the nanoseconds. The pictures are drawn beforehand. */
static void play_video(void)
{
	struct kms_buffer *film = calloc(pictures(), sizeof(*film));
	long long began, before, total, elapsed;

	check(!film, "calloc");
	for (unsigned int i = 1; i < pictures(); i++) {
		check(kms_create_buffer(&kms, &film[i]), "buffer");
		draw(&film[i], i);
	}

	show_first();
	began = now();
	before = instructions();
	for (unsigned int i = 1; i < pictures(); i++)
		flip(&film[i]);
	total = instructions() - before;
	elapsed = now() - began;
	snap(1);

	sleep_until(now() + 10 * PAUSE_NS);
	snap(2);
	printf("= %s %lld %lld\n", clip.name, total, elapsed);
}

/* Steps are separated by NUL, since they hold newlines. */
static void play_text(void)
{
	const char *text = (const char *)clip.data, *end = text + clip.size;
	long long total = 0;
	unsigned int steps;

	type(text);
	sleep_until(now() + 5 * PAUSE_NS);
	snap(0);
	for (steps = 0; (text += strlen(text) + 1) < end; snap(++steps))
		total += measure(type, text);

	report(total, steps);
}

/* Prints the instructions of a mean second. Each is read apart, as the counter is narrow. */
static void play_wait(const char *name)
{
	long long start, total = 0;

	clip.name = name;
	snap(0);
	start = now();
	for (int second = 1; second <= WAIT_SECONDS; second++) {
		total -= instructions();
		sleep_until(start + second * NS_PER_S);
		total += instructions();
	}
	snap(1);
	printf("= %s %lld 0\n", name, total / WAIT_SECONDS);
}

static void play_run(const char *name, const char *command)
{
	long long before = instructions();

	if (system(command))
		errx(1, "%s failed", command);

	printf("= %s %lld 0\n", name, instructions() - before);
}

int main(int argc, char **argv)
{
	const char *mode = argc > 2 ? argv[1] : "";

	trace(false);
	open_counter();
	if (!strcmp(mode, "wait")) {
		play_wait(argv[2]);
		return 0;
	}

	if (!strcmp(mode, "run") && argc == 4) {
		play_run(argv[2], argv[3]);
		return 0;
	}

	window_ns = atoi(getenv("WINDOW_MS") ?: "0") * NS_PER_S / 1000;
	if (!window_ns)
		errx(2, "WINDOW_MS is not set");

	if (strcmp(mode, "type"))
		check(kms_open(&kms, "/dev/dri/card0") || kms_create_buffer(&kms, &buffers[0]) ||
		      kms_create_buffer(&kms, &buffers[1]), "card0");

	for (int i = 2; i < argc; i++) {
		load(argv[i]);
		if (!strcmp(mode, "flip") || !strcmp(mode, "dirty"))
			play_steps(!strcmp(mode, "flip"));
		else if (!strcmp(mode, "video"))
			play_video();
		else if (!strcmp(mode, "type"))
			play_text();
		else
			errx(2, "%s is no mode", mode);
	}

	return 0;
}
