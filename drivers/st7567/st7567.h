/* SPDX-License-Identifier: GPL-2.0 */

#ifndef ST7567_H
#define ST7567_H

#include "../serial/pagelcd_serial.h"

#define ST7567_COLUMNS		132
#define ST7567_MAX_CONTRAST	63
#define ST7567_MIN_RATIO	30
#define ST7567_MAX_RATIO	65
#define ST7567_RATIO_STEP	5
#define ST7567_MIN_BOOSTER	4
#define ST7567_MAX_BOOSTER	6
#define ST7567_REFERENCE_UV	2100000
#define ST7567_VOLUME_BASE	99

/* At full volume V0 is the reference times the ratio, which is in tenths. */
#define ST7567_MICROVOLT(ratio, contrast)					\
	((ratio) * (ST7567_REFERENCE_UV / 10U) * (ST7567_VOLUME_BASE + (contrast)) /	\
	 (ST7567_VOLUME_BASE + ST7567_MAX_CONTRAST))

/* st7567_chip.c */
extern const struct pagelcd_serial_chip st7567_chip, st7565r_chip, st7567a_chip, uc1701_chip;

/* st7567_voltage.c */
u32 st7567_microvolt(const struct pagelcd_panel *panel);
bool st7567_bias_is_strong(const struct pagelcd_panel *panel);
int st7567_check(struct device *dev, const struct pagelcd_panel *panel);

#endif
