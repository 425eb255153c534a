# SPDX-License-Identifier: GPL-2.0
"""A display that fails, one with the wrong controller, and the contrast that each is rated for."""

import pytest

from harness import bitmaps
from harness.board import SWITCH, Board
from harness.pi import Pi
from harness.scene import Scene

OLED = Board("ssd1306", pluggable=True)
MISLABELLED = Board("ssd1306", actual="sh1106-as-ssd1306", slot=1)
PICTURE = bitmaps.noise(1)
# Each board, and the voltage that its datasheet rates it for or else allows
RATED = [(Board("12864c042"), 9_770_000), (Board("tww12864h4", slot=1), 9_400_000),
         (Board("gy12864", slot=2), 9_000_000)]


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do("modprobe i2c-dev", "autoload", "sleep 0.5", f"OLED={OLED.device}",
             f"plug() {{ i2ctransfer -y 1 w1@{SWITCH} $1",
             "head -c 999 /dev/urandom >/dev/$(ls $OLED/graphics); sleep 3; }",
             "changes $OLED/error &", "sleep 3; plug 1; plug 0; kill $!")
    for n, (board, _) in enumerate(RATED):
        scene.do(f"cd {board.device}", f'echo "highest {n}: $(cat rated_contrast)"',
                 "cat rated_contrast >contrast")
    scene.do('echo "OLED: $(cat $OLED/rated_contrast)"', "snap rated", "clear_console", "sleep 0.3",
             f"cat {scene.file(bitmaps.xrgb8888(PICTURE))} "
             f">/dev/$(ls {MISLABELLED.device}/graphics)", "snap drawn 0.6")
    return scene.play(Pi([OLED, *(board for board, _ in RATED), MISLABELLED], programs=["changes"],
                         stock_modules=["i2c-dev"]))


def test_poll_wakes_once_for_each_change_of_the_error(played):
    missing = "changed: no acknowledge at 0x3c (-EREMOTEIO)"
    assert [line for line in played.run.output.splitlines() if line.startswith("changed")] == [
        missing, "changed: ", missing]


@pytest.mark.parametrize("n", range(len(RATED)))
def test_rated_contrast_is_the_last_step_within_the_rating(played, n):
    microvolt, contrast = played.run.snaps["rated"][1 + n].microvolt, played.said(f"highest {n}")
    step = microvolt / (99 + int(contrast))
    assert microvolt <= RATED[n][1] < microvolt + step
    assert not [line for line in played.run.warnings if "rating" in line]


def test_without_a_rating_it_is_the_highest_contrast(played):
    assert played.said("OLED") == "255"


def test_an_sh1106_that_was_sold_as_an_ssd1306_looks_as_the_manual_says(played):
    """It does so under the libraries too: two columns to the left, with noise beside them."""
    display = played.run.snaps["drawn"][-1]
    assert [row[:-2] for row in display.picture] == [row[2:] for row in PICTURE]
    assert display.violation == "display on over power-up noise"
