# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin that ends every run with its totals."""

import pytest


def pytest_unconfigure(config: pytest.Config) -> None:
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (len(reporter.stats.get(outcome, []))
                                           for outcome in ("passed", "failed", "error", "skipped"))
        print(f"{skipped} skipped\n{passed} passed, {failed + errors} failed")
