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
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_managed.h>

/* Moved in 6.12 */
#ifdef HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* Moved in 7.4 */
#ifdef HAVE_DRM_FBDEV_HELPER_H
#include <drm/clients/drm_fbdev_helper.h>
#else
#include <drm/drm_fb_helper.h>
#endif

/* Split off drm_client.h, which the fbdev helper includes, in 6.13 */
#ifdef HAVE_DRM_CLIENT_EVENT_H
#include <drm/drm_client_event.h>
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
#define pagelcd_client_setup drm_client_setup_with_color_mode
#elif defined(HAVE_DRM_FBDEV_SHMEM_H)
#define pagelcd_client_setup drm_fbdev_shmem_setup
#else
#define pagelcd_client_setup drm_fbdev_generic_setup
#endif

/* &drm_driver.fbdev_probe is new in 6.13. */
#if defined(DRM_FBDEV_SHMEM_DRIVER_OPS) && defined(CONFIG_DRM_FBDEV_EMULATION)
#define PAGELCD_DRIVER_FBDEV(probe) .fbdev_probe = (probe),
#else
#define PAGELCD_DRIVER_FBDEV(probe)
#endif

/* Renamed in 6.2 */
#ifdef HAVE_FB_HELPER_FBDEV
#define pagelcd_fb_info(helper) ((helper)->fbdev)
#else
#define pagelcd_fb_info(helper) ((helper)->info)
#endif

/* Before 6.17, fb_create has no &struct drm_format_info argument. */
#ifndef HAVE_FB_CREATE_FORMAT_INFO
#define pagelcd_fb_create(drm, file, info, cmd) pagelcd_fb_create(drm, file, cmd)
#define drm_gem_fb_init_with_funcs(drm, fb, file, info, cmd, funcs) \
	drm_gem_fb_init_with_funcs(drm, fb, file, cmd, funcs)
#endif

/* &drm_driver.date is gone in 6.14. Before that, the version ioctl warns if it is unset. */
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

/*
 * A shadow plane can create its state since 7.4, and a connector cannot be reset since 7.5.
 * 7.3 has drm_mode_config_create_initial_state() too, but it leaves that plane without one.
 */
#ifdef HAVE_CREATE_STATE
#define PAGELCD_CONNECTOR_CREATE_STATE \
	.atomic_create_state = drm_atomic_helper_connector_create_state
#else
#define PAGELCD_CONNECTOR_CREATE_STATE .reset = drm_atomic_helper_connector_reset
#endif

static inline int pagelcd_create_initial_state(struct drm_crtc *crtc,
					       struct drm_connector *connector)
{
#ifdef HAVE_CREATE_STATE
	return drm_mode_config_create_initial_state(crtc->dev);
#else
	/* The reset helpers cannot report a failed allocation. */
	drm_mode_config_reset(crtc->dev);
	return crtc->primary->state && crtc->state && connector->state ? 0 : -ENOMEM;
#endif
}

/* Renamed in 6.17 */
#ifndef HAVE_SYSTEM_DFL_WQ
#define system_dfl_wq system_unbound_wq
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

/* Renamed in 6.3 */
#ifdef HAVE_I2C_PROBE_NEW
#define pagelcd_i2c_probe_of(driver) ((driver)->probe_new)
#else
#define pagelcd_i2c_probe_of(driver) ((driver)->probe)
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
