// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps /lib/firmware/overlay.dtbo applied while it is loaded. Raspberry Pi's
 * kernel does this through configfs, which mainline lacks.
 */

#include <linux/firmware.h>
#include <linux/module.h>
#include <linux/of.h>

static int overlay_id;

static int __init apply_overlay_init(void)
{
	const struct firmware *blob;
	int ret;

	ret = request_firmware_direct(&blob, "overlay.dtbo", NULL);
	if (ret)
		return ret;

	ret = of_overlay_fdt_apply(blob->data, blob->size, &overlay_id, NULL);
	release_firmware(blob);

	return ret;
}
module_init(apply_overlay_init);

static void __exit apply_overlay_exit(void)
{
	of_overlay_remove(&overlay_id);
}
module_exit(apply_overlay_exit);

MODULE_DESCRIPTION("Applies a device tree overlay, for tests");
MODULE_LICENSE("GPL");
