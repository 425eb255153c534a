# SPDX-License-Identifier: GPL-2.0
"""The overlays and what their parameters accept.

The firmware ignores a bad parameter in silence and the driver objects only
after a reboot, so mistakes are caught here first.
"""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from . import Error
from .facts import PANELS, RANGES

Values = Sequence[str | int | range]

BARE: Values = []  # the overlay would ignore a value, even "off"
ON: Values = ["on", "yes", "true", 1]
FLAG: Values = [*ON, "off", "no", "false", 0]
PIN: Values = [range(28)]
SELECTS = ["spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2"]

# The parameters that have no range in the driver
COMMON: dict[str, Values] = {
    "invert": FLAG, "reset-gpio": PIN, "no-reset": BARE, "power-gpio": PIN, "backlight-gpio": PIN,
    "backlight-pwm": FLAG, "backlight-pwm-gpio": [12, 13, 18, 19], "backlight-pwm-chan": [range(4)],
}
BY_BUS: dict[str, dict[str, Values]] = {
    "spi": {**dict.fromkeys(SELECTS, BARE),
            "dc-gpio": PIN, "seg-reverse": FLAG, "com-reverse": FLAG},
    "parallel": {**{f"d{bit}": PIN for bit in range(8)}, "e": PIN, "rs": PIN, "rw": PIN,
                 **{f"cs{chip}": PIN for chip in range(1, 5)}, "cs-low": BARE, "cs-high": BARE,
                 "interleave": FLAG, "poll-busy": FLAG},
}
BUS_PINS = {"spi0": (10, 11), "spi1": (20, 21)}


def _listing(names: Iterable[str]) -> str:
    return "\n" + textwrap.fill(" ".join(sorted(names)), initial_indent="  ",
                                subsequent_indent="  ", break_on_hyphens=False)


def _parse(text: str) -> str | int:
    # The firmware reads a leading zero as octal: leave that as text, to be refused.
    return int(text, 0) if re.fullmatch(r"0|[1-9][0-9]*|0x[0-9a-fA-F]+", text) else text


def _check_value(param: str, allowed: Values) -> None:
    name, has_value, text = param.partition("=")
    if allowed is BARE:
        if has_value:
            raise Error(f"{param}: {name} takes no value")
    elif has_value or allowed is not FLAG:
        value = _parse(text)
        if not any(value == one or isinstance(one, range) and isinstance(value, int)
                   and value in one for one in allowed):
            words = (f"{one[0]} to {one[-1]}" if isinstance(one, range) else str(one)
                     for one in allowed)
            raise Error(f"{param}: {name} takes {', '.join(words)}")


def check_panel(panel: str) -> None:
    if panel not in PANELS:
        raise Error(f"unknown panel '{panel}'; the panels are:{_listing(PANELS)}")


@dataclass(frozen=True)
class Overlay:
    """One panel as config.txt has it. Each parameter is NAME or NAME=VALUE."""

    panel: str
    params: tuple[str, ...] = ()

    @property
    def accepted(self) -> dict[str, Values]:
        panel = PANELS.get(self.panel)
        return {**COMMON, **BY_BUS[panel.bus], **RANGES[panel.family]} if panel else {}

    @property
    def values(self) -> dict[str, str | int]:
        return {name: _parse(text or "on")
                for name, _, text in (param.partition("=") for param in self.params)}

    @property
    def place(self) -> str:
        """Where the panel is attached, which is also its name at run time."""
        if self.panel in PANELS and PANELS[self.panel].bus == "parallel":
            return "parallel"
        return ["spi0-0", *(p for p in self.params if p in SELECTS)][-1].replace("-", ".")

    def pins(self) -> dict[str, int]:
        """Map each parameter that stands for a pin in use to that pin."""
        values = self.values
        if self.panel not in PANELS:
            return {}
        pins, spare = dict(PANELS[self.panel].pins), PANELS[self.panel].spare_pins
        if "cs4" in values and "cs3" in spare:
            pins["cs3"] = spare["cs3"]
        if values.get("backlight-pwm") in ON:
            pins["backlight-pwm-gpio"] = spare["backlight-pwm-gpio"]
        for name, value in values.items():
            if isinstance(value, int) and (self.accepted.get(name) is PIN or name.endswith("gpio")):
                pins[name] = value
        if "no-reset" in values:
            del pins["reset-gpio"]
        return pins

    def check(self, others: Iterable["Overlay"] = ()) -> None:
        """Refuse what cannot work, alone or beside the other panels."""
        check_panel(self.panel)
        for param in self.params:
            name = param.partition("=")[0]
            if name not in self.accepted:
                raise Error(f"unknown parameter '{name}'; those of {self.panel} are:"
                            + _listing(self.accepted))
            _check_value(param, self.accepted[name])
        if self.values.get("poll-busy") in ON and "rw" not in self.values:
            raise Error("poll-busy needs rw=PIN, and a level shifter on the data lines")

        users: dict[int, str] = {}
        for other in others:
            users |= dict.fromkeys(BUS_PINS.get(other.place[:4], ()), other.place[:4].upper())
            users |= {pin: f"{name} of {other.panel} ({other.place})"
                      for name, pin in other.pins().items()}
        bus = self.place[:4].upper()
        mine = [*((bus, pin) for pin in BUS_PINS.get(self.place[:4], ())), *self.pins().items()]
        for name, pin in mine:
            if users.setdefault(pin, name) != name:
                raise Error(f"GPIO {pin} cannot be both {name} and {users[pin]}")
