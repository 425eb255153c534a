# SPDX-License-Identifier: GPL-2.0
"""The lines of config.txt that create a panel's bus, enable it and set its clock."""

import re
from collections.abc import Iterable, Iterator

from .. import Error
from .configtxt import Config, Entry
from .overlay import BASE_BUSES, I2C_BUSES, SELECTS, SPI_GPIOS, Overlay, i2c_buses
from .sections import Section, filters_of

I2C_PINS = {"i2c0": (0, 1), "i2c1": (2, 3)}
# Each SPI bus has the GPIOs of MOSI, SCLK and its chip selects. MISO is MOSI's number minus one.
# Every Pi has the buses in SPI_PINS.
SPI_PINS = {"spi0": (10, 11, 8, 7), "spi1": (20, 21, 18, 17, 16)}
FURTHER_SPI_PINS = {
    "pi4": {"spi3": (2, 3, 0, 24), "spi4": (6, 7, 4, 25), "spi5": (14, 15, 12, 26),
            "spi6": (20, 21, 18, 27)},
    "pi5": {"spi2": (2, 3, 0, 24), "spi3": (6, 7, 4, 25), "spi5": (14, 15, 12, 26)}}
# These dtparam names switch a bus of the base device tree on or off.
SWITCHES = {"spi0": ["spi"], "i2c0": ["i2c_vc", "i2c0"], "i2c1": ["i2c_arm", "i2c", "i2c1"]}
USUAL_HZ = 100000
GPIO_BUS = re.compile(r"/i2c@[0-9a-f]+")


def _entries(config: Config, pattern: str, section: Section) -> list[Entry]:
    return [entry for entry in config.loads
            if re.fullmatch(pattern, entry.name) and config.counts(entry.line, section)]


def spi_buses(config: Config, section: Section) -> dict[str, tuple[int, ...]]:
    """Map each SPI bus to its pins. An unknown Pi may have any bus, with a Pi 4's SPI3."""
    kinds: Iterable[str] = filters_of(section.model or config.model)
    if not kinds:
        kinds = ["pi5"] if _entries(config, r"spi\d-\dcs-pi5", section) else ["pi5", "pi4"]
    return SPI_PINS | {bus: pins for kind in kinds
                       for bus, pins in FURTHER_SPI_PINS.get(kind, {}).items()}


def data_and_clock(config: Config, bus: str, section: Section) -> tuple[int, ...]:
    return (spi_buses(config, section) | I2C_PINS).get(bus, ())[:2]


def _selects(config: Config, bus: str, section: Section) -> tuple[Entry | None, list[int]]:
    """Find the spiN-Mcs overlay that sets up a bus, and the pins that the bus then claims."""
    usual = spi_buses(config, section)[bus][2:]
    for entry in _entries(config, f"{bus}-[0-3]cs(-inverted|-pi5)?", section)[-1:]:
        count = int(entry.name.removeprefix(f"{bus}-")[0])
        return entry, [entry.meant.numbers.get(f"cs{select}_pin", pin)
                       for select, pin in enumerate(usual[:count])]
    return None, list(usual)


def bus_pins(config: Config, overlay: Overlay, section: Section) -> dict[int, str]:
    bus = overlay.bus
    users = dict.fromkeys(data_and_clock(config, bus, section), bus.upper())
    if bus not in spi_buses(config, section):
        return users
    setup, pins = _selects(config, bus, section)
    if bus != "spi0" and not setup:  # Assume the spiN-Mcs line that the display needs.
        del pins[overlay.select + 1:]
    return users | {pin: f"CE{select} of {bus.upper()}" for select, pin in enumerate(pins)}


def _gpio_buses(config: Config, section: Section) -> dict[str, Entry]:
    """Map the path of each bus on GPIOs to the first line that makes it."""
    return {f"/i2c@{entry.meant.numbers.get('bus', 0):x}": entry
            for entry in reversed(_entries(config, "i2c-gpio", section))}


def _gpio_bus_advice(config: Config, overlay: Overlay, section: Section) -> str:
    made = _gpio_buses(config, section)
    if not made:
        return "load dtoverlay=i2c-gpio above the display's line, and give i2c-path=/i2c@0"
    same_number = f"/i2c@{overlay.bus.removeprefix('i2c')}"
    return " or ".join(f"give i2c-path={path} for the i2c-gpio at {made[path].line.where}"
                       for path in ([same_number] if same_number in made else sorted(made)))


def creating_entry(config: Config, entry: Entry) -> Entry | None:
    """Find the line that adds the bus of a panel's i2c-path."""
    path, section = entry.overlay.i2c_path, entry.line.section
    if "/mux@" in path:
        return next(iter(_entries(config, "i2c-mux", section)), None)
    # The alias i2c_gpio always points to /i2c@0, even if the bus has another number.
    return _gpio_buses(config, section).get("/i2c@0" if path == "i2c_gpio" else path)


def check(config: Config, overlay: Overlay, section: Section) -> None:
    """Refuse a bus that this Pi lacks, or that cannot do what the panel asks."""
    model = section.model or config.model
    has = spi_buses(config, section)
    if overlay.place.replace(".", "-") in SELECTS and overlay.bus not in has:
        raise Error(f"{overlay.bus}: a [{model or 'pi5'}] has no such bus on its header, only "
                    f"{', '.join(has)}; for other pins give {', '.join(SPI_GPIOS)}")
    if overlay.i2c_path or overlay.bus not in I2C_BUSES:
        return
    if overlay.bus not in i2c_buses(model):
        raise Error(f"{overlay.bus}: a [{model}] has no such bus on its header, only "
                    f"{', '.join(i2c_buses(model))}; for other pins "
                    + _gpio_bus_advice(config, overlay, section))
    if overlay.numbers.get("ignore-nak"):
        raise Error("ignore-nak: the Pi's own controller stops at a missing acknowledge; "
                    + _gpio_bus_advice(config, overlay, section))


def _clock_troubles(config: Config, entry: Entry, setups: list[Entry], speed: int) -> Iterator[str]:
    bus = entry.overlay.bus
    # Before the Pi 5, the overlays i2c0 and i2c1 only move pins.
    model = entry.line.section.model or config.model
    sets_clock = bus not in BASE_BUSES or "pi5" in filters_of(model)
    for setup in setups[-1:]:
        if setup.order > entry.order and (sets_clock or setup.name.endswith("-pi5")) and \
                setup.meant.numbers.get("baudrate", USUAL_HZ) != speed:
            yield (f"dtoverlay={setup.name} at {setup.line.where} sets the clock again, and undoes "
                   f"speed={speed}; give it baudrate={speed}, or move it above the display's line")
    # The firmware applies an overlay at the next dtoverlay line, so only a later dtparam wins.
    merged = next((other.order for other in config.loads if other.order > entry.order),
                  len(config.settings))
    for name in SWITCHES.get(bus, []):
        if (clock := config.dtparam(f"{name}_baudrate", entry.line.section, merged)) and \
                clock[1] != speed:
            yield (f"dtparam={name}_baudrate at {clock[0].where} sets the clock again, and undoes "
                   f"speed={speed}; keep one of the two")


def _i2c_troubles(config: Config, entry: Entry) -> Iterator[str]:
    overlay, section = entry.overlay, entry.line.section
    bus, speed = overlay.bus, overlay.numbers.get("speed")
    setups = _entries(config, f"{bus}(-pi5)?", section)
    if bus not in BASE_BUSES and not setups:
        advice = f"dtoverlay={bus}{f',baudrate={speed}' if speed else ''} for its pins"
        if f"/i2c@{bus[-1]}" in _gpio_buses(config, section):
            advice += f"; or {_gpio_bus_advice(config, overlay, section)}"
        yield f"{bus.upper()} needs {advice}"
    if speed:
        yield from _clock_troubles(config, entry, setups, speed)


def _path_troubles(config: Config, entry: Entry) -> Iterator[str]:
    path, section = entry.overlay.i2c_path, entry.line.section
    if made_by := creating_entry(config, entry):
        if made_by.order > entry.order:
            yield f"{made_by.name} at {made_by.line.where} must be above the display's line"
    elif (GPIO_BUS.fullmatch(path) or path == "i2c_gpio") and _gpio_buses(config, section):
        yield f"no line makes {path}; {_gpio_bus_advice(config, entry.overlay, section)}"
    is_cameras = re.search("^i2c10$|i2c0mux", path)
    if is_cameras and "pi5" not in filters_of(section.model or config.model):
        if not any((switch := config.dtparam(name, section)) and switch[1]
                   for name in SWITCHES["i2c0"]):
            yield "the camera's bus needs dtparam=i2c_vc=on, above the display's line"
    if "speed" in entry.overlay.given:
        yield "speed may not reach a bus that i2c-path names; set the clock in that bus's overlay"


def _spi_troubles(config: Config, entry: Entry) -> Iterator[str]:
    bus, select, section = entry.overlay.bus, entry.overlay.select, entry.line.section
    needed = f"dtoverlay={bus}-{select + 1}cs"
    setup, pins = _selects(config, bus, section)
    if setup and len(pins) <= select:
        yield f"{setup.name} at {setup.line.where} gives {bus.upper()} no CE{select}; use {needed}"
    elif bus != "spi0" and not setup:
        yield f"{bus.upper()} needs {needed} on a line above the display's"
    elif bus != "spi0" and setup and setup.order > entry.order:
        yield (f"{setup.name} at {setup.line.where} gives the chip select back to spidev; "
               "move it above the display's line")


def troubles(config: Config, entry: Entry) -> Iterator[str]:
    """Name the lines that a panel's bus lacks, and those that undo it."""
    if entry.overlay.bus in spi_buses(config, entry.line.section):
        yield from _spi_troubles(config, entry)
    elif entry.overlay.bus in I2C_BUSES:
        yield from _i2c_troubles(config, entry)
    elif entry.overlay.i2c_path:
        yield from _path_troubles(config, entry)
    for name in SWITCHES.get(entry.overlay.bus, []):
        if (switch := config.dtparam(name, entry.line.section, entry.order)) and not switch[1]:
            yield (f"dtparam={name}=off at {switch[0].where} switches the display's bus off again; "
                   "remove it")
