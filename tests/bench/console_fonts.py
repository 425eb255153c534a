# SPDX-License-Identifier: GPL-2.0
"""A scrolled line in each of the console's fonts, on an SPI LCD and an I2C OLED."""

from collections.abc import Iterator
from statistics import median

from harness import guestctl
from harness.board import Board
from harness.pi import Pi, Run
from pagelcd.draw.console_fonts import DEFAULT, SIZES

from .report import Row, target
from .workloads import log_lines

NO_RESYNC = "pagelcd,refresh-interval-ms = <0>;"
PANELS = {"spi0.0": Board("gy12864", NO_RESYNC), "i2c1.3c": Board("ssd1306", NO_RESYNC)}
HEAD = "Font", "Columns x rows", "Bytes on SPI", "Bytes on I2C"
FILLING, LINES = 12, 24
# Debian's own Spleen file has the default's ASCII, and little else.
SPLEEN = "spleen-5x8"
FONTS = {SPLEEN: DEFAULT, **{f"{width}x{height}": (width, height) for width, height in SIZES}}


def _scroll(place: str, font: str) -> str:
    lines = [line[:128 // FONTS[font][0]] for line in log_lines(FILLING + LINES)]
    steps = [f"echo '{line}' >/dev/tty0; snap '{place} {font} {n}' 0.15"
             for n, line in enumerate(lines, 1)]
    return "\n".join([f"pagelcdctl console {place} --font {font}", "clear_console /dev/tty0",
                      *steps, ""])


def measure() -> Run:
    pi = Pi(list(PANELS.values()),
            files={**guestctl.console_fonts("4x6", "6x10", "6x12", "8x13", "10x20"),
                   **guestctl.fallback_fonts("arm64")})
    return guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES + ("kbd",)).run(
        guestctl.FUNCTIONS + "autoload\n"
        + "".join(_scroll(place, font) for place in PANELS for font in FONTS))


def _bytes(run: Run, font: str) -> list[float]:
    """Of the median line, since chance decides which few scrolls are sent half drawn"""
    return [median(run.snaps[f"{place} {font} {line + 1}"][n].bytes
                   - run.snaps[f"{place} {font} {line}"][n].bytes
                   for line in range(FILLING, FILLING + LINES))
            for n, place in enumerate(PANELS)]


def targets(run: Run) -> Iterator[Row]:
    for place, ours, spleen in zip(PANELS, _bytes(run, "5x8"), _bytes(run, SPLEEN)):
        yield target(f"a line in the default font on {place}, against Spleen", ours / spleen, 1,
                     "{:.2f}x")


def comparison(run: Run) -> Iterator[Row]:
    for font, (width, height) in FONTS.items():
        yield font, f"{128 // width}x{64 // height}", *(f"{n:.0f}" for n in _bytes(run, font))
