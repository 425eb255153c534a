# SPDX-License-Identifier: GPL-2.0
"""Debian's small display tools, unmodified, on an upright panel and a turned one."""

import json
import re

import pytest

from harness import bitmaps, initramfs
from harness.board import Board
from harness.guestctl import HDMI, said
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

PACKAGES = ("drm-info", "libdrm-tests", "fbset", "kbd", "fonts-spleen")
PANELS = [Board("tww12864h4"), Board("bg12864a", "rotation = <270>;" + SHORT_WAIT)]
# bus id, width, height, rotation, frames a second
CARDS = [("spi0.0", 128, 64, 0, 75), ("pagelcd", 64, 128, 270, 70)]
LINES = [f"{n:2} 5x8 font" for n in range(20)]

FUNCTIONS = """
# ids BUS OPTION PATTERN: the object on modetest's line that matches
ids() { modetest -M pagelcd -D $1 $2 | awk "/$3/ { print \\$1; exit }"; }
"""


def only(n, picture):
    return [None] * n + [bitmaps.rotated(picture, CARDS[n][3])]


def modetest(scene, n):
    bus, width, height, _, _ = CARDS[n]
    command = f"modetest -M pagelcd -D {bus}"
    scene.do(f"connector=$(ids {bus} -c connected) crtc=$(ids {bus} -p '^[0-9].*x')",
             f"plane=$(ids {bus} -p '^[0-9].*0x0')")
    for name, options in {
        "legacy": "-s $connector:#0",
        "legacy RGB565": "-s $connector:#0@RG16",
        "atomic": f"-a -s $connector@$crtc:#0 -P $plane@$crtc:{width}x{height}",
    }.items():
        scene.do(f"sleep 1 | {command} -F smpte,smpte {options} &")
        scene.expect(f"{name}: {n}", *only(n, bitmaps.smpte(width, height)), wait=0.7)
        scene.do("wait $!")
        scene.expect(f"after {name}: {n}",
                     *only(n, bitmaps.draw(width, height, lambda x, y: True)))
    scene.do(f"echo '<flips {n}>'", f"sleep 3 | {command} -F smpte -v -s $connector:#0",
             f"echo '</flips {n}>'")


def setfont(scene, n):
    _, width, height, _, _ = CARDS[n]
    fonts = initramfs.packages(*PACKAGES) / "root/usr/share/consolefonts"
    font, tty = bitmaps.psf_font(fonts / "spleen-5x8.psfu.gz"), n + 2
    scene.do(f"chvt {tty}; con2fbmap {tty} {n + 1}; setfont -C /dev/tty{tty} spleen-5x8",
             f"clear_console /dev/tty{tty}; cat {scene.file(chr(10).join(LINES))} >/dev/tty{tty}",
             f'echo "size {n}: $(stty -F /dev/tty{tty} size)"')
    text = font.render(LINES[-(height // 8):], width, height)
    scene.expect(f"setfont: {n}", *only(n, bitmaps.inverted(text)))


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do(FUNCTIONS, "load_panels", "echo '<info>'; drm_info -j; echo; echo '</info>'")
    for part in modetest, setfont:
        for n in 0, 1:
            part(scene, n)
    return scene.play(Pi(PANELS, tree=HDMI, packages=PACKAGES))


@pytest.mark.parametrize("way", ["legacy", "atomic"])
def test_modetest_shows_its_pattern_and_gives_the_panel_back(played, way):
    assert played.wrong(way) == played.wrong(f"after {way}") == []


@pytest.mark.parametrize("n", [0, 1])
def test_modetest_flips_at_the_modes_rate(played, n):
    rates = re.findall(r"freq: ([\d.]+)Hz", "".join(said(played.run, f"flips {n}")))
    # The first figure includes the wait for the first vblank.
    assert len(rates) >= 3
    assert [float(rate) for rate in rates[1:]] == pytest.approx([CARDS[n][4]] * len(rates[1:]),
                                                                abs=0.05)


@pytest.mark.parametrize("n, millimetres", [(0, (61, 33)), (1, (33, 67))])
def test_drm_info(played, n, millimetres):
    card = json.loads("".join(said(played.run, "info")))[f"/dev/dri/card{n}"]
    (connector,), (plane,) = card["connectors"], card["planes"]
    (mode,) = connector["modes"]
    _, width, height, _, rate = CARDS[n]
    assert card["driver"]["name"] == "pagelcd"
    assert (mode["hdisplay"], mode["vdisplay"], mode["vrefresh"]) == (width, height, rate)
    assert (connector["phy_width"], connector["phy_height"]) == millimetres
    assert [code.to_bytes(4, "little") for code in plane["formats"]] == [
        b"XR24", b"AR24", b"RG16", b"R8  ", b"R1  "]
    assert "FB_DAMAGE_CLIPS" in plane["properties"]


def test_con2fbmap_and_setfont(played):
    assert (played.said("size 0"), played.said("size 1")) == ("8 25", "16 12")
    assert played.wrong("setfont") == []


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []
