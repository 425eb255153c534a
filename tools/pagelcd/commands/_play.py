# SPDX-License-Identifier: GPL-2.0
"""Frames for "show", and putting them on the display in their time."""

import itertools
import math
import os
import select
import sys
import time
from collections.abc import Callable, Iterable, Iterator

from ..draw import pack
from ..draw.screen import Content, Screen
from ..draw.terminal import Terminal
from ..output import complain
from ..system.framebuffer import Framebuffer

# A program that writes its screen in pieces gets this long for the next, and for all of them.
PIECE_SECONDS, SCREEN_SECONDS = 0.1, 0.5
# How often to look whether something else has drawn, while there is no input
LOOK_SECONDS = 0.25
# In place of a bitmap: nothing new, and the display is to be off
UNCHANGED, DARK = b"", None
# Each with the seconds until the next
Frames = Iterable[tuple[bytes | None, float]]


def warn_if_hidden(fb: Framebuffer) -> None:
    if fb.has_master:
        complain(f"warning: a program has {fb.panel.name}'s card; this shows once that ends")
    # Not for cron, which would send a mail every minute of the night
    if sys.stderr.isatty() and fb.panel.read("sleep") == "1":
        complain(f"warning: {fb.panel.name} is asleep; this shows after 'pagelcdctl wake'")


def screen_frames(screen: Screen, period: float) -> Frames:
    while screen.moves:
        yield screen.bitmap(), screen.advance(period)
    yield screen.bitmap(), 0


def input_frames(terminal: Terminal, screen: Screen, period: float) -> Frames:
    """Follow standard input to its end. A screen shows when the next starts, or after a pause."""
    unshown_since = last_piece = math.inf
    more, has_text = True, False
    while more:
        due = min(last_piece + PIECE_SECONDS, unshown_since + SCREEN_SECONDS)
        patience = (0 if screen.moves and has_text else
                    min(max(due - time.monotonic(), 0), LOOK_SECONDS))
        if is_ready := bool(select.select([0], [], [], patience)[0]):
            more = bool(data := os.read(0, 1 << 16))
            terminal.write(data, final=not more)
            last_piece = time.monotonic()
            unshown_since = min(unshown_since, last_piece)
        while terminal.finished:
            screen.fill(terminal.finished.popleft())
            unshown_since, has_text = time.monotonic(), True
            yield screen.bitmap(), period
        now = time.monotonic()
        is_due = not more or now >= unshown_since + SCREEN_SECONDS or (not is_ready and now >= due)
        if is_due:
            terminal.pause()
            unshown_since = last_piece = math.inf
        # A screen that was just cleared is about to be written again.
        if is_new := is_due and bool(terminal.lines or not more):
            screen.fill(terminal.page)
            has_text = True
        if screen.moves and has_text:
            yield screen.bitmap(), screen.advance(period)
        else:
            yield screen.bitmap() if is_new else UNCHANGED, 0


def status_frames(fb: Framebuffer, content: Content) -> Frames:
    from ..draw import status_screen
    white, last = fb.panel.white_drives, None
    for rows in status_screen.frames(fb.width, fb.height, fb.panel.emissive, content.sleep,
                                     content.disk):
        yield DARK if not rows else UNCHANGED if rows is last else pack(rows, fb.width, white), 1
        last = rows


def _changes(frames: Frames) -> Iterator[tuple[bytes | None, float]]:
    last: bytes | None = UNCHANGED
    for bitmap, seconds in frames:
        yield UNCHANGED if bitmap == last else bitmap, seconds
        last = last if bitmap == UNCHANGED else bitmap


def play(frames: Frames, show: Callable[[bytes | None], bool],
         longest_sleep: Callable[[], float] = lambda: 1) -> None:
    """Go on until the frames end, or show() says no. A late frame does not hurry the next."""
    due = time.monotonic()
    for bitmap, seconds in _changes(frames):
        start = time.monotonic()
        due = (due if start - due < seconds else start) + seconds
        if not show(bitmap):
            return
        while (left := due - time.monotonic()) > 0:
            time.sleep(step := min(left, longest_sleep()))
            if step < left and not show(UNCHANGED):
                return


def for_ever(frames: Frames) -> Frames:
    return itertools.chain(frames, [(UNCHANGED, math.inf)])
