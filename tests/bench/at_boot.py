# SPDX-License-Identifier: GPL-2.0
"""From a display's appearing to its saved picture, under systemd and udev."""

import re
from collections.abc import Iterator

from harness.board import Panel
from harness.guestctl import said
from harness.installed import boot_checkout
from harness.pi import Pi, Run

from .report import Row, target

HEAD = "Device to picture", "ms"
WAYS = "udev", "service"

# With no console and no resync, the last transfer that the driver logs is the picture's.
GUEST = """
driver=/sys/bus/spi/drivers/pagelcd-st7567
appear() {
    echo spi0.0 >$driver/unbind; udevadm settle; sleep 3; dmesg -c >/dev/null
    echo 2 >/sys/module/drm/parameters/debug
    echo spi0.0 >$driver/bind; sleep 10
    echo 0 >/sys/module/drm/parameters/debug
    snap $1
    say $1 sh -c 'dmesg | grep -E "Initialized pagelcd|bytes of data" | sed -n "1p;\\$p"'
}
udevadm settle
echo 1 >/sys/module/printk/parameters/time
pagelcdctl show --boot Starting
snap shown
appear udev
rm /var/lib/pagelcd/show/*.fb
appear service
"""


def measure() -> Run:
    panel = Panel("gy12864", "pagelcd,no-console; pagelcd,refresh-interval-ms = <0>;")
    run = boot_checkout(Pi([panel], packages=("dash", "coreutils", "grep", "python3-pil")), GUEST,
                        "echo video:x:44: >>/etc/group")
    if any(run[way].picture != run["shown"].picture for way in WAYS):
        raise SystemExit("bench: the saved picture was not shown")
    return run


def _milliseconds(run: Run, way: str) -> float:
    first, last = map(float, re.findall(r"^\[ *([\d.]+)\]", "\n".join(said(run, way)), re.M))
    return 1000 * (last - first)


def targets(run: Run) -> Iterator[Row]:
    yield target("device to picture by udev, against the service",
                 _milliseconds(run, "udev") / _milliseconds(run, "service"), 0.1, "{:.2f}x")


def comparison(run: Run) -> Iterator[Row]:
    for way in WAYS:
        yield way, f"{_milliseconds(run, way):.0f}"
