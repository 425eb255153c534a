// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the text console draw in black and white, or in graphics mode not at all.
 * Only here is it known which pixels are a character and which its background,
 * so only here can every pair of colours be kept apart.
 */

#include <linux/console.h>
#include <linux/kd.h>

#include "pagelcd_fbdev.h"

#define PAGELCD_CONSOLE_BLACK	PAGELCD_CONSOLE_COLOURS
#define PAGELCD_CONSOLE_WHITE	(PAGELCD_CONSOLE_COLOURS + 1)

static struct pagelcd_rgb pagelcd_palette_entry(struct fb_info *info, u32 colour)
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
 * The brighter of two colours becomes white. But on a black page any background that
 * is not black becomes white, or a highlight would not stand out. A negative console
 * then swaps black and white.
 */
static bool pagelcd_bg_is_white(struct fb_info *info, u32 fg, u32 bg)
{
	const struct pagelcd_console *console = &to_pagelcd_fbdev(info)->console;
	struct pagelcd_rgb front = pagelcd_palette_entry(info, fg);
	struct pagelcd_rgb back = pagelcd_palette_entry(info, bg);
	bool white = pagelcd_luma(back) >= pagelcd_luma(front);

	if (pagelcd_is_black(back) || pagelcd_is_black(front) ||
	    pagelcd_is_black(pagelcd_palette_entry(info, console->page_bg)))
		white = !pagelcd_is_black(back);

	return white != console->negative;
}

void pagelcd_fbdev_set_mode(struct pagelcd_fbdev *fbdev, int mode)
{
	/* KD_TEXT changes the serial of PAGELCD_FBIO_DRAW, even with no-console. */
	if (mode == KD_TEXT)
		pagelcd_idle_note_mode(&fbdev->idle);

	if (!fbdev->no_console)
		WRITE_ONCE(fbdev->console.mode, mode);
}

/*
 * If fb_cursor fails, fbcon draws the cursor through fb_imageblit. Return 0 when it
 * erases a cursor that is not drawn: after a change of font or rotation it would read
 * that character from beyond the old font.
 */
int pagelcd_console_cursor(struct fb_info *info, struct fb_cursor *cursor)
{
	struct pagelcd_console *console = &to_pagelcd_fbdev(info)->console;
	const struct fb_image *image = &cursor->image;
	struct drm_rect place = DRM_RECT_INIT(image->dx, image->dy, image->width, image->height);

	console->is_cursor = cursor->enable || drm_rect_equals(&place, &console->cursor);
	console->cursor = cursor->enable ? place : (struct drm_rect){};

	return console->is_cursor ? -ENXIO : 0;
}

static bool pagelcd_is_inside(struct fb_info *info, u32 x, u32 y, u32 width, u32 height)
{
	return (u64)x + width <= info->var.xres_virtual &&
	       (u64)y + height <= info->var.yres_virtual;
}

/* fbcon does not report its rotation, so accept a terminal that fits either way. */
static bool pagelcd_terminal_fits(struct fb_info *info, const struct vc_data *vc)
{
	u32 width = vc->vc_cols * vc->vc_font.width, height = vc->vc_rows * vc->vc_font.height;

	return pagelcd_is_inside(info, 0, 0, width, height) ||
	       pagelcd_is_inside(info, 0, 0, height, width);
}

/* fbcon does not report a remapped VT. Assume that it has moved if it no longer fits. */
bool pagelcd_console_has_terminal(struct fb_info *info, const struct vc_data *vc)
{
	return to_pagelcd_fbdev(info)->console.terminal == vc->vc_num + 1 &&
	       pagelcd_terminal_fits(info, vc);
}

static void pagelcd_console_warn_font_size(struct fb_info *info, const struct vc_data *vc)
{
	struct pagelcd_console *console = &to_pagelcd_fbdev(info)->console;
	const struct fb_var_screeninfo *var = &info->var;
	u32 font = vc->vc_font.width << 16 | vc->vc_font.height;

	if (console->warned_font == font ||
	    max(vc->vc_font.width, vc->vc_font.height) <= min(var->xres, var->yres))
		return;

	console->warned_font = font;
	dev_warn(info->device, "no console: the %ux%u font of tty%u is too large for %ux%u pixels\n",
		 vc->vc_font.width, vc->vc_font.height, vc->vc_num + 1, var->xres, var->yres);
}

/*
 * If no character fits, fbcon keeps the terminal's old size and draws all of it,
 * and the drawing helpers do not clip. fbcon draws only the active VT, except
 * when it erases the cursor of the VT that was active before.
 */
static bool pagelcd_console_may_draw(struct fb_info *info, u32 x, u32 y, u32 width, u32 height)
{
	struct pagelcd_console *console = &to_pagelcd_fbdev(info)->console;
	const struct vc_data *vc = pagelcd_active_terminal();
	bool is_cursor = console->is_cursor;

	console->is_cursor = false;
	if (!vc)
		return false;

	if (!is_cursor)
		WRITE_ONCE(console->terminal, vc->vc_num + 1);

	if (READ_ONCE(console->mode) != KD_TEXT)
		return false;

	if (!pagelcd_is_inside(info, x, y, width, height) ||
	    !(is_cursor || pagelcd_terminal_fits(info, vc))) {
		pagelcd_console_warn_font_size(info, vc);
		return false;
	}

	if (!is_cursor)
		pagelcd_idle_note_text(info, x, y, width, height);

	return true;
}

void pagelcd_console_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	struct fb_image text = *image;
	bool white;

	if (!pagelcd_console_may_draw(info, image->dx, image->dy, image->width, image->height))
		return;

	/* The boot logo has more than one bit a pixel. */
	if (image->depth == 1) {
		/* The image is a whole line if one more square character would not fit. */
		if (image->width + image->height > info->var.xres) {
			fbdev->console.page_fg = image->fg_color;
			fbdev->console.page_bg = image->bg_color;
		}

		white = pagelcd_bg_is_white(info, image->fg_color, image->bg_color);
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
	u32 fg = rect->color == console->page_bg ? console->page_fg : rect->color;
	struct fb_fillrect blank = *rect;

	if (!pagelcd_console_may_draw(info, rect->dx, rect->dy, rect->width, rect->height))
		return;

	blank.color = pagelcd_bg_is_white(info, fg, rect->color) ? PAGELCD_CONSOLE_WHITE :
								   PAGELCD_CONSOLE_BLACK;
	fbdev->helper_ops->fb_fillrect(info, &blank);
}

void pagelcd_console_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	if (pagelcd_is_inside(info, area->sx, area->sy, area->width, area->height) &&
	    pagelcd_console_may_draw(info, area->dx, area->dy, area->width, area->height))
		to_pagelcd_fbdev(info)->helper_ops->fb_copyarea(info, area);
}

/* An LCD's console is black on white, unless invert swaps the two. */
static bool pagelcd_wants_negative(struct pagelcd *lcd)
{
	return !lcd->config.emissive && !pagelcd_pending_settings(lcd).invert;
}

static void pagelcd_console_invert_buffer(struct fb_info *info)
{
	const struct fb_fillrect all = {
		.width = info->var.xres_virtual,
		.height = info->var.yres_virtual,
		.color = PAGELCD_CONSOLE_WHITE,
		.rop = ROP_XOR,
	};

	to_pagelcd_fbdev(info)->helper_ops->fb_fillrect(info, &all);
}

/*
 * The console of an LCD stays dark on clear when the invert setting changes.
 * fbcon cannot redraw a VT that is not active, so invert its pixels.
 */
void pagelcd_console_follow_invert(struct fb_info *info)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	bool negative;

	console_lock();
	negative = pagelcd_wants_negative(fbdev->lcd);
	if (fbdev->console.negative != negative && !pagelcd_idle_has_picture(&fbdev->idle))
		pagelcd_console_invert_buffer(info);
	fbdev->console.negative = negative;
	console_unlock();
}

void pagelcd_console_init(struct fb_info *info)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	bool white_is_empty = pagelcd_pending_settings(fbdev->lcd).invert ==
			      fbdev->lcd->config.emissive;
	u32 *palette = fbdev->console.palette;

	palette[PAGELCD_CONSOLE_WHITE] = info->var.bits_per_pixel == 16 ? 0xffff : 0xffffff;
	info->pseudo_palette = palette;
	fbdev->console.negative = pagelcd_wants_negative(fbdev->lcd);

	/* Count the empty picture as a program's, so that console blanking leaves it on. */
	if (fbdev->no_console)
		pagelcd_idle_note_program(info);

	/* A new buffer is black. Make it white if that is the background. */
	if (fbdev->no_console ? white_is_empty : fbdev->console.negative)
		pagelcd_console_invert_buffer(info);
}
