/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What all chips on SPI and I2C have in common. A driver for one is its
 * commands, a description of the chip, and a row for each board.
 */

#ifndef PAGELCD_SERIAL_H
#define PAGELCD_SERIAL_H

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "pagelcd_bus.h"
#include "pagelcd_line.h"

/* The ST7565's addressing, which most chips have kept */
#define PAGELCD_COLUMN_LOW(x)		(0x00 | FIELD_GET(GENMASK(3, 0), x))
#define PAGELCD_COLUMN_HIGH(x)		(0x10 | FIELD_GET(GENMASK(7, 4), x))
#define PAGELCD_START_LINE(line)	(0x40 | FIELD_PREP(GENMASK(5, 0), line))
#define PAGELCD_PAGE(page)		(0xb0 | FIELD_PREP(GENMASK(3, 0), page))

/*
 * The defaults for a display of just this size. The members are as in &struct pagelcd_panel;
 * a clock of 0 leaves the board's.
 */
struct pagelcd_size {
	u32 width, height;
	u32 column_offset;
	u32 page_offset;
	u32 com_sequential;
	u32 first_rows;
	u32 clock;
	u32 frame_rate;
};

/**
 * struct pagelcd_panel - a board; settings that its chip lacks stay 0
 * @chip: its controller
 * @display: size of the display
 * @max_speed_hz: fastest SPI clock
 * @contrast: the chip's finest control of voltage or current
 * @bias: denominator of the bias
 * @ratio: regulation ratio, in tenths
 * @booster: how many times the supply voltage is pumped up
 * @max_microvolt: the display's limit
 * @column_offset: the RAM column at the left edge of the display
 * @page_offset: the RAM page at which the display begins
 * @start_line: how far the picture must move along the COM lines to be in its place
 * @seg_reverse: scan the SEG lines backwards; on most chips those are the columns
 * @com_reverse: scan the COM lines backwards
 * @com_sequential: the rows are wired to one side of the chip, not to both in turn
 * @external_vcc: the board makes an OLED's high voltage
 * @internal_iref: it has no resistor for the reference current
 * @clock: an OLED's oscillator and divider, as its register takes them
 * @precharge: an OLED's precharge periods, as their register takes them
 * @deselect: an OLED's COM deselect level, as its register takes it
 * @config: the argument of a Solomon chip's command AD, or 0 for no such command
 * @first_rows: a short display is on an SH1106's first rows, not its middle ones
 * @frame_rate: in Hz, if it is less than the chip's
 * @max_booster: highest booster level
 * @rated_microvolt: if not 0, a voltage above this is allowed up to the limit, with a warning
 * @rated_booster: likewise for @booster
 * @short_ratio: the default @ratio for 32 rows or fewer, or 0 to keep @ratio
 * @short_contrast: the @contrast that goes with it
 * @short_com_sequential: the default @com_sequential for 32 rows or fewer
 * @sizes: optional; ends with an empty one
 *
 * Properties can change the fields from @contrast to @internal_iref, which are
 * the settings, and @display.
 */
struct pagelcd_panel {
	const struct pagelcd_serial_chip *chip;
	struct pagelcd_display display;
	u32 max_speed_hz;

	u32 contrast;
	u32 bias;
	u32 ratio;
	u32 booster;
	u32 max_microvolt;
	u32 column_offset;
	u32 page_offset;
	u32 start_line;
	u32 seg_reverse;
	u32 com_reverse;
	u32 com_sequential;
	u32 external_vcc;
	u32 internal_iref;

	u32 clock;
	u32 precharge;
	u32 deselect;
	u32 config;
	u32 first_rows;
	u32 frame_rate;
	u32 max_booster;
	u32 rated_microvolt;
	u32 rated_booster;
	u32 short_ratio;
	u32 short_contrast;
	u32 short_com_sequential;
	const struct pagelcd_size *sizes;
};

#define PAGELCD_SHORT_ROWS	32

/**
 * struct pagelcd_serial - a running panel; a chip's own data may follow
 * @bus: SPI or I2C
 * @panel: the settings that the worker is using
 * @lock: protects @pending
 * @pending: the settings that the worker is to send next; they have passed every check
 * @brightness: an OLED's contrast, as a backlight device
 * @reset: the reset line, if other panels share it
 * @awake: this panel keeps @reset inactive
 */
struct pagelcd_serial {
	struct pagelcd_bus *bus;
	struct pagelcd_panel panel;
	struct mutex lock;	/* taken before the core's pending.lock */
	struct pagelcd_panel pending;
	struct backlight_device *brightness;
	struct pagelcd_line *reset;
	bool awake;
};

/**
 * struct pagelcd_serial_chip - a controller
 * @vendor: the prefix of its settings' properties
 * @limits: the range of each setting
 * @limits.min: the lowest value of each setting, and of the height
 * @limits.max: the highest, or 0 if the chip lacks that setting; the size is that of the RAM
 * @variant: optional; for a command set that serves several chips
 * @size: of the chip's data, if that is more than a &struct pagelcd_serial
 * @column_cost: for &struct pagelcd_layout
 * @loses_page: likewise
 * @transposed: its columns are COM lines, and its pages SEG lines
 * @closing_command: ends each update, unless it is 0
 * @needs_reset: it cannot do without reset-gpios
 * @emissive: for &struct pagelcd_config
 * @frame_rate: likewise
 * @reset_low_us: likewise
 * @reset_us: likewise
 * @discharge_us: likewise
 * @prepare: as in &struct pagelcd_chip_ops
 * @adjust: likewise; it sends contrast, bias and ratio
 * @show: likewise
 * @power_off: likewise
 * @address: append the commands that a run needs first, and return the new count;
 *	NULL for the ST7565's
 * @microvolt: optional; the voltage for the display
 * @check: optional; refuse with pagelcd_refuse() what is in range and still not allowed
 */
struct pagelcd_serial_chip {
	const char *vendor;
	struct {
		struct pagelcd_panel min, max;
	} limits;
	const void *variant;
	size_t size;
	unsigned int column_cost;
	bool loses_page;
	bool transposed;
	u8 closing_command;
	bool needs_reset;
	bool emissive;
	unsigned int frame_rate;
	unsigned int reset_low_us;
	unsigned int reset_us;
	unsigned int discharge_us;

	int (*prepare)(struct pagelcd_serial *serial, bool cold);
	int (*adjust)(struct pagelcd_serial *serial);
	int (*show)(struct pagelcd_serial *serial);
	int (*power_off)(struct pagelcd_serial *serial);
	unsigned int (*address)(u8 *commands, unsigned int count, unsigned int page,
				const struct pagelcd_run *run);
	u32 (*microvolt)(const struct pagelcd_panel *panel);
	int (*check)(struct device *dev, const struct pagelcd_panel *panel);
};

/* A transposed chip scans all its columns, unless the display's long side fills all pages. */
static inline u32 pagelcd_scanned_columns(const struct pagelcd_panel *panel)
{
	const struct pagelcd_display *ram = &panel->chip->limits.max.display;
	const struct pagelcd_display *display = &panel->display;

	if (max(display->width, display->height) != ram->height)
		return ram->width;

	return min(display->width, display->height);
}

/* One driver for both buses. pagelcd_serial_register() fills in @spi and @i2c. */
struct pagelcd_serial_driver {
	const char *name;			/* "pagelcd-" and the name of its folder */
	const struct of_device_id *of_match;	/* each entry's data is a &struct pagelcd_panel */
	const struct spi_device_id *spi_ids;	/* the part of each compatible after the comma */
	const struct i2c_device_id *i2c_ids;	/* optional; see PAGELCD_I2C_ID() */
	struct spi_driver spi;
	struct i2c_driver i2c;
};

/*
 * A device that is made through new_device has a name and no properties, so a
 * name that ends in -WIDTHxHEIGHT stands for the board in that size.
 */
#define PAGELCD_I2C_ID(id, panel)	{ .name = id, .driver_data = (kernel_ulong_t)&(panel) }

int pagelcd_serial_register(struct pagelcd_serial_driver *driver, struct module *owner);
void pagelcd_serial_unregister(struct pagelcd_serial_driver *driver, struct module *owner);

#define module_pagelcd_serial_driver(driver) \
	module_driver(driver, pagelcd_serial_register, pagelcd_serial_unregister, THIS_MODULE)

/* Between the files of this folder */
extern const struct pagelcd_chip_ops pagelcd_serial_ops;
extern const struct attribute_group *pagelcd_serial_groups[];
struct pagelcd_panel pagelcd_serial_pending(struct pagelcd_serial *serial);
int pagelcd_serial_read_settings(struct device *dev, struct pagelcd_panel *panel);
int pagelcd_serial_set(struct device *dev, size_t offset, u32 value);
int devm_pagelcd_brightness_register(struct device *dev, struct pagelcd_serial *serial);

#endif
