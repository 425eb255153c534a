# SPDX-License-Identifier: GPL-2.0
"""Add a display to config.txt."""

from argparse import ArgumentParser, Namespace

from .. import Error
from ..config import boot_partition, conflicts, edit, running
from ..config.configtxt import Config, Entry
from ..config.overlay import I2C_PLACING, Overlay, changed, written
from ..facts import PANELS
from ..output import say
from ._config import (board, config_path, editing, is_live, model_name, own_root, quote,
                      report_flaws, split, stable_i2c_path, warn)

# These GPIOs are not used by SPI, I2C, the serial port or PWM.
PLAIN_PINS = 22, 23, 27, 26, 5, 6, 24, 25


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("panel", metavar="PANEL", help=", ".join(sorted(PANELS)))
    parser.add_argument("params", nargs="*", default=[], metavar="PARAM",
                        help="such as rotate=180 or invert")
    parser.add_argument("-n", "--dry-run", action="store_true", help="only check and print")


def _replacing_advice(old: Overlay, new: Overlay) -> str:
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


def _advice_for_two(config: Config, old: Overlay, new: Entry) -> str:
    """Say how to have two panels, after enable has treated the second as the first one moved."""
    used = conflicts.pin_users(config, [old, *(entry.overlay for entry in config.entries)],
                               new.line.section)
    shared = [name for name, pin in new.overlay.pins().items() if pin in old.pins().values()]
    free = [*(str(pin) for pin in PLAIN_PINS if pin not in used), *["PIN"] * len(shared)]
    own = changed(new.overlay, (f"{name}={pin}" for name, pin in zip(shared, free)))
    first, second = (" ".join(["sudo pagelcdctl enable", one.panel, *one.params])
                     for one in (own, old))
    return (f"With the same dc-gpio on another bus, that is one display that has moved. To keep "
            f"both, give the new one pins of its own: run '{first}', then '{second}'.")


def _report(config: Config, entry: Entry, replaced: list[Entry]) -> None:
    for old in replaced if config.changed() else ():
        report_flaws(old)
        if old.overlay != entry.overlay or not old.line.flaw:
            say("Replaced:", quote(old))
    say("Enabled:" if config.changed() else "Already enabled:", quote(entry))
    for old in replaced:
        if old.overlay.place != entry.overlay.place and "dc-gpio" in old.overlay.pins():
            say(_advice_for_two(config, old.overlay, entry))
    for other in config.entries:
        if other is not entry and other.overlay.place == entry.overlay.place:
            say("Kept:", quote(other))
        elif other is not entry and not replaced and config.counts(other.line, entry.line.section):
            say("This is one more display, beside", quote(other))
            say(_replacing_advice(other.overlay, entry.overlay))
    print("Next: reboot, then run 'pagelcdctl status' and 'sudo pagelcdctl test'.")


def run(args: Namespace) -> None:
    panel, *params = split([args.panel, *args.params]) or [""]
    overlay = Overlay(model_name(panel), tuple(stable_i2c_path(args, param) for param in params))
    overlay.check()
    for cause in running.missing_labels(args.root, overlay) if is_live(args) else ():
        raise Error(cause)
    if args.dry_run:
        config = Config(config_path(args), board(args))
        entry, _ = edit.enable(config, overlay)
        print(*edit.render_closed(entry.overlay), sep="\n")
    else:
        with editing(args) as config:
            entry, replaced = edit.enable(config, overlay)
            boot_partition.place_overlay(config, overlay.panel, own_root(args))
        _report(config, entry, replaced)
    warn(args, config, entry)
