// SPDX-License-Identifier: GPL-2.0
/*
 * Workarounds for the kernel's fbdev code. Only this file writes to the internals
 * of other subsystems. A QUIRK_ macro is defined for the kernels that need it.
 */

#include <linux/anon_inodes.h>
#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/file.h>
#include <linux/mm.h>
#include <linux/rmap.h>

#include <drm/drm_drv.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_modeset_helper_vtables.h>

#include "../extras/pagelcd_extras.h"

#ifdef QUIRK_NO_PROBE_HOOK
/*
 * Before 6.13, &drm_driver has no hook for the emulation's probe. But the
 * emulation asks the connector for its modes first, so replace its probe then.
 */
static int pagelcd_hooked_get_modes(struct drm_connector *connector)
{
	struct pagelcd *lcd = to_pagelcd(connector->dev);
	struct pagelcd_quirks *quirks = &lcd->extras->fbdev.quirks;
	struct drm_fb_helper *helper;
	int idx;

	if (drm_dev_enter(&lcd->drm, &idx)) {
		helper = READ_ONCE(lcd->drm.fb_helper);
		if (helper && helper->funcs && !quirks->helper_funcs) {
			quirks->helper_funcs = helper->funcs;
			quirks->funcs = *helper->funcs;
			quirks->funcs.fb_probe = pagelcd_extras_fbdev_probe;
			helper->funcs = &quirks->funcs;
		}
		drm_dev_exit(idx);
	}

	return pagelcd_connector_get_modes(connector);
}

static const struct drm_connector_helper_funcs pagelcd_hooked_connector_funcs = {
	.get_modes = pagelcd_hooked_get_modes,
};
#endif

/* Run the emulation's own probe. */
int pagelcd_quirks_probe(struct drm_fb_helper *helper, struct drm_fb_helper_surface_size *sizes)
{
#ifdef QUIRK_NO_PROBE_HOOK
	return to_pagelcd(helper->dev)->extras->fbdev.quirks.helper_funcs->fb_probe(helper, sizes);
#else
	return drm_fbdev_shmem_driver_fbdev_probe(helper, sizes);
#endif
}

#ifdef QUIRK_SHARED_DEFIO
/*
 * In 6.1, all devices share one list of the pages that mmap has dirtied, so one
 * device takes another's updates.
 */
static void pagelcd_unshare_defio(struct fb_deferred_io *own, struct fb_info *info)
{
	own->delay = info->fbdefio->delay;
	INIT_LIST_HEAD(&own->pagereflist);
#ifdef HAVE_FB_DEFERRED_IO_LOCK
	mutex_init(&own->lock);
#endif
	info->fbdefio = own;
}
#endif

/* @file is from pagelcd_mapping_open(). Its private data is the node's file, or NULL. */
static int pagelcd_mapping_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	return vfs_fsync_range(file->private_data, start, end, datasync);
}

static int pagelcd_mapping_release(struct inode *inode, struct file *file)
{
	if (file->private_data)
		fput(file->private_data);

	return 0;
}

static const struct file_operations pagelcd_mapping_fops = {
	.owner = THIS_MODULE,
	.fsync = pagelcd_mapping_fsync,
	.release = pagelcd_mapping_release,
};

/* The DRM device's address space lives as long as it. GEM uses only much higher offsets. */
static struct address_space *pagelcd_address_space(struct fb_info *info)
{
	return to_pagelcd_fbdev(info)->lcd->drm.anon_inode->i_mapping;
}

static struct file *pagelcd_mapping_open(struct fb_info *info)
{
	struct file *file = anon_inode_getfile("pagelcd-fb", &pagelcd_mapping_fops, NULL, O_RDWR);

	if (!IS_ERR(file))
		file->f_mapping = pagelcd_address_space(info);

	return file;
}

/*
 * From 6.1 to at least 7.3, deferred I/O assumes that a device has one node. But
 * a container has its own. Then stores through one of them go unnoticed, and the
 * node is still used after it is freed. So put all mappings in one address space.
 */
static int pagelcd_fbdev_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct file *file = pagelcd_mapping_open(info);
	int ret;

	if (IS_ERR(file))
		return PTR_ERR(file);

	ret = to_pagelcd_fbdev(info)->helper_ops->fb_mmap(info, vma);
	if (!ret) {
		file->private_data = get_file(vma->vm_file);
		vma_set_file(vma, file);
	}
	fput(file);

	return ret;
}

#ifdef QUIRK_LAST_NODE
static int pagelcd_fbdev_open(struct fb_info *info, int user)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	struct pagelcd_quirks *quirks = &fbdev->quirks;
	int ret = fbdev->helper_ops->fb_open(info, user);

	if (ret || !user)
		return ret;

	if (!quirks->open_files)
		quirks->anchor = pagelcd_mapping_open(info);
	if (IS_ERR(quirks->anchor)) {
		fbdev->helper_ops->fb_release(info, user);
		return PTR_ERR(quirks->anchor);
	}
	quirks->open_files++;

	return 0;
}

/*
 * From 6.15 to at least 7.3, deferred I/O also keeps the address space of the node
 * that was opened last. Replace that with ours before any node can be freed.
 */
static int pagelcd_fbdev_release(struct fb_info *info, int user)
{
	struct pagelcd_fbdev *fbdev = to_pagelcd_fbdev(info);
	struct pagelcd_quirks *quirks = &fbdev->quirks;

	if (user) {
		fb_deferred_io_open(info, file_inode(quirks->anchor), quirks->anchor);
		fb_deferred_io_release(info);
		flush_delayed_work(&info->deferred_work);
		if (!--quirks->open_files)
			fput(quirks->anchor);
	}

	return fbdev->helper_ops->fb_release(info, user);
}
#endif

/*
 * From 6.1 to at least 6.18, the helpers lose damage that lies within one line
 * and reaches its end. At 128 pixels that is every block dd writes by default,
 * and at 132x32 the last page of a mapping. A page's worth of bytes before @end
 * spans several lines.
 */
static void pagelcd_fbdev_damage_up_to(struct fb_info *info, unsigned long end)
{
	struct fb_deferred_io_pageref page = { .offset = end - min(end, PAGE_SIZE) };
	LIST_HEAD(pages);

	list_add(&page.list, &pages);
	drm_fb_helper_deferred_io(info, &pages);
}

void pagelcd_quirks_written(struct fb_info *info, size_t count, unsigned long end)
{
	if (__is_defined(QUIRK_LINE_END) && count <= info->fix.line_length &&
	    !(end % info->fix.line_length))
		pagelcd_fbdev_damage_up_to(info, end);
}

void pagelcd_quirks_deferred_io(struct fb_info *info, struct list_head *pages)
{
	struct fb_deferred_io_pageref *page;

#ifdef QUIRK_LAST_NODE
	/* The kernel write-protects only a node's address space, where nothing is mapped. */
	list_for_each_entry(page, pages, list)
		mapping_wrprotect_range(pagelcd_address_space(info), page->offset >> PAGE_SHIFT,
					page_to_pfn(page->page), 1);
#endif

	drm_fb_helper_deferred_io(info, pages);
	list_for_each_entry(page, pages, list)
		if (__is_defined(QUIRK_LINE_END) &&
		    page->offset + info->fix.line_length >= info->screen_size)
			pagelcd_fbdev_damage_up_to(info, info->screen_size);
}

#ifdef QUIRK_STOLEN_PAGES
/*
 * From 6.11 to 6.14, mmap takes the buffer's pages from their shmem file, by changing
 * their mapping field. Nothing changes it back, and freeing that file then loops
 * for ever. So keep the buffer until the helper has let go, and do it here.
 */
static void pagelcd_fbdev_destroy(struct fb_info *info)
{
	struct drm_fb_helper *helper = info->par;
	struct drm_gem_object *gem = helper->fb->obj[0];
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(gem);
	struct drm_device *drm = helper->dev;
	bool pinned;
	size_t i;

	drm_dev_get(drm);
	drm_gem_object_get(gem);
	pinned = !drm_gem_shmem_pin(shmem);

	to_pagelcd_fbdev(info)->helper_ops->fb_destroy(info);

	if (pinned) {
		for (i = 0; i < gem->size / PAGE_SIZE; i++)
			page_folio(shmem->pages[i])->mapping = gem->filp->f_mapping;
		drm_gem_shmem_unpin(shmem);
	}
	drm_gem_object_put(gem);
	drm_dev_put(drm);
}
#endif

/*
 * The backlight core counts the framebuffers of all displays that it has seen
 * unblank, and switches every backlight off when none is left. It does so up to
 * 6.12, and later with CONFIG_FB_BACKLIGHT.
 */
#if defined(QUIRK_BLANK_EVENT) || defined(QUIRK_BLANK_CALL)
/* More users than all framebuffers together can take away */
#define PAGELCD_BACKLIGHT_USERS	(FB_MAX + 1)

static void pagelcd_count_backlight_users(struct backlight_device *backlight, int change)
{
	mutex_lock(&backlight->ops_lock);
	backlight->use_count = max(backlight->use_count + change, 0);
	mutex_unlock(&backlight->ops_lock);
}

static void pagelcd_release_backlight(void *backlight)
{
	pagelcd_count_backlight_users(backlight, -PAGELCD_BACKLIGHT_USERS);
}

/* A panel's backlight must follow only that panel, so keep use_count above zero. */
static void pagelcd_hold_backlight(struct device *dev)
{
	struct backlight_device *backlight = devm_of_find_backlight(dev);

	if (!IS_ERR_OR_NULL(backlight) &&
	    !devm_add_action(dev, pagelcd_release_backlight, backlight))
		pagelcd_count_backlight_users(backlight, PAGELCD_BACKLIGHT_USERS);
}
#endif

#ifdef QUIRK_BLANK_EVENT
static int pagelcd_filter_blank(struct notifier_block *filter, unsigned long action, void *data)
{
	struct pagelcd_fbdev *fbdev = container_of(filter, struct pagelcd_fbdev,
						   quirks.blank_filter);
	struct fb_event *event = data;

	return action == FB_EVENT_BLANK && event->info->fbops == &fbdev->ops ? NOTIFY_STOP :
									       NOTIFY_DONE;
}

static void pagelcd_remove_filter(struct drm_device *drm, void *filter)
{
	fb_unregister_client(filter);
}

/* Stop this panel's FB_EVENT_BLANK before it reaches any backlight's notifier. */
static void pagelcd_spare_backlights(struct pagelcd_fbdev *fbdev, struct drm_fb_helper *helper)
{
	struct notifier_block *filter = &fbdev->quirks.blank_filter;

	filter->notifier_call = pagelcd_filter_blank;
	filter->priority = INT_MAX;
	if (!drmm_add_action(helper->dev, pagelcd_remove_filter, filter))
		fb_register_client(filter);
}
#elif defined(QUIRK_BLANK_CALL)
/* Point bl_dev at a dummy, so that blanking touches no real backlight. */
static void pagelcd_spare_backlights(struct pagelcd_fbdev *fbdev, struct drm_fb_helper *helper)
{
	static struct backlight_device nobody = {
		.ops_lock = __MUTEX_INITIALIZER(nobody.ops_lock),
	};

	pagelcd_fb_info(helper)->bl_dev = &nobody;
}
#endif

/* Call this before the emulation starts. */
void pagelcd_quirks_setup(struct pagelcd_fbdev *fbdev)
{
#ifdef QUIRK_NO_PROBE_HOOK
	drm_connector_helper_add(&fbdev->lcd->connector, &pagelcd_hooked_connector_funcs);
#endif
#if defined(QUIRK_BLANK_EVENT) || defined(QUIRK_BLANK_CALL)
	pagelcd_hold_backlight(fbdev->lcd->drm.dev);
#endif
}

void pagelcd_quirks_amend(struct pagelcd_fbdev *fbdev, struct fb_info *info)
{
	fbdev->ops.fb_mmap = pagelcd_fbdev_mmap;
#ifdef QUIRK_LAST_NODE
	fbdev->ops.fb_open = pagelcd_fbdev_open;
	fbdev->ops.fb_release = pagelcd_fbdev_release;
#endif
#ifdef QUIRK_STOLEN_PAGES
	fbdev->ops.fb_destroy = pagelcd_fbdev_destroy;
#endif
#if defined(QUIRK_BLANK_EVENT) || defined(QUIRK_BLANK_CALL)
	pagelcd_spare_backlights(fbdev, info->par);
#endif
#ifdef QUIRK_SHARED_DEFIO
	pagelcd_unshare_defio(&fbdev->quirks.defio, info);
#endif
}
