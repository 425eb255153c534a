// SPDX-License-Identifier: GPL-2.0
/*
 * Rigs for tests in user space. Each has a directory in debugfs, pagelcd-rig/N:
 *
 *   device     the panel's directory in sysfs
 *   display    "on" or "off" and V0 on a line, then a "#" or "." for each pixel
 *   fail       write how many of the next operations shall fail
 *   scramble   write any number
 *   stall      write for how many ms the next transfer shall stop halfway; reads 1 meanwhile
 *   collisions how often two callers were on its bus
 */

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "rig.h"

static const struct rig_config stress_configs[] = {
	{ "tww12864h4", "tailorpixels,tww12864h4", RIG_SUPPLIED, .timed = true },
	{ "bg12864a", "bolymin,bg12864a", RIG_SUPPLIED "cs-gpios=!cs1,!cs2 avant,interleave" },
	{ "dogm132", "displayvisions,dogm132", "-reset-gpios", .timed = true },
	{ "gb1286433", "genda,gs-gb1286433", .sleeps = true },
	{ "ssd1306", "pagelcd,ssd1306-oled", .max_message = 32, .timed = true },
	{ "pcd8544", "pagelcd,pcd8544-lcd", RIG_SUPPLIED, .timed = true },
	{ "sh1107-spi", "pagelcd,sh1107-oled", RIG_SUPPLIED "pagelcd,no-console", .timed = true },
};

static unsigned int panels;
module_param(panels, uint, 0444);
MODULE_PARM_DESC(panels, "How many panels to make for tests in user space");

static struct rig *stress_rigs[ARRAY_SIZE(stress_configs)];
static struct dentry *stress_root;

static int stress_device_show(struct seq_file *file, void *unused)
{
	struct rig *rig = file->private;
	char *path = kobject_get_path(&rig->panel->kobj, GFP_KERNEL);

	if (!path)
		return -ENOMEM;

	seq_printf(file, "/sys%s", path);
	kfree(path);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(stress_device);

static int stress_display_show(struct seq_file *file, void *unused)
{
	struct model *m = kmalloc(sizeof(*m), GFP_KERNEL);
	int x, y;

	if (!m)
		return -ENOMEM;

	rig_look(file->private, m);
	seq_printf(file, "%s %d\n", model_is_on(m) ? "on" : "off", model_microvolt(m));
	for (y = 0; y < m->board.height; y++)
		for (x = 0; x < m->board.width; x++)
			seq_putc(file, model_is_dark(m, x, y) ? '#' : '.');
	kfree(m);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(stress_display);

static int stress_fail(void *rig, u64 count)
{
	rig_fail(rig, 0, count);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(stress_fail_fops, NULL, stress_fail, "%llu");

static int stress_scramble(void *rig, u64 unused)
{
	rig_scramble(rig);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(stress_scramble_fops, NULL, stress_scramble, "%llu");

static int stress_is_stalled(void *data, u64 *stalled)
{
	struct rig *rig = data;

	*stalled = READ_ONCE(rig->stalled);

	return 0;
}

static int stress_stall(void *data, u64 ms)
{
	struct rig *rig = data;

	WRITE_ONCE(rig->stall_ms, ms);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(stress_stall_fops, stress_is_stalled, stress_stall, "%llu");

static void stress_remove(void)
{
	unsigned int i;

	debugfs_remove(stress_root);
	for (i = 0; i < ARRAY_SIZE(stress_rigs) && stress_rigs[i]; i++)
		rig_destroy(stress_rigs[i]);
}

static int __init stress_init(void)
{
	unsigned int i;

	stress_root = debugfs_create_dir("pagelcd-rig", NULL);

	for (i = 0; i < min_t(unsigned int, panels, ARRAY_SIZE(stress_configs)); i++) {
		struct rig *rig = rig_create(&stress_configs[i]);
		char name[] = { '0' + i, 0 };
		struct dentry *directory;

		if (IS_ERR(rig)) {
			stress_remove();
			return PTR_ERR(rig);
		}

		stress_rigs[i] = rig;
		directory = debugfs_create_dir(name, stress_root);
		debugfs_create_file("device", 0400, directory, rig, &stress_device_fops);
		debugfs_create_file("display", 0400, directory, rig, &stress_display_fops);
		debugfs_create_file_unsafe("fail", 0200, directory, rig, &stress_fail_fops);
		debugfs_create_file_unsafe("scramble", 0200, directory, rig, &stress_scramble_fops);
		debugfs_create_file_unsafe("stall", 0600, directory, rig, &stress_stall_fops);
		debugfs_create_u32("collisions", 0400, directory, &rig->model.collisions);
	}

	return 0;
}
module_init(stress_init);
module_exit(stress_remove);
