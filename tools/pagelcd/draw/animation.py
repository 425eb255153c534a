# SPDX-License-Identifier: GPL-2.0
"""Plays a GIF, an APNG or a WebP."""

import itertools
import math
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

from . import picture, picture_file
from .picture_guess import guess

FIRST_BYTES = b"GIF8", b"\x89PNG", b"RIFF"
# Besides a frame, Pillow holds the one before it, what is to replace it, and copies to blend them.
COPIES = 6
# guess() gets one of the first frames: of at most this many, with this many pixels in all.
JUDGED_FRAMES, JUDGED_PIXELS = 64, 1 << 22
# A longer animation is decoded again in each round.
KEPT_FRAMES = 4096
# Browsers take a delay of up to NO_DELAY_MS for USUAL_DELAY_MS, and files rely on that.
NO_DELAY_MS, USUAL_DELAY_MS = 10, 100

Frame = tuple[bytes, float]


def _pixels(file: Path, data: bytes) -> int:
    """Count the pixels of one frame. Return 0 if the file is not an animation."""
    if not data.startswith(FIRST_BYTES):
        return 0
    with picture_file.decoding(file, data):
        image = picture_file.open_image(data)
        return image.width * image.height * getattr(image, "is_animated", False)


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


def _richest(file: Path, data: bytes, pixels: int) -> Image.Image:
    """Return the early frame with the most detail, since the first is often empty."""
    count = min(max(JUDGED_PIXELS // pixels, 2), JUDGED_FRAMES)
    return max((frame for frame, _ in itertools.islice(_round(file, data), count)),
               key=lambda frame: frame.entropy())


def _rounds(file: Path, data: bytes, draw: Callable[[Image.Image], bytes]) -> Iterator[Frame]:
    while True:
        kept: list[Frame] = []
        for image, seconds in _round(file, data):
            yield (frame := (draw(image), seconds))
            if len(kept) <= KEPT_FRAMES:
                kept.append(frame)
        while len(kept) <= KEPT_FRAMES:
            yield from kept


def frames(file: Path, data: bytes, width: int, height: int, white_background: bool,
           invert: bool = False, dither: bool | None = None) -> Iterator[Frame]:
    """Give each frame's bitmap and seconds, round after round. A still picture has one, for ever.

    This call raises Error, unless the damage lies after the first JUDGED_FRAMES.
    """
    if not (pixels := _pixels(file, data)):
        still = picture_file.decode(file, data, max(width, height))
        fitted = picture.fit(still, width, height, white_background, invert, dither)
        return iter([(fitted, math.inf)])
    guessed = guess(_richest(file, data, pixels), white_background)
    return _rounds(file, data, lambda image: picture.bitmap(
        image, guessed, (width, height), white_background, invert, dither, moves=True))
