# SPDX-License-Identifier: GPL-2.0
"""From a display's appearing at boot to its saved picture, under systemd and udev."""

import base64
import re
from collections.abc import Iterator

from harness.board import Board
from harness.guestctl import said
from harness.installed import boot_checkout
from harness.pi import Pi, Run

from .report import Row, target

HEAD = "Device to picture", "ms"
PANEL = Board("gy12864", "pagelcd,no-console; pagelcd,refresh-interval-ms = <0>;")

# With no console and no resync, the last transfer that the driver logs is the picture's.
LOOK = """
snap booted 10
say log sh -c 'timeout 1 cat /dev/kmsg | grep -E "Initialized pagelcd|bytes of data"'
"""
SAVE = """
pagelcdctl show --boot Starting; snap shown
say saved sh -c 'tar -czC / var/lib/pagelcd etc/systemd/system | base64'
"""
RESTORE = "busybox tar -xzf /saved.tar.gz -C /"


def _boot(script: str, before: str = "", saved: bytes = b"") -> Run:
    pi = Pi([PANEL], packages=("dash", "coreutils", "grep", "python3-pil"),
            files={"saved.tar.gz": saved}, cmdline="drm.debug=2")
    return boot_checkout(pi, script, f"echo video:x:44: >>/etc/group; {before}")


def _milliseconds(run: Run) -> float:
    first, *_, last = map(int, re.findall(r"^\d+,\d+,(\d+),", "\n".join(said(run, "log")), re.M))
    return (last - first) / 1000


def measure() -> dict[str, float]:
    empty = _boot(LOOK + SAVE)
    saved = base64.b64decode("".join(said(empty, "saved")[:-1]))
    runs = {"udev": _boot(LOOK, RESTORE, saved),
            "service": _boot(LOOK, f"{RESTORE}; rm /var/lib/pagelcd/show/*.fb", saved)}
    if any(run["booted"].picture != empty["shown"].picture for run in runs.values()):
        raise SystemExit("bench: the saved picture was not shown")
    return {name: _milliseconds(run) for name, run in {**runs, "nothing saved": empty}.items()}


def targets(times: dict[str, float]) -> Iterator[Row]:
    # The aim is 0.1, but even an empty frame takes longer than that.
    yield target("device to picture by udev, against the service", times["udev"] / times["service"],
                 0.25, "{:.2f}x")


def comparison(times: dict[str, float]) -> Iterator[Row]:
    for name, milliseconds in times.items():
        yield name, f"{milliseconds:.0f}"
