// SPDX-License-Identifier: GPL-2.0
/*
 * Probing and contrast for panels with a Sitronix ST7567 or ST7565R, on any bus.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/property.h>

#include "st7567.h"

#define ST7567_FRAME_RATE	75
#define ST7567_DISCHARGE_US	250000
#define ST7567_REFERENCE_UV	2100000
#define ST7567_VOLUME_BASE	99

static u32 st7567_microvolt(u32 ratio, u32 contrast)
{
	/* At full volume V0 is the reference times the ratio, which is in tenths. */
	return ratio * (ST7567_REFERENCE_UV / 10) * (ST7567_VOLUME_BASE + contrast) /
	       (ST7567_VOLUME_BASE + ST7567_MAX_CONTRAST);
}

/* Negative if the ratio alone passes the limit */
static int st7567_max_contrast(const struct st7567_panel *panel)
{
	int contrast = ST7567_MAX_CONTRAST;

	while (contrast >= 0 && st7567_microvolt(panel->ratio, contrast) > panel->max_microvolt)
		contrast--;

	return contrast;
}

static ssize_t contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(st->panel.contrast));
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct st7567 *st = pagelcd_chip(dev);
	u8 contrast;

	if (kstrtou8(buf, 10, &contrast) || contrast > st7567_max_contrast(&st->panel))
		return -EINVAL;

	WRITE_ONCE(st->panel.contrast, contrast);
	pagelcd_refresh(dev);

	return count;
}
static DEVICE_ATTR_RW(contrast);

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%d\n", st7567_max_contrast(&st->panel));
}
static DEVICE_ATTR_RO(max_contrast);

static ssize_t lcd_microvolt_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%u\n",
			  st7567_microvolt(st->panel.ratio, READ_ONCE(st->panel.contrast)));
}
static DEVICE_ATTR_RO(lcd_microvolt);

static struct attribute *st7567_attrs[] = {
	&dev_attr_contrast.attr,
	&dev_attr_lcd_microvolt.attr,
	&dev_attr_max_contrast.attr,
	NULL
};

static const struct attribute_group st7567_attr_group = {
	.attrs = st7567_attrs,
};

const struct attribute_group *st7567_groups[] = {
	&pagelcd_attr_group,
	&st7567_attr_group,
	NULL
};

static int st7567_read_geometry(struct device *dev, struct st7567_panel *panel)
{
	int ret;

	ret = pagelcd_read_glass(dev, &panel->glass) ?:
	      pagelcd_read_u32(dev, "sitronix,column-offset", 0, ST7567_COLUMNS - 1,
			       &panel->column_offset) ?:
	      pagelcd_read_u32(dev, "sitronix,start-line", 0, PAGELCD_LINES - 1,
			       &panel->start_line) ?:
	      pagelcd_read_u32(dev, "sitronix,seg-reverse", 0, 1, &panel->seg_reverse) ?:
	      pagelcd_read_u32(dev, "sitronix,com-reverse", 0, 1, &panel->com_reverse);
	if (ret)
		return ret;

	if (panel->glass.width + panel->column_offset > ST7567_COLUMNS)
		return dev_err_probe(dev, -EINVAL,
				     "pagelcd,width (%u) plus sitronix,column-offset (%u) must be at most %u\n",
				     panel->glass.width, panel->column_offset, ST7567_COLUMNS);

	return 0;
}

static int st7567_read_voltage(struct device *dev, struct st7567_panel *panel)
{
	u32 microvolt;
	int ret;

	if (!pagelcd_parse_u32(dev, "sitronix,bias", &panel->bias) ||
	    (panel->bias != ST7567_MIN_BIAS && panel->bias != ST7567_MAX_BIAS))
		return dev_err_probe(dev, -EINVAL, "sitronix,bias must be %u or %u\n",
				     ST7567_MIN_BIAS, ST7567_MAX_BIAS);

	if (!pagelcd_parse_u32(dev, "sitronix,regulation-ratio", &panel->ratio) ||
	    panel->ratio < ST7567_MIN_RATIO || panel->ratio > ST7567_MAX_RATIO ||
	    panel->ratio % ST7567_RATIO_STEP)
		return dev_err_probe(dev, -EINVAL,
				     "sitronix,regulation-ratio must be from %u to %u, in steps of %u\n",
				     ST7567_MIN_RATIO, ST7567_MAX_RATIO, ST7567_RATIO_STEP);

	ret = pagelcd_read_u32(dev, "sitronix,contrast", 0, ST7567_MAX_CONTRAST,
			       &panel->contrast) ?:
	      pagelcd_read_u32(dev, "sitronix,booster", ST7567_MIN_BOOSTER, panel->max_booster,
			       &panel->booster) ?:
	      pagelcd_read_u32(dev, "sitronix,max-lcd-microvolt",
			       st7567_microvolt(ST7567_MIN_RATIO, 0),
			       st7567_microvolt(ST7567_MAX_RATIO, ST7567_MAX_CONTRAST),
			       &panel->max_microvolt);
	if (ret)
		return ret;

	microvolt = st7567_microvolt(panel->ratio, panel->contrast);
	if (microvolt > panel->max_microvolt)
		return dev_err_probe(dev, -EINVAL,
				     "sitronix,regulation-ratio (%u) and sitronix,contrast (%u) give %u uV; sitronix,max-lcd-microvolt allows %u\n",
				     panel->ratio, panel->contrast, microvolt,
				     panel->max_microvolt);

	return 0;
}

/* Take the module's defaults, and what the properties change of them. */
struct st7567 *devm_st7567_create(struct device *dev)
{
	const struct st7567_panel *panel = device_get_match_data(dev);
	struct st7567 *st;
	int ret;

	if (!panel)
		return ERR_PTR(-ENODEV);

	st = devm_kzalloc(dev, sizeof(*st), GFP_KERNEL);
	if (!st)
		return ERR_PTR(-ENOMEM);

	st->panel = *panel;
	ret = st7567_read_geometry(dev, &st->panel) ?: st7567_read_voltage(dev, &st->panel);

	return ret ? ERR_PTR(ret) : st;
}

int devm_st7567_register(struct device *dev, struct st7567 *st)
{
	const struct pagelcd_config config = {
		.ops = &st7567_ops,
		.chip = st,
		.glass = st->panel.glass,
		.layout = {
			.chips = 1,
			.chip_width = ST7567_COLUMNS,
			.column_cost = 2,
			.transfer_cost = st->bus->transfer_cost,
		},
		.first_column = st->panel.column_offset,
		.connector_type = st->bus->connector_type,
		.frame_rate = ST7567_FRAME_RATE,
		.reset_us = st->panel.reset_us,
		.discharge_us = ST7567_DISCHARGE_US,
	};

	return devm_pagelcd_register(dev, &config);
}
