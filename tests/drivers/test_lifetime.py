# SPDX-License-Identifier: GPL-2.0
"""A late backlight, unloading and a reboot, on the Pi's real bus drivers."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi

pytestmark = pytest.mark.deep

LIGHTS = """/ {
    spi_light: spi-light { compatible = "gpio-backlight"; gpios = <&gpio 2 0>; };
    bus_light: bus-light { compatible = "gpio-backlight"; gpios = <&gpio 3 0>; };
};"""
PANELS = [Board("tww12864h4", "backlight = <&spi_light>;", model={"light": 2}),
          Board("bg12864a", "backlight = <&bus_light>;", model={"light": 3})]
PICTURE = bitmaps.noise(5)

SCRIPT = """
load() { modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-sbn0064g; }
unload() { rmmod pagelcd-st7567 pagelcd-sbn0064g pagelcd; }
load
cat /sys/kernel/debug/devices_deferred
snap waiting
modprobe gpio_backlight
snap lit 1
unload

for ms in 0 1 2 4 8 16 32 64 96 128; do
    load
    # A card or framebuffer that had stayed behind would move these numbers.
    ls /dev/dri/card0 /dev/dri/card1 /dev/fb0 /dev/fb1 >/dev/null
    usleep $((ms * 1000))
    unload
done
snap unloaded
load
clear_console
sleep 0.3
tee /dev/fb0 /dev/fb1 </picture >/dev/null
snap reloaded
end_with_busy_console reboot
"""


@pytest.fixture(scope="module")
def run():
    return Pi(PANELS, tree=LIGHTS, stock_modules=["gpio_backlight"],
              files={"picture": bitmaps.xrgb8888(PICTURE)},
              cmdline="fw_devlink=permissive").run(SCRIPT)


def test_probe_waits_for_a_late_backlight(run):
    assert run.output.count("cannot get backlight") == 2
    assert [display.bytes for display in run.snaps["waiting"]] == [0, 0]
    assert all(display.on and display.light for display in run.snaps["lit"])


def test_unloading_at_any_moment_of_the_start_leaves_nothing_behind(run):
    assert all(display.off for display in run.snaps["unloaded"])
    assert [display.picture for display in run.snaps["reloaded"]] == [PICTURE] * 2


def test_a_reboot_leaves_display_and_backlight_off(run):
    assert all(display.on and display.light for display in run.snaps["reloaded"])
    for display in run.snaps["exit 0"]:
        assert display.off and not display.light and display.microvolt == 0


def test_nothing_is_logged_or_violated(run):
    assert run.warnings == run.violations == []
