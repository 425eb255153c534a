# SPDX-License-Identifier: GPL-2.0
"""A display's framebuffer device, with the requests of drivers/fbdev/pagelcd_ioctl.h."""

import array
import contextlib
import errno
import fcntl
import os
import struct

from .. import Error
from . import terminals
from .panels import OLD_DRIVER, RunningPanel

FBIOGET_VSCREENINFO = 0x4600
FBIOPUT_VSCREENINFO = 0x4601
FBIOBLANK = 0x4611
FBIOGET_VBLANK = 0x80204612
PAGELCD_FBIO_DRAW = 0xC01046E0
PAGELCD_FBIO_NOTICES = 0xC00446E1
PAGELCD_FBIO_NOTICE = 0x400846E2
DRAW_IF_LAST, DRAW_DARK = 1, 2
NOTICE_REPLACE = 1
FB_BLANK_UNBLANK = 0
FB_ACTIVATE_FORCE = 128
# struct fb_var_screeninfo, as an array of 32-bit words
VAR = struct.Struct("40I")
VAR_YOFFSET = 5
VAR_ACTIVATE = 21
DRAW = struct.Struct("QII")
FLOCK = struct.Struct("hhqqi0q")


class Framebuffer:
    """A bitmap is as Pillow's mode "1" gives it: rows of whole bytes, in which 1 is white."""

    def __init__(self, panel: RunningPanel) -> None:
        fb, self.panel = panel.need_fb(), panel
        panel.need_current_driver()
        self.width, self.height = terminals.size(fb)
        self._stride = int((fb / "stride").read_text())
        size = int((fb / "bits_per_pixel").read_text()) // 8
        black, white = bytes(size), b"\xff" * size
        # This table has the framebuffer's eight pixels for each byte of a bitmap.
        self._pixels = [b""]
        for _ in range(8):
            self._pixels = [start + pixel for start in self._pixels for pixel in (black, white)]
        self.is_plain_32_bit = self._stride == 4 * self.width and size == 4
        self._device = open(panel.need_node(), "r+b", buffering=0)
        # These are read at every picture, so they stay open.
        self._files = {name: open(next(panel.device.glob(path), os.devnull), "rb", 0)
                       for name, path in (("error", "error"), ("flush", "flush"),
                                          ("dpms", "drm/card*/card*/dpms"))}

    def close(self) -> None:
        for file in self._device, *self._files.values():
            file.close()

    def _explained(self, error: OSError) -> Exception:
        return self.panel.gone() if error.errno == errno.ENODEV else error

    def _text(self, name: str) -> str:
        try:
            return os.pread(self._files[name].fileno(), 256, 0).decode().strip()
        except OSError as error:
            raise self._explained(error) from None

    def _ioctl(self, request: int, argument: bytes | int) -> bytes:
        try:
            if isinstance(argument, bytes):
                return fcntl.ioctl(self._device, request, argument)
            fcntl.ioctl(self._device, request, argument)
            return b""
        except OSError as error:
            raise self._explained(error) from None

    @property
    def error(self) -> str:
        return self._text("error")

    def flush(self) -> str:
        """Wait until the driver has tried the last picture, and say why it has not arrived."""
        return self._text("flush")

    @property
    def is_blanked(self) -> bool:
        return self._text("dpms") == "Off"

    @property
    def has_master(self) -> bool:
        """Tell whether a program is DRM master. Only then does an unknown ioctl give EBUSY."""
        try:
            self._ioctl(FBIOGET_VBLANK, bytes(32))
        except OSError as error:
            return error.errno == errno.EBUSY
        return False

    def pixels(self, bitmap: bytes) -> bytes:
        pixels = b"".join([self._pixels[byte] for byte in bitmap])
        length, stride = len(pixels) // self.height, self._stride
        return pixels if length == stride else b"".join(
            pixels[start:start + min(length, stride)].ljust(stride, b"\0")
            for start in range(0, len(pixels), length))

    def empty(self) -> bytes:
        """Return the pixels of a picture that drives none."""
        return (b"\0" if self.panel.white_drives else b"\xff") * (self._stride * self.height)

    def read(self) -> bytes:
        return os.pread(self._device.fileno(), self._stride * self.height, 0)

    def _draw(self, pixels: bytes, serial: int, flags: int) -> int:
        data = array.array("B", pixels)
        request = DRAW.pack(data.buffer_info()[0] if pixels else 0, serial, flags)
        return int(DRAW.unpack(self._ioctl(PAGELCD_FBIO_DRAW, request))[1])

    def draw(self, pixels: bytes, dark: bool = False) -> int:
        """Return its serial number. With dark, the display is off and does not blink."""
        return self._draw(pixels, 0, dark * DRAW_DARK)

    def draw_if_last(self, serial: int, pixels: bytes, dark: bool = False) -> int | None:
        """Do nothing and return None, if anyone has drawn since that picture."""
        try:
            return self._draw(pixels, serial, DRAW_IF_LAST | dark * DRAW_DARK)
        except OSError as error:
            if error.errno != errno.ESTALE:
                raise
            return None

    def last_serial(self) -> int:
        return self._draw(b"", 0, 0)

    def darken(self) -> None:
        """Switch the display off until anything is drawn."""
        self._draw(b"", 0, DRAW_DARK)

    def open_notice(self, milliseconds: int, replaces: bool) -> int:
        """Return a file descriptor."""
        request = array.array("I", [milliseconds, replaces * NOTICE_REPLACE])
        try:
            return int(fcntl.ioctl(self._device, PAGELCD_FBIO_NOTICE, request))
        except OSError as error:
            # While a program is DRM master, an unknown ioctl gives EBUSY.
            is_unknown = error.errno in (errno.ENOTTY, errno.EBUSY)
            raise Error(OLD_DRIVER) if is_unknown else self._explained(error) from None

    def end_notices(self) -> None:
        """End the notice that shows, and those that wait."""
        self._ioctl(PAGELCD_FBIO_NOTICES, struct.pack("I", 1))

    @property
    def mode(self) -> int:
        return int(struct.unpack("i", self._ioctl(terminals.KDGETMODE, bytes(4)))[0])

    def set_mode(self, mode: int) -> None:
        self._ioctl(terminals.KDSETMODE, mode)
        # This takes the console's lock, and so waits for what that is drawing.
        self._ioctl(terminals.FBIOGET_CON2FBMAP, struct.pack("Ii", 1, 0))

    def _var(self) -> list[int]:
        return list(VAR.unpack(self._ioctl(FBIOGET_VSCREENINFO, bytes(VAR.size))))

    @property
    def is_panned(self) -> bool:
        return bool(self._var()[VAR_YOFFSET])

    def restore(self) -> None:
        """Unblank, and pan to the top of the buffer. fbcon then redraws its console."""
        self._ioctl(FBIOBLANK, FB_BLANK_UNBLANK)
        var = self._var()
        var[VAR_YOFFSET], var[VAR_ACTIVATE] = 0, FB_ACTIVATE_FORCE
        try:
            self._ioctl(FBIOPUT_VSCREENINFO, VAR.pack(*var))
        except OSError as error:
            # The kernel refuses a size that is smaller than a terminal's font, or than 8x8.
            if error.errno != errno.EINVAL:
                raise

    def _lock_first_byte(self, request: int, kind: int) -> int:
        lock = FLOCK.pack(kind, os.SEEK_SET, 0, 1, 0)
        return int(FLOCK.unpack(fcntl.fcntl(self._device, request, lock))[0])

    def announce_script(self) -> None:
        """Each luma script has a shared lock on the node, only so that "show" can warn of it."""
        with contextlib.suppress(BlockingIOError):
            self._lock_first_byte(fcntl.F_OFD_SETLK, fcntl.F_RDLCK)

    @property
    def has_script(self) -> bool:
        return self._lock_first_byte(fcntl.F_OFD_GETLK, fcntl.F_WRLCK) != fcntl.F_UNLCK
