// SPDX-License-Identifier: GPL-2.0
/*
 * What chips and buses report to the core as they work.
 */

#include <linux/device.h>

#include <drm/drm_print.h>

#include "pagelcd_internal.h"

/**
 * pagelcd_count_transfer - count an SPI transfer, an I2C message or a parallel strobe
 * @dev: the panel
 * @bytes: its length
 */
void pagelcd_count_transfer(struct device *dev, unsigned int bytes)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	atomic64_inc(&lcd->stats.transfers);
	atomic64_add(bytes, &lcd->stats.bytes);
}
EXPORT_SYMBOL_GPL(pagelcd_count_transfer);

/**
 * pagelcd_count_spin - charge CPU time to a bus that the CPU drives
 * @dev: the panel
 * @ns: the time, without any in which the caller was preempted
 */
void pagelcd_count_spin(struct device *dev, u32 ns)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	lcd->worker.spun += ns;
}
EXPORT_SYMBOL_GPL(pagelcd_count_spin);

/**
 * pagelcd_fail - say why an operation failed
 * @dev: the panel
 * @error: a negative error code
 * @format: what went wrong, as for printk()
 * @...: its arguments
 *
 * The first reason for each attempt is kept for sysfs. It is logged once until
 * the panel works again.
 *
 * Return: @error.
 */
int pagelcd_fail(struct device *dev, int error, const char *format, ...)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	struct pagelcd_failure *failure = &lcd->failure;
	va_list args;
	struct va_format text = { .fmt = format, .va = &args };
	bool is_new;

	if (failure->explained)
		return error;

	failure->explained = true;

	mutex_lock(&lcd->lock);
	is_new = !failure->reason[0];
	va_start(args, format);
	snprintf(failure->reason, sizeof(failure->reason), "%pV (%pe)", &text, ERR_PTR(error));
	va_end(args);
	mutex_unlock(&lcd->lock);

	if (is_new)
		drm_err_ratelimited(&lcd->drm, "%s\n", failure->reason);

	return error;
}
EXPORT_SYMBOL_GPL(pagelcd_fail);

/* An attempt has ended badly. @reason stands in if nothing more is known. */
void pagelcd_report_failure(struct pagelcd *lcd, int error, const char *reason)
{
	pagelcd_fail(lcd->drm.dev, error, "%s", reason);
	lcd->failure.explained = false;
	atomic64_inc(&lcd->stats.errors);
}

void pagelcd_report_success(struct pagelcd *lcd)
{
	if (!lcd->failure.reason[0])
		return;

	mutex_lock(&lcd->lock);
	lcd->failure.reason[0] = 0;
	mutex_unlock(&lcd->lock);
}
