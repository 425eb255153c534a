# SPDX-License-Identifier: GPL-2.0
"""A virtual terminal's font."""

import array
import contextlib
import fcntl
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from .terminals import fbcon_option, open_terminal

KDFONTOP = 0x4B72
PIO_UNIMAP = 0x4B67
PIO_UNIMAPCLR = 0x4B68
KD_FONT_OP_SET = 0
KD_FONT_OP_GET = 1
KD_FONT_OP_SET_DEFAULT = 2
KD_FONT_OP_SET_TALL = 4
CONSOLE_FONT_OP = struct.Struct("5IP")
# A glyph takes this many rows, unless it is taller.
PITCH = 32
MAX_GLYPHS, MAX_WIDTH, MAX_HEIGHT = 512, 64, 128

# The kernel's own fonts are in this order. Python's codec lacks the first 32 signs.
CP437 = "\0☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼" + bytes(range(32, 256)).decode("cp437")


def size(number: int) -> tuple[int, int] | None:
    """Return nothing for a terminal that does not exist, or that shows graphics."""
    if Path(f"/sys/class/vc/vcs{number}").exists():
        with contextlib.suppress(OSError), open_terminal(number) as tty:
            answer = fcntl.ioctl(tty, KDFONTOP,
                                 CONSOLE_FONT_OP.pack(KD_FONT_OP_GET, 0, PITCH, PITCH, 0, 0))
            width, height = CONSOLE_FONT_OP.unpack(answer)[2:4]
            return width, height
    return None


def _set_characters(tty: BinaryIO, characters: Sequence[str]) -> None:
    pairs = array.array("H", (number for place, names in enumerate(characters) for name in names
                              if name <= "\uffff" for number in (ord(name), place)))
    fcntl.ioctl(tty, PIO_UNIMAPCLR, bytes(6))
    fcntl.ioctl(tty, PIO_UNIMAP, struct.pack("HP", len(pairs) // 2, pairs.buffer_info()[0]))


def load(number: int, width: int, height: int, glyphs: Sequence[bytes], characters: Sequence[str]
         ) -> None:
    """Glyph n stands for characters[n]. With no characters, the glyphs are in CP437's order."""
    count = 256 if len(glyphs) <= 256 else MAX_GLYPHS
    length = -(-width // 8) * max(height, PITCH)
    data = array.array("B", b"".join(glyph.ljust(length, b"\0") for glyph in glyphs)
                       .ljust(count * length, b"\0"))
    with open_terminal(number) as tty:
        fcntl.ioctl(tty, KDFONTOP, CONSOLE_FONT_OP.pack(
            KD_FONT_OP_SET_TALL if height > PITCH else KD_FONT_OP_SET, 0, width, height, count,
            data.buffer_info()[0]))
        _set_characters(tty, characters or CP437)


def reset(number: int) -> None:
    """Set the font that the kernel would choose for the terminal's framebuffer."""
    name = array.array("B", fbcon_option("font").encode() + b"\0")
    with open_terminal(number) as tty:
        def choose(address: int) -> None:
            fcntl.ioctl(tty, KDFONTOP,
                        CONSOLE_FONT_OP.pack(KD_FONT_OP_SET_DEFAULT, 0, 0, 0, 0, address))

        try:
            choose(name.buffer_info()[0])
        except FileNotFoundError:
            choose(0)
        _set_characters(tty, CP437)
