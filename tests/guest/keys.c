// SPDX-License-Identifier: GPL-2.0
/*
 * Types standard input on a virtual console, as the emulated Pi has no keyboard.
 *
 *   keys /dev/ttyN
 */

#include <err.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int console = argc == 2 ? open(argv[1], O_RDWR | O_NOCTTY) : -1;
	char key;

	if (console < 0)
		errx(2, "usage: keys /dev/ttyN");

	while (read(STDIN_FILENO, &key, 1) == 1)
		if (ioctl(console, TIOCSTI, &key))
			err(1, "%s", argv[1]);

	return 0;
}
