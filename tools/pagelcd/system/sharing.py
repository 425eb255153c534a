# SPDX-License-Identifier: GPL-2.0
"""Shares a framebuffer: the last picture wins, and the driver's serial number tells whose."""

from .framebuffer import Framebuffer
from .terminals import KD_GRAPHICS, KD_TEXT


class Drawer:
    """One program's pictures in the framebuffer. The console stays off them, also after it ends."""

    def __init__(self, fb: Framebuffer, mode: int = KD_GRAPHICS) -> None:
        self.fb, self.mode = fb, mode
        self._serial: int | None = None

    @property
    def is_last(self) -> bool:
        return self._serial == self.fb.last_serial()

    def draw(self, pixels: bytes, dark: bool = False) -> None:
        """Draw, even if another program has drawn since our last picture."""
        if self.fb.mode != self.mode:
            self.fb.set_mode(self.mode)
        self._serial = self.fb.draw(pixels, dark)
        if self.fb.is_blanked or self.fb.is_panned:
            self.fb.restore()
            if dark:
                self.fb.darken()

    def follow(self, pixels: bytes, dark: bool = False) -> bool:
        """Draw and return True, unless another program has drawn since our last picture."""
        if self._serial is None:
            self.draw(pixels, dark)
        elif (serial := self.fb.draw_if_last(self._serial, pixels, dark)) is None:
            return False
        else:
            self._serial = serial
        return True

    def keep(self) -> bool:
        """Like follow(), but keep the picture that the framebuffer has."""
        return self.follow(self.fb.read()) if self._serial is None else self.is_last


def give_back(fb: Framebuffer) -> None:
    """Leave the display empty, or to its console. A program that was drawing finds that out."""
    fb.draw(fb.empty())
    fb.set_mode(KD_TEXT)
    fb.restore()
