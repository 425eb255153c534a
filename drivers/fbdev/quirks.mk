# SPDX-License-Identifier: GPL-2.0
#
# Finds out which workarounds of pagelcd_quirks.c this kernel needs, with compat.mk's functions.

ifdef CONFIG_CC_VERSION_TEXT

ccflags-$(call pagelcd-lacks,$(pagelcd-fb-helper),fb_deferred_io fbdefio) += -DQUIRK_SHARED_DEFIO
ccflags-$(call pagelcd-member,linux/fb.h,fb_deferred_io,mutex lock) += -DHAVE_FB_DEFERRED_IO_LOCK
# Its fix left no trace in the headers, so this goes by a rename that came later.
ccflags-y += $(if $(filter -DHAVE_DRM_ATOMIC_COMMIT,$(ccflags-y)),,-DQUIRK_LINE_END)
ifneq ($(call pagelcd-has,linux/rmap.h,mapping_wrprotect_range),)
ccflags-y += -DQUIRK_LAST_NODE
else ifneq ($(call pagelcd-exists,drm/drm_fbdev_shmem.h),)
ccflags-y += -DQUIRK_STOLEN_PAGES
endif
ifneq ($(call pagelcd-has,linux/fb.h,FB_EVENT_BLANK),)
ccflags-y += -DQUIRK_BLANK_EVENT
else ifdef CONFIG_FB_BACKLIGHT
ccflags-y += -DQUIRK_BLANK_CALL
endif

endif
