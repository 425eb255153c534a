# SPDX-License-Identifier: GPL-2.0
"""Makes the manual's pictures of dithering and of show: tests/toolbox python3 -m illustrate"""

import math
import tempfile

from PIL import Image, ImageDraw

from harness import bitmaps, guestctl
from harness.board import Board
from harness.checkout import TOP, run
from harness.manual import MANUAL
from harness.pi import Pi
from pagelcd.draw import fonts, status_screen

DITHERS = ("none", "ordered", "diffusion")
IMAGES = {name: MANUAL / f"images/dither-{name}.png" for name in DITHERS}
SCALE = 4
STATUS = status_screen.Status("raspberrypi", "14:05", "192.168.1.23", 12, 48, 34, 56)
STATUS_IMAGE = MANUAL / "images/status.png"
HELLO_IMAGE = MANUAL / "images/hello.png"
SCREENS_IMAGE = MANUAL / "images/screens.png"
DF = ["Filesystem Size Used Avail Use% Mounted on", "/dev/root   29G 4.1G   24G  15% /",
      "/dev/sda1  1.8T 1.1T  652G  63% /srv"]


def level(x: int, y: int) -> int:
    """A ball, lit from the top left, in front of a ramp."""
    u, v = (x - 88) / 27, (y - 31.5) / 27
    if u * u + v * v >= 1:
        return 2 * x
    return round(255 * max(0, -0.5 * u - 0.5 * v + 0.7 * math.sqrt(1 - u * u - v * v)))


def status() -> bitmaps.Picture:
    """The emulated Pi has no network and no sensor, so these figures are made up."""
    font, (page,) = status_screen.pages(STATUS, 128, 64)
    rows = status_screen.render(font, tuple(page), 128, 64, status_screen.SHIFTS[0])
    return bitmaps.draw(128, 64, lambda x, y: not rows[y] >> 127 - x & 1)


def shown(overlay: str, *words: str) -> bitmaps.Picture:
    with tempfile.NamedTemporaryFile(suffix=".png") as file:
        run("env", f"XDG_DATA_HOME={guestctl.fonts_folder()}", TOP / "tools/pagelcdctl", "show",
            "--output", file.name, "--panel", overlay, *words)
        image = Image.open(file.name)
        return bitmaps.draw(*image.size, lambda x, y: image.getpixel((x, y)))


def screens() -> bitmaps.Picture:
    """Side by side, on an LCD"""
    disk = Image.new("L", (48, 64), "white")
    for top in 34, 22, 10:
        ImageDraw.Draw(disk).ellipse((3, top, 44, top + 18), "white", "black", 2)
    with tempfile.NamedTemporaryFile(suffix=".png") as file:
        disk.save(file.name)
        drawn = [shown("gy12864", "--image", file.name, "--bar", "42", "Backup"),
                 shown("gy12864", "Play", "\033[7mSettings\033[m", "Power off"),
                 shown("gy12864", "--size", "6", "--no-wrap", *DF)]
    return ["...#....".join(rows) for rows in zip(*drawn)]


def main() -> None:
    fonts.FOLDER = guestctl.fonts_folder()
    bitmaps.save_png(status(), STATUS_IMAGE)
    bitmaps.save_png(shown("ssd1306", "Hello", "world"), HELLO_IMAGE, 3, bitmaps.OLED)
    bitmaps.save_png(screens(), SCREENS_IMAGE, 3)
    pixels = bytes(level(x, y) for y in range(64) for x in range(128) for _ in range(4))
    script = "autoload; clear_console; cat /picture >/dev/fb0\n" + "".join(
        f"echo {name} >/sys/class/drm/card0/device/dither; snap {name}\n" for name in DITHERS)
    booted = Pi([Board("gy12864")], files={"picture": pixels}).run(script)
    for name in DITHERS:
        bitmaps.save_png(booted[name].picture, IMAGES[name], SCALE)


if __name__ == "__main__":
    main()
