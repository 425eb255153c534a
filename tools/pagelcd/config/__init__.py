# SPDX-License-Identifier: GPL-2.0
"""config.txt and its overlay lines: reading, checking and editing."""
