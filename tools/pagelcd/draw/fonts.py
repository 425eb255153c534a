# SPDX-License-Identifier: GPL-2.0
"""The fonts for text: the built-in ones, and one that the user names."""

import contextlib
import functools
import os
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from .. import Error
from ..output import apt_or
from . import font_files
from .font_files import OUTLINE_SIZE, Face, Glyph, Source

FOLDER = Path("/usr/share")
# On some systems, such as macOS, nobody can write to FOLDER.
USER_FOLDER = Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"))
SIZES = (32, 64), (16, 32), (12, 24), (8, 16), (6, 12), (5, 8)
SMALLEST = SIZES[-1]
# Only --size picks this size, since it is hard to read.
TINY = 4, 6
# Text that has no --size gets one of these heights in an outline font.
OUTLINE_HEIGHTS = 64, 48, 40, 32, 28, 24, 21, 18, 16, 14, 12, 10
SEE_MANUAL = "see Fonts in Documentation/image-builders.md"

# A family is a Debian package, its file, and for each height of cell a font size and a scale.
Family = tuple[str, str, dict[int, tuple[int, int]]]
SPLEEN: Family = "fonts-spleen", "consolefonts/spleen-{}x{}.psfu.gz", {}
FIXED: Family = "xfonts-base", "fonts/X11/misc/{}x{}.pcf.gz", {}
SMALL_SIGNS = "xfonts-base", "fonts/X11/misc/5x8.pcf.gz", {8: (8, 1)}
TERMINUS = ("fonts-terminus-otb", "fonts/opentype/terminus/terminus-normal.otb",
            {12: (12, 1), 16: (16, 1), 24: (24, 1), 32: (32, 1), 64: (32, 2)})
MORE_SIGNS = "xfonts-base", "fonts/X11/misc/6x12.pcf.gz", {12: (12, 1), 24: (12, 2)}
UNIFONT = [("fonts-unifont", f"fonts/opentype/unifont/{name}.otf",
            {16: (16, 1), 24: (16, 1), 32: (16, 2), 64: (16, 4)})
           for name in ("unifont", "unifont_upper")]
FALLBACKS = SMALL_SIGNS, TERMINUS, MORE_SIGNS, *UNIFONT

# The smallest Spleen has no degree sign, and these displays often show a temperature.
DEGREE = ["01100", "10010", "10010", "01100", *["00000"] * 4]
SWAP = str.maketrans("01", "10")
# Few fonts have a player's signs, so a similar one may stand in for each.
TWINS = {"⏵": "▶►", "▶": "►", "►": "▶", "⏴": "◀◄", "◀": "◄", "◄": "◀", "⏸": "‖", "❚": "▮",
         "⏹": "■", "◼": "■", "⏺": "●", "⏮": "«", "⏭": "»"}


@functools.lru_cache(1024)
def cell_count(character: str) -> int:
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _path(file: str) -> Path | None:
    """Debian compresses some files that their own releases do not."""
    paths = (folder / name for folder in (FOLDER, USER_FOLDER)
             for name in (file, file.removesuffix(".gz")))
    return next((path for path in paths if os.path.exists(path)), None)


@functools.cache
def _open(package: str, file: str, size: int) -> Face:
    if not (path := _path(file)):
        raise Error(f"{FOLDER / file} is missing; {apt_or(package, SEE_MANUAL)}")
    try:
        # Unifont is large, and FreeType reads only the parts that it needs.
        return font_files.open_face(path, None if "unifont" in file else font_files.read(path),
                                    size)
    except OSError as error:
        raise Error(f"cannot read {path}: {error}") from None


def _placed(glyph: Glyph, height: int, top: int = 0, scale: int = 1) -> Glyph:
    """Enlarge a glyph, and add blank rows: this many at the top, and the rest below."""
    enlarge = str.maketrans({"0": "0" * scale, "1": "1" * scale})
    rows = [row.translate(enlarge) for row in glyph for _ in range(scale)]
    blank = ["0" * len(row) for row in rows[:1]]
    return (blank * top + rows + blank * height)[:height]


def in_cells(face: Face, width: int, height: int, scale: int = 1) -> Source:
    """Centre each glyph in its cells. One that is too wide for them counts as missing."""
    def centred(character: str) -> Glyph:
        room = cell_count(character) * width // scale
        rows = [("0" * ((room - len(row)) // 2) + row).ljust(room, "0")
                for row in face.glyph(character) if len(row) <= room]
        return _placed(rows, height, (height - face.height * scale) // 2, scale)

    return centred


def source(family: Family, width: int, height: int) -> Source:
    package, file, sizes = family
    size, scale = sizes.get(height, (height, 1))
    found = in_cells(_open(package, file.format(width, height), size), width, height, scale)
    if family is SPLEEN and (width, height) == SMALLEST:
        return lambda character: DEGREE if character == "°" else found(character)
    return found


class Font:
    """Each character comes from the first source that has it. No file is read before that.

    A built-in font has cells of one width. A user's font has the width 0, as its glyphs vary.
    """

    def __init__(self, width: int, height: int, sources: Callable[[], Iterator[Source]]) -> None:
        self.width, self.height, self._sources = width, height, sources
        self.find = functools.lru_cache(1024)(self._find)

    def _find(self, character: str) -> Glyph:
        return next(filter(None, (source(one) for source in self._sources()
                                  for one in character + TWINS.get(character, ""))), [])

    def glyph(self, character: str) -> Glyph:
        """A missing letter loses its accent. Any other missing character is a question mark."""
        if found := self.find(character):
            return found
        plain = unicodedata.normalize("NFD", character)[0] if character.isalpha() else "?"
        found = self.find(plain if cell_count(plain) == 1 else "?") or self.find("?")
        return [row.ljust(cell_count(character) * self.width, "0")
                for row in found or ["0"] * self.height]

    def advance(self, character: str) -> int:
        """Return how many pixels wide a character is."""
        return cell_count(character) * self.width or len(self.glyph(character)[0])

    def length(self, text: str) -> int:
        return sum(map(self.advance, text))

    def lacks(self, text: str) -> list[str]:
        return [character for character in dict.fromkeys(text) if not self.find(character)]

    def covering(self, text: str) -> "Font":
        """Return the font of this size that has the most of a text's characters."""
        # Spleen has only arrows and lines in place of a player's signs.
        if self.width and (self.lacks(text) or TWINS.keys() & text):
            return built_in(self.width, self.height, mixed=True)
        return self

    def line(self, text: str, width: int, reverse: int = 0) -> list[int]:
        """Return rows of this many bits. Character n is reversed if bit n of reverse is set."""
        glyphs = [[row.translate(SWAP) for row in glyph] if reverse >> index & 1 else glyph
                  for index, glyph in enumerate(map(self.glyph, text))]
        return [int("".join(parts)[:width].ljust(width, "0"), 2)
                for parts in zip([""] * self.height, *glyphs)]


@functools.cache
def built_in(width: int, height: int, mixed: bool = False) -> Font:
    """Baselines differ between fonts, so a mixed font takes as little as it can from Spleen."""
    def sources() -> Iterator[Source]:
        for family in FALLBACKS:
            if mixed and height in family[2]:
                with contextlib.suppress(Error):  # These fonts are optional.
                    yield source(family, width, height)
        yield source(FIXED if (width, height) == TINY else SPLEEN, width, height)

    return Font(width, height, sources)


def font(width: int, height: int, text: str = " ") -> Font:
    return built_in(width, height).covering(text)


def from_file(file: Path, data: bytes, highest: int) -> list[Font]:
    """List the sizes of a user's font up to this height, largest first."""
    # Each open face holds a copy of the data, so only the one in use is kept.
    @functools.lru_cache(1)
    def outline(height: int) -> Face:
        size = height * OUTLINE_SIZE // font_files.open_face(file, data, OUTLINE_SIZE).height
        while (face := font_files.open_face(file, data, max(size, 1))).height > height and size > 1:
            size -= 1
        return face

    def sources(height: int) -> Iterator[Source]:
        """After the font itself come the built-in fonts, on about the same baseline."""
        face = bitmap or outline(height)
        scale = height // face.height if bitmap else 1
        yield lambda one: _placed(face.glyph(one), height, scale=scale)
        for across, down in (size for size in (*SIZES, TINY) if size[1] <= height):
            top = min(face.ascent * scale - down * 3 // 4, height - down)
            with contextlib.suppress(Error):  # The font may not be installed.
                other = font(across, down).covering
                yield lambda one: _placed(other(one).find(one), height, top)

    if bitmap := font_files.bitmap_face(file, data):
        heights = [*range(bitmap.height, highest + 1, bitmap.height)][::-1]
        if not heights:
            raise Error(f"the font {file} is {bitmap.height} pixels high, and the text can have "
                        f"only {highest}")
    else:
        heights = [highest, *(height for height in OUTLINE_HEIGHTS if height < highest)]
    return [Font(0, height, functools.partial(sources, height)) for height in heights]


def advice() -> str:
    """Name the packages that would add more characters."""
    try:
        import PIL._imagingft  # noqa: F401
        absent = []
    except ImportError:
        absent = ["python3-pil"]
    absent += dict.fromkeys(package for package, file, _ in FALLBACKS if not _path(file))
    return (f"more fonts may help: {apt_or(' '.join(absent), SEE_MANUAL)}" if absent else
            "Unifont has the most characters, but none under 16 pixels")
