// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the parts of pagelcd-draw that need no display, on the host.
 *
 *   draw_parts WIDTH HEIGHT        print the test pattern, a byte for each pixel
 *   draw_parts WIDTH HEIGHT FILE   print this PBM likewise, on black
 */

#define main pagelcd_draw_main
#include "../../tools/pagelcd-draw.c"
#undef main

int main(int argc, char **argv)
{
	struct display display = { .name = "it" };
	unsigned char *picture;

	display.width = atoi(argv[1]);
	display.height = atoi(argv[2]);
	picture = allocate(display.width * display.height);
	if (argc == 3)
		draw_pattern(&display, picture, BLACK);
	else
		draw_pbm(&display, picture, argv[3]);

	return !fwrite(picture, display.width * display.height, 1, stdout);
}
