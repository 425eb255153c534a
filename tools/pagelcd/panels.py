# SPDX-License-Identifier: GPL-2.0
"""The panels that a driver has bound, as sysfs shows them."""

from dataclasses import dataclass
from pathlib import Path

from . import Error
from .facts import PANELS

MODELS = {panel.compatible: name for name, panel in PANELS.items()}


def model(node: Path) -> str | None:
    """Name the overlay that a device tree node's compatible belongs to."""
    strings = (node / "compatible").read_text().split("\0")
    return next((MODELS[string] for string in strings if string in MODELS), None)


@dataclass(frozen=True)
class Panel:
    device: Path

    @property
    def name(self) -> str:
        """The same name as udev's rule gives it."""
        return "parallel" if self.device.name == "pagelcd" else self.device.name

    @property
    def model(self) -> str:
        return model(self.device / "of_node") or "unknown"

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
