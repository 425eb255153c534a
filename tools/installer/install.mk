# SPDX-License-Identifier: GPL-2.0
# Included by the root Makefile.

install:
	@tools/installer/install $(PANEL) $(PARAMS)

uninstall:
	@tools/installer/uninstall

deb:
	@tools/installer/build-deb build

check-install:
	@tests/toolbox pytest -m install --numprocesses=0 --verbose tests/test_install*.py

.PHONY: install uninstall deb check-install
