# SPDX-License-Identifier: GPL-2.0
"""A picture that covers the framebuffer for a time.

Notices take turns. Each books its time as a lock on the framebuffer's node, where a byte is a
millisecond. So the booking of one that is killed goes, and that of one that is stopped passes.
To end them all, a program moves the driver's count of notices on, which starts a new calendar.
"""

import fcntl
import time

from .card import Card
from .framebuffer import Framebuffer
from .sharing import Drawer, give_back
from .terminals import KD_TEXT

LOOK_SECONDS = 0.1
# A calendar lasts 139 years, and the first byte is not part of any.
CALENDAR_MS, CALENDARS = 1 << 42, 1 << 20


class InFramebuffer:
    """Stands in for the card where a container has none. It puts back what it drew over."""

    def __init__(self, fb: Framebuffer) -> None:
        self._drawer, self._before, self._had_console = Drawer(fb), b"", False

    @property
    def is_on_show(self) -> bool:
        return self._drawer.is_last

    def update(self, bitmap: bytes) -> None:
        self._drawer.follow(self._drawer.fb.pixels(bitmap))

    def show(self, bitmap: bytes) -> None:
        fb = self._drawer.fb
        self._before = fb.read()
        self._had_console |= fb.mode == KD_TEXT
        self._drawer.draw(fb.pixels(bitmap))

    def close(self, has_successor: bool = False) -> None:
        """A successor that has drawn already takes this for what was there."""
        if self._before and (self.is_on_show or has_successor):
            if self._had_console:
                give_back(self._drawer.fb, self._before)
            else:
                self._drawer.draw(self._before)


def cover(fb: Framebuffer) -> Card | InFramebuffer:
    # The kernel lights the display when a card is closed.
    if fb.is_blanked and not fb.has_master:
        fb.draw(dark=True)
    node = fb.panel.card_node()
    return Card(node, fb.width, fb.height) if node else InFramebuffer(fb)


class Notice:
    """Its time starts with its first picture, once the notices before it have ended."""

    def __init__(self, fb: Framebuffer, seconds: float, replaces: bool = False) -> None:
        self.fb, self._length, self._replaces = fb, max(round(1000 * seconds), 1), replaces
        self._count, self._booked = fb.notices(), range(0)
        self._cover: Card | InFramebuffer | None = None
        self._bitmap = b""

    def _now(self, count: int) -> int:
        return (1 + count % CALENDARS) * CALENDAR_MS + int(1000 * time.monotonic())

    def _book(self, start: int) -> bool:
        """The new time is never later than the old."""
        wanted = range(start, start + self._length)
        if not self.fb.mark(wanted, fcntl.F_WRLCK):
            return False
        self.fb.mark(range(wanted.stop, wanted.stop + CALENDAR_MS // 2), fcntl.F_UNLCK)
        self._booked = wanted
        return True

    def _wait_for_turn(self) -> None:
        self._count = self.fb.notices(self._replaces)
        start = self._now(self._count)
        while (other := self.fb.marked(range(start, start + CALENDAR_MS // 2))
               ) or not self._book(start):
            start = other.stop if other else start
        while self.seconds_left and (now := self._now(self._count)) < self._booked.start:
            if other := self.fb.marked(range(now, self._booked.start)):
                time.sleep(min(LOOK_SECONDS, (other.stop - now) / 1000))
            else:
                self._book(now)

    @property
    def seconds_left(self) -> float:
        if self.fb.notices() != self._count:
            return 0
        end = self._booked.stop - self._now(self._count) if self._booked else self._length
        return max(end, 0) / 1000

    def follow(self, bitmap: bytes = b"") -> bool:
        """Show this picture or keep the last, also after it was covered. Tell whether to go on."""
        if bitmap and not self._booked:
            self._wait_for_turn()
        is_on_show = self._cover and self._cover.is_on_show
        if not self.seconds_left:
            return False
        self._bitmap = bitmap or self._bitmap
        if self._bitmap:
            self._cover = self._cover or cover(self.fb)
            if not is_on_show:
                self._cover.show(self._bitmap)
            elif bitmap:
                self._cover.update(bitmap)
        return True

    def close(self) -> None:
        if self._cover:
            now = self._now(self.fb.notices())
            self._cover.close(bool(self.fb.marked(range(now, now + int(1000 * LOOK_SECONDS)))))


def end_all(fb: Framebuffer) -> None:
    """Those that wait too. The picture of one that is stopped stays until fb.restore()."""
    fb.notices(1)
