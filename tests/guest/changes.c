// SPDX-License-Identifier: GPL-2.0
/*
 * changes FILE
 *
 * Print a file of sysfs now, and again each time that poll() reports a change.
 */

#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct pollfd file = { open(argv[argc - 1], O_RDONLY), POLLPRI, 0 };
	char text[256];
	int length;

	do {
		length = pread(file.fd, text, sizeof(text), 0);
		if (length < 0)
			err(1, "%s", argv[argc - 1]);
		dprintf(STDOUT_FILENO, "changed: %.*s", length, text);
	} while (poll(&file, 1, -1) > 0);

	err(1, "poll");
}
