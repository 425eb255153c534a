# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin that gives each worker whole files, and starts with the longest.

xdist starts with the file that has most tests, which leaves one core idle at the end.
"""

import pytest
from xdist.remote import Producer
from xdist.scheduler import LoadFileScheduling
from xdist.workermanage import WorkerController

LONGEST = "tests/drivers/kernels/test_sanitizers.py"


class LongestFirst(LoadFileScheduling):
    def _assign_work_unit(self, node: WorkerController) -> None:
        if LONGEST in self.workqueue:
            self.workqueue.move_to_end(LONGEST, last=False)
        super()._assign_work_unit(node)


def pytest_xdist_make_scheduler(config: pytest.Config, log: Producer) -> LongestFirst:
    return LongestFirst(config, log)
