# SPDX-License-Identifier: GPL-2.0
"""Programs that were written for other displays. What depends on time runs on both buses."""

import base64
import itertools

import pytest

from harness import bitmaps
from harness.board import Board
from harness.kernels import OLD_AND_NEW
from harness.pi import Pi
from harness.properties import NO_RESYNC, SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

PANELS = [Board("gy12864", NO_RESYNC), Board("gb1286433", NO_RESYNC)]
DEVICES = ["$SPI", "$PARALLEL"]
PACKAGES = ("whiptail", "htop", "ncurses-base")
PROGRAMS = {"whiptail": "whiptail --menu '' 8 16 2 1 one 2 two", "htop": "htop -d 600"}
WHITE, BLACK, PAGE, BUTTON = 0xffffff, 0, 0xf5f5f5, 0x2196f3

# Pictures in which "." is the page, "o" a button, "x" its label and "t" text beside it: the colours
# of these four, which of them should be white, and to which the button should have a white edge.
BUTTONS = {
    "white on blue on a light page": ((PAGE, BUTTON, WHITE, BLACK), ".x", ""),
    "white on blue on a dark page": ((0x15171a, BUTTON, WHITE, WHITE), "xt", "."),
    "yellow on blue on black": ((BLACK, 0x0000ff, 0xffff00, WHITE), "xt", "."),
    "red and blue on a light page": ((PAGE, 0xf44336, WHITE, 0x0000ff), ".x", ""),
    "red and blue on black": ((BLACK, 0xff0000, BLACK, 0x0000ff), "ot", ""),
    "white on a blue page": ((0x0000aa, WHITE, BLACK, WHITE), "ot", ""),
    "yellow on a blue page": ((0x0000aa, 0xffff00, 0x0000aa, 0xffff00), "ot", ""),
    "black on a yellow highlight": ((WHITE, 0xffff00, BLACK, BLACK), ".", "x"),
    "blue on a yellow highlight": ((WHITE, 0xffff00, 0x0000ff, BLACK), ".", "x"),
    "black on a yellow page": ((0xffff00, BLACK, 0xffff00, BLACK), ".x", ""),
}


def on(panel, picture):
    return [None] * panel + [picture]


def text(lines):
    return bitmaps.lcd_console(lines)


def button_parts():
    words = text(["", "  Title", "", "", "     Cancel"])
    return [["ox"[mark == "#"] if 32 <= x < 96 and 28 <= y < 44 else ".t"[mark == "#"]
             for x, mark in enumerate(row)] for y, row in enumerate(words)]


def pixels(rows):
    return b"".join(pixel.to_bytes(4, "little") for row in rows for pixel in row)


def rgb565(picture):
    return b"".join(b"\x41\x08" if mark == "#" else b"\xbe\xf7" for mark in "".join(picture))


def console(scene):
    def type_in(characters):
        scene.do(f"cat {scene.file(characters)} >/dev/tty1")

    def record(name):
        scene.do(f"snap '{name}' 1", f'echo "{name}: $(base64 -w 0 /dev/vcsa1)"')

    scene.do("clear_console")
    type_in("\033[37;44m\033[2JHELLO")
    scene.expect("white on blue", text(["HELLO"]))
    type_in("\n" * 7 + "scrolls\n")
    scene.expect("white on blue, scrolled", text([""] * 6 + ["scrolls"]))

    type_in("\033[m\033[H\033[2J\033[44m    \033[m\n\033[30;42mbar\033[m\n\033[37;44mbar\033[m")
    bars = text(["", "bar", "bar"])
    scene.expect("bars on black", bitmaps.draw(
        128, 64, lambda x, y: y >= 24 or x >= (32 if y < 8 else 24) or bars[y][x] == "#"))

    type_in("\033[H" + "".join(
        f"\033[{bold};3{ink};4{paper}m{chr(65 + ink + paper)}"
        for paper, bold, ink in itertools.product(range(8), (0, 1), range(8))) + "\033[m")
    record("all pairs")
    for program, command in PROGRAMS.items():
        scene.do("clear_console", f"TERM=linux setsid -c {command} <>/dev/tty1 >&0 2>&0 &")
        record(program)
        scene.do(f"killall -KILL {program}; wait $! || true", "printf '\\033c' >/dev/tty1")
    scene.do("clear_console")


def colours(scene):
    scene.ask("buffer dumb XR24 128 64 512 0", "show 0 0")
    for name, (shades, white, edged) in BUTTONS.items():
        parts = button_parts()
        rows = [[shades[".oxt".index(part)] for part in row] for row in parts]
        scene.ask(f"load {scene.file(pixels(rows))}", "dirty 0 0 128 64")
        scene.expect(f"colours: {name}", bitmaps.draw(128, 64, lambda x, y: (
            parts[y][x] in white or parts[y][x] == "o" and set(edged) & {
                parts[y][x - 1], parts[y][x + 1], parts[y - 1][x], parts[y + 1][x]})))


def load_noise(scene, alpha=b"\0"):
    picture = bitmaps.noise(len(scene.files))
    data = bytearray(bitmaps.xrgb8888(picture))
    data[3::4] = alpha * (128 * 64 // len(alpha))
    scene.ask(f"load {scene.file(bytes(data))}")
    return picture


def polled(scene, panel):
    """Each client is new, and is polled until it reports damage in some way."""
    for report in "dirty 0 0 1 1", "flip":
        scene.do(f"start paint /dev/dri/card{panel}")
        for modeset in 1, 2:
            scene.ask("buffer dumb XR24 128 64 512 0", "show 0 0")
            for turn in range(2):
                scene.do(f"sleep 0.2{turn + modeset}")
                shown = load_noise(scene)
                scene.expect(f"polled: {panel}, {report}, {modeset}, {turn}", *on(panel, shown),
                             wait=0.1)
        scene.ask(report, "off", "show 0 0")
        load_noise(scene)
        scene.expect(f"reported: {panel}, {report}", *on(panel, shown))
        scene.do("stop")


def framebuffers(scene):
    scene.ask("buffer dumb XR24 1 1 4 0", "buffer dumb AR24 64 64 256 0",
              "buffer dumb AR24 128 64 512 0")
    for name, step in ("AR24", "off"), ("legacy", "legacy 32"), ("timings", "timings"):
        picture = load_noise(scene, b"\0\x80\xff\x01")
        scene.ask(step, "show 0 0")
        scene.expect(name, picture)


def threshold_changes_under_flips(scene, panel):
    scene.do(f"start paint /dev/dri/card{panel}")
    scene.ask("buffer dumb R8 128 64 128 0", f"load {scene.file(bytes([100] * 128 * 64))}",
              "show 0 0")
    for turn, level in enumerate([50, 128] * 2):
        scene.do(f"(sleep 0.0{turn + 1}; echo {level} >{DEVICES[panel]}/threshold) &")
        scene.ask("churn 10")
        scene.expect(f"threshold: {panel}, {turn}",
                     *on(panel, bitmaps.draw(128, 64, lambda x, y: level < 100)))
    scene.do("stop")


def small_writes(scene, panel):
    for size in 3, 5, 100, 32768:
        picture = bitmaps.noise(len(scene.files))
        scene.do("sleep 0.5", f"dd if={scene.file(bitmaps.xrgb8888(picture))} "
                 f"of=/dev/fb{panel} bs={size} status=none")
        scene.expect(f"dd: {panel}, {size}", *on(panel, picture), wait=0.1)
    # A full frame takes 22 ms on the parallel bus, and none of these waits for a rest.
    scene.do("sleep 0.5")
    for turn in range(3):
        picture = bitmaps.noise(len(scene.files))
        scene.do(f"cat {scene.file(bitmaps.xrgb8888(picture))} >/dev/fb{panel}")
        scene.expect(f"occasional: {panel}, {turn}", *on(panel, picture), wait=0.03)


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do("load_panels")
    console(scene)
    scene.do("start paint /dev/dri/card0")
    colours(scene)
    framebuffers(scene)
    scene.do("stop")
    for panel in 0, 1:
        for part in small_writes, polled, threshold_changes_under_flips:
            part(scene, panel)
    return scene.play(Pi(PANELS, packages=PACKAGES, programs=["paint"]))


def cells(played, name):
    """Yield each character, its two colours, and whether the display has it on white or black."""
    screen = base64.b64decode(played.said(name))[4:]
    picture = played.run[name].picture
    for cell, (character, colours) in enumerate(zip(screen[::2], screen[1::2])):
        seen = [row[cell % 16 * 8:][:8] for row in picture[cell // 16 * 8:][:8]]
        glyph = bitmaps.kernel_font().render([chr(character)], 8, 8)
        paper = "black" if seen == glyph else "white" if seen == bitmaps.inverted(glyph) else None
        yield chr(character), colours & 15, colours >> 4, paper


@pytest.mark.parametrize("name, pairs", [("all pairs", 120), ("whiptail", 2), ("htop", 3)])
def test_every_pair_of_console_colours_is_legible(played, name, pairs):
    inked = [(character, ink, back, paper) for character, ink, back, paper
             in cells(played, name) if ink != back]
    assert len({(ink, back) for _, ink, back, _ in inked}) >= pairs
    assert [cell for cell in inked if not cell[-1]] == []


def test_a_menus_choice_stands_out(played):
    papers = {character: paper for character, _, _, paper in cells(played, "whiptail")}
    assert {papers["1"], papers["2"]} == {"black", "white"}


@pytest.mark.parametrize("name", [
    "white on blue", "bars on black", *(f"colours: {name}" for name in BUTTONS), "polled",
    "reported", "AR24", "legacy", "timings", "threshold", "dd", "occasional"])
def test_the_picture_is_right(played, name):
    assert played.wrong(name) == []


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []


@pytest.mark.parametrize("linux", OLD_AND_NEW)
def test_a_program_for_fbtft_and_the_ways_round_the_kernels_limits(linux):
    scene = Scene()
    scene.do("load_panels", "clear_console", "printf '\\033[37;44m\\033[2JHELLO' >/dev/tty1")
    scene.expect("console", text(["HELLO"]))
    for way in "write", "mmap":
        pictures = [bitmaps.noise(len(scene.files) + panel) for panel in (0, 1)]
        for panel, picture in enumerate(pictures):
            path = scene.file(rgb565(picture))
            scene.do(f"cat {path} >/dev/fb{panel}" if way == "write" else
                     f"echo store {panel} {path} 0 {2 * 128 * 64} | fbpaint")
        scene.expect(way, *pictures)

    back = bitmaps.noise(9)
    scene.do(f"cat {scene.file(rgb565(pictures[1] + back))} >/dev/fb1")
    scene.expect("drawn behind", *pictures)
    scene.do("echo 0,64 >/sys/class/graphics/fb1/pan")
    if linux != "6.1":
        scene.expect("panned", None, back)

    scene.do("echo 0,0 >/sys/class/graphics/fb1/pan", "start paint /dev/dri/card1")
    scene.ask("buffer dumb XR24 128 64 512 0", "show 0 0")
    scene.do("exec 5</dev/dri/card1", "stop", "echo 0 >/sys/class/graphics/fb1/rotate")
    scene.expect("held open", *pictures)

    depth = "pagelcd,fbdev-depth = <16>;"
    panels = [Board("gy12864", depth), Board("gb1286433", depth + SHORT_WAIT)]
    played = scene.play(Pi(panels, linux, programs=["fbpaint", "paint"],
                           cmdline="drm_kms_helper.drm_fbdev_overalloc=200"))
    assert played.wrong("") == played.run.warnings == played.run.violations == []
