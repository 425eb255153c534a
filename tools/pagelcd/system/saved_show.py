# SPDX-License-Identifier: GPL-2.0
"""What a panel shows at every boot."""

import json
import os
from collections.abc import Mapping
from typing import Any

from .. import Error
from . import storage, systemd
from .panels import Panel

# NAME.json for each panel, and a copy of its picture as NAME.image
FOLDER = storage.FOLDER / "show"
# Of show's arguments, these are always stored, and the others if they were given.
ALWAYS = "image", "stats", "sleep", "lines"
IF_GIVEN = "size", "center", "invert", "dither"


def check() -> None:
    systemd.require()
    if os.geteuid():
        raise Error("--boot needs root; try it with sudo")


def save(panel: Panel, arguments: Mapping[str, Any]) -> None:
    """Have the panel's service show this from now on. No text of the user's goes in a unit."""
    copy, picture = FOLDER / f"{panel.name}.image", arguments.get("picture")
    if picture:
        storage.write(copy, picture)
    fields = {name: arguments[name] for name in (*ALWAYS, *IF_GIVEN)
              if name in ALWAYS or arguments[name] is not None}
    storage.write(FOLDER / f"{panel.name}.json", json.dumps(fields | {"image": bool(picture)}).encode())
    if not picture:
        copy.unlink(missing_ok=True)
    systemd.run("systemctl", "enable", systemd.unit("show", panel))
    if arguments["stats"]:
        systemd.run("systemctl", "restart", systemd.unit("show", panel))


def load(panel: Panel) -> dict[str, Any]:
    file = FOLDER / f"{panel.name}.json"
    try:
        stored = json.loads(file.read_text())
        fields = {name: stored[name] for name in ALWAYS} | {
            name: stored.get(name) for name in IF_GIVEN}
        return fields | {"image": fields["image"] and file.with_suffix(".image") or None}
    except (FileNotFoundError, ValueError, TypeError, KeyError):
        raise Error(f"{file} is missing or damaged; run 'pagelcdctl show' with --boot") from None


def forget(panel: Panel | None) -> bool:
    """With no panel, forget all, absent ones too. Tell whether that was ours to do."""
    if os.geteuid() and systemd.is_enabled("show", panel):
        return False
    try:
        for file in FOLDER.glob(f"{panel.name}.*" if panel else "*"):
            file.unlink()
    except PermissionError:
        return False
    systemd.disable("show", panel)
    return True
