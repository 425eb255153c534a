/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the supported kernels. The drivers are written for
 * the newest interface; compat.mk defines the HAVE_ macros.
 */

#ifndef PAGELCD_COMPAT_H
#define PAGELCD_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>

#include <drm/drm_atomic.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_managed.h>

/* Moved in 6.12 */
#ifdef HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* New in 6.2 */
#ifdef HAVE_KUNIT_VISIBILITY_H
#include <kunit/visibility.h>
#else
#define EXPORT_SYMBOL_IF_KUNIT(...)
#endif

/* The fbdev setup call moved in 6.2, 6.11, 6.13 and 6.14. */
#if defined(HAVE_DRM_FBDEV_SHMEM_H)
#include <drm/drm_fbdev_shmem.h>
#elif defined(HAVE_DRM_FBDEV_GENERIC_H)
#include <drm/drm_fbdev_generic.h>
#endif

#if defined(HAVE_DRM_CLIENTS_DIRECTORY)
#include <drm/clients/drm_client_setup.h>
#elif defined(DRM_FBDEV_SHMEM_DRIVER_OPS)
#include <drm/drm_client_setup.h>
#endif

#if defined(DRM_FBDEV_SHMEM_DRIVER_OPS)
#define pagelcd_client_setup(drm) drm_client_setup(drm, NULL)
#define PAGELCD_DRIVER_FBDEV DRM_FBDEV_SHMEM_DRIVER_OPS,
#elif defined(HAVE_DRM_FBDEV_SHMEM_H)
#define pagelcd_client_setup(drm) drm_fbdev_shmem_setup(drm, 32)
#define PAGELCD_DRIVER_FBDEV
#else
#define pagelcd_client_setup(drm) drm_fbdev_generic_setup(drm, 32)
#define PAGELCD_DRIVER_FBDEV
#endif

/* Renamed in 6.2 */
#ifdef HAVE_FB_HELPER_FBDEV
#define pagelcd_fb_info(helper) ((helper)->fbdev)
#else
#define pagelcd_fb_info(helper) ((helper)->info)
#endif

/*
 * Early helpers give all devices one list of the pages that mmap has dirtied,
 * so one panel takes another's updates. Returns NULL if it has to stay shared.
 */
#if defined(HAVE_FB_HELPER_FBDEFIO) || !defined(CONFIG_DRM_FBDEV_EMULATION)
#define pagelcd_own_defio(helper) (&(helper)->fbdefio)
#else
static inline struct fb_deferred_io *pagelcd_own_defio(struct drm_fb_helper *helper)
{
	struct fb_deferred_io *own = drmm_kzalloc(helper->dev, sizeof(*own), GFP_KERNEL);
	struct fb_info *info = pagelcd_fb_info(helper);

	lock_fb_info(info);
	if (own && refcount_read(&info->count) == 1) {
		own->delay = info->fbdefio->delay;
		own->deferred_io = info->fbdefio->deferred_io;
		INIT_LIST_HEAD(&own->pagereflist);
		info->fbdefio = own;
	}
	unlock_fb_info(info);

	return info->fbdefio == own ? own : NULL;
}
#endif

/* Gone in 6.14; before that, the version ioctl warns if it is unset. */
#ifdef HAVE_DRM_DRIVER_DATE
#define PAGELCD_DRIVER_DATE .date = "0",
#else
#define PAGELCD_DRIVER_DATE
#endif

/* Renamed in 7.2 */
#ifdef HAVE_DRM_ATOMIC_COMMIT
#define pagelcd_atomic_commit drm_atomic_commit
#else
#define pagelcd_atomic_commit drm_atomic_state
#endif

/* New in 6.13 */
#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

/* New in 6.3, while the field that it reads was not yet an array */
#ifndef HAVE_SPI_GET_CSGPIOD
#define spi_get_csgpiod(spi, index) ((spi)->cs_gpiod)
#endif

/* GPIO writes report errors since 6.15. */
static inline int pagelcd_gpiod_set(struct gpio_desc *desc, int value)
{
#ifdef HAVE_GPIOD_SET_RESULT
	return gpiod_set_value_cansleep(desc, value);
#else
	gpiod_set_value_cansleep(desc, value);
	return 0;
#endif
}

#endif
