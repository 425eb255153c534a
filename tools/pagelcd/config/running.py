# SPDX-License-Identifier: GPL-2.0
"""Checks a panel's line against the running device tree and the GPIOs in use."""

from collections.abc import Iterator
from pathlib import Path

from ..facts import LABELS, PANELS
from ..system import gpio
from ..system.devicetree import TREE, cell, is_enabled, labelled, node_at, text
from . import buses
from .configtxt import Config, Entry
from .overlay import I2C_BUSES, Overlay
from .rivals import rivals, move_advice


def missing_labels(root: Path, overlay: Overlay) -> Iterator[str]:
    """The firmware drops an overlay if one label is missing. A tree without /cpus is not judged."""
    missing = [label for label in LABELS[PANELS[overlay.panel].bus] if not labelled(root, label)]
    if missing and (root / TREE / "cpus").exists():
        yield (f"the firmware cannot apply pagelcd-{overlay.panel}: the running device tree is not "
               f"Raspberry Pi's own, and lacks the labels {', '.join(missing)}; use Raspberry Pi's "
               "kernel, or install without PANEL and write an overlay for this tree, as "
               "Documentation/other-boards.md shows")


def _missing_bus(root: Path, config: Config, entry: Entry) -> Iterator[str]:
    path = entry.overlay.i2c_path
    if not path or not (root / TREE).exists() or buses.creating_entry(config, entry):
        return
    if not (node := node_at(root, path)):
        yield (f"the running device tree has no {path}; the overlay that adds that bus must "
               "come above the display's line")
    elif any(node.glob("*pins")):
        yield f"{path} is a group of pins, and no bus; 'sudo pagelcdctl detect' looks for the bus"


def _taken_place(root: Path, overlay: Overlay) -> Iterator[str]:
    """Name another device in a panel's place now, whichever overlay or HAT has put it there."""
    bus = labelled(root, overlay.bus)
    for reg in bus.glob("*/reg") if bus else ():
        if f"{overlay.bus}.{cell(reg):x}" == overlay.place and is_enabled(reg.parent) and \
                not reg.parent.name.startswith(("pagelcd", "spidev")):
            yield (f"the running system has {reg.parent.name} at {overlay.place}; remove the "
                   "overlay that adds it, unless you have since booting, or "
                   + move_advice(overlay))


def _taken_pins(root: Path, config: Config, entry: Entry) -> Iterator[str]:
    """Name whoever has a panel's pins now, other than a panel or that panel's bus."""
    overlay, tree = entry.overlay, root / TREE
    header, bus = labelled(root, "gpio"), labelled(root, overlay.bus)
    if not header:
        return
    controller = cell(header / "phandle")
    claims: dict[int, list[Path]] = {}
    for pin, node in gpio.claims(root, header, controller):
        claims.setdefault(pin, []).append(node)
    shared = ((overlay.bus.upper(), pin)
              for pin in buses.data_and_clock(config, overlay.bus, entry.line.section))
    for name, pin in *overlay.pins().items(), *shared:
        # Before the Pi 5, I2C0 is a channel of the multiplexer that holds its pins.
        owners = [node.name for node in claims.get(pin, [])
                  if not (bus and node in (bus, bus.parent) or node.name.startswith("pagelcd"))]
        owner = "".join(owners[:1]) if pin in claims else gpio.line_owner(root, controller, pin)
        way = "".join(f"; if the display is on that bus, give i2c-path=/{node.relative_to(tree)}"
                      for node in claims.get(pin, []) if name.lower() in I2C_BUSES
                      and text(node / "compatible") == "i2c-gpio")
        if owner:
            yield f"GPIO {pin} ({name}) is in use by '{owner}'{way}"


def obstacles(root: Path, config: Config, entry: Entry, is_applied: bool = False) -> Iterator[str]:
    yield from _taken_pins(root, config, entry)
    yield from _missing_bus(root, config, entry)
    if not is_applied and not any(rivals(config, entry)):
        yield from _taken_place(root, entry.overlay)
