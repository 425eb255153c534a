# SPDX-License-Identifier: GPL-2.0
"""What set writes to config.txt, and the steps of tune's contrast."""

import re
from itertools import pairwise

import pytest

from harness.card import LINE
from pagelcd.commands import tune
from pagelcd.config import limits
from pagelcd.facts import PANELS


@pytest.mark.parametrize("step, first, last", [(1, (30, 0), (65, 63)), (-1, (65, 63), (30, 0))])
def test_contrast_runs_smoothly_across_the_ratios(step, first, last):
    pairs = [dict(zip(("ratio", "contrast"), first))]
    while pair := tune.next_contrast(PANELS["st7567"], pairs[-1], step):
        pairs.append(pair)
    volts = [limits.microvolt(PANELS["st7567"], pair) for pair in pairs]
    assert tuple(pairs[-1].values()) == last
    assert all(20000 <= (after - before) * step <= 110000 for before, after in pairwise(volts))


@pytest.mark.parametrize("before, words, after", [
    ("gy12864,invert,contrast=30", "contrast=35 rotate=180",
     "gy12864,invert,contrast=35,rotate=180"),
    ("gy12864,invert", "gy12864 invert=off", "gy12864,invert=off"),
    ("gy12864,no-reset", "spi0.0 reset-gpio=2,spi0-1", "gy12864,reset-gpio=2,spi0-1"),
    ("bg12864a,cs-high,e=2", "cs-low", "bg12864a,e=2,cs-low"),
    ("gy12864,backlight-pwm,backlight-pwm-chan=2", "backlight-gpio=4", "gy12864,backlight-gpio=4"),
    ("gy12864,backlight-pwm-gpio=12", "backlight-pwm=off", "gy12864,backlight-pwm=off"),
    ("st7567,height=32", "contrast=30", "st7567,height=32,contrast=30,ratio=40"),
    ("st7567,height=32", "ratio=35", "st7567,height=32,ratio=35,contrast=24"),
    ("st7567", "height=32", "st7567,height=32"),
    ("gy12864,contrast=99", "contrast=9", "gy12864,contrast=9"),
])
def test_set_keeps_the_rest(pi, before, words, after):
    text = "[pi4]\ndtoverlay=pagelcd-{}\n[all]\na=1\n"
    pi.config.write_text(text.format(before))
    assert "After a reboot" in pi.ctl(f"set {words}")
    assert pi.config.read_text() == text.format(after)


@pytest.mark.parametrize("text, words, message", [
    (b"", "contrast=1", "loads no display"),
    (LINE, "gy12864", "say what to set"),
    (LINE, "contrast=40", "at most 39"),
    (LINE, "contrats=30", "unknown parameter 'contrats'"),
    (LINE, "dc-gpio=8", "GPIO 8 cannot be both"),
    (LINE, "parallel invert", r"no display 'parallel' .* it has gy12864 \(spi0.0\)"),
    (LINE + b"dtoverlay=pagelcd-bg12864a\n", "invert", "say which display: gy12864 .* or bg12864a"),
    (LINE + b"dtoverlay=pagelcd-st7567,spi0-1,dc-gpio=2,no-reset\n", "st7567 spi0-0",
     r"gy12864 \(spi0.0\) is there already"),
    (b"[pi4]\n" + LINE + b"[pi5]\n" + LINE, "invert", "cannot tell which line"),
    (b"dtoverlay=pagelcd-typo\n", "contrast=1", "unknown panel 'typo'"),
])
def test_set_names_a_mistake_and_changes_nothing(pi, text, words, message):
    pi.config.write_bytes(text)
    assert re.search(message, pi.ctl(f"set {words}", status=1))
    assert pi.config.read_bytes() == text
