# SPDX-License-Identifier: GPL-2.0
"""Take away a display that attach has started, or all of them."""

from argparse import Namespace

from .. import Error
from ..output import say
from ..system import adapters, panels
from . import add_panel

add_arguments = add_panel


def run(args: Namespace) -> None:
    chosen = [panel for panel in panels.attached(args.root)
              if args.panel is None or panel.is_called(args.panel)]
    if args.panel and not chosen:
        panel = panels.choose(args.root, args.panel)[0]
        raise Error(f"{panel.name} comes from the device tree; run 'sudo pagelcdctl disable "
                    f"{panel.name}' and reboot")
    for panel in chosen:
        said = f"Detached: {panel.model} at {panel.name}"
        adapters.delete(panel.device)
        say(said)
    if not chosen:
        print("Nothing to detach.")
