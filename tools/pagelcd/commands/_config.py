# SPDX-License-Identifier: GPL-2.0
"""What the commands that read or change config.txt share."""

import re
from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from pathlib import Path

from .. import Error
from ..config import boot_partition, conflicts, edit, limits, running
from ..config.configtxt import Config, Entry
from ..config.overlay import Overlay, changed, i2c_buses
from ..config.sections import model_named
from ..facts import PANELS
from ..output import complain, say
from ..system import devicetree, i2c


def config_path(args: Namespace) -> Path:
    return Path(args.config or boot_partition.find_config(args.root))


def own_root(args: Namespace) -> Path | None:
    """Give the root of the system that config.txt belongs to, or None for another SD card."""
    is_own = not args.config or args.root / "boot" in args.config.absolute().parents
    return Path(args.root) if is_own else None


def is_live(args: Namespace) -> bool:
    """Tell whether config.txt is that of the running system, which can then be asked."""
    return devicetree.is_running(args.root) and bool(own_root(args))


def board(args: Namespace) -> str | None:
    return model_named(devicetree.board(args.root)) if is_live(args) else None


def editing(args: Namespace) -> AbstractContextManager[Config]:
    return boot_partition.editing(config_path(args), board(args))


def quote(entry: Entry) -> str:
    section = f", under {entry.line.section}" if entry.line.section else ""
    return f"{' '.join(edit.render(entry.overlay))} ({entry.line.where}{section})"


def report_flaws(old: Entry) -> None:
    """Say what was wrong with the lines that were rewritten. The advice after "; " is left out."""
    for line in old.line, *old.continued:
        if line.flaw and line.section == old.line.section:
            say(f"Corrected: {line.where}: {line.flaw.partition('; ')[0]}")


def _warnings(args: Namespace, config: Config, entry: Entry) -> Iterator[str]:
    yield from config.faults
    yield from limits.risks(PANELS[entry.overlay.panel], entry.overlay.effective)
    yield from conflicts.troubles(config, entry)
    if is_live(args):
        yield from running.missing_labels(args.root, entry.overlay)
        yield from running.obstacles(args.root, config, entry)
    if not config.model and entry.overlay.pwm_channel(None) != entry.overlay.pwm_channel("pi5"):
        yield f"a Pi 5 also needs backlight-pwm-chan={entry.overlay.pwm_channel('pi5')}"
    if entry.line.file.forbids_edits:
        yield (f"{entry.line.file.path} says that the system manages it; an upgrade may take the "
               "display's line away, and then you must enable it again")


def warn(args: Namespace, config: Config, entry: Entry) -> None:
    for warning in _warnings(args, config, entry):
        complain(f"warning: {warning}")


def model_name(text: str) -> str:
    return text.lower().removeprefix("pagelcd-")


def split(words: list[str]) -> list[str]:
    """Split at spaces, and also at commas, as in config.txt."""
    return " ".join(words).replace(",", " ").split()


def stable_i2c_path(args: Namespace, param: str) -> str:
    """Turn an i2c-path such as /dev/i2c-11 into a bus, path or alias that the firmware knows."""
    name, _, value = param.partition("=")
    if name != "i2c-path":
        return param
    path, root = devicetree.tree_path(value), args.root
    if found := re.fullmatch(r"(?:(?:/(?:dev|sys)/(?:.*/)?)?i2c-)?(\d+)", path):
        if not is_live(args) or not (node := i2c.adapter_path(root, int(found[1]))):
            raise Error(f"{param}: Linux numbers the buses after booting, and has no such bus now; "
                        f"give i2c{found[1]} if it is the Pi's own, or else its path in the device "
                        "tree, such as i2c-path=/i2c@0 for dtoverlay=i2c-gpio")
        alias = f"i2c{found[1]}"
        if devicetree.node_at(root, alias) == devicetree.node_at(root, node):
            return alias if alias in i2c_buses(board(args)) else f"{name}={alias}"
        path = node
    elif re.match("/(aliases|__symbols__)/", path):
        path = devicetree.text(root / devicetree.TREE / path[1:]) or path
    return f"{name}={path or value}"


def change(args: Namespace, wanted: str | None, params: list[str],
           unset: Collection[str] = ()) -> tuple[Overlay, Overlay]:
    with editing(args) as config:
        old = edit.entry_for(config, wanted)
        entry = edit.change(config, old, changed(old.overlay, params, unset))
    report_flaws(old)
    say("Saved:" if config.changed() else "Already saved:", quote(entry))
    if old.meant.place != old.overlay.place and entry.overlay.bus == old.overlay.bus:
        complain(f"warning: {old.taken[-1][0].where} had moved the display to "
                 f"{old.overlay.bus.upper()}, and it stays there; if it is wired to another bus, "
                 "set that")
    warn(args, config, entry)
    return old.overlay, entry.overlay
