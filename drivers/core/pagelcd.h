/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the core offers to the chip drivers.
 */

#ifndef PAGELCD_H
#define PAGELCD_H

#include <linux/pm.h>
#include <linux/sysfs.h>

#include "../lib/pagelcd_plan.h"
#include "pagelcd_compat.h"

struct device;

/**
 * struct pagelcd_chip_ops - a chip family's protocol
 * @prepare: set the registers. If @cold, the chip has just been powered and is
 *	to be left off; otherwise the display must not flicker.
 * @adjust: send the settings that leave the picture where it is. Only a driver
 *	that calls pagelcd_adjust() needs this.
 * @write: send the scroll position and every run that the plan asks for
 * @show: switch the display on, now that the RAM holds the picture
 * @power_off: switch the display off, and leave the lines so that the supply can be cut
 *
 * Only the worker calls these. They may sleep. All but @adjust and @write must
 * cope with a chip and a bus in any state. After an error the worker starts
 * again from @prepare.
 */
struct pagelcd_chip_ops {
	int (*prepare)(void *chip, bool cold);
	int (*adjust)(void *chip);
	int (*write)(void *chip, struct pagelcd_plan *plan);
	int (*show)(void *chip);
	int (*power_off)(void *chip);
};

/**
 * struct pagelcd_config - a panel, as its chip driver describes it
 * @ops: the protocol
 * @chip: passed to @ops
 * @display: size and rotation; the width runs along the RAM's columns
 * @layout: the size of the RAM, and how it is addressed
 * @first_column: the RAM column at the left edge of the display
 * @connector_type: a DRM_MODE_CONNECTOR_ value
 * @quiet_ms: a fault is logged only once it has lasted this long
 * @frame_rate: how often the chip scans the display, in Hz
 * @reset_low_us: how long reset is held, if that is more than the supply takes to settle
 * @reset_us: wait after reset
 * @discharge_us: wait between @ops.power_off and cutting the supply
 * @emissive: the panel is an OLED: white drives a pixel, and a driven pixel wears
 * @set_reset: optional; takes the place of reset-gpios, for a line that other chips share
 */
struct pagelcd_config {
	const struct pagelcd_chip_ops *ops;
	void *chip;
	struct pagelcd_display display;
	struct pagelcd_layout layout;
	unsigned int first_column;
	int connector_type;
	unsigned int quiet_ms;
	unsigned int frame_rate;
	unsigned int reset_low_us;
	unsigned int reset_us;
	unsigned int discharge_us;
	bool emissive;
	int (*set_reset)(void *chip, bool asserted);
};

/* For struct device_driver */
extern const struct dev_pm_ops pagelcd_pm_ops;
void pagelcd_shutdown(struct device *dev);

/* For probing */
__printf(2, 3) int pagelcd_refuse(struct device *dev, const char *format, ...);
void pagelcd_parse_u32(struct device *dev, const char *name, u32 *value);
int pagelcd_check_u32(struct device *dev, const char *name, u32 min, u32 max, u32 value);
int pagelcd_read_u32(struct device *dev, const char *name, u32 min, u32 max, u32 *value);
int pagelcd_read_display(struct device *dev, struct pagelcd_display *display, u32 max_height);
int devm_pagelcd_register(struct device *dev, const struct pagelcd_config *config);

/* For a chip's own sysfs files */
void *pagelcd_chip(struct device *dev);
void pagelcd_adjust(struct device *dev);
void pagelcd_resync(struct device *dev, unsigned int first_column);

/* For struct pagelcd_chip_ops */
void pagelcd_count_transfer(struct device *dev, unsigned int bytes, u64 spin_ns);
void pagelcd_log_commands(struct device *dev, unsigned int chip, const u8 *commands,
			  unsigned int count, unsigned int length);
__printf(3, 4) int pagelcd_fail(struct device *dev, int error, const char *format, ...);

#endif
