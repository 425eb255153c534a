// SPDX-License-Identifier: GPL-2.0
/*
 * con2fb /dev/fbN [NUMBER [TERMINAL]]
 *
 * Print each terminal's framebuffer, after mapping one or all to NUMBER if it is given.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <linux/vt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

int main(int argc, char **argv)
{
	int fd = open(argv[1], O_RDONLY);

	for (unsigned int number = 1; number <= MAX_NR_CONSOLES; number++) {
		struct fb_con2fbmap map = { number, argc > 2 ? atoi(argv[2]) : 0 };

		if (argc > 2 && (argc == 3 || number == strtoul(argv[3], NULL, 10)) &&
		    ioctl(fd, FBIOPUT_CON2FBMAP, &map))
			err(1, "mapping tty%u", number);
		if (ioctl(fd, FBIOGET_CON2FBMAP, &map))
			err(1, "%s", argv[1]);
		printf("%d ", (int)map.framebuffer);
	}
	putchar('\n');

	return 0;
}
