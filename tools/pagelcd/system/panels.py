# SPDX-License-Identifier: GPL-2.0
"""The panels that a driver has bound, as sysfs shows them."""

import errno
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from .. import Error
from ..facts import PANELS
from . import devicetree

# The overlay parameters that a running panel also has as files in sysfs
FILES = {"invert": "invert", "dither": "dither", "threshold": "threshold",
         "refresh-ms": "refresh_interval_ms", "blank-sec": "console_blank_sec",
         "com-sequential": "com_sequential", "contrast": "contrast", "ratio": "regulation_ratio",
         "bias": "bias", "x-offset": "column_offset", "start-line": "start_line",
         "seg-reverse": "seg_reverse", "com-reverse": "com_reverse", "busy-ns": "busy_time_ns"}
VOLTAGE = "ratio", "contrast"


def model(node: Path) -> str | None:
    """Name the overlay that a device tree node belongs to. Some share a compatible."""
    strings = devicetree.text(node / "compatible").split("\0")
    label, has_dc = devicetree.text(node / "label"), (node / "dc-gpios").exists()
    names = [name for string in strings for name in PANELS if PANELS[name].compatible == string]
    names.sort(key=lambda name: (name != label, (PANELS[name].bus == "spi") != has_dc,
                                 name not in PANELS[name].compatible))
    return next(iter(names), None)


class Panel(NamedTuple):
    device: Path

    @property
    def name(self) -> str:
        """The same name as udev's rule gives it."""
        name = self.device.name
        if path := devicetree.text(self.device / "of_node/pagelcd,i2c-path"):
            return f"{devicetree.bus_name(path)}.{name[-2:]}"
        return "parallel" if name == "pagelcd" else re.sub(r"^(\d+)-00(..)$", r"i2c\1.\2", name)

    @property
    def model(self) -> str:
        return model(self.device / "of_node") or "unknown"

    @property
    def emissive(self) -> bool:
        """It is an OLED, on which white is lit."""
        return self.model in PANELS and "emissive" in PANELS[self.model].row

    @property
    def white_drives(self) -> bool:
        """Text should drive dots, and its background should not."""
        return self.emissive != int((self.device / "invert").read_text())

    @property
    def error(self) -> str:
        """Why the glass is not up to date, if it is not."""
        file = self.device / "error"
        return file.read_text().strip() if file.exists() else ""

    @property
    def card(self) -> Path | None:
        return next(self.device.glob("drm/card*"), None)

    @property
    def fb(self) -> Path | None:
        return next(self.device.glob("graphics/fb*"), None)

    def need_fb(self) -> Path:
        if not self.fb:
            raise Error(f"{self.name} has no framebuffer device; the kernel needs "
                        "CONFIG_DRM_FBDEV_EMULATION")
        return self.fb

    def settings(self) -> dict[str, str]:
        return {name: (self.device / file).read_text().strip() for name, file in FILES.items()
                if (self.device / file).exists()}

    def change(self, values: Mapping[str, object]) -> bool:
        """Change all of these or, if the driver refuses one, none. Tell which it was."""
        before = self.settings()
        names = [name for name in values if str(values[name]) != before[name]]
        # The driver checks each write, so the half of the voltage that falls goes first.
        names.sort(key=lambda name: name in VOLTAGE and int(f"{values[name]}") > int(before[name]))
        for done, name in enumerate(names):
            try:
                (self.device / FILES[name]).write_text(str(values[name]))
            except OSError as error:
                if error.errno != errno.EINVAL:
                    raise
                for undone in reversed(names[:done]):
                    (self.device / FILES[undone]).write_text(before[undone])
                return False
        return True


def bound(root: Path) -> list[Panel]:
    nodes = root.glob("sys/bus/*/drivers/pagelcd-*/*/of_node")
    return sorted((Panel(node.parent.resolve()) for node in nodes), key=lambda panel: panel.name)


def choose(root: Path, wanted: str | None) -> list[Panel]:
    """Return the panels with this name or model, or all of them. There is at least one."""
    panels = bound(root)
    if not panels:
        raise Error("no panel is running; 'pagelcdctl status' says why")
    chosen = [panel for panel in panels if wanted in (None, panel.name, panel.model)]
    if not chosen:
        raise Error(f"no panel '{wanted}'; running now: "
                    + ", ".join(f"{panel.name} ({panel.model})" for panel in panels))
    return chosen


def one(root: Path, wanted: str | None) -> Panel:
    chosen = choose(root, wanted)
    if len(chosen) > 1:
        raise Error("say which panel: " + " or ".join(panel.name for panel in chosen))
    return chosen[0]
