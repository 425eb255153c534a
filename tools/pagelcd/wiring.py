# SPDX-License-Identifier: GPL-2.0
"""How a panel gets on with the other panels, and with the rest of config.txt."""

import re
from collections.abc import Iterable, Iterator

from . import Error, rivals
from .configtxt import Config, Entry, Line
from .overlay import I2C_BUSES, Overlay, is_on
from .sections import Section, passed_by

# Data and clock. A panel can take data in as a plain GPIO, but not for PWM.
BUS_PINS = {"spi0": (10, 11), "spi1": (20, 21), "i2c0": (0, 1), "i2c1": (2, 3)}
DATA_IN = {"spi0": 9, "spi1": 19}
SELECT_PINS = {"spi0": (8, 7), "spi1": (18, 17, 16)}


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


def troubles(config: Config, entry: Entry) -> Iterator[str]:
    """Name the other lines that keep a panel from working."""
    yield from rivals.claims(config, entry)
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
