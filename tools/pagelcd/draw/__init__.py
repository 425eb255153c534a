# SPDX-License-Identifier: GPL-2.0
"""Text, pictures and the status screen, as bitmaps. Nothing here opens a device."""

from collections.abc import Iterable


def pack(rows: Iterable[int], width: int, white: bool) -> bytes:
    """Pack rows of bits, the lowest bit rightmost. white says which colour a set bit is."""
    length, flip = -(-width // 8), 0 if white else (1 << width) - 1
    return b"".join(((row ^ flip) << -width % 8).to_bytes(length, "big") for row in rows)
