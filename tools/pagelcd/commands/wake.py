# SPDX-License-Identifier: GPL-2.0
"""Switch a display on again, with the newest picture."""

from argparse import Namespace

from . import add_panel
from .sleep import switch_chosen

add_arguments = add_panel


def run(args: Namespace) -> int:
    return switch_chosen(args, False)
