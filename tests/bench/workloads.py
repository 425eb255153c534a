# SPDX-License-Identifier: GPL-2.0
"""Sequences of pictures, and of console output, that stand for real use."""

import functools
import random
from dataclasses import dataclass

from harness.bitmaps import Font, Picture, draw, inverted, kernel_font, noise, r1

WORDS = ("eth0", "up", "down", "usb", "1-1.4", "mount", "ok", "sshd", "cron", "temp", "47.2C",
         "load", "0.31", "wlan0", "dhcp", "lease", "disk", "82%", "ntp", "sync", "fan", "on")
HIDE_CURSOR_AND_CLEAR = "\033[?25l\033[H\033[2J"


def log_lines(count: int) -> list[str]:
    """Lines of differing length. Fifteen characters are the most that never wrap."""
    words = random.Random(1)
    return [f"{n:02} {' '.join(words.sample(WORDS, words.randint(1, 4)))}"[:15]
            for n in range(count)]


@functools.cache
def font(height: int = 8) -> Font:
    """The kernel's 8x8 font, stretched to any height."""
    rows = kernel_font().rows
    return Font(8, height, bytes(rows[glyph * 8 + y * 8 // height]
                                 for glyph in range(256) for y in range(height)))


def same(steps: int, width: int, height: int) -> list[Picture]:
    return [noise(0, width, height)] * (steps + 1)


def clock(steps: int, width: int, height: int) -> list[Picture]:
    """A caption, and digits 16 rows tall that straddle pages. The hour turns over."""
    def picture(time: int) -> Picture:
        digits = f"    {time // 3600}:{time // 60 % 60:02}:{time % 60:02}"
        return font().render(["Mon 21 December"], width, 12) + font(16).render(
            [digits], width, height - 12)

    return [picture(13 * 3600 - steps // 2 + step) for step in range(steps + 1)]


def _text_moving(rows: int, steps: int, width: int, height: int) -> list[Picture]:
    length = height + rows * steps
    page = font().render(log_lines(length // 8 + 1), width, length)
    return [page[rows * step:][:height] for step in range(steps + 1)]


def log(steps: int, width: int, height: int) -> list[Picture]:
    return _text_moving(8, steps, width, height)


def one_row(steps: int, width: int, height: int) -> list[Picture]:
    return _text_moving(1, steps, width, height)


def sprite(steps: int, width: int, height: int) -> list[Picture]:
    """A ball of 13 pixels across bounces about in a box."""
    def bounce(distance: int, size: int) -> int:
        return 7 + abs(distance % (2 * (size - 15)) - (size - 15))

    def picture(left: int, top: int) -> Picture:
        return draw(width, height, lambda x, y: 0 < x < width - 1 and 0 < y < height - 1
                    and (x - left) ** 2 + (y - top) ** 2 > 42)

    return [picture(bounce(20 + 3 * step, width), bounce(2 * step, height))
            for step in range(steps + 1)]


def chart(steps: int, width: int, height: int) -> list[Picture]:
    """A random walk over an axis moves left by a column."""
    walk = random.Random(2)
    levels = [height // 2]
    for _ in range(width + steps):
        levels.append(min(max(levels[-1] + walk.randint(-4, 4), 0), height - 3))

    def picture(step: int) -> Picture:
        spans = [sorted(levels[step + x:][:2]) for x in range(width)]
        return draw(width, height,
                    lambda x, y: y < height - 1 and not spans[x][0] <= y <= spans[x][1])

    return [picture(step) for step in range(steps + 1)]


def random_frames(steps: int, width: int, height: int) -> list[Picture]:
    return [noise(seed, width, height) for seed in range(steps + 1)]


FIVE = {"clock": clock, "log": log, "one-row": one_row, "sprite": sprite, "chart": chart}
ALL = {"same": same, **FIVE, "random": random_frames}


def clip(pictures: list[Picture]) -> bytes:
    """A file for guest/play.c: the bodies of raw PBMs, in which 1 is black."""
    return b"".join(r1(inverted(picture)) for picture in pictures)


def psf(face: Font) -> bytes:
    """A PSF1 file, for loadfont"""
    return bytes([0x36, 0x04, 0, face.height]) + face.rows


@dataclass(frozen=True)
class Session:
    """Writes to a console, and the picture that each leaves. The first fills the screen."""

    font: Font
    writes: list[str]
    pictures: list[Picture]


def console(steps: int, width: int, height: int, font_height: int = 8,
            newline_last: bool = False) -> Session:
    """Each write scrolls in a line. If its newline comes last, the bottom row stays empty."""
    rows = height // font_height - newline_last
    lines = log_lines(rows + steps)
    writes = ["\n".join(lines[:rows]), *lines[rows:]]
    writes = [f"{text}\n" if newline_last else f"\n{text}" for text in writes]
    writes[0] = HIDE_CURSOR_AND_CLEAR + writes[0].lstrip("\n")
    face = font(font_height)
    return Session(face, writes,
                   [face.render(lines[step:][:rows], width, height) for step in range(steps + 1)])
