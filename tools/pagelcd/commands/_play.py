# SPDX-License-Identifier: GPL-2.0
"""The outputs of "show". Each puts frames on a display, in their time."""

import contextlib
import itertools
import math
import os
import sys
import time
from collections.abc import Callable

from .. import Error
from ..output import complain
from ..system import sharing, terminals
from ..system.framebuffer import Framebuffer
from ._frames import LOOK_SECONDS, Frames, NoBitmap, Picture, Show


def warn_if_asleep(fb: Framebuffer, outcome: str) -> None:
    # Only a terminal gets this, since cron would send a mail every minute of the night.
    if sys.stderr.isatty() and fb.panel.read("sleep") == "1":
        complain(f"warning: {fb.panel.name} is asleep; {outcome} 'pagelcdctl wake'")


class Arrival:
    """Asks the driver whether the first picture has reached the display."""

    def __init__(self, fb: Framebuffer, advice: str, only_warns: bool = False) -> None:
        self._fb, self._advice, self._only_warns = fb, advice, only_warns
        self._fault: str | None = None

    def note(self, picture: Picture) -> None:
        if self._fault is None and isinstance(picture, bytes):
            self._fault = (fault := self._fb.flush()) and (
                f"{self._fb.panel.name}: {fault}; {self._advice} 'pagelcdctl status'")
            if self._fault and self._only_warns:
                complain(f"warning: {self._fault}")

    def check(self) -> None:
        if self._fault and not self._only_warns:
            raise Error(self._fault)


def _play(frames: Frames, put: Callable[[Picture], bool], wait: Callable[[float], bool],
          arrival: Arrival) -> None:
    """Go on until the frames end, or put() or wait() says no. wait() may return early."""
    due = time.monotonic()
    last: Picture = NoBitmap.UNCHANGED
    for picture, seconds in frames:
        # A late frame does not hurry the next.
        start = time.monotonic()
        due = (due if start - due < seconds else start) + seconds
        if not put(NoBitmap.UNCHANGED if picture == last else picture):
            return
        arrival.note(picture)
        last = last if picture is NoBitmap.UNCHANGED else picture
        while (left := due - time.monotonic()) > 0:
            if not wait(left):
                return


def as_notice(fb: Framebuffer, show: Show, seconds: float, replaces: bool) -> Arrival:
    from ..system.notice import Notice

    def put(picture: Picture) -> bool:
        if picture is NoBitmap.UNCHANGED:
            return notice.wait(0)
        return notice.show(picture if isinstance(picture, bytes) else show.canvas.empty())

    arrival = Arrival(fb, "see")
    with contextlib.closing(Notice(fb, seconds, replaces)) as notice:
        warn_if_asleep(fb, "this notice runs out unseen, unless you run")
        _play(itertools.chain(show.frames(), [(NoBitmap.UNCHANGED, math.inf)]), put, notice.wait,
              arrival)
    return arrival


def in_framebuffer(fb: Framebuffer, show: Show, moving: bool = True) -> Arrival:
    if fb.has_master:
        complain(f"warning: a program has {fb.panel.name}'s card; this shows once that ends")
    warn_if_asleep(fb, "this shows after")
    if fb.has_script:
        complain(f"warning: a luma script is using {fb.panel.name}, and its next picture "
                 "replaces this; --for SECONDS covers it")
    # Whoever types this at the display itself needs the console back, but may first type the text.
    is_typed = terminals.typed_at(fb.panel.need_fb())
    reads_keys = show.follows_input and os.isatty(0)
    drawer = sharing.Drawer(fb, terminals.KD_UNTIL_KEY if is_typed and not reads_keys else
                            terminals.KD_GRAPHICS)

    def put(picture: Picture) -> bool:
        if isinstance(picture, bytes):
            return drawer.follow(fb.pixels(picture))
        return drawer.follow(fb.empty(), dark=True) if picture is NoBitmap.DARK else drawer.keep()

    def wait(seconds: float) -> bool:
        time.sleep(min(seconds, LOOK_SECONDS))
        return seconds <= LOOK_SECONDS or drawer.keep()

    # What keeps running outlasts a fault, and so only warns of it.
    arrival = Arrival(fb, "this shows once that is fixed, see",
                      show.goes_on and moving or show.follows_input or show.is_saved)
    try:
        _play(show.frames(moving), put, wait, arrival)
    except KeyboardInterrupt:
        if not show.goes_on:
            raise
        # Figures that stand still would mislead, and so would half a title.
        if drawer.is_last:
            sharing.give_back(fb)
    finally:
        if is_typed and reads_keys and drawer.is_last:
            fb.set_mode(terminals.KD_UNTIL_KEY)
    return arrival
