# SPDX-License-Identifier: GPL-2.0
"""An LCD starts clear and has a dark console, with no tool and whatever invert is."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.guestctl import HDMI
from harness.kernels import DEFAULT, OLD_AND_NEW
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

CLEAR, NOISE = bitmaps.lcd_console([]), bitmaps.noise(1)
UNLIT = bitmaps.inverted(CLEAR)
LCDS = [Board("gy12864"), Board("12864c042", "pagelcd,invert;", slot=1),
        Board("bg12864a", "pagelcd,fbdev-depth = <16>;" + SHORT_WAIT)]
OLEDS = [Board("ssd1306"), Board("ssd1306", "pagelcd,invert;", slot=1)]


@pytest.fixture(scope="module", params=[
    pytest.param(name, marks=[pytest.mark.deep] * (name != DEFAULT)) for name in OLD_AND_NEW])
def played(request):
    def set_invert(*values):
        scene.do(*(f"echo {value} >{lcd.device}/invert" for lcd, value in zip(LCDS, values)))

    scene, text = Scene(), bitmaps.lcd_console(["text"])
    scene.do("autoload")
    scene.expect("start: beside a monitor", CLEAR, CLEAR, CLEAR, UNLIT, CLEAR, wait=0.5)
    set_invert(1, 0, 1)
    scene.expect("invert: before any text", CLEAR, CLEAR, CLEAR)
    for tty, board in enumerate(LCDS + OLEDS, 2):
        scene.do(f"fb=$(ls {board.device}/graphics); chvt {tty}",
                 f"con2fb /dev/fb0 ${{fb#fb}} {tty} >/dev/null",
                 rf"printf '\033c\033[?25ltext' >/dev/tty{tty}")
    scene.expect("console: after a reset", text, text, text, bitmaps.inverted(text), text)
    set_invert(0, 1, 0)
    scene.expect("invert: without the keyboard", text, text, text)
    scene.do("chvt 2; printf ' more' >/dev/tty2")
    scene.expect("invert: new text", bitmaps.lcd_console(["text more"]))
    scene.do(f"cat {scene.file(bitmaps.xrgb8888(NOISE))} >/dev/$(ls $SPI/graphics)")
    scene.expect("program: black is dark", NOISE)
    set_invert(1)
    scene.expect("program: inverted", bitmaps.inverted(NOISE))
    return scene.play(Pi(LCDS + OLEDS, request.param, tree=HDMI, programs=["con2fb"]))


@pytest.mark.parametrize("name", ["start", "console", "invert", "program"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_the_first_picture_is_the_clear_one(played):
    """Solid black before it would be a second frame."""
    assert max(state.bytes for state in played.run.snaps["start: beside a monitor"]) < 1.4 * 1024
    assert played.run.warnings == played.run.violations == []
