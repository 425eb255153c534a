# SPDX-License-Identifier: GPL-2.0
"""Fits lines of text to a panel."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from . import fonts
from .fonts import Font
from .terminal import NORMAL, REVERSE

# Unicode's categories of controls, format characters and combining marks
INVISIBLE = "Cc", "Cf", "Mn"
# Text that is laid out with spaces, or drawn with lines and blocks
COLUMNS = re.compile("^ |  |[\u2500-\u259f]")
# Searching every font for a character is slow, so only this many count in choosing the size.
MOST_CHARACTERS = 64
# A moving line gets at most this height, or too little of it would be visible.
SCROLLING_HEIGHT = 16


class Line(str):
    """Printable text. Bit n of reverse is set if character n is in reverse video."""

    reverse = 0

    def part(self, start: int, length: int) -> "Line":
        part = Line(self[start:start + length])
        part.reverse = self.reverse >> start & (1 << len(part)) - 1
        return part


def cells(line: str) -> Line:
    """Turn the marks for reverse video into Line.reverse, and drop invisible characters."""
    text, reverse = "", 0
    for index, run in enumerate(line.replace(NORMAL, REVERSE).split(REVERSE)):
        start = len(text)
        text += run if run.isascii() and run.isprintable() else "".join(
            " " if character.isspace() else character
            for character in unicodedata.normalize("NFC", run)
            if unicodedata.category(character) not in INVISIBLE)
        reverse |= index % 2 * ((1 << len(text)) - (1 << start))
    found = Line(text[:max(len(text.rstrip(" ")), reverse.bit_length())])
    found.reverse = reverse
    return found


def fitting(line: str, room: int, advance: Callable[[str], int]) -> int:
    """Count the first characters of a line that fit in the room."""
    ends = itertools.accumulate(map(advance, line[:room]))
    return len(list(itertools.takewhile(lambda end: end <= room, ends)))


def _ends_word(line: str, end: int) -> bool:
    """Each wide character counts as a word."""
    return end >= len(line) or line[end] == " " or fonts.cell_count(line[end - 1]) == 2


def _pieces(line: str, room: int, advance: Callable[[str], int]) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each piece. Break after a word, or else after one of ".:-"."""
    start = 0
    while start < len(line):
        ends = range(start + max(fitting(line[start:start + room], room, advance), 1), start, -1)
        end = next(itertools.chain((end for end in ends if _ends_word(line, end)),
                                   (end for end in ends if line[end - 1] in ".:-"), ends))
        yield start, end
        start = next((at for at in range(end, len(line)) if line[at] != " "), len(line))


def wrap(line: Line, room: int, advance: Callable[[str], int] = fonts.cell_count) -> list[Line]:
    """The room is in columns, or in pixels if a font's advance() is given."""
    return [line.part(start, end - start) for start, end in _pieces(line, room, advance)] or [line]


def choose_font(sizes: Sequence[Font], lines: Sequence[Line], width: int, height: int,
                fits: bool = True, wraps: bool = True, scrolls: bool = False) -> Font:
    """Choose the first of the sizes that holds the lines, or else the last.

    With fits false, take the first size that can draw their characters.
    """
    text = "".join(dict.fromkeys("".join(lines)))
    sample = "".join(one for one in text if not one.isascii())[:MOST_CHARACTERS]
    smallest, has_columns = sizes[-1], any(map(COLUMNS.search, lines))
    still = [line for line in lines if not scrolls or smallest.length(line) <= width]

    def holds_unbroken(font: Font) -> bool:
        return (len(lines) * font.height <= height
                and (len(still) == len(lines) or font.height <= SCROLLING_HEIGHT)
                and all(font.length(line) <= width for line in still))

    def holds_broken(font: Font) -> bool:
        rows = height // font.height
        breaks = (_ends_word(line, end) for line in lines
                  for _, end in _pieces(line or " ", width, font.advance))
        first = list(itertools.islice(breaks, rows + 1)) if wraps and len(lines) <= rows else []
        return 0 < len(first) <= rows and all(first)

    def suits(font: Font) -> bool:
        """Prefer whole lines. But shorter text must never get a smaller font than longer text,
        so wrap in a font that holds more characters than one line of the smallest does.
        """
        return holds_unbroken(font) or (
            not has_columns and holds_broken(font)
            and width // font.advance("0") * (height // font.height)
            > width // smallest.advance("0"))

    def choose(sizes: Sequence[Font]) -> Font:
        best = itertools.chain(filter(suits, sizes), filter(holds_broken, sizes))
        return next(best if fits else iter(sizes), sizes[-1]).covering(text)

    sizes = list(itertools.dropwhile(lambda font: any(font.advance(one) > width for one in text),
                                     sizes)) or [smallest]
    font = choose(sizes)
    if font.lacks(sample):
        # A size is no use if it lacks a character that another has.
        lacks = {size: len(size.covering(text).lacks(sample)) for size in sizes}
        font = choose([size for size in sizes if lacks[size] == min(lacks.values())])
    return font


def render(font: Font, lines: Sequence[str], width: int, height: int, gap: int = 0,
           center: bool = False) -> list[int]:
    """Return the rows of pixels from the top, with a gap below each line."""
    rows = []
    for line in lines:
        indent = (width - font.length(line)) // 2 if center else 0
        rows += font.line(line, width - indent, getattr(line, "reverse", 0)) + [0] * gap
    return (rows + [0] * height)[:height]
