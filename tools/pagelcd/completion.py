# SPDX-License-Identifier: GPL-2.0
"""Completes a command line for tools/pagelcdctl.bash, from what the parser knows."""

import argparse
import contextlib
import shlex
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
    root = Path(given.get("root", "/"))
    found: dict[str, Overlay] = {}
    with contextlib.suppress(Error, OSError):
        for panel in panels.bound(root):
            found |= dict.fromkeys([panel.name, panel.model], Overlay(panel.model))
        path = Path(given["config"]) if "config" in given else find_config(root)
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


def _arguments(action: argparse.Action, given: dict[str, str], before: list[str], word: str
               ) -> list[str]:
    """An argument's name in the usage says what it takes."""
    kind = action.metavar or action.dest.upper()
    if action.choices:
        return list(map(str, action.choices))
    if kind == "PARAM":
        return _params(Overlay(before[0]), word)
    if kind == "PANEL" and action.required and not action.option_strings:
        return list(PANELS)
    present = _present(given)
    chosen = [present[name] for name in before if name in present] or list(present.values())
    if action.dest == "unset":
        return [name for overlay in chosen for name in overlay.given]
    if kind == "[PANEL] PARAM":
        return [*(() if before else present),
                *(param for overlay in chosen for param in _params(overlay, word))]
    return list(present) if kind == "PANEL" else []


def candidates(parser: argparse.ArgumentParser, words: list[str]) -> list[str]:
    """List what the last word may become. With nothing, the shell offers files."""
    *done, word = words or [""]
    given: dict[str, str] = {}
    before: list[str] = []
    option = None  # that waits for a value
    for text in done:
        name, equals, value = text.partition("=")
        commands: dict[str, argparse.ArgumentParser] = next(
            (action.choices for action in parser._actions if isinstance(action.choices, dict)), {})
        if action := parser._option_string_actions.get(name):
            given |= {action.dest: value} if equals else {}
            option = None if equals or action.nargs == 0 else action
        elif option:
            given[option.dest] = text
            option = option if option.nargs == "+" else None
        elif text in commands:
            parser = commands[text]
        else:
            before.append(text)

    slots = [action for action in parser._actions if not action.option_strings]
    slots = slots[len(before):] or [action for action in slots if action.nargs in ("*", "+")]
    if word.startswith("-") or not (option or slots):
        found = list(parser._option_string_actions)
    else:
        found = _arguments(option or slots[0], given, before, word)
    # The shell inserts these unquoted, and some come from config.txt.
    return sorted({text for text in found if text.startswith(word) and shlex.quote(text) == text})
