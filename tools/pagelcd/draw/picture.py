# SPDX-License-Identifier: GPL-2.0
"""Fits a picture to a display. A photograph is dithered, and a drawing is not."""

from PIL import Image, ImageChops, ImageFilter, ImageOps

from . import picture_grid
from .picture_file import Picture
from .picture_guess import Guess, guess, subject
from .picture_mask import MIDDLE, NEIGHBOURS, Size, at_least, distance, inside, connected_to, moved

# A pixel is drawn if the subject covers this much of it, which keeps thin lines.
COVERED = 0.4 * 255
# Neighbours whose colours differ this much belong to different areas.
EDGE = 40
# This is the 4x4 matrix of ordered dithering.
BAYER = 0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5


def _scale_to_fit(image: Image.Image, size: Size) -> float:
    return min(size[0] / image.width, size[1] / image.height)


def _scaled(image: Image.Image, times: float) -> Image.Image:
    return image.resize((max(1, round(image.width * times)), max(1, round(image.height * times))),
                        Image.Resampling.NEAREST if times >= 1 else Image.Resampling.BOX)


def _sharpened(image: Image.Image) -> Image.Image:
    """Return sharpened greys. In mode "La", what is transparent does not darken the blur."""
    blurred = image.convert("LA").convert("La").filter(ImageFilter.GaussianBlur(1.5)).convert("LA")
    return Image.blend(blurred.convert("L"), image.convert("L"), 2)


def _ordered_dither(greys: Image.Image) -> Image.Image:
    """Dither each pixel by itself, so that what is still in an animation does not flicker."""
    rows = [bytes(8 + 16 * BAYER[4 * y + x % 4] for x in range(greys.width)) for y in range(4)]
    steps = Image.frombytes("L", greys.size, b"".join(rows[y % 4] for y in range(greys.height)))
    return at_least(ImageChops.subtract(greys, steps), 1)


def _photograph(image: Image.Image, guessed: Guess, size: Size, background: str, dither: bool,
                moves: bool) -> Image.Image:
    greys = Image.new("L", image.size, background)
    greys.paste(image.convert("L").point(guessed.levels), mask=image.getchannel("A"))
    greys = _sharpened(_scaled(greys, _scale_to_fit(greys, size)))
    if not dither:
        return at_least(greys, MIDDLE)
    return _ordered_dither(greys) if moves else greys.convert("1").convert("L")


def _areas(image: Image.Image, shape: Image.Image, guessed: Guess) -> Image.Image:
    """Draw the shape so that its areas stay apart, from each other and from the background."""
    drawn = shape
    if guessed.light is not None:
        light = at_least(_sharpened(image), guessed.light)
        drawn = ImageChops.darker(
            shape, ImageOps.invert(light) if guessed.is_white_behind else light)
    # A separate part of the shape with nothing drawn in it is filled, whatever its colour.
    mixed = connected_to(ImageChops.darker(drawn, inside(shape)), shape)
    drawn = ImageChops.lighter(drawn, ImageChops.subtract(shape, mixed))
    # Two areas that came out alike get a line between them.
    alike = ImageChops.lighter(*(inside(inside(each))
                                 for each in (drawn, ImageChops.subtract(shape, drawn))))
    edges = ImageChops.lighter(*(distance(image, moved(image, *step)) for step in NEIGHBOURS))
    drawn = ImageChops.difference(drawn, ImageChops.darker(alike, at_least(edges, EDGE)))
    return ImageChops.lighter(drawn, ImageChops.subtract(shape, inside(shape)))


def _drawing(image: Image.Image, guessed: Guess, size: Size, moves: bool) -> Image.Image:
    ink, times = subject(image, guessed.background, guessed.reach), _scale_to_fit(image, size)
    # Do not rescale a picture of the display's size, nor a frame, which would then jump about.
    is_fixed = moves or image.size == size and guessed.background is not None
    if not is_fixed and (code := picture_grid.find_qr_code(image)):
        return picture_grid.draw_qr_code(code, size)
    image = image.copy()
    image.putalpha(ink)
    image = _scaled(image, min(times, 1))
    shape = at_least(image.getchannel("A"), COVERED)
    drawn = _areas(image, shape, guessed)
    is_plain = drawn == shape and not moves and ink.size != size
    pixel_art = picture_grid.in_whole_pixels(ink, size) if is_plain else None
    drawn = pixel_art or _scaled(drawn, max(int(times), 1))
    return ImageOps.invert(drawn) if guessed.is_white_behind else drawn


def bitmap(image: Image.Image, guessed: Guess, size: Size, white_background: bool, invert: bool,
           dither: bool | None, moves: bool = False) -> bytes:
    """Draw a picture, or a frame of one that moves."""
    background = "white" if white_background else "black"
    if dither or guessed.is_photograph:
        image = _photograph(image, guessed, size, background, dither is not False, moves)
    else:
        image = _drawing(image, guessed, size, moves)
    page = Image.new("1", size, background)
    page.paste((ImageOps.invert(image) if invert else image).convert("1"),
               ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return page.tobytes()


def fit(picture: Picture, size: Size, white_background: bool, invert: bool = False,
        dither: bool | None = None) -> bytes:
    """Return a bitmap with the picture in its middle, on the display's background."""
    image = picture.image
    if picture.format == "XBM" and white_background:  # Pillow gives an XBM's ink as white.
        image = ImageOps.invert(image.convert("L")).convert("RGBA")
    return bitmap(image, guess(image, white_background), size, white_background, invert, dither)
