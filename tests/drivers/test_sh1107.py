# SPDX-License-Identifier: GPL-2.0
"""The SH1107's two displays on both buses: rotations, bytes, and what all OLEDs have."""

import base64
import io

import pytest
from PIL import Image

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.deep

NO_RESYNC = "pagelcd,refresh-interval-ms = <0>;"
# Overlay, height and slot
PLACES = [("sh1107", 128, 0), ("sh1107", 64, 1), ("sh1107-spi", 128, 0), ("sh1107-spi", 64, 1)]
LINES = [f"{n} abcde" for n in range(20)]


def panel(overlay, height, slot, properties):
    return Board(overlay, f"pagelcd,height = <{height}>; {properties}",
                 overlay + "-64" * (height == 64), slot=slot)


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


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_pictures_and_bytes(rotation):
    panels = [panel(*place, f"{NO_RESYNC} rotation = <{rotation}>;") for place in PLACES]
    scene = Scene("autoload; sleep 1\n")
    for index, (one, (_, height, _)) in enumerate(zip(panels, PLACES)):
        visit(scene, index, one, height, rotation)
    played = scene.play(Pi(panels, programs=["paint"], packages=("fbset",)))
    assert played.wrong("") == played.run.warnings == played.run.violations == []

    def sent(index, before, after):
        snaps = played.run.snaps
        return snaps[f"{index} {after}"][index].bytes - snaps[f"{index} {before}"][index].bytes

    # 16 pages, each with three commands; on I2C also two messages' address and control byte
    for index, whole in enumerate([16 * (128 + 7), 16 * (64 + 7), 16 * (128 + 3), 16 * (64 + 3)]):
        assert whole - 1 <= sent(index, "KMS", "full") <= whole
        most = 8 if panels[index].bus == "i2c" else 4
        assert max(sent(index, "full", "pixel"), sent(index, "pixel", "far pixel")) <= most


def test_idle_console_dithering_and_brightness():
    oled = Board("sh1107", 'pagelcd,console-blank-sec = <5>; pagelcd,dither = "ordered";')
    run = Pi([oled], files={"grey": bytes([128]) * 4 * 128 * 128}).run("""
        autoload; clear_console
        printf A >/dev/tty1; snap lit 4
        snap dark 1.5
        printf B >/dev/tty1; snap woken 1
        cat /grey >/dev/fb0; snap grey 8
        echo 200 >/sys/class/backlight/1-003c/brightness; snap brighter
        echo pbm $(base64 /sys/kernel/debug/dri/0/picture.pbm)
        printf '\\033[2J' >/dev/tty1; snap cleared 6
    """)
    assert run["lit"].on and run["dark"].off and run["grey"].on and run["cleared"].off
    assert run["woken"].picture == bitmaps.kernel_font().render(["AB"], 128, 128)
    assert run["grey"].picture == bitmaps.draw(128, 128, lambda x, y: (x + y) % 2 == 0)
    assert (run["grey"].contrast, run["brighter"].contrast) == (79, 200)
    pbm = Image.open(io.BytesIO(base64.b64decode(run.output.partition("pbm ")[2].split("\n")[0])))
    assert pbm.tobytes() == bitmaps.r1(run["grey"].picture)
    assert run.warnings == run.violations == []
