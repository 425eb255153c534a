# SPDX-License-Identifier: GPL-2.0
"""List the panels that can be enabled."""

from argparse import Namespace

from ..facts import MACROS, PANELS, SOLD_AS


def _size(name: str) -> str:
    row, pins = PANELS[name].row, PANELS[name].pins
    # A parallel panel of no known make is as large as its chips.
    width = row.get("width", sum(pin.startswith("cs") for pin in pins) * MACROS["SBN0064G_COLUMNS"])
    return f"{width}x{row.get('height', MACROS['PAGELCD_LINES'])}"


def run(args: Namespace) -> None:
    rows = [["NAME", "CHIP", "BUS", "SIZE", "SOLD AS"]]
    rows += [[name, SOLD_AS[name][0], PANELS[name].bus, _size(name), SOLD_AS[name][1]]
             for name in sorted(PANELS)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
