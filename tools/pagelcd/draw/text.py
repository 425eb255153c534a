# SPDX-License-Identifier: GPL-2.0
"""Fits lines of text to a panel."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

from . import fonts
from .fonts import FILLER, Font
from .terminal import NORMAL, REVERSE

# Unicode's categories of controls, format characters and combining marks
INVISIBLE = "Cc", "Cf", "Mn"
# Text that is laid out with spaces, or drawn with lines and blocks
COLUMNS = re.compile("^ |  |[\u2500-\u259f]")
# To learn that no font has a character takes time, so only these many choose the size.
MOST_CHARACTERS = 64
# In a higher font, too little of a moving line can be seen.
SCROLLING_HEIGHT = 16


class Line(str):
    """A character for each cell. The set bits of reverse, from the lowest, say which cells are."""

    reverse = 0

    def part(self, start: int, length: int) -> "Line":
        part = Line(self[start:start + length])
        part.reverse = self.reverse >> start & (1 << len(part)) - 1
        return part


def cells(line: str) -> Line:
    text, reverse = "", 0
    for index, run in enumerate(line.replace(NORMAL, REVERSE).split(REVERSE)):
        start = len(text)
        text += run if run.isascii() and run.isprintable() else "".join(
            " " if character.isspace() else character.ljust(fonts.cell_count(character), FILLER)
            for character in unicodedata.normalize("NFC", run)
            if unicodedata.category(character) not in INVISIBLE)
        reverse |= index % 2 * ((1 << len(text)) - (1 << start))
    found = Line(text[:max(len(text.rstrip(" ")), reverse.bit_length())])
    found.reverse = reverse
    return found


def wrap(line: str, columns: int) -> list[str]:
    """Break at a space or after a wide character, or else as an address or a name would be."""
    pieces = re.findall(rf"(.{{1,{columns}}})(?: +|$|(?<=\0))|"
                        rf"(.{{0,{columns - 1}}}[.:-]|.{{1,{columns}}}(?!\0))", line)
    return [between or within for between, within in pieces] or [""]


def pieces(line: Line, columns: int) -> list[Line]:
    found, start = [], 0
    for piece in wrap(line, columns):
        start = line.index(piece, start)
        found.append(line.part(start, len(piece)))
        start += len(piece)
    return found


def _breaks_no_word(line: str, columns: int) -> bool:
    return all(len(word) <= columns for word in re.findall(r"[^ \0]+\0?", line))


def choose_font(lines: Sequence[Line], width: int, height: int, pixels: int | None = None,
                wraps: bool = True, scrolls: bool = False) -> Font:
    """Choose the largest font that holds the lines, or else the smallest.

    With pixels, it is the highest up to that.
    """
    text = "".join(dict.fromkeys("".join(lines)))
    sample = "".join(one for one in text if not one.isascii())[:MOST_CHARACTERS]
    least, most_columns = 2 if FILLER in text else 1, width // fonts.SMALLEST[0]
    sizes = [(across, down) for across, down in (*fonts.SIZES, *[fonts.TINY] * bool(pixels))
             if down <= min(pixels or height, height) and least * across <= width]
    still = [line for line in lines if not scrolls or len(line) <= most_columns]
    has_columns = any(map(COLUMNS.search, lines))

    def holds_unbroken(size: tuple[int, int]) -> bool:
        return (len(lines) * size[1] <= height
                and all(len(line) * size[0] <= width for line in still)
                and (len(still) == len(lines) or size[1] <= SCROLLING_HEIGHT))

    def holds_broken(size: tuple[int, int]) -> bool:
        columns, rows = width // size[0], height // size[1]
        return (wraps and len(lines) <= rows
                and all(_breaks_no_word(line, columns) for line in lines)
                and sum(len(wrap(line, columns)) for line in lines) <= rows)

    def choose(sizes: Sequence[tuple[int, int]]) -> Font:
        sizes = sizes[:1] if pixels else sizes
        # A line that would fit is still broken to get any font that a longer one could get.
        best = (size for size in sizes if holds_unbroken(size)
                or (not has_columns and (width // size[0]) * (height // size[1]) > most_columns
                    and holds_broken(size)))
        return fonts.font(*next(itertools.chain(best, filter(holds_broken, sizes)),
                                (sizes or fonts.SIZES)[-1]), text)

    font = choose(sizes)
    if font.lacks(sample):
        # A size is no use if it lacks a character that another has.
        lacks = {size: len(fonts.font(*size, text).lacks(sample)) for size in sizes}
        font = choose([size for size in sizes if lacks[size] == min(lacks.values())])
    return font


def line_rows(font: Font, line: str) -> list[int]:
    """Each has as many bits as the line has pixels."""
    marks = f"{getattr(line, 'reverse', 0):0{len(line)}b}"[::-1]
    reverse = int("".join(mark * font.width for mark in marks), 2)
    return [row ^ reverse for row in font.line(line, len(line) * font.width)]


def render(font: Font, lines: Sequence[str], width: int, height: int, gap: int = 0,
           center: bool = False) -> list[int]:
    """Return the rows of pixels, from the top left or centred, with a gap below each line."""
    rows = [row << (room - center * room // 2)
            for line in lines for room in [width - len(line) * font.width]
            for row in line_rows(font, line) + [0] * gap]
    return ([0] * (center * (height - len(rows)) // 2) + rows + [0] * height)[:height]
