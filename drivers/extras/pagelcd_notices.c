// SPDX-License-Identifier: GPL-2.0
/*
 * Notices: pictures that cover the plane's for a time. Each is an open file.
 * They take turns in the order of their first write().
 */

#include <linux/anon_inodes.h>
#include <linux/devm-helpers.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include <drm/drm_drv.h>

#include "pagelcd_extras.h"

/* An open notice. The lock of &struct pagelcd_notices protects it. */
struct pagelcd_notice {
	struct list_head node;		/* in one of the two lists, until the notice has ended */
	struct pagelcd_extras *extras;
	struct pagelcd_notice_request request;
	wait_queue_head_t wait;		/* woken when the notice shows, and when it ends */
	struct pagelcd_frame frame;	/* has no words before the first write() */
};

/* Cover the plane with the first notice in the queue, and start its time if it is new. */
static void pagelcd_notices_update(struct pagelcd_extras *extras)
{
	struct pagelcd_notices *notices = &extras->notices;
	struct pagelcd_notice *first;

	first = list_first_entry_or_null(&notices->queue, struct pagelcd_notice, node);
	if (first != notices->shown) {
		u64 ms = first ? first->request.milliseconds : 0;

		hrtimer_cancel(&notices->timer);
		notices->ends_at = ms ? ktime_add_ms(ktime_get(), ms) : KTIME_MAX;
		if (ms)
			hrtimer_start(&notices->timer, notices->ends_at, HRTIMER_MODE_ABS);
	}

	/* In this order, a display that only the notice keeps on never shows the plane. */
	if (first)
		pagelcd_pending_cover(extras->lcd, first->frame.words);
	pagelcd_blanking_cover(extras, first);
	if (!first)
		pagelcd_pending_cover(extras->lcd, NULL);

	if (first && first != notices->shown)
		wake_up_all(&first->wait);
	notices->shown = first;
}

static void pagelcd_notice_end(struct pagelcd_notice *notice)
{
	list_del_init(&notice->node);
	wake_up_all(&notice->wait);
}

static void pagelcd_notices_end_list(struct list_head *list)
{
	while (!list_empty(list))
		pagelcd_notice_end(list_first_entry(list, struct pagelcd_notice, node));
}

/* End every notice. With @for_good, refuse new ones too. */
void pagelcd_notices_end_all(struct pagelcd_extras *extras, bool for_good)
{
	struct pagelcd_notices *notices = &extras->notices;

	mutex_lock(&notices->lock);
	notices->closed |= for_good;
	pagelcd_notices_end_list(&notices->unwritten);
	pagelcd_notices_end_list(&notices->queue);
	if (notices->shown)
		pagelcd_notices_update(extras);
	mutex_unlock(&notices->lock);
}

static void pagelcd_notices_expire(struct work_struct *work)
{
	struct pagelcd_extras *extras = container_of(work, struct pagelcd_extras, notices.expiry);
	struct pagelcd_notices *notices = &extras->notices;

	mutex_lock(&notices->lock);
	if (notices->shown && !ktime_before(ktime_get(), notices->ends_at)) {
		pagelcd_notice_end(notices->shown);
		pagelcd_notices_update(extras);
	}
	mutex_unlock(&notices->lock);
}

static enum hrtimer_restart pagelcd_notices_tick(struct hrtimer *timer)
{
	queue_work(system_dfl_wq, &container_of(timer, struct pagelcd_notices, timer)->expiry);

	return HRTIMER_NORESTART;
}

/* Swap the notice's picture with @frame. With its first picture, it joins the queue. */
static int pagelcd_notice_set_frame(struct pagelcd_notice *notice, struct pagelcd_frame *frame)
{
	struct pagelcd_notices *notices = &notice->extras->notices;
	struct pagelcd_notice *other;
	unsigned int queued = 0;

	if (list_empty(&notice->node))
		return notices->closed ? -ENODEV : -ETIME;

	if (!notice->frame.words) {
		if (notice->request.flags & PAGELCD_NOTICE_REPLACE)
			pagelcd_notices_end_list(&notices->queue);

		list_for_each_entry(other, &notices->queue, node)
			if (++queued == PAGELCD_MAX_NOTICES)
				return -ENOSPC;

		list_move_tail(&notice->node, &notices->queue);
	}

	swap(notice->frame, *frame);
	if (list_is_first(&notice->node, &notices->queue))
		pagelcd_notices_update(notice->extras);

	return 0;
}

static ssize_t pagelcd_notice_write(struct file *file, const char __user *buf, size_t count,
				    loff_t *pos)
{
	struct pagelcd_notice *notice = file->private_data;
	struct pagelcd_notices *notices = &notice->extras->notices;
	const struct pagelcd *lcd = notice->extras->lcd;
	struct pagelcd_frame frame = { .stride = pagelcd_frame_stride(&lcd->config.display) };
	struct pagelcd_source src = {
		.format = DRM_FORMAT_R1,
		.pitch = DIV_ROUND_UP(lcd->mode.hdisplay, 8),
		.width = lcd->mode.hdisplay,
		.height = lcd->mode.vdisplay,
	};
	int ret = -ENOMEM;

	if (count != src.pitch * src.height)
		return -EINVAL;

	src.pixels = memdup_user(buf, count);
	if (IS_ERR(src.pixels))
		return PTR_ERR(src.pixels);

	/* The worker may be reading the old picture, so the new one needs its own memory. */
	frame.words = kcalloc(pagelcd_frame_words(&lcd->config.display), sizeof(u64),
			      GFP_KERNEL_ACCOUNT);
	if (frame.words) {
		pagelcd_threshold(&frame, &src, PAGELCD_DEFAULT_THRESHOLD, 0, src.height);
		mutex_lock(&notices->lock);
		ret = pagelcd_notice_set_frame(notice, &frame);
		mutex_unlock(&notices->lock);
	}
	kfree(frame.words);
	kfree(src.pixels);

	return ret ?: count;
}

static __poll_t pagelcd_notice_poll(struct file *file, poll_table *table)
{
	struct pagelcd_notice *notice = file->private_data;
	struct pagelcd_notices *notices = &notice->extras->notices;
	__poll_t events = 0;

	poll_wait(file, &notice->wait, table);

	mutex_lock(&notices->lock);
	if (list_empty(&notice->node))
		events = notices->closed ? EPOLLHUP | EPOLLERR : EPOLLHUP;
	else if (notice == notices->shown)
		events = EPOLLOUT;
	mutex_unlock(&notices->lock);

	return events;
}

static void pagelcd_notice_free(struct pagelcd_notice *notice)
{
	struct pagelcd_extras *extras = notice->extras;

	mutex_lock(&extras->notices.lock);
	list_del(&notice->node);
	if (notice == extras->notices.shown)
		pagelcd_notices_update(extras);
	mutex_unlock(&extras->notices.lock);

	kfree(notice->frame.words);
	kfree(notice);
	drm_dev_put(&extras->lcd->drm);
}

static int pagelcd_notice_release(struct inode *inode, struct file *file)
{
	pagelcd_notice_free(file->private_data);

	return 0;
}

static const struct file_operations pagelcd_notice_fops = {
	.owner = THIS_MODULE,
	.write = pagelcd_notice_write,
	.poll = pagelcd_notice_poll,
	.release = pagelcd_notice_release,
};

/* PAGELCD_FBIO_NOTICE. Returns a file descriptor, or a negative error code. */
int pagelcd_notice_open(struct pagelcd_extras *extras, const void __user *arg)
{
	struct pagelcd_notices *notices = &extras->notices;
	struct pagelcd_notice_request request;
	struct pagelcd_notice *notice;
	int fd;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;

	if (request.flags & ~PAGELCD_NOTICE_REPLACE)
		return -EINVAL;

	notice = kzalloc(sizeof(*notice), GFP_KERNEL_ACCOUNT);
	if (!notice)
		return -ENOMEM;

	drm_dev_get(&extras->lcd->drm);
	notice->extras = extras;
	notice->request = request;
	INIT_LIST_HEAD(&notice->node);
	init_waitqueue_head(&notice->wait);

	mutex_lock(&notices->lock);
	if (!notices->closed)
		list_add(&notice->node, &notices->unwritten);
	mutex_unlock(&notices->lock);

	fd = anon_inode_getfd("pagelcd-notice", &pagelcd_notice_fops, notice, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		pagelcd_notice_free(notice);

	return fd;
}

int pagelcd_notices_init(struct pagelcd_extras *extras)
{
	struct pagelcd_notices *notices = &extras->notices;

	mutex_init(&notices->lock);
	INIT_LIST_HEAD(&notices->unwritten);
	INIT_LIST_HEAD(&notices->queue);
	hrtimer_setup(&notices->timer, pagelcd_notices_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return devm_work_autocancel(extras->lcd->drm.dev, &notices->expiry, pagelcd_notices_expire);
}
