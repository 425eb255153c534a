# SPDX-License-Identifier: GPL-2.0
"""Fits lines of text to a panel."""

import re
import unicodedata
from collections.abc import Sequence

from . import spleen

# A terminal's control sequence, such as a colour
CONTROL_SEQUENCE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
# Unicode's categories of controls, format characters and combining marks
INVISIBLE = "Cc", "Cf", "Mn"


def cells(line: str) -> str:
    """Leave one character for each cell."""
    line = unicodedata.normalize("NFC", CONTROL_SEQUENCE.sub("", line)).expandtabs()
    return "".join(character for character in line
                   if unicodedata.category(character) not in INVISIBLE).rstrip()


def wrap(line: str, columns: int) -> list[str]:
    """Break at a space, or else as an address or a name would be."""
    pieces = re.findall(rf"(.{{1,{columns}}})(?: +|$)|(.{{0,{columns - 1}}}[.:-]|.{{{columns}}})",
                        line)
    return [at_space or within for at_space, within in pieces] or [""]


def fit(lines: Sequence[str], width: int, height: int) -> tuple[spleen.Font, list[str]]:
    """Choose the largest font that holds the lines. In the smallest they may wrap, and overrun."""
    lines = [cells(line) for line in lines]
    longest = max(map(len, lines), default=0)
    for across, down in spleen.SIZES:
        if longest * across <= width and len(lines) * down <= height:
            return spleen.font(across, down), lines
    font = spleen.font(*spleen.SMALLEST)
    return font, [piece for line in lines for piece in wrap(line, width // font.width)]


def render(font: spleen.Font, lines: Sequence[str], width: int, height: int, gap: int = 0
           ) -> list[int]:
    """Return the rows of dots, from the top left, with a gap below each line."""
    rows = [row for line in lines for row in font.line(line, width) + [0] * gap]
    return (rows + [0] * height)[:height]
