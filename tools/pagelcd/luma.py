# SPDX-License-Identifier: GPL-2.0
"""A panel as a luma.core device, in place of one of luma.oled's or luma.lcd's."""

import errno
import math
import time
import warnings
from pathlib import Path

from .output import apt_or

try:
    from luma.core import error
    from luma.core.device import device as luma_device
    from luma.core.interface.serial import noop
    from PIL.Image import Image
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"{missing}; {apt_or('python3-luma.core', 'install luma.core')}",
                              name=missing.name) from None

from . import Error
from .system import panels, sharing
from .system.framebuffer import Framebuffer

__all__ = ["device", "lcd"]

_INVERTED = bytes(reversed(range(256)))


def _set_light(file: Path, level: int) -> None:
    try:
        file.write_text(str(level))
    except PermissionError:
        raise error.DevicePermissionError(
            f"{file} needs the group video, and pagelcd's udev rules") from None
    except OSError as cause:
        if cause.errno != errno.EROFS:
            raise
        warnings.warn(f"{file} is read-only here, so the brightness stays as it is", stacklevel=3)


class device(luma_device):
    """Its mode is "1", in which 1 is white. The panel may be left out if there is one.

    panel is a name, such as "i2c1.3c", or an overlay. rotate counts quarter turns clockwise,
    on top of the overlay's own.
    """

    def __init__(self, panel: str | None = None, rotate: int = 0) -> None:
        try:
            self._panel = panels.one(Path("/"), panel)
            self._fb = Framebuffer(self._panel)
        except Error as cause:
            raise error.DeviceNotFoundError(cause) from None
        except PermissionError as cause:
            raise error.DevicePermissionError(f"{cause.filename} needs the group video") from None
        self.capabilities(self._fb.width, self._fb.height, rotate)
        self._fb.announce_script()
        self._drawer = sharing.Drawer(self._fb)
        self._white_drives = self._panel.white_drives
        self._period, self._next = 1 / self._panel.frame_rate, 0.0
        self._hidden = self._closed = False
        self._fault, self._last = "", b""
        self.clear()
        self._warn_of(self._fb.flush())
        super().__init__(serial_interface=noop())

    def _warn_of(self, fault: str) -> None:
        if fault and fault != self._fault:
            warnings.warn(f"{self._panel.name}: {fault}; see 'pagelcdctl status'", RuntimeWarning,
                          stacklevel=3)
        self._fault = fault

    def _pixels(self, image: Image) -> bytes:
        image, fb = self.preprocess(image), self._fb
        # For 32-bit pixels, Pillow converts in a quarter of the time that fb.pixels() takes.
        return image.convert("RGBA").tobytes() if fb.is_plain_32_bit else fb.pixels(image.tobytes())

    def display(self, image: Image) -> None:
        """Draw an image. Wait first, if the last one was drawn less than a frame ago."""
        assert image.mode == self.mode, f"the image's mode is {image.mode}, not {self.mode}"
        assert image.size == self.size, f"the image's size is {image.size}, not {self.size}"
        if (early := self._next - (now := time.monotonic())) > 0:
            time.sleep(early)
        self._next = max(self._next, now) + self._period
        self._last = self._pixels(image)
        if not self._hidden:
            self._drawer.draw(self._last)
        self._warn_of(self._fb.error)

    def show(self) -> None:
        self._hidden = False
        self._drawer.draw(self._last)

    def hide(self) -> None:
        self._hidden = True
        self._fb.darken()

    def contrast(self, level: int) -> None:
        """Set an OLED's brightness. An LCD's contrast is a voltage, and stays as it was tuned."""
        assert 0 <= level <= 255, f"the contrast is {level}, not from 0 to 255"
        if self._panel.emissive:
            _set_light(next(self._panel.device.glob("backlight/*/brightness"),
                            self._panel.device / "contrast"), level)

    def command(self, *_: object) -> None:
        raise NotImplementedError("only the driver sends to the controller; see 'pagelcdctl set'")

    data = command

    def cleanup(self) -> None:
        """Clear the display and close it. If another program has drawn since, its picture stays."""
        if not self._closed:
            if not self.persist:
                self._drawer.follow(self._fb.empty(), dark=True)
            self._fb.close()
        self._closed = True


class lcd(device):
    """As in luma.lcd, 1 drives a pixel, the picture stays at exit, and there is backlight()."""

    def __init__(self, panel: str | None = None, rotate: int = 0) -> None:
        super().__init__(panel, rotate)
        self.persist = True
        self._light = self._panel.backlight
        if self._light and not int((self._light / "brightness").read_text()):
            self.backlight(True)

    def _pixels(self, image: Image) -> bytes:
        pixels = super()._pixels(image)
        return pixels if self._white_drives else pixels.translate(_INVERTED)

    def backlight(self, value: bool | float) -> None:
        """Take True, False or a percentage. 1 counts as True, and so means 100 percent."""
        percent = 100 if value == 1 else value
        assert 0 <= percent <= 100, f"the backlight is {value}, not from 0 to 100"
        if not self._light:
            warnings.warn(f"found no backlight for {self._panel.name}; if one is wired, set "
                          "backlight-gpio or backlight-pwm", stacklevel=2)
            return
        most = int((self._light / "max_brightness").read_text())
        _set_light(self._light / "brightness", math.ceil(most * percent / 100))
