# SPDX-License-Identifier: GPL-2.0
"""Lists the panels, and follows each missing one from config.txt to its probe."""

import fcntl
import os
import re
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path

from . import Error, boot, panels
from .configtxt import LINE_LIMIT, Config
from .facts import PANELS

SETTINGS = ["contrast", "max_contrast", "lcd_microvolt", "invert", "dither", "threshold",
            "refresh_interval_ms"]
GPIO_V2_GET_LINEINFO = 0xC100B405
LINE_INFO = struct.Struct("=32x32sI4xQ176x")  # consumer, offset, flags
LINE_USED = 1


def describe(root: Path, panel: panels.Panel) -> Iterator[str]:
    modes = [path.read_text().strip() for path in panel.device.glob("drm/card*/card*/modes")]
    yield f"{panel.name}: {', '.join([panel.model, *filter(None, modes)])}"
    for kind, folder, node in ("card", "dev/dri", panel.card), ("fb", "dev", panel.fb):
        if node:
            link = Path("dev/pagelcd", panel.name, kind)
            yield f"  /{folder}/{node.name}" + (f", also /{link}" if (root / link).exists() else "")
    yield "  " + " ".join(f"{name}={(panel.device / name).read_text().strip()}"
                          for name in SETTINGS if (panel.device / name).exists())


def _enabled(node: Path) -> bool:
    status = node / "status"
    return not status.exists() or status.read_bytes().startswith(b"ok")


def _line_owner(root: Path, phandle: bytes, offset: int) -> str | None:
    for path in root.glob("sys/bus/gpio/devices/*/of_node/phandle"):
        if path.read_bytes() == phandle:
            try:
                with open(root / "dev" / path.parents[1].name, "rb", buffering=0) as chip:
                    info = fcntl.ioctl(chip, GPIO_V2_GET_LINEINFO, LINE_INFO.pack(b"", offset, 0))
            except OSError:  # not ours to read: the kernel log is the next best
                return None
            consumer, _, flags = LINE_INFO.unpack(info)
            if flags & LINE_USED:
                return str(consumer.rstrip(b"\0").decode() or "another driver")
    return None


def _taken_pins(root: Path, node: Path) -> Iterator[str]:
    for path in sorted(node.glob("*-gpios")):
        data = path.read_bytes()
        if len(data) % 12 == 0:  # two cells for each line, as on every Pi
            for phandle, pin in struct.iter_unpack(">4sI4x", data):
                if owner := _line_owner(root, phandle, pin):
                    yield f"GPIO {pin} ({path.name}) is taken by '{owner}'"


def _probe_failure(device: Path, module: str) -> str:
    log = subprocess.run(["dmesg"], capture_output=True, text=True, errors="replace")
    if log.returncode:
        return "the probe failed; run this as root to see why"
    prefix = f"{module} {device.name}: "
    said = [line.partition(prefix)[2] for line in log.stdout.splitlines()
            if prefix in line and not re.search("probe (with|of) ", line)]
    if said:
        return f"the probe failed: {said[-1]}"
    return ("the driver is not bound; if it waits for a backlight or a supply, "
            "/sys/kernel/debug/devices_deferred says so")


def _why_unbound(root: Path, node: Path, panel: str) -> str:
    device = next((link.parent for bus in ("spi", "platform")
                   for link in root.glob(f"sys/bus/{bus}/devices/*/of_node")
                   if link.resolve() == node.resolve()), None)
    if not device:
        for reg in node.parent.glob("*/reg") if (node / "reg").exists() else ():
            if reg.parent != node and _enabled(reg.parent) and \
                    reg.read_bytes() == (node / "reg").read_bytes():
                return (f"its chip select is taken by {reg.parent.name}; load pagelcd's overlay "
                        "after the one that adds that, or choose another select")
        return ("the kernel made no device for it; its SPI controller is off or lacks that "
                "chip select")

    module = f"pagelcd-{PANELS[panel].family}"
    if not any(root.glob(f"sys/bus/*/drivers/{module}")):
        release = os.uname().release
        index = root / f"lib/modules/{release}/modules.dep"
        if index.exists() and f"{module}.ko" in index.read_text():
            return f"{module} is not loaded; run 'sudo modprobe {module}'"
        return (f"{module} is not built for this kernel; run "
                f"'sudo apt install linux-headers-{release}' and 'sudo dkms autoinstall'")
    return "; ".join(_taken_pins(root, node)) or _probe_failure(device, module)


def _config_problems(path: Path, in_tree: list[str]) -> Iterator[str]:
    config = Config(path.read_bytes())
    entries = config.entries()
    if not entries and not in_tree:
        yield f"{path} loads no pagelcd overlay; run 'sudo pagelcdctl enable PANEL'"
    unclaimed = list(in_tree)
    for entry in entries:
        panel = entry.overlay.panel
        where = f"{path}:{entry.line + 1}: "
        try:
            entry.overlay.check()
        except Error as error:
            yield f"{where}{error}"
        if any(len(config.lines[index].rstrip()) > LINE_LIMIT
               for index in (entry.line, *entry.continued)):
            yield f"{where}the firmware reads only {LINE_LIMIT} characters of a line"
        if panel in unclaimed:
            unclaimed.remove(panel)
        elif panel in PANELS and not boot.overlay_file(path, panel).exists():
            yield (f"{where}{boot.overlay_file(path, panel)} is missing; "
                   "run 'sudo pagelcdctl overlays'")
        elif panel in PANELS and not (entry.conditional and in_tree):
            yield (f"{where}pagelcd-{panel} was not applied at this boot; "
                   + ("its section may not match this Pi" if entry.conditional else
                      "reboot, and if that does not help see 'sudo vclog --msg'"))


def report(root: Path, config: Path | None) -> bool:
    """Print the state of every panel. Return whether all is well."""
    running = panels.bound(root)
    for panel in running:
        print(*describe(root, panel), sep="\n")

    tree = root / "sys/firmware/devicetree/base"
    nodes = {path.parent: model for path in sorted(tree.rglob("compatible"))
             if (model := panels.model(path.parent)) and _enabled(path.parent)}
    served = {(panel.device / "of_node").resolve() for panel in running}
    problems = [f"{model} (/{node.relative_to(tree)}): {_why_unbound(root, node, model)}"
                for node, model in nodes.items() if node.resolve() not in served]
    try:
        problems += _config_problems(config or boot.find_config(root), list(nodes.values()))
    except Error as error:
        if not nodes:  # other boards have panels but no config.txt
            problems.append(f"the device tree has no panel, and {error}")
    for problem in problems:
        print(problem)
    return not problems
