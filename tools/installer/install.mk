# SPDX-License-Identifier: GPL-2.0
# Included by the root Makefile.

install: ## Install with DKMS, and enable PANEL with PARAMS
	@tools/installer/install $(PANEL) $(PARAMS)

uninstall: ## Undo that
	@tools/installer/uninstall

deb: ## Build the Debian package
	@tools/installer/build-deb build

check-install: ## Test installing in a clean root, as root
	@tests/toolbox pytest -m install --numprocesses=0 --verbose tests/install

.PHONY: install uninstall deb check-install
