# SPDX-License-Identifier: GPL-2.0
"""Plays the frames of "show" on a display: as a notice, or in the framebuffer."""

import contextlib
import itertools
import math
import os
import sys
import time
from collections.abc import Callable

from ..output import complain
from ..system import sharing, terminals
from ..system.framebuffer import Framebuffer
from ._frames import POLL_SECONDS, Frames, NoBitmap, Picture, Show


def warn_if_asleep(fb: Framebuffer, outcome: str) -> None:
    # The warning goes only to a terminal, since cron would send mail all night.
    if sys.stderr.isatty() and fb.panel.read("sleep") == "1":
        complain(f"warning: {fb.panel.name} is asleep; {outcome} 'pagelcdctl wake'")


def _play(fb: Framebuffer, frames: Frames, put: Callable[[Picture], bool],
          wait: Callable[[float], bool], advice: str, only_warns: bool = False) -> str:
    """Go on until the frames end, or put() or wait() returns False. wait() may return early.

    Return an error message if the first picture did not reach the display, or else "".
    """
    due, fault = time.monotonic(), None
    last: Picture = NoBitmap.UNCHANGED
    for picture, seconds in frames:
        # After a frame that is very late, count the time afresh instead of catching up.
        start = time.monotonic()
        due = (due if start - due < seconds else start) + seconds
        goes_on = put(NoBitmap.UNCHANGED if picture == last else picture)
        if goes_on and fault is None and isinstance(picture, bytes):
            fault = fb.flush()
            fault = fault and f"{fb.panel.name}: {fault}; {advice} 'pagelcdctl status'"
            if fault and only_warns:
                complain(f"warning: {fault}")
        last = last if picture is NoBitmap.UNCHANGED else picture
        while goes_on and (left := due - time.monotonic()) > 0:
            goes_on = wait(left)
        if not goes_on:
            break
    return fault if fault and not only_warns else ""


def as_notice(fb: Framebuffer, show: Show, seconds: float, replaces: bool) -> str:
    from ..system.notice import Notice

    def put(picture: Picture) -> bool:
        if picture is NoBitmap.UNCHANGED:
            return notice.wait(0)
        return notice.show(picture if isinstance(picture, bytes) else show.canvas.empty())

    with contextlib.closing(Notice(fb, seconds, replaces)) as notice:
        warn_if_asleep(fb, "this notice runs out unseen, unless you run")
        frames = itertools.chain(show.frames(), [(NoBitmap.UNCHANGED, math.inf)])
        return _play(fb, frames, put, notice.wait, "see")


def in_framebuffer(fb: Framebuffer, show: Show, moving: bool = True) -> str:
    if fb.has_master:
        complain(f"warning: a program has {fb.panel.name}'s card; this shows once that ends")
    warn_if_asleep(fb, "this shows after")
    if fb.has_script:
        complain(f"warning: a luma script is using {fb.panel.name}, and its next picture "
                 "replaces this; --for SECONDS covers it")
    # If show was typed at this display's console, a key brings the console back. That must wait
    # while show reads its text from the keyboard.
    is_typed = terminals.typed_at(fb.panel.need_fb())
    reads_keys = show.follows_input and os.isatty(0)
    drawer = sharing.Drawer(fb, terminals.KD_UNTIL_KEY if is_typed and not reads_keys else
                            terminals.KD_GRAPHICS)

    def put(picture: Picture) -> bool:
        if isinstance(picture, bytes):
            return drawer.follow(fb.pixels(picture))
        return drawer.follow(fb.empty(), dark=True) if picture is NoBitmap.DARK else drawer.keep()

    def wait(seconds: float) -> bool:
        time.sleep(min(seconds, POLL_SECONDS))
        return seconds <= POLL_SECONDS or drawer.keep()

    # A show that keeps running outlasts a fault, and so only warns of it.
    only_warns = (show.runs_until_stopped and moving) or show.follows_input or show.is_saved
    try:
        return _play(fb, show.frames(moving), put, wait, "this shows once that is fixed, see",
                     only_warns)
    except KeyboardInterrupt:
        if not show.runs_until_stopped:
            raise
        # Clear the display, since a frozen status or half a title would mislead.
        if drawer.is_last:
            sharing.give_back(fb)
        return ""
    finally:
        if is_typed and reads_keys and drawer.is_last:
            fb.set_mode(terminals.KD_UNTIL_KEY)
