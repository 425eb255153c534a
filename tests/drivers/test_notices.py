# SPDX-License-Identifier: GPL-2.0
"""PAGELCD_FBIO_NOTICE: turns, times and limits, and a notice that outlives its display."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from harness.scene import Scene

# A row of 84 pixels ends inside a byte.
PANEL = Board("gy12864", "pagelcd,width = <84>; pagelcd,keep-on-shutdown; pagelcd,no-console;",
              model={"width": 84})
BENEATH, FIRST, SECOND = (bitmaps.noise(seed, 84) for seed in range(3))
REPLACE, LIMIT = 1, 64


@pytest.fixture(scope="module")
def played():
    def notice(picture, milliseconds=0, flags=0):
        return f"notice 0 {milliseconds} {flags} {scene.file(bitmaps.r1(picture))}"

    scene = Scene()
    draw = f"cat {scene.file(bitmaps.xrgb8888(BENEATH))} >/dev/fb0"
    scene.do("autoload", draw, "start fbpaint")
    scene.ask(notice(FIRST, 100_000), notice(SECOND, 1000), "events waiting")
    scene.expect("turns: the first, to its end", FIRST, wait=99.8)
    scene.expect("turns: the second", SECOND)
    scene.ask("events moved")
    scene.expect("turns: over", BENEATH, wait=1)

    scene.do("echo 1 >/sys/class/graphics/fb0/blank")
    scene.ask(notice(FIRST))
    scene.expect("layers: over a blank", FIRST)
    scene.do("echo 1 >$SPI/sleep", "snap 'off: asleep'", "echo 0 >$SPI/sleep")
    scene.ask("end 2")
    scene.do("snap 'off: blank again'", "echo 0 >/sys/class/graphics/fb0/blank")

    scene.ask(notice(FIRST[1:]), notice(FIRST, flags=2), *[notice(FIRST)] * (LIMIT + 1),
              notice(SECOND, flags=REPLACE), "events replaced")
    scene.expect("limit: a replacement still shows", SECOND)

    scene.do("echo spi0.0 >$SPI/driver/unbind", "snap 'off: unbound'")
    scene.ask("events unbound")
    scene.do("rmmod pagelcd-st7567", 'echo "in use: $(rmmod pagelcd 2>/dev/null || echo yes)"',
             "stop", "rmmod pagelcd", "autoload", draw, "start fbpaint")
    scene.ask(notice(FIRST))
    scene.expect("halt: before it", FIRST)
    scene.do("print_log", "halt -n -f")
    return scene.play(Pi([PANEL], programs=["fbpaint"]))


@pytest.mark.parametrize("name", ["turns", "layers", "limit", "halt"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_only_sleep_hides_a_notice_and_a_blank_outlasts_it(played):
    assert [played.run[name].off for name in played.run.snaps if name.startswith("off")] == [1] * 3


def test_poll_tells_which_shows_and_which_has_ended(played):
    assert (played.said("waiting"), played.said("moved")) == ("S-", "ES")
    assert played.said("replaced") == "EE---" + "E" * LIMIT + "-S"
    assert set(played.said("unbound")[5:]) == {"G"} and played.said("in use") == "yes"


def test_a_wrong_size_a_wrong_flag_and_a_full_queue_are_refused(played):
    assert [line for line in played.run.output.splitlines() if line.startswith("notice")] == [
        "notice 3: EINVAL", "notice 4: EINVAL", f"notice {5 + LIMIT}: ENOSPC"]


def test_the_picture_that_is_kept_at_halt_is_no_notice(played):
    assert played.run["exit 0"].picture == BENEATH
    assert played.run.warnings == played.run.violations == []
