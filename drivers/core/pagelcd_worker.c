// SPDX-License-Identifier: GPL-2.0
/*
 * The bus's only user. Each run looks at what is wanted now and brings the
 * panel there, so frames that the bus cannot keep up with are dropped and the
 * last one always lands.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/regulator/consumer.h>

#include <drm/drm_managed.h>
#include <drm/drm_print.h>

#include "pagelcd_internal.h"

#define PAGELCD_SUPPLY_SETTLE_US	1000
#define PAGELCD_MIN_BACKOFF_MS		10U
#define PAGELCD_MAX_BACKOFF_MS		1000U
#define PAGELCD_STOP_TRIES		3

/*
 * A bus that spins rests four times as long as it worked, which holds it to a
 * fifth of a core. The limit is for work that was stretched by preemption.
 */
#define PAGELCD_REST_FACTOR		4
#define PAGELCD_MAX_REST_MS		500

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

static int pagelcd_reset_chip(struct pagelcd *lcd)
{
	int ret;

	ret = pagelcd_gpiod_set(lcd->reset, 1);
	if (ret)
		return ret;

	fsleep(PAGELCD_SUPPLY_SETTLE_US);

	ret = pagelcd_gpiod_set(lcd->reset, 0);
	if (ret)
		return ret;

	fsleep(lcd->config.reset_us);
	lcd->worker.plan.scroll = 0;

	return 0;
}

static int pagelcd_power_on(struct pagelcd *lcd)
{
	int ret;

	if (lcd->worker.state == PAGELCD_OFF && lcd->supply) {
		ret = regulator_enable(lcd->supply);
		if (ret)
			return pagelcd_fail(lcd->drm.dev, ret, "cannot enable power-supply");
	}
	lcd->worker.state = PAGELCD_POWERED;

	return pagelcd_reset_chip(lcd);
}

/* A failed regulator_disable() keeps the reference, so the state stays too. */
static int pagelcd_cut_supply(struct pagelcd *lcd)
{
	int ret;

	if (lcd->supply) {
		fsleep(lcd->config.discharge_us);
		ret = regulator_disable(lcd->supply);
		if (ret)
			return pagelcd_fail(lcd->drm.dev, ret, "cannot disable power-supply");
	}
	lcd->worker.state = PAGELCD_OFF;

	return 0;
}

static int pagelcd_set_backlight(struct pagelcd *lcd, bool lit)
{
	int ret;

	if (lcd->worker.lit == lit)
		return 0;

	ret = lit ? backlight_enable(lcd->backlight) : backlight_disable(lcd->backlight);
	if (ret)
		return pagelcd_fail(lcd->drm.dev, ret, "cannot switch the backlight");

	lcd->worker.lit = lit;

	return 0;
}

static int pagelcd_go_dark(struct pagelcd *lcd)
{
	int light, off, reset;

	if (lcd->worker.state == PAGELCD_OFF)
		return 0;

	/* Each step is worth trying even if the one before it failed. */
	light = pagelcd_set_backlight(lcd, false);

	/* An earlier try may have left the chip in reset, where it takes no command. */
	off = lcd->worker.state == PAGELCD_POWERED ? pagelcd_reset_chip(lcd) : 0;
	off = off ?: lcd->config.ops->power_off(lcd->config.chip);

	lcd->worker.state = PAGELCD_POWERED;
	reset = pagelcd_gpiod_set(lcd->reset, 1);

	return light ?: off ?: reset ?: pagelcd_cut_supply(lcd);
}

static int pagelcd_send_all(struct pagelcd *lcd)
{
	const struct pagelcd_chip_ops *ops = lcd->config.ops;
	struct pagelcd_worker *worker = &lcd->worker;
	bool cold = worker->state < PAGELCD_UNSURE;
	void *chip = lcd->config.chip;
	int ret;

	if (cold) {
		ret = pagelcd_power_on(lcd);
		if (ret)
			return ret;
	}

	worker->refreshed = ktime_get();
	ret = ops->prepare(chip, cold);
	if (ret)
		return ret;

	worker->state = PAGELCD_UNSURE;
	pagelcd_plan_rewrite(&worker->plan, worker->columns);
	ret = ops->write(chip, &worker->plan) ?: ops->show(chip) ?:
	      pagelcd_set_backlight(lcd, true);
	if (ret)
		return ret;

	worker->state = PAGELCD_SHOWING;
	worker->longest_job = ktime_sub(ktime_get(), worker->refreshed);
	atomic64_inc(&lcd->stats.refreshes);

	return 0;
}

static int pagelcd_send_changes(struct pagelcd *lcd)
{
	pagelcd_plan_update(&lcd->worker.plan, lcd->worker.columns);

	return lcd->config.ops->write(lcd->config.chip, &lcd->worker.plan);
}

static void pagelcd_wake_at(struct pagelcd *lcd, ktime_t time)
{
	hrtimer_start(&lcd->worker.timer, time, HRTIMER_MODE_ABS);
}

static void pagelcd_back_off(struct pagelcd *lcd, int error)
{
	struct pagelcd_worker *worker = &lcd->worker;

	pagelcd_fail(lcd->drm.dev, error, "bus error");
	atomic64_inc(&lcd->stats.errors);

	if (worker->state == PAGELCD_SHOWING)
		worker->state = PAGELCD_UNSURE;

	worker->backoff_ms = clamp(2 * worker->backoff_ms, PAGELCD_MIN_BACKOFF_MS,
				   PAGELCD_MAX_BACKOFF_MS);
	worker->rest_until = ktime_add_ms(ktime_get(), worker->backoff_ms);
	pagelcd_wake_at(lcd, worker->rest_until);
}

static ktime_t pagelcd_rest_after(struct pagelcd *lcd, ktime_t work)
{
	if (!lcd->config.spins)
		return 0;

	return min(PAGELCD_REST_FACTOR * work, ms_to_ktime(PAGELCD_MAX_REST_MS));
}

/* Due if one more frame, and the rest after it, could make the refresh late */
static bool pagelcd_refresh_is_due(struct pagelcd *lcd, ktime_t now, u32 interval_ms)
{
	ktime_t work = lcd->worker.longest_job;
	ktime_t next_chance = now + work + pagelcd_rest_after(lcd, work);

	return interval_ms && ktime_ms_delta(next_chance, lcd->worker.refreshed) >= interval_ms;
}

/* Take the next job, unless it is too early for one. */
static bool pagelcd_take_job(struct pagelcd *lcd, ktime_t now, struct pagelcd_wanted *job)
{
	struct pagelcd_wanted *wanted = &lcd->wanted;
	ktime_t due;

	lockdep_assert_held(&lcd->lock);

	if (wanted->stopped)
		return false;

	*job = *wanted;
	if (!wanted->on)
		return true;

	due = max(wanted->hold_until, lcd->worker.rest_until);
	if (ktime_before(now, due)) {
		pagelcd_wake_at(lcd, due);
		return false;
	}

	if (wanted->changed)
		pagelcd_orient(lcd->worker.columns + lcd->config.first_column, wanted->frame,
			       &lcd->config.glass, wanted->look.invert);
	wanted->changed = false;
	wanted->refresh = false;
	wanted->hold_until = 0;

	return true;
}

static void pagelcd_work(struct work_struct *work)
{
	struct pagelcd *lcd = container_of(work, struct pagelcd, worker.work);
	struct pagelcd_worker *worker = &lcd->worker;
	ktime_t now = ktime_get();
	struct pagelcd_wanted job;
	bool taken;
	int ret = 0;

	mutex_lock(&lcd->lock);
	taken = pagelcd_take_job(lcd, now, &job);
	mutex_unlock(&lcd->lock);
	if (!taken)
		return;

	job.refresh |= pagelcd_refresh_is_due(lcd, now, job.refresh_ms);

	if (!job.on)
		ret = pagelcd_go_dark(lcd);
	else if (job.refresh || worker->state != PAGELCD_SHOWING)
		ret = pagelcd_send_all(lcd);
	else if (job.changed)
		ret = pagelcd_send_changes(lcd);

	if (ret) {
		pagelcd_back_off(lcd, ret);
		return;
	}

	worker->failing = false;
	worker->backoff_ms = 0;

	if (job.on) {
		ktime_t end = ktime_get();

		worker->rest_until = end + pagelcd_rest_after(lcd, ktime_sub(end, now));
		atomic64_add(job.changed, &lcd->stats.frames);
	}

	if (job.on && job.refresh_ms)
		pagelcd_wake_at(lcd, ktime_add_ms(worker->refreshed, job.refresh_ms));
	else
		hrtimer_cancel(&worker->timer);
}

void pagelcd_worker_kick(struct pagelcd *lcd)
{
	queue_work(lcd->worker.queue, &lcd->worker.work);
}

static enum hrtimer_restart pagelcd_worker_tick(struct hrtimer *timer)
{
	pagelcd_worker_kick(container_of(timer, struct pagelcd, worker.timer));

	return HRTIMER_NORESTART;
}

static void pagelcd_request(struct pagelcd *lcd, bool *flag, bool value)
{
	mutex_lock(&lcd->lock);
	*flag = value;
	mutex_unlock(&lcd->lock);

	pagelcd_worker_kick(lcd);
}

/**
 * pagelcd_refresh - have registers and RAM sent again, if the glass is on
 * @dev: a registered panel
 */
void pagelcd_refresh(struct device *dev)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	pagelcd_request(lcd, &lcd->wanted.refresh, true);
}
EXPORT_SYMBOL_GPL(pagelcd_refresh);

void pagelcd_worker_set_on(struct pagelcd *lcd, bool on)
{
	pagelcd_request(lcd, &lcd->wanted.on, on);
}

/* Switch the panel off, and keep away from the bus from then on. */
void pagelcd_worker_stop(struct pagelcd *lcd)
{
	struct pagelcd_worker *worker = &lcd->worker;
	unsigned int tries;

	pagelcd_request(lcd, &lcd->wanted.stopped, true);
	flush_work(&worker->work);
	hrtimer_cancel(&worker->timer);

	/* The work item does nothing now, so its state is ours. */
	for (tries = 0; tries < PAGELCD_STOP_TRIES; tries++) {
		int ret = pagelcd_go_dark(lcd);

		if (!ret)
			return;

		pagelcd_fail(lcd->drm.dev, ret, "cannot switch the panel off");
		atomic64_inc(&lcd->stats.errors);
	}

	pagelcd_cut_supply(lcd);
}

void pagelcd_worker_start(struct pagelcd *lcd)
{
	pagelcd_request(lcd, &lcd->wanted.stopped, false);
}

static void pagelcd_worker_fini(struct drm_device *drm, void *queue)
{
	destroy_workqueue(queue);
}

int pagelcd_worker_init(struct pagelcd *lcd)
{
	struct pagelcd_worker *worker = &lcd->worker;

	worker->plan.layout = lcd->config.layout;
	worker->plan.visible = GENMASK_ULL(lcd->config.glass.height - 1, 0);

	INIT_WORK(&worker->work, pagelcd_work);
	hrtimer_setup(&worker->timer, pagelcd_worker_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	/* Unbound, so that a spinning bus holds up no CPU's other work */
	worker->queue = alloc_ordered_workqueue("pagelcd", 0);
	if (!worker->queue)
		return -ENOMEM;

	return drmm_add_action_or_reset(&lcd->drm, pagelcd_worker_fini, worker->queue);
}
