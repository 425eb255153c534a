# SPDX-License-Identifier: GPL-2.0
"""What is in a panel's way: another panel, another line, or a device of the running system."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from .. import Error
from ..system import gpio
from ..system.devicetree import TREE, bus_name, cell, is_enabled, labelled, text
from .configtxt import PREFIX, Config, Entry, Line
from .overlay import I2C_BUSES, I2C_PLACING, Overlay, is_on
from .sections import Section, passed_by

# Data and clock. A panel can take data in as a plain GPIO, but not for PWM.
BUS_PINS = {"spi0": (10, 11), "spi1": (20, 21), "i2c0": (0, 1), "i2c1": (2, 3)}
DATA_IN = {"spi0": 9, "spi1": 19}
SELECT_PINS = {"spi0": (8, 7), "spi1": (18, 17, 16)}
# Where Raspberry Pi's overlays put their devices, unless a parameter says otherwise
USUAL_PLACES = {
    "ssd1306": ["i2c1.3c"],
    **dict.fromkeys(["ssd1306-spi", "sh1106-spi", "ssd1331-spi", "ssd1351-spi", "fbtft", "gc9a01",
                     "mipi-dbi-spi", "mcp2515", "mcp2515-can0", "mcp251xfd", "enc28j60"],
                    ["spi0.0"]),
    **dict.fromkeys(["mcp2515-can1", "ads7846"], ["spi0.1"]),
    **dict.fromkeys(["piscreen", "waveshare-can-fd-hat-mode-b"], ["spi0.0", "spi0.1"]),
    "waveshare-can-fd-hat-mode-a": ["spi0.0", "spi1.0"],
}


def _selects(config: Config, bus: str, section: Section) -> tuple[Entry | None, list[int]]:
    """Find the spiN-Mcs overlay that sets up a bus, and the pins that the bus then claims."""
    for entry in reversed(config.loads):
        if re.fullmatch(f"{bus}-[0-3]cs", entry.name) and config.counts(entry.line, section):
            moved = dict(re.findall(r"cs(\d)_pin=(\d{1,2})\b", " ".join(entry.params)))
            return entry, [int(moved.get(str(select), pin))
                           for select, pin in enumerate(SELECT_PINS[bus][:int(entry.name[-3])])]
    return None, list(SELECT_PINS[bus])


def _bus_pins(config: Config, overlay: Overlay, section: Section) -> dict[int, str]:
    bus = overlay.bus
    if bus not in BUS_PINS:
        return {}
    if bus not in SELECT_PINS:
        return dict.fromkeys(BUS_PINS[bus], bus.upper())
    setup, pins = _selects(config, bus, section)
    if bus == "spi1" and not setup:  # as it will be once the missing line is there
        del pins[overlay.select + 1:]
    return (dict.fromkeys(BUS_PINS[bus], bus.upper())
            | {pin: f"CE{select} of {bus.upper()}" for select, pin in enumerate(pins)})


def check(config: Config, overlay: Overlay, section: Section, entries: Iterable[Entry]) -> None:
    """Refuse a panel that needs a pin twice, or a pin or PWM channel of another panel."""
    others = {entry.overlay.place: entry.overlay for entry in entries
              if config.may_apply(entry.line) and entry.line.section.overlaps(section)}.values()
    users: dict[int, str] = {}
    for other in others:
        users |= _bus_pins(config, other, section)
        users |= {pin: f"{name} of {other}" for name, pin in other.pins().items()}
    for pin, name in (*_bus_pins(config, overlay, section).items(),
                      *((pin, name) for name, pin in overlay.pins().items())):
        if users.setdefault(pin, name) != name:
            raise Error(f"GPIO {pin} cannot be both {name} and {users[pin]}; move one of them")

    model = section.model or config.model
    channel = overlay.pwm_channel(model)
    if channel is None:
        return
    pin = overlay.pins()["backlight-pwm-gpio"]
    for other in overlay, *others:
        if DATA_IN.get(other.bus) == pin:
            raise Error(f"GPIO {pin} cannot be both backlight-pwm-gpio and {other.bus.upper()}")
        if other is not overlay and other.pwm_channel(model) == channel:
            raise Error(f"GPIO {pin} has PWM channel {channel}, which dims {other} already; "
                        "choose another backlight-pwm-gpio")


def _switch(config: Config, name: str, section: Section, start: int = 0
            ) -> tuple[Line, bool] | None:
    """Find the last line that sets a flag of the base tree, and the value."""
    for line in reversed(config.settings[start:]):
        if line.key == "dtparam" and config.counts(line, section):
            for word in reversed(line.words):
                if word.partition("=")[0] == name:
                    return line, is_on(word)
    return None


def _i2c_troubles(config: Config, entry: Entry) -> Iterator[str]:
    bus, section = entry.overlay.bus, entry.line.section
    if bus not in BUS_PINS and not any(
            other.name in (bus, f"{bus}-pi5") and config.counts(other.line, section)
            for other in config.loads):
        yield f"{bus.upper()} needs dtoverlay={bus} for its pins, or {bus}-pi5 on a Pi 5"
    for name in {"i2c0": ["i2c_vc", "i2c0"], "i2c1": ["i2c_arm", "i2c", "i2c1"]}.get(bus, []):
        if (switch := _switch(config, name, section, entry.order)) and not switch[1]:
            yield (f"dtparam={name}=off at {switch[0].where} switches the panel's bus off again; "
                   "remove it")


def _path_troubles(config: Config, entry: Entry) -> Iterator[str]:
    makers = [other for other in config.loads if other.name in ("i2c-gpio", "i2c-mux")
              and config.counts(other.line, entry.line.section)]
    if entry.overlay.i2c_path.startswith("/") and makers and makers[0].order > entry.order:
        yield f"{makers[0].name} at {makers[0].line.where} must be above the panel's line"
    model = entry.line.section.model or config.model
    if re.search("^i2c10$|i2c0mux", entry.overlay.i2c_path) and "pi5" not in passed_by(model):
        if not any((switch := _switch(config, name, entry.line.section)) and switch[1]
                   for name in ("i2c_vc", "i2c0")):
            yield "the camera's bus needs dtparam=i2c_vc=on, above the panel's line"
    if "speed" in entry.overlay.given:
        yield "speed may not reach a bus that i2c-path names; set the clock in that bus's overlay"


def _spi_troubles(config: Config, entry: Entry) -> Iterator[str]:
    bus, select, section = entry.overlay.bus, entry.overlay.select, entry.line.section
    needed = f"dtoverlay={bus}-{select + 1}cs"
    setup, pins = _selects(config, bus, section)
    if setup and len(pins) <= select:
        yield f"{setup.name} at {setup.line.where} gives {bus.upper()} no CE{select}; use {needed}"
    elif bus == "spi1" and not setup:
        yield f"SPI1 needs {needed} on a line above the panel's"
    elif bus == "spi1" and setup and setup.order > entry.order:
        yield (f"{setup.name} at {setup.line.where} gives the chip select back to spidev; "
               "move it above the panel's line")
    if bus == "spi0" and (spi := _switch(config, "spi", section, entry.order)) and not spi[1]:
        yield f"dtparam=spi=off at {spi[0].where} switches the panel's bus off again; remove it"


def _scope_troubles(config: Config, entry: Entry) -> Iterator[str]:
    if entry.overlay.place != entry.meant.place:
        line, bus = entry.taken[-1]
        yield (f"the firmware gives the dtparam={bus} at {line.where} to the panel, which moves to "
               f"{bus.upper()}; if that is not meant, put a line 'dtoverlay=' above that one")
    for line in entry.closed_by.continued if entry.closed_by else ():
        if (lost := list(filter(entry.owns, line.words))) and lost[0] not in I2C_BUSES and \
                config.counts(line, entry.line.section):
            yield (f"{lost[0]} at {line.where} does not reach the panel, whose parameters end at "
                   "'dtoverlay='; move it above that line")


def _places(entry: Entry) -> list[str]:
    """Raspberry Pi's overlays agree on these parameters, so this serves unlisted ones too."""
    places, bus, address = USUAL_PLACES.get(entry.name, []), "i2c1", None
    for name, _, value in (param.partition("=") for param in entry.params):
        if re.fullmatch(r"spi\d-\d", name):
            places = [name.replace("-", ".")]
        elif name == "cs" and len(places) == 1:
            places = [f"spi0.{value}"]
        elif name in I2C_PLACING or name.startswith("i2c_csi_dsi"):
            bus = bus_name(value) if name == "i2c-path" else name
        elif name in ("addr", "address") and re.fullmatch(r"0x[0-9a-f]+|[1-9]\d{0,2}", value, re.I):
            address = int(value, 0)
    return places if address is None else [f"{bus}.{address:x}"]


def _way_out(overlay: Overlay) -> str:
    return f"give the panel another {'chip select' if overlay.knows('spi0-0') else 'address'}"


def rivals(config: Config, entry: Entry) -> Iterator[str]:
    """Name the overlays of other drivers that claim a panel's chip select or address."""
    for other in config.loads:
        if not other.name.startswith(PREFIX) and entry.overlay.place in _places(other) and \
                config.counts(other.line, entry.line.section):
            yield (f"dtoverlay={other.name} at {other.line.where} gives {entry.overlay.place} to "
                   "another driver; remove that line, or if it is for another device, "
                   + _way_out(entry.overlay))


def troubles(config: Config, entry: Entry) -> Iterator[str]:
    """Name the other lines that keep a panel from working."""
    yield from rivals(config, entry)
    yield from _scope_troubles(config, entry)
    if entry.overlay.bus in SELECT_PINS:
        yield from _spi_troubles(config, entry)
    elif entry.overlay.bus in I2C_BUSES:
        yield from _i2c_troubles(config, entry)
    elif entry.overlay.i2c_path:
        yield from _path_troubles(config, entry)
    model = entry.line.section.model or config.model
    if entry.overlay.pwm_channel(model) is not None and "pi5" not in passed_by(model):
        if (audio := _switch(config, "audio", entry.line.section)) and audio[1]:
            yield (f"dtparam=audio=on at {audio[0].where} lets analogue sound use the PWM that "
                   "dims the backlight; set it to off")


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
                   f"overlay that adds it, unless you have since booting, or {_way_out(overlay)}")


def taken_pins(root: Path, overlay: Overlay) -> Iterator[str]:
    """Name whoever has a panel's pins now, other than a panel or that panel's bus."""
    header, bus = labelled(root, "gpio"), labelled(root, overlay.bus)
    if not header:
        return
    controller = cell(header / "phandle")
    claims: dict[int, list[Path]] = {}
    for pin, node in gpio.claims(root, header, controller):
        claims.setdefault(pin, []).append(node)
    shared = ((overlay.bus.upper(), pin) for pin in BUS_PINS.get(overlay.bus, ()))
    for name, pin in *overlay.pins().items(), *shared:
        owners = [node.name for node in claims.get(pin, [])
                  if node != bus and not node.name.startswith("pagelcd")]
        owner = "".join(owners[:1]) if pin in claims else gpio.line_owner(root, controller, pin)
        if owner:
            yield f"GPIO {pin} ({name}) is in use by '{owner}'"
