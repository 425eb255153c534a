# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl set and tune: someone at a terminal, who sees nothing but the display."""

import re

import pytest

from harness import bitmaps, devicetree, firmware
from harness.board import Board
from harness.devicetree import Tree
from harness.guestctl import pattern_picture
from harness.owner import CTRL_C, DOWN, ESCAPE, LEFT, RIGHT, UP, at_the
from harness.pi import Pi

pytestmark = pytest.mark.deep

# Mirrored both ways, displaced both ways, and legible only from 8.9 V
ODD_DISPLAY = {"left_seg": 129, "seg_step": -1, "top_com": 5, "com_step": 1}
LEGIBLE_UV = 8900000
SWAPPED = {"cs1": 23, "cs2": 22}
CONFIG = "a=1\ndtoverlay=pagelcd-st7567,refresh-ms=0{}\ndtoverlay=pagelcd-gb1286433,refresh-ms=0\n"
NO_RESYNC = "pagelcd,refresh-interval-ms = <0>;"
NOISE = bitmaps.noise(1)


def at_the_pi(rotation):
    panels = [Board("st7567", f"{NO_RESYNC} rotation = <{rotation}>;", model=ODD_DISPLAY),
              Board("gb1286433", NO_RESYNC, model=SWAPPED)]
    files = {"boot/firmware/config.txt": CONFIG.format(f",rotate={rotation}"),
             "noise": bitmaps.xrgb8888(NOISE)}
    return at_the(Pi(panels, files=files, cmdline="fbcon=map:9"),
                  "for fb in /dev/fb*; do cat /noise >$fb; done")


def likeness(picture, wanted):
    return sum(pixel == other == "#" for pixel, other in zip("".join(picture), "".join(wanted)))


def displaced(picture, right, down):
    rows = [("." * right + row + "." * -right)[max(-right, 0):][:len(row)] for row in picture]
    return rows[-down:] + rows[:-down]


def next_key(seen, rotation):
    """Compare the display with the pattern, holding it so that the picture is upright."""
    wanted = pattern_picture(*(128, 64)[::-1 if rotation % 180 else 1])
    mirrors = {"": wanted, "h": [row[::-1] for row in wanted], "v": wanted[::-1],
               "hv": [row[::-1] for row in wanted[::-1]]}
    if seen.microvolt < LEGIBLE_UV:
        return "+"
    _, mirror, right, down = max(
        (likeness(seen.picture, displaced(on_display, right, down)), mirror, right, down)
        for mirror, picture in mirrors.items()
        for on_display in [bitmaps.rotated(picture, rotation)]
        for right in range(-4, 5) for down in range(-8, 9))
    # The arrows that move it right, down, left and up on the display
    arrows = ([RIGHT, DOWN, LEFT, UP] * 2)[rotation // 90:]
    return mirror[:1] or (arrows[2 * (right > 0)] if right else
                          arrows[1 + 2 * (down > 0)] if down else None)


@pytest.fixture(scope="module")
def session():
    """One boot, in which the tests below take their turns."""
    with at_the_pi(0) as owner:
        yield owner


def correct(owner, rotation):
    """Tune the SPI panel by eye, and return what Enter prints."""
    assert "arrows" in owner.tune("spi0.0")
    pressed = ""
    while key := next_key(owner.sees[0], rotation):
        assert len(pressed) < 100, pressed
        owner.press(key)
        pressed += key
    assert "h" in pressed and "v" in pressed and "+" in pressed
    upright = pattern_picture(*(128, 64)[::-1 if rotation % 180 else 1])
    assert owner.sees[0].picture == bitmaps.rotated(upright, rotation)
    return owner.press("\r")


@pytest.mark.parametrize("ending, status", [(ESCAPE, "1"), (CTRL_C, "130"), (None, "(1|130)")],
                         ids=["Escape", "Ctrl-C", "hangup"])
def test_every_other_end_puts_everything_back(session, ending, status):
    before, config = session.sees[0], session.config()
    session.tune("st7567")
    session.press("hvi+++" + UP + LEFT)
    assert session.sees[0].microvolt > before.microvolt
    assert session.sees[0].picture != before.picture
    said = session.press(ending) if ending else session.send("hangup")
    assert re.search(f"status {status}\n", said)
    assert session.sees[0].picture == before.picture
    assert session.sees[0].microvolt == before.microvolt
    assert session.config() == config


def test_contrast_stops_at_the_limit_and_other_keys_do_nothing(session):
    session.tune("st7567")
    shown = session.sees[0].picture
    assert "the display's limit" in session.press("+" * 30)
    assert (session.sees[0].microvolt, session.sees[0].violation) == (9981481, "")
    assert "cannot be paler" in session.press("-" * 130)
    assert session.sees[0].microvolt == 3850000
    assert session.press("z\033[15~\033[[A\033[3~").strip() == ""
    assert "cannot go further left" in session.press(LEFT)
    assert session.sees[0].picture == shown
    session.press(ESCAPE)
    assert (session.sees[0].microvolt, session.sees[0].violation) == (8425925, "")


def test_tune_needs_a_terminal_and_one_panel(session):
    assert "needs a terminal" in session.shell("pagelcdctl tune parallel </dev/null || true")
    assert "say which display" in session.shell("pagelcdctl tune || true")


def test_set_applies_what_it_can(session):
    before = session.sees[0].picture
    said = session.shell("pagelcdctl set spi0.0 contrast=5 ratio=60 rotate=180 invert")
    assert "In effect now: contrast=5 ratio=60 invert\nAfter a reboot: rotate=180\n" in said
    assert (session.sees[0].microvolt, session.sees[0].violation) == (8088888, "")
    assert session.sees[0].picture != before
    assert "refresh-ms=0,rotate=180,contrast=5,ratio=60,invert\n" in session.config()

    # The running driver still has the lower limit.
    said = session.shell("pagelcdctl set st7567 max-microvolt=11000000 ratio=55 contrast=50")
    assert "After a reboot: max-microvolt=11000000 ratio=55 contrast=50\n" in said
    assert session.sees[0].microvolt == 8088888
    assert "Saved" in session.shell("pagelcdctl set st7567 ratio=50 contrast=31 invert=0 rotate=0")
    assert (session.sees[0].picture, session.sees[0].microvolt) == (before, 8425925)


def test_a_parallel_panel_is_asked_about(session):
    assert "What do you see?" in session.tune("parallel")
    assert session.sees[1].picture == [row[64:] + row[:64] for row in pattern_picture()]
    assert "cs-low" in session.press("b")
    said = session.press("pppp")
    assert re.findall(r"(\d+) us", said) == ["30", "45", "60"] and "shorten the wires" in said
    session.press(ESCAPE)
    assert session.shell("cat /sys/devices/platform/pagelcd/busy_time_ns") == "20000\n"


def test_tuned_lines_boot_to_the_right_picture(session, tmp_path):
    report = correct(session, 0)
    session.tune("parallel")
    assert "Reboot" in session.press("sp\r")
    # A line of more than 98 characters goes on in a dtparam line.
    report = report.replace("\n  dtparam=", ",")
    kept, spi, parallel = session.config().replace("\ndtparam=", ",").splitlines()
    assert kept == "a=1" and parallel.endswith("refresh-ms=0,busy-ns=30000,cs1=23,cs2=22")
    assert re.search(f"send .*\n.*photograph.*\n  {spi}\n.*contrast=.*\n  Raspberry Pi 3.*Linux 6",
                     report)

    panels = []
    for line, model in (spi, ODD_DISPLAY), (parallel, SWAPPED):
        name, *params = line.removeprefix("dtoverlay=pagelcd-").split(",")
        tree = Tree(devicetree.base())
        firmware.load(tree, name, params)
        panels.append(Board(name, tree.panel_source(), model=model))
    booted = Pi(panels, files={"noise": bitmaps.xrgb8888(NOISE)}, cmdline="fbcon=map:9").run(
        "autoload; for fb in /dev/fb*; do cat /noise >$fb; done; snap shown")
    assert [seen.picture for seen in booted.snaps["shown"]] == [NOISE] * 2
    assert LEGIBLE_UV <= booted["shown"].microvolt < LEGIBLE_UV + 65000
    assert booted.violations == []


def test_keys_follow_a_rotated_picture():
    with at_the_pi(90) as owner:
        assert "Saved" in correct(owner, 90)
