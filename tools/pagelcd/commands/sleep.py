# SPDX-License-Identifier: GPL-2.0
"""Switch a display off until 'wake', whatever is drawn."""

from argparse import Namespace

from ..output import complain
from ..system import panels
from . import add_panel

add_arguments = add_panel


def switch(panel: panels.RunningPanel, asleep: bool) -> str:
    """Switch a display and wait for the driver. Return its error, if there is one."""
    panel.set_asleep(asleep)
    return panel.read("flush")


def switch_chosen(args: Namespace, asleep: bool) -> int:
    """A display that fails does not keep the others from switching."""
    status = 0
    for panel in panels.choose(args.root, args.panel):
        if fault := switch(panel, asleep):
            complain(f"{panel.name}: {fault}; it {'goes off' if asleep else 'comes on'} once that "
                     "is fixed, see 'pagelcdctl status'")
            status = 1
    return status


def run(args: Namespace) -> int:
    return switch_chosen(args, True)
