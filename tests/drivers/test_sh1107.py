# SPDX-License-Identifier: GPL-2.0
"""The SH1107's two displays on both buses: rotations, bytes, and what all OLEDs have."""

import base64
import io

import pytest
from PIL import Image

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from harness.properties import NO_RESYNC
from harness.scene import Scene

pytestmark = pytest.mark.deep

# Overlay, slot, height and rotation. Each height has each rotation, and is on both buses.
DISPLAYS = [("sh1107", 0, 128, 0), ("sh1107", 1, 128, 180), ("sh1107", 2, 128, 270),
            ("sh1107", 3, 64, 90), ("sh1107", 4, 64, 180),
            ("sh1107-spi", 0, 128, 90), ("sh1107-spi", 1, 64, 0), ("sh1107-spi", 2, 64, 270)]
LINES = [f"{n} abcde" for n in range(20)]

# For the first display, which is square and upright
SETTINGS = """
cd /sys/bus/i2c/devices/1-003c
fb=$(ls graphics); con2fbmap 1 ${fb#fb}; clear_console
echo 5 >console_blank_sec; echo ordered >dither
printf A >/dev/tty1; snap lit 4
snap dark 1.5
printf B >/dev/tty1; snap woken 1
cat /grey >/dev/$fb; snap grey 8
echo 200 >/sys/class/backlight/1-003c/brightness; snap brighter
echo pbm: $(base64 /sys/kernel/debug/dri/$(ls drm | sed -n s/card//p)/picture.pbm)
printf '\\033[2J' >/dev/tty1; snap cleared 6
"""


def with_a_pixel(picture, x, y):
    row = picture[y]
    return [*picture[:y], row[:x] + "#."[row[x] == "#"] + row[x + 1:], *picture[y + 1:]]


def visit(scene, index, one, height, rotation):
    size = (128, height)[::-1 if rotation % 180 else 1]

    def expect(name, picture):
        scene.expect(f"{index} {name}", *[None] * index, bitmaps.rotated(picture, rotation),
                     wait=0.6)

    scene.do(f"fb=$(ls {one.device}/graphics); con2fbmap 1 ${{fb#fb}}; clear_console",
             f"cat {scene.file(chr(10).join(LINES))} >/dev/tty1")
    expect("console", bitmaps.kernel_font().render(LINES[-(size[1] // 8):], *size))
    picture = bitmaps.noise(index, *size)
    scene.do(f"cat {scene.file(bitmaps.xrgb8888(bitmaps.inverted(picture)))} >/dev/$fb")
    expect("first", bitmaps.inverted(picture))
    scene.do(f"start paint /dev/dri/$(ls {one.device}/drm | grep card)")
    scene.ask(f"buffer dumb XR24 {size[0]} {size[1]} {4 * size[0]} 0",
              f"load {scene.file(bitmaps.xrgb8888(bitmaps.inverted(picture)))}", "show 0 0")
    expect("KMS", bitmaps.inverted(picture))
    for name, x, y in [("full", None, None), ("pixel", 40, 3),
                       ("far pixel", size[0] - 1, size[1] - 1)]:
        picture = picture if x is None else with_a_pixel(picture, x, y)
        scene.ask(f"load {scene.file(bitmaps.xrgb8888(picture))}", f"dirty 0 0 {size[0]} {size[1]}")
        expect(name, picture)
    scene.do("stop")


@pytest.fixture(scope="module")
def played():
    scene = Scene("autoload; sleep 3\n", {"grey": bytes([128]) * 4 * 128 * 128})
    panels = []
    for index, (overlay, slot, height, rotation) in enumerate(DISPLAYS):
        properties = f"pagelcd,height = <{height}>; rotation = <{rotation}>; {NO_RESYNC}"
        panels.append(Board(overlay, properties, overlay + "-64" * (height == 64), slot=slot))
        visit(scene, index, panels[index], height, rotation)
    scene.do(SETTINGS)
    return scene.play(Pi(panels, programs=["paint"], packages=("fbset",)))


def test_the_pictures_are_right(played):
    assert played.wrong("") == played.run.warnings == played.run.violations == []


@pytest.mark.parametrize("index", range(len(DISPLAYS)))
def test_the_bytes_of_a_frame_and_of_a_pixel(played, index):
    def sent(before, after):
        snaps = played.run.snaps
        return snaps[f"{index} {after}"][index].bytes - snaps[f"{index} {before}"][index].bytes

    overlay, _, height, _ = DISPLAYS[index]
    # A page takes three commands. On I2C, its two messages each add an address and a control byte.
    overhead = 3 if overlay.endswith("spi") else 7
    whole = 16 * (height + overhead)
    assert whole - 1 <= sent("KMS", "full") <= whole
    assert max(sent("full", "pixel"), sent("pixel", "far pixel")) <= 1 + overhead


def test_idle_console_dithering_and_brightness(played):
    run = played.run
    assert run["lit"].on and run["dark"].off and run["grey"].on and run["cleared"].off
    assert run["woken"].picture == bitmaps.kernel_font().render(["AB"], 128, 128)
    assert run["grey"].picture == bitmaps.draw(128, 128, lambda x, y: (x + y) % 2 == 0)
    assert (run["grey"].contrast, run["brighter"].contrast) == (79, 200)
    pbm = Image.open(io.BytesIO(base64.b64decode(played.said("pbm"))))
    assert pbm.tobytes() == bitmaps.r1(run["grey"].picture)
