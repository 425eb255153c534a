# SPDX-License-Identifier: GPL-2.0
"""Virtual terminals, and which framebuffer shows each."""

import contextlib
import fcntl
import os
import re
import struct
from pathlib import Path
from typing import BinaryIO

FBIOGET_CON2FBMAP = 0x460F
FBIOPUT_CON2FBMAP = 0x4610
KDSETMODE = 0x4B3A
KDGETMODE = 0x4B3B
KD_TEXT = 0
KD_GRAPHICS = 1
# Our framebuffers also take this mode: KD_GRAPHICS until a key is pressed at their terminal.
KD_UNTIL_KEY = 0x100
TTY_MAJOR = 4

ALL = range(1, 64)


def index(fb: Path) -> int:
    return int(fb.name.removeprefix("fb"))


def framebuffers() -> dict[int, Path]:
    found = Path("/sys/class/graphics").glob("fb[0-9]*")
    return dict(sorted((index(fb), fb.resolve()) for fb in found))


def size(fb: Path) -> tuple[int, int]:
    """Return the visible size. The buffer may have room for a second picture below."""
    text = (fb / "modes").read_text() or (fb / "virtual_size").read_text()
    width, height = map(int, re.findall(r"\d+", text)[:2])
    return width, height


def open_fb(fb: Path) -> BinaryIO:
    return open(f"/dev/{fb.name}", "r+b", buffering=0)


def open_terminal(number: int) -> BinaryIO:
    return open(os.open(f"/dev/tty{number}", os.O_RDWR | os.O_NOCTTY), "wb", buffering=0)


def create(number: int) -> None:
    """A new terminal takes the font of the active one."""
    open_terminal(number).close()


def active() -> int:
    return int(Path("/sys/class/tty/tty0/active").read_text().removeprefix("tty"))


def typed_at(fb: Path) -> bool:
    """Was this program started at a terminal of that display? sudo may be in between."""
    process = "self"
    with contextlib.suppress(OSError):
        while process != "0":
            fields = Path("/proc", process, "stat").read_bytes().rpartition(b")")[2].split()
            process, (major, number) = fields[1].decode(), divmod(int(fields[4]), 256)
            if major == TTY_MAJOR and number in ALL:
                return shown().get(number) == fb
    return False


def fbcon_option(name: str) -> str:
    """Return the value of an fbcon= option on the kernel's command line. The last one counts."""
    options = [option for word in Path("/proc/cmdline").read_text().split()
               if word.startswith("fbcon=") for option in word.removeprefix("fbcon=").split(",")]
    return dict(option.partition(":")[::2] for option in options).get(name, "")


def _unbound_fbcon() -> Path | None:
    """Return fbcon's "bind" file in sysfs, if fbcon has registered and is not bound now."""
    for driver in Path("/sys/class/vtconsole").glob("vtcon*"):
        if "frame buffer" in (driver / "name").read_text():
            return None if int((driver / "bind").read_text()) else driver / "bind"
    return None


def _map() -> dict[int, Path]:
    fbs = framebuffers()
    if not fbs:
        return {}
    with open_fb(fbs[min(fbs)]) as device:
        pairs = [struct.unpack("Ii", fcntl.ioctl(device, FBIOGET_CON2FBMAP,
                                                 struct.pack("Ii", number, 0)))
                 for number in ALL]
    return {number: fbs[fb] for number, fb in pairs if fb in fbs}


def shown() -> dict[int, Path]:
    """Return the framebuffer of each terminal that has one."""
    # When its only framebuffer is removed, fbcon maps the terminals to another but stops drawing.
    mapped = _map()
    return {} if _unbound_fbcon() else mapped


def switched_off() -> bool:
    """Has someone unbound fbcon? Only that leaves it with no map."""
    return not _map() and bool(_unbound_fbcon())


def show_on(number: int, fb: Path) -> None:
    """If no terminal was shown, the kernel puts all of them on this framebuffer."""
    with open_fb(fb) as device:
        fcntl.ioctl(device, FBIOPUT_CON2FBMAP, struct.pack("Ii", number, index(fb)))
    if switch := _unbound_fbcon():
        switch.write_text("1")


def mode(number: int) -> int:
    with open_terminal(number) as tty:
        return int(struct.unpack("i", fcntl.ioctl(tty, KDGETMODE, bytes(4)))[0])
