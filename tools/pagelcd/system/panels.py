# SPDX-License-Identifier: GPL-2.0
"""The panels that a driver has bound, as sysfs shows them."""

import errno
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from .. import Error
from ..facts import I2C_NAMES, MACROS, PANELS
from . import devicetree

# A running panel has these overlay parameters as files in sysfs.
FILES = {"invert": "invert", "dither": "dither", "threshold": "threshold",
         "refresh-ms": "refresh_interval_ms", "blank-sec": "console_blank_sec",
         "idle-sec": "idle_blank_sec",
         "com-sequential": "com_sequential", "contrast": "contrast", "ratio": "regulation_ratio",
         "bias": "bias", "x-offset": "column_offset", "start-line": "start_line",
         "seg-reverse": "seg_reverse", "com-reverse": "com_reverse", "busy-ns": "busy_time_ns"}
VOLTAGE = "ratio", "contrast"
OLD_DRIVER = "the running kernel modules are older than this program; reboot"


def _overlay(strings: list[str], label: str, is_spi: bool) -> str | None:
    """Name the overlay for a compatible. Where several share it, the label and the bus decide."""
    names = [name for string in strings for name in PANELS if PANELS[name].compatible == string]
    names.sort(key=lambda name: (name != label, (PANELS[name].bus == "spi") != is_spi,
                                 name not in PANELS[name].compatible))
    return next(iter(names), None)


def model(node: Path) -> str | None:
    return _overlay(devicetree.text(node / "compatible").split("\0"),
                    devicetree.text(node / "label"), (node / "dc-gpios").exists())


def i2c_model(device: Path) -> str | None:
    name = devicetree.text(device / "name").strip()
    return next((panel for panel, names in I2C_NAMES.items() if name in names.values()), None)


def spi_gpio_name(path: Path) -> str:
    """Name the display on spi-gpio from its path in sysfs, or its bus's in the device tree."""
    found = re.search(r"/pagelcd-spi-gpio@(\w+)", str(path))
    return f"spi_gpio.{int(found[1], 16)}" if found else ""


class RunningPanel(NamedTuple):
    device: Path

    @property
    def is_attached(self) -> bool:
        """Tell whether "attach" made it: it is on I2C, and has no device tree node."""
        return bool(re.fullmatch(r"\d+-00..", self.device.name)) and \
            not os.path.lexists(self.device / "of_node")

    @property
    def name(self) -> str:
        """The same name as udev's rule gives it."""
        name = self.device.name
        if self.is_attached:
            from .adapters import lasting_name
            return f"{lasting_name(self.device.parent)}.{name[-2:]}"
        if path := devicetree.text(self.device / "of_node/pagelcd,i2c-path"):
            return f"{devicetree.bus_name(path)}.{name[-2:]}"
        if spi_gpio := spi_gpio_name(self.device):
            return spi_gpio
        return "parallel" if name == "pagelcd" else re.sub(r"^(\d+)-00(..)$", r"i2c\1.\2", name)

    @property
    def model(self) -> str:
        """A container hides the device tree, but the device's uevent has its compatibles."""
        return model(self.device / "of_node") or _overlay(
            re.findall(r"OF_COMPATIBLE_\d+=(.*)", devicetree.text(self.device / "uevent")), "",
            self.device.name.startswith("spi")) or i2c_model(self.device) or "unknown"

    @property
    def frame_rate(self) -> int:
        row = PANELS[self.model].row if self.model in PANELS else {}
        return row.get("frame-rate", MACROS["SBN0064G_FRAME_RATE"])

    @property
    def backlight(self) -> Path | None:
        """The sysfs folder of an LCD's backlight, if it has one."""
        handle = devicetree.cell(self.device / "of_node/backlight")
        return next((light for light in Path("/sys/class/backlight").glob("*")
                     if handle and devicetree.cell(light / "device/of_node/phandle") == handle),
                    None)

    @property
    def emissive(self) -> bool:
        """It is an OLED, on which white is lit."""
        return self.model in PANELS and "emissive" in PANELS[self.model].row

    @property
    def white_drives(self) -> bool:
        """Tell whether white switches a pixel on. Text then is white, and its background black."""
        return self.emissive != int((self.device / "invert").read_text())

    def read(self, name: str) -> str:
        """Read one of the display's files in sysfs."""
        self.need_current_driver()
        return (self.device / name).read_text().strip()

    def need_current_driver(self) -> None:
        if not (self.device / "flush").exists():
            raise Error(f"{OLD_DRIVER}. A build of your own needs CONFIG_DRM_PAGELCD_EXTRAS")

    def set_asleep(self, asleep: bool) -> None:
        self.need_current_driver()
        (self.device / "sleep").write_text(str(int(asleep)))

    def gone(self) -> Error:
        return Error(f"{self.name} has gone; 'pagelcdctl status' says why")

    @property
    def error(self) -> str:
        """Why the display is out of date. Without CONFIG_DRM_PAGELCD_EXTRAS, this is empty."""
        return devicetree.text(self.device / "error").strip()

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

    def nodes(self) -> list[Path]:
        """List the framebuffer's names in /dev. A container has only those that it was given."""
        numbers = devicetree.text(self.fb / "dev").split(":") if self.fb else []
        return [path for pattern in ("fb[0-9]*", "pagelcd/*/fb")
                for path in Path("/dev").glob(pattern) if len(numbers) == 2 and path.exists()
                and path.stat().st_rdev == os.makedev(*map(int, numbers))]

    def need_node(self) -> Path:
        fb = self.need_fb()
        if not (nodes := self.nodes()):
            raise Error(f"/dev/{fb.name} is missing; give a container --device /dev/{fb.name}")
        return nodes[0]

    def is_called(self, wanted: str) -> bool:
        return (wanted in (self.name, self.model)
                or Path("/dev/pagelcd", wanted, "fb") in self.nodes())

    def settings(self) -> dict[str, str]:
        return {name: (self.device / file).read_text().strip() for name, file in FILES.items()
                if (self.device / file).exists()}

    def change(self, values: Mapping[str, object]) -> bool:
        """Change all of these and return True. If the driver refuses one, undo the others."""
        before = self.settings()
        names = [name for name in values if str(values[name]) != before[name]]
        # The driver checks the voltage at each write, so lower ratio or contrast before raising.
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


def bound(root: Path) -> list[RunningPanel]:
    links = root.glob("sys/bus/*/drivers/pagelcd-*/*")
    return sorted((RunningPanel(link.resolve()) for link in links
                   if link.is_symlink() and link.name != "module"), key=lambda panel: panel.name)


def attached(root: Path) -> list[RunningPanel]:
    """List the panels that were made through new_device, whether or not a driver is bound."""
    found = (RunningPanel(link.resolve()) for link in sorted(root.glob("sys/bus/i2c/devices/*")))
    return [panel for panel in found if panel.is_attached and i2c_model(panel.device)]


def choose(root: Path, wanted: str | None) -> list[RunningPanel]:
    """Return the panels with this name or model, or all of them. There is at least one."""
    panels = bound(root)
    if not panels:
        raise Error("no display is running; 'pagelcdctl status' says why")
    chosen = [panel for panel in panels if wanted is None or panel.is_called(wanted)]
    if not chosen:
        raise Error(f"no display '{wanted}'; running now: "
                    + ", ".join(f"{panel.name} ({panel.model})" for panel in panels))
    return chosen


def one(root: Path, wanted: str | None) -> RunningPanel:
    """Choose one panel. In a container, only those that have a node in /dev count."""
    chosen = choose(root, wanted)
    if len(chosen) > 1:
        chosen = [panel for panel in chosen if panel.nodes()] or chosen
    if len(chosen) > 1:
        raise Error("say which display: " + " or ".join(panel.name for panel in chosen))
    return chosen[0]
