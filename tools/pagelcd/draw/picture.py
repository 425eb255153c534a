# SPDX-License-Identifier: GPL-2.0
"""Fits a picture to a panel. A photograph is dithered, and a drawing is not."""

import math

from PIL import Image, ImageChops, ImageFilter, ImageOps

from .picture_file import Picture

MIDDLE = 128
SAMPLED_SIDE = 512
# A drawing has a few tones, each with a little noise if it has been a JPEG.
TONES, NOISE, COVER = 4, 4, 0.88
# A tone that is nearer to the ground's than this is a shade of that.
LEAST_CONTRAST = 24
# A dot is ink if this much of it is, which keeps thin lines.
INK_SHARE = 0.4

Size = tuple[int, int]


def _where(image: Image.Image, greys: range) -> Image.Image:
    return image.point([255 * (grey in greys) for grey in range(256)])


def _count(mask: Image.Image, within: Image.Image) -> int:
    return mask.histogram(within)[255]


def _sample(image: Image.Image) -> Image.Image:
    """Enough to judge it by, without any new grey"""
    step = -(-max(image.size) // SAMPLED_SIDE)
    return image.resize((-(-image.width // step), -(-image.height // step)),
                        Image.Resampling.NEAREST)


def _tones(histogram: list[int]) -> list[tuple[int, float]]:
    """List the commonest tones, each with its share."""
    left = list(histogram)
    tones: list[tuple[int, float]] = []
    while any(left) and len(tones) < TONES:
        tone = max(range(256), key=left.__getitem__)
        near = slice(max(tone - NOISE, 0), tone + NOISE + 1)
        tones.append((tone, sum(left[near]) / sum(histogram)))
        left[near] = [0] * len(left[near])
    return tones


def _is_drawing(greys: Image.Image, opaque: Image.Image) -> bool:
    """Edges are not counted: in a small picture, their greys would be much of it."""
    histogram = greys.histogram(opaque)
    if sum(share for _, share in _tones(histogram)) < COVER:
        edges = ImageChops.difference(greys.filter(ImageFilter.MaxFilter()),
                                      greys.filter(ImageFilter.MinFilter()))
        flat = greys.histogram(ImageChops.darker(opaque, _where(edges, range(MIDDLE // 2))))
        histogram = flat if any(flat) else histogram
    return sum(share for _, share in _tones(histogram)) >= COVER or not any(histogram)


def _is_lost(greys: Image.Image, opaque: Image.Image, white_ground: bool) -> bool:
    """Tell whether a logo's outline would merge with the ground, and hold nothing that shows."""
    shows = _where(greys, range(MIDDLE) if white_ground else range(MIDDLE, 256))
    outline = ImageChops.difference(opaque, opaque.filter(ImageFilter.MinFilter()))
    on_outline = _count(shows, outline) / max(_count(outline, outline), 1)
    is_enclosed = on_outline < 0.1 and _count(shows, opaque) > 0.02 * _count(opaque, opaque)
    return on_outline < 0.9 and not is_enclosed


def _ink(greys: Image.Image) -> tuple[Image.Image, bool]:
    """Find what differs from the tone round a drawing, and tell whether that tone is white."""
    rim = Image.new("L", greys.size, 255)
    rim.paste(0, (1, 1, greys.width - 1, greys.height - 1))
    ground = _tones(greys.histogram(rim))[0][0]
    tones = _tones(greys.histogram())
    others = [tone for tone, share in tones
              if abs(tone - ground) >= LEAST_CONTRAST and share >= 0.1 * (1 - tones[0][1])]
    reach = min((abs(tone - ground) for tone in others), default=MIDDLE) // 2
    ink = ImageOps.invert(_where(greys, range(ground - reach, ground + reach + 1)))
    return ink, ground > others[0] if others else ground >= MIDDLE


def _grid(ink: Image.Image) -> int:
    """Find the side of the squares that it is made of."""
    side = math.gcd(*ink.size)
    return next(cell for cell in range(side, 0, -1) if not side % cell and ink == ink.resize(
        (ink.width // cell, ink.height // cell), Image.Resampling.NEAREST).resize(
            ink.size, Image.Resampling.NEAREST))


def _times(inner: tuple[float, float], outer: Size) -> float:
    return min(outer[0] / inner[0], outer[1] / inner[1])


def _shrunk(image: Image.Image, size: Size) -> Image.Image:
    times = _times(image.size, size)
    return image.resize((max(1, round(image.width * times)), max(1, round(image.height * times))),
                        Image.Resampling.NEAREST if times >= 1 else Image.Resampling.BOX)


def _in_whole_dots(ink: Image.Image, size: Size) -> Image.Image | None:
    """Give each square the same number of dots, if the glass has that many."""
    box = ink.getbbox()
    if not box or ink.size == size:
        return None
    art = ink.crop(box)
    cell = _grid(art)
    across, down = art.width // cell, art.height // cell
    dots = int(_times((ink.width / cell, ink.height / cell), size))
    left, top = box[:2]
    # An even margin, as round a QR code, may give way to the art.
    if left == top == ink.width - box[2] == ink.height - box[3] and (cell > 1 or not dots):
        dots = max(dots, int(_times((across + 2, down + 2), size)),
                   min(int(_times((across, down), size)), 1))
    if not dots:
        return None
    page = Image.new("L", (ink.width * dots // cell, ink.height * dots // cell))
    page.paste(art.resize((across * dots, down * dots), Image.Resampling.NEAREST),
               (left * dots // cell, top * dots // cell))
    return page


def _drawing(ink: Image.Image, is_white_behind: bool, size: Size) -> Image.Image:
    dots = _in_whole_dots(ink, size) or _where(_shrunk(ink, size), range(int(256 * INK_SHARE), 256))
    return ImageOps.invert(dots) if is_white_behind else dots


def fit(picture: Picture, width: int, height: int, white_ground: bool, invert: bool = False,
        dither: bool | None = None) -> bytes:
    """Return a bitmap with the picture in its middle. The ground is the glass without ink."""
    size, ground = (width, height), "white" if white_ground else "black"
    opaque = _where(picture.alpha, range(MIDDLE, 256))
    greys = Image.new("L", opaque.size, ground)
    greys.paste(picture.greys, mask=picture.alpha)
    is_cut_out = opaque.getextrema() == (0, 255)
    samples = _sample(picture.greys), _sample(opaque)
    is_drawing = _is_drawing(*samples)
    if dither is None:
        # One even grey can be shown in no other way.
        dither = not is_drawing or not is_cut_out and len(set(greys.getextrema())) == 1

    if dither:
        image = _shrunk(greys, size).convert("1").convert("L")
    elif not is_drawing:
        image = _where(_shrunk(greys, size), range(MIDDLE, 256))
    elif is_cut_out and _is_lost(*samples, white_ground):
        image = _drawing(opaque, white_ground, size)
    elif is_cut_out:
        marks = range(MIDDLE) if white_ground else range(MIDDLE, 256)
        ink = ImageChops.darker(opaque, _where(picture.greys, marks))
        image = _drawing(ink, white_ground, size)
    else:
        image = _drawing(*_ink(greys), size)

    page = Image.new("1", size, ground)
    page.paste((ImageOps.invert(image) if invert else image).convert("1"),
               ((width - image.width) // 2, (height - image.height) // 2))
    return page.tobytes()
