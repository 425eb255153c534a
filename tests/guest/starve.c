// SPDX-License-Identifier: GPL-2.0
/*
 * Binds a device again and again, failing each allocation on the way in turn.
 *
 *   starve DRIVER_DIRECTORY DEVICE_NAME
 */

#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int open_or_die(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);

	return fd;
}

static bool put(int fd, const char *text)
{
	return pwrite(fd, text, strlen(text), 0) > 0;
}

int main(int argc, char **argv)
{
	int bind, unbind, countdown, n, refused = 0;

	if (argc != 3 || chdir(argv[1]))
		errx(2, "usage: starve DRIVER_DIRECTORY DEVICE_NAME");

	bind = open_or_die("bind", O_WRONLY);
	unbind = open_or_die("unbind", O_WRONLY);
	countdown = open_or_die("/proc/self/fail-nth", O_RDWR);

	for (n = 1; ; n++) {
		char text[16] = "";
		bool bound;

		put(unbind, argv[2]);
		sprintf(text, "%d", n);
		put(countdown, text);
		bound = put(bind, argv[2]);
		if (pread(countdown, text, sizeof(text) - 1, 0) <= 0 || !put(countdown, "0"))
			err(1, "fail-nth");

		refused += !bound;

		/* The count outlasted the probe, so nothing failed. */
		if (atoi(text)) {
			printf("starve: allocations=%d refused=%d\n", n - 1, refused);
			return !bound;
		}
	}
}
