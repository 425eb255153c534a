# SPDX-License-Identifier: GPL-2.0
"""Picks the command, and imports only that one."""

import argparse
import importlib
import os
import re
import sys
from pathlib import Path
from typing import Any, NoReturn

from . import Error
from .facts import PANELS
from .output import complain, escaped, explain

COMMANDS = """list detect enable disable attach detach set tune status test show console sleep wake
              overlays""".split()
PATH_OPTIONS = "--config", "--root"


class _Version(argparse.Action):
    """Unlike argparse's own, this reads the modules' version only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        home = Path(__file__).resolve().parents[1]
        # Only an installed copy has this file.
        if (home / "version").exists():
            print(parser.prog, (home / "version").read_text().strip())
        else:
            conf = (home.parent / "dkms.conf").read_text()
            print(parser.prog, *re.findall('^PACKAGE_VERSION="(.*)"', conf, re.M))
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        """A list of words goes on after an option. argparse cannot do that in a command."""
        namespace, rest = super().parse_known_args(args, namespace)
        for action in self._get_positional_actions() if rest else ():
            if action.nargs == "*":
                words = argparse.ArgumentParser(add_help=False)
                words._negative_number_matcher = self._negative_number_matcher
                words.add_argument("more", nargs="*")
                found, rest = words.parse_known_args(rest)
                setattr(namespace, action.dest, [*getattr(namespace, action.dest), *found.more])
        return namespace, rest

    def _get_formatter(self) -> argparse.HelpFormatter:
        """Each new argument makes one. Left to find its own width, that would import shutil."""
        columns = os.get_terminal_size(1).columns if os.isatty(1) else 0
        return argparse.HelpFormatter(self.prog, width=(columns or 80) - 2)

    def error(self, message: str) -> NoReturn:
        super().error(escaped(message))


def _parser(names: list[str] = COMMANDS) -> _Parser:
    parser = _Parser(
        prog="pagelcdctl", description="Set up and use monochrome displays on a Raspberry Pi.",
        epilog=f"Panels: {', '.join(sorted(PANELS))}. See also pagelcdctl(1).")
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="use this config.txt, such as one on another Pi's SD card")
    parser.add_argument("--root", type=Path, default=Path("/"), metavar="DIR",
                        help="look for /boot and /sys below DIR")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in names:
        module = importlib.import_module(f".commands.{name}", __package__)
        text = module.__doc__ or ""
        command = commands.add_parser(name, help=text[:1].lower() + text[1:-1], description=text)
        command.set_defaults(run=module.run)
        if hasattr(module, "add_arguments"):
            module.add_arguments(command)
    return parser


def main(argv: list[str]) -> int:
    if argv[:1] == ["--complete"]:
        from . import completion
        sys.stdout.writelines(f"{word}\n" for word in completion.candidates(_parser(), argv[1:]))
        return 0
    if argv[:1] == ["--name"] and len(argv) == 2:  # for the udev rule
        from .system.panels import RunningPanel
        print(RunningPanel(Path(argv[1]).resolve()).name)
        return 0
    first = [word for before, word in zip(["", *argv], argv)
             if before not in PATH_OPTIONS and word not in PATH_OPTIONS][:1]
    try:
        args = _parser(first if set(first) & set(COMMANDS) else COMMANDS).parse_args(argv)
        return int(args.run(args) or 0)
    except KeyboardInterrupt:
        return 130
    except Error as error:
        message = str(error)
    except OSError as error:
        message = explain(error)
    complain(message)
    return 1
