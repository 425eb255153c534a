# SPDX-License-Identifier: GPL-2.0
"""Fits lines of text to a panel."""

import re
import unicodedata
from collections.abc import Sequence

from . import fonts
from .fonts import FILLER, Font

# Unicode's categories of controls, format characters and combining marks
INVISIBLE = "Cc", "Cf", "Mn"


def cells(line: str) -> str:
    """Leave one character for each cell."""
    return "".join(" " if character.isspace() else
                   character.ljust(fonts.cell_count(character), FILLER)
                   for character in unicodedata.normalize("NFC", line)
                   if unicodedata.category(character) not in INVISIBLE).rstrip(" ")


def wrap(line: str, columns: int) -> list[str]:
    """Break at a space or after a wide character, or else as an address or a name would be."""
    pieces = re.findall(rf"(.{{1,{columns}}})(?: +|$|(?<=\0))|"
                        rf"(.{{0,{columns - 1}}}[.:-]|.{{1,{columns}}}(?!\0))", line)
    return [between or within for between, within in pieces] or [""]


def _breaks_no_word(line: str, columns: int) -> bool:
    return all(len(word) <= columns for word in re.findall(r"[^ \0]+\0?", line))


def fit(lines: Sequence[str], width: int, height: int, dots: int | None = None
        ) -> tuple[Font, list[str]]:
    """Choose the largest font that holds the lines: unbroken, or else broken at spaces.

    With dots, it is the highest up to that. In the last resort words break, and the lines overrun.
    """
    lines = [cells(line) for line in lines]
    text = "".join(lines)
    least = 2 if FILLER in text else 1
    sizes = [(across, down) for across, down in fonts.SIZES
             if down <= min(dots or height, height) and least * across <= width]

    def wrapped(across: int) -> list[str]:
        return [piece for line in lines for piece in wrap(line, width // across)]

    def choose(sizes: Sequence[tuple[int, int]]) -> Font:
        sizes = sizes[:1] if dots else sizes
        unbroken = (size for size in sizes if all(len(line) <= width // size[0] for line in lines))
        at_spaces = (size for size in sizes
                     if all(_breaks_no_word(line, width // size[0]) for line in lines))
        return fonts.font(*next((size for choice in (unbroken, at_spaces) for size in choice
                                 if len(wrapped(size[0])) * size[1] <= height),
                                (sizes or fonts.SIZES)[-1]), text)

    font = choose(sizes)
    if font.lacks(text):
        # A size is no use if it lacks a character that another has.
        lacks = {size: len(fonts.font(*size, text).lacks(text)) for size in sizes}
        font = choose([size for size in sizes if lacks[size] == min(lacks.values())])
    return font, wrapped(font.width)


def render(font: Font, lines: Sequence[str], width: int, height: int, gap: int = 0,
           center: bool = False) -> list[int]:
    """Return the rows of dots, from the top left or centred, with a gap below each line."""
    rows = [row >> center * (width - len(line) * font.width) // 2
            for line in lines for row in font.line(line, width) + [0] * gap]
    return ([0] * (center * (height - len(rows)) // 2) + rows + [0] * height)[:height]
