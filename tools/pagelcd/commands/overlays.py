# SPDX-License-Identifier: GPL-2.0
"""Copy the overlays to the boot partition."""

from argparse import ArgumentParser, Namespace

from ..config.boot_partition import editing, place_overlay, remove_overlay
from ..facts import PANELS
from ._config import config_path, own_root


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--remove", action="store_true", help="delete them from it instead")


def run(args: Namespace) -> None:
    # No model is given, so that the overlays reach every model that may boot from this card.
    with editing(config_path(args), None) as config:
        for panel in PANELS:
            (remove_overlay if args.remove else place_overlay)(config, panel, own_root(args))
