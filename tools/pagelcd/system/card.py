# SPDX-License-Identifier: GPL-2.0
"""A picture on a display's DRM card, which the kernel shows above the framebuffer device."""

import array
import contextlib
import errno
import fcntl
import mmap
import os
import struct
import time
from pathlib import Path

SET_MASTER, DROP_MASTER = 0x641E, 0x641F
R1 = int.from_bytes(b"R1  ", "little")
MODE_BYTES = 68
HANDOVER_SECONDS, HANDOVER_LOOKS = 0.5, 25
# The numbers and structures of drm_mode.h
GETRESOURCES = 0xA0, struct.Struct("4Q8I")
GETCRTC = 0xA1, struct.Struct(f"Q7I{MODE_BYTES}s")
SETCRTC = 0xA2, GETCRTC[1]
GETCONNECTOR = 0xA7, struct.Struct("4Q12I")
CREATE_DUMB = 0xB2, struct.Struct("6IQ")
MAP_DUMB = 0xB3, struct.Struct("2IQ")
ADDFB2 = 0xB8, struct.Struct("17I4x4Q")


def _call(card: int, request: tuple[int, struct.Struct], *start: int | bytes) -> tuple[int, ...]:
    """The fields after these are zero."""
    number, layout = request
    fields = (*start, *layout.unpack(bytes(layout.size))[len(start):])
    return layout.unpack(fcntl.ioctl(card, 0xC0006400 | layout.size << 16 | number,
                                     layout.pack(*fields)))


def _address(items: "array.array[int]") -> int:
    return items.buffer_info()[0]


class Card:
    """It is master only while it sets its picture, so any other program can take the card."""

    def __init__(self, node: Path, width: int, height: int) -> None:
        self._node, self._size = node, (width, height)
        self._card = self._open()
        self._drop_master()
        self._crtc, self._connector = array.array("I", [0]), array.array("I", [0])
        _call(self._card, GETRESOURCES, 0, _address(self._crtc), _address(self._connector), 0, 0,
              1, 1)
        self._framebuffer = self._pitch = 0
        self._memory: mmap.mmap | None = None

    def _open(self) -> int:
        return os.open(self._node, os.O_RDWR)

    def _drop_master(self) -> None:
        with contextlib.suppress(OSError):
            fcntl.ioctl(self._card, DROP_MASTER)

    def _let_go(self) -> None:
        if self._memory:
            self._memory.close()
        os.close(self._card)
        self._framebuffer, self._memory = 0, None

    @property
    def is_on_show(self) -> bool:
        return _call(self._card, GETCRTC, 0, 0, self._crtc[0])[3] == self._framebuffer != 0

    def _become_master(self) -> bool:
        """Without privileges, only a file that was opened while nobody was master can be."""
        card = self._open()
        self._let_go()
        self._card = card
        try:
            fcntl.ioctl(card, SET_MASTER)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
            return False
        return True

    def _allocate(self) -> None:
        width, height = self._size
        handle, self._pitch, size = _call(self._card, CREATE_DUMB, height, -(-width // 8), 8)[4:]
        self._memory = mmap.mmap(self._card, size, offset=_call(self._card, MAP_DUMB, handle)[2])
        self._framebuffer = _call(self._card, ADDFB2, 0, width, height, R1, 0, handle, 0, 0, 0,
                                  self._pitch)[0]

    def update(self, bitmap: bytes) -> None:
        """Only a master may report damage, so this waits for the driver's polling."""
        length = len(bitmap) // self._size[1]
        if self._memory:
            self._memory.seek(0)
            self._memory.write(b"".join(bitmap[start:start + length].ljust(self._pitch, b"\0")
                                        for start in range(0, len(bitmap), length)))

    def show(self, bitmap: bytes) -> None:
        """Nothing happens while another program has the card."""
        if not self._become_master():
            return
        try:
            self._allocate()
            self.update(bitmap)
            mode = array.array("B", bytes(MODE_BYTES))
            _call(self._card, GETCONNECTOR, 0, _address(mode), 0, 0, 1, 0, 0, 0, self._connector[0])
            _call(self._card, SETCRTC, _address(self._connector), 1, self._crtc[0],
                  self._framebuffer, 0, 0, 0, 1, mode.tobytes())
        finally:
            self._drop_master()

    def close(self, has_successor: bool = False) -> None:
        """The kernel brings back what is beneath, unless another picture is on show by then."""
        for _ in range(HANDOVER_LOOKS * has_successor):
            if self.is_on_show:
                time.sleep(HANDOVER_SECONDS / HANDOVER_LOOKS)
        self._let_go()
