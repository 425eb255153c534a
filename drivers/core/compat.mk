# SPDX-License-Identifier: GPL-2.0
#
# Finds out what this kernel offers, for pagelcd_compat.h. Stable kernels take
# backports, so a version number does not tell.

# "make clean" reads no configuration.
ifdef CONFIG_CC_VERSION_TEXT

# $(call pagelcd-need,FOUND,WHAT[,ADVICE])
pagelcd-need = $(if $(1),,$(error pagelcd needs $(strip $(2)), which this kernel lacks$(3)))
# $(call pagelcd-exists,HEADER)
pagelcd-exists = $(if $(wildcard $(srctree)/include/$(1)),y)
# A missing header stops the build: it may have moved, so a probe of it would be wrong.
pagelcd-header = $(call pagelcd-need,$(call pagelcd-exists,$(1)),$(1))$(srctree)/include/$(1)
# $(call pagelcd-has,HEADER,TEXT)
pagelcd-has = $(shell grep -qw '$(2)' $(call pagelcd-header,$(1)) && echo y)
# $(call pagelcd-lacks,HEADER,TEXT)
pagelcd-lacks = $(if $(call pagelcd-has,$(1),$(2)),,y)
# $(call pagelcd-member,HEADER,STRUCT,TEXT)
pagelcd-member = $(strip $(call pagelcd-need,$(call pagelcd-has,$(1),^struct $(2) {),struct $(2) in $(1)) \
	$(shell sed -n '/^struct $(2) {/,/^}/p' $(call pagelcd-header,$(1)) | grep -qw '$(3)' && echo y))

# In a kernel tree, Kconfig checks these options.
ifdef KBUILD_EXTMOD
$(foreach option,DRM GPIOLIB,$(call pagelcd-need,$(CONFIG_$(option)),CONFIG_$(option)))
$(foreach option,DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER, \
	$(call pagelcd-need,$(CONFIG_$(option)),CONFIG_$(option),; CONFIG_DRM_SSD130X selects it))
$(call pagelcd-need,$(CONFIG_SPI_MASTER),CONFIG_SPI)
endif
$(call pagelcd-need,$(call pagelcd-has,drm/drm_probe_helper.h,drm_connector_helper_get_modes_fixed), \
	the fixed-mode helpers of Linux 6.1)

# Kbuild picks the pipe file by this. drm_simple_kms_helper.h outlives the simple pipe.
pagelcd-simple-pipe := \
	$(call pagelcd-has,drm/drm_gem_atomic_helper.h,drm_gem_simple_kms_destroy_shadow_plane_state)

pagelcd-fb-helper := drm/drm_fb_helper.h
ifneq ($(call pagelcd-exists,drm/clients/drm_fbdev_helper.h),)
pagelcd-fb-helper := drm/clients/drm_fbdev_helper.h
ccflags-y += -DHAVE_DRM_FBDEV_HELPER_H
endif

ccflags-$(call pagelcd-exists,drm/clients/drm_client_setup.h) += -DHAVE_DRM_CLIENTS_DIRECTORY
ccflags-$(call pagelcd-exists,drm/drm_client_event.h) += -DHAVE_DRM_CLIENT_EVENT_H
ccflags-$(call pagelcd-exists,drm/drm_fbdev_generic.h) += -DHAVE_DRM_FBDEV_GENERIC_H
ccflags-$(call pagelcd-exists,drm/drm_fbdev_shmem.h) += -DHAVE_DRM_FBDEV_SHMEM_H
ccflags-$(call pagelcd-exists,kunit/visibility.h) += -DHAVE_KUNIT_VISIBILITY_H
ccflags-$(call pagelcd-exists,linux/unaligned.h) += -DHAVE_LINUX_UNALIGNED_H

ccflags-$(call pagelcd-has,drm/drm_atomic.h,^struct drm_atomic_commit) += -DHAVE_DRM_ATOMIC_COMMIT
ccflags-$(call pagelcd-has,drm/drm_drv.h,char \*date) += -DHAVE_DRM_DRIVER_DATE
ccflags-$(call pagelcd-has,$(pagelcd-fb-helper),struct fb_info \*fbdev) += -DHAVE_FB_HELPER_FBDEV
ccflags-$(call pagelcd-has,drm/drm_gem_atomic_helper.h,drm_gem_create_shadow_plane_state) += \
	-DHAVE_CREATE_STATE
ccflags-$(call pagelcd-has,drm/drm_gem_framebuffer_helper.h,drm_format_info \*info) += \
	-DHAVE_FB_CREATE_FORMAT_INFO
ccflags-$(call pagelcd-has,linux/gpio/consumer.h,int gpiod_set_value_cansleep) += -DHAVE_GPIOD_SET_RESULT
ccflags-$(call pagelcd-has,linux/hrtimer.h,hrtimer_setup) += -DHAVE_HRTIMER_SETUP
ccflags-$(call pagelcd-member,linux/i2c.h,i2c_driver,probe_new) += -DHAVE_I2C_PROBE_NEW
ccflags-$(call pagelcd-has,linux/workqueue.h,system_dfl_wq) += -DHAVE_SYSTEM_DFL_WQ

endif
