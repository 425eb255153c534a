// SPDX-License-Identifier: GPL-2.0
/*
 * Counts the pixels that are the same at two marks and were not so in between.
 *
 * A write to RAM only notes the bits that it toggles. They are traced to their
 * pixels when the look changes, and at a mark.
 */

#include "chips.h"

static __u64 dark_pixels(const struct model *m, int x)
{
	__u64 pixels = 0;
	int y;

	for (y = 0; y < m->board.height; y++)
		pixels |= (__u64)model_is_dark(m, x, y) << y;

	return pixels;
}

static __u64 toggled_pixels(const struct model *m, int x)
{
	const struct model_frame *frame = &m->frame;
	__u64 pixels = 0;
	int y;

	for (y = 0; y < m->board.height; y++) {
		int line = frame->line[y];

		if (line != NO_LINE && frame->toggled[line / 8][frame->column[x]] >> line % 8 & 1)
			pixels |= 1ULL << y;
	}

	return pixels;
}

static void follow_look(struct model *m)
{
	int x, y;

	memset(m->frame.toggled, 0, sizeof(m->frame.toggled));
	for (y = 0; y < m->board.height; y++)
		m->frame.line[y] = m->ops->line(m, y);
	for (x = 0; x < m->board.width; x++)
		m->frame.column[x] = m->ops->column(m, x);
}

/* Call after anything but ram_write() has changed the display. */
void flashes_sample(struct model *m)
{
	struct model_frame *frame = &m->frame;
	int x;

	if (!frame->marked)
		return;

	for (x = 0; x < m->board.width; x++)
		frame->moved[x] |= toggled_pixels(m, x) | (dark_pixels(m, x) ^ frame->first[x]);

	follow_look(m);
}

void model_mark(struct model *m)
{
	struct model_frame *frame = &m->frame;
	int x;

	if (!m->ops->line)
		return;

	for (x = 0; x < m->board.width; x++) {
		__u64 pixels = dark_pixels(m, x);
		__u64 moved = frame->moved[x] | toggled_pixels(m, x);
		__u64 flashed = moved & ~(pixels ^ frame->first[x]);

		for (; frame->marked && flashed; flashed &= flashed - 1) {
			m->flashes++;
			m->sparks += !!(flashed & -flashed & pixels);
		}

		frame->first[x] = pixels;
		frame->moved[x] = 0;
	}

	frame->marked = true;
	follow_look(m);
}
