# SPDX-License-Identifier: GPL-2.0
"""Makes the manual's pictures of the dither modes: tests/toolbox python3 -m illustrate"""

import math

from harness import glass
from harness.board import Panel
from harness.checkout import TOP
from harness.pi import Pi

DITHERS = ("none", "ordered", "diffusion")
IMAGES = {name: TOP / f"Documentation/images/dither-{name}.png" for name in DITHERS}
SCALE = 4


def level(x: int, y: int) -> int:
    """A ball, lit from the top left, in front of a ramp."""
    u, v = (x - 88) / 27, (y - 31.5) / 27
    if u * u + v * v >= 1:
        return 2 * x
    return round(255 * max(0, -0.5 * u - 0.5 * v + 0.7 * math.sqrt(1 - u * u - v * v)))


def main() -> None:
    pixels = bytes(level(x, y) for y in range(64) for x in range(128) for _ in range(4))
    script = "autoload; clear_console; cat /picture >/dev/fb0\n" + "".join(
        f"echo {name} >/sys/class/drm/card0/device/dither; snap {name}\n" for name in DITHERS)
    run = Pi([Panel("gy12864")], files={"picture": pixels}).run(script)
    for name in DITHERS:
        glass.save_png(run[name].picture, IMAGES[name], SCALE)


if __name__ == "__main__":
    main()
