# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin that gives each worker whole files, and starts with the longest.

xdist starts with the file that has most tests, which leaves one core idle at the end.
"""

import pytest
from xdist.remote import Producer
from xdist.scheduler import LoadFileScheduling
from xdist.workermanage import WorkerController

# Each of these takes minutes. The longest comes first.
LONGEST = ("drivers/kernels/test_sanitizers.py", "drivers/kernels/test_kunit.py",
           "drivers/kernels/test_units.py", "pagelcdctl/test_appliance_boots.py",
           "pagelcdctl/test_monitor.py", "pagelcdctl/test_stored_shows.py",
           "drivers/kernels/test_console_sizes.py", "project/test_demo.py")


class LongestFirst(LoadFileScheduling):
    def _assign_work_unit(self, node: WorkerController) -> None:
        for name in reversed(LONGEST):
            if f"tests/{name}" in self.workqueue:
                self.workqueue.move_to_end(f"tests/{name}", last=False)
        super()._assign_work_unit(node)


def pytest_xdist_make_scheduler(config: pytest.Config, log: Producer) -> LongestFirst:
    return LongestFirst(config, log)
