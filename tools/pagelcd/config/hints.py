# SPDX-License-Identifier: GPL-2.0
"""Guesses what a word that is refused was meant to be."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator

from ..facts import PANELS, SOLD_AS

# The words of Raspberry Pi's ssd1306, ssd1306-spi, sh1106-spi and fbtft overlays
THEIRS = {"address": "addr", "dc_pin": "dc-gpio", "reset_pin": "reset-gpio",
          "led_pin": "backlight-gpio", "sequential": "com-sequential=1",
          "inverted": "com-reverse=1", "normal": "seg-reverse=0"}
UNITS = {"m": 1000000, "k": 1000}


def question(guesses: list[str]) -> str:
    return f"did you mean {' or '.join(guesses)}? " if guesses else ""


def _nearest(word: str, names: Iterable[str]) -> list[str]:
    def likeness(name: str) -> tuple[float, float]:
        """The second ignores the order of letters, so that of equals a transposition wins."""
        matcher = difflib.SequenceMatcher(None, name, word.lower()[:40])
        return matcher.ratio(), matcher.quick_ratio()

    return [name for name in sorted(names, key=likeness, reverse=True)[:1]
            if likeness(name)[0] >= 0.7]


def _parts(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|\d+", text.lower()))


def panels(word: str) -> list[str]:
    """Name the panels that are sold under a name, or else the one that is spelled most like it."""
    parts = _parts(word)
    return [name for name in PANELS if parts and parts <= _parts(" ".join(SOLD_AS[name]))] or \
        _nearest(word, PANELS)


def respelled(param: str) -> str:
    """Put one of Raspberry Pi's parameters in our words."""
    name, equals, value = param.partition("=")
    ours = THEIRS.get(name, name)
    if "=" not in ours:
        return ours + equals + value
    switched_off = value in ("0", "off", "no", "n", "false")
    return f"{ours[:-1]}{int(ours[-1]) ^ switched_off}"


def parameter(param: str, names: Collection[str]) -> str:
    name, equals, value = param.partition("=")
    if name in THEIRS and respelled(param).partition("=")[0] in names:
        return f"Raspberry Pi's {name} is {respelled(param)} here" + (
            ", and most panels have that by default (to swap black and white, use invert); "
            if name == "inverted" else "; ")
    return question([near + equals + value for near in _nearest(name, names)]
                    or [f"the panel {near}" for near in _nearest(param, PANELS)])


def values(param: str, allowed: Iterable[object]) -> Iterator[str]:
    """Yield other readings of a value, the likeliest first. They may be out of range too."""
    name, _, text = param.lower().partition("=")
    if name == "addr" and (found := re.fullmatch(r"(?:0x)?([0-9a-f]{2})h?", text)):
        # Boards are marked with the byte on the wire, which holds the address shifted left.
        yield from (f"addr={int(found[1], 16) >> shift:#x}" for shift in (0, 1))
    elif name == "speed" and (found := re.fullmatch(r"(\d{1,6}(?:\.\d+)?)([km]?)(?:hz)?", text)):
        units = [UNITS[found[2]]] if found[2] else [1] * text.endswith("hz") + [*UNITS.values()]
        yield from (f"speed={round(float(found[1]) * unit)}" for unit in units)
    else:
        words = [word for word in allowed if isinstance(word, str)]
        yield from (f"{name}={near}" for near in _nearest(text, words))
