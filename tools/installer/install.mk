# SPDX-License-Identifier: GPL-2.0
# Included by the root Makefile.

install: $(filter pagelcd-draw,$(MAKECMDGOALS)) ## Install with DKMS and enable PANEL, or put the overlays and the tools below DESTDIR
	@tools/installer/$(if $(DESTDIR),install-destdir,install) $(PANEL_WORDS)

uninstall: ## Undo an installation with DKMS
	$(if $(DESTDIR),$(error uninstall serves the running system only, and takes no DESTDIR))
	@tools/installer/uninstall

deb: ## Build the Debian package
	@tools/installer/build-deb build

check-install: ## Test installing in a clean root, as root
	@tests/toolbox pytest -m install --numprocesses=0 --verbose tests/install
