# SPDX-License-Identifier: GPL-2.0
"""I2C adapters, as folders in sysfs: their lasting names, and adding devices to them."""

import re
from pathlib import Path

from . import devicetree

DEVICES = "sys/bus/i2c/devices"
ADAPTER = re.compile(r"i2c-\d+")


def number(adapter: Path) -> int:
    return int(adapter.name.removeprefix("i2c-"))


def _adapters_in(folder: Path) -> list[Path]:
    return sorted((path.resolve() for path in folder.glob("i2c-*") if ADAPTER.fullmatch(path.name)),
                  key=number)


def present(root: Path) -> list[Path]:
    return _adapters_in(root / DEVICES)


def _hardware_name(folder: Path) -> str:
    """Name the hardware that has an adapter, without the numbers that change at each plugging."""
    if ADAPTER.fullmatch(folder.name):  # The adapter is a channel of a multiplexer on this one.
        return lasting_name(folder)
    for above in folder, *folder.parents:
        if (above / "idVendor").exists():
            return f"usb{above.name}"
    is_hid = re.fullmatch(r"(\w{4}:){2}\w{4}\.\w+", folder.name)
    return folder.parent.name if is_hid else folder.name


def lasting_name(adapter: Path) -> str:
    """Give a name that survives a reboot. An adapter's number does only if it has an alias."""
    uevent = devicetree.text(adapter / "uevent")
    if re.search(rf"^OF_ALIAS_\d+=i2c{number(adapter)}$", uevent, re.M) or \
            adapter.parent.name == "devices":
        return f"i2c{number(adapter)}"
    if path := re.search("^OF_FULLNAME=(.*)", uevent, re.M):
        return devicetree.bus_name(path[1])
    siblings = _adapters_in(adapter.parent)
    return devicetree.bus_name(_hardware_name(adapter.parent).lower()) + (
        f"_{siblings.index(adapter)}" if len(siblings) > 1 else "")


def device(adapter: Path, address: int) -> Path:
    return adapter / f"{number(adapter)}-{address:04x}"


def add(adapter: Path, name: str, address: int) -> None:
    (adapter / "new_device").write_text(f"{name} {address:#x}\n")


def delete(client: Path) -> None:
    (client.parent / "delete_device").write_text(f"0x{client.name[-2:]}\n")
