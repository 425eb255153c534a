# SPDX-License-Identifier: GPL-2.0
"""What the kernel says of the machine's address, load, temperature, memory and disk."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path
from socket import AF_INET, AF_INET6

from .. import Error
from ..output import apt_or

try:
    import psutil
except ImportError:
    raise Error(f"--stats needs psutil; {apt_or('python3-psutil', 'install it')}") from None

ROOT = Path("/")
# tun and WireGuard interfaces have this type, ARPHRD_NONE.
TUNNEL = "65534"


def _read_words(name: str) -> list[list[str]]:
    """Return each line's words, or no lines if the file cannot be read."""
    try:
        with open(f"{ROOT}/{name}", "rb") as file:
            return [line.split() for line in os.fsdecode(file.read()).splitlines()]
    except OSError:
        return []


def _addresses() -> Iterator[tuple[str, str]]:
    """Yield each interface with each of its addresses. A link-local IPv6 address has a "%"."""
    with contextlib.suppress(OSError):  # The kernel may have no network.
        for label, addresses in psutil.net_if_addrs().items():
            yield from ((label.partition(":")[0], one.address) for one in addresses
                        if one.family in (AF_INET, AF_INET6) and "%" not in one.address)


def _has_hardware(name: str) -> bool:
    """A bridge, bond or VLAN counts as hardware if an interface below it does."""
    try:
        entries = os.listdir(f"{ROOT}/sys/class/net/{name}")
    except OSError:
        return False
    return "device" in entries or any(_has_hardware(entry.removeprefix("lower_"))
                                      for entry in entries if entry.startswith("lower_"))


def address() -> str | None:
    """Choose the address to ssh to: the LAN's, or else a tunnel's, or else a self-assigned one."""
    # An interface whose cable is out keeps its address, but is no way in.
    found = [(name, text) for name, text in _addresses()
             if name != "lo" and _read_words(f"sys/class/net/{name}/carrier") == [["1"]]]
    if not found:
        return None
    # A default route has the mask 0.
    defaults = {name: int(metric) for name, _, _, _, _, _, metric, mask, *_
                in reversed(_read_words("proc/net/route")[1:]) if not int(mask, 16)}
    ranks = []
    for order, (name, text) in enumerate(found):
        is_lan = _has_hardware(name)
        if is_lan or name in defaults or _read_words(f"sys/class/net/{name}/type") == [[TUNNEL]]:
            # The lowest wins, and False is lower than True.
            ranks.append((text.startswith("169.254."), not is_lan, ":" in text,
                          defaults.get(name, math.inf), order, text))
    return min(ranks)[-1] if ranks else None


def cpu_percents() -> Iterator[int]:
    """Yield the load since the last figure. The first is measured over a tenth of a second."""
    yield round(psutil.cpu_percent(0.1))
    while True:
        yield round(psutil.cpu_percent())


def celsius() -> int | None:
    found = _read_words("sys/class/thermal/thermal_zone0/temp")
    return round(int(found[0][0]) / 1000) if found else None


def memory_percent() -> int:
    return round(float(psutil.virtual_memory().percent))


def disk_percent(path: str | None = None) -> int | None:
    """Count as df does: without root's reserve, and rounded up. The default path is /."""
    try:
        disk = psutil.disk_usage(path or "/")
    except OSError:  # It is not mounted yet, or has been unplugged.
        return None
    usable = disk.used + disk.free
    return math.ceil(100 * disk.used / usable) if usable else None
