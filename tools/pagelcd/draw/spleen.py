# SPDX-License-Identifier: GPL-2.0
"""Reads the Spleen console fonts, which are PSF files of either version."""

import functools
import gzip
import struct
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from .. import Error

FOLDER = Path("/usr/share/consolefonts")
SIZES = (32, 64), (16, 32), (12, 24), (8, 16), (6, 12), (5, 8)
SMALLEST = SIZES[-1]
PSF1_MAGIC = b"\x36\x04"
PSF1_HAS_512 = 1
# The smallest has none, and most of what these panels show is a temperature.
DEGREE = bytes([0x60, 0x90, 0x90, 0x60])


def path(width: int, height: int) -> Path:
    return FOLDER / f"spleen-{width}x{height}.psfu.gz"


def _read(file: Path) -> dict[str, bytes]:
    """Return the glyphs by character, without the blank ones that only fill a place."""
    try:
        data = gzip.decompress(file.read_bytes())
    except FileNotFoundError:
        raise Error(f"{file} is missing; run 'sudo apt install fonts-spleen'") from None
    if data.startswith(PSF1_MAGIC):
        start, count, size = 4, 512 if data[2] & PSF1_HAS_512 else 256, data[3]
        table = data[start + count * size:].decode("utf-16-le").split("\uffff")
    else:
        start, _, count, size = struct.unpack_from("<4I", data, 8)
        table = [entry.decode() for entry in data[start + count * size:].split(b"\xff")]
    glyphs = (data[start + index * size:start + (index + 1) * size] for index in range(count))
    return {character: glyph for glyph, characters in zip(glyphs, table) if any(glyph)
            for character in characters} | {" ": bytes(size)}


class Font:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._glyphs = {"°": DEGREE.ljust(height, b"\0")} | _read(path(width, height))
        self._rows = functools.lru_cache(512)(self._unpack)

    def _unpack(self, character: str) -> list[int]:
        """A letter that the font lacks loses its accent. All else is a question mark."""
        plain = unicodedata.normalize("NFD", character)[0] if character.isalpha() else \
            " " if character.isspace() else "?"
        glyph = self._glyphs.get(character) or self._glyphs.get(plain) or self._glyphs["?"]
        length = len(glyph) // self.height
        return [int.from_bytes(glyph[start:start + length], "big") >> 8 * length - self.width
                for start in range(0, len(glyph), length)]

    def line(self, text: str, width: int) -> list[int]:
        """Return rows of this many bits, with text that fits in them at their left."""
        rows: Sequence[int] = [0] * self.height
        for character in text:
            rows = [row << self.width | dots for row, dots in zip(rows, self._rows(character))]
        return [row << width - len(text) * self.width for row in rows]


font = functools.cache(Font)
