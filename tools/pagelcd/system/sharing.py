# SPDX-License-Identifier: GPL-2.0
"""Who drew last. The framebuffer shows whatever that was, and the driver counts the pictures."""

import fcntl

from .framebuffer import Framebuffer
from .terminals import KD_GRAPHICS, KD_TEXT

# Each luma script has a shared lock here, only so that "show" can warn of it.
SCRIPTS = range(1)


class Drawer:
    """One program's pictures in the framebuffer. The console stays off them, also after it ends."""

    def __init__(self, fb: Framebuffer, mode: int = KD_GRAPHICS) -> None:
        self.fb, self.mode = fb, mode
        self._serial: int | None = None

    @property
    def is_last(self) -> bool:
        return self._serial is not None and self.fb.draw(after=self._serial) is not None

    def draw(self, pixels: bytes, dark: bool = False) -> None:
        """Become the last, whoever has drawn since."""
        if self.fb.mode != self.mode:
            self.fb.set_mode(self.mode)
        self._serial = self.fb.draw(pixels, dark=dark)
        if self.fb.is_blanked or self.fb.is_panned:
            self.fb.restore()
            self.fb.draw(dark=dark)

    def follow(self, pixels: bytes, dark: bool = False) -> bool:
        """Draw, unless another program has since our last picture. Tell whether none has."""
        if self._serial is None:
            self.draw(pixels or self.fb.read(), dark)
        elif (serial := self.fb.draw(pixels, self._serial, dark)) is None:
            return False
        else:
            self._serial = serial
        return True


def give_back(fb: Framebuffer, pixels: bytes = b"") -> None:
    """Leave these pixels or none, and the console if it is there. What was drawing notices."""
    fb.draw(pixels or fb.filled(not fb.panel.white_drives))
    fb.set_mode(KD_TEXT)
    fb.restore()


def announce_script(fb: Framebuffer) -> None:
    fb.mark(SCRIPTS, fcntl.F_RDLCK)


def has_script(fb: Framebuffer) -> bool:
    return fb.marked(SCRIPTS) is not None
