// SPDX-License-Identifier: GPL-2.0
/*
 * font /dev/ttyN WIDTH HEIGHT
 *
 * Give a terminal a font of this size, in which every character is a block.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/kd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

int main(int argc, char **argv)
{
	static unsigned char glyphs[256 * 64 / 8 * 128];
	struct console_font_op font = { .op = KD_FONT_OP_SET_TALL, .charcount = 256 };

	if (argc != 4)
		errx(2, "usage: font /dev/ttyN WIDTH HEIGHT");

	font.width = atoi(argv[2]);
	font.height = atoi(argv[3]);
	font.data = memset(glyphs, 0xff, sizeof(glyphs));
	if (ioctl(open(argv[1], O_RDWR | O_NOCTTY), KDFONTOP, &font))
		err(1, "%s", argv[1]);

	return 0;
}
