# SPDX-License-Identifier: GPL-2.0
"""Reads the panels and the parameters' ranges from the drivers and the overlays."""

import functools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import build, firmware
from .cache import TOP, run, sources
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
    chip: str
    bus: str
    row: dict[str, int]
    pins: dict[str, int]
    spare_pins: dict[str, int]  # in use only once another parameter asks for them
    wiring: list[str]  # its overlay's other defaults, as parameters


@functools.cache
def _drivers(family: str = "*") -> str:
    return "".join(path.read_text() for path in sources(f"drivers/{family}/*.[ch]"))


def _evaluate(expression: str) -> int:
    plain = re.sub(r"\b[A-Za-z]\w*", lambda name: UNITS[name[0]], expression)
    return int(eval(re.sub(r"(?<=\d)U", "", plain).replace("/", "//")))


@functools.cache
def _expanded(text: str) -> str:
    """Have the preprocessor put in the drivers' macros."""
    macros = re.findall(r"^#define (?:.*\\\n)*.*\n", _drivers(), re.M)
    return run("cpp", "-P", "-w", stdin="".join(macros) + text)


def number(expression: str) -> int:
    """Work out a sum or product in C that may name the drivers' macros."""
    return _evaluate(_expanded(expression).strip())


def _fields(body: str) -> dict[str, int]:
    return {RENAMED.get(field, field.replace("_", "-")): _evaluate(value)
            for field, value in re.findall(r"\.(\w+) = ([\w(][^,}]*)", body)}


def _span(low: str, high: str, step: str = "1") -> Values:
    values = range(number(low), number(high) + 1, number(step))
    return [values] if values.step == 1 else list(values)


@functools.cache
def _serial_chips() -> dict[str, str]:
    """Give the initialiser of each struct pagelcd_serial_chip."""
    found = re.findall(r"^const struct pagelcd_serial_chip (\w+)_chip = (\{.*?\});", _drivers(),
                       re.M | re.S)
    return {name: " ".join(_expanded(body).split()) for name, body in found}


def _serial_ranges(body: str) -> dict[str, Values]:
    least, most = (Counter(_fields(re.findall(rf"\.{end} = \{{((?:[^{{}}]|\{{.*?\}})*)\}}",
                                              body)[0])) for end in ("least", "most"))
    least.update(width=1, height=not least["height"])
    ranges: dict[str, Values] = {name: [range(least[name], most[name] + 1)] for name in most}
    if "ratio" in ranges:
        ranges["ratio"] = _span(str(least["ratio"]), str(most["ratio"]), "ST7567_RATIO_STEP")
    return ranges


@functools.cache
def ranges() -> dict[str, dict[str, Values]]:
    """Give what the drivers take for each parameter: on any panel, on a bus and on a chip."""
    return {
        "any": {
            "rotate": [0, 90, 180, 270],
            "dither": re.findall(r'\[PAGELCD_DITHER_\w+\] = "(\w+)"', _drivers()),
            "fb-depth": [16, 32],
            "refresh-ms": [0, *_span("PAGELCD_MIN_RESYNC_MS", "PAGELCD_MAX_RESYNC_MS")],
            "blank-sec": _span("0", "PAGELCD_MAX_BLANK_SEC"),
            **dict.fromkeys(["width-mm", "height-mm"], _span("0", "PAGELCD_MAX_MM")),
        },
        "spi": {"speed": _span("1", "U32_MAX")},
        # From SMBus's slowest clock to the chips' fastest, and where they can be strapped to
        "i2c": {"speed": [range(10000, 400001)],
                "addr": [range(0x3c, 0x40)]},
        "parallel": {
            "busy-ns": _span("SBN0064G_MIN_BUSY_NS", "SBN0064G_MAX_BUSY_NS"),
            **{f"code{chip + 1}": _span("0", "(1 << PAGELCD_MAX_CHIPS) - 1")
               for chip in range(number("PAGELCD_MAX_CHIPS"))},
        },
        "sbn0064g": {"width": _span("1", "PAGELCD_MAX_WIDTH"),
                     "height": _span("1", "PAGELCD_MAX_HEIGHT")},
        **{chip: _serial_ranges(body) for chip, body in _serial_chips().items()},
    }


def ranges_of(panel: Panel) -> dict[str, Values]:
    return ranges()["any"] | ranges()[panel.bus] | ranges()[panel.chip]


def shared_defaults() -> dict[str, int]:
    return {"refresh-ms": number("PAGELCD_DEFAULT_RESYNC_MS"),
            "fb-depth": number("PAGELCD_DEFAULT_DEPTH"),
            "busy-ns": number("SBN0064G_DEFAULT_BUSY_NS")}


@functools.cache
def compatibles(family: str) -> dict[str, tuple[str, dict[str, int]]]:
    """Give the chip and the row of each of a driver's compatibles."""
    rows = dict(re.findall(r"^static const struct \w+ (\w+_(?:panel|glass)) = \{(.*?)^\};",
                           _drivers(family), re.M | re.S))

    def read(body: str) -> tuple[str, dict[str, int]]:
        chip = next(iter(re.findall(r"&(\w+)_chip", body)), family)
        traits = re.findall(r"\.(emissive|needs_reset) = true", _serial_chips().get(chip, ""))
        row = _fields(_expanded(body)) | {trait.replace("_", "-"): 1 for trait in traits}
        if "emissive" in traits:
            row["blank-sec"] = number("PAGELCD_OLED_BLANK_SEC")
        return chip, row

    return {compatible: read(rows.get(name, "")) for compatible, name in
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

    chip, row = compatibles(family)[compatible]
    pins: dict[str, int] = {}
    spare = {}
    for name, path, prop, cell in overrides(overlay):
        if prop.endswith(("gpios", "pins")) and prop in overlay.nodes[path]:
            if path == node:
                pins[name] = overlay.cells(path, prop)[cell]
            elif name not in pins and (pin := overlay.cells(path, prop)[cell]):
                spare[name] = pin
        elif path == node and prop in overlay.nodes[node] and name != "speed":
            row = row | {name: overlay.cells(node, prop)[cell]}

    if "addr" in row:
        bus, wiring = "i2c", [f"addr={row['addr']:#x}"]
    elif "reg" in overlay.nodes[node]:
        bus, wiring = "spi", [f"speed={overlay.cells(node, 'spi-max-frequency')[0]}"]
    else:
        bus, wiring = "parallel", ["cs-low" if overlay.cells(node, "cs-gpios")[2] else "cs-high"]
    about = source.read_text().partition("/*")[2].partition("*/")[0].replace("\n *", " ")
    return Panel(" ".join(about.split()), compatible, family, chip, bus, row, pins, spare, wiring)


@functools.cache
def panels() -> dict[str, Panel]:
    return {path.stem.removeprefix("pagelcd-"): _panel(path)
            for path in sorted(TOP.glob("dts-overlays/pagelcd-*.dts"))}
