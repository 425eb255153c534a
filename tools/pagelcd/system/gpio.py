# SPDX-License-Identifier: GPL-2.0
"""Finds which driver or program uses a GPIO of the pin header."""

import fcntl
import os
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from .devicetree import TREE, cell, cells, gpio_lines, is_enabled, text
from .panels import model

GPIO_V2_GET_LINEINFO = 0xC100B405
LINE_INFO = struct.Struct("=32x32sI4xQ176x")  # consumer, offset, flags
LINE_USED = 1


def line_owner(root: Path, phandle: int, offset: int) -> str | None:
    """Name the driver or program that has asked a GPIO controller for a line."""
    for path in root.glob("sys/bus/gpio/devices/*/of_node/phandle"):
        if cell(path) == phandle:
            try:
                with open(root / "dev" / path.parents[1].name, "rb", buffering=0) as chip:
                    info = fcntl.ioctl(chip, GPIO_V2_GET_LINEINFO, LINE_INFO.pack(b"", offset, 0))
            except OSError:  # This user may not open the GPIO chip.
                return None
            consumer, _, flags = LINE_INFO.unpack(info)
            if flags & LINE_USED:
                return os.fsdecode(consumer.rstrip(b"\0")) or "another driver"
    return None


def is_shared(root: Path, path: Path) -> bool:
    """Tell whether another display names the same D/C or reset line, which is then no obstacle."""
    return path.name in ("dc-gpios", "reset-gpios") and any(
        cells(other)[:2] == cells(path)[:2] and not other.samefile(path)
        and is_enabled(other.parent) and (other.parent / "reg").exists() and model(other.parent)
        for other in (root / TREE).rglob(path.name))


def claims(root: Path, header: Path, controller: int) -> Iterator[tuple[int, Path]]:
    """Yield each pin that a device tree node claims, as a GPIO or for another function."""
    groups = {cell(path): path.parent for path in header.rglob("phandle")}
    for folder, children, names in os.walk(root / TREE):
        node = Path(folder)
        if not is_enabled(node) or node == header or node.name.startswith("__"):
            children.clear()
            continue
        for name in names:
            if re.fullmatch(r"(.*-)?gpios?", name):
                yield from ((pin, node) for owner, pin, _ in gpio_lines(node / name)
                            if owner == controller)
        for handle in cells(node / "pinctrl-0"):
            for path in groups[handle].rglob("*pins") if handle in groups else ():
                if path.name == "brcm,pins":
                    yield from ((pin, node) for pin in cells(path))
                else:
                    yield from ((int(pin), node) for pin in re.findall(r"gpio(\d+)", text(path)))
