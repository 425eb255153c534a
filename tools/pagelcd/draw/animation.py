# SPDX-License-Identifier: GPL-2.0
"""Plays a GIF, an APNG or a WebP."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

from . import picture, picture_file
from .picture_guess import guess
from .picture_mask import Size

# Besides a frame, Pillow holds the one before it, what is to replace it, and copies to blend them.
COPIES = 6
# guess() gets one of the first frames: of at most this many, with this many pixels in all.
JUDGED_FRAMES, JUDGED_PIXELS = 64, 1 << 22
# A longer animation is decoded again in each round.
KEPT_FRAMES = 4096
# Browsers take a delay of up to NO_DELAY_MS for USUAL_DELAY_MS, and files rely on that.
NO_DELAY_MS, USUAL_DELAY_MS = 10, 100

Frame = tuple[bytes, float]


def _round(file: Path, data: bytes) -> Iterator[tuple[Image.Image, float]]:
    """Decode each frame once."""
    with picture_file.decoding(file, data):
        image = picture_file.open_image(data)
    # An APNG may start with a picture for programs that cannot play it.
    size, first = image.size, int(image.info.get("default_image", False))
    for number in itertools.count(first):
        with picture_file.decoding(file, data):
            picture_file.check_size(image, data, copies=COPIES)
            try:
                image.seek(number)
            except EOFError:
                if number == first:
                    raise
                return
            if image.size != size:
                raise ValueError(f"frame {number + 1} is larger than the picture")
            frame = picture_file.upright(image)
        # A WebP gives this only once the frame is decoded.
        delay = image.info.get("duration", 0)
        yield frame, (delay if delay > NO_DELAY_MS else USUAL_DELAY_MS) / 1000


def _rounds(file: Path, data: bytes, draw: Callable[[Image.Image], bytes]) -> Iterator[Frame]:
    while True:
        kept: list[Frame] = []
        for image, seconds in _round(file, data):
            yield (frame := (draw(image), seconds))
            if len(kept) <= KEPT_FRAMES:
                kept.append(frame)
        while len(kept) <= KEPT_FRAMES:
            yield from kept


def frames(file: Path, data: bytes, pixels: int, size: Size, white_background: bool, invert: bool,
           dither: bool | None) -> Iterator[Frame]:
    """Give each frame's bitmap and seconds, round after round. A frame has this many pixels.

    This call raises Error, unless the damage lies after the first JUDGED_FRAMES.
    """
    count = min(max(JUDGED_PIXELS // pixels, 2), JUDGED_FRAMES)
    early = itertools.islice(_round(file, data), count)
    # Judge the frame with the most detail, since the first is often empty.
    guessed = guess(max((frame for frame, _ in early), key=Image.Image.entropy), white_background)
    return _rounds(file, data, lambda image: picture.bitmap(
        image, guessed, size, white_background, invert, dither, moves=True))
