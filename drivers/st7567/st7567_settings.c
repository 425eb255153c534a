// SPDX-License-Identifier: GPL-2.0
/*
 * A panel's settings: where they come from, and which of them are allowed.
 */

#include <linux/device.h>
#include <linux/property.h>

#include "st7567.h"

#define ST7567_REFERENCE_UV	2100000
#define ST7567_VOLUME_BASE	99

/* The most rows that the chips drive at 1/33 and at 1/55 duty */
#define ST7567_SHORT_ROWS	32
#define ST7567_MEDIUM_ROWS	54

/* At full volume V0 is the reference times the ratio, which is in tenths. */
u32 st7567_microvolt(u32 ratio, u32 contrast)
{
	return ratio * (ST7567_REFERENCE_UV / 10) * (ST7567_VOLUME_BASE + contrast) /
	       (ST7567_VOLUME_BASE + ST7567_MAX_CONTRAST);
}

/*
 * The chip has a weak and a strong bias, whose values follow the duty that the
 * module is wired for: 1/9 and 1/7 at 1/65, 1/8 and 1/6 at 1/49 to 1/55, and
 * 1/6 and 1/5 at 1/33. On any glass, 9 and 7 stand for weak and strong.
 */
bool st7567_bias_is_strong(const struct st7567_panel *panel)
{
	return panel->bias == 7 || panel->bias == 5 ||
	       (panel->bias == 6 && panel->glass.height > ST7567_SHORT_ROWS);
}

static int st7567_check_bias(struct device *dev, const struct st7567_panel *panel)
{
	u32 rows = panel->bias == 5 ? ST7567_SHORT_ROWS : ST7567_MEDIUM_ROWS;

	if (panel->bias != 7 && panel->bias != 9 && panel->glass.height > rows)
		return pagelcd_refuse(dev, "sitronix,bias (%u) is for glass of at most %u rows\n",
				      panel->bias, rows);

	return 0;
}

static int st7567_check_geometry(struct device *dev, const struct st7567_panel *panel)
{
	int ret;

	ret = pagelcd_check_u32(dev, "sitronix,column-offset", 0, ST7567_COLUMNS - 1,
				panel->column_offset) ?:
	      pagelcd_check_u32(dev, "sitronix,start-line", 0, PAGELCD_LINES - 1,
				panel->start_line) ?:
	      pagelcd_check_u32(dev, "sitronix,seg-reverse", 0, 1, panel->seg_reverse) ?:
	      pagelcd_check_u32(dev, "sitronix,com-reverse", 0, 1, panel->com_reverse);
	if (ret)
		return ret;

	if (panel->glass.width + panel->column_offset > ST7567_COLUMNS)
		return pagelcd_refuse(dev,
				      "pagelcd,width (%u) plus sitronix,column-offset (%u) must be at most %u\n",
				      panel->glass.width, panel->column_offset, ST7567_COLUMNS);

	return 0;
}

static int st7567_check_voltage(struct device *dev, const struct st7567_panel *panel)
{
	u32 microvolt = st7567_microvolt(panel->ratio, panel->contrast);
	int ret;

	if (panel->ratio < ST7567_MIN_RATIO || panel->ratio > ST7567_MAX_RATIO ||
	    panel->ratio % ST7567_RATIO_STEP)
		return pagelcd_refuse(dev,
				      "sitronix,regulation-ratio must be from %u to %u, in steps of %u\n",
				      ST7567_MIN_RATIO, ST7567_MAX_RATIO, ST7567_RATIO_STEP);

	ret = pagelcd_check_u32(dev, "sitronix,bias", ST7567_MIN_BIAS, ST7567_MAX_BIAS,
				panel->bias) ?:
	      pagelcd_check_u32(dev, "sitronix,contrast", 0, ST7567_MAX_CONTRAST,
				panel->contrast) ?:
	      pagelcd_check_u32(dev, "sitronix,booster", ST7567_MIN_BOOSTER, panel->max_booster,
				panel->booster) ?:
	      pagelcd_check_u32(dev, "sitronix,max-lcd-microvolt",
				st7567_microvolt(ST7567_MIN_RATIO, 0),
				st7567_microvolt(ST7567_MAX_RATIO, ST7567_MAX_CONTRAST),
				panel->max_microvolt);
	if (ret)
		return ret;

	if (microvolt > panel->max_microvolt)
		return pagelcd_refuse(dev,
				      "sitronix,regulation-ratio (%u) and sitronix,contrast (%u) give %u uV; sitronix,max-lcd-microvolt allows %u\n",
				      panel->ratio, panel->contrast, microvolt,
				      panel->max_microvolt);

	return 0;
}

/* Says what is wrong in the log, unless @dev is NULL. */
int st7567_check(struct device *dev, const struct st7567_panel *panel)
{
	return st7567_check_geometry(dev, panel) ?: st7567_check_voltage(dev, panel) ?:
	       st7567_check_bias(dev, panel);
}

static bool st7567_is_overdriven(const struct st7567_panel *panel)
{
	return panel->rated_microvolt &&
	       st7567_microvolt(panel->ratio, panel->contrast) > panel->rated_microvolt;
}

/* Device trees that ask for more than the rating exist, and must still get a picture. */
void st7567_warn(struct device *dev, const struct st7567_panel *old, const struct st7567_panel *new)
{
	if (st7567_is_overdriven(new) && !st7567_is_overdriven(old))
		dev_warn(dev, "%u uV is above the module's rating, %u\n",
			 st7567_microvolt(new->ratio, new->contrast), new->rated_microvolt);

	if (new->rated_booster && new->booster > max(new->rated_booster, old->booster))
		dev_warn(dev, "sitronix,booster (%u) is above the module's rating, %u\n",
			 new->booster, new->rated_booster);
}

/* Change a module's defaults in @panel to what its properties say. */
int st7567_read_settings(struct device *dev, struct st7567_panel *panel)
{
	int ret;

	ret = pagelcd_read_glass(dev, &panel->glass);
	if (ret)
		return ret;

	/* Whoever gives one half of the voltage has chosen it to go with the usual other. */
	if (panel->short_ratio && panel->glass.height <= ST7567_SHORT_ROWS &&
	    !device_property_present(dev, "sitronix,regulation-ratio") &&
	    !device_property_present(dev, "sitronix,contrast")) {
		panel->ratio = panel->short_ratio;
		panel->contrast = panel->short_contrast;
	}

	pagelcd_parse_u32(dev, "sitronix,column-offset", &panel->column_offset);
	pagelcd_parse_u32(dev, "sitronix,start-line", &panel->start_line);
	pagelcd_parse_u32(dev, "sitronix,seg-reverse", &panel->seg_reverse);
	pagelcd_parse_u32(dev, "sitronix,com-reverse", &panel->com_reverse);
	pagelcd_parse_u32(dev, "sitronix,bias", &panel->bias);
	pagelcd_parse_u32(dev, "sitronix,regulation-ratio", &panel->ratio);
	pagelcd_parse_u32(dev, "sitronix,contrast", &panel->contrast);
	pagelcd_parse_u32(dev, "sitronix,booster", &panel->booster);
	pagelcd_parse_u32(dev, "sitronix,max-lcd-microvolt", &panel->max_microvolt);

	return st7567_check(dev, panel);
}
