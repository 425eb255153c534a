# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build

all: modules overlays

modules:
	@test -e "$(KDIR)/Makefile" || { \
		echo "pagelcd: no kernel headers in $(KDIR); install them or set KDIR" >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

overlays:
	$(MAKE) -C dts-overlays

tables:
	@tests/toolbox python3 -m tables

demo:
	@tests/toolbox python3 -m demo $(PANEL)

check:
	@tests/toolbox pytest -n auto --dist loadfile -m 'not (install or clients or soak)'

check-clients:
	@tests/toolbox pytest -n auto --dist loadfile -m clients

soak:
	@tests/toolbox pytest -s -m soak

bench:
	@tests/toolbox python3 -m bench

clean:
	if test -e "$(KDIR)/Makefile"; then $(MAKE) -C "$(KDIR)" M="$(CURDIR)" clean; fi
	$(MAKE) -C dts-overlays clean

include tools/installer/install.mk

.PHONY: all modules overlays tables demo check check-clients soak bench clean
