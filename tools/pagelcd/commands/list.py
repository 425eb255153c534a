# SPDX-License-Identifier: GPL-2.0
"""List the displays that can be enabled."""

from argparse import Namespace

from ..config.overlay import Overlay
from ..facts import PANELS


def run(args: Namespace) -> None:
    rows = [["NAME", "CHIP", "BUS", "SIZE", "SOLD AS"]]
    rows += [[f"{name} {params}".strip(), panel.marking, panel.bus,
              "{}x{}".format(*Overlay(name, tuple(params.split())).size), text]
             for name, panel in sorted(PANELS.items()) for params, text in panel.sold_as]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
