# SPDX-License-Identifier: GPL-2.0
"""The pictures that tests draw, and compare with what a simulated display shows."""

import gzip
import random
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from .kernels import source_tree

# A string for each row: "#" is a dark pixel and "." a clear one.
Picture = list[str]

Colour = tuple[int, int, int]
DARK = 24, 36, 28
# A white pixel, and the gap between pixels
LCD, OLED = ((176, 200, 140), (188, 210, 152)), ((220, 240, 255), DARK)


def draw(width: int, height: int, is_white: Callable[[int, int], object]) -> Picture:
    return ["".join("." if is_white(x, y) else "#" for x in range(width)) for y in range(height)]


def noise(seed: int, width: int = 128, height: int = 64) -> Picture:
    bits = random.Random(seed)
    return draw(width, height, lambda x, y: bits.getrandbits(1))


def thresholded(rows: list[list[int]]) -> Picture:
    """Apply the ABI page's rule for hues to pixels of the form 0xRRGGBB."""
    rank = {(x, y): (pixel >> 13 & 4) | (pixel >> 22 & 2) | (pixel >> 7 & 1)
            for y, row in enumerate(rows) for x, pixel in enumerate(row)}
    around = {(x, y): [rank.get(side, own)
                       for side in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1))]
              for (x, y), own in rank.items()}
    dark = {0} | {own for at, own in rank.items() if max(around[at]) > own}
    return draw(len(rows[0]), len(rows),
                lambda x, y: rank[x, y] not in dark or min(around[x, y]) < rank[x, y])


def smpte(width: int, height: int) -> Picture:
    """libdrm's colour bars: 75% bars, their chroma strip, and a bottom row with one white bar."""
    top = [0xc0c0c0, 0xc0c000, 0x00c0c0, 0x00c000, 0xc000c0, 0xc00000, 0x0000c0]
    middle = [0x0000c0, 0, 0xc000c0, 0, 0x00c0c0, 0, 0xc0c0c0]

    def colour(x: int, y: int) -> int:
        if y < height * 7 // 9:
            return (top if y < height * 6 // 9 else middle)[x * 7 // width]
        return 0xffffff * (x < width * 5 // 7 and x * 4 // (width * 5 // 7) == 1)

    return thresholded([[colour(x, y) for x in range(width)] for y in range(height)])


def inverted(picture: Picture) -> Picture:
    return [row.translate(str.maketrans("#.", ".#")) for row in picture]


def rotated(picture: Picture, degrees: int) -> Picture:
    """Turn counter-clockwise."""
    for _ in range(degrees // 90):
        picture = ["".join(column) for column in zip(*picture)][::-1]
    return picture


def xrgb8888(picture: Picture) -> bytes:
    return b"".join(b"\0\0\0\0" if pixel == "#" else b"\xff\xff\xff\0"
                    for pixel in "".join(picture))


def r1(picture: Picture) -> bytes:
    """Each row is padded to whole bytes."""
    length = -(-len(picture[0]) // 8)
    return b"".join(int(row.replace(".", "1").replace("#", "0").ljust(8 * length, "0"), 2)
                    .to_bytes(length) for row in picture)


@dataclass(frozen=True)
class Font:
    width: int
    height: int
    rows: bytes  # a byte for each row of each glyph, the left pixel in the top bit

    def render(self, lines: list[str], width: int = 128, height: int = 64) -> Picture:
        """Draw white text on black from the top left, as a console does."""
        def is_white(x: int, y: int) -> int:
            line = "".join(lines[y // self.height:][:1])
            glyph = ord(line[x // self.width:][:1] or " ")
            return self.rows[glyph * self.height + y % self.height] << x % self.width & 0x80

        return draw(width, height, is_white)


def kernel_font(height: int = 8) -> Font:
    """The kernel's 8x8 or 8x16 console font, read from its source."""
    text = (source_tree() / f"lib/fonts/font_8x{height}.c").read_text()
    return Font(8, height, bytes.fromhex("".join(re.findall(r"^\s*0x(\w\w),", text, re.M))))


def lcd_console(lines: list[str], width: int = 128, height: int = 64) -> Picture:
    """The console as it starts on an LCD: the kernel's 8x8 font, dark on clear."""
    return inverted(kernel_font().render(lines, width, height))


def psf_font(path: Path) -> Font:
    """Read a compressed PSF2 font that is at most eight pixels wide."""
    data = gzip.decompress(path.read_bytes())
    start, _, _, _, height, width = struct.unpack_from("<6I", data, 8)
    return Font(width, height, data[start:])


def save_png(picture: Picture, path: Path, scale: int = 5,
             colours: tuple[Colour, Colour] = LCD) -> None:
    white, gap = colours
    image = Image.new("RGB", (len(picture[0]) * scale + 1, len(picture) * scale + 1), gap)
    for y, row in enumerate(picture):
        for x, pixel in enumerate(row):
            box = (x * scale + 1, y * scale + 1, (x + 1) * scale, (y + 1) * scale)
            image.paste(DARK if pixel == "#" else white, box)
    image.quantize(3).save(path, optimize=True)


def read_png(path: Path, scale: int = 5) -> Picture:
    image = Image.open(path).convert("RGB")
    return draw(image.width // scale, image.height // scale,
                lambda x, y: image.getpixel((x * scale + 1, y * scale + 1)) != DARK)
