// SPDX-License-Identifier: GPL-2.0
/*
 * The bus's only user. Each run fetches the pending state and brings the
 * panel there, so frames that the bus cannot keep up with are dropped and the
 * last one always lands.
 */

#include "pagelcd_core.h"

#define PAGELCD_MIN_BACKOFF_MS		10U
#define PAGELCD_MAX_BACKOFF_MS		1000U

/*
 * A bus that busy-waits gets a fifth of a core, which leaves the rest of a
 * quarter for the commits. It may run ahead of that by two full frames of the
 * parallel bus, so an occasional full frame is never delayed.
 */
#define PAGELCD_CPU_SHARE		5
#define PAGELCD_CPU_CREDIT_MS		45

static int pagelcd_send_all(struct pagelcd *lcd, struct pagelcd_job *job)
{
	struct pagelcd_worker *worker = &lcd->worker;
	bool cold = pagelcd_power_is_cold(lcd);
	int ret;

	if (cold)
		worker->plan.scroll = 0;

	worker->resynced = ktime_get();
	ret = pagelcd_power_prepare(lcd);
	if (ret)
		return ret;

	/* A logo may have been drawn during power-up. The older picture must not flash up. */
	if (cold)
		job->changed |= pagelcd_pending_refetch(lcd, worker->columns);

	pagelcd_plan_rewrite(&worker->plan, worker->columns);

	return lcd->config.ops->write(lcd->config.chip, &worker->plan) ?: pagelcd_power_show(lcd);
}

static int pagelcd_send_changes(struct pagelcd *lcd)
{
	struct pagelcd_plan *plan = &lcd->worker.plan;
	const u64 *columns = lcd->worker.columns;
	int ret;

	if (pagelcd_plan_update(plan, columns, pagelcd_choose_scroll(plan, columns))) {
		ret = lcd->config.ops->write(lcd->config.chip, plan);
		if (ret)
			return ret;

		pagelcd_plan_finish(plan, columns);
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

	pagelcd_status_failed(lcd, error, "bus error");
	pagelcd_mark_needs_resync(lcd);

	worker->backoff_ms = clamp(2 * worker->backoff_ms, PAGELCD_MIN_BACKOFF_MS,
				   PAGELCD_MAX_BACKOFF_MS);
	worker->retry_at = ktime_add_ms(ktime_get(), worker->backoff_ms);
	pagelcd_wake_at(lcd, worker->retry_at);
}

/* Limit busy-waiting to its share of a CPU. The job began at @start, and spun for @spin_ns. */
static void pagelcd_account_spin(struct pagelcd_worker *worker, ktime_t start, s64 spin_ns,
				 bool resync)
{
	ktime_t cost = PAGELCD_CPU_SHARE * spin_ns;

	worker->budget_end = max(worker->budget_end, start) + cost;
	if (resync)
		worker->longest_job = max(ktime_sub(ktime_get(), start), cost);
}

/* A resync is due early if one more frame, and the pause after it, could make it late. */
static bool pagelcd_resync_is_due(struct pagelcd *lcd, ktime_t now, u32 interval_ms)
{
	ktime_t next_chance = now + lcd->worker.longest_job;

	return interval_ms && ktime_ms_delta(next_chance, lcd->worker.resynced) >= interval_ms;
}

/* Bring a display that is to be on up to date. Sets @job's resync if that is what it takes. */
static int pagelcd_send_job(struct pagelcd *lcd, struct pagelcd_job *job, ktime_t now)
{
	int ret = job->power_cycle ? pagelcd_power_off(lcd) : 0;

	if (ret)
		return ret;

	job->resync |= lcd->power.state != PAGELCD_SHOWING ||
		       pagelcd_resync_is_due(lcd, now, job->refresh_ms);
	if (job->resync)
		return pagelcd_send_all(lcd, job);

	if (job->adjust) {
		pagelcd_plan_forget_address(&lcd->worker.plan);
		ret = lcd->config.ops->adjust(lcd->config.chip);
		if (ret)
			return ret;
	}

	return job->changed ? pagelcd_send_changes(lcd) : 0;
}

/* Returns false if the job is postponed, because of the backoff or the CPU's budget. */
static bool pagelcd_run(struct pagelcd *lcd)
{
	struct pagelcd_worker *worker = &lcd->worker;
	ktime_t credit = ms_to_ktime(PAGELCD_CPU_SHARE * PAGELCD_CPU_CREDIT_MS);
	ktime_t send_at = max(worker->retry_at, worker->budget_end - credit);
	ktime_t now = ktime_get(), next;
	u64 spin_ns = lcd->status.spin_ns;
	struct pagelcd_job job;
	bool on;
	int ret;

	on = pagelcd_pending_fetch(lcd, now, !ktime_before(now, send_at), worker->columns, &job);
	if (job.stopped)
		return true;

	/* Switching off waits for a retry, but not for the CPU's budget. */
	next = on ? min(send_at, job.off_at) : worker->retry_at;
	if (ktime_before(now, next)) {
		pagelcd_wake_at(lcd, next);
		return false;
	}

	ret = on ? pagelcd_send_job(lcd, &job, now) : pagelcd_power_off(lcd);
	if (ret) {
		pagelcd_back_off(lcd, ret);
		return true;
	}

	pagelcd_status_succeeded(lcd, on && job.changed, on && job.resync);
	worker->backoff_ms = 0;

	next = KTIME_MAX;
	if (on) {
		pagelcd_account_spin(worker, now, lcd->status.spin_ns - spin_ns, job.resync);
		next = job.off_at;
		if (job.refresh_ms)
			next = min(next, ktime_add_ms(worker->resynced, job.refresh_ms));
	}

	if (next != KTIME_MAX)
		pagelcd_wake_at(lcd, next);
	else
		hrtimer_cancel(&worker->timer);

	return true;
}

static void pagelcd_work(struct work_struct *work)
{
	struct pagelcd *lcd = container_of(work, struct pagelcd, work);
	int flushes = atomic_read_acquire(&lcd->worker.flushes);

	if (pagelcd_run(lcd) && flushes != lcd->worker.flushed) {
		WRITE_ONCE(lcd->worker.flushed, flushes);
		wake_up_all(&lcd->worker.done);
	}
}

static enum hrtimer_restart pagelcd_worker_tick(struct hrtimer *timer)
{
	pagelcd_worker_kick(container_of(timer, struct pagelcd, worker.timer));

	return HRTIMER_NORESTART;
}

/* Wait until the worker has tried what is pending now. Only a signal makes this fail. */
int pagelcd_worker_flush(struct pagelcd *lcd)
{
	struct pagelcd_worker *worker = &lcd->worker;
	int mine = atomic_inc_return(&worker->flushes);

	pagelcd_worker_kick(lcd);

	return wait_event_interruptible(worker->done, READ_ONCE(worker->flushed) - mine >= 0);
}

static void pagelcd_leave_bus(struct pagelcd *lcd)
{
	/* This kicks the worker, which then only wakes pagelcd_worker_flush()'s callers. */
	pagelcd_pending_set_stopped(lcd, true);
	flush_work(&lcd->work);
	hrtimer_cancel(&lcd->worker.timer);
}

/* Send what is pending, and leave panel and bus alone from then on. */
void pagelcd_worker_keep(struct pagelcd *lcd)
{
	unsigned int tries = PAGELCD_STOP_TRIES;

	while (!pagelcd_worker_flush(lcd) && READ_ONCE(lcd->worker.backoff_ms) && --tries)
		;

	pagelcd_leave_bus(lcd);
	pagelcd_power_keep(lcd);
}

/* Switch the panel off, and keep away from the bus from then on. */
void pagelcd_worker_stop(struct pagelcd *lcd)
{
	unsigned int tries;

	pagelcd_leave_bus(lcd);

	/* The work item does nothing now, so the power state may be changed from here. */
	for (tries = 0; tries < PAGELCD_STOP_TRIES; tries++) {
		int ret = pagelcd_power_off(lcd);

		if (!ret)
			return;

		pagelcd_status_failed(lcd, ret, "cannot switch the panel off");
	}
}

static void pagelcd_worker_fini(struct drm_device *drm, void *work)
{
	cancel_work_sync(work);
}

int pagelcd_worker_init(struct pagelcd *lcd)
{
	unsigned int rows = min_t(u32, lcd->config.display.height, PAGELCD_LINES);
	unsigned int words = pagelcd_layout_words(&lcd->config.layout);
	bool clears = lcd->config.layout.scroll == PAGELCD_SCROLL_CLEARED;
	struct pagelcd_worker *worker = &lcd->worker;

	worker->columns = drmm_kcalloc(&lcd->drm, (2 + clears) * words, sizeof(u64), GFP_KERNEL);
	if (!worker->columns)
		return -ENOMEM;

	worker->plan.ram = worker->columns + words;
	worker->plan.cleared = clears ? worker->plan.ram + words : NULL;
	worker->plan.layout = lcd->config.layout;
	worker->plan.visible = GENMASK_ULL(rows - 1, 0);

	init_waitqueue_head(&worker->done);
	INIT_WORK(&lcd->work, pagelcd_work);
	hrtimer_setup(&worker->timer, pagelcd_worker_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return drmm_add_action_or_reset(&lcd->drm, pagelcd_worker_fini, &lcd->work);
}
