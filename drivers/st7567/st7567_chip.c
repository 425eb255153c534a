// SPDX-License-Identifier: GPL-2.0
/*
 * The command set of the Sitronix ST7567 and ST7567S, and where the ST7565R, the
 * ST7567A and UltraChip's UC1701 depart from it.
 */

#include <linux/delay.h>

#include "st7567.h"

#define ST7567_RATIO(n)			(0x20 | FIELD_PREP(GENMASK(2, 0), n))
#define ST7567_POWER(circuits)		(0x28 | FIELD_PREP(GENMASK(2, 0), circuits))
#define ST7567_SET_VOLUME		0x81
#define ST7567_SEG_REVERSE(on)		(0xa0 | FIELD_PREP(BIT(0), on))
#define ST7567_STRONG_BIAS(on)		(0xa2 | FIELD_PREP(BIT(0), on))
#define ST7567_ALL_PIXELS(on)		(0xa4 | FIELD_PREP(BIT(0), on))
#define ST7567_INVERSE(on)		(0xa6 | FIELD_PREP(BIT(0), on))
#define ST7567_DISPLAY(on)		(0xae | FIELD_PREP(BIT(0), on))
#define ST7567_COM_REVERSE(on)		(0xc0 | FIELD_PREP(BIT(3), on))
#define ST7567_RESET			0xe2
#define ST7567_NOP			0xe3
#define ST7567_SET_BOOSTER		0xf8

#define ST7565R_INDICATOR_OFF		0xac

/* The first two are in the extension. OWN_SETTINGS enables bias, rate and rows below. */
#define ST7567A_NORMAL_POWER		0x64
#define ST7567A_OWN_SETTINGS(on)	(0x70 | FIELD_PREP(BIT(1), on))
#define ST7567A_BIAS(code)		(0x90 | FIELD_PREP(GENMASK(2, 0), code))
#define ST7567A_250_HZ			0x9d
#define ST7567A_33_ROWS			0xd6
#define ST7567A_SET_INVERSION_LINES	0x85
#define ST7567A_USUAL_INVERSION		0x0c
#define ST7567A_LEAVE_EXTENSION		0xfe
#define ST7567A_ENTER_EXTENSION		0xff

#define ST7567_BOOSTER			BIT(2)
#define ST7567_REGULATOR		BIT(1)
#define ST7567_FOLLOWER			BIT(0)
#define ST7567_ALL_CIRCUITS		(ST7567_BOOSTER | ST7567_REGULATOR | ST7567_FOLLOWER)

#define ST7567_ICON_PAGE		8

/* The pause of the TWW12864H4's sample program, as each circuit starts */
#define ST7567_POWER_STEP_US		10000

/**
 * struct st7567_variant - where a chip departs from the others
 * @set_own: optional; sends the commands that only this chip has
 * @booster_levels: the booster command's argument for each multiplier
 * @always_booster: send that command, as libraries do, even for the level after reset
 * @has_extension: it has a second table of commands, in which noise can leave it
 */
struct st7567_variant {
	int (*set_own)(struct pagelcd_serial *serial);
	u8 booster_levels[ST7567_MAX_BOOSTER + 1];
	bool always_booster;
	bool has_extension;
};

/* Libraries send a 0 after this command. A chip that takes no argument reads it as a column. */
static int st7565r_set_own(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, ST7565R_INDICATOR_OFF, 0);
}

/* The 128x32 board's pins select the wrong duty, so set it here. Others follow their pins. */
static int st7567a_set_own(struct pagelcd_serial *serial)
{
	static const u8 bias_codes[] = { [9] = 0, [8] = 4, [7] = 1, [6] = 5, [5] = 3 };
	bool is_short = serial->panel.display.height <= PAGELCD_SHORT_ROWS;
	int ret;

	ret = pagelcd_command(serial->bus, ST7567A_ENTER_EXTENSION, ST7567A_OWN_SETTINGS(is_short),
			      ST7567A_NORMAL_POWER, ST7567A_LEAVE_EXTENSION,
			      ST7567A_SET_INVERSION_LINES, ST7567A_USUAL_INVERSION);
	if (ret || !is_short)
		return ret;

	return pagelcd_command(serial->bus, ST7567A_33_ROWS,
			       ST7567A_BIAS(bias_codes[serial->panel.bias]), ST7567A_250_HZ);
}

static const struct st7567_variant st7567_variant = {
	.booster_levels = { [5] = 1, [6] = 2 },
};

static const struct st7567_variant st7565r_variant = {
	.set_own = st7565r_set_own,
	.booster_levels = { [5] = 1, [6] = 3 },
	.always_booster = true,
};

static const struct st7567_variant st7567a_variant = {
	.set_own = st7567a_set_own,
	.booster_levels = { [5] = 1, [6] = 2 },
	.has_extension = true,
};

static const struct st7567_variant uc1701_variant = {
	.always_booster = true,
};

struct st7567 {
	struct pagelcd_serial serial;
	u32 chip_ratio;		/* the ratio that the chip is known to have, or 0 */
	bool own_failed;	/* &st7567_variant.set_own failed the last time */
};

static struct st7567 *to_st7567(struct pagelcd_serial *serial)
{
	return container_of(serial, struct st7567, serial);
}

/*
 * A NOP leaves test mode, but a half-received command would take it for its
 * argument. So a zero goes first, which is harmless as a column and as a volume.
 * Only after a failed set_own is a NOP the safer argument.
 */
static int st7567_flush_parser(struct pagelcd_serial *serial)
{
	const struct st7567_variant *variant = serial->panel.chip->variant;
	const u8 commands[] = {
		to_st7567(serial)->own_failed ? ST7567_NOP : PAGELCD_COLUMN_LOW(0), ST7567_NOP,
		ST7567A_LEAVE_EXTENSION,
	};

	return pagelcd_send(serial->bus, commands, variant->has_extension ? 3 : 2, NULL, 0);
}

/*
 * The new ratio with the old volume could pass the display's limit, and so could
 * the reverse. Volume 0 is safe with both ratios, and is too brief to be seen.
 */
static int st7567_set_voltage(struct pagelcd_serial *serial)
{
	const struct pagelcd_panel *panel = &serial->panel;
	struct st7567 *st = to_st7567(serial);
	const u8 commands[] = {
		ST7567_SET_VOLUME, 0,
		ST7567_RATIO((panel->ratio - ST7567_MIN_RATIO) / ST7567_RATIO_STEP),
		ST7567_SET_VOLUME, panel->contrast,
	};
	unsigned int skip = st->chip_ratio == panel->ratio ? 2 : 0;
	int ret;

	ret = pagelcd_send(serial->bus, commands + skip, sizeof(commands) - skip, NULL, 0);
	st->chip_ratio = ret ? 0 : panel->ratio;

	return ret;
}

/*
 * Software reset would blank the display and still leave most registers alone, so
 * each is set. The NT7534, SPLC502 and SED1565, which are sold on the same
 * boards, take the booster command for a test command: hence the NOP after it.
 */
static int st7567_set_registers(struct pagelcd_serial *serial)
{
	const struct pagelcd_panel *panel = &serial->panel;
	const struct st7567_variant *variant = panel->chip->variant;
	u8 booster = variant->booster_levels[panel->booster];
	int ret;

	ret = st7567_flush_parser(serial);
	if (ret)
		return ret;

	if (variant->set_own)
		ret = variant->set_own(serial);
	to_st7567(serial)->own_failed = ret;
	if (!ret && (booster || variant->always_booster))
		ret = pagelcd_command(serial->bus, ST7567_SET_BOOSTER, booster, ST7567_NOP);
	if (ret)
		return ret;

	return pagelcd_command(serial->bus, ST7567_STRONG_BIAS(st7567_bias_is_strong(panel)),
			       ST7567_SEG_REVERSE(panel->seg_reverse),
			       ST7567_COM_REVERSE(panel->com_reverse), ST7567_INVERSE(0)) ?:
	       st7567_set_voltage(serial);
}

static int st7567_start_circuits(struct pagelcd_serial *serial)
{
	static const u8 steps[] = {
		ST7567_BOOSTER,
		ST7567_BOOSTER | ST7567_REGULATOR,
		ST7567_ALL_CIRCUITS,
	};
	unsigned int i;
	int ret;

	/* ALL_PIXELS(0) ends power save, in which the circuits would stay off. */
	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		ret = pagelcd_command(serial->bus, ST7567_POWER(steps[i]), ST7567_ALL_PIXELS(0));
		if (ret)
			return ret;

		fsleep(ST7567_POWER_STEP_US);
	}

	return 0;
}

/* These two commands together enter power save, which discharges the display. */
static int st7567_power_off(struct pagelcd_serial *serial)
{
	return st7567_flush_parser(serial) ?:
	       pagelcd_command(serial->bus, ST7567_DISPLAY(0), ST7567_ALL_PIXELS(1));
}

/* The UC1701's power save keeps the capacitors charged, so reset it too. */
static int uc1701_power_off(struct pagelcd_serial *serial)
{
	to_st7567(serial)->chip_ratio = 0;

	return st7567_power_off(serial) ?: pagelcd_command(serial->bus, ST7567_RESET);
}

/* The icon row lies outside the picture, but some displays show it. */
static int st7567_clear_icons(struct pagelcd_serial *serial)
{
	const u8 commands[] = {
		PAGELCD_PAGE(ST7567_ICON_PAGE), PAGELCD_COLUMN_HIGH(0), PAGELCD_COLUMN_LOW(0)
	};
	static const u8 blank[ST7567_COLUMNS];

	return pagelcd_send(serial->bus, commands, sizeof(commands), blank, sizeof(blank));
}

/* Without a reset line a cold chip may be running, on any settings. */
static int st7567_prepare(struct pagelcd_serial *serial, bool cold)
{
	int ret = 0;

	if (cold)
		ret = st7567_power_off(serial);
	if (!ret)
		ret = st7567_set_registers(serial);
	if (!ret && cold)
		ret = st7567_start_circuits(serial);

	return ret ?: st7567_clear_icons(serial);
}

static int st7567_show(struct pagelcd_serial *serial)
{
	return pagelcd_command(serial->bus, ST7567_POWER(ST7567_ALL_CIRCUITS), ST7567_ALL_PIXELS(0),
			       ST7567_DISPLAY(1));
}

#define ST7567_MIN									\
	.bias = 5, .ratio = ST7567_MIN_RATIO,						\
	.max_microvolt = ST7567_MICROVOLT(ST7567_MIN_RATIO, 0)

#define ST7567_MAX									\
	.display = { .width = ST7567_COLUMNS, .height = PAGELCD_LINES },		\
	.contrast = ST7567_MAX_CONTRAST, .bias = 9, .ratio = ST7567_MAX_RATIO,		\
	.max_microvolt = ST7567_MICROVOLT(ST7567_MAX_RATIO, ST7567_MAX_CONTRAST),	\
	.column_offset = ST7567_COLUMNS - 1, .start_line = PAGELCD_LINES - 1,		\
	.seg_reverse = 1, .com_reverse = 1

/* The reset time is what the slowest board asks for. The ST7567's own 5 us leave no margin. */
#define ST7567_FAMILY									\
	.vendor = "sitronix", .size = sizeof(struct st7567), .column_cost = 2,		\
	.reset_us = 6000, .prepare = st7567_prepare, .adjust = st7567_set_registers,	\
	.show = st7567_show, .microvolt = st7567_microvolt, .check = st7567_check

#define ST7567_SITRONIX									\
	ST7567_FAMILY,									\
	.limits.min = { ST7567_MIN, .booster = ST7567_MIN_BOOSTER },			\
	.limits.max = { ST7567_MAX, .booster = ST7567_MAX_BOOSTER },			\
	.frame_rate = 75, .discharge_us = 250000, .power_off = st7567_power_off

const struct pagelcd_serial_chip st7567_chip = { ST7567_SITRONIX, .variant = &st7567_variant };
const struct pagelcd_serial_chip st7565r_chip = { ST7567_SITRONIX, .variant = &st7565r_variant };
const struct pagelcd_serial_chip st7567a_chip = { ST7567_SITRONIX, .variant = &st7567a_variant };

const struct pagelcd_serial_chip uc1701_chip = {
	ST7567_FAMILY,
	.limits.min = { ST7567_MIN },
	.limits.max = { ST7567_MAX },
	.variant = &uc1701_variant,
	.frame_rate = 77,
	.discharge_us = 6000,
	.power_off = uc1701_power_off,
};
