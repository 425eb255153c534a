# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl's status, test and console, on the emulated Pi with Debian's Python."""

import re

import pytest

from harness import bitmaps
from harness.board import Board
from harness.guestctl import (CONSOLE_PACKAGES, FUNCTIONS, HDMI, console_picture, pattern_picture,
                              said, with_pagelcdctl)
from harness.pi import Pi

pytestmark = pytest.mark.deep

LINES = [f"{n} twenty-four columns ok" for n in range(10)]

WORKING = """
modprobe spi-bcm2835
say unloaded pagelcdctl status
autoload
say status pagelcdctl status
fb=/dev/$(ls /sys/bus/spi/devices/spi0.0/graphics)
cat /noise >$fb
snap_test pattern
snap restored
say ambiguous pagelcdctl console
say console pagelcdctl console gy12864
clear_console /dev/tty8
cat /text >/dev/tty8
snap console
printf '\\033[?25h' >/dev/tty8
snap_test over-console
printf '\\033[?25l' >/dev/tty8
snap console-restored
pagelcdctl console --off
say active cat /sys/class/tty/tty0/active
cat /noise >$fb
chvt 8
echo elsewhere >/dev/tty8
snap off
"""


def with_tool(panels, script, files=(), **options):
    config = "".join(f"dtoverlay=pagelcd-{panel.overlay}\n" for panel in panels)
    files = {"boot/firmware/config.txt": config, **dict(files)}
    return with_pagelcdctl(Pi(panels, files=files, **options), CONSOLE_PACKAGES).run(
        FUNCTIONS + script)


@pytest.fixture(scope="module")
def working():
    files = {"noise": bitmaps.xrgb8888(bitmaps.noise(1)), "text": "\n".join(LINES)}
    return with_tool([Board("gy12864"), Board("ks0108-192x64", "rotation = <90>;")],
                     WORKING, files, tree=HDMI)


def test_status_lists_the_panels(working):
    assert [re.sub(r"(card|fb)\d", r"\1N", line) for line in said(working, "status")] == [
        "parallel: ks0108-192x64, 64x192", "  /dev/dri/cardN", "  /dev/fbN",
        "  invert=0 dither=none threshold=128 refresh_interval_ms=10000",
        "spi0.0: gy12864, 128x64", "  /dev/dri/cardN", "  /dev/fbN",
        "  contrast=37 max_contrast=39 rated_contrast=39 lcd_microvolt=8814814 invert=0"
        " dither=none threshold=128 refresh_interval_ms=10000",
        "exit 0"]


def test_status_names_a_module_that_is_not_loaded(working):
    assert said(working, "unloaded")[1:] == [
        "gy12864 (/soc/spi@7e204000/pagelcd@0): pagelcd-st7567 is not loaded; "
        "run 'sudo modprobe pagelcd-st7567'", "exit 1"]


@pytest.fixture(scope="module")
def broken():
    """The SSD1306 is strapped to another address, and the SH1106 never acknowledges."""
    tree = """/ {
        lights { compatible = "gpio-leds"; led { label = "mine"; gpios = <&gpio 17 0>; }; };
        light: light { compatible = "gpio-backlight"; gpios = <&gpio 18 0>; }; };"""
    panels = [Board("gy12864", "sitronix,contrast = <63>; backlight = <&light>;"),
              Board("bg12864a"), Board("ssd1306", model={"address": 0x3e}),
              Board("sh1106", "pagelcd,ignore-nak;", slot=1, pluggable=True)]
    return with_tool(panels, """
        say bare pagelcdctl status
        echo 1 >/sys/module/wire_time/parameters/raspberrypi
        modprobe -a leds-gpio gpio_backlight i2c-dev; autoload; sleep 1
        say status pagelcdctl status
        """, tree=tree, stock_modules=["leds-gpio", "gpio_backlight", "i2c-dev"])


def line_about(name, lines):
    line, = (line for line in lines if line.startswith(f"{name} ("))
    return line


def test_status_names_missing_drivers_a_taken_pin_and_a_refused_voltage(broken):
    bare, status = said(broken, "bare"), said(broken, "status")
    assert line_about("gy12864", bare).endswith("run 'sudo modprobe -a gpio_backlight spi-bcm2835'")
    assert line_about("bg12864a", status) == \
        "bg12864a (/pagelcd): GPIO 17 (enable-gpios) is taken by 'mine'"
    assert line_about("gy12864", status).endswith(
        "give 10500000 uV; sitronix,max-lcd-microvolt allows 9000000")
    assert status[-1] == "exit 1"


def test_status_names_a_missing_acknowledge_on_raspberry_pis_own_i2c_driver(broken):
    free = "(-EIO); free addresses from 0x3c to 0x3f that answer: 0x3e"
    assert [line for line in said(broken, "status") if "acknowledge" in line] == [
        f"i2c1.3c: no acknowledge at 0x3c {free}",
        f"i2c1.3d: no acknowledge at 0x3d; pagelcd,ignore-nak needs a bus like i2c-gpio {free}"]


@pytest.mark.parametrize("name", ["pattern", "over-console"])
def test_the_pattern_reaches_every_display(working, name):
    spi, parallel = working.snaps[name]
    assert spi.picture == pattern_picture()
    assert parallel.picture == bitmaps.rotated(pattern_picture(64, 192), 90)


def test_the_picture_returns_after_the_pattern(working):
    assert working["restored"].picture == bitmaps.noise(1)
    assert working["console-restored"].picture == working["console"].picture


def test_console_is_dark_on_clear_in_spleen(working):
    assert said(working, "ambiguous") == ["pagelcdctl: say which display: parallel or spi0.0",
                                          "exit 1"]
    assert said(working, "console")[0].startswith("tty8 is on spi0.0")
    assert working["console"].picture == console_picture(LINES[-8:])


def test_console_off_gives_the_panel_back(working):
    assert said(working, "active") == ["tty1", "exit 0"]
    assert working["off"].picture == bitmaps.noise(1)
    assert working.warnings == working.violations == []
