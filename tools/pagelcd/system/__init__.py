# SPDX-License-Identifier: GPL-2.0
"""The running system: its panels, device tree, terminals, buses and services."""
