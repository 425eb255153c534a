/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Additions to the kernel's fbdev emulation. They are part of the extras.
 */

#ifndef PAGELCD_FBDEV_H
#define PAGELCD_FBDEV_H

#include <linux/fb.h>
#include <linux/kd.h>
#include <linux/notifier.h>
#include <linux/vt_kern.h>

#include <drm/drm_rect.h>

#include "../core/pagelcd_hooks.h"
#include "pagelcd_ioctl.h"

/* Before Linux 6.11, the emulation draws into a buffer of its own, and copies what is damaged. */
#define PAGELCD_FBDEV_HAS_SHADOW	(!__is_defined(HAVE_DRM_FBDEV_SHMEM_H))

#ifndef DRM_FBDEV_SHMEM_DRIVER_OPS
#define QUIRK_NO_PROBE_HOOK
#endif

#define PAGELCD_CONSOLE_COLOURS	16
#define PAGELCD_CELL_SIZE	8
#define PAGELCD_CELLS		(PAGELCD_MAX_WIDTH * PAGELCD_MAX_HEIGHT / PAGELCD_CELL_SIZE / \
				 PAGELCD_CELL_SIZE)

/**
 * struct pagelcd_console - how the console draws; the console lock protects all but @mode
 * @mode: KD_TEXT, or another while it must leave the picture alone
 * @terminal: the number of the last VT that fbcon drew on this display, or 0
 * @palette: the console's colours as pixel values, followed by black and white
 * @page_fg: the text colour of the last line that the console drew from edge to edge
 * @page_bg: its background colour
 * @cursor: where the cursor is drawn; empty if it is not
 * @negative: the console draws black on white, which is dark on clear on an LCD
 * @is_cursor: what the console draws next is its cursor
 * @warned_font: the last size of font that the log has called too large
 */
struct pagelcd_console {
	int mode;
	unsigned int terminal;
	u32 palette[PAGELCD_CONSOLE_COLOURS + 2];
	u32 page_fg;
	u32 page_bg;
	struct drm_rect cursor;
	bool negative;
	bool is_cursor;
	u32 warned_font;
};

/**
 * struct pagelcd_idle - whether the console or a program has drawn
 * @flags: the PAGELCD_IDLE_ bits, changed atomically
 * @serial: counts each time that a program draws, or sets KD_TEXT
 * @overdrawn: the cells of a program's picture that the console has drawn over;
 *	the console lock protects them
 */
struct pagelcd_idle {
	unsigned long flags;
	atomic_t serial;
	DECLARE_BITMAP(overdrawn, PAGELCD_CELLS);
};

/* The state of pagelcd_quirks.c, which explains each part */
struct pagelcd_quirks {
#ifdef QUIRK_NO_PROBE_HOOK
	struct drm_fb_helper_funcs funcs;
	const struct drm_fb_helper_funcs *helper_funcs;
#endif
#ifdef QUIRK_SHARED_DEFIO
	struct fb_deferred_io defio;
#endif
#ifdef QUIRK_LAST_NODE
	struct file *anchor;
	unsigned int open_files;
#endif
	struct notifier_block blank_filter;
};

/* A panel's framebuffer device. The last three parts belong to the files of their names. */
struct pagelcd_fbdev {
	struct pagelcd *lcd;
	u32 depth;
	bool no_console;		/* the device starts empty, and stays in graphics mode */
	struct fb_info *info;		/* set once the device is registered */
	u32 notices;			/* PAGELCD_FBIO_NOTICES's count, under the device's lock */
	const struct fb_ops *helper_ops;
	struct fb_ops ops;		/* a copy of the emulation's @helper_ops, some replaced */
	struct notifier_block key_notifier;
	struct work_struct key_work;
	struct pagelcd_console console;
	struct pagelcd_idle idle;
	struct pagelcd_quirks quirks;
};

/* What has been drawn for a commit */
enum pagelcd_drawn {
	PAGELCD_DRAWN_CURSOR,	/* at most the console's cursor */
	PAGELCD_DRAWN_TEXT,	/* the console's text */
	PAGELCD_DRAWN_PICTURE,	/* a program's picture, new or old */
	PAGELCD_DRAWN_DARK,	/* a picture that is not to be shown */
	PAGELCD_DRAWN_AGAIN,	/* the same framebuffer, which the driver reads once more */
};

#ifdef CONFIG_DRM_FBDEV_EMULATION
void pagelcd_fbdev_setup(struct pagelcd_fbdev *fbdev);
void pagelcd_keys_fini(struct pagelcd_fbdev *fbdev);
bool pagelcd_fbdev_flush(struct pagelcd_fbdev *fbdev);
void pagelcd_fbdev_set_mode(struct pagelcd_fbdev *fbdev, int mode);
void pagelcd_console_follow_invert(struct fb_info *info);
enum pagelcd_drawn pagelcd_fbdev_drawn(struct pagelcd_fbdev *fbdev, struct drm_framebuffer *fb);
#else
#define pagelcd_fbdev_setup(fbdev) pagelcd_client_setup(&(fbdev)->lcd->drm, PAGELCD_DEFAULT_DEPTH)
static inline void pagelcd_keys_fini(struct pagelcd_fbdev *fbdev) { }
static inline bool pagelcd_fbdev_flush(struct pagelcd_fbdev *fbdev) { return false; }
static inline void pagelcd_fbdev_set_mode(struct pagelcd_fbdev *fbdev, int mode) { }
static inline void pagelcd_console_follow_invert(struct fb_info *info) { }
#define pagelcd_fbdev_drawn(fbdev, fb) PAGELCD_DRAWN_TEXT
#endif

/* Between the files of this folder */
static inline struct pagelcd_fbdev *to_pagelcd_fbdev(struct fb_info *info)
{
	return container_of(info->fbops, struct pagelcd_fbdev, ops);
}

/* Call this under the console lock. */
static inline struct vc_data *pagelcd_active_terminal(void)
{
	return IS_ENABLED(CONFIG_VT) ? vc_cons[fg_console].d : NULL;
}

int pagelcd_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg);
int pagelcd_compat_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg);

void pagelcd_keys_init(struct pagelcd_fbdev *fbdev);

void pagelcd_console_init(struct fb_info *info);
bool pagelcd_console_has_terminal(struct fb_info *info, const struct vc_data *vc);
void pagelcd_console_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void pagelcd_console_imageblit(struct fb_info *info, const struct fb_image *image);
void pagelcd_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
int pagelcd_console_cursor(struct fb_info *info, struct fb_cursor *cursor);

void pagelcd_idle_note_text(struct fb_info *info, u32 x, u32 y, u32 width, u32 height);
void pagelcd_idle_note_program(struct fb_info *info);
void pagelcd_idle_note_mode(struct pagelcd_idle *idle);
bool pagelcd_idle_has_picture(const struct pagelcd_idle *idle);
void pagelcd_idle_set_dark(struct fb_info *info, bool dark);

void pagelcd_quirks_setup(struct pagelcd_fbdev *fbdev);
int pagelcd_quirks_probe(struct drm_fb_helper *helper, struct drm_fb_helper_surface_size *sizes);
void pagelcd_quirks_amend(struct pagelcd_fbdev *fbdev, struct fb_info *info);
void pagelcd_quirks_written(struct fb_info *info, size_t count, unsigned long end);
void pagelcd_quirks_deferred_io(struct fb_info *info, struct list_head *pages);

#endif
