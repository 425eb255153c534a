# SPDX-License-Identifier: GPL-2.0
"""Reads the panels and the parameters' ranges from the drivers and the overlays."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import build, firmware
from .checkout import TOP, sources
from .compiled import Program, Value
from .devicetree import Tree

Values = list[str | int | range]

FAMILIES = [path.parent.name for path in sources("drivers/*/*_panels.c")]
ONE_FILE = {"core": "core/pagelcd_property.c", "extras": "extras/pagelcd_blanking.c"}
# What pagelcdctl calculates with, and what the ranges and defaults below are made of
TOOL_MACROS = """ST7567_MAX_CONTRAST ST7567_REFERENCE_UV ST7567_VOLUME_BASE ST7567_MEDIUM_ROWS
    PCD8544_BASE_UV PCD8544_STEP_UV SBN0064G_COLUMNS SBN0064G_FRAME_RATE PAGELCD_SHORT_ROWS
    PAGELCD_LINES SH1107_SMALL_SIDE""".split()
RANGE_MACROS = """PAGELCD_MIN_REFRESH_MS PAGELCD_MAX_REFRESH_MS PAGELCD_DEFAULT_REFRESH_MS
    PAGELCD_MAX_BLANK_SEC PAGELCD_OLED_BLANK_SEC PAGELCD_MAX_MM PAGELCD_DEFAULT_DEPTH
    PAGELCD_MAX_CHIPS PAGELCD_MAX_WIDTH PAGELCD_DEFAULT_THRESHOLD ST7567_RATIO_STEP
    SBN0064G_MIN_BUSY_NS SBN0064G_MAX_BUSY_NS SBN0064G_DEFAULT_BUSY_NS""".split()
# A row's field has its parameter's name, with these exceptions.
RENAMED = {"column_offset": "x-offset"}


@dataclass(frozen=True)
class PanelSource:
    about: str  # the comment that opens its overlay
    products: list[tuple[str, str]]  # from each comment "Also TEXT: PARAMETERS", reversed
    labels: list[str]  # that the base tree must have
    compatible: str
    family: str  # its folder in drivers/
    chip: str
    bus: str
    row: dict[str, int]
    pins: dict[str, int]
    spare_pins: dict[str, int]  # in use only once another parameter asks for them
    wiring: list[str]  # its overlay's other defaults, as parameters


@dataclass(frozen=True)
class Row:
    """What a driver has for one compatible"""

    chip: str
    values: dict[str, int]
    ranges: dict[str, Values]
    sizes: dict[str, dict[str, int]] = field(default_factory=dict)  # by WIDTHxHEIGHT
    symbol: str = ""  # its name in the source


@functools.cache
def _program(family: str) -> Program:
    return Program(ONE_FILE.get(family, f"{family}/*.c"), TOOL_MACROS + RANGE_MACROS)


@functools.cache
def macros() -> dict[str, int]:
    return {name: value for family in (*ONE_FILE, *FAMILIES)
            for name, value in _program(family).macros.items()}


def _fields(struct: Value) -> dict[str, int]:
    """Give the numbers in a row that are not 0, by their parameters' names."""
    return {RENAMED.get(name, name.replace("_", "-")): value
            for name, value in (struct.get("display", {}) | struct).items()
            if value and name not in ("chip", "display", "sizes")}


def _span(low: int | str, high: int | str) -> Values:
    """Either end is a number or a macro."""
    first, last = (macros()[end] if isinstance(end, str) else end for end in (low, high))
    return [range(first, last + 1)]


def _serial_row(program: Program, address: int) -> Row:
    panel = program.struct("pagelcd_panel", address)
    chip = program.struct("pagelcd_serial_chip", panel["chip"])
    del panel["frame_rate"]  # only a size has its own
    values = _fields(panel | {trait: chip[trait]
                              for trait in ("emissive", "needs_reset", "frame_rate",
                                            "transposed")})
    if chip["emissive"]:
        values["blank-sec"] = macros()["PAGELCD_OLED_BLANK_SEC"]

    least = {"width": 1, "height": 1} | _fields(chip["limits"]["min"])
    most = _fields(chip["limits"]["max"])
    ranges = {name: _span(least.get(name, 0), most[name]) for name in most}
    if "ratio" in ranges:
        ranges["ratio"] = [*range(least["ratio"], most["ratio"] + 1, macros()["ST7567_RATIO_STEP"])]
    sizes = program.variable(program.symbol(panel["sizes"]))[:-1] if panel["sizes"] else []
    return Row(program.symbol(panel["chip"]).removesuffix("_chip"), values, ranges,
               {f"{size['width']}x{size['height']}": {
                   "x-offset": size["column_offset"], "com-sequential": size["com_sequential"]}
                for size in sizes}, program.symbol(address))


def _parallel_row(program: Program, address: int) -> Row:
    return Row("sbn0064g", _fields(program.struct("pagelcd_display", address)) if address else {},
               {"width": _span(1, "PAGELCD_MAX_WIDTH"), "height": _span(1, "PAGELCD_LINES")})


@functools.cache
def compatibles(family: str) -> dict[str, Row]:
    program = _program(family)
    entries = {bytes(entry["compatible"]).rstrip(b"\0").decode(): entry["data"]
               for entry in program.variable(f"{family}_of_match")[:-1]}
    if family == "sbn0064g":
        return {name: _parallel_row(program, data) for name, data in entries.items()}
    if empty := [name for name, data in entries.items() if not data]:
        raise LookupError(f"{family}_of_match gives no row for {', '.join(empty)}")
    return {name: _serial_row(program, data) for name, data in entries.items()}


@functools.cache
def ranges() -> dict[str, dict[str, Values]]:
    """Give what the drivers take for each parameter: on any panel, on a bus and on a chip."""
    core, chips = _program("core"), macros()["PAGELCD_MAX_CHIPS"]
    return {
        "any": {
            "rotate": [0, 90, 180, 270],
            "dither": [core.string(name) for name in core.variable("pagelcd_dither_names")],
            "threshold": _span(0, 255),
            "fb-depth": [16, 32],
            "refresh-ms": [0, *_span("PAGELCD_MIN_REFRESH_MS", "PAGELCD_MAX_REFRESH_MS")],
            **dict.fromkeys(["blank-sec", "idle-sec"], _span(0, "PAGELCD_MAX_BLANK_SEC")),
            **dict.fromkeys(["width-mm", "height-mm"], _span(0, "PAGELCD_MAX_MM")),
        },
        "spi": {"speed": _span(1, 2 ** 32 - 1)},
        # From SMBus's slowest clock to the chips' fastest, and where they can be strapped to
        "i2c": {"speed": _span(10000, 400000), "addr": _span(0x3c, 0x3f)},
        "parallel": {"busy-ns": _span("SBN0064G_MIN_BUSY_NS", "SBN0064G_MAX_BUSY_NS"),
                     **{f"code{chip + 1}": _span(0, 2 ** chips - 1) for chip in range(chips)}},
        **{row.chip: row.ranges for family in FAMILIES for row in compatibles(family).values()},
    }


def ranges_of(panel: PanelSource) -> dict[str, Values]:
    return ranges()["any"] | ranges()[panel.bus] | ranges()[panel.chip]


def shared_defaults() -> dict[str, int]:
    return {"refresh-ms": macros()["PAGELCD_DEFAULT_REFRESH_MS"],
            "threshold": macros()["PAGELCD_DEFAULT_THRESHOLD"],
            "fb-depth": macros()["PAGELCD_DEFAULT_DEPTH"],
            "busy-ns": macros()["SBN0064G_DEFAULT_BUSY_NS"]}


def overrides(overlay: Tree) -> Iterator[tuple[str, str, str, int]]:
    """Yield each parameter with a node, a property and the cell of it that its value goes to."""
    for name in overlay.nodes["/__overrides__"]:
        for change in firmware.overrides(overlay, name):
            if change.node and change.offset is not None and not change.literal:
                yield name, change.node, change.name, change.offset // 4


def _panel(source: Path) -> PanelSource:
    overlay = Tree(build.overlays() / source.with_suffix(".dtbo").name)
    node = overlay.label("panel")
    compatible = overlay.text(node, "compatible")
    family = next((family for family in FAMILIES if compatible in compatibles(family)), None)
    if not family:
        raise LookupError(f"no driver has a row for {source.name}'s {compatible}")

    chip, row = compatibles(family)[compatible].chip, compatibles(family)[compatible].values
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
    about, *others = (" ".join(text.replace("\n *", " ").split())
                      for text in re.findall(r"(?s)/\*(.*?)\*/", source.read_text()))
    products = [(params, text[0].upper() + text[1:])
                for other in others if other.startswith("Also ")
                for text, _, params in [other.removeprefix("Also ").partition(": ")]]
    return PanelSource(about, products, sorted(overlay.nodes["/__fixups__"]), compatible, family,
                       chip, bus, row, pins, spare, wiring)


@functools.cache
def panels() -> dict[str, PanelSource]:
    return {path.stem.removeprefix("pagelcd-"): _panel(path)
            for path in sorted(TOP.glob("dts-overlays/pagelcd-*.dts"))}
