# SPDX-License-Identifier: GPL-2.0
"""Judges a picture: whether it is a photograph, what its background is, and what is light in it."""

import bisect
from collections import Counter
from itertools import accumulate, compress
from typing import NamedTuple, cast

from PIL import Image, ImageChops, ImageFilter

from .picture_mask import MIDDLE, NEIGHBOURS, at_least, distance, inside, moved

# Tones are counted in a sample of the first size, and areas are judged in one of the second.
TONES_SIDE, AREAS_SIDE = 512, 64
# A drawing has a few tones, each with a little noise if it has been a JPEG.
TONES, NOISE, COVER = 4, 4, 0.88
# Tones that are nearer than this are shades of one.
LEAST_CONTRAST = 24
# A photograph's contrast is raised until the share CLIPPED is black, and as much is white.
CLIPPED, MOST_GAIN = 0.02, 6
# A picture with transparency is a photograph only if it is larger than an icon, and has grain.
ICON_SIDE, GRAINY = 256, 1 / 3

Colour = tuple[int, ...]


class Guess(NamedTuple):
    """What was judged once, and is used for every frame of a picture."""

    is_photograph: bool
    levels: list[int]  # This table raises a photograph's contrast.
    background: Colour | None  # None means transparent.
    reach: int  # A pixel that differs by at most this, in colour or else in alpha, is background.
    is_white_behind: bool
    light: int | None  # This grey divides the subject's light parts from its dark ones, if any.


def _sample(image: Image.Image, side: int) -> Image.Image:
    """Shrink a picture to at most this side, without mixing any colours."""
    step = -(-max(image.size) // side)
    return image.resize((-(-image.width // step), -(-image.height // step)),
                        Image.Resampling.NEAREST)


def subject(image: Image.Image, background: Colour | None, reach: int) -> Image.Image:
    """Return the mask of what is not the background."""
    alpha = image.getchannel("A")
    if background is None:
        return at_least(alpha, reach + 1)
    differs = distance(image, Image.new("RGBA", image.size, background))
    return at_least(ImageChops.darker(differs, alpha), reach + 1)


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


def _levels(histogram: list[int]) -> list[int]:
    below = list(accumulate(histogram))
    dark, light = (bisect.bisect_left(below, share * below[-1]) for share in (CLIPPED, 1 - CLIPPED))
    span = max(light - dark, 255 / MOST_GAIN)
    # This leaves one even grey as it is.
    black = dark * (255 - span) / max(255 - (light - dark), 1)
    return [min(max(round((grey - black) * 255 / span), 0), 255) for grey in range(256)]


def _has_few_tones(greys: Image.Image, levels: list[int], opaque: Image.Image) -> bool:
    """Edges are not counted: in a small picture, their greys would be much of it."""
    raised = greys.point(levels)
    histogram = raised.histogram(opaque)
    if sum(share for _, share in _tones(histogram)) < COVER:
        edges = ImageChops.difference(greys.filter(ImageFilter.MaxFilter()),
                                      greys.filter(ImageFilter.MinFilter()))
        flat = raised.histogram(ImageChops.subtract(opaque, at_least(edges, MIDDLE // 2)))
        histogram = flat if any(flat) else histogram
    return sum(share for _, share in _tones(histogram)) >= COVER or not any(histogram)


def _background(image: Image.Image) -> tuple[Colour, int, bool]:
    """Find a drawing's background, its reach, and whether it is lighter than the subject."""
    greys = image.convert("L")
    rim = ImageChops.invert(inside(Image.new("L", image.size, 255)))
    grey = _tones(greys.histogram(rim))[0][0]
    at = ImageChops.darker(rim, greys.point([255 * (each == grey) for each in range(256)]))
    colour = cast(Colour, image.getpixel(divmod(at.tobytes().index(255), image.width)[::-1]))
    distances = distance(image, Image.new("RGBA", image.size, colour))
    tones, farthest = _tones(distances.histogram()), cast(int, distances.getextrema()[1])
    reach = min((tone for tone, share in tones if tone >= LEAST_CONTRAST
                 and share >= 0.1 * (1 - tones[0][1])), default=min(MIDDLE, farthest)) // 2
    others = _tones(greys.histogram(subject(image, colour, reach)))
    return colour, reach, grey > others[0][0] if others else grey >= MIDDLE


def _has_grain(greys: Image.Image, opaque: Image.Image) -> bool:
    """Compare each pixel with its neighbours, except at edges."""
    between = Image.blend(moved(greys, 1, 1), moved(greys, -1, -1), 0.5)
    bumps = ImageChops.difference(greys, between).histogram(opaque)[:2 * NOISE]
    return sum(bumps[2:]) > GRAINY * sum(bumps)


def _sharpness(greys: Image.Image, within: Image.Image) -> list[float]:
    """For each grey, find the mean step between neighbours on both sides of that threshold."""
    pairs: Counter[tuple[int, int]] = Counter()
    for step in NEIGHBOURS:
        both = ImageChops.darker(within, moved(within, *step))
        pairs.update(compress(zip(greys.tobytes(), moved(greys, *step).tobytes()), both.tobytes()))
    counts, steps = [0] * 256, [0] * 256
    for pair, count in pairs.items():
        dark, light = sorted(pair)
        for grey, change in (dark, count), (light, -count):
            counts[grey] += change
            steps[grey] += change * (light - dark)
    # A threshold that separates no neighbours counts as the sharpest.
    return [(total + 255) / (count + 1)
            for total, count in zip(accumulate(steps), accumulate(counts))]


def _light(greys: Image.Image, within: Image.Image) -> int | None:
    """Find a threshold by Otsu's method, weighted by sharpness so that shading is not split."""
    histogram = greys.histogram(within)
    counts = list(accumulate(histogram))
    sums = list(accumulate(grey * count for grey, count in enumerate(histogram)))
    scores = {}
    for grey, sharpness in enumerate(_sharpness(greys, within)):
        dark, light = counts[grey], counts[-1] - counts[grey]
        apart = dark and light and (sums[-1] - sums[grey]) / light - sums[grey] / dark
        if apart >= 2 * LEAST_CONTRAST:
            scores[grey + 1] = dark * light * (apart * sharpness) ** 2
    most = max(scores.values(), default=0)
    best = [grey for grey, score in scores.items() if score == most]
    return best[len(best) // 2] if most else None


def guess(image: Image.Image, white_background: bool) -> Guess:
    is_icon = max(image.size) <= ICON_SIDE
    image = _sample(image, TONES_SIDE)
    # A logo may be translucent all over.
    least, most = cast(tuple[int, int], image.getchannel("A").getextrema())
    greys, opaque = image.convert("L"), subject(image, None, most // 2)
    levels = _levels(greys.histogram(opaque))
    is_photograph = not _has_few_tones(greys, levels, opaque)
    if least <= most // 2:
        background, reach, is_white = None, most // 2, white_background
        is_photograph = is_photograph and not is_icon and _has_grain(greys, opaque)
    else:
        background, reach, is_white = _background(image)
        # Only dithering can show a picture that is all one grey.
        is_photograph = is_photograph or len(set(greys.getextrema())) == 1
    image = _sample(image, AREAS_SIDE)
    return Guess(is_photograph, levels if is_photograph else list(range(256)), background, reach,
                 is_white, _light(image.convert("L"), inside(subject(image, background, reach))))
