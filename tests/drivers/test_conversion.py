# SPDX-License-Identifier: GPL-2.0
"""Formats, buffer layouts, dithering and the settings in sysfs, on one panel of each bus."""

import random
import re

import pytest
from PIL import Image

import illustrate
from harness import bitmaps
from harness.board import Board
from harness.checkout import TOP
from harness.pi import Pi
from harness.properties import NO_RESYNC, SHORT_WAIT
from harness.scene import Scene
from illustrate import DITHERS

pytestmark = pytest.mark.deep

BITS = {"XR24": 32, "RG16": 16, "R8": 8, "R1": 1}
# Black, and white or a hue, each as near the threshold as it gets. The X byte means nothing.
SHADES = {"XR24": ([0, 0xff7f7f7f], [0xffffff, 0x800000, 0x008000, 0x000080]),
          "RG16": ([0, 0x0841, 0x7bef], [0xffff, 0xf7be, 0x8000, 0x0400, 0x0010]),
          "R8": ([0, 127], [128, 255]), "R1": ([0], [1])}
# width, height, bytes after each row, offset, source position
LAYOUTS = {"tight": (128, 64, 0, 0, 0, 0), "odd pitch": (128, 64, 3, 0, 0, 0),
           "odd offset": (128, 64, 0, 4099, 0, 0), "panned": (200, 90, 0, 0, 13, 7),
           "far corner": (195, 67, 61, 5, 67, 3)}
THRESHOLDS = (0, 1, 85, 200, 255)
RAMP = [[2 * x + y % 2 for x in range(128)] for y in range(64)]
# For each setting: its default on the GY12864, and values that it must refuse
CORE_SETTINGS = {
    "dither": ("none", ["bayer", "1"]),
    "invert": ("0", ["2", "-1", "yes"]),
    "threshold": ("128", ["256", "-1", "0x10"]),
    "refresh_interval_ms": ("10000", ["99", "86400001", "4294967296", "-1", "1s"]),
    "console_blank_sec": ("0", ["86401", "-1"]),
    "idle_blank_sec": ("0", ["86401"]),
    "sleep": ("0", ["2", "on"]),
    "graphics_mode": ("0", ["2"]),
}
SETTINGS = CORE_SETTINGS | {
    "contrast": ("37", ["40", "64", "256", "-1", "x", "1.5"]),
    "regulation_ratio": ("50", ["55", "52", "25", "70", "4294967295"]),
    "bias": ("9", ["4", "5", "6", "8", "10"]),
    "column_offset": ("0", ["5", "-1", "4294967295"]),
    "start_line": ("0", ["64"]),
    "seg_reverse": ("0", ["2"]),
    "com_reverse": ("1", ["2", "on"]),
}
OLED_ONLY = {("com_sequential", "6"), ("brightness", "6")}
NOT_OURS = {("driver_override", "6"), ("modalias", "4"), ("uevent", "6")}


def pack(fourcc, rows, padding=0, offset=0):
    def pack_row(row):
        if fourcc != "R1":
            return b"".join(pixel.to_bytes(BITS[fourcc] // 8, "little") for pixel in row)
        return bytes(sum(bit << 7 - n for n, bit in enumerate(row[at:at + 8]))
                     for at in range(0, len(row), 8))

    return b"\xa5" * offset + b"".join(pack_row(row) + b"\x5a" * padding for row in rows)


def colour(fourcc, picture):
    pick = random.Random(0).choice
    return [[pick(SHADES[fourcc][mark == "."]) for mark in row] for row in picture]


def converted(fourcc, picture, x, y):
    """What the display makes of the part of a coloured picture that starts here."""
    def rgb(pixel):
        if fourcc == "RG16":
            return (pixel & 0xf800) << 8 | (pixel & 0x7e0) << 5 | (pixel & 0x1f) << 3
        return pixel * {"XR24": 1, "R8": 0x010101, "R1": 0xffffff}[fourcc]

    return bitmaps.thresholded([list(map(rgb, row[x:x + 128]))
                                for row in colour(fourcc, picture)[y:y + 64]])


def grey(fourcc, levels):
    return [[level * 0x010101 if fourcc == "XR24" else level for level in row] for row in levels]


def show(scene, fourcc, rows, kind="dumb", padding=0, offset=0, x=0, y=0):
    pitch = len(pack(fourcc, rows[:1], padding))
    scene.ask(f"buffer {kind} {fourcc} {len(rows[0])} {len(rows)} {pitch} {offset}",
              f"load {scene.file(pack(fourcc, rows, padding, offset))}", f"show {x} {y}")


def show_and_update(scene, name, fourcc, layout, kind="dumb"):
    """Show noise, then change a block that reaches the last row and column of the display."""
    width, height, padding, offset, x, y = LAYOUTS[layout]
    picture = bitmaps.noise(len(scene.files), width, height)
    show(scene, fourcc, colour(fourcc, picture), kind, padding, offset, x, y)
    scene.expect(name, converted(fourcc, picture, x, y))
    picture = bitmaps.draw(width, height, lambda i, j: (
        (picture[j][i] == ".") != (i >= x + 101 and j >= y + 37)))
    scene.ask(f"load {scene.file(pack(fourcc, colour(fourcc, picture), padding, offset))}",
              f"dirty {x + 101} {y + 37} {width} {height}")
    scene.expect(f"{name}, updated", converted(fourcc, picture, x, y))


def formats(scene):
    for fourcc in BITS:
        for layout in LAYOUTS:
            show_and_update(scene, f"{fourcc}: {layout}", fourcc, layout)


def imports(scene):
    scene.do("load_vgem")
    for kind in "vgem", "udmabuf":
        for fourcc, layout in ("XR24", "tight"), ("R1", "far corner"):
            show_and_update(scene, f"{kind}: {fourcc}", fourcc, layout, kind)


def thresholds(scene):
    """A new threshold applies to the picture that is on show."""
    for fourcc in "XR24", "R8":
        show(scene, fourcc, grey(fourcc, RAMP))
        for level in *THRESHOLDS, 128:
            scene.do(f"echo {level} >$SPI/threshold")
            scene.expect(f"threshold: {level}, {fourcc}",
                         bitmaps.draw(128, 64, lambda x, y: RAMP[y][x] >= level))


def dithering(scene):
    patched = [[255 - level if 21 <= x < 50 and 13 <= y < 30 else level
                for x, level in enumerate(row)] for y, row in enumerate(RAMP)]
    picture = bitmaps.noise(1)
    for dither in DITHERS:
        show(scene, "XR24", grey("XR24", RAMP))
        scene.do(f"echo {dither} >$SPI/dither", f"snap 'ramp {dither}'")
        scene.ask(f"load {scene.file(pack('XR24', grey('XR24', patched)))}", "dirty 21 13 50 30")
        scene.do(f"snap 'partial {dither}'")
        show(scene, "R8", patched)
        scene.do(f"snap 'full {dither}'")
        show(scene, "R8", [[illustrate.level(x, y) for x in range(128)] for y in range(64)])
        scene.do(f"snap 'illustration {dither}'")
        # Dithering leaves pure black and white alone.
        show(scene, "R1", colour("R1", picture))
        scene.expect(f"pure: {dither}", picture)
    scene.do("echo none >$SPI/dither")


def colours(scene):
    """The console's colours are as legible as white."""
    lines = [f"{n} colour {n}" for n in range(1, 8)]
    for name, attribute in ("normal", 0), ("bold", 1):
        text = "\n".join(f"\033[{attribute};3{line[0]}m{line}\033[m" for line in lines)
        scene.do("clear_console", f"cat {scene.file(text)} >/dev/tty1")
        scene.expect(f"colours: {name}", bitmaps.lcd_console(lines))


def settings(scene):
    """The parallel panel has its settings from the device tree."""
    picture = bitmaps.noise(2)
    scene.do(f"cat {scene.file(bitmaps.xrgb8888(picture))} >/dev/fb1")
    scene.expect("tree", None, bitmaps.inverted(picture))
    scene.do('echo "tree: $(cd $PARALLEL; cat dither invert refresh_interval_ms | xargs)"',
             'for bus in $SPI $PARALLEL; do echo "${bus##*/}: $(cd $bus; stat -c %n=%a * | xargs)"',
             "done", "snap 'before bad values'")
    for name, (_, refused) in SETTINGS.items():
        for value in *refused, "":
            scene.do(f"echo \"{name}={value}: $(echo '{value}' 2>&1 >$SPI/{name})\"")
        scene.do(f'echo "{name}: $(cat $SPI/{name})"')
    scene.do("snap 'after bad values'")
    # Ten intervals, from between two resyncs. A snap itself takes 0.05 seconds.
    for interval in 0, 100, 1000:
        scene.do(f"echo {interval} >$SPI/refresh_interval_ms", f"snap 'every {interval}' 0.35",
                 f"snap 'still every {interval}' {(interval / 100 or 25) - 0.05}")


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do("load_panels")
    colours(scene)
    settings(scene)
    scene.do("echo 0 >$SPI/refresh_interval_ms", "start paint /dev/dri/card0")
    formats(scene)
    imports(scene)
    thresholds(scene)
    dithering(scene)
    scene.do("stop")
    parallel = Board("bg12864a",
                     'pagelcd,invert; pagelcd,dither = "ordered";' + NO_RESYNC + SHORT_WAIT)
    return scene.play(Pi([Board("gy12864"), parallel], programs=["paint"], stock_modules=["vgem"]))


@pytest.mark.parametrize("part", [*BITS, "vgem", "udmabuf", "threshold", "colours", "pure"])
def test_the_pictures_are_right(played, part):
    assert played.wrong(f"{part}:") == []


def test_the_dither_modes_differ(played):
    assert len({played.run[f"ramp {dither}"].pixels for dither in DITHERS}) == len(DITHERS)


@pytest.mark.parametrize("dither", DITHERS)
def test_a_partial_update_gives_the_same_display_as_a_full_one(played, dither):
    ramp, partial, full = (played.run[f"{name} {dither}"] for name in ("ramp", "partial", "full"))
    assert ramp.picture != partial.picture == full.picture


@pytest.mark.parametrize("dither", DITHERS)
def test_the_manuals_pictures_are_current(played, dither, tmp_path):
    bitmaps.save_png(played.run[f"illustration {dither}"].picture, tmp_path / "now.png",
                     illustrate.SCALE)
    now, shipped = (Image.open(path).convert("RGB").tobytes()
                    for path in (tmp_path / "now.png", illustrate.IMAGES[dither]))
    assert now == shipped


def test_settings_from_the_device_tree(played):
    assert played.said("tree") == "ordered 1 0"
    assert played.wrong("tree") == []


@pytest.mark.parametrize("name", SETTINGS)
def test_a_bad_value_is_refused_and_changes_nothing(played, name):
    default, refused = SETTINGS[name]
    for value in *refused, "":
        assert played.said(f"{name}={value}").endswith("Invalid argument")
    assert played.said(name) == default
    assert played.run["before bad values"] == played.run["after bad values"]


@pytest.mark.parametrize("interval, resyncs", [(0, 0), (100, 10), (1000, 10)])
def test_resync_interval(played, interval, resyncs):
    before, after = (played.run[f"{name} {interval}"] for name in ("every", "still every"))
    # Nine pages of 132 columns, and some commands
    assert round((after.bytes - before.bytes) / (9 * 132 + 40)) == resyncs
    assert after.changes == before.changes


def test_the_abi_page_lists_every_file_and_only_root_may_write(played):
    page = (TOP / "Documentation/ABI/testing/sysfs-driver-pagelcd").read_text()
    spi, parallel = (set(re.findall(r"(\w+)=([46])44", played.said(name))) - NOT_OURS
                     for name in ("spi0.0", "pagelcd"))
    listed = re.findall(r"^What:\s+\S*/(\w+)$(?=.*?\((R[OW])\))", page, re.M | re.S)
    assert {(name, {"RO": "4", "RW": "6"}[access]) for name, access in listed} == \
        spi | parallel | OLED_ONLY
    assert {name for name, _ in spi & parallel} == {
        *CORE_SETTINGS, "error", "flush", "keep_on_shutdown", "no_console", "off_reason"}


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []
