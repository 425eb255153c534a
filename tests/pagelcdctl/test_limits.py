# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl refuses the lines that the drivers would, and its lines mean what was asked."""

import random
import re

import pytest

from harness import devicetree, firmware, runtime
from harness.card import LINE, STOCK
from harness.devicetree import Tree
from pagelcd import Error
from pagelcd.config import edit
from pagelcd.config.configtxt import Config
from pagelcd.config.overlay import Overlay
from pagelcd.facts import PANELS

CASES = 400
PINS = [2, 3, 4, 5, 7, 8, 9, 17, 22, 24, 25, 26]
# Values on both sides of each limit, from the datasheets and the bindings
CHOICES = {
    "common": {"rotate": [0, 90, 270, 45, 360], "height": [0, 1, 32, 33, 54, 55, 64, 65],
               "refresh-ms": [0, 99, 100, 86400000, 86400001], "width-mm": [0, 65535, 65536],
               "height-mm": [0, 65535, 65536], "dither": ["ordered", "diffusion", "blue"],
               "reset-gpio": PINS, "invert": [0, 1], "fb-depth": [8, 16, 24, 32],
               "idle-sec": [0, 86400, 86401],
               "blank-sec": [0, 86400, 86401], "threshold": [0, 255, 256]},
    "st7567": {"width": [0, 1, 127, 128, 131, 132, 133], "x-offset": [0, 1, 4, 5, 131, 132],
               "contrast": [*range(20, 44), 0, 58, 63, 64],
               "ratio": [25, 30, 45, 50, 52, 55, 65, 70],
               "booster": range(3, 8), "bias": range(4, 11), "start-line": [0, 63, 64],
               "max-microvolt": [3849999, 3850000, 8425924, 8425925, 8814813, 8814814,
                                 13650000, 13650001],
               "seg-reverse": range(3), "com-reverse": range(3)},
    "ssd1306": {"width": [1, 126, 128, 129, 132, 133], "x-offset": [0, 2, 4, 5, 127, 128, 132],
                "height": [15, 16, 32, 64, 65, 129], "contrast": [0, 255, 256],
                "start-line": [63, 64, 128],
                "com-sequential": range(3), "seg-reverse": range(3), "external-vcc": [0, 1],
                "internal-iref": [0, 1]},
    "pcd8544": {"width": [1, 84, 85], "height": [1, 48, 49], "contrast": [0, 1, 56, 89, 90, 128],
                "bias": [3, 4, 5, 11, 12], "no-reset": [1],
                "max-microvolt": [3119999, 6419999, 6420000, 8448000, 8448001]},
    "spi": {"speed": [1, 50000000], "dc-gpio": PINS},
    # SPI0 is on here too.
    "i2c": {"addr": ["0x3c", "0x3f"], "reset-gpio": [4, 17]},
    "parallel": {"width": [0, 64, 65, 128, 129, 192, 193, 256, 257], "poll-busy": [0, 1],
                 "busy-ns": [999, 1000, 1000000, 1000001], "interleave": [0, 1],
                 **dict.fromkeys(["code1", "code2", "code3", "code4"], [0, 1, 2, 3, 4, 7, 8, 16]),
                 # The emulated Pi has SPI0 on, which the running system would warn of.
                 **dict.fromkeys(["rw", "cs3", "cs4", "e", "d0", "reset-gpio"],
                                 [pin for pin in PINS if pin not in (7, 8)])},
}
REPORTED = {
    "gy12864 contrast=40": "9.009 V.*9.000 V.*contrast can be at most 39",
    "gy12864 ratio=55": "9.696 V.*9.000 V.*contrast can be at most 27",
    "gy12864 booster=6": "at most 5",
    "st7567 max-microvolt=8000000": "8.426 V.*8.000 V.*at most 24",
    "st7567 max-microvolt=4000000": "lower ratio",
    "st7567 height=32 max-microvolt=6377776": "ratio=40 and contrast=24 give 6.378 V",
    "st7567 height=32 max-microvolt=7000000 ratio=45": "ratio=45 and contrast=31",
    "st7567 height=33 bias=5": "at most 32 rows",
    "st7567 bias=6": "at most 54 rows",
    "dogm132 x-offset=1": "width=132 and x-offset=1 exceed the controller's 132 columns",
    "ssd1306 x-offset=2": "exceed the controller's 128 columns",
    "ssd1305 width=132": "width=132 and x-offset=4 exceed",
    "ssd1306 ignore-nak": "stops at a missing acknowledge",
    "sh1107 width=96 height=64": "one side of this controller's display is 128, or both are 96",
    "sh1107 page-offset=16": "page-offset takes 0 to 15",
    "pcd8544 contrast=90": "8.460 V.*8.448 V.*contrast can be at most 89",
    "pcd8544 no-reset": "harmed without a reset",
    "mini12864 ratio=55": "11.550 V.*10.800 V",
    "bg12864a width=192": "only 128 columns",
    "sbn0064g code1=1 code2=1": "must differ",
    "sbn0064g code3=2": "code1=0 code2=0 code3=2",
    "gy12864 dc-gpio=8": "GPIO 8 cannot be both dc-gpio and CE0 of SPI0",
    "gy12864 reset-gpio=7": "GPIO 7 cannot be both reset-gpio and CE1 of SPI0",
}
AT_THE_LIMIT = ["st7567 height=32 max-microvolt=6377777", "st7567 height=32 bias=5",
                "st7567 height=54 bias=8", "12864c042 contrast=41 booster=6",
                "sh1107 height=128 start-line=127", "sh1107 width=64", "sh1107-spi height=80",
                "sh1107 width=96 height=96 page-offset=15"]


def random_line(dice):
    panel = dice.choice(sorted(PANELS))
    choices = CHOICES["common"] | CHOICES.get(PANELS[panel].family, {}) | CHOICES[PANELS[panel].bus]
    choices = {name: choices[name] for name in choices.keys() & devicetree.parameters(panel)}
    if "no-reset" in choices:
        del choices["reset-gpio"]
    return [panel, *(f"{name}={dice.choice(choices[name])}"
                     for name in dice.sample(sorted(choices), dice.randint(1, 3)))]


@pytest.mark.deep
def test_enable_and_the_drivers_refuse_the_same_lines(pi):
    def accepted(panel, *params):
        try:
            Overlay(panel, params).check()
            return bool(edit.enable(Config(pi.config), Overlay(panel, params)))
        except Error:
            return False

    def applied(panel, *params):
        tree = Tree(devicetree.base())
        firmware.load(tree, panel, params)
        return tree

    dice = random.Random(1)
    lines = [*map(str.split, [*REPORTED, *AT_THE_LIMIT]),
             *(random_line(dice) for _ in range(CASES))]
    bound = runtime.probe_each([applied(*line) for line in lines])
    assert [(*line, binds) for line, binds in zip(lines, bound, strict=True)
            if accepted(*line) != binds] == []
    assert CASES / 4 < sum(bound) < CASES * 3 / 4


@pytest.mark.parametrize("line, message", [
    *REPORTED.items(),
    ("gy12864 spi1-0 backlight-gpio=18", "GPIO 18 cannot be both backlight-gpio and CE0 of SPI1"),
    ("gy12864 spi1-2 power-gpio=17", "GPIO 17 cannot be both power-gpio and CE1 of SPI1"),
    ("gy12864 spi1-0 backlight-pwm-gpio=19", "GPIO 19 cannot be both backlight-pwm-gpio and SPI1"),
    ("gy12864 no-reset reset-gpio=23", "no-reset and reset-gpio=23 contradict"),
    ("gy12864 backlight-gpio=17 backlight-pwm", "backlight-gpio=17 and backlight-pwm contradict"),
    ("gy12864 backlight-pwm-gpio=12 backlight-gpio=17", "contradict"),
    ("gy12864 backlight-pwm-gpio=12 backlight-pwm=off", "contradict"),
    ("ssd1306 reset-gpio=2", "GPIO 2 cannot be both reset-gpio and I2C1"),
    ("ssd1306 addr=0x78", "addr takes 0x3c to 0x3f"),
    ("ssd1306 speed=1000000", "speed takes 10000 to 400000"),
    ("sh1106 i2c0 i2c1", "i2c0 and i2c1 contradict"),
    ("sh1106 i2c0 i2c-path=/i2c@0", "i2c0 and i2c-path=/i2c@0 contradict"),
    ("sh1106 i2c-path=/", "takes a path in the device tree"),
    ("pcd8544 backlight-low", "backlight-low needs backlight-gpio"),
    ("ssd1309 internal-iref", "unknown parameter 'internal-iref'"),
    ("uc1701 booster=4", "unknown parameter 'booster'"),
    ("gy12864 spi0-1 spi1-0", "spi0-1 and spi1-0 contradict"),
    ("bg12864a cs-low cs-high", "cs-low and cs-high contradict"),
    ("gy12864 backlight-pwm-chan=2", "needs backlight-pwm or"),
    ("gy12864 backlight-pwm backlight-pwm-chan=1", "GPIO 18 has PWM channel 0, and 2 on a Pi 5"),
])
def test_a_refusal_names_the_limit(pi, line, message):
    assert re.search(message, pi.ctl(f"enable {line}", status=1))
    assert pi.config.read_bytes() == STOCK
    pi.config.write_text(f"dtoverlay=pagelcd-{line.replace(' ', ',')}\n")
    assert re.search(f"config.txt:1: .*{message}", pi.ctl("status", status=1))


@pytest.mark.parametrize("model, params, pin, channel", [
    (None, "backlight-pwm-chan=2 backlight-pwm-gpio=18", 18, 2),
    ("5 Model B", "backlight-pwm-chan=2 backlight-pwm-gpio=18", 18, 2),
    ("5 Model B", "backlight-pwm", 18, 2),
    ("500", "backlight-pwm-gpio=19", 19, 3),
    ("5 Model B", "backlight-pwm-gpio=13", 13, 1),
    ("4 Model B", "backlight-pwm", 18, 0),
    ("Zero W", "backlight-pwm-gpio=12 backlight-pwm-gpio=19", 19, 1),
])
def test_the_backlight_gets_its_pins_channel(pi, model, params, pin, channel):
    def made_by(params):
        tree = Tree(devicetree.base())
        firmware.load(tree, "gy12864", params)
        light = tree.follow("/spi-0/pagelcd@0", "backlight")
        mux = tree.follow(light, "pinctrl-0")
        return tree.cells(mux, "brcm,pins"), tree.cells(light, "pwms")[1]

    if model:
        pi.runs_on(model)
    pi.config.write_text(f"dtoverlay=pagelcd-gy12864,{params.replace(' ', ',')}\n")
    assert (f"end the line with backlight-pwm-chan={channel}" in pi.ctl("status", status=1)) == \
        (made_by(params.split()) != ([pin], channel))
    pi.ctl(f"enable gy12864 {params}")
    assert made_by(pi.config.read_text().strip().split(",")[1:]) == ([pin], channel)
    assert "PWM" not in pi.ctl("status", status=1)


def test_the_channel_depends_on_the_model(pi):
    pi.config.write_bytes(LINE)
    assert "a Pi 5 also needs backlight-pwm-chan=2" in pi.ctl("enable gy12864 backlight-pwm")
    second = "enable -n st7567 spi0-1 dc-gpio=2 no-reset backlight-pwm-gpio=12"
    pi.runs_on("4 Model B")
    assert "channel 0 on this Pi" in pi.ctl("enable gy12864 backlight-pwm backlight-pwm-chan=2", 1)
    assert "PWM channel 0, which dims gy12864 (spi0.0) already" in pi.ctl(second, status=1)
    pi.runs_on("5 Model B")
    pi.ctl("enable gy12864 backlight-pwm")
    pi.ctl(second)


@pytest.mark.parametrize("line, warnings", [
    ("tww12864h4 contrast=32", []), ("tww12864h4 contrast=33", ["9.41 V"]),
    ("12864c042 contrast=38", []), ("12864c042 contrast=39 booster=5", ["9.84 V", "booster=5"])])
def test_more_than_the_rating_is_taken_with_a_warning(pi, line, warnings):
    assert re.findall("warning: (.*) is above the board's", pi.ctl(f"enable {line}")) == warnings
