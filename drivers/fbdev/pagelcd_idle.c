// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the console's text from its cursor and from a program's picture, so that
 * an idle console need not burn in. The kernel's own console blanking has one
 * timer for all displays, and reaches only the active VT.
 *
 * Drawing may happen in any context, and is noted before its damage is committed.
 */

#include <linux/bitmap.h>

#include <drm/drm_framebuffer.h>

#include "pagelcd_fbdev.h"

enum {
	PAGELCD_IDLE_TEXT,	/* the console has drawn text since the last commit */
	PAGELCD_IDLE_PROGRAM,	/* a program has drawn since the console did */
	PAGELCD_IDLE_PICTURE,	/* at least half of a program's picture is left */
	PAGELCD_IDLE_DARK,	/* the display is to be off until something is drawn */
};

void pagelcd_idle_note_text(struct fb_info *info, u32 x, u32 y, u32 width, u32 height)
{
	struct pagelcd_idle *idle = &to_pagelcd_fbdev(info)->idle;
	u32 columns = DIV_ROUND_UP(info->var.xres, PAGELCD_CELL_SIZE);
	u32 rows = DIV_ROUND_UP(info->var.yres, PAGELCD_CELL_SIZE);
	u32 row, col;

	set_bit(PAGELCD_IDLE_TEXT, &idle->flags);
	clear_bit(PAGELCD_IDLE_DARK, &idle->flags);
	if (test_and_clear_bit(PAGELCD_IDLE_PROGRAM, &idle->flags)) {
		bitmap_zero(idle->overdrawn, PAGELCD_CELLS);
		set_bit(PAGELCD_IDLE_PICTURE, &idle->flags);
	}
	if (!test_bit(PAGELCD_IDLE_PICTURE, &idle->flags))
		return;

	for (row = y / PAGELCD_CELL_SIZE; row * PAGELCD_CELL_SIZE < y + height; row++)
		for (col = x / PAGELCD_CELL_SIZE; col * PAGELCD_CELL_SIZE < x + width; col++)
			__set_bit((row % rows * columns + col) % PAGELCD_CELLS, idle->overdrawn);

	if (2 * bitmap_weight(idle->overdrawn, PAGELCD_CELLS) > rows * columns)
		clear_bit(PAGELCD_IDLE_PICTURE, &idle->flags);
}

void pagelcd_idle_note_program(struct fb_info *info)
{
	struct pagelcd_idle *idle = &to_pagelcd_fbdev(info)->idle;

	set_bit(PAGELCD_IDLE_PROGRAM, &idle->flags);
	clear_bit(PAGELCD_IDLE_DARK, &idle->flags);
	atomic_inc(&idle->serial);
}

void pagelcd_idle_note_mode(struct pagelcd_idle *idle)
{
	atomic_inc(&idle->serial);
}

void pagelcd_idle_set_dark(struct fb_info *info, bool dark)
{
	assign_bit(PAGELCD_IDLE_DARK, &to_pagelcd_fbdev(info)->idle.flags, dark);
}

bool pagelcd_idle_has_picture(const struct pagelcd_idle *idle)
{
	return test_bit(PAGELCD_IDLE_PROGRAM, &idle->flags) ||
	       test_bit(PAGELCD_IDLE_PICTURE, &idle->flags);
}

/* @fb belongs to a client in the kernel. Those other than fbdev, such as drm_log, draw text. */
enum pagelcd_drawn pagelcd_fbdev_drawn(struct pagelcd_fbdev *fbdev, struct drm_framebuffer *fb)
{
	struct drm_fb_helper *helper = READ_ONCE(fb->dev->fb_helper);
	unsigned long *flags = &fbdev->idle.flags;

	if (!helper || helper->fb != fb)
		return PAGELCD_DRAWN_TEXT;

	if (test_bit(PAGELCD_IDLE_DARK, flags))
		return PAGELCD_DRAWN_DARK;

	if (pagelcd_idle_has_picture(&fbdev->idle))
		return PAGELCD_DRAWN_PICTURE;

	return test_and_clear_bit(PAGELCD_IDLE_TEXT, flags) ? PAGELCD_DRAWN_TEXT :
							      PAGELCD_DRAWN_CURSOR;
}
