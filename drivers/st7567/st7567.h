/* SPDX-License-Identifier: GPL-2.0 */

#ifndef ST7567_H
#define ST7567_H

#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/spi/spi.h>

#include "../bus/pagelcd_bus.h"
#include "../core/pagelcd.h"

#define ST7567_COLUMNS		132
#define ST7567_MAX_CONTRAST	63
#define ST7567_MIN_RATIO	30
#define ST7567_MAX_RATIO	65
#define ST7567_RATIO_STEP	5
#define ST7567_MIN_BOOSTER	4
#define ST7567_MAX_BOOSTER	6
#define ST7567_MIN_BIAS		5
#define ST7567_MAX_BIAS		9

/**
 * struct st7567_panel - a module: the sitronix,* properties and what none can change
 * @glass: size of the glass
 * @is_st7565r: the controller is an ST7565R
 * @max_speed_hz: fastest SPI clock
 * @max_booster: highest booster level
 * @bias: denominator of the bias; see st7567_bias_is_strong()
 * @ratio: regulation ratio, in tenths
 * @contrast: electronic volume
 * @booster: how many times the supply voltage is pumped up
 * @column_offset: the RAM column at the left edge of the glass
 * @start_line: the start line that puts RAM line 0 at the top of the glass
 * @seg_reverse: scan the columns backwards
 * @com_reverse: scan the rows backwards
 * @max_microvolt: the glass's limit for V0
 * @rated_microvolt: a higher V0 is allowed up to the limit, with a warning; 0 if the same
 * @rated_booster: likewise for @booster
 * @short_ratio: the default @ratio for 32 rows or fewer; 0 if the same
 * @short_contrast: the @contrast that goes with it
 */
struct st7567_panel {
	struct pagelcd_glass glass;
	bool is_st7565r;
	u32 max_speed_hz;
	u32 max_booster;
	u32 bias;
	u32 ratio;
	u32 contrast;
	u32 booster;
	u32 column_offset;
	u32 start_line;
	u32 seg_reverse;
	u32 com_reverse;
	u32 max_microvolt;
	u32 rated_microvolt;
	u32 rated_booster;
	u32 short_ratio;
	u32 short_contrast;
};

/**
 * struct st7567 - a controller
 * @bus: the way to it
 * @panel: the settings that the worker is using
 * @chip_ratio: the ratio that the chip is known to have, or 0
 * @lock: protects @wanted
 * @wanted: the settings for the next refresh; they have passed st7567_check()
 */
struct st7567 {
	struct pagelcd_bus *bus;
	struct st7567_panel panel;
	u32 chip_ratio;
	struct mutex lock;	/* taken before the core's */
	struct st7567_panel wanted;
};

static inline struct st7567_panel st7567_wanted(struct st7567 *st)
{
	struct st7567_panel panel;

	mutex_lock(&st->lock);
	panel = st->wanted;
	mutex_unlock(&st->lock);

	return panel;
}

/* st7567_chip.c */
extern const struct pagelcd_chip_ops st7567_ops;

/* st7567_drv.c */
struct st7567 *devm_st7567_create(struct device *dev);
int devm_st7567_register(struct device *dev, struct st7567 *st);

/* st7567_panels.c */
extern const struct of_device_id st7567_of_match[];
extern const struct spi_device_id st7567_spi_ids[];

/* st7567_settings.c */
u32 st7567_microvolt(u32 ratio, u32 contrast);
bool st7567_bias_is_strong(const struct st7567_panel *panel);
int st7567_check(struct device *dev, const struct st7567_panel *panel);
void st7567_warn(struct device *dev, const struct st7567_panel *old,
		 const struct st7567_panel *new);
int st7567_read_settings(struct device *dev, struct st7567_panel *panel);

/* st7567_sysfs.c */
extern const struct attribute_group *st7567_groups[];

#endif
