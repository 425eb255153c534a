# SPDX-License-Identifier: GPL-2.0
"""Bitmap fonts: the console's PSF files, and the PCF files of X11."""

import gzip
import re
import struct
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .. import Error

PSF1_MAGIC, PSF2_MAGIC = b"\x36\x04", b"\x72\xb5\x4a\x86"
PSF1_HAS_512, PSF1_HAS_TABLE, PSF2_HAS_TABLE = 1, 6, 1
PSF2_HEADER = struct.Struct("<4s7I")
PCF_ACCELERATORS, PCF_METRICS, PCF_BITMAPS, PCF_ENCODINGS = 2, 4, 8, 32
# As Debian builds them: rows of 32 bits with the top one first, and metrics of a byte each
PCF_FORMATS = {PCF_METRICS: 0x10e, PCF_BITMAPS: 0xe}
MAX_BYTES = 1 << 22

# Gives a character's rows of pixels, or None if it lacks that. The lowest bit is rightmost.
Source = Callable[[str], list[int] | None]


class Psf(NamedTuple):
    width: int
    height: int
    glyphs: list[bytes]  # rows of whole bytes
    characters: list[str]  # those that each glyph stands for; empty if the file does not say

    def to_bytes(self) -> bytes:
        header = PSF2_HEADER.pack(PSF2_MAGIC, 0, PSF2_HEADER.size, bool(self.characters),
                                  len(self.glyphs), len(self.glyphs[0]), self.height, self.width)
        return b"".join([header, *self.glyphs, *(one.encode() + b"\xff"
                                                 for one in self.characters)])


def _read(file: Path) -> bytes:
    with open(file, "rb") as stream:
        try:
            is_packed = stream.peek(2).startswith(b"\x1f\x8b")
            return (gzip.open(stream) if is_packed else stream).read(MAX_BYTES)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise Error(f"{file} is damaged: {error}") from None


def _parse_psf(data: bytes) -> Psf:
    """Sequences of characters, which the console does not use, are left out of the table."""
    if is_first_version := data.startswith(PSF1_MAGIC):
        flags, height = struct.unpack_from("2B", data, 2)
        start, count, size, width = 4, 512 if flags & PSF1_HAS_512 else 256, height, 8
        has_table = flags & PSF1_HAS_TABLE
    else:
        start, flags, count, size, height, width = PSF2_HEADER.unpack_from(data)[2:]
        has_table = flags & PSF2_HAS_TABLE
    end = start + count * size
    if not count * size or size != -(-width // 8) * height:
        raise ValueError("the sizes in its header do not agree")
    table = [] if not has_table else (
        re.findall("([^\ufffe\uffff]*)[^\uffff]*\uffff", data[end:].decode("utf-16-le"))
        if is_first_version else
        [entry.partition(b"\xfe")[0].decode() for entry in data[end:].split(b"\xff")[:-1]])
    if len(data) < end or (has_table and len(table) < count):
        raise ValueError("it ends too soon")
    return Psf(width, height, [data[at:at + size] for at in range(start, end, size)], table[:count])


def read_psf(file: Path) -> Psf:
    data = _read(file)
    if not data.startswith((PSF1_MAGIC, PSF2_MAGIC)):
        raise Error(f"{file} is not a console font; those are PSF files, as in "
                    "/usr/share/consolefonts")
    try:
        return _parse_psf(data)
    except struct.error:
        raise Error(f"{file} is damaged: it ends too soon") from None
    except UnicodeError:
        raise Error(f"{file} is damaged: its table of characters is not Unicode") from None
    except ValueError as error:
        raise Error(f"{file} is damaged: {error}") from None


def read_pcf(file: Path, width: int, height: int) -> Source:
    """Read a font whose characters all have a cell of this size."""
    data = _read(file)
    try:
        entries = struct.iter_unpack("<4I", data[8:8 + 16 * struct.unpack_from("<I", data, 4)[0]])
        # Each table starts with its format once more.
        tables = {kind: start + 4 for kind, form, _, start in entries
                  if form == PCF_FORMATS.get(kind, form)}
        ascent, = struct.unpack_from(">i", data, tables[PCF_ACCELERATORS] + 8)
        count, = struct.unpack_from(">I", data, tables[PCF_BITMAPS])
        first, last, first_page, last_page = struct.unpack_from(">4H", data, tables[PCF_ENCODINGS])
        metrics, bitmaps = tables[PCF_METRICS] + 2, tables[PCF_BITMAPS] + 4
    except (struct.error, KeyError):
        raise Error(f"{file} is damaged, or not built as Debian builds it") from None

    def rows(character: str) -> list[int] | None:
        page, code = divmod(ord(character), 256)
        if not (first_page <= page <= last_page and first <= code <= last):
            return None
        place = (page - first_page) * (last - first + 1) + code - first
        index, = struct.unpack_from(">H", data, tables[PCF_ENCODINGS] + 10 + 2 * place)
        if index >= count:
            return None
        left, _, _, above, below = (
            byte - 0x80 for byte in struct.unpack_from("5B", data, metrics + 5 * index))
        offset, = struct.unpack_from(">I", data, bitmaps + 4 * index)
        inked = struct.unpack_from(f">{above + below}I", data, bitmaps + 4 * count + 16 + offset)
        return ([0] * (ascent - above) + [row >> 32 - width + left for row in inked]
                + [0] * height)[:height]

    return rows
