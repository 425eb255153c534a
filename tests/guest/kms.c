// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kms.h"

#define POINTER(p) ((__u64)(unsigned long)(p))

/* The device has one CRTC, one connector and one mode. */
int kms_open(struct kms *kms, const char *path)
{
	struct drm_mode_card_res card = {
		.crtc_id_ptr = POINTER(&kms->crtc), .count_crtcs = 1,
		.connector_id_ptr = POINTER(&kms->connector), .count_connectors = 1,
	};
	struct drm_mode_get_connector probe = {}, modes = {
		.modes_ptr = POINTER(&kms->mode), .count_modes = 1,
	};

	kms->fd = open(path, O_RDWR | O_CLOEXEC);
	if (kms->fd < 0 || ioctl(kms->fd, DRM_IOCTL_MODE_GETRESOURCES, &card))
		return -1;

	probe.connector_id = kms->connector;
	modes.connector_id = kms->connector;

	return ioctl(kms->fd, DRM_IOCTL_MODE_GETCONNECTOR, &probe) ?:
	       ioctl(kms->fd, DRM_IOCTL_MODE_GETCONNECTOR, &modes);
}

/* A mapped XRGB8888 framebuffer of the mode's size */
int kms_create_buffer(struct kms *kms, struct kms_buffer *buffer)
{
	struct drm_mode_create_dumb dumb = {
		.width = kms->mode.hdisplay, .height = kms->mode.vdisplay, .bpp = 32,
	};
	struct drm_mode_fb_cmd2 fb = {
		.width = dumb.width, .height = dumb.height, .pixel_format = DRM_FORMAT_XRGB8888,
	};
	struct drm_mode_map_dumb map = {};

	if (ioctl(kms->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb))
		return -1;

	fb.handles[0] = dumb.handle;
	fb.pitches[0] = dumb.pitch;
	map.handle = dumb.handle;
	if (ioctl(kms->fd, DRM_IOCTL_MODE_ADDFB2, &fb) ||
	    ioctl(kms->fd, DRM_IOCTL_MODE_MAP_DUMB, &map))
		return -1;

	*buffer = (struct kms_buffer){
		.fb = fb.fb_id, .handle = dumb.handle, .pitch = dumb.pitch, .size = dumb.size,
		.pixels = mmap(NULL, dumb.size, PROT_READ | PROT_WRITE, MAP_SHARED, kms->fd,
			       map.offset),
	};

	return buffer->pixels == MAP_FAILED ? -1 : 0;
}

int kms_show(struct kms *kms, __u32 fb, __u32 x, __u32 y)
{
	struct drm_mode_crtc crtc = {
		.crtc_id = kms->crtc, .fb_id = fb, .x = x, .y = y,
		.set_connectors_ptr = POINTER(&kms->connector), .count_connectors = 1,
		.mode = kms->mode, .mode_valid = 1,
	};

	return ioctl(kms->fd, DRM_IOCTL_MODE_SETCRTC, &crtc);
}

int kms_disable(struct kms *kms)
{
	struct drm_mode_crtc crtc = { .crtc_id = kms->crtc };

	return ioctl(kms->fd, DRM_IOCTL_MODE_SETCRTC, &crtc);
}

int kms_flip(struct kms *kms, __u32 fb)
{
	struct drm_mode_crtc_page_flip flip = {
		.crtc_id = kms->crtc, .fb_id = fb, .flags = DRM_MODE_PAGE_FLIP_EVENT,
	};

	return ioctl(kms->fd, DRM_IOCTL_MODE_PAGE_FLIP, &flip);
}

int kms_await_flip(struct kms *kms, struct drm_event_vblank *event)
{
	return read(kms->fd, event, sizeof(*event)) == sizeof(*event) ? 0 : -1;
}

int kms_dirty(struct kms *kms, __u32 fb, const struct drm_clip_rect *clips, __u32 count)
{
	struct drm_mode_fb_dirty_cmd dirty = {
		.fb_id = fb, .clips_ptr = POINTER(clips), .num_clips = count,
	};

	return ioctl(kms->fd, DRM_IOCTL_MODE_DIRTYFB, &dirty);
}

int kms_go_atomic(struct kms *kms)
{
	struct drm_set_client_cap atomic = { .capability = DRM_CLIENT_CAP_ATOMIC, .value = 1 };
	struct drm_mode_get_plane_res planes = {
		.plane_id_ptr = POINTER(&kms->plane), .count_planes = 1,
	};

	return ioctl(kms->fd, DRM_IOCTL_SET_CLIENT_CAP, &atomic) ?:
	       ioctl(kms->fd, DRM_IOCTL_MODE_GETPLANERESOURCES, &planes);
}

/* Properties are made first, so theirs are among the lowest ids. */
static __u32 kms_property(struct kms *kms, const char *name)
{
	for (__u32 id = 1; id < 100; id++) {
		struct drm_mode_get_property property = { .prop_id = id };

		if (!ioctl(kms->fd, DRM_IOCTL_MODE_GETPROPERTY, &property) &&
		    !strcmp(property.name, name))
			return id;
	}

	return 0;
}

int kms_set(struct kms *kms, __u32 object, __u32 flags, __u32 count, const char * const *names,
	    const __u64 *values)
{
	__u32 ids[count];
	struct drm_mode_atomic commit = {
		.flags = flags, .count_objs = 1, .objs_ptr = POINTER(&object),
		.count_props_ptr = POINTER(&count), .props_ptr = POINTER(ids),
		.prop_values_ptr = POINTER(values),
	};

	for (__u32 i = 0; i < count; i++)
		ids[i] = kms_property(kms, names[i]);

	return ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, &commit);
}

void kms_invent_timings(struct kms *kms)
{
	__u16 width = kms->mode.hdisplay, height = kms->mode.vdisplay;

	kms->mode = (struct drm_mode_modeinfo){
		.clock = 25175, .flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC,
		.hdisplay = width, .hsync_start = width + 16, .hsync_end = width + 112,
		.htotal = width + 160,
		.vdisplay = height, .vsync_start = height + 10, .vsync_end = height + 12,
		.vtotal = height + 45,
	};
}
