# SPDX-License-Identifier: GPL-2.0
"""What a display shows at every boot, and when the system shuts down."""

import contextlib
import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .. import Error
from . import monitor, storage, systemd
from .panels import RunningPanel

# These fields name a file, of which a saved show keeps its own copy.
FILE_FIELDS = "image", "font"
# tools/show-early leaves a file here for each display that needs nothing more from its service.
DRAWN_EARLY = monitor.STATE / "drawn-early"
# These sysfs files say what a framebuffer's bytes mean. tools/show-early reads the same files.
LAYOUT = "virtual_size", "bits_per_pixel", "stride", "device/invert", "device/modalias"


class Occasion(NamedTuple):
    """Boot or shutdown. Each display has NAME.json, and perhaps NAME.image and NAME.font."""

    name: str  # of the folder and of the service
    option: str

    @property
    def folder(self) -> Path:
        return storage.FOLDER / self.name

    def check(self) -> None:
        """Refuse to save where that cannot work. Only BOOT's files must outlast a reboot."""
        if not systemd.is_running():
            raise Error(f"{self.option} needs systemd")
        if os.geteuid():
            raise Error(f"{self.option} needs root; try it with sudo")
        if self is BOOT:
            storage.need_lasting(*storage.PLACES)

    def save(self, panel: RunningPanel, fields: Mapping[str, Any], copies: Mapping[str, bytes]
             ) -> None:
        """Write the copies before the JSON file that needs them, and delete old ones after it."""
        file = self.folder / f"{panel.name}.json"
        stored = {name: value for name, value in fields.items() if value is not None}
        for name in stored.keys() & FILE_FIELDS:
            storage.write(file.with_suffix(f".{name}"), copies[name])
            stored[name] = True
        storage.write(file, json.dumps(stored).encode())
        for name in FILE_FIELDS - stored.keys():
            file.with_suffix(f".{name}").unlink(missing_ok=True)
        systemd.run("systemctl", "enable", systemd.unit(self.name, panel))

    def load(self, panel: RunningPanel) -> dict[str, Any]:
        file = self.folder / f"{panel.name}.json"
        with contextlib.suppress(FileNotFoundError, ValueError):
            stored = json.loads(file.read_text())
            if isinstance(stored, dict) and "lines" in stored:
                return stored | {name: file.with_suffix(f".{name}") if stored.get(name) else None
                                 for name in FILE_FIELDS}
        raise Error(f"{file} is missing or damaged; run 'pagelcdctl show' with {self.option}")

    def start(self, panel: RunningPanel) -> None:
        """Restart the service, even if systemd has given up on it after crashes."""
        unit = systemd.unit(self.name, panel)
        with contextlib.suppress(Error):  # it has never been loaded
            systemd.run("systemctl", "reset-failed", unit)
        systemd.run("systemctl", "restart", unit)

    def _files(self, panel: RunningPanel | None) -> list[Path]:
        return list(self.folder.glob(f"{panel.name}.*" if panel else "*"))

    def is_saved(self, panel: RunningPanel | None) -> bool:
        """The folder may be closed to this user, but the list of services is not."""
        with contextlib.suppress(PermissionError):
            return systemd.is_enabled(self.name, panel) or bool(self._files(panel))
        return False

    def forget(self, panel: RunningPanel | None) -> None:
        """With no panel, delete the shows of all displays, absent ones too."""
        for file in self._files(panel):
            file.unlink()
        systemd.disable(self.name, panel)


BOOT, SHUTDOWN = Occasion("show", "--boot"), Occasion("shutdown", "--shutdown")


def _early_file(panel: RunningPanel, pixels: bytes) -> Path:
    """The name holds a checksum, so neither damage nor another layout goes unnoticed."""
    layout = b"".join((panel.need_fb() / name).read_bytes() for name in LAYOUT)
    return BOOT.folder / f"{panel.name}.{hashlib.sha256(layout + pixels).hexdigest()}.fb"


def early_pictures(panel: RunningPanel) -> list[Path]:
    return list(BOOT.folder.glob(f"{panel.name}.*.fb"))


def save_early_picture(panel: RunningPanel, pixels: bytes) -> None:
    for old in early_pictures(panel):
        old.unlink()
    storage.write(_early_file(panel, pixels), pixels)


def stale_picture(panel: RunningPanel) -> str:
    """Return a warning if tools/show-early would refuse the saved picture, or else nothing."""
    with contextlib.suppress(PermissionError):
        if panel.fb and any(file != _early_file(panel, file.read_bytes())
                            for file in early_pictures(panel)):
            return (f"{panel.name}: the picture for early boot is damaged, or no longer fits the "
                    "display; run 'sudo pagelcdctl show' with --boot again")
    return ""


def draw_again(panel: RunningPanel) -> None:
    """Have the display's service draw, when it next starts."""
    (DRAWN_EARLY / panel.name).unlink(missing_ok=True)
