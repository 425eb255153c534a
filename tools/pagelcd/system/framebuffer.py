# SPDX-License-Identifier: GPL-2.0
"""Draws black and white pictures on a panel's framebuffer device."""

import contextlib
import errno
import fcntl
import os
import struct
from collections.abc import Iterator

from .. import Error
from . import terminals
from .panels import Panel

FBIOGET_VSCREENINFO = 0x4600
FBIOPUT_VSCREENINFO = 0x4601
FBIOPAN_DISPLAY = 0x4606
FBIOBLANK = 0x4611
FB_BLANK_UNBLANK = 0
FB_BLANK_POWERDOWN = 4
FB_ACTIVATE_FORCE = 128
# struct fb_var_screeninfo, as an array of 32-bit words
VAR = struct.Struct("40I")
VAR_YOFFSET = 5
VAR_ACTIVATE = 21


class Framebuffer:
    """A bitmap is as Pillow's mode "1" gives it: rows of whole bytes, in which 1 is white."""

    def __init__(self, panel: Panel) -> None:
        fb, self._name = panel.need_fb(), panel.name
        self.width, self.height = terminals.size(fb)
        self._stride = int((fb / "stride").read_text())
        size = int((fb / "bits_per_pixel").read_text()) // 8
        dots = bytes(size), b"\xff" * size
        self._pixels = [b"".join(dots[byte >> bit & 1] for bit in reversed(range(8)))
                        for byte in range(256)]
        self.is_plain_32_bit = self._stride == 4 * self.width and size == 4
        self._locks = 0
        self._device = open(panel.need_node(), "r+b", buffering=0)
        # These are read at every picture, so they stay open.
        self._error, self._dpms = (open(next(panel.device.glob(name), os.devnull), "rb", 0)
                                   for name in ("error", "drm/card*/card*/dpms"))

    def close(self) -> None:
        for file in self._device, self._error, self._dpms:
            file.close()

    def _explained(self, error: OSError) -> Exception:
        gone = Error(f"{self._name} has gone; 'pagelcdctl status' says why")
        return gone if error.errno == errno.ENODEV else error

    @property
    def error(self) -> str:
        try:
            return os.pread(self._error.fileno(), 256, 0).decode().strip()
        except OSError as error:
            raise self._explained(error) from None

    @property
    def is_dark(self) -> bool:
        return os.pread(self._dpms.fileno(), 3, 0) == b"Off"

    def stamp(self) -> int:
        """Mark a new claim in the device node's time, which whoever may draw may set."""
        with contextlib.suppress(OSError):  # /dev is read-only, and only pixels tell
            os.utime(self._device.fileno())
        return self.stamped

    @property
    def stamped(self) -> int:
        return os.fstat(self._device.fileno()).st_mtime_ns

    def announce_script(self) -> None:
        """Until the device is closed. A record lock is apart from the one below."""
        fcntl.lockf(self._device, fcntl.LOCK_SH)

    @property
    def has_script(self) -> bool:
        try:
            fcntl.lockf(self._device, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        fcntl.lockf(self._device, fcntl.LOCK_UN)
        return False

    def read(self) -> bytes:
        return os.pread(self._device.fileno(), self._stride * self.height, 0)

    def write(self, pixels: bytes) -> None:
        os.pwrite(self._device.fileno(), pixels, 0)

    def clear(self) -> None:
        self.write(bytes(self._stride * self.height))

    def pixels(self, bitmap: bytes) -> bytes:
        step = len(bitmap) // self.height
        rows = (b"".join(map(self._pixels.__getitem__, bitmap[start:start + step]))
                for start in range(0, len(bitmap), step))
        return b"".join(row.ljust(self._stride, b"\0")[:self._stride] for row in rows)

    def blank(self, dark: bool) -> None:
        fcntl.ioctl(self._device, FBIOBLANK, FB_BLANK_POWERDOWN if dark else FB_BLANK_UNBLANK)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep this package's other programs waiting."""
        if not self._locks:
            fcntl.flock(self._device, fcntl.LOCK_EX)
        self._locks += 1
        try:
            yield
        except OSError as error:
            raise self._explained(error) from None
        finally:
            self._locks -= 1
            if not self._locks:
                fcntl.flock(self._device, fcntl.LOCK_UN)

    def _set_var(self, request: int, activate: int = 0) -> None:
        var = list(VAR.unpack(fcntl.ioctl(self._device, FBIOGET_VSCREENINFO, bytes(VAR.size))))
        var[VAR_YOFFSET], var[VAR_ACTIVATE] = 0, activate
        fcntl.ioctl(self._device, request, VAR.pack(*var))

    @property
    def is_taken(self) -> bool:
        try:
            return terminals.get_mode(self._device) != terminals.KD_TEXT
        except OSError as error:
            if error.errno != errno.ENOTTY:
                raise
            return False

    def take(self, mode: int = terminals.KD_GRAPHICS) -> bool:
        """Keep the console off the panel, also after we end. Tell whether we are on show."""
        try:
            fcntl.ioctl(self._device, terminals.KDSETMODE, mode)
            # This also waits for what the console is drawing.
            self.blank(False)
            self._set_var(FBIOPAN_DISPLAY)
        except OSError as error:
            if error.errno == errno.ENOTTY:
                raise Error("the running modules are older than this program; reboot") from None
            if error.errno != errno.EBUSY:
                raise
            return False
        return True

    def give_back(self, clear: bool = True) -> None:
        """Have the console draw again if it is there."""
        if self.is_taken:
            if clear:
                self.clear()
            fcntl.ioctl(self._device, terminals.KDSETMODE, terminals.KD_TEXT)
            self.blank(False)
            self._set_var(FBIOPUT_VSCREENINFO, FB_ACTIVATE_FORCE)


def give_back(panel: Panel) -> None:
    """What is still drawing there notices, and ends."""
    if panel.fb:
        with contextlib.closing(Framebuffer(panel)) as fb, fb.locked():
            fb.give_back()
