# SPDX-License-Identifier: GPL-2.0
"""Builds the product, boots it on an emulated Pi and reads the display."""
