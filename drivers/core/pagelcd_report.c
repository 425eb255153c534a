// SPDX-License-Identifier: GPL-2.0
/*
 * What chips and buses report to the core as they work.
 */

#include <linux/device.h>

#include <drm/drm_print.h>

#include "pagelcd_internal.h"

/**
 * pagelcd_count_transfer - add an SPI transfer or a parallel strobe to the counters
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
 * pagelcd_fail - log why an operation failed, once until the panel works again
 * @dev: the panel
 * @error: a negative error code
 * @format: what went wrong, as for printk()
 * @...: its arguments
 *
 * Return: @error.
 */
int pagelcd_fail(struct device *dev, int error, const char *format, ...)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	va_list args;
	struct va_format text = { .fmt = format, .va = &args };

	if (lcd->worker.failing)
		return error;

	lcd->worker.failing = true;
	va_start(args, format);
	drm_err_ratelimited(&lcd->drm, "%pV: %pe\n", &text, ERR_PTR(error));
	va_end(args);

	return error;
}
EXPORT_SYMBOL_GPL(pagelcd_fail);
