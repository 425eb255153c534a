# SPDX-License-Identifier: GPL-2.0
"""Reads the panels and the parameters' ranges from the drivers and the overlays."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pagelcd.limits import microvolt
from . import build, firmware
from .cache import TOP, sources
from .devicetree import Tree

Values = list[str | int | range]

UNITS = {"HZ_PER_MHZ": "1000000", "U16_MAX": "65535", "U32_MAX": "4294967295", "true": "1"}
# A row's field has its parameter's name, with these exceptions.
RENAMED = {"column_offset": "x-offset"}


@dataclass(frozen=True)
class Panel:
    about: str  # the comment that opens its overlay
    compatible: str
    family: str  # its folder in drivers/
    bus: str
    row: dict[str, int]
    pins: dict[str, int]
    spare_pins: dict[str, int]  # in use only once another parameter asks for them
    wiring: list[str]  # its overlay's other defaults, as parameters


@functools.cache
def _drivers(family: str = "*") -> str:
    return "".join(path.read_text() for path in sources(f"drivers/{family}/*.[ch]"))


@functools.cache
def number(expression: str) -> int:
    """Work out a sum or product in C that may name the drivers' macros."""
    macros = UNITS | dict(re.findall(r"^#define (\w+)\s+(.*)", _drivers(), re.M))
    expanded = re.sub(r"\b[A-Za-z]\w*", lambda name: str(number(macros[str(name[0])])),
                      expression)
    return int(eval(expanded))


def _span(low: str, high: str, step: str = "1") -> Values:
    values = range(number(low), number(high) + 1, number(step))
    return [values] if values.step == 1 else list(values)


def ranges() -> dict[str, dict[str, Values]]:
    """Give, for each family, what its driver takes for each parameter that has a range."""
    common: dict[str, Values] = {
        "rotate": [0, 90, 180, 270],
        "dither": re.findall(r'\[PAGELCD_DITHER_\w+\] = "(\w+)"', _drivers()),
        "fb-depth": [16, 32],
        "refresh-ms": [0, *_span("PAGELCD_MIN_REFRESH_MS", "PAGELCD_MAX_REFRESH_MS")],
        "height": _span("1", "PAGELCD_MAX_HEIGHT"),
        **dict.fromkeys(["width-mm", "height-mm"], _span("0", "PAGELCD_MAX_MM")),
    }
    weakest = microvolt(number("ST7567_MIN_RATIO"), 0)
    strongest = microvolt(number("ST7567_MAX_RATIO"), number("ST7567_MAX_CONTRAST"))
    return {
        "st7567": common | {
            "width": _span("1", "ST7567_COLUMNS"),
            "speed": _span("1", "U32_MAX"),
            "contrast": _span("0", "ST7567_MAX_CONTRAST"),
            "bias": _span("ST7567_MIN_BIAS", "ST7567_MAX_BIAS"),
            "ratio": _span("ST7567_MIN_RATIO", "ST7567_MAX_RATIO", "ST7567_RATIO_STEP"),
            "booster": _span("ST7567_MIN_BOOSTER", "ST7567_MAX_BOOSTER"),
            "max-microvolt": [range(weakest, strongest + 1)],
            "x-offset": _span("0", "ST7567_COLUMNS - 1"),
            "start-line": _span("0", "PAGELCD_LINES - 1"),
        },
        "sbn0064g": common | {
            "width": _span("1", "PAGELCD_MAX_WIDTH"),
            "busy-ns": _span("SBN0064G_MIN_BUSY_NS", "SBN0064G_MAX_BUSY_NS"),
            **{f"code{chip + 1}": _span("0", "(1 << PAGELCD_MAX_CHIPS) - 1")
               for chip in range(number("PAGELCD_MAX_CHIPS"))},
        },
    }


def shared_defaults() -> dict[str, int]:
    return {"refresh-ms": number("PAGELCD_DEFAULT_REFRESH_MS"),
            "fb-depth": number("PAGELCD_DEFAULT_DEPTH"),
            "busy-ns": number("SBN0064G_DEFAULT_BUSY_NS")}


def compatibles(family: str) -> dict[str, dict[str, int]]:
    """Give the row of each of a driver's compatibles."""
    rows = {name: {RENAMED.get(field, field.replace("_", "-")): number(value)
                   for field, value in re.findall(r"\.(\w+) = (\w[^,}]*)", body)}
            for name, body in re.findall(r"^static const struct \w+ (\w+_(?:panel|glass)) = "
                                         r"\{(.*?)^\};", _drivers(family), re.M | re.S)}
    return {compatible: rows[name] if name else {} for compatible, name in
            re.findall(r'\.compatible = "(.*?)"(?:, \.data = &(\w+))?', _drivers(family))}


def overrides(overlay: Tree) -> Iterator[tuple[str, str, str, int]]:
    """Yield each parameter with a node, a property and the cell of it that its value goes to."""
    for name in overlay.nodes["/__overrides__"]:
        for change in firmware.overrides(overlay, name):
            if change.node and change.offset is not None and not change.literal:
                yield name, change.node, change.name, change.offset // 4


def _panel(source: Path) -> Panel:
    overlay = Tree(build.overlays() / source.with_suffix(".dtbo").name)
    node = overlay.label("panel")
    compatible = overlay.text(node, "compatible")
    families = (path.parent.name for path in sources("drivers/*/*_panels.c"))
    family = next((family for family in families if compatible in compatibles(family)), None)
    if not family:
        raise LookupError(f"no driver has a row for {source.name}'s {compatible}")

    pins: dict[str, int] = {}
    spare = {}
    for name, path, prop, cell in overrides(overlay):
        if prop.endswith(("gpios", "pins")) and prop in overlay.nodes[path]:
            if path == node:
                pins[name] = overlay.cells(path, prop)[cell]
            elif name not in pins and (pin := overlay.cells(path, prop)[cell]):
                spare[name] = pin

    if "reg" in overlay.nodes[node]:
        bus, wiring = "spi", [f"speed={overlay.cells(node, 'spi-max-frequency')[0]}"]
    else:
        bus, wiring = "parallel", ["cs-low" if overlay.cells(node, "cs-gpios")[2] else "cs-high"]
    about = source.read_text().partition("/*")[2].partition("*/")[0].replace("\n *", " ")
    return Panel(" ".join(about.split()), compatible, family, bus, compatibles(family)[compatible],
                 pins, spare, wiring)


@functools.cache
def panels() -> dict[str, Panel]:
    return {path.stem.removeprefix("pagelcd-"): _panel(path)
            for path in sorted(TOP.glob("dts-overlays/pagelcd-*.dts"))}
