# SPDX-License-Identifier: GPL-2.0
"""Puts a picture, text and a bar together, as they are at some moment."""

import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .. import Error
from ..output import complain
from . import fonts, pack, text, unpack
from .terminal import MOST_COLUMNS, Page

# This many pixels separate the picture, the text and the bar.
GAP = 2
# A long line rests for a second at its start, and then moves by a pixel at each step.
STEPS_A_SECOND, RESTING_STEPS = 25, 25
# This separates the end of a moving line from its next start.
SCROLLING_GAP = "   "


class Content(NamedTuple):
    """What "show" was asked for. These names are also the keys in a saved show."""

    lines: list[str] = []
    image: Path | None = None
    stats: bool = False
    sleep: str | None = None
    disk: str | None = None
    size: int | None = None
    center: bool | None = None
    invert: bool | None = None
    dither: bool | None = None
    bar: float | None = None
    no_wrap: bool | None = None
    scroll: bool | None = None
    loop: bool | None = None
    font: Path | None = None

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "Content":
        return cls(**{name: fields[name] for name in cls._fields if name in fields})


def bar_rows(percent: float, width: int, height: int) -> list[int]:
    """Draw a bar that is empty only at 0 percent, and full only at 100."""
    inside = width - 4
    length = min(max(round(inside * percent / 100), percent > 0), inside - (percent < 100))
    edge, sides = (1 << width) - 1, 1 << width - 1 | 1
    filled = sides | ((1 << length) - 1) << inside - length + 2
    return [edge, sides, *[filled] * (height - 4), sides, edge]


class TextBox:
    """Warns once of each character that it cannot draw, and of text that does not fit."""

    def __init__(self, content: Content, width: int, height: int, font_data: bytes = b"") -> None:
        self._content, self.width, self.height = content, width, height
        highest = min(content.size or height, height)
        sizes = (*fonts.SIZES, fonts.TINY) if content.size else fonts.SIZES
        self._sizes = [fonts.built_in(*size) for size in sizes if size[1] <= highest]
        if content.font and content.lines:
            self._sizes = fonts.from_file(content.font, font_data, highest)
        self._warned: set[str] = set()
        self._rows, self.shown_lines = [0] * height, 0
        # Each moving line has its y, the rows of two copies side by side, and one copy's width.
        self._moving: list[tuple[int, list[int], int]] = []

    def _warn(self, page: Page, font: fonts.Font, shown: list[text.Line]) -> None:
        whole = self.shown_lines
        if whole < page.total and not page.is_stream and "too tall" not in self._warned:
            self._warned.add("too tall")
            complain(f"warning: only {whole} of {page.total} lines fit" if whole else
                     "warning: only the start of the first line fits")
        if (page.has_broken_line and (self._content.scroll or self._content.no_wrap)
                and "too long" not in self._warned):
            self._warned.add("too long")
            complain(f"warning: a line has over {MOST_COLUMNS} characters, and goes on in the next")
        if lacking := [one for one in font.lacks("".join(shown)) if one not in self._warned]:
            self._warned.update(lacking)
            names = ", ".join(f"{one} (U+{ord(one):04X})" for one in lacking[:5])
            complain(f"warning: cannot draw {names}{' and more' * (len(lacking) > 5)}; "
                     + fonts.advice())

    def fill(self, page: Page) -> bool:
        """Lay out a page. Return True if the moving lines have changed."""
        content, most = self._content, self.height // self._sizes[-1].height + 1
        lines = list(map(text.cells, page.lines[-most:] if page.is_stream else page.lines[:most]))
        wraps = not (content.no_wrap or content.scroll)
        font = text.choose_font(self._sizes, lines, self.width, self.height, not content.size,
                                wraps, bool(content.scroll))
        room = self.height // font.height
        parts = [text.wrap(line, self.width, font.advance) if wraps else [line] for line in lines]
        shown = [piece for part in parts for piece in part]
        shown = shown[-room:] if page.is_stream else shown[:room]
        cut = [line.part(0, text.fitting(line, self.width, font.advance)) for line in shown]
        ends = itertools.accumulate(map(len, parts[::-1] if page.is_stream else parts))
        self.shown_lines = sum(end <= room for end in ends)
        self._warn(page, font, shown if content.scroll else cut)

        is_centred = content.center or content.image
        top = (self.height - len(shown) * font.height) // 2 if is_centred else 0
        self._rows = [0] * top + text.render(font, cut, self.width, self.height - top,
                                             center=bool(content.center))
        before, self._moving = self._moving, []
        for index, line in enumerate(shown):
            if content.scroll and len(line) > len(cut[index]):
                length = font.length(line + SCROLLING_GAP)
                rows = font.line(line, length, line.reverse)
                self._moving.append((top + index * font.height,
                                     [row << length | row for row in rows], length))
        return self._moving != before

    @property
    def moves(self) -> bool:
        return bool(self._moving)

    def rows(self, step: int) -> list[int]:
        rows, mask = list(self._rows), (1 << self.width) - 1
        for top, line, length in self._moving:
            moved = max(step % (RESTING_STEPS + length) - RESTING_STEPS, 0)
            shift = 2 * length - self.width - moved
            rows[top:top + len(line)] = [row >> shift & mask for row in line]
        return rows


class Screen:
    """The picture is on the left. Beside it is the text, and under that the bar."""

    def __init__(self, content: Content, picture: bytes, size: tuple[int, int],
                 white_drives: bool, font_data: bytes = b"", is_saved: bool = False) -> None:
        self._width, height = size
        self._white = white_drives != bool(content.invert)
        self._left = 0
        self._picture, self._picture_until = b"", math.inf
        if content.image:
            self._pictures = self._load(content, content.image, picture, size, not white_drives,
                                        is_saved)
            self._picture, self._picture_until = next(self._pictures)
        self._right = max(self._width - self._left - GAP * bool(self._left), 0)

        bar_height = 0 if content.bar is None else max(height // (6 if content.lines else 3), 6)
        text_height = height - (bar_height and bar_height + GAP) if content.lines else 0
        smallest = fonts.TINY if content.size or content.font else fonts.SMALLEST
        if (content.lines and (self._right < smallest[0] or text_height < smallest[1])
                or bar_height and (self._right < 6 or height < bar_height)):
            raise Error(f"{self._width}x{height} pixels are too few for this")
        self.text = TextBox(content, self._right, text_height, font_data)
        self.percent, self._bar_height, self._height = content.bar, bar_height, height
        self._bar_top = height - bar_height if content.lines else (height - bar_height) // 2
        self._clock = self._text_since = 0.0

    def _load(self, content: Content, file: Path, data: bytes, size: tuple[int, int],
              white_background: bool, is_saved: bool) -> Iterator[tuple[bytes, float]]:
        # picture_file comes first, as it gives a clear error if Pillow is missing.
        from . import picture_file
        from . import animation, picture
        (width, height), decoded = size, picture_file.decode(file, data, max(size), is_saved)
        self._left = width if not content.lines and content.bar is None else max(
            min(round(height * decoded.image.width / decoded.image.height), width // 2), 1)
        how = (self._left, height), white_background, bool(content.invert), content.dither
        # The pages of a TIFF are no animation.
        if decoded.has_more and content.loop and decoded.format != "TIFF":
            return animation.frames(file, data, decoded.pixels, *how)
        if decoded.has_more and not content.loop:
            complain(f"warning: {picture_file.name(file)} has several frames, and only the first "
                     "is shown; --loop plays an animation")
        return iter([(picture.fit(decoded, *how), math.inf)])

    def fill(self, page: Page) -> None:
        """A moving line starts again only if it has changed, not when another line has."""
        if self.text.fill(page):
            self._text_since = self._clock
        if page.percent is not None:
            self.percent = page.percent

    @property
    def moves(self) -> bool:
        return self.text.moves or self._picture_until < math.inf

    def bitmap(self) -> bytes:
        if self._left == self._width:
            return self._picture
        rows = self.text.rows(round((self._clock - self._text_since) * STEPS_A_SECOND))
        rows += [0] * (self._height - len(rows))
        if self.percent is not None:
            bar = bar_rows(self.percent, self._right, self._bar_height)
            rows[self._bar_top:self._bar_top + len(bar)] = bar
        if self._left:
            flip = 0 if self._white else (1 << self._left) - 1
            rows = [(left ^ flip) << self._width - self._left | row
                    for left, row in zip(unpack(self._picture, self._left, len(rows)), rows)]
        return pack(rows, self._width, self._white)

    def advance(self, least: float) -> float:
        """Go on to the next change, or further if that is too soon. Return the seconds passed."""
        seconds = max(least, min(self._picture_until - self._clock,
                                 1 / STEPS_A_SECOND if self.text.moves else math.inf))
        self._clock += seconds
        while self._picture_until <= self._clock + 1e-6:
            self._picture, lasts = next(self._pictures)
            self._picture_until += lasts
        return seconds
