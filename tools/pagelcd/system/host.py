# SPDX-License-Identifier: GPL-2.0
"""What the kernel says of the machine's address, load, temperature, memory and disk."""

import contextlib
import fcntl
import os
import socket
import struct
from collections.abc import Iterator
from pathlib import Path

ROOT = Path("/")
SIOCGIFADDR = 0x8915
# struct ifreq: the interface's name, and the address within a struct sockaddr_in
IFREQ = struct.Struct("16s4x4s16x")
GLOBAL_SCOPE = "00"


def _table(name: str) -> list[list[str]]:
    """Return each line's words, or no lines if the file cannot be read."""
    try:
        with open(f"{ROOT}/{name}", "rb") as file:
            return [line.split() for line in os.fsdecode(file.read()).splitlines()]
    except OSError:
        return []


def _addresses() -> Iterator[tuple[str, str]]:
    """Yield interfaces and their addresses: that of the default route first, and IPv6 last."""
    routes = sorted((int(mask, 16) != 0, int(metric), name)
                    for name, _, _, _, _, _, metric, mask, *_ in _table("proc/net/route")[1:])
    for _, _, name in routes:
        with contextlib.suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as any_socket:
            answer = fcntl.ioctl(any_socket, SIOCGIFADDR, IFREQ.pack(os.fsencode(name), b""))
            yield name, socket.inet_ntoa(IFREQ.unpack(answer)[1])
    for digits, _, _, scope, _, name in _table("proc/net/if_inet6"):
        if scope == GLOBAL_SCOPE:
            yield name, socket.inet_ntop(socket.AF_INET6, bytes.fromhex(digits))


def address() -> str | None:
    """An interface whose cable is out keeps its address, but is no way in."""
    return next((text for name, text in _addresses()
                 if name != "lo" and _table(f"sys/class/net/{name}/carrier") == [["1"]]), None)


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


def disk_percent() -> int | None:
    """Of the root file system, as df counts: without root's reserve, and rounded up."""
    disk = os.statvfs(ROOT)
    used = disk.f_blocks - disk.f_bfree
    return -(-100 * used // (used + disk.f_bavail)) if used + disk.f_bavail else None
