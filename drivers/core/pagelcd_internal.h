/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core's files share.
 */

#ifndef PAGELCD_INTERNAL_H
#define PAGELCD_INTERNAL_H

#include <linux/atomic.h>
#include <linux/fb.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/workqueue.h>

#include <drm/drm_device.h>
#include <drm/drm_modes.h>

#include "pagelcd.h"

/* A shorter refresh interval would keep the parallel bus busy all the time. */
#define PAGELCD_MIN_REFRESH_MS	100
#define PAGELCD_MAX_REFRESH_MS	(24 * 60 * 60 * 1000)

#define PAGELCD_MAX_BLANK_SEC	(24 * 60 * 60)

/* The rest of a console's drawing is reported within two frames. */
#define PAGELCD_HOLD_FRAMES	3

struct drm_minor;

/**
 * struct pagelcd_wanted - what clients and sysfs ask for
 * @frame: the newest picture; it counts as changed until the worker has seen it
 * @look: how to convert it
 * @first_column: where it goes in the RAM
 * @refresh_ms: time between refreshes, 0 for never
 * @blank_sec: how long text may stand before the glass goes off, 0 for ever
 * @idle_since: when the console last drew
 * @shows_text: what it drew is on show
 * @hold_until: @frame may be half drawn; wait this long for a whole one
 * @refresh: send registers and RAM now
 * @on: the CRTC is enabled
 * @stopped: the bus is suspended or gone
 */
struct pagelcd_wanted {
	struct pagelcd_frame frame;
	struct pagelcd_look look;
	unsigned int first_column;
	u32 refresh_ms;
	u32 blank_sec;
	ktime_t idle_since;
	bool shows_text;
	ktime_t hold_until;
	bool refresh;
	bool on;
	bool stopped;
};

enum pagelcd_state {
	PAGELCD_OFF,
	PAGELCD_POWERED,	/* the supply is on, but the chip is not set up */
	PAGELCD_UNSURE,		/* set up once, but registers and RAM are in doubt */
	PAGELCD_SHOWING,
};

/**
 * struct pagelcd_power - what switches the panel; once set up, only the worker uses it
 * @supply: optional
 * @watcher: follows @supply, which other devices may share
 * @reset: optional
 * @backlight: optional
 * @state: how far the chip has been brought
 * @lit: the backlight is on
 */
struct pagelcd_power {
	struct regulator *supply;
	struct notifier_block watcher;
	struct gpio_desc *reset;
	struct backlight_device *backlight;
	enum pagelcd_state state;
	bool lit;
};

/**
 * struct pagelcd_worker - the bus's only user; its work item owns all of this
 * @work: brings the glass up to date
 * @timer: queues @work for a retry, a held frame or a refresh
 * @backoff_ms: the last wait after an error, 0 after success
 * @rest_until: the bus is left alone until then
 * @spun: the CPU time that the bus has taken in this job
 * @paid_until: when all such time will be within its share
 * @refreshed: when registers and RAM were last sent in full
 * @longest_job: how long that took, with the rest that it can cause
 * @columns: the picture, a word for each column of RAM
 * @plan: what the RAM holds
 */
struct pagelcd_worker {
	struct work_struct work;
	struct hrtimer timer;
	unsigned int backoff_ms;
	ktime_t rest_until;
	ktime_t spun;
	ktime_t paid_until;
	ktime_t refreshed;
	ktime_t longest_job;
	u64 *columns;
	struct pagelcd_plan plan;
};

struct pagelcd_vblank {
	struct drm_crtc *crtc;
	struct hrtimer timer;
	u32 period_ns;
	ktime_t last_turn;	/* under the panel's lock */
	bool enabled;
};

/**
 * struct pagelcd_watch - reads the buffer of a client that reports no changes
 * @work: does so, while both flags are set
 * @silent: the client has reported none yet
 * @showing: a client's buffer is on show
 */
struct pagelcd_watch {
	struct delayed_work work;
	bool silent;
	bool showing;
};

#define PAGELCD_CONSOLE_COLOURS	16

/**
 * struct pagelcd_fbdev - additions to the kernel's fbdev emulation
 * @depth: bits a pixel
 * @helper_ops: the emulation's own operations
 * @ops: a copy of them, with some replaced
 * @palette: the console's colours as pixels, followed by black and white
 * @page_ink: the text colour of the last line that the console drew from edge to edge
 * @page_paper: its background colour
 * @cell: where the console last drew, which is the cursor while it is idle
 * @typed: it has drawn more than the cursor since the last report
 * @typed_until: a report may be the rest of that until then
 * @taken_over: a program has drawn since the console did
 * @blank_filter: keeps the panel's blanking from other displays' backlights
 */
struct pagelcd_fbdev {
	u32 depth;
	const struct fb_ops *helper_ops;
	struct fb_ops ops;
	u32 palette[PAGELCD_CONSOLE_COLOURS + 2];
	u32 page_ink;
	u32 page_paper;
	struct drm_clip_rect cell;
	bool typed;
	ktime_t typed_until;
	bool taken_over;
	struct notifier_block blank_filter;
};

/**
 * struct pagelcd_failure - why the glass is not up to date; only the worker changes it
 * @reason: empty while all is well; changed under the panel's lock
 * @explained: @reason is that of the present attempt
 */
struct pagelcd_failure {
	char reason[112];
	bool explained;
};

struct pagelcd_stats {
	atomic64_t frames;
	atomic64_t refreshes;
	atomic64_t bytes;
	atomic64_t transfers;
	atomic64_t errors;
};

struct pagelcd {
	struct drm_device drm;
	struct drm_display_mode mode;
	struct pagelcd_config config;

	struct mutex lock;	/* protects @wanted; never held across bus access */
	struct pagelcd_wanted wanted;

	struct pagelcd_power power;
	struct pagelcd_worker worker;
	struct pagelcd_vblank vblank;
	struct pagelcd_watch watch;
	struct pagelcd_fbdev fbdev;
	struct pagelcd_failure failure;
	struct pagelcd_stats stats;
};

static inline struct pagelcd *to_pagelcd(struct drm_device *drm)
{
	return container_of(drm, struct pagelcd, drm);
}

static inline struct pagelcd_fbdev *to_pagelcd_fbdev(struct fb_info *info)
{
	return container_of(info->fbops, struct pagelcd_fbdev, ops);
}

static inline bool pagelcd_is_valid_refresh(u32 ms)
{
	return !ms || (ms >= PAGELCD_MIN_REFRESH_MS && ms <= PAGELCD_MAX_REFRESH_MS);
}

/* pagelcd_console.c */
void pagelcd_console_init(struct pagelcd_fbdev *fbdev, struct fb_info *info);

/* pagelcd_debugfs.c */
void pagelcd_debugfs_init(struct drm_minor *minor);

/* pagelcd_fbdev.c */
#ifdef CONFIG_DRM_FBDEV_EMULATION
void pagelcd_fbdev_setup(struct pagelcd *lcd);
#else
static inline void pagelcd_fbdev_setup(struct pagelcd *lcd)
{
}
#endif

/* pagelcd_fbdev_quirks.c */
void pagelcd_fbdev_mend(struct pagelcd *lcd, struct drm_fb_helper *helper);

/* pagelcd_framebuffer.c */
struct drm_framebuffer *pagelcd_fb_create(struct drm_device *drm, struct drm_file *file,
					  const struct drm_format_info *info,
					  const struct drm_mode_fb_cmd2 *cmd);
bool pagelcd_fb_is_console(const struct drm_framebuffer *fb);
int pagelcd_fb_map(struct drm_framebuffer *fb);
struct pagelcd_source pagelcd_fb_source(struct drm_framebuffer *fb, unsigned int x, unsigned int y);

/* pagelcd_idle.c */
void pagelcd_idle_note_text(struct pagelcd_fbdev *fbdev, const struct fb_image *image);
void pagelcd_idle_note_report(struct pagelcd *lcd, const struct drm_clip_rect *clip);
void pagelcd_idle_restart(struct pagelcd *lcd, const struct drm_framebuffer *fb);

/* pagelcd_picture.c */
void pagelcd_picture_take(struct pagelcd *lcd, const struct drm_plane_state *state,
			  const struct drm_rect *damage);
void pagelcd_picture_redraw(struct pagelcd *lcd);
int pagelcd_picture_dirty(struct drm_framebuffer *fb, struct drm_file *file, unsigned int flags,
			  unsigned int color, struct drm_clip_rect *clips, unsigned int count);

/* pagelcd_pipe.c */
int pagelcd_pipe_init(struct pagelcd *lcd);

/* pagelcd_power.c */
int pagelcd_power_init(struct pagelcd *lcd);
int pagelcd_power_on(struct pagelcd *lcd);
int pagelcd_power_show(struct pagelcd *lcd);
int pagelcd_power_off(struct pagelcd *lcd);
int pagelcd_power_cut(struct pagelcd *lcd);
void pagelcd_power_await_discharge(struct pagelcd *lcd);

/* pagelcd_property.c */
extern const char * const pagelcd_dither_names[PAGELCD_DITHER_COUNT];
int pagelcd_read_settings(struct pagelcd *lcd);

/* pagelcd_report.c */
void pagelcd_report_failure(struct pagelcd *lcd, int error, const char *reason);
void pagelcd_report_success(struct pagelcd *lcd);

/* pagelcd_vblank.c */
int pagelcd_vblank_init(struct pagelcd *lcd, struct drm_crtc *crtc);
int pagelcd_vblank_enable(struct drm_crtc *crtc);
void pagelcd_vblank_disable(struct drm_crtc *crtc);
bool pagelcd_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq);
void pagelcd_vblank_arm_event(struct drm_crtc *crtc, struct drm_crtc_state *state);
void pagelcd_vblank_pace(struct pagelcd *lcd);

/* pagelcd_watch.c */
int pagelcd_watch_init(struct pagelcd *lcd);
void pagelcd_watch_new_master(struct drm_device *drm, struct drm_file *file, bool from_open);
void pagelcd_watch_show(struct pagelcd *lcd, const struct drm_framebuffer *fb);
void pagelcd_watch_end(struct pagelcd *lcd);

/* pagelcd_worker.c */
int pagelcd_worker_init(struct pagelcd *lcd);
void pagelcd_worker_kick(struct pagelcd *lcd);
void pagelcd_worker_set_on(struct pagelcd *lcd, bool on);
void pagelcd_worker_stop(struct pagelcd *lcd);
void pagelcd_worker_start(struct pagelcd *lcd);

#endif
