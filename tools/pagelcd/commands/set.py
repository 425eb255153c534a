# SPDX-License-Identifier: GPL-2.0
"""Change some of a display's parameters, and keep the rest."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from .. import Error
from ..config.overlay import Overlay, is_place
from ..facts import PANELS
from ..system import panels
from ._config import change, is_live, model_name, split, stable_i2c_path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", default=[], metavar="[PANEL] PARAM",
                        help="such as contrast=35")
    parser.add_argument("--unset", nargs="+", action="extend", default=[], metavar="NAME",
                        help="return these parameters to their defaults")


def _apply(panel: panels.RunningPanel, new: Overlay, names: Iterable[str]) -> list[str]:
    """Write these parameters to a running panel's sysfs files. List those that it accepted."""
    now = panel.settings()
    names = [name for name in names if name in now]
    groups = [[name] for name in names if name not in panels.VOLTAGE]
    # Ratio and contrast mean something only together.
    if set(names) & set(panels.VOLTAGE):
        groups.append([name for name in panels.VOLTAGE if name in now])
    return [name for group in groups if panel.change({name: new.value(name) for name in group})
            for name in group if name in names]


def run(args: Namespace) -> None:
    params = [stable_i2c_path(args, param) for param in split(args.words)]
    unset, wanted = split(args.unset), None
    # PANEL may stand before the parameters, or at either end of the names after --unset.
    for words, index in (params, 0), (unset, 0), (unset, -1):
        name = model_name(words[index]) if words else ""
        if not wanted and (name in PANELS or is_place(name)):
            wanted = name
            del words[index]
    if not params and not unset:
        raise Error("say what to set, such as contrast=35, or --unset contrast")
    if any("=" in name for name in unset):
        raise Error("--unset takes names without values; what is to be set goes before it")
    old, new = change(args, wanted, params, unset)
    asked = Overlay(new.panel, tuple(params)).given | {
        name: f"{name}=default" for name in unset if new.knows(name)}
    applied = [name for panel in (panels.bound(args.root) if is_live(args) else ())
               if (panel.name, panel.model) == (old.place, old.panel)
               for name in _apply(panel, new, asked)]
    for label, now in ("In effect now:", True), ("After a reboot:", False):
        if chosen := [param for name, param in asked.items() if (name in applied) == now]:
            print(label, *chosen)
