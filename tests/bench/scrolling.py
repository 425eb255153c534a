# SPDX-License-Identifier: GPL-2.0
"""A title that moves over a line that does not, on an I2C SSD1306: luma.oled, and show --scroll."""

from collections.abc import Iterator

from harness import guestctl
from harness.board import Board
from harness.pi import Pi
from pagelcd.draw.screen import RESTING_STEPS, SCROLLING_GAP, STEPS_A_SECOND

from .guest import INSTANT, Results
from .report import Row, target
from .status_screen import SECONDS

HEAD = "A moving title, each second", "Bytes", "1000 instructions"
NAMES = "luma.oled", "--scroll"
TITLE = "Bohemian Rhapsody (Remastered 2011)"

# The same pictures at the same pace. The text is drawn once, and nothing is sent while it rests.
SCRIPT = f"""
import gzip, itertools, time
from PIL import Image, ImageDraw, PcfFontFile, ImageFont
from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
PcfFontFile.PcfFontFile(gzip.open("/usr/share/fonts/X11/misc/spleen-8x16.pcf.gz")).save("/tmp/f")
font, panel = ImageFont.load("/tmp/f.pil"), ssd1306(i2c(port=1, address=0x3c))
line = {TITLE!r} + {SCROLLING_GAP!r}
strip, image = Image.new("1", (16 * len(line), 16)), Image.new("1", panel.size)
ImageDraw.Draw(strip).text((0, 0), 2 * line, 1, font)
ImageDraw.Draw(image).text((0, 16), "Queen", 1, font)
start = time.monotonic()
for step in itertools.count():
    moved = step % ({RESTING_STEPS} + 8 * len(line)) - {RESTING_STEPS}
    if moved > 0 or moved == -{RESTING_STEPS}:
        image.paste(strip, (-max(moved, 0), 0))
        panel.display(image)
    time.sleep(max(start + (step + 1) / {STEPS_A_SECOND} - time.monotonic(), 0))
"""

GUEST = f"""
modprobe i2c-dev
echo 1 >{INSTANT}
play wait idle
python3 /title.py & sleep 3; play wait luma.oled; kill -KILL $!; wait $! || true
modprobe pagelcd-ssd1306
pagelcdctl show --scroll '{TITLE}' Queen & sleep 3; play wait --scroll
"""


def measure() -> Results:
    panel = Board("ssd1306", "pagelcd,no-console; pagelcd,refresh-interval-ms = <0>;")
    pi = Pi([panel], stock_modules=["i2c-dev"], programs=["play"], files={"title.py": SCRIPT})
    results = Results(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES).run(GUEST, 1800),
                      dict.fromkeys([*NAMES, "idle"], 0))
    if len({tuple(results[name].pictures[-1][16:]) for name in NAMES}) != 1:
        raise SystemExit("bench: the two showed different pictures under the title")
    return results


def _figures(results: Results, name: str) -> tuple[float, float]:
    return (results[name].mean("bytes") / SECONDS,
            (results[name].instructions - results["idle"].instructions) / 1000)


def targets(results: Results) -> Iterator[Row]:
    theirs, ours = (_figures(results, name) for name in NAMES)
    for what, mine, other, limit in zip(("bytes", "CPU"), ours, theirs, (0.3, 0.25)):
        yield target(f"{what} for --scroll, against luma.oled", mine / other, limit, "{:.2f}x")


def comparison(results: Results) -> Iterator[Row]:
    for name in NAMES:
        yield name, *(f"{figure:.0f}" for figure in _figures(results, name))
