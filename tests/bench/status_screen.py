# SPDX-License-Identifier: GPL-2.0
"""A status screen on an I2C SSD1306: through luma.oled, through pagelcd.luma, and built in."""

from collections.abc import Iterator

from harness import guestctl
from harness.board import Board
from harness.pi import Pi

from .guest import DEVICE, INSTANT, Results
from .report import Row, target

SECONDS = 60  # of "play wait"
LONG_SECONDS = 3600
# With huge pages, one program's resident size varies by a megabyte from run to run.
SMALL_PAGES = "transparent_hugepage=never"
HEAD = "Status screen, each second", "Bytes", "1000 instructions", "Resident KiB"

# Its figures are made up, so that both libraries get the same pictures.
SCRIPT = f"""
import random, sys, time
from PIL import ImageFont
from luma.core.render import canvas
if sys.argv[1] == "luma.oled":
    from luma.core.interface.serial import i2c
    from luma.oled.device import ssd1306
    panel = ssd1306(i2c(port=1, address=0x3c))
else:
    from pagelcd.luma import device
    panel = device()

font = ImageFont.load_default_imagefont() if sys.argv[2] == "bitmap" else ImageFont.load_default()
figures, start = random.Random(1), time.monotonic()
for second in range({SECONDS + 2}):
    lines = ["IP: 192.168.1.23", f"CPU: {{figures.randrange(2, 30)}}%",
             f"Temp: {{figures.uniform(47, 49):.1f}} C", f"Mem: {{213 + second // 7}}/921 MB",
             f"Time: 14:05:{{second % 60:02}}"]
    with canvas(panel) as draw:
        for number, line in enumerate(lines):
            draw.text((0, 12 * number), line, font=font, fill="white")
    if not second:
        print(flush=True)
    time.sleep(start + second + 1 - time.monotonic())
"""

GUEST = f"""
export PYTHONPATH=/usr/local/bin
resident() {{ echo "resident $1 $(awk '/^VmRSS/ {{ print $2 }}' "/proc/$2/status")"; }}
script() {{
    python3 /status.py "$1" "$2" >/tmp/ready &
    read -r _ </tmp/ready; sleep 0.5
    play wait "$1,$2$3"
    resident "$1,$2$3" $!
    wait
}}
mkfifo /tmp/ready
python3 -c 'import luma.core.render, luma.oled.device, pagelcd.cli, pagelcd.luma, random, smbus2
import pagelcd.commands.show, pagelcd.draw.status_screen, locale, shutil
from PIL import ImageFont; ImageFont.load_default_imagefont()'
modprobe i2c-dev
echo 1 >{INSTANT}
play wait idle
script luma.oled default; script luma.oled bitmap

modprobe pagelcd-ssd1306
echo 0 >/sys/class/graphics/fbcon/cursor_blink
script pagelcd.luma default ,resyncs
echo 0 >{DEVICE}/refresh_interval_ms
script pagelcd.luma default; script pagelcd.luma bitmap

pagelcdctl show --stats &
sleep 5; play wait --stats; resident --stats $!
sleep {LONG_SECONDS}; resident later $!
"""
FONTS = "default", "bitmap"
NAMES = [*(f"{library},{font}" for font in FONTS for library in ("luma.oled", "pagelcd.luma")),
         "pagelcd.luma,default,resyncs", "--stats"]


def measure() -> Results:
    pi = Pi([Board("ssd1306")], stock_modules=["i2c-dev"], programs=["play"],
            files={"status.py": SCRIPT}, cmdline=SMALL_PAGES)
    results = Results(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES).run(GUEST),
                      dict.fromkeys([*NAMES, "idle"], 0))
    for font in FONTS:
        if results[f"pagelcd.luma,{font}"].pictures != results[f"luma.oled,{font}"].pictures:
            raise SystemExit("bench: the two luma devices showed different pictures")
    return results


def _resident(results: Results, name: str) -> int:
    return int(results.lines("resident", name)[0][0])


def _figures(results: Results, name: str) -> tuple[float, float, int]:
    return (results[name].mean("bytes") / SECONDS,
            (results[name].instructions - results["idle"].instructions) / 1000,
            _resident(results, name))


def targets(results: Results) -> Iterator[Row]:
    for name, font in (*((f"pagelcd.luma,{font}", font) for font in FONTS), ("--stats", "default")):
        pairs = zip(_figures(results, name), _figures(results, f"luma.oled,{font}"))
        # FreeType takes half of luma.oled's figure to draw the default font, under either library.
        limits = 0.1, 0.63 if name.endswith("default") else 0.25, 1
        for what, (ours, theirs), limit in zip(("bytes", "CPU", "memory"), pairs, limits):
            yield target(f"{what} for {name}, against luma.oled", ours / theirs, limit, "{:.2f}x")
    yield target(f"growth of --stats in {LONG_SECONDS // 60} minutes",
                 _resident(results, "later") - _resident(results, "--stats"), 72, "{} KiB")


def comparison(results: Results) -> Iterator[Row]:
    for name in NAMES:
        yield name, *(f"{figure:.0f}" for figure in _figures(results, name))
