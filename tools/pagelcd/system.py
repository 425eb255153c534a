# SPDX-License-Identifier: GPL-2.0
"""Asks the running system what Pi it is, and who has a pin."""

import contextlib
import fcntl
import os
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from .devicetree import TREE, cell, cells, gpio_lines, is_enabled, labelled, text
from .overlay import Overlay
from .rivals import way_out
from .sections import model_named
from .wiring import BUS_PINS

GPIO_V2_GET_LINEINFO = 0xC100B405
LINE_INFO = struct.Struct("=32x32sI4xQ176x")  # consumer, offset, flags
LINE_USED = 1


def is_running(root: Path) -> bool:
    """In a chroot, /sys describes the machine that prepares the image."""
    with contextlib.suppress(OSError):
        return root != Path("/") or root.samefile("/proc/1/root")
    return True


def name(root: Path) -> str:
    return text(root / TREE / "model")


def model(root: Path) -> str | None:
    return model_named(name(root))


def line_owner(root: Path, phandle: int, offset: int) -> str | None:
    """Name the driver or program that has asked a GPIO controller for a line."""
    for path in root.glob("sys/bus/gpio/devices/*/of_node/phandle"):
        if cell(path) == phandle:
            try:
                with open(root / "dev" / path.parents[1].name, "rb", buffering=0) as chip:
                    info = fcntl.ioctl(chip, GPIO_V2_GET_LINEINFO, LINE_INFO.pack(b"", offset, 0))
            except OSError:  # not ours to read
                return None
            consumer, _, flags = LINE_INFO.unpack(info)
            if flags & LINE_USED:
                return str(consumer.rstrip(b"\0").decode() or "another driver")
    return None


def missing_bus(root: Path, overlay: Overlay) -> Iterator[str]:
    path, tree = overlay.i2c_path, root / TREE
    if path and tree.exists():
        node = path if path.startswith("/") else text(tree / "aliases" / path)
        if not node or not (tree / node.lstrip("/")).is_dir():
            yield (f"the running device tree has no {path}; the overlay that adds that bus must "
                   "come above the panel's line")


def taken_place(root: Path, overlay: Overlay) -> Iterator[str]:
    """Name another device in a panel's place now, whichever overlay or HAT has put it there."""
    bus = labelled(root, overlay.bus)
    for reg in bus.glob("*/reg") if bus else ():
        if f"{overlay.bus}.{cell(reg):x}" == overlay.place and is_enabled(reg.parent) and \
                not reg.parent.name.startswith(("pagelcd", "spidev")):
            yield (f"the running system has {reg.parent.name} at {overlay.place}; remove the "
                   f"overlay that adds it, unless you have since booting, or {way_out(overlay)}")


def _claims(root: Path, header: Path, controller: int) -> Iterator[tuple[int, Path]]:
    """Yield each pin of the header that a device has, as a GPIO or for another function."""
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


def taken_pins(root: Path, overlay: Overlay) -> Iterator[str]:
    """Name whoever has a panel's pins now, other than a panel or that panel's bus."""
    header, bus = labelled(root, "gpio"), labelled(root, overlay.bus)
    if not header:
        return
    controller = cell(header / "phandle")
    claims: dict[int, list[Path]] = {}
    for pin, node in _claims(root, header, controller):
        claims.setdefault(pin, []).append(node)
    shared = ((overlay.bus.upper(), pin) for pin in BUS_PINS.get(overlay.bus, ()))
    for name, pin in *overlay.pins().items(), *shared:
        owners = [node.name for node in claims.get(pin, [])
                  if node != bus and not node.name.startswith("pagelcd")]
        owner = next(iter(owners), None) if pin in claims else line_owner(root, controller, pin)
        if owner:
            yield f"GPIO {pin} ({name}) is in use by '{owner}'"
