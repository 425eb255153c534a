// SPDX-License-Identifier: GPL-2.0
/*
 * pace [--own-timings] NAME waits for vblanks on card0 in each way there is, and
 * prints what it sees:
 *
 *   NAME WAY SEQUENCE TIMESTAMP NOW   for each vblank, in microseconds
 *   NAME timers STATE FUNCTION...     the driver's timers that are pending
 */

#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "kms.h"

#define WAITS	30
#define IDLE_US	100000

static struct kms kms;
static const char *name;

static void check(int failed, const char *what)
{
	if (failed)
		err(1, "%s", what);
}

static void print_vblank(const char *way, unsigned int sequence, long sec, long usec)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	printf("%s %s %u %lld %lld\n", name, way, sequence, sec * 1000000LL + usec,
	       now.tv_sec * 1000000LL + now.tv_nsec / 1000);
}

static void await_event(const char *way)
{
	struct drm_event_vblank event;

	check(kms_await_flip(&kms, &event), way);
	print_vblank(way, event.sequence, event.tv_sec, event.tv_usec);
}

static void wait_vblank(const char *way, unsigned int count, unsigned int flags)
{
	union drm_wait_vblank wait = {
		.request = { .type = _DRM_VBLANK_RELATIVE | flags, .sequence = count },
	};

	check(ioctl(kms.fd, DRM_IOCTL_WAIT_VBLANK, &wait), way);
	if (!flags)
		print_vblank(way, wait.reply.sequence, wait.reply.tval_sec, wait.reply.tval_usec);
}

static void set_active(bool active)
{
	check(kms_set(&kms, kms.crtc, DRM_MODE_ATOMIC_ALLOW_MODESET | DRM_MODE_PAGE_FLIP_EVENT, 1,
		      (const char *[]){ "ACTIVE" }, (__u64[]){ active }), "ACTIVE");
	await_event("switch");
}

static void print_timers(const char *state)
{
	char line[256], *function;
	FILE *list;

	usleep(IDLE_US);
	list = fopen("/proc/timer_list", "r");
	check(!list, "timer_list");
	printf("%s timers %s", name, state);
	while (fgets(line, sizeof(line), list)) {
		function = strstr(line, "pagelcd_");
		if (function)
			printf(" %.*s", (int)strcspn(function, " ,"), function);
	}
	putchar('\n');
	fclose(list);
}

int main(int argc, char **argv)
{
	struct kms_buffer buffers[2];

	name = argv[argc - 1];
	check(kms_open(&kms, "/dev/dri/card0") || kms_create_buffer(&kms, &buffers[0]) ||
	      kms_create_buffer(&kms, &buffers[1]), "card0");
	if (argc > 2)
		kms_invent_timings(&kms);
	check(kms_show(&kms, buffers[0].fb, 0, 0), "modeset");

	for (int i = 1; i <= WAITS; i++) {
		check(kms_flip(&kms, buffers[i % 2].fb), "flip");
		await_event("flip");
	}

	for (int i = 0; i < WAITS; i++)
		wait_vblank("wait", 1, 0);

	for (int i = 0; i < WAITS; i++) {
		check(kms_dirty(&kms, buffers[0].fb, NULL, 0), "dirty");
		wait_vblank("dirty", 0, 0);
	}

	wait_vblank("query", 0, 0);
	sleep(1);
	wait_vblank("query", 0, 0);
	print_timers("idle");

	wait_vblank("event", WAITS, _DRM_VBLANK_EVENT);
	print_timers("waiting");
	await_event("event");
	print_timers("idle-again");

	check(kms_go_atomic(&kms), "atomic");
	set_active(false);
	sleep(1);
	set_active(true);

	check(kms_disable(&kms), "disable");
	usleep(KMS_HANDOVER_US + 100000);
	print_timers("off");

	return 0;
}
