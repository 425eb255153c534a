# SPDX-License-Identifier: GPL-2.0
"""Measures the drivers beside mainline's ssd130x. The tests share its parts."""
