// SPDX-License-Identifier: GPL-2.0
/*
 * What happens on the bus: counters, the last error and the debug log.
 */

#include <linux/device.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include <drm/drm_print.h>

#include "pagelcd_core.h"

/* Count an SPI transfer, I2C message or parallel strobe, which busy-waited for @spin_ns. */
void pagelcd_count_transfer(struct device *dev, unsigned int bytes, u64 spin_ns)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	atomic64_inc(&lcd->status.transfers);
	atomic64_add(bytes, &lcd->status.bytes);
	lcd->status.spin_ns += spin_ns;
}
EXPORT_SYMBOL_GPL(pagelcd_count_transfer);

/* Log @count bytes of commands for @chip, counted from 0. @length bytes of data follow. */
void pagelcd_log_commands(struct device *dev, unsigned int chip, const u8 *commands,
			  unsigned int count, unsigned int length)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	drm_dbg_driver(&lcd->drm, "chip %u: commands [%*ph], %u bytes of data\n", chip + 1, count,
		       commands, length);
}
EXPORT_SYMBOL_GPL(pagelcd_log_commands);

/* Only the worker changes the text, so it can compare it without the lock. */
static void pagelcd_status_set_error(struct pagelcd *lcd, const char *text)
{
	struct pagelcd_status *status = &lcd->status;

	if (!strcmp(status->error, text))
		return;

	spin_lock(&status->lock);
	strscpy(status->error, text, sizeof(status->error));
	spin_unlock(&status->lock);
	sysfs_notify(&lcd->drm.dev->kobj, NULL, "error");
}

/*
 * Say why an operation failed, and return @error. The first reason of each attempt
 * is kept for sysfs. It is logged once until the panel works again.
 */
int pagelcd_fail(struct device *dev, int error, const char *format, ...)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);
	struct pagelcd_status *status = &lcd->status;
	char message[sizeof(status->error)];
	va_list args;
	struct va_format text = { .fmt = format, .va = &args };
	ktime_t now = ktime_get();

	if (status->explained)
		return error;

	status->explained = true;

	if (!status->error[0]) {
		status->logged = false;
		status->log_time = ktime_add_ms(now, lcd->config.quiet_ms);
	}

	va_start(args, format);
	snprintf(message, sizeof(message), "%pV (%pe)", &text, ERR_PTR(error));
	va_end(args);
	pagelcd_status_set_error(lcd, message);

	if (!status->logged && !ktime_before(now, status->log_time)) {
		status->logged = true;
		drm_err_ratelimited(&lcd->drm, "%s\n", status->error);
	}

	return error;
}
EXPORT_SYMBOL_GPL(pagelcd_fail);

/* Count a failed attempt. @reason is used unless pagelcd_fail() has given a better one. */
void pagelcd_status_failed(struct pagelcd *lcd, int error, const char *reason)
{
	pagelcd_fail(lcd->drm.dev, error, "%s", reason);
	lcd->status.explained = false;
	atomic64_inc(&lcd->status.errors);
}

void pagelcd_status_succeeded(struct pagelcd *lcd, bool frame, bool resync)
{
	struct pagelcd_status *status = &lcd->status;

	atomic64_add(frame, &status->frames);
	atomic64_add(resync, &status->resyncs);
	pagelcd_status_set_error(lcd, "");
}

ssize_t pagelcd_status_emit_error(struct pagelcd *lcd, char *buf)
{
	ssize_t length;

	spin_lock(&lcd->status.lock);
	length = sysfs_emit(buf, "%s\n", lcd->status.error);
	spin_unlock(&lcd->status.lock);

	return length;
}

void pagelcd_status_init(struct pagelcd *lcd)
{
	spin_lock_init(&lcd->status.lock);
}
