# SPDX-License-Identifier: GPL-2.0
"""Picks the command, and imports only that one."""

import argparse
import importlib
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NoReturn

from . import Error
from .facts import PANELS
from .output import apt_or, complain, escaped, explain

COMMANDS = """list detect enable disable attach detach set tune status test show screenshot console
              sleep wake overlays""".split()
PATH_OPTIONS = "--config", "--root"


class _Version(argparse.Action):
    """Unlike argparse's own, this reads the version only when it is asked for."""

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
    commands: Mapping[str, argparse.ArgumentParser]

    def __init__(self, **settings: Any) -> None:
        # To find the width by itself, argparse would import shutil at every start.
        columns = os.get_terminal_size(1).columns if os.isatty(1) else 0
        super().__init__(**settings, formatter_class=lambda prog: argparse.HelpFormatter(
            prog, width=(columns or 80) - 2))

    def error(self, message: str) -> NoReturn:
        super().error(escaped(message))


class _OptionsParser(_Parser):
    """Has only a command's options, so parse_known_args() leaves its other words in order."""

    command: _Parser

    def add_argument(self, *names: str, **settings: Any) -> Any:
        return super().add_argument(*names, **settings) if names[0].startswith("-") else None

    def error(self, message: str) -> NoReturn:
        self.command.error(message)


class _CommandParser(_Parser):
    """Takes options between the other words. parse_intermixed_args() would refuse "-5°C"."""

    def define(self, add_arguments: Callable[[argparse.ArgumentParser], None]) -> None:
        self.options = _OptionsParser(add_help=False)
        self.options.command = self
        add_arguments(self.options)
        add_arguments(self)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        namespace, rest = self.options.parse_known_args(args, namespace)
        end = rest.index("--") if "--" in rest else len(rest)
        # These are --help, and misspelled options.
        flags = [word for word in rest[:end] if re.fullmatch(r"--?[a-zA-Z]\S*", word)]
        words = [word for word in rest[:end] if word not in flags] + rest[end + 1:]
        namespace, rest = super().parse_known_args([*flags, "--", *words], namespace)
        return namespace, [word for word in rest if word != "--"]


def _parser(names: list[str] = COMMANDS) -> _Parser:
    parser = _Parser(
        prog="pagelcdctl", description="Set up and use monochrome displays on a Raspberry Pi.",
        epilog=f"Panels: {', '.join(sorted(PANELS))}. See also pagelcdctl(1).")
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="use this config.txt, such as one on another Pi's SD card")
    parser.add_argument("--root", type=Path, default=Path("/"), metavar="DIR",
                        help="look for /boot and /sys below DIR")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=_CommandParser)
    for name in names:
        module = importlib.import_module(f".commands.{name}", __package__)
        text = module.__doc__ or ""
        command = commands.add_parser(name, help=text[:1].lower() + text[1:-1], description=text)
        command.set_defaults(run=module.run)
        command.define(getattr(module, "add_arguments", lambda parser: None))
    parser.commands = commands.choices
    return parser


def main(argv: list[str]) -> int:
    if argv[:1] == ["--complete"]:
        from . import completion
        parser = _parser()
        for word in completion.candidates(parser, parser.commands, argv[1:]):
            print(word)
        return 0
    if argv[:1] == ["--name"] and len(argv) == 2:  # The udev rule calls this.
        from .system.panels import RunningPanel
        print(RunningPanel(Path(argv[1]).resolve()).name)
        return 0
    # If the first word after the PATH_OPTIONS is a command, import no other.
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
    except ModuleNotFoundError as error:  # An image may have only part of the standard library.
        message = f"{error}; {apt_or('python3', 'install it')}"
    complain(message)
    return 1
