# SPDX-License-Identifier: GPL-2.0
"""Remove a display that attach has started, or all of them."""

from argparse import Namespace

from .. import Error
from ..output import complain, say
from ..system import adapters, panels
from . import add_panel
from .sleep import switch

add_arguments = add_panel


def run(args: Namespace) -> None:
    chosen = [panel for panel in panels.attached(args.root)
              if args.panel is None or panel.is_called(args.panel)]
    if args.panel and not chosen:
        panel = panels.choose(args.root, args.panel)[0]
        raise Error(f"{panel.name} comes from the device tree; run 'sudo pagelcdctl disable "
                    f"{panel.name}' and reboot")
    for panel in chosen:
        name, model = panel.name, panel.model
        # Once the device has gone, its driver cannot be asked whether the display went off.
        fault = (panel.device / "flush").exists() and switch(panel, True)
        adapters.delete(panel.device)
        say(f"Detached: {model} at {name}")
        if fault:
            complain(f"warning: {name}: {fault}; if it was on, it may stay on")
    if not chosen:
        print("Nothing to detach.")
