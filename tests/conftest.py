# SPDX-License-Identifier: GPL-2.0

pytest_plugins = ["harness.card", "harness.totals"]
