# SPDX-License-Identifier: GPL-2.0
"""Masks, which are images in Pillow's mode "L" that hold only 0 and 255."""

import functools

from PIL import Image, ImageChops

MIDDLE = 128
# These steps meet each pair of neighbours once.
NEIGHBOURS = (1, 0), (0, 1)

Size = tuple[int, int]


def at_least(image: Image.Image, least: float) -> Image.Image:
    return image.point([255 * (grey >= least) for grey in range(256)])


def distance(one: Image.Image, other: Image.Image) -> Image.Image:
    """Give the largest difference in red, green or blue at each pixel."""
    return functools.reduce(ImageChops.lighter, ImageChops.difference(one, other).split()[:3])


def moved(image: Image.Image, right: int, down: int) -> Image.Image:
    return image.crop((-right, -down, image.width - right, image.height - down))


def inside(mask: Image.Image) -> Image.Image:
    """Erode a mask by one pixel."""
    return functools.reduce(ImageChops.darker, (
        moved(mask, *step) for step in ((0, 1), (1, 0), (0, -1), (-1, 0))), mask)


def connected_to(seeds: Image.Image, mask: Image.Image) -> Image.Image:
    """Find the parts of the mask that hold a seed."""
    # Each mask becomes one integer, so that a shift moves all its pixels. Padding separates rows.
    size = mask.width // 8 * 8 + 8, mask.height
    found, allowed = (int.from_bytes(each.crop((0, 0, *size)).convert("1").tobytes(), "big")
                      for each in (seeds, mask))
    before = 0
    while found != before:
        before = found
        found = allowed & (found | found << 1 | found >> 1 | found << size[0] | found >> size[0])
    return Image.frombytes("1", size, found.to_bytes(size[0] // 8 * size[1], "big")).crop(
        (0, 0, *mask.size)).convert("L")
