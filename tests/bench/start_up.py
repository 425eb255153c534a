# SPDX-License-Identifier: GPL-2.0
"""One word on a panel, from the program's start to its end, as from cron."""

from collections.abc import Iterator

from harness import bitmaps, build, guestctl
from harness.board import Board
from harness.pi import Pi

from .guest import INSTANT, Results
from .report import Row, target

HEAD = "One word, start to end", "Million instructions"
SCRIPT = """
from luma.core.render import canvas
from pagelcd.luma import device
with canvas(device()) as draw:
    draw.text((0, 0), "Hello", fill="white")
"""
COMMANDS = {"python3": "python3 -c pass", "luma": "python3 /hello.py",
            "show": "pagelcdctl show Hello", "logo": "pagelcd-draw /logo.pbm",
            "lacking": "pagelcdctl show $(cat /lacking) 2>/dev/null"}
# 8 lines of 200 characters for private use, which no font has
LACKING = "\n".join("".join(chr(0xf0000 + 200 * line + n) for n in range(200)) for line in range(8))
# Noise changes every byte on the bus, so no logo costs more.
LOGO = b"P4\n128 64\n" + bitmaps.r1(bitmaps.noise(1))

# The first runs leave the caches that an installation has.
GUEST = f"""
export PYTHONPATH=/usr/local/bin
autoload
echo 1 >{INSTANT}
python3 /hello.py
python3 -c 'import pagelcd.cli; pagelcd.cli.main(["show", "Hello", "Привет"])'
""" + "".join(f"sleep 1; play run {name} '{command}'\n" for name, command in COMMANDS.items())


def measure() -> Results:
    pi = Pi([Board("ssd1306")], programs=["play"],
            files={"hello.py": SCRIPT, "lacking": LACKING, "logo.pbm": LOGO,
                   "usr/local/bin/pagelcd-draw": build.pagelcd_draw(),
                   **guestctl.fallback_fonts("arm64")})
    return Results(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES).run(GUEST), {})


def targets(results: Results) -> Iterator[Row]:
    yield target("show Hello, against a luma script",
                 results["show"].instructions / results["luma"].instructions, 0.8, "{:.2f}x")
    yield target("a logo with pagelcd-draw, against show Hello",
                 results["logo"].instructions / results["show"].instructions, 0.05, "{:.3f}x")
    yield target("characters that no font has, at an instruction a nanosecond",
                 results["lacking"].instructions / 1e9, 1, "{:.2f} s")


def comparison(results: Results) -> Iterator[Row]:
    for name in COMMANDS:
        yield name, f"{results[name].instructions / 1e6:.1f}"
