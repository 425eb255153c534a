# SPDX-License-Identifier: GPL-2.0
"""The fonts: Spleen where it has every character, and others of the same size for the rest."""

import functools
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .. import Error
from ..output import apt_or
from .font_files import Source, read_pcf, read_psf

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

FOLDER = Path("/usr/share")
SIZES = (32, 64), (16, 32), (12, 24), (8, 16), (6, 12), (5, 8)
SMALLEST = SIZES[-1]
# Only on request, since it is hard to read
TINY = 4, 6
# Stands in the second cell of a wide character
FILLER = "\0"
SEE_MANUAL = "see Fonts in Documentation/image-builders.md"

# Packages, their files, and for each height of cell the size to draw at and how much to enlarge it
FIXED = "xfonts-base", "fonts/X11/misc/5x8.pcf.gz", {8: (8, 1)}
TERMINUS = ("fonts-terminus-otb", "fonts/opentype/terminus/terminus-normal.otb",
            {12: (12, 1), 16: (16, 1), 24: (24, 1), 32: (32, 1), 64: (32, 2)})
MORE_SIGNS = "xfonts-base", "fonts/X11/misc/6x12.pcf.gz", {12: (12, 1), 24: (12, 2)}
UNIFONT = [("fonts-unifont", f"fonts/opentype/unifont/{name}.otf",
            {16: (16, 1), 24: (16, 1), 32: (16, 2), 64: (16, 4)})
           for name in ("unifont", "unifont_upper")]
FALLBACKS = FIXED, TERMINUS, MORE_SIGNS, *UNIFONT

# The smallest Spleen has none, and most of what these panels show is a temperature.
DEGREE = bytes([0x60, 0x90, 0x90, 0x60])


def cell_count(character: str) -> int:
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _installed(file: str, package: str) -> Path:
    if not (FOLDER / file).exists():
        raise Error(f"{FOLDER / file} is missing; {apt_or(package, SEE_MANUAL)}")
    return FOLDER / file


@functools.cache
def fixed(width: int, height: int) -> Source:
    return read_pcf(_installed(f"fonts/X11/misc/{width}x{height}.pcf.gz", "xfonts-base"), width,
                    height)


@functools.cache
def spleen(width: int, height: int) -> Source:
    """Without the blank glyphs that only fill a place"""
    file = f"consolefonts/spleen-{width}x{height}.psfu"
    # Debian compresses the files of Spleen's release.
    packed = FOLDER / f"{file}.gz"
    psf = read_psf(packed if packed.exists() else _installed(file, "fonts-spleen"))
    size = len(psf.glyphs[0])
    glyphs = {"°": DEGREE.ljust(size, b"\0"), " ": bytes(size)} | {
        character: glyph for glyph, characters in zip(psf.glyphs, psf.characters) if any(glyph)
        for character in characters}

    def rows(character: str) -> list[int] | None:
        glyph, length = glyphs.get(character, b""), size // height
        return [int.from_bytes(glyph[start:start + length], "big") >> 8 * length - width
                for start in range(0, len(glyph), length)] or None

    return functools.lru_cache(512)(rows)


@functools.cache
def _face(file: Path, size: int) -> tuple["FreeTypeFont", Callable[[str], bool]]:
    """Return a font, and a function that tells whether it has a character."""
    from PIL import ImageFont
    face = ImageFont.truetype(str(file), size, layout_engine=ImageFont.Layout.BASIC)

    def looks(character: str) -> tuple[object, bytes]:
        mask = face.getmask(character, "1")
        return mask.size, bytes(mask)

    # Pillow does not tell what a font lacks, but every such character looks like this one.
    missing = looks("\U0010ffff")
    return face, functools.lru_cache(512)(lambda one: one == " " or looks(one) != missing)


@functools.cache
def _freetype(file: Path, size: int, times: int, width: int, height: int) -> Source:
    """Only this needs Pillow. Without that or the file, it has no character."""
    try:
        from PIL import Image, ImageDraw
        face, has = _face(file, size)
    except (ImportError, OSError):
        return lambda character: None

    def draw(character: str, across: int) -> list[int]:
        image = Image.new("1", (across // times, height // times))
        place = (image.width - face.getlength(character, "1")) // 2, (image.height - size) // 2
        ImageDraw.Draw(image).text(place, character, 1, face)
        data = image.resize((across, height), Image.Resampling.NEAREST).tobytes()
        length = len(data) // height
        return [int.from_bytes(data[start:start + length], "big") >> -across % 8
                for start in range(0, len(data), length)]

    def rows(character: str) -> list[int] | None:
        if not has(character):
            return None
        across = cell_count(character) * width
        found = draw(character, across)
        is_blank = character != " " and not any(found)
        return None if is_blank or face.getlength(character, "1") * times > across else found

    return functools.lru_cache(512)(rows)


def terminus(width: int, height: int) -> Source:
    package, file, sizes = TERMINUS
    source = _freetype(_installed(file, package), *sizes[height], width, height)
    if not source(" "):
        raise Error(f"cannot read {FOLDER / file}; "
                    + apt_or("python3-pil", "install Pillow with FreeType"))
    return source


class Font:
    """Letters of one text come from one font if they can, since fonts differ in their baseline."""

    def __init__(self, width: int, height: int, mixed: bool = False) -> None:
        self.width, self.height = width, height
        self._sources = [_freetype(FOLDER / file, *sizes[height], width, height)
                         for _, file, sizes in FALLBACKS if mixed and height in sizes]
        self._sources.append((fixed if (width, height) == TINY else spleen)(width, height))

    def _rows(self, character: str) -> list[int] | None:
        return next(filter(None, (source(character) for source in self._sources)), None)

    def lacks(self, text: str) -> list[str]:
        return [character for character in dict.fromkeys(text)
                if character != FILLER and not self._rows(character)]

    def _stand_in(self, character: str) -> list[int]:
        """A letter loses its accent. All else is a question mark."""
        plain = unicodedata.normalize("NFD", character)[0] if character.isalpha() else "?"
        rows = self._rows(plain if cell_count(plain) == 1 else "?") or self._rows("?") or []
        return [row << (cell_count(character) - 1) * self.width for row in rows]

    def line(self, text: str, width: int) -> list[int]:
        """Return rows of this many bits, with text that fits in them at their left."""
        # Each character shifts the whole row, so a long line is far quicker in halves.
        if len(text) > 256:
            half = len(text) // 2 + (text[len(text) // 2] == FILLER)
            rest = width - half * self.width
            return [left << rest | right for left, right in
                    zip(self.line(text[:half], width - rest), self.line(text[half:], rest))]
        rows: Sequence[int] = [0] * self.height
        for character in text.replace(FILLER, ""):
            across = self.width if character < "\x80" else cell_count(character) * self.width
            rows = [row << across | pixels for row, pixels
                    in zip(rows, self._rows(character) or self._stand_in(character))]
        return [row << width - len(text) * self.width for row in rows]


_font = functools.cache(Font)


def font(width: int, height: int, text: str = "") -> Font:
    plain = _font(width, height)
    return _font(width, height, True) if not text.isascii() and plain.lacks(text) else plain


def advice() -> str:
    """Say what would draw more characters."""
    try:
        import PIL._imagingft  # noqa: F401
        absent = []
    except ImportError:
        absent = ["python3-pil"]
    absent += dict.fromkeys(package for package, file, _ in FALLBACKS
                            if not (FOLDER / file).exists())
    return (f"more fonts may help: {apt_or(' '.join(absent), SEE_MANUAL)}" if absent else
            "Unifont has the most characters, but none under 16 pixels")
