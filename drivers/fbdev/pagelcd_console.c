// SPDX-License-Identifier: GPL-2.0
/*
 * Has the text console draw in black and white, or in graphics mode not at all.
 * Only here is it known which pixels are a character and which its background,
 * so only here can every pair of colours be kept apart.
 */

#include <linux/console.h>
#include <linux/kd.h>

#include "pagelcd_fbdev.h"

#define PAGELCD_CONSOLE_BLACK	PAGELCD_CONSOLE_COLOURS
#define PAGELCD_CONSOLE_WHITE	(PAGELCD_CONSOLE_COLOURS + 1)

static struct pagelcd_rgb pagelcd_console_colour(struct fb_info *info, u32 colour)
{
	const u32 *palette = to_pagelcd_fbdev(info)->console.palette;
	__le32 pixel = cpu_to_le32(palette[colour % PAGELCD_CONSOLE_COLOURS]);

	return pagelcd_read_pixel((const u8 *)&pixel, info->var.bits_per_pixel == 16 ?
				  DRM_FORMAT_RGB565 : DRM_FORMAT_XRGB8888, 0);
}

static bool pagelcd_is_black(struct pagelcd_rgb colour)
{
	return max3(colour.red, colour.green, colour.blue) < PAGELCD_DEFAULT_THRESHOLD;
}

/*
 * The brighter of two colours is white. But on a black page any coloured
 * background is, or a highlight would not stand out.
 */
static bool pagelcd_paper_is_white(struct fb_info *info, u32 ink, u32 paper)
{
	u32 page = to_pagelcd_fbdev(info)->console.page_paper;
	struct pagelcd_rgb front = pagelcd_console_colour(info, ink);
	struct pagelcd_rgb back = pagelcd_console_colour(info, paper);

	if (pagelcd_is_black(back) || pagelcd_is_black(front) ||
	    pagelcd_is_black(pagelcd_console_colour(info, page)))
		return !pagelcd_is_black(back);

	return pagelcd_luma(back) >= pagelcd_luma(front);
}

int pagelcd_console_set_mode(struct pagelcd_console *console, unsigned long mode)
{
	if (mode != KD_TEXT && mode != KD_GRAPHICS)
		return -EINVAL;

	WRITE_ONCE(console->mode, mode);

	return 0;
}

static bool pagelcd_console_may_draw(struct fb_info *info)
{
	return READ_ONCE(to_pagelcd_fbdev(info)->console.mode) == KD_TEXT;
}

void pagelcd_console_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	struct fb_image text = *image;
	bool white;

	if (!pagelcd_console_may_draw(info))
		return;

	/* The boot logo has more than one bit a pixel. */
	if (image->depth == 1) {
		pagelcd_idle_note_text(info, image->dx, image->dy, image->width, image->height);

		/* No character is wider than it is tall, so another would not fit. */
		if (image->width + image->height > info->var.xres) {
			fbdev->console.page_ink = image->fg_color;
			fbdev->console.page_paper = image->bg_color;
		}

		white = pagelcd_paper_is_white(info, image->fg_color, image->bg_color);
		text.bg_color = white ? PAGELCD_CONSOLE_WHITE : PAGELCD_CONSOLE_BLACK;
		white ^= image->fg_color != image->bg_color;
		text.fg_color = white ? PAGELCD_CONSOLE_WHITE : PAGELCD_CONSOLE_BLACK;
	}

	fbdev->helper_ops->fb_imageblit(info, &text);
}

/* A line that scrolls in has to match the page, but comes without a text colour. */
void pagelcd_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	const struct pagelcd_console *console = &fbdev->console;
	u32 ink = rect->color == console->page_paper ? console->page_ink : rect->color;
	struct fb_fillrect blank = *rect;

	if (!pagelcd_console_may_draw(info))
		return;

	blank.color = pagelcd_paper_is_white(info, ink, rect->color) ? PAGELCD_CONSOLE_WHITE :
								       PAGELCD_CONSOLE_BLACK;
	pagelcd_idle_note_text(info, rect->dx, rect->dy, rect->width, rect->height);
	fbdev->helper_ops->fb_fillrect(info, &blank);
}

void pagelcd_console_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	if (pagelcd_console_may_draw(info))
		to_pagelcd_fbdev(info)->helper_ops->fb_copyarea(info, area);
}

void pagelcd_console_init(struct pagelcd_console *console, struct fb_info *info)
{
	u32 depth = info->var.bits_per_pixel;

	console->palette[PAGELCD_CONSOLE_WHITE] = depth == 16 ? 0xffff : 0xffffff;

	console_lock();
	memcpy(console->palette, info->pseudo_palette, PAGELCD_CONSOLE_COLOURS * sizeof(u32));
	info->pseudo_palette = console->palette;
	console_unlock();
}
