// SPDX-License-Identifier: GPL-2.0
/*
 * The run-time settings of all panels; see Documentation/ABI.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/string.h>

#include "pagelcd_internal.h"

static struct pagelcd_wanted pagelcd_settings(struct device *dev)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	struct pagelcd_wanted wanted;

	mutex_lock(&lcd->lock);
	wanted = lcd->wanted;
	mutex_unlock(&lcd->lock);

	return wanted;
}

static ssize_t invert_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", pagelcd_settings(dev).look.invert);
}

static ssize_t invert_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	u8 invert;

	if (kstrtou8(buf, 10, &invert) || invert > 1)
		return -EINVAL;

	mutex_lock(&lcd->lock);
	lcd->wanted.look.invert = invert;
	lcd->wanted.frame.changed = true;
	mutex_unlock(&lcd->lock);

	pagelcd_worker_kick(lcd);

	return count;
}
static DEVICE_ATTR_RW(invert);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", pagelcd_dither_names[pagelcd_settings(dev).look.dither]);
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	int dither = sysfs_match_string(pagelcd_dither_names, buf);
	struct pagelcd *lcd = dev_get_drvdata(dev);

	if (dither < 0)
		return -EINVAL;

	mutex_lock(&lcd->lock);
	lcd->wanted.look.dither = dither;
	mutex_unlock(&lcd->lock);

	pagelcd_picture_redraw(lcd);

	return count;
}
static DEVICE_ATTR_RW(dither);

static ssize_t threshold_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", pagelcd_settings(dev).look.threshold);
}

static ssize_t threshold_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	u8 threshold;

	if (kstrtou8(buf, 10, &threshold))
		return -EINVAL;

	mutex_lock(&lcd->lock);
	lcd->wanted.look.threshold = threshold;
	mutex_unlock(&lcd->lock);

	pagelcd_picture_redraw(lcd);

	return count;
}
static DEVICE_ATTR_RW(threshold);

static ssize_t refresh_interval_ms_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	return sysfs_emit(buf, "%u\n", pagelcd_settings(dev).refresh_ms);
}

static ssize_t refresh_interval_ms_store(struct device *dev, struct device_attribute *attr,
					 const char *buf, size_t count)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	u32 ms;

	if (kstrtou32(buf, 10, &ms) || !pagelcd_is_valid_refresh(ms))
		return -EINVAL;

	mutex_lock(&lcd->lock);
	lcd->wanted.refresh_ms = ms;
	mutex_unlock(&lcd->lock);

	pagelcd_worker_kick(lcd);

	return count;
}
static DEVICE_ATTR_RW(refresh_interval_ms);

static ssize_t console_blank_sec_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", pagelcd_settings(dev).blank_sec);
}

static ssize_t console_blank_sec_store(struct device *dev, struct device_attribute *attr,
				       const char *buf, size_t count)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	u32 seconds;

	if (kstrtou32(buf, 10, &seconds) || seconds > PAGELCD_MAX_BLANK_SEC)
		return -EINVAL;

	mutex_lock(&lcd->lock);
	lcd->wanted.blank_sec = seconds;
	lcd->wanted.idle_since = ktime_get();
	mutex_unlock(&lcd->lock);

	pagelcd_worker_kick(lcd);

	return count;
}
static DEVICE_ATTR_RW(console_blank_sec);

static ssize_t error_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	ssize_t length;

	mutex_lock(&lcd->lock);
	length = sysfs_emit(buf, "%s\n", lcd->failure.reason);
	mutex_unlock(&lcd->lock);

	return length;
}
static DEVICE_ATTR_RO(error);

static struct attribute *pagelcd_attrs[] = {
	&dev_attr_console_blank_sec.attr,
	&dev_attr_dither.attr,
	&dev_attr_error.attr,
	&dev_attr_invert.attr,
	&dev_attr_refresh_interval_ms.attr,
	&dev_attr_threshold.attr,
	NULL
};

const struct attribute_group pagelcd_attr_group = {
	.attrs = pagelcd_attrs,
};
EXPORT_SYMBOL_GPL(pagelcd_attr_group);
