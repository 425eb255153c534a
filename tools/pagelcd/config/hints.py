# SPDX-License-Identifier: GPL-2.0
"""Suggests what the user meant by an unknown panel, parameter or value."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator

from ..facts import PANELS
from ..system.devicetree import tree_path

# Raspberry Pi's ssd1306, ssd1306-spi, sh1106-spi and fbtft overlays have these names for ours.
RPI_PARAMS = {"address": "addr", "dc_pin": "dc-gpio", "reset_pin": "reset-gpio",
              "led_pin": "backlight-gpio", "sequential": "com-sequential=1",
              "inverted": "com-reverse=1", "normal": "seg-reverse=0"}
# Boards and libraries have these names for pins. "rst", for example, is our reset-gpio.
SIGNALS = {"rst": "reset", "res": "reset", "a0": "dc", "rs": "dc", "cd": "dc", "d/c": "dc",
           "bl": "backlight", "blk": "backlight", "led": "backlight", "light": "backlight"}
# People mistake these controllers for ours. Each key is their driver in mainline Linux.
OTHER_CHIPS = {
    "ssd130x": "ssd1307 ssd1322 ssd1325 ssd1327 ssd1331", "st7920": "st7920", "st7571": "st7571",
    "st7586": "st7586", "panel-mipi-dbi": "gc9a01 ili9341 ili9486 st7735 st7789",
    "fb_ssd1351": "ssd1351", "fb_uc1611": "uc1611", "hd44780": "hd44780",
}
UNITS = {"m": 1000000, "k": 1000}


def question(guesses: list[str]) -> str:
    return f"did you mean {' or '.join(guesses)}? " if guesses else ""


def _nearest(word: str, names: Iterable[str]) -> list[str]:
    def likeness(name: str) -> tuple[float, float]:
        """quick_ratio() ignores the order of letters, so swapped letters win a tie."""
        matcher = difflib.SequenceMatcher(None, name, word.lower()[:40])
        return matcher.ratio(), matcher.quick_ratio()

    return [name for name in sorted(names, key=likeness, reverse=True)[:1]
            if likeness(name)[0] >= 0.7]


def _parts(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|\d+", text.lower()))


def panels(word: str) -> list[str]:
    """Name the panels that are sold under a name, or else the one that is spelled most like it."""
    parts = _parts(word)
    sold = [" ".join([name, *params.split()]) for name, panel in PANELS.items()
            for params, text in panel.sold_as
            if parts and parts <= _parts(f"{panel.marking} {text}")]
    # If a panel matches without parameters, leave out its other sizes.
    return [words for words in dict.fromkeys(sold)
            if words in PANELS or words.split()[0] not in sold] or _nearest(word, PANELS)


def other_chip(word: str) -> str | None:
    for driver, chips in OTHER_CHIPS.items():
        for chip in filter(word.startswith, chips.split()):
            return (f"the {chip.upper()} is another kind of controller, which pagelcd does not "
                    f"drive; mainline Linux has the driver {driver} for it")
    return None


def _respelled(param: str) -> str:
    """Translate a parameter of Raspberry Pi's overlays into ours."""
    name, equals, value = param.partition("=")
    ours = RPI_PARAMS.get(name, name)
    if "=" not in ours:
        return ours + equals + value
    switched_off = value in ("0", "off", "no", "n", "false")
    return f"{ours[:-1]}{int(ours[-1]) ^ switched_off}"


def readings(param: str) -> list[str]:
    """List what a parameter may be called here, whichever panel it is for."""
    name, equals, value = param.lower().partition("=")
    signal = re.sub(r"^(gpio|pin)[-_]|[-_]?(gpio|pin)s?$", "", name)
    numbered = {"cs": "spi0-", "ce": "spi0-", "bus": "i2c", "port": "i2c"}
    return [_respelled(param), signal + equals + value,
            *([numbered[name] + value] if name in numbered else []),
            f"{SIGNALS.get(signal, signal)}-gpio{equals}{value}",
            *([f"start-line{equals}{value}"] if name == "x-offset" else [])]


def parameter(param: str, names: Iterable[str], takes: Callable[[str], bool]) -> str:
    name, equals, value = param.partition("=")
    if name in RPI_PARAMS and takes(_respelled(param)):
        return f"Raspberry Pi's {name} is {_respelled(param)} here" + (
            ", and most displays have that by default (to swap black and white, use invert); "
            if name == "inverted" else "; ")
    fitting = {spelling: other + equals + value for other in names if takes(other + equals + value)
               for spelling in (other, other.removesuffix("-gpio"))}
    return question(list(filter(takes, readings(param)))[:1]
                    or [fitting[near] for near in _nearest(name, fitting)]
                    or [f"the display {near}" for near in _nearest(param, PANELS)])


def values(param: str, allowed: Iterable[object]) -> Iterator[str]:
    """Yield other readings of a value, the likeliest first. They may be out of range too."""
    name, _, text = param.lower().partition("=")
    if name == "addr" and (found := re.fullmatch(r"(?:0x)?([0-9a-f]{2})h?", text)):
        # Boards are marked with the byte on the wire, which holds the address shifted left.
        yield from (f"addr={int(found[1], 16) >> shift:#x}" for shift in (0, 1))
    elif name == "speed" and (found := re.fullmatch(r"(\d{1,6}(?:\.\d+)?)([km]?)(?:hz)?", text)):
        units = [UNITS[found[2]]] if found[2] else list(UNITS.values())
        if not found[2] and text.endswith("hz"):
            units.insert(0, 1)
        yield from (f"speed={round(float(found[1]) * unit)}" for unit in units)
    elif name == "i2c-path":
        yield f"i2c-path={tree_path(param.partition('=')[2])}"
    else:
        words = [word for word in allowed if isinstance(word, str)]
        yield from (f"{name}={near}" for near in _nearest(text, words))
