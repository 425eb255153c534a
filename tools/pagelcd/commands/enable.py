# SPDX-License-Identifier: GPL-2.0
"""Add a panel to config.txt."""

from argparse import ArgumentParser, Namespace

from ..config import boot_partition, edit
from ..config.configtxt import Config
from ..config.overlay import I2C_PLACING, Overlay, written
from ..facts import PANELS
from ..output import say
from ._config import board, config_path, editing, model_name, quote, split, warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("panel", metavar="PANEL", help=", ".join(sorted(PANELS)))
    parser.add_argument("params", nargs="*", default=[], metavar="PARAM",
                        help="such as rotate=180 or invert")
    parser.add_argument("-n", "--dry-run", action="store_true", help="only check and print")


def _instead(old: Overlay, new: Overlay) -> str:
    """Say how to end up with one panel, after enabling a second by mistake."""
    if old.panel != new.panel or not new.knows("addr"):
        return f"If it was meant to replace that one, run 'sudo pagelcdctl disable {old.place}'."
    params = dict(new.given)
    if old.effective["addr"] != new.effective["addr"]:
        params["addr"] = f"addr={written('addr', new.effective['addr'])}"
    if old.bus != new.bus and not params.keys() & I2C_PLACING:
        params[new.bus] = new.bus
    return (f"To move that one instead, run 'sudo pagelcdctl disable {new.place}', then "
            f"'sudo pagelcdctl set {old.place} {' '.join(params.values())}'.")


def run(args: Namespace) -> None:
    panel, *params = split([args.panel, *args.params]) or [""]
    overlay = Overlay(model_name(panel), tuple(params))
    overlay.check()
    if args.dry_run:
        config = Config(config_path(args), board(args))
        entry, _ = edit.enable(config, overlay)
        print(*edit.closed(entry.overlay), sep="\n")
    else:
        with editing(args) as config:
            entry, replaced = edit.enable(config, overlay)
            boot_partition.place_overlay(config, overlay.panel)
        changed = config.changed()
        for old in replaced if changed else ():
            say("Replaced:", quote(old))
        say("Enabled:" if changed else "Already enabled:", quote(entry))
        for other in config.entries:
            if other is not entry and other.overlay.place == overlay.place:
                say("Kept:", quote(other))
            elif other is not entry and not replaced and config.counts(other.line,
                                                                       entry.line.section):
                say("This is one more panel, beside", quote(other))
                say(_instead(other.overlay, entry.overlay))
        print("Next: reboot, then run 'pagelcdctl status' and 'sudo pagelcdctl test'.")
    warn(args, config, entry)
