# SPDX-License-Identifier: GPL-2.0
"""Virtual terminals, and which framebuffer shows each."""

import contextlib
import fcntl
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

FBIOGET_CON2FBMAP = 0x460F
FBIOPUT_CON2FBMAP = 0x4610
KDSETMODE = 0x4B3A
KDGETMODE = 0x4B3B
KD_GRAPHICS = 1


def _index(fb: Path) -> int:
    return int(fb.name.removeprefix("fb"))


def open_fb(fb: Path) -> BinaryIO:
    return open(f"/dev/{fb.name}", "r+b", buffering=0)


def active() -> int:
    return int(Path("/sys/class/tty/tty0/active").read_text().removeprefix("tty"))


def is_shown_on(number: int, fb: Path) -> bool:
    with open_fb(fb) as device:
        answer = fcntl.ioctl(device, FBIOGET_CON2FBMAP, struct.pack("Ii", number, 0))
    return answer == struct.pack("Ii", number, _index(fb))


def show_on(number: int, fb: Path) -> None:
    with open_fb(fb) as device:
        fcntl.ioctl(device, FBIOPUT_CON2FBMAP, struct.pack("Ii", number, _index(fb)))


@contextlib.contextmanager
def silenced(fb: Path) -> Iterator[None]:
    """Keep the active terminal's text and cursor off a framebuffer."""
    if not is_shown_on(active(), fb):
        yield
        return
    with open(f"/dev/tty{active()}", "wb", buffering=0) as tty:
        mode, = struct.unpack("i", fcntl.ioctl(tty, KDGETMODE, bytes(4)))
        fcntl.ioctl(tty, KDSETMODE, KD_GRAPHICS)
        try:
            yield
        finally:
            fcntl.ioctl(tty, KDSETMODE, mode)
