# SPDX-License-Identifier: GPL-2.0
"""attach and detach, and the other commands on such a display, under systemd and udev."""

import json

import pytest

from harness import bitmaps, guestctl
from harness.board import I2C_GPIO, SWITCH, Board
from harness.guestctl import said, spleen_picture
from harness.installed import boot_checkout
from harness.manual import example
from harness.pi import Pi

pytestmark = pytest.mark.deep

NO_NODE = 'status = "disabled";'
PANELS = [Board("ssd1306", NO_NODE), Board("ssd1306", NO_NODE, "ssd1306-32", slot=1),
          Board("sh1107", NO_NODE, "sh1107-96x96", slot=2),
          Board("st7567s", NO_NODE, pluggable=True)]
# Without an alias, it takes the first free number.
OTHER_BUS = I2C_GPIO + "&{/aliases} { /delete-property/ i2c9; };"
LUMA = """
from luma.core.render import canvas
from pagelcd.luma import device
panel = device("uhid.3c")
panel.persist = True
with canvas(panel) as draw:
    draw.rectangle((9, 5, 127, 63), fill=1)
"""

SCRIPT = f"""
# The monitor has the console, so nothing draws on a new display.
say silent pagelcdctl attach st7567s --bus 1
say given-up pagelcdctl detach
modprobe -a i2c-dev uhid hid-cp2112
say elsewhere pagelcdctl attach st7567s --bus 1
snap 'plug 3'; i2ctransfer -y 1 w1@{SWITCH} 8
snap plugged-late 2
say short pagelcdctl attach ssd1306 --bus 1 addr=0x3d height=32 rotate=180 contrast=9
pagelcdctl attach sh1107 addr=0x3e width=96 height=96 rotate=180 --bus /dev/i2c-1
pagelcdctl attach st7567s --bus i2c1
say again pagelcdctl attach st7567s --bus i2c1 rotate=180
udevadm settle
for place in 3d 3e 3f; do pagelcdctl show --panel i2c1.$place --size 8 Hello; done
snap turned 1
say status pagelcdctl status --json
say detach pagelcdctl detach
snap detached

plug() {{
    cp2112 /dev/i2c-1 &
    sleep 3
    udevadm settle
    say "$1" sh -c 'ls -1d /sys/bus/i2c/devices/*-003c /dev/pagelcd/*/*'
}}
rmmod i2c-gpio pagelcd-ssd1306
plug plugged
pagelcdctl show --size 8 Hello
snap shown 1
python3 /luma-script.py
snap luma 1
kill $!
sleep 1
modprobe i2c-gpio
plug replugged
"""


@pytest.fixture(scope="module")
def run():
    files = {"luma-script.py": LUMA, "etc/udev/rules.d/90-oled.rules":
             example("other-boards.md", "Without a device tree", 2)}
    pi = Pi(PANELS, programs=["cp2112"], files=files, packages=guestctl.SHOW_PACKAGES,
            stock_modules=["i2c-dev", "uhid", "hid-cp2112", "i2c-gpio"],
            tree=OTHER_BUS + guestctl.HDMI)
    return boot_checkout(pi, SCRIPT)


def test_size_half_turn_and_settings_reach_the_display(run):
    assert said(run, "short")[0].startswith("Attached: ssd1306 as i2c1.3d.")
    assert said(run, "again")[0] == "Replaced: st7567s"
    hello = [spleen_picture(["Hello"], (5, 8), *size) for size in [(128, 32), (96, 96), (128, 64)]]
    hello[2] = bitmaps.inverted(hello[2])
    assert [seen.picture for seen in run.snaps["turned"][1:]] == [
        bitmaps.rotated(picture, 180) for picture in hello]
    assert run.snaps["turned"][1].contrast == 9
    assert run.violations == []


def test_attach_and_detach_say_that_nothing_answers_also_without_i2c_dev(run):
    message, status = said(run, "silent")
    assert "no acknowledge at 0x3f" in message and "check the wires" in message
    assert status == "exit 1"
    detached, warning, status = said(run, "given-up")
    assert detached.startswith("Detached: st7567s") and warning.endswith("it may stay on")
    assert status == "exit 0"


def test_attach_names_an_address_that_answers_and_the_driver_keeps_trying(run):
    message, status = said(run, "elsewhere")
    assert "try addr=0x3c" in message and status == "exit 1"
    assert run.snaps["plugged-late"][3].on


def test_status_needs_no_config_txt(run):
    status = json.loads("".join(said(run, "status")[:-1]))
    assert status["problems"] == []
    assert [(one["name"], one["model"], one["height"], len(one["links"]))
            for one in status["panels"]] == [
        ("i2c1.3d", "ssd1306", 32, 2), ("i2c1.3e", "sh1107", 96, 2), ("i2c1.3f", "st7567s", 64, 2)]


def test_detach_switches_them_off(run):
    assert len(said(run, "detach")) == 3 + 1
    assert all(seen.off for seen in run.snaps["detached"][1:])


def test_show_and_luma_work_behind_a_bridge(run):
    assert run["shown"].picture == spleen_picture(["Hello"], (5, 8))
    assert run["luma"].picture == bitmaps.draw(128, 64, lambda x, y: x >= 9 and y >= 5)


def test_the_name_outlasts_the_bus_number(run):
    first, second = said(run, "plugged"), said(run, "replugged")
    assert first[:2] == second[:2] == ["/dev/pagelcd/uhid.3c/card", "/dev/pagelcd/uhid.3c/fb"]
    assert first[2] != second[2]
