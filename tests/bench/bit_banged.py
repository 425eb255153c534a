# SPDX-License-Identifier: GPL-2.0
"""Nonstop video on the serial buses whose clock the CPU makes."""

from harness.board import Board

from . import workloads
from .guest import Boot, Results

PANELS = {"i2c-gpio": Board("ssd1306", slot=0, bit_banged=True),
          "spi-gpio": Board("gy12864", bit_banged=True)}

# The borrowed CPU time then counts for little. Any longer, and a busy core would overflow the
# instruction counter.
FRAMES = {"i2c-gpio": 350, "spi-gpio": 200}


def video(bus: str) -> Results:
    pictures = workloads.random_frames(FRAMES[bus], 128, 64)
    boot = Boot(PANELS[bus])
    boot.bind(PANELS[bus])
    boot.play("video", {"video": pictures})
    results = boot.run()
    if results["video"].pictures[-1] != pictures[-1]:
        raise RuntimeError(f"the video's last picture did not reach the display on {bus}")
    return results
