# SPDX-License-Identifier: GPL-2.0
"""I2C panels without a device tree node: on the Pi's own bus, and behind a CP2112."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from pagelcd.facts import I2C_NAMES, PANELS

NO_NODE = 'status = "disabled";'
MODELS = {"ssd1306-oled-128x32": "ssd1306-32", "sh1107-oled-128x64": "sh1107-64",
          "sh1107-oled-128x80": "sh1107-80", "st7567a-i2c-128x32": "st7567a-32"}
NAMES = [(panel, size, name) for panel, names in I2C_NAMES.items() for size, name in names.items()]


def described(panel, size, name, slot):
    model = MODELS.get(name, f"{panel}-{size}" if name.endswith(size) else panel)
    # Nothing drives the reset line, so the board's resistor holds it high.
    one = Board("ssd1305" if PANELS[panel].pins else panel, NO_NODE, model, slot=slot)
    return one, bitmaps.noise(slot, *map(int, size.split("x")))


# The replay has room for twelve displays.
@pytest.mark.parametrize("rows", [NAMES[0::2], pytest.param(NAMES[1::2], marks=pytest.mark.deep)])
def test_each_name_loads_its_driver_and_shows_a_picture(rows):
    names = [name for _, _, name in rows]
    panels, pictures = zip(*(described(*row, slot) for slot, row in enumerate(rows)))
    script = "cd /sys/bus/i2c/devices/i2c-1\n"
    script += "".join(f"echo {name} {one.reg} >new_device\n" for name, one in zip(names, panels))
    script += "autoload; clear_console\n" + "".join(f"""
        fb=$(ls {one.device}/graphics)
        echo 0 >/sys/class/graphics/$fb/blank
        cat /picture-{one.slot} >/dev/$fb
        """ for one in panels)
    script += "snap shown 5\n" + "".join(f"echo {one.reg} >delete_device\n" for one in panels)
    files = {f"picture-{slot}": bitmaps.xrgb8888(picture) for slot, picture in enumerate(pictures)}
    run = Pi(panels, files=files).run(script)
    assert tuple(seen.picture for seen in run.snaps["shown"]) == pictures
    assert all(seen.off for seen in run.snaps["exit 0"])
    assert run.warnings == run.violations == []


BRIDGE = """
modprobe -a i2c-dev uhid hid-cp2112
cp2112 /dev/i2c-1 &
bridge=$!
sleep 1
cd /sys/bus/hid/devices/*/i2c-*
echo ssd1306-oled 0x3c >new_device
autoload
echo 0 >/sys/class/graphics/fb0/blank
cat /first >/dev/fb0; snap first 1
echo "errors [$(cat ./*-003c/error)]"
echo sh1106-oled 0x3d >new_device
echo 0 >/sys/class/graphics/fb1/blank
sleep 3
echo 0x3d >delete_device
cd /
exec 3>/dev/fb0
kill -USR1 $bridge
cat /second >&3
wait $bridge
snap unplugged 3
exec 3>&-
echo "left [$(ls /sys/class/graphics | grep 'fb[0-9]')]"
"""


@pytest.fixture(scope="module", params=["6.12", pytest.param("6.1", marks=pytest.mark.deep)])
def bridged(request):
    files = {name: bitmaps.xrgb8888(bitmaps.noise(seed, 128, 64))
             for seed, name in enumerate(["first", "second"])}
    return Pi([Board("ssd1306", NO_NODE)], request.param, programs=["cp2112"], files=files,
              stock_modules=["i2c-dev", "uhid", "hid-cp2112"], cmdline="fbcon=map:9").run(BRIDGE)


def test_a_cp2112_carries_the_picture(bridged):
    assert bridged["first"].picture == bitmaps.noise(0, 128, 64)
    assert "errors []" in bridged.output and bridged.violations == []


def test_a_missing_display_is_logged_and_an_unplugged_adapter_is_not(bridged):
    assert bridged["unplugged"].picture not in [bitmaps.noise(seed, 128, 64) for seed in (0, 1)]
    assert "left []" in bridged.output
    assert [line.partition("-003")[2] for line in bridged.warnings] == [
        "d: [drm] *ERROR* bus error (-ETIMEDOUT)"]
