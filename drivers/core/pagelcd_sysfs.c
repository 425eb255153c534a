// SPDX-License-Identifier: GPL-2.0
/*
 * The run-time settings of all panels; see Documentation/ABI.
 */

#include <linux/console.h>
#include <linux/device.h>
#include <linux/kd.h>
#include <linux/kstrtox.h>
#include <linux/string.h>

#include "pagelcd_core.h"

/* The file of a number in &struct pagelcd_settings */
struct pagelcd_attribute {
	struct device_attribute attr;
	size_t offset;
	u32 max;
};

#define PAGELCD_OFFSET(field)	offsetof(struct pagelcd_settings, field)

static void pagelcd_change(struct pagelcd *lcd, size_t offset, u32 value)
{
	if (offset == PAGELCD_OFFSET(invert))
		pagelcd_fbdev_set_negative(&lcd->fbdev, !lcd->config.emissive && !value);

	pagelcd_pending_set(lcd, offset, value);
	if (offset == PAGELCD_OFFSET(dither) || offset == PAGELCD_OFFSET(threshold))
		pagelcd_poll_now(lcd);
	else
		pagelcd_worker_kick(lcd);
}

static ssize_t pagelcd_number_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd_attribute *file = container_of(attr, struct pagelcd_attribute, attr);
	struct pagelcd *lcd = dev_get_drvdata(dev);
	const u32 *value = (const void *)&lcd->pending.settings + file->offset;

	return sysfs_emit(buf, "%u\n", READ_ONCE(*value));
}

static ssize_t pagelcd_number_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct pagelcd_attribute *file = container_of(attr, struct pagelcd_attribute, attr);
	u32 value;

	if (kstrtou32(buf, 10, &value) || value > file->max ||
	    (file->offset == PAGELCD_OFFSET(refresh_ms) && !pagelcd_is_valid_refresh(value)))
		return -EINVAL;

	pagelcd_change(dev_get_drvdata(dev), file->offset, value);

	return count;
}

#define PAGELCD_NUMBER(file, field, max) (&((struct pagelcd_attribute) {			\
	__ATTR(file, 0644, pagelcd_number_show, pagelcd_number_store), PAGELCD_OFFSET(field), max \
}).attr.attr)

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n",
			  pagelcd_dither_names[READ_ONCE(lcd->pending.settings.dither)]);
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	int dither = sysfs_match_string(pagelcd_dither_names, buf);

	if (dither < 0)
		return -EINVAL;

	pagelcd_change(dev_get_drvdata(dev), PAGELCD_OFFSET(dither), dither);

	return count;
}
static DEVICE_ATTR_RW(dither);

static ssize_t error_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return pagelcd_status_emit_error(dev_get_drvdata(dev), buf);
}
static DEVICE_ATTR_RO(error);

static ssize_t flush_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	pagelcd_fbdev_flush(&lcd->fbdev);

	return pagelcd_worker_flush(lcd) ?: error_show(dev, attr, buf);
}
static DEVICE_ATTR_RO(flush);

static ssize_t off_reason_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", pagelcd_pending_off_reason(dev_get_drvdata(dev)) ?: "");
}
static DEVICE_ATTR_RO(off_reason);

static ssize_t no_console_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", lcd->fbdev.config.no_console);
}
static DEVICE_ATTR_RO(no_console);

static ssize_t keep_on_shutdown_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", lcd->pending.settings.keep_on_shutdown);
}
static DEVICE_ATTR_RO(keep_on_shutdown);

static ssize_t graphics_mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->fbdev.console.mode) != KD_TEXT);
}

static ssize_t graphics_mode_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	u32 value;

	if (kstrtou32(buf, 10, &value) || value > 1)
		return -EINVAL;

	/* What the console is drawing ends first. */
	console_lock();
	pagelcd_fbdev_set_mode(&lcd->fbdev, value ? KD_GRAPHICS : KD_TEXT);
	console_unlock();

	return count;
}
static DEVICE_ATTR_RW(graphics_mode);

static struct attribute *pagelcd_attrs[] = {
	PAGELCD_NUMBER(console_blank_sec, blank_sec, PAGELCD_MAX_BLANK_SEC),
	PAGELCD_NUMBER(idle_blank_sec, idle_sec, PAGELCD_MAX_BLANK_SEC),
	PAGELCD_NUMBER(invert, invert, 1),
	PAGELCD_NUMBER(refresh_interval_ms, refresh_ms, PAGELCD_MAX_REFRESH_MS),
	PAGELCD_NUMBER(sleep, sleep, 1),
	PAGELCD_NUMBER(threshold, threshold, U8_MAX),
	&dev_attr_dither.attr,
	&dev_attr_error.attr,
	&dev_attr_flush.attr,
	&dev_attr_graphics_mode.attr,
	&dev_attr_keep_on_shutdown.attr,
	&dev_attr_no_console.attr,
	&dev_attr_off_reason.attr,
	NULL
};

const struct attribute_group pagelcd_attr_group = {
	.attrs = pagelcd_attrs,
};
