/* SPDX-License-Identifier: GPL-2.0 */

#ifndef ST7567_H
#define ST7567_H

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
#define ST7567_MIN_BIAS		7
#define ST7567_MAX_BIAS		9

/**
 * struct st7567_panel - a module: the sitronix,* properties and what none can change
 * @glass: size of the glass
 * @is_st7565r: the controller is an ST7565R
 * @max_speed_hz: fastest SPI clock
 * @reset_us: time that the controller needs after reset
 * @max_booster: highest booster level
 * @bias: 7 or 9, for 1/7 or 1/9
 * @ratio: regulation ratio, in tenths
 * @contrast: electronic volume
 * @booster: how many times the supply voltage is pumped up
 * @column_offset: the RAM column at the left edge of the glass
 * @start_line: the start line that puts RAM line 0 at the top of the glass
 * @seg_reverse: scan the columns backwards
 * @com_reverse: scan the rows backwards
 * @max_microvolt: the glass's limit for V0
 */
struct st7567_panel {
	struct pagelcd_glass glass;
	bool is_st7565r;
	u32 max_speed_hz;
	u32 reset_us;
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
};

/**
 * struct st7567 - a controller
 * @bus: the way to it
 * @panel: its settings; sysfs changes the contrast at any time
 */
struct st7567 {
	struct pagelcd_bus *bus;
	struct st7567_panel panel;
};

/* st7567_chip.c */
extern const struct pagelcd_chip_ops st7567_ops;

/* st7567_drv.c */
extern const struct attribute_group *st7567_groups[];
struct st7567 *devm_st7567_create(struct device *dev);
int devm_st7567_register(struct device *dev, struct st7567 *st);

/* st7567_panels.c */
extern const struct of_device_id st7567_of_match[];
extern const struct spi_device_id st7567_spi_ids[];

#endif
