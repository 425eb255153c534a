// SPDX-License-Identifier: GPL-2.0
/*
 * Counters and the current picture, in dri/N/ of debugfs.
 */

#include <linux/seq_file.h>

#include <drm/drm_debugfs.h>
#include <drm/drm_file.h>

#include "pagelcd_core.h"

static struct pagelcd *pagelcd_from_seq_file(struct seq_file *m)
{
	struct drm_info_node *node = m->private;

	return to_pagelcd(node->minor->dev);
}

static int pagelcd_stats_show(struct seq_file *m, void *unused)
{
	const struct pagelcd_status *status = &pagelcd_from_seq_file(m)->status;

	seq_printf(m, "frames: %lld\n", atomic64_read(&status->frames));
	seq_printf(m, "refreshes: %lld\n", atomic64_read(&status->resyncs));
	seq_printf(m, "bytes: %lld\n", atomic64_read(&status->bytes));
	seq_printf(m, "transfers: %lld\n", atomic64_read(&status->transfers));
	seq_printf(m, "errors: %lld\n", atomic64_read(&status->errors));

	return 0;
}

static int pagelcd_picture_show(struct seq_file *m, void *unused)
{
	pagelcd_pending_print(pagelcd_from_seq_file(m), m);

	return 0;
}

static const struct drm_info_list pagelcd_debugfs_files[] = {
	{ .name = "picture.pbm", .show = pagelcd_picture_show },
	{ .name = "stats", .show = pagelcd_stats_show },
};

void pagelcd_debugfs_init(struct drm_minor *minor)
{
	drm_debugfs_create_files(pagelcd_debugfs_files, ARRAY_SIZE(pagelcd_debugfs_files),
				 minor->debugfs_root, minor);
}
