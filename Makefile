# SPDX-License-Identifier: GPL-2.0

# KERNEL_SRC is Yocto's name.
KDIR ?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
DTC ?= dtc

# A test is in the quick tier unless it has one of these marks, or "deep".
APART := install or clients or long or newest or soak
PYTEST := tests/toolbox pytest -n auto -p harness.schedule
PLAIN_PYTHON := tests/pagelcdctl/unit tests/project/test_structure.py

TARGETS := $(shell sed -n 's/^\([a-z_-]*\):.*/\1/p' Makefile tools/installer/install.mk)

# In "PANEL=ssd1306 height=32 invert", make sees a second variable and a target.
ifneq ($(filter install demo,$(MAKECMDGOALS)),)
bare_words := $(filter-out $(TARGETS),$(MAKECMDGOALS))
given_names := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
PANEL_WORDS := $(PANEL) $(bare_words) $(PARAMS) \
	$(foreach name,$(filter-out PANEL PARAMS,$(sort $(given_names))), \
		'$(name)=$(subst ','\'',$(value $(name)))')
$(bare_words): ; @:
endif

need_headers = @test -e "$(KDIR)/Makefile" || { \
	echo "pagelcd: no kernel headers in $(KDIR); install them or set KDIR" >&2; exit 1; }
# An image builder has dtc only if the recipe asks for it.
have_dtc := $(shell command -v $(firstword $(DTC)))

all: modules $(if $(have_dtc),overlays) ## Build the kernel modules and the overlays
	$(if $(have_dtc),,@echo "pagelcd: $(DTC) is not installed, so the overlays were not built" >&2)

modules: ## Build the kernel modules, for the kernel in KDIR
	$(need_headers)
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

modules_install: $(filter all modules,$(MAKECMDGOALS)) ## Install those, as Kbuild does and without DKMS
	$(need_headers)
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules_install

# The caller's O is the kernel's build folder.
overlays: ## Build the device tree overlays
	$(MAKE) -C dts-overlays O=.

# Like every target here this one is phony, so a build for another CC never passes for current.
pagelcd-draw: ## Build the C program that draws a picture without Python
	$(CC) $(CPPFLAGS) $(or $(CFLAGS),-O2 -Wall) $(LDFLAGS) -o $@ tools/$@.c $(LDLIBS)

demo: ## Boot an emulated Pi with PANEL, and type into a shell on its display
	@tests/toolbox python3 -m demo $(PANEL_WORDS)

tables: ## Rewrite the tables that repeat the drivers' and overlays' facts
	@tests/toolbox python3 -m tables

check-python: ## Run the tests that need only Python and pytest, in seconds
	@command -v pytest >/dev/null || { echo "pagelcd: install python3-pytest" >&2; exit 1; }
	@PYTHONDONTWRITEBYTECODE=1 pytest -q $(PLAIN_PYTHON)

check: ## Run the linters, KUnit, the tool's tests, and each controller on the emulated Pi
	@$(PYTEST) -m 'not (deep or $(APART))'

# "make check check-all" runs no test twice.
check-all: ## The same, with the other kernels, the sanitizers and the stress
	@$(PYTEST) -m '$(if $(filter check,$(MAKECMDGOALS)),deep and )not ($(APART))'

check-clients: ## Run mpv, Xorg and the other recipes
	@$(PYTEST) -m clients

check-long: ## Plant faults in the drivers, to show that the tests notice them
	@$(PYTEST) -m long

check-newest: ## Compile against the newest headers in Debian unstable and experimental
	@tests/toolbox pytest -s -m newest

soak: ## Run the stress for 100,000 frames
	@tests/toolbox pytest -s -m soak

bench: ## Measure bytes, CPU and latency beside mainline's ssd130x
	@tests/toolbox python3 -m bench

clean: ## Remove what was built
	if test -e "$(KDIR)/Makefile"; then $(MAKE) -C "$(KDIR)" M="$(CURDIR)" clean; fi
	$(MAKE) -C dts-overlays O=. clean
	rm -f pagelcd-draw

help: ## List these targets
	@awk -F ':.*## ' 'NF == 2 && /^[a-z]/ { printf "%-15s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

include tools/installer/install.mk

.PHONY: $(TARGETS) $(bare_words)
