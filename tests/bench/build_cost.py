# SPDX-License-Identifier: GPL-2.0
"""What DKMS's build costs, beside ssd130x's."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from harness import build, mainline
from harness.checkout import TOP, run
from harness.kernels import kernel

from .report import Row, target

HEAD = "Build", "CPU seconds", "Ratio", "Peak MiB"
ROUNDS = 3
# A Pi Zero 2 has four cores. Of its 512 MB, half is taken to be free.
CORES, FREE_MIB = 4, 256


@dataclass(frozen=True)
class Cost:
    seconds: float
    mib: float


def _kib(process: str) -> int:
    """The memory of a process and all below it. A shared page counts once."""
    with contextlib.suppress(OSError):
        own = re.findall(r"^Pss: +(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.M)
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        return sum(map(int, own)) + sum(map(_kib, children))
    return 0


def _jobs_on_a_zero_2() -> int:
    """DKMS starts a job for each core, unless dkms.conf says otherwise."""
    with tempfile.NamedTemporaryFile() as meminfo:
        Path(meminfo.name).write_text(f"MemAvailable: {FREE_MIB * 1024} kB\n")
        command = run("bwrap", "--dev-bind", "/", "/", "--ro-bind", meminfo.name, "/proc/meminfo",
                      "bash", "-c", f"parallel_jobs={CORES}; . ./dkms.conf; echo $MAKE", cwd=TOP)
    return int([CORES, *re.findall(r" -j(\d+)", command)][-1])


def _cost(copy_sources: Callable[[Path], None], jobs: int) -> Cost:
    linux = kernel("6.12")
    with tempfile.TemporaryDirectory() as work:
        copy_sources(Path(work))
        # The toolbox has no pahole.
        command = ["make", "-s", f"-j{jobs}", f"KERNELRELEASE={linux.release}", "-C",
                   str(linux.headers), f"M={work}", *linux.make, "CONFIG_DEBUG_INFO_BTF_MODULES="]
        before, peak = os.times(), 0
        with subprocess.Popen(command) as make:
            while make.poll() is None:
                peak = max(peak, _kib(str(make.pid)))
                time.sleep(0.02)
        after = os.times()
        if make.returncode or not peak:
            raise SystemExit("bench: a build failed, or its memory could not be read")
    return Cost(after.children_user + after.children_system
                - before.children_user - before.children_system, peak / 1024)


def measure() -> dict[str, Cost]:
    """The two take turns, so that a busy machine slows both."""
    builds = {"ours": build.copy_sources, "ssd130x": mainline.copy_ssd130x}
    jobs = _jobs_on_a_zero_2()
    rounds = [[_cost(copy, jobs) for copy in builds.values()] for _ in range(ROUNDS)]
    return {**{name: Cost(median(cost.seconds for cost in costs), max(cost.mib for cost in costs))
               for name, costs in zip(builds, zip(*rounds))},
            f"ours, with {CORES} jobs": _cost(build.copy_sources, CORES)}


def targets(costs: dict[str, Cost]) -> Iterator[Row]:
    yield target("CPU for DKMS's build, against ssd130x",
                 costs["ours"].seconds / costs["ssd130x"].seconds, 2.5, "{:.2f}x")
    yield target("memory for that build, as on a Pi Zero 2", costs["ours"].mib, FREE_MIB,
                 "{:.0f} MiB")


def comparison(costs: dict[str, Cost]) -> Iterator[Row]:
    for name, cost in costs.items():
        yield (name, f"{cost.seconds:.1f}", f"{cost.seconds / costs['ssd130x'].seconds:.2f}",
               f"{cost.mib:.0f}")
