/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Just enough KMS for the guest's test programs. Each call returns 0, or -1
 * with errno set.
 */

#ifndef KMS_H
#define KMS_H

#include <stdbool.h>
#include <stddef.h>

#include <drm.h>
#include <drm_fourcc.h>

/* A display that loses its mode stays on for this long. */
#define KMS_HANDOVER_US	200000

struct kms {
	int fd;
	__u32 crtc, connector, plane;
	struct drm_mode_modeinfo mode;
};

struct kms_buffer {
	__u32 fb, handle, pitch;
	size_t size;
	__u8 *pixels;
};

int kms_open(struct kms *kms, const char *path);
int kms_create_buffer(struct kms *kms, struct kms_buffer *buffer);
int kms_show(struct kms *kms, __u32 fb, __u32 x, __u32 y);
int kms_disable(struct kms *kms);
int kms_flip(struct kms *kms, __u32 fb);
int kms_await_flip(struct kms *kms, struct drm_event_vblank *event);
int kms_dirty(struct kms *kms, __u32 fb, const struct drm_clip_rect *clips, __u32 count);

/* After this, kms_set() makes an atomic commit of some properties of one object. */
int kms_go_atomic(struct kms *kms);
int kms_set(struct kms *kms, __u32 object, __u32 flags, __u32 count, const char * const *names,
	    const __u64 *values);

/* Keep the size, with timings that a client made up for a monitor */
void kms_invent_timings(struct kms *kms);

#endif
