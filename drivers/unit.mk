# SPDX-License-Identifier: GPL-2.0
#
# Compiles each module of Kbuild's lists as one unit. Most of a small file's time
# goes on the kernel's headers, which are then read once for each module. So two
# files of one module must not use a name for different things, even if it is static.

pagelcd-modules := $(basename $(obj-m))
clean-files += $(pagelcd-modules:=.unit.c)

# The checks of W= and C= must see each file alone.
ifeq ($(filter-out 0,$(KBUILD_EXTRA_WARN) $(KBUILD_CHECKSRC)),)

$(foreach module,$(pagelcd-modules), \
	$(eval $(module)-sources := $($(module)-y:.o=.c)) \
	$(eval $(module)-y := $(module).unit.o))

# modpost takes srcversion from the unit's own folder only, and DKMS does not replace
# a module whose srcversion is the same. So the unit holds a checksum of its sources.
define filechk_pagelcd_unit
	echo '// SPDX-License-Identifier: GPL-2.0'; \
	echo "#define PAGELCD_SOURCES $$(cd $(src) && cat $($*-sources) drivers/*/*.h | md5sum)"; \
	printf '#include "%s"\n' $($*-sources)
endef

$(pagelcd-modules:%=$(obj)/%.unit.c): $(obj)/%.unit.c: FORCE
	$(call filechk,pagelcd_unit)

endif
