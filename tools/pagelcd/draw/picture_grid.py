# SPDX-License-Identifier: GPL-2.0
"""QR codes and other art made of squares, where each square needs the same number of pixels."""

import math
from collections.abc import Iterator

from PIL import Image, ImageChops, ImageOps

from ..output import complain
from .picture_mask import MIDDLE, Size, at_least

NEAREST = Image.Resampling.NEAREST
# A QR code is 21 to 177 squares wide, and its standard asks for a margin of 4 squares.
QR_SIDES, QR_MARGIN = range(21, 178, 4), 4
QR_CORNER = bytes(255 * (max(abs(x), abs(y)) != 2) for y in range(-3, 4) for x in range(-3, 4))


def _is_qr_code(code: Image.Image) -> bool:
    """A QR code has a mark in three corners, and a dotted line between the upper two."""
    far = code.width - 7
    return (all(code.crop((x, y, x + 7, y + 7)).tobytes() == QR_CORNER
                for x, y in ((0, 0), (far, 0), (0, far)))
            and code.crop((7, 6, far, 7)).tobytes() == (b"\0\xff" * far)[:far - 7])


def _inks(image: Image.Image) -> Iterator[Image.Image]:
    """Yield the dark, the light and all opaque pixels. Any of these masks may be the code."""
    opaque, greys = at_least(image.getchannel("A"), MIDDLE), image.convert("L")
    used = [grey for grey, count in enumerate(greys.histogram(opaque)) if count] or [0]
    light = at_least(greys, (used[0] + used[-1]) / 2)
    yield from (ImageChops.subtract(opaque, light), ImageChops.darker(opaque, light), opaque)


def find_qr_code(image: Image.Image) -> Image.Image | None:
    """Return the code's mask, with a pixel for each square, if the picture is nothing else."""
    for ink in _inks(image):
        art = ink.crop(ink.getbbox())
        if abs(art.width - art.height) <= art.width // 20:
            for side in QR_SIDES:
                if side <= art.width and _is_qr_code(code := art.resize((side, side), NEAREST)):
                    return code
    return None


def draw_qr_code(code: Image.Image, size: Size) -> Image.Image:
    """Draw black on white, with a margin of at least one square, as some scanners need."""
    least = code.width + 2
    if min(size) < least:
        complain(f"warning: this QR code needs {least}x{least} pixels and has {size[0]}x{size[1]}, "
                 "so it may not scan; put less text in it")
    times = max(1, min(size) // least)
    side = min(code.width * times, *size)
    art = at_least(code.resize((side, side), Image.Resampling.BOX), MIDDLE)
    return ImageOps.invert(ImageOps.expand(art, QR_MARGIN * times))


def _square_side(ink: Image.Image) -> int:
    """Find the largest factor by which the mask can shrink without losing anything."""
    side = math.gcd(*ink.size)
    return next(cell for cell in range(side, 0, -1) if not side % cell and ink == ink.resize(
        (ink.width // cell, ink.height // cell), NEAREST).resize(ink.size, NEAREST))


def in_whole_pixels(ink: Image.Image, size: Size) -> Image.Image | None:
    """Give each square the same number of pixels, if the display has that many."""
    def fits(width: float, height: float) -> int:
        return int(min(size[0] / width, size[1] / height))

    box = ink.getbbox()
    if not box:
        return None
    art = ink.crop(box)
    cell = _square_side(art)
    across, down = art.width // cell, art.height // cell
    times = fits(ink.width / cell, ink.height / cell)
    left, top = box[:2]
    # If all four margins are equal, as around a bar code, cut them to draw the art larger.
    if left == top == ink.width - box[2] == ink.height - box[3] and (cell > 1 or not times):
        times = max(times, fits(across + 2, down + 2), min(fits(across, down), 1))
    if not times:
        return None
    whole = ink.width * times // cell, ink.height * times // cell
    page = Image.new("L", (min(whole[0], size[0]), min(whole[1], size[1])))
    page.paste(art.resize((across * times, down * times), NEAREST),
               (left * times // cell + (page.width - whole[0]) // 2,
                top * times // cell + (page.height - whole[1]) // 2))
    return page
