# SPDX-License-Identifier: GPL-2.0
"""Rewrites every table that repeats a fact of the drivers or the overlays: make tables."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from harness import facts
from harness.checkout import TOP
from harness.devicetree import Tree, overlay
from pagelcd.config.voltage import microvolt

BINDINGS = "Documentation/devicetree/bindings/display"
# The README has a list of parameters for each bus, and for each family that has more.
HEADINGS = {"spi": "SPI", "i2c": "I2C", "parallel": "parallel",
            "st7567": "Sitronix", "ssd1306": "OLED", "pcd8544": "PCD8544"}
SIDES = "width", "height"
OLEDS = "ssd1306"
MAIN_SPI_LCDS = "gy12864", "tww12864h4", "12864c042"
# parameters.md states these above its tables, and a row names only the values that differ.
USUAL_DEFAULTS = {"booster": 4, "seg-reverse": 0, "com-reverse": 0, "x-offset": 0, "start-line": 0}
# pagelcdctl has no use for these fields of a row.
DRIVERS_OWN = "width-mm", "height-mm", "clock", "precharge", "deselect", "config"

TOOL = '''\
# SPDX-License-Identifier: GPL-2.0
"""The panels and their limits. "make tables" writes this from the drivers and the overlays."""

from typing import NamedTuple


class PanelType(NamedTuple):
    compatible: str
    family: str
    chip: str
    bus: str
    marking: str  # the name on its chip
    row: dict[str, int]  # the driver's defaults and limits; what is missing is 0
    pins: dict[str, int]
    sold_as: list[tuple[str, str]]  # for each product, the parameters that it needs and its name


'''


def _replace(text: str, pattern: str, new: str | Callable[[re.Match[str]], str]) -> str:
    text, count = re.subn(pattern, new, text, flags=re.M)
    if not count:
        raise LookupError(f"nothing to rewrite matches {pattern}")
    return text


def _fill(text: str, first: str, width: int = 80) -> str:
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * len(first),
                         break_on_hyphens=False) + "\n"


def _python(indent: int, value: object) -> str:
    """Wrap a value's source, between the items of its dictionary only."""
    glued = repr(value).replace("'", '"').replace(": ", ":\0")
    glued = re.sub(r"\[.*?\]", lambda found: found[0].replace(" ", "\0"), glued)
    text = _fill(glued + ",", " " * indent, 99).replace("\0", " ")
    return text.replace("\n ", "\n  ")


def i2c_names(panel: facts.PanelSource) -> dict[str, str]:
    """Map each size that needs no other parameter to its name in new_device."""
    name, width, height = panel.compatible.partition(",")[2], *map(panel.row.get, SIDES)
    names = {f"{width}x{height}": name}
    for params, _ in panel.products:
        given = dict(param.partition("=")[::2] for param in params.split())
        if given.keys() <= {*SIDES}:
            size = f"{given.get('width', width)}x{given.get('height', height)}"
            names.setdefault(size, f"{name}-{size}")
    return names


def _on_i2c() -> dict[str, facts.PanelSource]:
    return {name: panel for name, panel in facts.panels().items() if panel.bus == "i2c"}


def _panel_type(panel: facts.PanelSource) -> str:
    marking = re.findall(r"\b[A-Z]{2,3}\d{4}[A-Z]?\b", panel.about)[0]
    row = {name: value for name, value in panel.row.items() if name not in DRIVERS_OWN}
    products = [("", re.split(r"\. |; ", panel.about)[0]), *panel.products]
    sold_as = ",\n         ".join(f'("{params}", "{text}")' for params, text in products)
    return (f'        "{panel.compatible}", "{panel.family}", "{panel.chip}", "{panel.bus}", '
            f'"{marking}",\n{_python(8, row)}{_python(8, panel.pins)}        [{sold_as}],\n')


def tool(_: str) -> str:
    panels = facts.panels()
    text = TOOL + "PANELS = {\n" + "".join(
        f'    "{name}": PanelType(\n{_panel_type(panel)}    ),\n' for name, panel in panels.items())
    text += "}\n\n# The labels that each bus's overlays need in the base tree\nLABELS = {\n"
    for bus, labels in {panel.bus: panel.labels for panel in panels.values()}.items():
        text += f'    "{bus}": {_python(0, labels)}'
    text += "}\n\n# For each panel on I2C, the name in new_device of each size\nI2C_NAMES = {\n"
    for name, panel in _on_i2c().items():
        text += f'    "{name}":\n' + _python(8, i2c_names(panel))
    text += "}\n\n# For each compatible, the defaults of each size\n"
    text += "SIZES: dict[str, dict[str, dict[str, int]]] = {\n"
    for family in facts.FAMILIES:
        for compatible, row in facts.compatibles(family).items():
            if row.sizes:
                text += f'    "{compatible}": {{\n' + "".join(
                    f'        "{size}": {_python(0, values)}' for size, values in row.sizes.items()
                ) + "    },\n"
    text += "}\n\n# On any panel, on each bus and on each chip\n"
    text += "RANGES: dict[str, dict[str, list[str | int | range]]] = {\n"
    for family, ranges in facts.ranges().items():
        text += f'    "{family}":\n' + _python(8, ranges)
    spare = {item for panel in panels.values() for item in panel.spare_pins.items()}
    assert len(dict(spare)) == len(spare), "the overlays differ in a spare pin"
    text += "}\n\n# These pins are used only once another parameter asks for them.\n"
    for name, value in ("SPARE_PINS", dict(sorted(spare))), ("DEFAULTS", facts.shared_defaults()):
        text += f"{name} = " + _python(0, value).replace(",\n", "\n\n")
    return text + "MACROS = {\n" + "".join(f'    "{name}": {facts.macros()[name]},\n'
                                           for name in facts.TOOL_MACROS) + "}\n"


def device_ids(family: str) -> Callable[[str], str]:
    def rewrite(text: str) -> str:
        rows = facts.compatibles(family)
        spi = "".join(sorted(f'\t{{ .name = "{name.partition(",")[2]}" }},\n' for name in rows))
        i2c = "".join(f'\tPAGELCD_I2C_ID("{name}", {rows[panel.compatible].symbol}),\n'
                      for panel in _on_i2c().values() if panel.family == family
                      for name in i2c_names(panel).values())
        text = _replace(text, r"(\t\{ \.name = .*\n)+", spi)
        return _replace(text, r"(\tPAGELCD_I2C_ID.*\n)+", i2c) if i2c else text

    return rewrite


def _limit(highest: str, rated: float) -> str:
    return f"{highest} (rated {rated:g})" if rated else highest


def _defaults(name: str, panel: facts.PanelSource) -> str:
    """Make a board's row. A cell is empty if the controller lacks its parameter."""
    row, has = Counter(panel.row), facts.ranges_of(panel)

    def cell(param: str, text: object) -> str:
        return str(text) if param in has else ""

    cells = [cell("contrast", row["contrast"])]
    if panel.family != OLEDS:
        volts = microvolt(panel.family, row, facts.macros()) / 1e6
        cells = [cell("bias", row["bias"]), cell("ratio", row["ratio"]), *cells, f"{volts:.1f}",
                 _limit(f"{row['max-microvolt'] / 1e6:.1f}", row["rated-microvolt"] / 1e6),
                 cell("booster", _limit(str(row["max-booster"]), row["rated-booster"]))]
    megahertz = "" if panel.bus == "i2c" else f"{row['max-speed-hz'] / 1e6:g}"
    others = " ".join(f"`{param}={row[param]}`" for param, usual in USUAL_DEFAULTS.items()
                      if param in has and row[param] != usual)
    return f"| `{name}` |" + "".join(f" {text} |" if text else " |"
                                     for text in (*cells, megahertz, others)) + "\n"


def defaults_tables(text: str) -> str:
    """The main LCDs come first. An overlay for I2C and its twin for SPI share a row."""
    panels = facts.panels()
    rows = {"LCD": "", "OLED": ""}
    for name in dict.fromkeys([*MAIN_SPI_LCDS, *panels]):
        panel = panels.get(f"{name}-spi", panels[name])
        if panel.bus != "parallel" and not name.endswith("-spi"):
            rows["OLED" if panel.family == OLEDS else "LCD"] += _defaults(name, panel)
    return _replace(text, r"(^\| (LCD|OLED) \|.*\n.*\n)(\|.*\n)+",
                    lambda table: table[1] + rows[table[2]])


def names_table(text: str) -> str:
    def row(name: str, names: dict[str, str]) -> str:
        usual, *others = names
        return f"| `{name}` | `{names[usual]}` |{','.join(f' {size}' for size in others)} |\n"

    return _replace(text, r"(^\| `\S+` \| `\S+-(oled|i2c)` \|.*\n)+", "".join(
        row(name, i2c_names(panel)) for name, panel in _on_i2c().items()))


def _wiring(panel: facts.PanelSource) -> list[str]:
    return [*(f"{name}={pin}" for name, pin in panel.pins.items()), *panel.wiring]


def _usual(bus: str) -> list[str]:
    """The defaults that most overlays for a bus have, as parameters."""
    panels = [panel for panel in facts.panels().values() if panel.bus == bus]
    counts = Counter(param for panel in panels for param in _wiring(panel))
    return [param for param, count in counts.items() if count > len(panels) / 2]


def _by_group(remarks: dict[str, str]) -> str:
    """Join the remarks on chips or buses, and name these only where they differ."""
    groups = {remark: [name for name in remarks if remarks[name] == remark]
              for remark in remarks.values() if remark}
    if len(set(remarks.values())) == 1:
        return "".join(groups)
    return "; ".join(f"{', '.join(names)}: {remark}" for remark, names in groups.items())


def _remark(name: str, panels: list[facts.PanelSource]) -> str:
    """A parameter's range and usual default on these panels."""
    def values(panel: facts.PanelSource) -> str:
        form = "#x" if name == "addr" else ""
        return ", ".join(f"{one[0]:{form}} to {one[-1]:{form}}" if isinstance(one, range) else
                         str(one) for one in facts.ranges_of(panel)[name] if one != range(2))

    def default(bus: str) -> str:
        usual = dict(param.partition("=")[::2] for param in _usual(bus))
        value = usual.get(name) or facts.shared_defaults().get(name)
        return f"default {value}" if value else ""

    return "; ".join(filter(None, [
        _by_group({panel.chip.upper(): values(panel) for panel in panels
                   if name in facts.ranges_of(panel)}),
        _by_group({HEADINGS[panel.bus]: default(panel.bus) for panel in panels})]))


def headings(panel: facts.PanelSource) -> list[str]:
    """Name the README's lists of parameters that apply to a panel."""
    return ["pagelcd", *(HEADINGS[key] for key in (panel.bus, panel.family) if key in HEADINGS)]


def _parameters(text: str, heading: str) -> str:
    """End each parameter's description with its remark, in brackets."""
    def describe(found: re.Match[str]) -> str:
        words = " ".join(found[3].split()).partition(" [")[0]
        remark = _remark(found[2], [panel for panel in facts.panels().values()
                                    if heading in headings(panel)])
        return _fill(words + (f" [{remark}]" if remark else ""), f"{found[1]} {found[2]}".ljust(32))

    return _replace(text, r"^(Params:| {7}) (\S+) +(.*\n(?: {32}.*\n)*)", describe)


def _entry(name: str, panel: facts.PanelSource) -> str:
    size = [f"{panel.row['width']}x{panel.row['height']}"] if panel.row else []
    own = [param for param in _wiring(panel) if param not in _usual(panel.bus)]
    lists = ", ".join(f"every {heading}" for heading in headings(panel))
    return (f"Name:   pagelcd-{name}\n"
            + _fill(f"{panel.about}. Defaults: {', '.join(size + own)}", "Info:   ")
            + "".join(_fill(f"{text}: {params.replace(' ', ',') or 'the defaults'}", " " * 8)
                      for params, text in panel.products)
            + f"Load:   dtoverlay=pagelcd-{name},<param>=<val>\n"
            + f"Params: <Those of {lists} overlay>\n")


def overlays_readme(text: str) -> str:
    text = _replace(text, r"^Name: +<Every (\w+) overlay>\n(.+\n)+",
                    lambda found: _parameters(found[0], found[1]))
    return _replace(text, r"^Name: +pagelcd-(.|\n)*",
                    "\n\n".join(_entry(*item) for item in facts.panels().items()))


def binding(family: str, generic: str) -> Callable[[str], str]:
    """Fill in the keywords that a binding has. Its defaults are those of a generic overlay."""
    def limits(values: facts.Values) -> dict[str, object]:
        if isinstance(span := values[-1], range):
            return {"minimum": span[0], "maximum": span[-1],
                    "enum": list(span) if len(span) < 8 else None}
        return {"enum": str(values).replace("'", "")}

    def rewrite(text: str) -> str:
        panel = facts.panels()[generic]
        names = {prop: name for name, _, prop, _ in facts.overrides(Tree(overlay(generic)))}
        names["pagelcd,dither"] = "dither"

        def fill_in(block: re.Match[str]) -> str:
            name = names.get(block[1], "")
            known = limits(facts.ranges_of(panel).get(name, [range(2)]))
            if name != "dither":
                known["default"] = (facts.shared_defaults() | panel.row).get(name, 0)
            return re.sub(r"\b(minimum|maximum|enum|default): (.+)",
                          lambda old: f"{old[1]}: {known.get(old[1], old[2])}", block[0])

        text = _replace(text, r"^  (\w+,\S+):\n(    .*\n)+", fill_in)
        listed = "".join(f"      - {name}\n" for name in sorted(facts.compatibles(family)))
        return re.sub(r"(?m)(^      - \w+,\S+\n)+", listed, text)

    return rewrite


TABLES = {
    "tools/pagelcd/facts.py": tool,
    **{f"drivers/{family}/{family}_panels.c": device_ids(family)
       for family in ("st7567", "ssd1306", "pcd8544")},
    "dts-overlays/README": overlays_readme,
    "Documentation/parameters.md": defaults_tables,
    "Documentation/other-boards.md": names_table,
    f"{BINDINGS}/sitronix,st7567-spi.yaml": binding("st7567", "st7567"),
    f"{BINDINGS}/pagelcd,ssd1306-oled.yaml": binding("ssd1306", "sh1106"),
    f"{BINDINGS}/pagelcd,pcd8544-lcd.yaml": binding("pcd8544", "pcd8544"),
    f"{BINDINGS}/avant,sbn0064g.yaml": binding("sbn0064g", "sbn0064g"),
    f"{BINDINGS}/pagelcd-common.yaml": binding("sbn0064g", "sbn0064g"),
}


def stale() -> dict[Path, str]:
    """Give the right text of each file that does not have it."""
    old = {name: (TOP / name).read_text() for name in TABLES}
    return {TOP / name: new for name, rewrite in TABLES.items()
            if (new := rewrite(old[name])) != old[name]}


if __name__ == "__main__":
    for path, text in stale().items():
        path.write_text(text)
        print(f"rewrote {path.relative_to(TOP)}")
