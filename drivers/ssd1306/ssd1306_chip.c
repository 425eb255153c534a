// SPDX-License-Identifier: GPL-2.0
/*
 * The command sets of Solomon's SSD1306 and Sino Wealth's SH1106.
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
#define OLED_NOP			0xe3

#define SSD1306_SET_ADDRESSING		0x20
#define SSD1306_HORIZONTAL		0x00
#define SSD1306_PAGED			0x02
#define SSD1306_SET_COLUMNS		0x21
#define SSD1306_SET_PAGES		0x22
#define SSD1306_SET_FADE		0x23
#define SSD1306_STOP_SCROLLING		0x2e
#define SSD1306_SET_PUMP		0x8d
#define SSD1306_PUMP(on)		(0x10 | FIELD_PREP(BIT(2), on))
#define SSD1306_SET_SCROLL_AREA		0xa3
#define SSD1306_SET_ZOOM		0xd6

#define SH1106_PUMP_8V			0x32
#define SH1106_SET_PUMP			0xad
#define SH1106_PUMP(on)			(0x8a | FIELD_PREP(BIT(0), on))
#define SH1106_END_READ_MODIFY_WRITE	0xee

#define SSD1306_COLUMNS			128
#define SH1106_COLUMNS			132

/* A half-received command takes up to six of these for its arguments. */
static int oled_flush_parser(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, OLED_NOP, OLED_NOP, OLED_NOP, OLED_NOP, OLED_NOP,
			       OLED_NOP);
}

/* Without a reset line a cold chip may be lit, and its pump is set only in the dark. */
static int oled_begin(struct pagelcd_serial *serial, bool cold)
{
	return oled_flush_parser(serial) ?:
	       cold ? pagelcd_command(serial->bus, OLED_DISPLAY(0)) : 0;
}

static int oled_set_picture(struct pagelcd_serial *serial, unsigned int offset)
{
	const struct pagelcd_panel *panel = &serial->panel;

	return pagelcd_command(serial->bus, OLED_SET_LAST_ROW, panel->glass.height - 1,
			       OLED_SET_OFFSET, offset,
			       OLED_SET_COM_PINS, OLED_COM_PINS(!panel->com_sequential),
			       OLED_SEG_REVERSE(panel->seg_reverse),
			       OLED_COM_REVERSE(panel->com_reverse),
			       OLED_SET_CONTRAST, panel->contrast, OLED_SHOW_RAM, OLED_NOT_INVERSE);
}

static int oled_show(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, OLED_DISPLAY(1));
}

/*
 * The window limits page addressing too, but is set in another mode. The
 * drive figures, here and below, are those that libraries use for these modules.
 */
static int ssd1306_prepare(struct pagelcd_serial *serial, bool cold)
{
	return oled_begin(serial, cold) ?:
	       pagelcd_command(serial->bus, SSD1306_STOP_SCROLLING, SSD1306_SET_FADE, 0,
			       SSD1306_SET_ZOOM, 0, SSD1306_SET_SCROLL_AREA, 0, PAGELCD_LINES,
			       SSD1306_SET_ADDRESSING, SSD1306_HORIZONTAL,
			       SSD1306_SET_COLUMNS, 0, SSD1306_COLUMNS - 1,
			       SSD1306_SET_PAGES, 0, PAGELCD_PAGES - 1,
			       SSD1306_SET_ADDRESSING, SSD1306_PAGED,
			       OLED_SET_CLOCK, 0x80, OLED_SET_PRECHARGE, 0xf1,
			       OLED_SET_DESELECT_LEVEL, 0x40, SSD1306_SET_PUMP, SSD1306_PUMP(1)) ?:
	       oled_set_picture(serial, 0);
}

static int ssd1306_power_off(struct pagelcd_serial *serial)
{
	return oled_begin(serial, true) ?:
	       pagelcd_command(serial->bus, SSD1306_SET_PUMP, SSD1306_PUMP(0));
}

/* Short glass is on the chip's middle rows, and the offset counts along the scan. */
static int sh1106_prepare(struct pagelcd_serial *serial, bool cold)
{
	unsigned int margin = (PAGELCD_LINES - serial->panel.glass.height) / 2;

	return oled_begin(serial, cold) ?:
	       pagelcd_command(serial->bus, SH1106_END_READ_MODIFY_WRITE,
			       OLED_SET_CLOCK, 0x50, OLED_SET_PRECHARGE, 0x22,
			       OLED_SET_DESELECT_LEVEL, 0x35,
			       SH1106_SET_PUMP, SH1106_PUMP(1), SH1106_PUMP_8V) ?:
	       oled_set_picture(serial,
				(serial->panel.com_reverse ? margin : -margin) % PAGELCD_LINES);
}

static int sh1106_power_off(struct pagelcd_serial *serial)
{
	return oled_begin(serial, true) ?:
	       pagelcd_command(serial->bus, SH1106_SET_PUMP, SH1106_PUMP(0));
}

#define OLED_MOST									\
	.contrast = 255, .start_line = PAGELCD_LINES - 1,				\
	.seg_reverse = 1, .com_reverse = 1, .com_sequential = 1

/* The datasheets ask for microseconds after reset, and 100 ms before the supply goes. */
#define OLED_CHIP									\
	.vendor = "pagelcd", .least = { .glass = { .height = 16 } }, .column_cost = 2,	\
	.emissive = true, .reset_us = 1000, .discharge_us = 100000, .show = oled_show

const struct pagelcd_serial_chip ssd1306_chip = {
	OLED_CHIP,
	.most = { OLED_MOST, .glass = { .width = SSD1306_COLUMNS, .height = PAGELCD_LINES },
		  .column_offset = SSD1306_COLUMNS - 1 },
	.wrap = PAGELCD_WRAP_START,
	.frame_rate = 88,
	.prepare = ssd1306_prepare,
	.power_off = ssd1306_power_off,
};

const struct pagelcd_serial_chip sh1106_chip = {
	OLED_CHIP,
	.most = { OLED_MOST, .glass = { .width = SH1106_COLUMNS, .height = PAGELCD_LINES },
		  .column_offset = SH1106_COLUMNS - 1 },
	.frame_rate = 104,
	.prepare = sh1106_prepare,
	.power_off = sh1106_power_off,
};
