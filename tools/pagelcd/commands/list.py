# SPDX-License-Identifier: GPL-2.0
"""List the displays that can be enabled."""

from argparse import Namespace

from ..config.overlay import Overlay
from ..facts import CHIPS, MACROS, PANELS, SOLD_AS


def _size(overlay: Overlay) -> str:
    # A generic parallel panel has no size in its row. Each chip select adds one controller's width.
    chips = sum(pin.startswith("cs") for pin in overlay.pins())
    return (f"{overlay.effective['width'] or chips * MACROS['SBN0064G_COLUMNS']}x"
            f"{overlay.effective['height'] or MACROS['PAGELCD_LINES']}")


def run(args: Namespace) -> None:
    rows = [["NAME", "CHIP", "BUS", "SIZE", "SOLD AS"]]
    rows += [[f"{name} {params}".strip(), CHIPS[name], PANELS[name].bus,
              _size(Overlay(name, tuple(params.split()))), text]
             for name in sorted(PANELS) for params, text in SOLD_AS[name]]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
