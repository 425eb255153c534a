/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Additions to the kernel's fbdev emulation. They know nothing of the core.
 */

#ifndef PAGELCD_FBDEV_H
#define PAGELCD_FBDEV_H

#include <linux/fb.h>
#include <linux/notifier.h>

#include "../lib/pagelcd_convert.h"

#define PAGELCD_CONSOLE_COLOURS	16
#define PAGELCD_CELL_SIZE	8
#define PAGELCD_CELLS		(PAGELCD_MAX_WIDTH * PAGELCD_MAX_HEIGHT / PAGELCD_CELL_SIZE / \
				 PAGELCD_CELL_SIZE)

/**
 * struct pagelcd_console - how the console draws; the console lock protects the colours
 * @mode: KD_TEXT, or KD_GRAPHICS while it must leave the picture alone
 * @palette: as pixels, followed by black and white
 * @page_ink: the text colour of the last line that the console drew from edge to edge
 * @page_paper: its background colour
 */
struct pagelcd_console {
	int mode;
	u32 palette[PAGELCD_CONSOLE_COLOURS + 2];
	u32 page_ink;
	u32 page_paper;
};

/**
 * struct pagelcd_idle - who has drawn
 * @flags: atomic bits
 * @overdrawn: the cells of a program's picture that the console has drawn over;
 *	the console lock protects them
 */
struct pagelcd_idle {
	unsigned long flags;
	DECLARE_BITMAP(overdrawn, PAGELCD_CELLS);
};

/**
 * struct pagelcd_fbdev - a panel's framebuffer device
 * @helper_ops: the emulation's own operations
 * @ops: a copy of them, with some replaced
 * @console: of pagelcd_console.c
 * @idle: of pagelcd_idle.c
 * @blank_filter: of pagelcd_quirks.c; keeps blanking from other displays' backlights
 */
struct pagelcd_fbdev {
	const struct fb_ops *helper_ops;
	struct fb_ops ops;
	struct pagelcd_console console;
	struct pagelcd_idle idle;
	struct notifier_block blank_filter;
};

enum pagelcd_drawn {
	PAGELCD_DRAWN_CURSOR,	/* at most */
	PAGELCD_DRAWN_TEXT,
	PAGELCD_DRAWN_PICTURE,	/* by a program, now or earlier */
};

#ifdef CONFIG_DRM_FBDEV_EMULATION
void pagelcd_fbdev_setup(struct pagelcd_fbdev *fbdev, struct drm_device *drm, u32 depth,
			 struct backlight_device *backlight);
enum pagelcd_drawn pagelcd_fbdev_drawn(struct pagelcd_fbdev *fbdev, struct drm_framebuffer *fb);
#else
#define pagelcd_fbdev_setup(fbdev, drm, depth, backlight) pagelcd_client_setup(drm, depth)
#define pagelcd_fbdev_drawn(fbdev, fb) PAGELCD_DRAWN_TEXT
#endif

/* Between the files of this folder */
static inline struct pagelcd_fbdev *to_pagelcd_fbdev(struct fb_info *info)
{
	return container_of(info->fbops, struct pagelcd_fbdev, ops);
}

void pagelcd_console_init(struct pagelcd_console *console, struct fb_info *info);
int pagelcd_console_set_mode(struct pagelcd_console *console, unsigned long mode);
void pagelcd_console_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void pagelcd_console_imageblit(struct fb_info *info, const struct fb_image *image);
void pagelcd_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect);

int pagelcd_idle_note_cursor(struct fb_info *info, struct fb_cursor *cursor);
void pagelcd_idle_note_text(struct fb_info *info, u32 x, u32 y, u32 width, u32 height);
void pagelcd_idle_note_program(struct fb_info *info);

bool pagelcd_quirks_init(struct pagelcd_fbdev *fbdev, struct drm_fb_helper *helper,
			 struct backlight_device *backlight);
#ifdef QUIRK_LINE_END
void pagelcd_quirk_written(struct fb_info *info, size_t count, unsigned long end);
void pagelcd_quirk_mapped(struct fb_info *info, struct list_head *pages);
#else
#define pagelcd_quirk_written(info, count, end) do { } while (0)
#define pagelcd_quirk_mapped(info, pages) do { } while (0)
#endif

#endif
