# SPDX-License-Identifier: GPL-2.0
"""Switch a display off until 'wake', whatever is drawn."""

from argparse import Namespace

from ..system import panels
from . import add_panel

add_arguments = add_panel


def switch(args: Namespace, asleep: bool) -> None:
    for panel in panels.choose(args.root, args.panel):
        panel.need_current_driver()
        (panel.device / "sleep").write_text(str(int(asleep)))


def run(args: Namespace) -> None:
    switch(args, True)
