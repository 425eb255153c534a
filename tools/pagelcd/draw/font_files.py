# SPDX-License-Identifier: GPL-2.0
"""Reads font files: the console's PSF here, and all other formats with Pillow's FreeType."""

import codecs
import functools
import gzip
import io
import re
import struct
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .. import Error
from ..output import apt_or
from . import unpack

PSF_MAGICS = PSF1_MAGIC, PSF2_MAGIC = b"\x36\x04", b"\x72\xb5\x4a\x86"
PSF1_HAS_512, PSF1_HAS_TABLE, PSF2_HAS_TABLE = 1, 6, 1
PSF2_HEADER = struct.Struct("<4s7I")
MAX_MEGABYTES = 32
ASCII = "".join(map(chr, range(128)))
# Only an outline font opens at the first size. Pillow does not give a bitmap font's size.
OUTLINE_SIZE, BITMAP_SIZES = 1000, range(1, 129)

# A glyph has a string for each row of pixels, in which "1" is ink and "0" is background.
Glyph = list[str]
# A source returns the glyph of a character, or [] if it has none.
Source = Callable[[str], Glyph]


class Face(NamedTuple):
    """One size of a font."""

    height: int
    ascent: int  # the rows above the baseline
    glyph: Source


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


def read(file: Path) -> bytes:
    """Unpack the file if it is gzipped."""
    with open(file, "rb") as stream:
        try:
            is_packed = stream.peek(2).startswith(b"\x1f\x8b")
            data = (gzip.open(stream) if is_packed else stream).read((MAX_MEGABYTES << 20) + 1)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise Error(f"{file} is damaged: {error}") from None
    if len(data) > MAX_MEGABYTES << 20:
        raise Error(f"{file} is too large: the most is {MAX_MEGABYTES} MB")
    # An editor may add a byte order mark to a BDF file, or drop its last newline.
    return data.removeprefix(codecs.BOM_UTF8) + b"\n" * data.endswith(b"ENDFONT")


def parse_psf(file: Path, data: bytes) -> Psf:
    """Sequences of characters, which the console does not use, are left out of the table."""
    header = data[:PSF2_HEADER.size].ljust(PSF2_HEADER.size, b"\1")
    if data.startswith(PSF1_MAGIC):
        flags, height = header[2:4]
        start, count, size, width = 4, 512 if flags & PSF1_HAS_512 else 256, height, 8
        has_table, end = flags & PSF1_HAS_TABLE, start + count * size
        table = re.findall("([^\ufffe\uffff]*)[^\uffff]*\uffff",
                           data[end:].decode("utf-16-le", "ignore"))
    else:
        start, flags, count, size, height, width = PSF2_HEADER.unpack(header)[2:]
        has_table, end = flags & PSF2_HAS_TABLE, start + count * size
        table = [entry.partition(b"\xfe")[0].decode(errors="ignore")
                 for entry in data[end:].split(b"\xff")[:-1]]
    if len(data) < end or (has_table and len(table) < count):
        raise Error(f"{file} is damaged: it ends too soon")
    if not count * size or size != -(-width // 8) * height:
        raise Error(f"{file} is damaged: the sizes in its header do not agree")
    return Psf(width, height, [data[at:at + size] for at in range(start, end, size)],
               table[:count] if has_table else [])


def _glyph(bitmap: bytes, width: int, height: int) -> Glyph:
    return [f"{row:0{width}b}" for row in unpack(bitmap, width, height)]


def _psf_face(psf: Psf) -> Face:
    """A blank glyph counts as missing. The file gives no baseline, so that is estimated."""
    bitmaps = {" ": b""} | {one: glyph for glyph, names in zip(psf.glyphs, psf.characters or ASCII)
                            if any(glyph) for one in names}
    return Face(psf.height, psf.height * 3 // 4,
                lambda one: _glyph(bitmaps[one], psf.width, psf.height) if one in bitmaps else [])


def open_face(file: Path, data: bytes | None, size: int) -> Face:
    """Without the data, FreeType reads the file. Raise OSError if it refuses that or the size."""
    if data and data.startswith(PSF_MAGICS):
        return _psf_face(parse_psf(file, data))
    try:
        from PIL import Image, ImageDraw, ImageFont
        font = ImageFont.FreeTypeFont(str(file) if data is None else io.BytesIO(data), size,
                                      layout_engine=ImageFont.Layout.BASIC)
    except ImportError:
        raise Error(f"the font {file} needs Pillow; "
                    + apt_or("python3-pil", "install Pillow with FreeType")) from None
    ascent, descent = font.getmetrics()
    height = max(ascent + descent, 1)

    @functools.lru_cache(2)  # This keeps the drawing of a missing character.
    def draw(character: str) -> Image.Image:
        """A glyph that would stick out of its place is moved into it, and so loses no pixel."""
        try:
            left, top, right, bottom = map(int, font.getbbox(character, "1"))
            image = Image.new("1", (right - left, height))
            place = -left, max(-top, min(height - bottom, 0))
            ImageDraw.Draw(image).text(place, character, 1, font)
        except (OSError, ValueError, Image.DecompressionBombError) as error:
            raise Error(f"{file} is damaged: {error}") from None
        return image

    def glyph(character: str) -> Glyph:
        image = draw(character)
        if not image.getbbox():
            is_there = character == " " and image.width > 0
        elif data and data.startswith(b"STARTFONT"):
            # A BDF file lists its characters. For any other, FreeType draws one of them.
            is_there = bool(re.search(rb"ENCODING\s+%d\s" % ord(character), data))
        else:
            # Pillow does not tell which characters a font lacks, but it draws them all alike.
            is_there = image != draw("\U0010ffff")
        return _glyph(image.tobytes(), *image.size) if is_there else []

    return Face(height, ascent, glyph)


def bitmap_face(file: Path, data: bytes) -> Face | None:
    """Open a user's font in its own size. Return None for an outline font, which has none."""
    for size in OUTLINE_SIZE, *BITMAP_SIZES:
        try:
            face = open_face(file, data, size)
            break
        except OSError as error:
            if str(error) != "invalid pixel size" or size == BITMAP_SIZES[-1]:
                raise Error(f"{file} is damaged, or is no TTF, OTF, BDF, PCF or PSF font") from None
    # FreeType ignores the tables of a TTF or OTF file that are cut off, such as its hints.
    if data.startswith((b"\0\1\0\0", b"OTTO")):
        tables = struct.iter_unpack(">8x2I", data[12:12 + 16 * int.from_bytes(data[4:6], "big")])
        if any(start + length > len(data) for start, length in tables):
            raise Error(f"{file} is damaged: it ends too soon")
    if size == OUTLINE_SIZE and not data.startswith(PSF_MAGICS):
        return None
    # FreeType finds no character in a BDF or PCF file that has another encoding.
    if not any(map(face.glyph, ASCII[33:])) and b"ISO10646" not in data.upper():
        raise Error(f"{file} is not encoded in Unicode or Latin-1; use the font's ISO10646 edition")
    return face
