# SPDX-License-Identifier: GPL-2.0
"""Start an I2C display now, without a device tree."""

import contextlib
import os
import re
import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import Error
from ..config import limits
from ..config.overlay import Overlay, check_panel
from ..facts import I2C_NAMES, PANELS
from ..output import say
from ..system import adapters, devicetree, i2c, kernel_headers, panels, systemd
from ._config import model_name, split

# new_device takes no properties, so attach accepts only these parameters and those in sysfs.
AT_THE_START = "addr", "width", "height", "rotate"
NEEDS_NODE = "that needs a device tree node, as 'pagelcdctl enable' makes"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("panel", metavar="PANEL", help=", ".join(sorted(I2C_NAMES)))
    parser.add_argument("--bus", metavar="BUS", default="",
                        help="its number, as in /dev/i2c-1; leave it out to list the buses")
    parser.add_argument("params", nargs="*", default=[], metavar="PARAM",
                        help="such as addr=0x3d, height=32 or rotate=180")


def _device_name(overlay: Overlay) -> str:
    """Give the name to write to new_device. Refuse the parameters that need a device tree."""
    check_panel(overlay.panel)
    if overlay.panel not in I2C_NAMES:
        raise Error(f"{overlay.panel} is not an I2C display; {NEEDS_NODE}. These can be attached: "
                    + ", ".join(sorted(I2C_NAMES)))
    overlay.check()
    for name, param in overlay.given.items():
        if name not in (*AT_THE_START, *panels.FILES):
            raise Error(f"{param} cannot be set here; {NEEDS_NODE}")
    values, names = overlay.effective, I2C_NAMES[overlay.panel]
    if values["rotate"] % 180:
        raise Error(f"{overlay.given['rotate']} cannot be set here, only 0 or 180; {NEEDS_NODE}")
    if (size := f"{values['width']}x{values['height']}") not in names:
        raise Error(f"the size {size} cannot be set here, only {', '.join(names)}; {NEEDS_NODE}")
    return names[size]


def _adapter(root: Path, wanted: str) -> Path:
    present = adapters.present(root)
    for adapter in present:
        if re.fullmatch(rf"(.*/)?(i2c-?)?{adapters.number(adapter)}", wanted) or \
                wanted == adapters.lasting_name(adapter):
            return adapter
    if not present:
        raise Error("there is no I2C bus; plug the adapter in, or on a Raspberry Pi run "
                    "'sudo dtparam i2c_arm=on'")
    raise Error((f"there is no I2C bus '{wanted}'" if wanted else "say which bus, with --bus")
                + "; there are:" + "".join(
                    f"\n  {adapters.number(adapter)} or {adapters.lasting_name(adapter)}: "
                    + devicetree.text(adapter / "name").strip() for adapter in present))


def _settings(overlay: Overlay) -> dict[str, int | str]:
    """Give what to write to sysfs. The controller makes a half turn by mirroring both ways."""
    names = set(overlay.given)
    if names & set(panels.VOLTAGE):
        names.update(panels.VOLTAGE)
    settings = {name: overlay.value(name) for name in panels.FILES
                if name in names and overlay.knows(name)}
    values, panel = overlay.effective, PANELS[overlay.panel]
    if values["rotate"]:
        settings |= {name: 1 - values[name] for name in ("seg-reverse", "com-reverse")}
        settings["start-line"] = -values["start-line"] % len(limits.span(panel, "start-line"))
        if overlay.knows("x-offset"):
            spare = limits.span(panel, "width")[-1] - values["width"]
            settings["x-offset"] = spare - values["x-offset"]
    return settings


def _load(root: Path, module: str) -> None:
    """Load the driver now. udev would load it too late for the check that it has bound."""
    if not (root / "sys/bus/i2c/drivers" / module).exists():
        if not kernel_headers.has_modules(root, os.uname().release, module):
            raise Error(f"{module} is not built for this kernel; {kernel_headers.advice(root)}")
        systemd.run(shutil.which("modprobe") or "/sbin/modprobe", module)  # udev sets no PATH.


def _remedy(root: Path, adapter: Path) -> str:
    """Suggest another address, if i2c-dev is loaded and finds that something answers there."""
    with contextlib.suppress(Error):
        for address, answer in i2c.scan(root, adapters.number(adapter)).items():
            if not answer.owned:
                return f"try addr={address:#x}"
    return "check the wires and the address"


def run(args: Namespace) -> None:
    name, *params = split([args.panel, *args.params]) or [""]
    overlay = Overlay(model_name(name), tuple(params))
    device_name, address = _device_name(overlay), overlay.effective["addr"]
    adapter = _adapter(args.root, args.bus)
    panel = panels.RunningPanel(adapters.device(adapter, address))
    if panel.device.exists() and panel not in panels.attached(args.root):
        raise Error(f"{address:#x} on bus {adapters.number(adapter)} is taken by "
                    + devicetree.text(panel.device / "name").strip()
                    + ("" if panel.is_attached else ", from the device tree"))
    if not os.access(adapter / "new_device", os.W_OK):
        raise Error("attach needs root; try it with sudo")

    _load(args.root, f"pagelcd-{PANELS[overlay.panel].family}")
    if panel.device.exists():
        say("Replaced:", panel.model)
        adapters.delete(panel.device)
    adapters.add(adapter, device_name, address)
    if panel not in panels.bound(args.root) or not panel.change(_settings(overlay)):
        adapters.delete(panel.device)
        raise Error(f"the driver refused {' '.join([overlay.panel, *params])}; see 'sudo dmesg'. "
                    "After an upgrade of pagelcd, reboot first")
    # The device stays, since udev may run this before the board has its power.
    if fault := panel.read("flush"):
        raise Error(f"{panel.name}: {fault}; {_remedy(args.root, adapter)}. The driver keeps "
                    f"trying until 'sudo pagelcdctl detach {panel.name}'")
    say(f"Attached: {overlay.panel} as {panel.name}. Next: 'sudo pagelcdctl test {panel.name}'.")
