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

SPI_PANELS = {
    "12864c042": "generic,12864c042",
    "dogm128": "displayvisions,dogm128",
    "dogm132": "displayvisions,dogm132",
    "gfxhat": "pimoroni,gfx-hat",
    "gy12864": "genyu,gy12864-1489",
    "st7565r": "sitronix,st7565r",
    "st7567": "sitronix,st7567-spi",
    "tww12864h4": "tailorpixels,tww12864h4",
}
PARALLEL_PANELS = {
    "bg12864a": "bolymin,bg12864a",
    "gb1286433": "genda,gs-gb1286433",
    "ks0108-192x64": "samsung,ks0108",
    "sbn0064g": "avant,sbn0064g",
}
PANELS = SPI_PANELS | PARALLEL_PANELS

Values = Sequence[str | int | range]


def span(low: int, high: int) -> Values:
    return [range(low, high + 1)]


BARE: Values = []  # the overlay would ignore a value, even "off"
ON: Values = ["on", "yes", "true", 1]
FLAG: Values = [*ON, "off", "no", "false", 0]
PIN = span(0, 27)
SELECTS = ["spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2"]

COMMON: dict[str, Values] = {
    "rotate": [0, 90, 180, 270], "invert": FLAG, "dither": ["none", "ordered", "diffusion"],
    "refresh-ms": [0, *span(100, 86400000)], "height": span(1, 64),
    "width-mm": span(1, 1000), "height-mm": span(1, 1000),
    "reset-gpio": PIN, "no-reset": BARE, "power-gpio": PIN, "backlight-gpio": PIN,
    "backlight-pwm": FLAG, "backlight-pwm-gpio": [12, 13, 18, 19], "backlight-pwm-chan": span(0, 3),
}
SPI: dict[str, Values] = COMMON | dict.fromkeys(SELECTS, BARE) | {
    "width": span(1, 132), "speed": span(1, 2**32 - 1), "dc-gpio": PIN, "contrast": span(0, 63),
    "bias": [7, 9], "ratio": list(range(30, 70, 5)), "booster": span(4, 6),
    "max-microvolt": span(3850000, 13650000), "x-offset": span(0, 131),
    "start-line": span(0, 63), "seg-reverse": FLAG, "com-reverse": FLAG,
}
PARALLEL: dict[str, Values] = COMMON | {
    **{f"d{bit}": PIN for bit in range(8)}, "e": PIN, "rs": PIN, "rw": PIN,
    **{f"cs{chip}": PIN for chip in range(1, 5)}, "cs-low": BARE, "cs-high": BARE,
    **{f"code{chip}": span(0, 15) for chip in range(1, 5)},
    "width": span(1, 256), "busy-ns": span(1000, 1000000), "interleave": FLAG, "poll-busy": FLAG,
}

SPI_PINS = {"dc-gpio": 24, "reset-gpio": 25}
PARALLEL_PINS = {"d0": 5, "d1": 6, "d2": 12, "d3": 13, "d4": 16, "d5": 19, "d6": 20, "d7": 21,
                 "e": 17, "rs": 27, "cs1": 22, "cs2": 23, "reset-gpio": 26}
OWN_PINS = {"gfxhat": {"dc-gpio": 6, "reset-gpio": 5}, "ks0108-192x64": {"cs3": 4}}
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
        return PARALLEL if self.panel in PARALLEL_PANELS else SPI

    @property
    def values(self) -> dict[str, str | int]:
        return {name: _parse(text or "on")
                for name, _, text in (param.partition("=") for param in self.params)}

    @property
    def place(self) -> str:
        """Where the panel is attached, which is also its name at run time."""
        if self.panel in PARALLEL_PANELS:
            return "parallel"
        return ["spi0-0", *(p for p in self.params if p in SELECTS)][-1].replace("-", ".")

    def pins(self) -> dict[str, int]:
        """Map each parameter that stands for a pin in use to that pin."""
        values = self.values
        pins = PARALLEL_PINS if self.panel in PARALLEL_PANELS else SPI_PINS
        pins = pins | OWN_PINS.get(self.panel, {})
        if "cs4" in values:
            pins["cs3"] = 4
        if values.get("backlight-pwm") in ON:
            pins["backlight-pwm-gpio"] = 18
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
