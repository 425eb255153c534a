# SPDX-License-Identifier: GPL-2.0
"""How programs share a panel: the newest picture has it, but a held one goes first."""

import contextlib
import time
from collections.abc import Iterator

from . import terminals
from .framebuffer import Framebuffer
from .panels import Panel

# The driver tries a new picture within the first, and a dead bus again within the second.
FIRST_TRY_SECONDS, RETRY_SECONDS = 0.05, 1.2


class Glass:
    """One program's use of a panel. Each call waits while another program holds that."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.fb = Framebuffer(panel)
        self.size = self.fb.width, self.fb.height
        self._claim = 0
        self._pixels = b""
        self._bitmap: bytes | None = b""

    def claim(self) -> bool:
        """Become the newest. Tell whether that is on show, and not behind a KMS client."""
        with self.fb.locked():
            self._claim = self.fb.stamp()
            return self.fb.take(terminals.KD_UNTIL_KEY if terminals.typed_at(self.panel.need_fb())
                                else terminals.KD_GRAPHICS)

    @property
    def is_ours(self) -> bool:
        """Nothing has claimed the panel since we did, or drawn over our picture."""
        with self.fb.locked():
            return (self.fb.is_taken and self.fb.stamped == self._claim
                    and (not self._pixels or self.fb.read() == self._pixels))

    def write(self, pixels: bytes) -> None:
        """Under the lock. A new picture is the newest, whoever has claimed the panel since."""
        self.fb.write(pixels)
        self._claim, self._pixels = self.fb.stamped, pixels

    def update(self, bitmap: bytes | None, empty: bytes) -> bool:
        """Draw, unless the panel is no longer ours. With no bitmap it sleeps."""
        with self.fb.locked():
            if not self.is_ours:
                return False
            if bitmap != self._bitmap:
                # Cleared too, since a key press wakes a panel that has the console.
                self.write(self.fb.pixels(bitmap or empty))
                if None in (bitmap, self._bitmap):
                    self.fb.blank(bitmap is None)
                self._bitmap = bitmap
        return True

    def give_back(self) -> None:
        with self.fb.locked():
            if self.is_ours:
                self.fb.give_back()

    def fault(self) -> str:
        """Wait until the driver has tried the last picture, and say why it is not on the glass."""
        time.sleep(FIRST_TRY_SECONDS)
        end = time.monotonic() + RETRY_SECONDS
        while self.fb.error and time.monotonic() < end:
            time.sleep(FIRST_TRY_SECONDS)
        return self.fb.error


class HeldGlass(Glass):
    """Has the panel whoever else draws, until it puts back what was there."""

    _before = b""

    def claim(self) -> bool:
        is_on_show = self.fb.take()
        self._before = self._pixels = self.fb.read()
        return is_on_show

    @property
    def is_ours(self) -> bool:
        """A program that knows nothing of the lock gets its picture later too."""
        if (found := self.fb.read()) != self._pixels:
            self._before = found
            self.fb.write(self._pixels)
        return True

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with self.fb.locked():
            was_taken, was_dark = self.fb.is_taken, self.fb.is_dark
            try:
                yield
            finally:
                if self._before and self.is_ours:
                    self.fb.write(self._before)
                    if not was_taken:
                        self.fb.give_back(clear=False)
                    with contextlib.suppress(OSError):  # a KMS client has the panel
                        self.fb.blank(was_dark)
