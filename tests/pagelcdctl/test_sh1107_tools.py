# SPDX-License-Identifier: GPL-2.0
"""tune, show and luma on an SH1107, whose COM lines run across a square display."""

import pytest

from harness import bitmaps, guestctl
from harness.board import Board
from harness.guestctl import pattern_picture, spleen_picture
from harness.owner import DOWN, LEFT, RIGHT, UP, at_the
from harness.pi import Pi

pytestmark = pytest.mark.deep

CONFIG = """dtoverlay=pagelcd-sh1107
dtoverlay=pagelcd-sh1107-spi,height=64
dtoverlay=pagelcd-sh1107,addr=0x3d,rotate=90
dtoverlay=pagelcd-sh1107-spi,height=64,spi0-1,dc-gpio=1,reset-gpio=18,rotate=90
"""
LUMA = """
from luma.core.render import canvas
from pagelcd.luma import device
panel = device("{}")
panel.persist = True
with canvas(panel) as draw:
    draw.rectangle((9, 5, panel.width - 1, panel.height - 1), fill=1)
"""


def panels(rotation=0, slot=0):
    turned = f"rotation = <{rotation}>;"
    return [Board("sh1107", turned, slot=slot),
            Board("sh1107-spi", f"{turned} pagelcd,height = <64>;", "sh1107-spi-64", slot=slot)]


def moved(picture, right, down, wraps):
    width, height = len(picture[0]), len(picture)
    return bitmaps.draw(width, height, lambda x, y: (
        (wraps or 0 <= x - right < width and 0 <= y - down < height)
        and picture[(y - down) % height][(x - right) % width] != "#"))


@pytest.fixture(scope="module")
def owner():
    pi = Pi(panels() + panels(rotation=90, slot=1), files={"boot/firmware/config.txt": CONFIG},
            cmdline="fbcon=map:9")
    with at_the(pi) as owner:
        yield owner


@pytest.mark.parametrize("index, place, height, rotation", [
    (0, "i2c1.3c", 128, 0), (1, "spi0.0", 64, 0), (2, "i2c1.3d", 128, 90), (3, "spi0.1", 64, 90)])
def test_each_key_of_tune_does_to_the_picture_what_it_says(owner, index, place, height, rotation):
    def seen():
        return bitmaps.rotated(owner.sees[index].picture, -rotation % 360)

    assert "arrows" in owner.tune(place)
    upright = bitmaps.inverted(pattern_picture(*(128, height)[::-1 if rotation else 1]))
    for key, mirrored in ("h", [row[::-1] for row in upright]), ("v", upright[::-1]):
        owner.press(key)
        assert seen() == mirrored
        owner.press(key)
    taken = []
    for there, back, step in (RIGHT, LEFT, (1, 0)), (DOWN, UP, (0, 1)):
        if "cannot go" not in owner.press(there):
            assert seen() == moved(upright, *step, wraps=height == 128)
            owner.press(back)
            taken.append(there)
    assert taken == [RIGHT if (height == 128) == (rotation == 0) else DOWN]
    assert seen() == upright
    assert "contrast=95" in owner.press("+\r")
    assert owner.sees[index].violation == ""


def test_show_and_luma_fill_both_displays():
    files = {"square.py": LUMA.format("i2c1.3c"), "landscape.py": LUMA.format("spi0.0")}
    pi = guestctl.with_pagelcdctl(Pi(panels(), files=files), guestctl.SHOW_PACKAGES)
    run = pi.run(guestctl.FUNCTIONS + """
        autoload
        for place in i2c1.3c spi0.0; do pagelcdctl show --panel $place Two rows; done
        snap text 0.5
        export PYTHONPATH=/usr/local/bin
        python3 /square.py; python3 /landscape.py
        snap luma 0.5
    """)
    assert [seen.picture for seen in run.snaps["text"]] == [
        spleen_picture(["Two", "rows"], (height // 4, height // 2), 128, height)
        for height in (128, 64)]
    assert [seen.picture for seen in run.snaps["luma"]] == [
        bitmaps.draw(128, height, lambda x, y: x >= 9 and y >= 5) for height in (128, 64)]
    assert run.violations == []
