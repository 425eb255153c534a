# SPDX-License-Identifier: GPL-2.0
"""The frames of "show", for any output. Nothing here knows of a device."""

import enum
import itertools
import math
import os
import select
import time
from collections.abc import Iterable
from typing import NamedTuple

from .. import Error
from ..draw import font_files, fonts, pack, terminal
from ..draw.screen import Content, Screen

# Input is shown after a pause of PIECE_SECONDS, or at most SCREEN_SECONDS after it came.
PIECE_SECONDS, SCREEN_SECONDS = 0.1, 0.5
# The output gets a frame at least this often, so that it can tell when to stop.
POLL_SECONDS = 1


class NoBitmap(enum.Enum):
    UNCHANGED = "the last picture stays"
    DARK = "the display is to be off"


Picture = bytes | NoBitmap
# A frame is a picture, and the seconds until the next one.
Frames = Iterable[tuple[Picture, float]]


class Canvas(NamedTuple):
    width: int
    height: int
    white_drives: bool  # text is white on black
    period: float = 0  # the shortest time for a frame
    burns_in: bool = False

    def empty(self) -> bytes:
        return pack([0] * self.height, self.width, self.white_drives)


class Show:
    """Content that is laid out for a canvas. Bad content raises Error before any drawing."""

    def __init__(self, content: Content, canvas: Canvas, is_saved: bool = False) -> None:
        self.content, self.canvas, self.is_saved = content, canvas, is_saved
        self.follows_input = content.lines == ["-"] and not is_saved
        self.runs_until_stopped = bool(content.stats or content.scroll or content.loop)
        self._terminal = terminal.Terminal(percent=content.bar)
        width, height = canvas.width, canvas.height
        if content.stats and (width < fonts.SMALLEST[0] or height < fonts.SMALLEST[1]):
            raise Error(f"{width}x{height} pixels are too few for a character")
        if content.stats or (self.follows_input and not content.font):
            # Fail now if the font is missing, not when the first text comes.
            fonts.font(*fonts.SMALLEST)
        # A saved show keeps a copy of these files.
        self.files = {"image": b"", "font": font_files.read(content.font) if content.font else b""}
        if content.image:
            from ..draw import picture_file
            self.files["image"] = picture_file.read(content.image)
        self.screen = Screen(content, self.files["image"], (width, height), canvas.white_drives,
                             self.files["font"], is_saved)
        if content.lines and not self.follows_input:
            self.screen.fill(terminal.page_of(content.lines))

    def frames(self, moving: bool = True) -> Frames:
        """With moving false, end after the input and one more frame, as saving a show needs."""
        if self.content.stats:
            return self._status_frames() if moving else []
        return itertools.chain(self._input_frames() if self.follows_input else [],
                               itertools.islice(self._screen_frames(), None if moving else 1))

    def first_frame(self) -> bytes:
        """From standard input, wait for the first whole screen, however slowly it comes."""
        if self.follows_input:
            text = self._terminal
            # More bytes at once could hold so many screens that the first is dropped.
            while not text.finished and self._read(terminal.MOST_FINISHED):
                pass
            self.screen.fill(text.finished[0] if text.finished else text.page)
        frames = self._status_frames() if self.content.stats else self._screen_frames()
        picture, _ = next(iter(frames))
        assert isinstance(picture, bytes)
        return picture

    def _read(self, count: int = 1 << 16) -> bool:
        """Pass some of standard input to the terminal. Return False at its end."""
        data = os.read(0, count)
        self._terminal.write(data, final=not data)
        return bool(data)

    @property
    def fields(self) -> dict[str, object]:
        """Return the content to save, with the text that was read in place of "-"."""
        lines = self.content.lines
        if self.follows_input:
            lines = self._terminal.page.lines
            if self._terminal.page.is_stream:
                lines = lines[-max(self.screen.text.shown_lines, 1):]
        return self.content._replace(lines=lines, bar=self.screen.percent)._asdict()

    def _screen_frames(self) -> Frames:
        while self.screen.moves:
            yield self.screen.bitmap(), self.screen.advance(self.canvas.period)
        yield self.screen.bitmap(), 0

    def _input_frames(self) -> Frames:
        """Follow standard input. A screen shows when the next starts, or after a pause."""
        text, screen, period = self._terminal, self.screen, self.canvas.period
        unshown_since = last_piece = math.inf
        more, has_started = True, False
        while more:
            due = min(last_piece + PIECE_SECONDS, unshown_since + SCREEN_SECONDS)
            timeout = (0 if screen.moves and has_started else
                       min(max(due - time.monotonic(), 0), POLL_SECONDS))
            if is_ready := bool(select.select([0], [], [], timeout)[0]):
                more = self._read()
                last_piece = time.monotonic()
                unshown_since = min(unshown_since, last_piece)
            while text.finished:
                screen.fill(text.finished.popleft())
                unshown_since, has_started = time.monotonic(), True
                yield screen.bitmap(), period
            now = time.monotonic()
            is_due = (not more or now >= unshown_since + SCREEN_SECONDS
                      or (not is_ready and now >= due))
            if is_due:
                text.pause()
                unshown_since = last_piece = math.inf
                # A screen that was just cleared is about to be written again.
                if (page := text.page).lines or not more:
                    screen.fill(page)
                    has_started = True
                elif page.percent != screen.percent:
                    screen.percent, has_started = page.percent, True
            if screen.moves and has_started:
                yield screen.bitmap(), screen.advance(period)
            else:
                yield screen.bitmap() if is_due and has_started else NoBitmap.UNCHANGED, 0

    def _status_frames(self) -> Frames:
        from ..draw import status_screen
        canvas, last = self.canvas, None
        for rows in status_screen.frames(canvas.width, canvas.height, canvas.burns_in,
                                         self.content.sleep, self.content.disk):
            if not rows:
                yield NoBitmap.DARK, 1
            elif rows is last:
                yield NoBitmap.UNCHANGED, 1
            else:
                yield pack(rows, canvas.width, canvas.white_drives), 1
            last = rows
