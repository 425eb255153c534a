// SPDX-License-Identifier: GPL-2.0
/*
 * The command sets of Solomon's SSD1305, SSD1306, SSD1309 and SSD1315, and Sino
 * Wealth's SH1106 and SH1107. A board often carries another of these than it was
 * sold as, so each gets only commands that the common libraries send to such boards.
 */

#include "ssd1306.h"

#define OLED_SET_CONTRAST		0x81
#define OLED_SEG_REVERSE(on)		(0xa0 | FIELD_PREP(BIT(0), on))
#define OLED_SHOW_RAM			0xa4
#define OLED_NOT_INVERSE		0xa6
#define OLED_SET_LAST_ROW		0xa8
#define OLED_DISPLAY(on)		(0xae | FIELD_PREP(BIT(0), on))
#define OLED_COM_REVERSE(on)		(0xc0 | FIELD_PREP(BIT(3), on))
#define OLED_SET_OFFSET			0xd3
#define OLED_SET_CLOCK			0xd5
#define OLED_SET_PRECHARGE		0xd9
#define OLED_SET_COM_PINS		0xda
#define OLED_COM_PINS(alternate)	(0x02 | FIELD_PREP(BIT(4), alternate))
#define OLED_SET_DESELECT_LEVEL		0xdb

#define SOLOMON_SET_ADDRESSING		0x20
#define SOLOMON_HORIZONTAL		0x00
#define SOLOMON_PAGED			0x02
#define SOLOMON_SET_COLUMNS		0x21
#define SOLOMON_SET_PAGES		0x22
#define SOLOMON_STOP_SCROLLING		0x2e
#define SOLOMON_SET_CONFIG		0xad

#define SSD1305_SET_COLOUR_MODE		0xd8
#define SSD1305_MONOCHROME_LOW_POWER	0x05

#define SSD1306_SET_PUMP		0x8d
#define SSD1306_PUMP(on)		(0x10 | FIELD_PREP(BIT(2), on))
#define SSD1306_INTERNAL_IREF		0x30
#define SSD1306_EXTERNAL_PRECHARGE	0x22

#define SH1106_PUMP_8V			0x32
#define SH1106_SET_PUMP			0xad
#define SH1106_PUMP(on)			(0x8a | FIELD_PREP(BIT(0), on))

#define SH1107_LINES			128
#define SH1107_SMALL_SIDE		96
#define SH1107_PAGED			0x20
#define SH1107_SET_START_LINE		0xdc
#define SH1107_HALF_CLOCK		BIT(0)

/*
 * Six harmless bytes complete any half-received command. Without a reset line a cold
 * chip may be on, and its charge pump may be set only while the display is off.
 */
static int oled_begin(struct pagelcd_serial *serial, bool cold)
{
	int ret;

	ret = pagelcd_command(serial->bus, OLED_SHOW_RAM, OLED_SHOW_RAM, OLED_SHOW_RAM,
			      OLED_SHOW_RAM, OLED_SHOW_RAM, OLED_SHOW_RAM);
	if (ret || !cold)
		return ret;

	return pagelcd_command(serial->bus, OLED_DISPLAY(0));
}

static int oled_set_registers(struct pagelcd_serial *serial, u8 offset, u8 precharge)
{
	const struct pagelcd_panel *panel = &serial->panel;

	return pagelcd_command(serial->bus, OLED_SET_CLOCK, panel->clock,
			       OLED_SET_PRECHARGE, precharge,
			       OLED_SET_DESELECT_LEVEL, panel->deselect,
			       OLED_SET_LAST_ROW, panel->display.height - 1,
			       OLED_SET_OFFSET, offset,
			       OLED_SET_COM_PINS, OLED_COM_PINS(!panel->com_sequential),
			       OLED_SEG_REVERSE(panel->seg_reverse),
			       OLED_COM_REVERSE(panel->com_reverse),
			       OLED_SET_CONTRAST, panel->contrast, OLED_SHOW_RAM, OLED_NOT_INVERSE);
}

static int oled_adjust(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, OLED_SET_CONTRAST, serial->panel.contrast);
}

static int oled_show(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, OLED_DISPLAY(1));
}

static int oled_power_off(struct pagelcd_serial *serial)
{
	return oled_begin(serial, true);
}

/* Reset the address window: another program may have set one, and it limits page mode too. */
static int solomon_prepare(struct pagelcd_serial *serial, bool cold, u8 precharge)
{
	const struct pagelcd_panel *panel = &serial->panel;
	u8 config = panel->internal_iref ? SSD1306_INTERNAL_IREF : panel->config;
	int ret;

	ret = oled_begin(serial, cold);
	if (ret)
		return ret;

	ret = pagelcd_command(serial->bus, SOLOMON_STOP_SCROLLING,
			      SOLOMON_SET_ADDRESSING, SOLOMON_HORIZONTAL,
			      SOLOMON_SET_COLUMNS, 0, panel->chip->limits.max.display.width - 1,
			      SOLOMON_SET_PAGES, 0, PAGELCD_PAGES - 1,
			      SOLOMON_SET_ADDRESSING, SOLOMON_PAGED);
	if (!ret)
		ret = oled_set_registers(serial, 0, precharge);
	if (ret || !config)
		return ret;

	return pagelcd_command(serial->bus, SOLOMON_SET_CONFIG, config);
}

static int ssd1309_prepare(struct pagelcd_serial *serial, bool cold)
{
	return solomon_prepare(serial, cold, serial->panel.precharge);
}

static int ssd1305_prepare(struct pagelcd_serial *serial, bool cold)
{
	return ssd1309_prepare(serial, cold) ?:
	       pagelcd_command(serial->bus, SSD1305_SET_COLOUR_MODE, SSD1305_MONOCHROME_LOW_POWER);
}

/* A chip that has reset itself has its pump off, so a resync sets that too. */
static int ssd1306_prepare(struct pagelcd_serial *serial, bool cold)
{
	bool external = serial->panel.external_vcc;

	return solomon_prepare(serial, cold,
			       external ? SSD1306_EXTERNAL_PRECHARGE : serial->panel.precharge) ?:
	       pagelcd_command(serial->bus, SSD1306_SET_PUMP, SSD1306_PUMP(!external));
}

static int ssd1306_power_off(struct pagelcd_serial *serial)
{
	return oled_power_off(serial) ?:
	       pagelcd_command(serial->bus, SSD1306_SET_PUMP, SSD1306_PUMP(0));
}

/* Most short displays are on the chip's middle rows, and the offset counts along the scan. */
static int sh1106_prepare(struct pagelcd_serial *serial, bool cold)
{
	const struct pagelcd_panel *panel = &serial->panel;
	unsigned int margin = panel->first_rows ? 0 : (PAGELCD_LINES - panel->display.height) / 2;
	int ret;

	ret = oled_begin(serial, cold);
	if (!ret && cold)
		ret = pagelcd_command(serial->bus, SH1106_SET_PUMP,
				      SH1106_PUMP(!panel->external_vcc));
	if (!ret)
		ret = pagelcd_command(serial->bus, SH1106_PUMP_8V);
	if (ret)
		return ret;

	return oled_set_registers(serial, (panel->com_reverse ? margin : -margin) % PAGELCD_LINES,
				  panel->precharge);
}

static int sh1106_power_off(struct pagelcd_serial *serial)
{
	return oled_power_off(serial) ?:
	       pagelcd_command(serial->bus, SH1106_SET_PUMP, SH1106_PUMP(0));
}

/*
 * A narrow display is on the chip's middle COM lines, and a reversed scan starts from the
 * last line that is scanned. With half the lines, half the clock keeps the frame rate.
 * Offset and start line are both set, since another program may have changed either.
 * The pump stays as reset left it, unless the board is known to need none.
 */
static int sh1107_prepare(struct pagelcd_serial *serial, bool cold)
{
	const struct pagelcd_panel *panel = &serial->panel;
	unsigned int coms = min(panel->display.width, panel->display.height);
	unsigned int margin = (SH1107_LINES - coms) / 2;
	unsigned int scanned = pagelcd_scanned_columns(panel);
	unsigned int shift = panel->com_reverse ? margin + coms - scanned : -margin;
	u8 offset = (panel->start_line + shift) % SH1107_LINES;
	u8 clock = panel->clock | (scanned <= SH1107_LINES / 2 ? SH1107_HALF_CLOCK : 0);
	int ret;

	ret = oled_begin(serial, cold);
	if (!ret && cold && panel->external_vcc)
		ret = pagelcd_command(serial->bus, SH1106_SET_PUMP, SH1106_PUMP(0));

	return ret ?:
	       pagelcd_command(serial->bus, SH1107_PAGED, OLED_SET_CLOCK, clock,
			       OLED_SET_PRECHARGE, panel->precharge,
			       OLED_SET_DESELECT_LEVEL, panel->deselect,
			       OLED_SET_LAST_ROW, scanned - 1,
			       OLED_SET_OFFSET, offset,
			       SH1107_SET_START_LINE, 0,
			       OLED_SEG_REVERSE(panel->seg_reverse),
			       OLED_COM_REVERSE(panel->com_reverse),
			       OLED_SET_CONTRAST, panel->contrast, OLED_SHOW_RAM, OLED_NOT_INVERSE);
}

static int sh1107_check(struct device *dev, const struct pagelcd_panel *panel)
{
	u32 width = panel->display.width, height = panel->display.height;

	if (max(width, height) != SH1107_LINES && (width != SH1107_SMALL_SIDE || height != width))
		return pagelcd_refuse(dev,
				      "pagelcd,width or pagelcd,height must be %u, or both %u\n",
				      SH1107_LINES, SH1107_SMALL_SIDE);

	return 0;
}

#define OLED_128_COLUMNS	.display = { 128, PAGELCD_LINES }, .column_offset = 127
#define OLED_132_COLUMNS	.display = { 132, PAGELCD_LINES }, .column_offset = 131

#define OLED_MAX									\
	.contrast = 255, .start_line = PAGELCD_LINES - 1,				\
	.seg_reverse = 1, .com_reverse = 1, .com_sequential = 1, .external_vcc = 1

/* The reset times are u8g2's, the longest of the libraries. The discharge is the datasheets'. */
#define OLED_CHIP									\
	.vendor = "pagelcd", .limits.min.display.height = 16, .column_cost = 2,		\
	.emissive = true, .adjust = oled_adjust, .show = oled_show,			\
	.reset_low_us = PAGELCD_LONGEST_RESET_US, .reset_us = 100000, .discharge_us = 100000

const struct pagelcd_serial_chip ssd1305_chip = {
	OLED_CHIP, .limits.max = { OLED_MAX, OLED_132_COLUMNS }, .frame_rate = 88,
	.prepare = ssd1305_prepare, .power_off = oled_power_off,
};

/* The SSD1315 too */
const struct pagelcd_serial_chip ssd1306_chip = {
	OLED_CHIP, .limits.max = { OLED_MAX, OLED_128_COLUMNS, .internal_iref = 1 },
	.frame_rate = 88, .prepare = ssd1306_prepare, .power_off = ssd1306_power_off,
};

const struct pagelcd_serial_chip ssd1309_chip = {
	OLED_CHIP, .limits.max = { OLED_MAX, OLED_128_COLUMNS }, .frame_rate = 88,
	.prepare = ssd1309_prepare, .power_off = oled_power_off,
};

const struct pagelcd_serial_chip sh1106_chip = {
	OLED_CHIP, .limits.max = { OLED_MAX, OLED_132_COLUMNS }, .frame_rate = 104,
	.prepare = sh1106_prepare, .power_off = sh1106_power_off,
};

const struct pagelcd_serial_chip sh1107_chip = {
	OLED_CHIP, .transposed = true, .frame_rate = 104,
	.limits.max = {
		.display = { SH1107_LINES, SH1107_LINES }, .start_line = SH1107_LINES - 1,
		.page_offset = SH1107_LINES / 8 - 1,
		.contrast = 255, .seg_reverse = 1, .com_reverse = 1, .external_vcc = 1,
	},
	.prepare = sh1107_prepare, .power_off = oled_power_off, .check = sh1107_check,
};
