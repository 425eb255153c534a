// SPDX-License-Identifier: GPL-2.0
/*
 * The settings that can be changed while the panel runs; see Documentation/ABI.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>

#include "st7567.h"

/* A file for one field of struct st7567_panel */
struct st7567_attribute {
	struct device_attribute attr;
	size_t offset;
};

static u32 *st7567_field(struct st7567_panel *panel, struct device_attribute *attr)
{
	return (void *)panel + container_of(attr, struct st7567_attribute, attr)->offset;
}

static ssize_t st7567_field_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567_panel panel = st7567_wanted(pagelcd_chip(dev));

	return sysfs_emit(buf, "%u\n", *st7567_field(&panel, attr));
}

static ssize_t st7567_field_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct st7567 *st = pagelcd_chip(dev);
	struct st7567_panel panel;
	u32 value;
	int ret;

	if (kstrtou32(buf, 10, &value))
		return -EINVAL;

	mutex_lock(&st->lock);
	panel = st->wanted;
	*st7567_field(&panel, attr) = value;
	ret = st7567_check(NULL, &panel);
	if (!ret) {
		st7567_warn(dev, &st->wanted, &panel);
		st->wanted = panel;
		pagelcd_set_first_column(dev, panel.column_offset);
		pagelcd_refresh(dev);
	}
	mutex_unlock(&st->lock);

	return ret ?: count;
}

#define ST7567_ATTR(name, field)						\
	struct st7567_attribute st7567_attr_##name = {				\
		__ATTR(name, 0644, st7567_field_show, st7567_field_store),	\
		offsetof(struct st7567_panel, field)				\
	}

static ST7567_ATTR(bias, bias);
static ST7567_ATTR(column_offset, column_offset);
static ST7567_ATTR(com_reverse, com_reverse);
static ST7567_ATTR(contrast, contrast);
static ST7567_ATTR(regulation_ratio, ratio);
static ST7567_ATTR(seg_reverse, seg_reverse);
static ST7567_ATTR(start_line, start_line);

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567_panel panel = st7567_wanted(pagelcd_chip(dev));

	do
		panel.contrast++;
	while (!st7567_check(NULL, &panel));

	return sysfs_emit(buf, "%u\n", panel.contrast - 1);
}
static DEVICE_ATTR_RO(max_contrast);

static ssize_t lcd_microvolt_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567_panel panel = st7567_wanted(pagelcd_chip(dev));

	return sysfs_emit(buf, "%u\n", st7567_microvolt(panel.ratio, panel.contrast));
}
static DEVICE_ATTR_RO(lcd_microvolt);

static struct attribute *st7567_attrs[] = {
	&st7567_attr_bias.attr.attr,
	&st7567_attr_column_offset.attr.attr,
	&st7567_attr_com_reverse.attr.attr,
	&st7567_attr_contrast.attr.attr,
	&st7567_attr_regulation_ratio.attr.attr,
	&st7567_attr_seg_reverse.attr.attr,
	&st7567_attr_start_line.attr.attr,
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
