// SPDX-License-Identifier: GPL-2.0
/*
 * The bus's only user. Each run looks at what is wanted now and brings the
 * panel there, so frames that the bus cannot keep up with are dropped and the
 * last one always lands.
 */

#include <linux/string.h>

#include <drm/drm_managed.h>

#include "pagelcd_internal.h"

#define PAGELCD_MIN_BACKOFF_MS		10U
#define PAGELCD_MAX_BACKOFF_MS		1000U
#define PAGELCD_STOP_TRIES		3

/*
 * A bus that spins gets a fifth of a core, which leaves the rest of a quarter
 * for the commits. It may borrow two full frames, so an occasional one never waits.
 */
#define PAGELCD_SPIN_SHARE		5
#define PAGELCD_SPIN_CREDIT_MS		45

static int pagelcd_send_all(struct pagelcd *lcd)
{
	const struct pagelcd_chip_ops *ops = lcd->config.ops;
	struct pagelcd_worker *worker = &lcd->worker;
	bool cold = lcd->power.state < PAGELCD_UNSURE;
	void *chip = lcd->config.chip;
	int ret;

	if (cold) {
		ret = pagelcd_power_on(lcd);
		if (ret)
			return ret;

		worker->plan.scroll = 0;
	}

	worker->refreshed = ktime_get();
	ret = ops->prepare(chip, cold);
	if (ret)
		return ret;

	lcd->power.state = PAGELCD_UNSURE;
	pagelcd_plan_rewrite(&worker->plan, worker->columns);
	ret = ops->write(chip, &worker->plan) ?: pagelcd_power_show(lcd);
	if (ret)
		return ret;

	worker->longest_job = max(ktime_sub(ktime_get(), worker->refreshed),
				  PAGELCD_SPIN_SHARE * worker->spun);
	atomic64_inc(&lcd->stats.refreshes);

	return 0;
}

static int pagelcd_send_changes(struct pagelcd *lcd)
{
	struct pagelcd_plan *plan = &lcd->worker.plan;
	int ret;

	if (pagelcd_plan_update(plan, lcd->worker.columns)) {
		ret = lcd->config.ops->write(lcd->config.chip, plan);
		if (ret)
			return ret;

		pagelcd_plan_finish(plan, lcd->worker.columns);
	}

	return lcd->config.ops->write(lcd->config.chip, plan);
}

static void pagelcd_wake_at(struct pagelcd *lcd, ktime_t time)
{
	hrtimer_start(&lcd->worker.timer, time, HRTIMER_MODE_ABS);
}

static void pagelcd_back_off(struct pagelcd *lcd, int error)
{
	struct pagelcd_worker *worker = &lcd->worker;

	pagelcd_report_failure(lcd, error, "bus error");

	if (lcd->power.state == PAGELCD_SHOWING)
		lcd->power.state = PAGELCD_UNSURE;

	worker->backoff_ms = clamp(2 * worker->backoff_ms, PAGELCD_MIN_BACKOFF_MS,
				   PAGELCD_MAX_BACKOFF_MS);
	worker->rest_until = ktime_add_ms(ktime_get(), worker->backoff_ms);
	pagelcd_wake_at(lcd, worker->rest_until);
}

/* Pay for the CPU time that the job since @start has taken. */
static void pagelcd_charge(struct pagelcd_worker *worker, ktime_t start)
{
	worker->paid_until = max(worker->paid_until, start) + PAGELCD_SPIN_SHARE * worker->spun;
	worker->rest_until = ktime_sub_ms(worker->paid_until,
					  PAGELCD_SPIN_SHARE * PAGELCD_SPIN_CREDIT_MS);
}

/* Due if one more frame, and the rest after it, could make the refresh late */
static bool pagelcd_refresh_is_due(struct pagelcd *lcd, ktime_t now, u32 interval_ms)
{
	ktime_t next_chance = now + lcd->worker.longest_job;

	return interval_ms && ktime_ms_delta(next_chance, lcd->worker.refreshed) >= interval_ms;
}

/* When an idle console switches the glass off */
static ktime_t pagelcd_blank_time(const struct pagelcd_wanted *wanted)
{
	if (!wanted->blank_sec || !wanted->shows_text)
		return KTIME_MAX;

	return ktime_add(wanted->idle_since, ktime_set(wanted->blank_sec, 0));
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
	job->on &= ktime_before(now, pagelcd_blank_time(wanted));
	if (!job->on)
		return true;

	due = max(wanted->hold_until, lcd->worker.rest_until);
	if (ktime_before(now, due)) {
		pagelcd_wake_at(lcd, due);
		return false;
	}

	/* The picture may have moved, and must leave nothing behind. */
	if (wanted->refresh)
		memset64(lcd->worker.columns, 0, pagelcd_layout_width(&lcd->config.layout));

	if (wanted->frame.changed || wanted->refresh)
		pagelcd_orient(lcd->worker.columns + wanted->first_column, &wanted->frame,
			       &lcd->config.glass, wanted->look.invert == lcd->config.emits);
	wanted->frame.changed = false;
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
	ktime_t next = KTIME_MAX;
	bool taken;
	int ret = 0;

	mutex_lock(&lcd->lock);
	taken = pagelcd_take_job(lcd, now, &job);
	mutex_unlock(&lcd->lock);
	if (!taken)
		return;

	job.refresh |= pagelcd_refresh_is_due(lcd, now, job.refresh_ms);
	worker->spun = 0;

	if (!job.on)
		ret = pagelcd_power_off(lcd);
	else if (job.refresh || lcd->power.state != PAGELCD_SHOWING)
		ret = pagelcd_send_all(lcd);
	else if (job.frame.changed)
		ret = pagelcd_send_changes(lcd);

	if (ret) {
		pagelcd_back_off(lcd, ret);
		return;
	}

	pagelcd_report_success(lcd);
	worker->backoff_ms = 0;

	if (job.on) {
		pagelcd_charge(worker, now);
		atomic64_add(job.frame.changed, &lcd->stats.frames);
		next = pagelcd_blank_time(&job);
		if (job.refresh_ms)
			next = min(next, ktime_add_ms(worker->refreshed, job.refresh_ms));
	}

	if (next != KTIME_MAX)
		pagelcd_wake_at(lcd, next);
	else
		hrtimer_cancel(&worker->timer);
}

/*
 * Waking another core costs more than sending a small change, but a bus that
 * spins must not hold up this one's other work.
 */
void pagelcd_worker_kick(struct pagelcd *lcd)
{
	queue_work(lcd->config.spins ? system_dfl_wq : system_long_wq, &lcd->worker.work);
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
 * pagelcd_set_first_column - move the picture in the RAM, at the next pagelcd_refresh()
 * @dev: a registered panel
 * @column: replaces &pagelcd_config.first_column
 */
void pagelcd_set_first_column(struct device *dev, unsigned int column)
{
	struct pagelcd *lcd = dev_get_drvdata(dev);

	mutex_lock(&lcd->lock);
	lcd->wanted.first_column = column;
	mutex_unlock(&lcd->lock);
}
EXPORT_SYMBOL_GPL(pagelcd_set_first_column);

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
		int ret = pagelcd_power_off(lcd);

		if (!ret)
			return;

		pagelcd_report_failure(lcd, ret, "cannot switch the panel off");
	}

	pagelcd_power_cut(lcd);
}

void pagelcd_worker_start(struct pagelcd *lcd)
{
	pagelcd_request(lcd, &lcd->wanted.stopped, false);
}

static void pagelcd_worker_fini(struct drm_device *drm, void *work)
{
	cancel_work_sync(work);
}

int pagelcd_worker_init(struct pagelcd *lcd)
{
	struct pagelcd_worker *worker = &lcd->worker;

	lcd->wanted.first_column = lcd->config.first_column;
	worker->plan.layout = lcd->config.layout;
	worker->plan.visible = GENMASK_ULL(lcd->config.glass.height - 1, 0);

	INIT_WORK(&worker->work, pagelcd_work);
	hrtimer_setup(&worker->timer, pagelcd_worker_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return drmm_add_action_or_reset(&lcd->drm, pagelcd_worker_fini, &worker->work);
}
