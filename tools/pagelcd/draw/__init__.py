# SPDX-License-Identifier: GPL-2.0
"""Text, pictures and the status screen, as bitmaps. Nothing here opens a device."""

from collections.abc import Iterable


def pack(rows: Iterable[int], width: int, white: bool) -> bytes:
    """Pack rows of bits, the lowest bit rightmost. white says which colour a set bit is."""
    length, flip = -(-width // 8), 0 if white else (1 << width) - 1
    return b"".join(((row ^ flip) << -width % 8).to_bytes(length, "big") for row in rows)


def unpack(bitmap: bytes, width: int, height: int) -> list[int]:
    """Return each row of a bitmap as a number, whose lowest bit is the rightmost pixel."""
    length = -(-width // 8)
    return [int.from_bytes(bitmap[y * length:(y + 1) * length], "big") >> -width % 8
            for y in range(height)]
