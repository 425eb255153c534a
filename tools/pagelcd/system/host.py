# SPDX-License-Identifier: GPL-2.0
"""What the kernel says of the machine's address, load, temperature, memory and disk."""

import array
import contextlib
import fcntl
import os
import socket
import struct
from collections.abc import Iterator
from pathlib import Path

ROOT = Path("/")
SIOCGIFCONF = 0x8912
IFCONF = struct.Struct("iP")
# struct ifreq: a name, and the address within a struct sockaddr_in. Its largest member has longs.
IFREQ = struct.Struct(f"16s4x4s{2 * struct.calcsize('L')}x")
MOST_ADDRESSES = 64
GLOBAL_SCOPE = "00"
# ARPHRD_NONE, as tun and WireGuard have it
TUNNEL = "65534"


def _table(name: str) -> list[list[str]]:
    """Return each line's words, or no lines if the file cannot be read."""
    try:
        with open(f"{ROOT}/{name}", "rb") as file:
            return [line.split() for line in os.fsdecode(file.read()).splitlines()]
    except OSError:
        return []


def _addresses() -> Iterator[tuple[str, str]]:
    """Yield interfaces and their addresses, IPv6 last."""
    room = array.array("B", bytes(MOST_ADDRESSES * IFREQ.size))
    with contextlib.suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as any_socket:
        answer = fcntl.ioctl(any_socket, SIOCGIFCONF, IFCONF.pack(len(room), room.buffer_info()[0]))
        for label, number in IFREQ.iter_unpack(room[:IFCONF.unpack(answer)[0]]):
            yield os.fsdecode(label.rstrip(b"\0")).partition(":")[0], socket.inet_ntoa(number)
    for digits, _, _, scope, _, name in _table("proc/net/if_inet6"):
        if scope == GLOBAL_SCOPE:
            yield name, socket.inet_ntop(socket.AF_INET6, bytes.fromhex(digits))


def _has_hardware(name: str) -> bool:
    """A bridge, bond or VLAN has it if an interface below it has."""
    try:
        entries = os.listdir(f"{ROOT}/sys/class/net/{name}")
    except OSError:
        return False
    return "device" in entries or any(_has_hardware(entry.removeprefix("lower_"))
                                      for entry in entries if entry.startswith("lower_"))


def address() -> str | None:
    """Choose the one to ssh to: the LAN's, or else a tunnel's, or else a self-assigned one."""
    # An interface whose cable is out keeps its address, but is no way in.
    found = [(name, text) for name, text in _addresses()
             if name != "lo" and _table(f"sys/class/net/{name}/carrier") == [["1"]]]
    if not found:
        return None
    defaults = {name: int(metric) for name, _, _, _, _, _, metric, mask, *_
                in reversed(_table("proc/net/route")[1:]) if not int(mask, 16)}
    ranks = [(text.startswith("169.254."), not lan, ":" in text, name not in defaults,
              defaults.get(name, 0), order, text)
             for order, (name, text) in enumerate(found)
             if (lan := _has_hardware(name)) or name in defaults
             or _table(f"sys/class/net/{name}/type") == [[TUNNEL]]]
    return min(ranks)[-1] if ranks else None


def cpu_ticks() -> tuple[int, int]:
    """Return the busy ones and all, since boot."""
    user, nice, system, idle, iowait, *rest = map(int, _table("proc/stat")[0][1:9])
    busy = user + nice + system + sum(rest)
    return busy, busy + idle + iowait


def celsius() -> int | None:
    found = _table("sys/class/thermal/thermal_zone0/temp")
    return round(int(found[0][0]) / 1000) if found else None


def memory_percent() -> int:
    sizes = {words[0]: words[1] for words in _table("proc/meminfo")}
    return round(100 - 100 * int(sizes["MemAvailable:"]) / int(sizes["MemTotal:"]))


def disk_percent(path: str | None = None) -> int | None:
    """As df counts: without root's reserve, and rounded up. By default, of the root."""
    try:
        disk = os.statvfs(path or ROOT)
    except OSError:  # it is not mounted yet, or has been unplugged
        return None
    used = disk.f_blocks - disk.f_bfree
    return -(-100 * used // (used + disk.f_bavail)) if used + disk.f_bavail else None
