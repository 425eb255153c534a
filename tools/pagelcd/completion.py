# SPDX-License-Identifier: GPL-2.0
"""Completes a command line for tools/pagelcdctl.bash, from what the parser knows."""

import contextlib
import re
import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from . import Error
from .config import limits
from .config.boot_partition import find_config
from .config.configtxt import Config
from .config.overlay import BARE, FLAG, PATH, Overlay, written
from .facts import PANELS
from .system import panels

MAX_VALUES = 32
# This replaces the last word. The argument that the parser gives it to is the one to complete.
CURSOR = "<cursor>"


def _present(paths: Namespace) -> dict[str, Overlay]:
    """Map the model and the place of each panel that runs or is in config.txt to its overlay."""
    found: dict[str, Overlay] = {}
    with contextlib.suppress(Error, OSError):
        for panel in panels.bound(paths.root):
            found |= dict.fromkeys([panel.name, panel.model], Overlay(panel.model))
        for entry in Config(paths.config or find_config(paths.root)).entries:
            found |= dict.fromkeys([entry.overlay.place, entry.overlay.panel], entry.overlay)
    return found


def _params(overlay: Overlay, word: str) -> list[str]:
    name, equals, _ = word.partition("=")
    if not equals:
        return [name if values in (BARE, FLAG) else f"{name}="
                for name, values in overlay.accepted.items()]
    allowed = overlay.accepted.get(name, BARE)
    if allowed in (BARE, PATH) or any(
            isinstance(one, range) and one.stop - one.start > MAX_VALUES for one in allowed):
        return []
    values = ["on", "off"] if allowed is FLAG else [
        *(one for one in allowed if isinstance(one, str)),
        *(written(name, number) for number in limits.listed(list(allowed)))]
    return [f"{name}={value}" for value in values]


def _parse(parser: ArgumentParser, words: list[str]) -> tuple[Namespace, list[str]]:
    """Return the arguments and the unused words. At an error, return what has been parsed."""
    args = Namespace()
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(sys.stderr):
        return parser.parse_known_args(words, args)
    return args, []


def _values(args: Namespace, paths: Namespace, slot: str, word: str) -> list[str]:
    if "params" in args and slot in ("panel", "params"):  # The command adds a display.
        return list(PANELS) if slot == "panel" else _params(Overlay(args.panel), word)
    present, before = _present(paths), getattr(args, "words", [])
    chosen = [present[name] for name in before if name in present] or list(present.values())
    if slot == "unset":
        return [name for overlay in chosen for name in overlay.given]
    if slot == "words":
        return [*(present if before == [CURSOR] else ()),
                *(param for overlay in chosen for param in _params(overlay, word))]
    return list(present) if slot == "panel" else []


def candidates(parser: ArgumentParser, commands: Mapping[str, ArgumentParser], words: list[str]
               ) -> list[str]:
    """List what the last word may become. With nothing, the shell offers files."""
    word, words = "".join(words[-1:]), [*words[:-1], CURSOR]
    # Until a command has been typed, all the words go to the main parser.
    at = next((at for at, text in enumerate(words) if text in commands), -1)
    innermost = commands.get(words[at], parser)
    args, unused = _parse(innermost, words[at + 1:])
    slot = next((name for name, value in vars(args).items() if CURSOR in str(value)), "")
    if word.startswith("-") or CURSOR in unused:
        found = re.findall(r"(?m)(?:^  |, )(--?[\w-]+)", innermost.format_help())
    elif innermost is parser:
        found = [] if slot else list(commands)
    else:
        found = _values(args, _parse(parser, words[:at])[0], slot, word)
    # The shell inserts these unquoted, and some come from config.txt.
    return sorted({text for text in found if text.startswith(word) and shlex.quote(text) == text})
