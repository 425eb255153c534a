# SPDX-License-Identifier: GPL-2.0
"""What a panel shows at every boot."""

import json
import os
from pathlib import Path
from typing import NamedTuple

from .. import Error
from . import systemd
from .panels import Panel

# NAME.json for each panel, and a copy of its picture as NAME.image
FOLDER = Path("/var/lib/pagelcd/show")


class Content(NamedTuple):
    """A picture, the status or lines."""

    image: Path | None
    stats: bool
    sleep: str | None
    lines: list[str]


def _write(file: Path, data: bytes) -> None:
    """A Pi is often switched off at the plug."""
    new = file.with_name(f"{file.name}.new")
    with open(new, "wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    new.replace(file)


def check() -> None:
    systemd.require()
    if os.geteuid():
        raise Error("--boot needs root; try it with sudo")


def save(panel: Panel, content: Content, picture: bytes | None = None) -> None:
    """Have the panel's service show this from now on. No text of the user's goes in a unit."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    copy = FOLDER / f"{panel.name}.image"
    if picture:
        _write(copy, picture)
    _write(FOLDER / f"{panel.name}.json",
           json.dumps(content._asdict() | {"image": bool(picture)}).encode())
    if not picture:
        copy.unlink(missing_ok=True)
    systemd.run("systemctl", "enable", systemd.unit("show", panel))
    if content.stats:
        systemd.run("systemctl", "restart", systemd.unit("show", panel))


def load(panel: Panel) -> Content:
    file = FOLDER / f"{panel.name}.json"
    try:
        fields = json.loads(file.read_text())
        return Content(**fields | {"image": fields["image"] and file.with_suffix(".image") or None})
    except (FileNotFoundError, ValueError, TypeError, KeyError):
        raise Error(f"{file} is missing or damaged; run 'pagelcdctl show' with --boot") from None


def forget(panel: Panel | None) -> None:
    """With no panel, forget all, absent ones too."""
    for file in FOLDER.glob(f"{panel.name}.*" if panel else "*"):
        file.unlink()
    systemd.disable("show", panel)
