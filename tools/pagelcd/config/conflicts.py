# SPDX-License-Identifier: GPL-2.0
"""Finds conflicts between a panel and the other panels and lines of config.txt."""

from collections.abc import Iterable, Iterator

from .. import Error
from . import buses
from .configtxt import Config, Entry
from .overlay import I2C_BUSES, Overlay
from .rivals import rivals
from .sections import Section, filters_of


def pin_users(config: Config, overlays: Iterable[Overlay], section: Section) -> dict[int, str]:
    users: dict[int, str] = {}
    for overlay in overlays:
        users |= buses.bus_pins(config, overlay, section)
        users |= {pin: f"{name} of {overlay}" for name, pin in overlay.pins().items()}
    return users


def _shares(overlay: Overlay, other: Overlay, name: str) -> bool:
    """Tell whether two panels have one D/C or reset line, and refuse that where it is not safe."""
    pin, pair = overlay.pins().get(name), (overlay, other)
    if pin is None or other.pins().get(name) != pin or "parallel" in (overlay.bus, other.bus):
        return False
    need_reset = [one for one in pair if one.effective["needs-reset"]]
    if name == "dc-gpio" and not overlay.shares_a_bus_with(other):
        reason = "only displays that take turns on one SPI bus can share it"
    elif any("power-gpio" in one.pins() for one in pair):
        reason = "it would feed the board that power-gpio has switched off"
    elif name == "reset-gpio" and need_reset and any(
            one.numbers.get("keep-on-shutdown") for one in pair if one not in need_reset):
        reason = "keep-on-shutdown pulls it up, and a PCD8544 must be in reset as it gets power"
    else:
        return True
    raise Error(f"GPIO {pin} is {name} of {other} too, but {reason}; give one of them another "
                f"{name}")


def check(config: Config, overlay: Overlay, section: Section, entries: Iterable[Entry]) -> None:
    """Refuse a panel that lacks its bus, or needs a pin twice, or another panel's pin or PWM."""
    buses.check(config, overlay, section)
    others = {entry.overlay.place: entry.overlay for entry in entries
              if config.may_apply(entry.line) and entry.line.section.overlaps(section)}.values()
    users = pin_users(config, others, section)
    users |= {overlay.pins()[name]: name for other in others for name in ("dc-gpio", "reset-gpio")
              if _shares(overlay, other, name)}
    for pin, name in (*buses.bus_pins(config, overlay, section).items(),
                      *((pin, name) for name, pin in overlay.pins().items())):
        if users.setdefault(pin, name) != name:
            raise Error(f"GPIO {pin} cannot be both {name} and {users[pin]}; move one of them")

    model = section.model or config.model
    channel = overlay.pwm_channel(model)
    if channel is None:
        return
    pin = overlay.pins()["backlight-pwm-gpio"]
    for other in overlay, *others:
        # An SPI bus's MISO pin can serve as a plain GPIO, but not for PWM.
        if buses.spi_buses(config, section).get(other.bus, ())[:1] == (pin + 1,):
            raise Error(f"GPIO {pin} cannot be both backlight-pwm-gpio and {other.bus.upper()}")
        if other is not overlay and other.pwm_channel(model) == channel:
            raise Error(f"GPIO {pin} has PWM channel {channel}, which dims {other} already; "
                        "choose another backlight-pwm-gpio")


def _scope_troubles(config: Config, entry: Entry) -> Iterator[str]:
    """Name the dtparam lines that reach the panel by mistake, or miss it."""
    if entry.overlay.place != entry.meant.place:
        line, bus = entry.taken[-1]
        yield (f"the firmware gives the dtparam={bus} at {line.where} to the display, which moves "
               f"to {bus.upper()}; if that is not meant, put a line 'dtoverlay=' above that one")
    for line in entry.closed_by.continued if entry.closed_by else ():
        if (lost := entry.own_words(line)) and lost[0] not in I2C_BUSES and \
                config.counts(line, entry.line.section):
            yield (f"{lost[0]} at {line.where} does not reach the display, whose parameters end at "
                   "'dtoverlay='; move it above that line")


def troubles(config: Config, entry: Entry) -> Iterator[str]:
    """Name the other lines that keep a panel from working."""
    yield from rivals(config, entry)
    yield from _scope_troubles(config, entry)
    yield from buses.troubles(config, entry)
    model = entry.line.section.model or config.model
    if entry.overlay.pwm_channel(model) is not None and "pi5" not in filters_of(model):
        if (audio := config.dtparam("audio", entry.line.section)) and audio[1]:
            yield (f"dtparam=audio=on at {audio[0].where} lets analogue sound use the PWM that "
                   "dims the backlight; set it to off")
