# SPDX-License-Identifier: GPL-2.0
"""Remove a display, or all of them, from config.txt."""

from argparse import Namespace

from ..config import edit
from ..config.overlay import check_panel, is_place
from ..output import say
from . import add_panel
from ._config import editing, model_name, quote

add_arguments = add_panel


def run(args: Namespace) -> None:
    wanted = args.panel and model_name(args.panel)
    with editing(args) as config:
        removed = edit.disable(config,
                               lambda overlay: wanted in (None, overlay.panel, overlay.place))
        if not removed and wanted and not is_place(wanted):
            check_panel(wanted)
    for old in removed:
        say("Removed:", quote(old))
    print("This takes effect at the next boot." if removed else "Nothing to disable.")
