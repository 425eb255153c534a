// SPDX-License-Identifier: GPL-2.0
/*
 * A serial chip's settings. Properties and sysfs files go through the same checks.
 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/property.h>

#include "pagelcd_serial.h"

/* Long enough for any property's name */
#define PAGELCD_NAME_SIZE	40

struct pagelcd_setting {
	struct device_attribute attr;
	const char *property;	/* without the vendor */
	size_t offset;
	bool is_flag;
};

static u32 *pagelcd_field(const struct pagelcd_panel *panel, const struct pagelcd_setting *setting)
{
	return (void *)panel + setting->offset;
}

static bool pagelcd_has(const struct pagelcd_panel *panel, const struct pagelcd_setting *setting)
{
	return *pagelcd_field(&panel->chip->limits.max, setting);
}

static struct pagelcd_setting *to_pagelcd_setting(struct attribute *attr)
{
	return container_of(attr, struct pagelcd_setting, attr.attr);
}

struct pagelcd_panel pagelcd_serial_pending(struct pagelcd_serial *serial)
{
	struct pagelcd_panel panel;

	mutex_lock(&serial->lock);
	panel = serial->pending;
	mutex_unlock(&serial->lock);

	return panel;
}

static ssize_t pagelcd_setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd_panel panel = pagelcd_serial_pending(pagelcd_chip(dev));

	return sysfs_emit(buf, "%u\n", *pagelcd_field(&panel, to_pagelcd_setting(&attr->attr)));
}

static ssize_t pagelcd_setting_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count);

#define PAGELCD_SETTING(file, mode, name, field, ...) (&((struct pagelcd_setting) {	\
	__ATTR(file, mode, pagelcd_setting_show, pagelcd_setting_store),		\
	name, offsetof(struct pagelcd_panel, field), __VA_ARGS__			\
}).attr.attr)

/* A setting with mode 0 is only a property, and has no sysfs file. */
static struct attribute *pagelcd_settings[] = {
	PAGELCD_SETTING(column_offset, 0644, "column-offset", column_offset),
	PAGELCD_SETTING(start_line, 0644, "start-line", start_line),
	PAGELCD_SETTING(seg_reverse, 0644, "seg-reverse", seg_reverse),
	PAGELCD_SETTING(com_reverse, 0644, "com-reverse", com_reverse),
	PAGELCD_SETTING(com_sequential, 0644, "com-sequential", com_sequential),
	PAGELCD_SETTING(bias, 0644, "bias", bias),
	PAGELCD_SETTING(regulation_ratio, 0644, "regulation-ratio", ratio),
	PAGELCD_SETTING(contrast, 0644, "contrast", contrast),
	PAGELCD_SETTING(page_offset, 0, "page-offset", page_offset),
	PAGELCD_SETTING(booster, 0, "booster", booster),
	PAGELCD_SETTING(max_lcd_microvolt, 0, "max-lcd-microvolt", max_microvolt),
	PAGELCD_SETTING(external_vcc, 0, "external-vcc", external_vcc, .is_flag = true),
	PAGELCD_SETTING(internal_iref, 0, "internal-iref", internal_iref, .is_flag = true),
	NULL
};

static const char *pagelcd_property(char *name, const struct pagelcd_panel *panel,
				    const char *property)
{
	snprintf(name, PAGELCD_NAME_SIZE, "%s,%s", panel->chip->vendor, property);

	return name;
}

/* Says what is wrong in the log, unless @dev is NULL. */
static int pagelcd_serial_check(struct device *dev, const struct pagelcd_panel *panel)
{
	const struct pagelcd_panel *min = &panel->chip->limits.min, *max = &panel->chip->limits.max;
	char name[PAGELCD_NAME_SIZE];
	struct attribute **attr;
	int ret;

	ret = pagelcd_check_u32(dev, "pagelcd,height", min->display.height ?: 1,
				max->display.height, panel->display.height);

	for (attr = pagelcd_settings; *attr && !ret; attr++) {
		const struct pagelcd_setting *setting = to_pagelcd_setting(*attr);

		ret = pagelcd_check_u32(dev, pagelcd_property(name, panel, setting->property),
					*pagelcd_field(min, setting),
					*pagelcd_field(max, setting),
					*pagelcd_field(panel, setting));
	}
	if (ret)
		return ret;

	if (panel->display.width + panel->column_offset > max->display.width)
		return pagelcd_refuse(dev,
				      "pagelcd,width (%u) plus %s,column-offset (%u) must be at most %u\n",
				      panel->display.width, panel->chip->vendor,
				      panel->column_offset, max->display.width);

	return panel->chip->check ? panel->chip->check(dev, panel) : 0;
}

static bool pagelcd_is_overdriven(const struct pagelcd_panel *panel)
{
	return panel->rated_microvolt && panel->chip->microvolt(panel) > panel->rated_microvolt;
}

/* Device trees that ask for more than the rating exist, and must still get a picture. */
static void pagelcd_serial_warn(struct device *dev, const struct pagelcd_panel *old,
				const struct pagelcd_panel *new)
{
	if (pagelcd_is_overdriven(new) && !pagelcd_is_overdriven(old))
		dev_warn(dev, "%u uV is above the board's rating, %u\n",
			 new->chip->microvolt(new), new->rated_microvolt);

	if (new->rated_booster && new->booster > max(new->rated_booster, old->booster))
		dev_warn(dev, "%s,booster (%u) is above the board's rating, %u\n",
			 new->chip->vendor, new->booster, new->rated_booster);
}

static void pagelcd_use_short_defaults(struct device *dev, struct pagelcd_panel *panel)
{
	char name[PAGELCD_NAME_SIZE];

	panel->com_sequential = panel->short_com_sequential;

	/* A ratio or contrast from a property was chosen to suit the other's usual default. */
	if (panel->short_ratio &&
	    !device_property_present(dev, pagelcd_property(name, panel, "regulation-ratio")) &&
	    !device_property_present(dev, pagelcd_property(name, panel, "contrast"))) {
		panel->ratio = panel->short_ratio;
		panel->contrast = panel->short_contrast;
	}
}

static void pagelcd_use_size_defaults(struct pagelcd_panel *panel)
{
	const struct pagelcd_size *size;

	for (size = panel->sizes; size && size->width; size++) {
		if (size->width == panel->display.width && size->height == panel->display.height) {
			panel->column_offset = size->column_offset;
			panel->page_offset = size->page_offset;
			panel->com_sequential = size->com_sequential;
			panel->first_rows = size->first_rows;
			panel->clock = size->clock ?: panel->clock;
			panel->frame_rate = size->frame_rate;
		}
	}
}

/* Change a board's defaults in @panel to what its properties say. */
int pagelcd_serial_read_settings(struct device *dev, struct pagelcd_panel *panel)
{
	const struct pagelcd_panel board = *panel;
	char name[PAGELCD_NAME_SIZE];
	struct attribute **attr;
	int ret;

	ret = pagelcd_read_display(dev, &panel->display, panel->chip->limits.max.display.height);
	if (ret)
		return ret;

	if (panel->display.height <= PAGELCD_SHORT_ROWS)
		pagelcd_use_short_defaults(dev, panel);
	pagelcd_use_size_defaults(panel);

	for (attr = pagelcd_settings; *attr; attr++) {
		const struct pagelcd_setting *setting = to_pagelcd_setting(*attr);

		pagelcd_property(name, panel, setting->property);
		if (!pagelcd_has(panel, setting) && device_property_present(dev, name))
			return pagelcd_refuse(dev, "%s is no setting of this chip\n", name);

		if (setting->is_flag)
			*pagelcd_field(panel, setting) = device_property_present(dev, name);
		else
			pagelcd_parse_u32(dev, name, pagelcd_field(panel, setting));
	}

	ret = pagelcd_serial_check(dev, panel);
	if (!ret)
		pagelcd_serial_warn(dev, &board, panel);

	return ret;
}

static bool pagelcd_picture_moves(const struct pagelcd_panel *old, const struct pagelcd_panel *new)
{
	return old->column_offset != new->column_offset || old->start_line != new->start_line ||
	       old->seg_reverse != new->seg_reverse || old->com_reverse != new->com_reverse ||
	       old->com_sequential != new->com_sequential;
}

/* Change the member of a running panel's &struct pagelcd_panel at @offset. */
int pagelcd_serial_set(struct device *dev, size_t offset, u32 value)
{
	struct pagelcd_serial *serial = pagelcd_chip(dev);
	struct pagelcd_panel panel;
	u32 *setting = (void *)&panel + offset;
	int ret;

	mutex_lock(&serial->lock);
	panel = serial->pending;
	*setting = value;
	ret = pagelcd_serial_check(NULL, &panel);
	if (!ret) {
		pagelcd_serial_warn(dev, &serial->pending, &panel);
		if (pagelcd_picture_moves(&serial->pending, &panel))
			pagelcd_resync(dev, panel.column_offset);
		else
			pagelcd_adjust(dev);
		serial->pending = panel;
	}
	mutex_unlock(&serial->lock);

	return ret;
}

static ssize_t pagelcd_setting_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	struct pagelcd_serial *serial = pagelcd_chip(dev);
	size_t offset = to_pagelcd_setting(&attr->attr)->offset;
	u32 value;

	if (kstrtou32(buf, 10, &value) || pagelcd_serial_set(dev, offset, value))
		return -EINVAL;

	if (IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE) && serial->brightness &&
	    offset == offsetof(struct pagelcd_panel, contrast))
		backlight_force_update(serial->brightness, BACKLIGHT_UPDATE_SYSFS);

	return count;
}

/* Returns the settings with the highest contrast that is allowed. */
static struct pagelcd_panel pagelcd_at_max_contrast(struct device *dev)
{
	struct pagelcd_panel panel = pagelcd_serial_pending(pagelcd_chip(dev));

	do
		panel.contrast++;
	while (!pagelcd_serial_check(NULL, &panel));
	panel.contrast--;

	return panel;
}

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", pagelcd_at_max_contrast(dev).contrast);
}
static DEVICE_ATTR_RO(max_contrast);

static ssize_t rated_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd_panel panel = pagelcd_at_max_contrast(dev);

	while (panel.contrast && pagelcd_is_overdriven(&panel))
		panel.contrast--;

	return sysfs_emit(buf, "%u\n", panel.contrast);
}
static DEVICE_ATTR_RO(rated_contrast);

static ssize_t lcd_microvolt_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd_panel panel = pagelcd_serial_pending(pagelcd_chip(dev));

	return sysfs_emit(buf, "%u\n", panel.chip->microvolt(&panel));
}
static DEVICE_ATTR_RO(lcd_microvolt);

static struct attribute *pagelcd_derived_attrs[] = {
	&dev_attr_max_contrast.attr,
	&dev_attr_rated_contrast.attr,
	&dev_attr_lcd_microvolt.attr,
	NULL
};

static umode_t pagelcd_derived_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct pagelcd_panel panel = pagelcd_serial_pending(pagelcd_chip(kobj_to_dev(kobj)));

	return attr != &dev_attr_lcd_microvolt.attr || panel.chip->microvolt ? attr->mode : 0;
}

static const struct attribute_group pagelcd_derived_group = {
	.attrs = pagelcd_derived_attrs,
	.is_visible = pagelcd_derived_is_visible,
};

/* A panel has the files of the settings that its chip has. */
static umode_t pagelcd_setting_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct pagelcd_panel panel = pagelcd_serial_pending(pagelcd_chip(kobj_to_dev(kobj)));

	return pagelcd_has(&panel, to_pagelcd_setting(attr)) ? attr->mode : 0;
}

static const struct attribute_group pagelcd_setting_group = {
	.attrs = pagelcd_settings,
	.is_visible = pagelcd_setting_is_visible,
};

const struct attribute_group *pagelcd_serial_groups[] = {
	&pagelcd_setting_group,
	&pagelcd_derived_group,
	NULL
};
