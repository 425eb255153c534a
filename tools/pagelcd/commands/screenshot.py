# SPDX-License-Identifier: GPL-2.0
"""Write what a display shows to a file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import Error
from ..output import complain
from ..system import panels
from . import _output


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a .png or .pbm")
    parser.add_argument("--panel", metavar="PANEL",
                        help="a display's overlay or name, if there are several")


def run(args: Namespace) -> None:
    _output.check(args.file)
    panel, debugfs = panels.one(args.root, args.panel), args.root / "sys/kernel/debug"
    if not debugfs.exists():
        raise Error("a screenshot needs debugfs, and this kernel lacks CONFIG_DEBUG_FS")
    if not any(debugfs.iterdir()):
        raise Error(f"debugfs is not mounted; run 'sudo mount -t debugfs none {debugfs}'")
    if not panel.card:
        raise panel.gone()
    picture = debugfs / "dri" / panel.card.name.removeprefix("card") / "picture.pbm"
    _output.write(args.file, picture.read_bytes())
    if panel.error:
        complain(f"warning: {panel.name}: {panel.error}; the file has the picture that it should "
                 "show")
    elif reason := panel.read("off_reason"):
        complain(f"warning: {panel.name} is off ({reason}); the file has the picture that it "
                 "shows when it is on")
