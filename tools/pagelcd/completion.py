# SPDX-License-Identifier: GPL-2.0
"""Completes a command line for tools/pagelcdctl.bash, from what the parser knows."""

import contextlib
import re
import shlex
from argparse import ArgumentParser
from collections.abc import Mapping
from pathlib import Path

from . import Error
from .config import limits
from .config.boot_partition import find_config
from .config.configtxt import Config
from .config.overlay import BARE, FLAG, PATH, Overlay, written
from .facts import PANELS
from .system import panels

MAX_VALUES = 32


def _present(given: dict[str, str]) -> dict[str, Overlay]:
    """Map the model and the place of each panel that runs or is in config.txt to its overlay."""
    root = Path(given.get("--root", "/"))
    found: dict[str, Overlay] = {}
    with contextlib.suppress(Error, OSError):
        for panel in panels.bound(root):
            found |= dict.fromkeys([panel.name, panel.model], Overlay(panel.model))
        path = Path(given["--config"]) if "--config" in given else find_config(root)
        for entry in Config(path).entries:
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


def _arguments(parser: ArgumentParser) -> tuple[dict[str, str], list[str]]:
    """Map each option to its metavar, and list the positionals. argparse has no call for that."""
    options: dict[str, str] = {}
    positionals = []
    for entry in re.findall(r"(?m)^  (\S.*?)(?:  |$)", parser.format_help()):
        if entry.startswith("-"):
            forms = [form.partition(" ") for form in entry.split(", ")]
            options |= {name: forms[-1][2] for name, _, _ in forms}
        else:
            positionals.append(entry)
    return options, positionals


def _values(metavar: str, given: dict[str, str], before: list[str], word: str) -> list[str]:
    if metavar == "PARAM":
        return _params(Overlay(before[0]), word)
    present = _present(given)
    chosen = [present[name] for name in before if name in present] or list(present.values())
    if metavar.startswith("NAME"):
        return [name for overlay in chosen for name in overlay.given]
    if metavar == "[PANEL] PARAM":
        return [*(() if before else present),
                *(param for overlay in chosen for param in _params(overlay, word))]
    return list(present) if metavar == "PANEL" else []


def candidates(parser: ArgumentParser, commands: Mapping[str, ArgumentParser], words: list[str]
               ) -> list[str]:
    """List what the last word may become. With nothing, the shell offers files."""
    *done, word = words or [""]
    options, slots = _arguments(parser)
    given: dict[str, str] = {}
    before: list[str] = []
    option = ""  # This one waits for a value.
    for text in done:
        name, equals, value = text.partition("=")
        if name in options:
            given |= {name: value} if equals else {}
            option = name if options[name] and not equals else ""
        elif option:
            given[option] = text
            option = option if "..." in options[option] else ""
        elif text in commands and slots == ["COMMAND"]:
            options, slots = _arguments(commands[text])
        else:
            before.append(text)
            if slots and not slots[0].endswith(("PARAM", "LINE")):  # Those two repeat.
                del slots[0]

    if word.startswith("-") or not (option or slots):
        found = list(options)
    elif option:
        found = _values(options[option], given, before, word)
    elif slots == ["COMMAND"]:
        found = list(commands)
    elif slots == ["PANEL", "PARAM"]:  # The command adds a display.
        found = list(PANELS)
    else:
        found = _values(slots[0], given, before, word)
    # The shell inserts these unquoted, and some come from config.txt.
    return sorted({text for text in found if text.startswith(word) and shlex.quote(text) == text})
