# SPDX-License-Identifier: GPL-2.0
"""SPI on any three pins, and the manual's overlays for a KS0108 behind an expander."""

import re

import pytest

from harness import bitmaps, build, devicetree, firmware, mainline
from harness.board import Board
from harness.checkout import run
from harness.devicetree import Tree
from harness.guestctl import said
from harness.installed import boot_checkout
from harness.kernels import DEFAULT, kernel
from harness.manual import example, section
from harness.pi import COUNTED, Pi

HEADING = "wiring.md", "Parallel with fewer pins"
MCP23017, HC595 = (example(*HEADING, number) for number in (1, 2))
# replay/expanders.c has the outputs of the first from GPIO 32 on, and of the second from 48.
DATA = [f"d{bit}" for bit in range(8)]
ON_MCP23017 = dict(zip([*DATA, "e", "rs", "cs1", "cs2", "reset"], range(32, 45)))
ON_HC595 = dict(zip(DATA, range(48, 56)))
OFF = 'status = "disabled";'
PICTURE = bitmaps.noise(1)
FRAME = """
frame() {
    echo 0 >$1/refresh_interval_ms
    cat $1/flush >/dev/null; sleep 0.3
    before=$(cut -d ' ' -f 1 /proc/uptime)
    cat /picture >/dev/$(ls $1/graphics); cat $1/flush >/dev/null
    echo "frame: $before $(cut -d ' ' -f 1 /proc/uptime)"
}
"""


def pi(boards, source, **more):
    tree = "spidev0: &{/soc/spi@7e204000/spidev@0} {};" + source.partition("/plugin/;")[2]
    return Pi(boards, tree=tree, modules=build.modules(kernel(DEFAULT)) + mainline.expanders(),
              files={"picture": bitmaps.xrgb8888(PICTURE), "boot/firmware/config.txt": ""},
              cmdline="fbcon=map:9", **more)


def seconds(booted):
    """How long the first frame took, to a hundredth"""
    start, end = re.findall(r"frame: (\S+) (\S+)", booted.output)[0]
    return float(end) - float(start)


@pytest.mark.parametrize("source", [MCP23017, HC595], ids=["mcp23017", "74hc595"])
def test_enable_knows_the_pins_of_a_display_behind_an_expander(pi, tmp_path, source):
    run("dtc", "-@", "-o", tmp_path / "dtbo", stdin=source)
    run("fdtoverlay", "-i", devicetree.base(), "-o", tmp_path / "dtb", tmp_path / "dtbo")
    pi.boots_with(Tree(tmp_path / "dtb").nodes)
    found = re.findall(r"GPIO (\d+) .* by 'lcd'", pi.ctl("enable ssd1306 reset-gpio=17"))
    assert found == ["17"] * (source == HC595)


@pytest.mark.deep
def test_spi_gpio_and_an_mcp23017_under_udev():
    """replay/gpio.c reads the clock from GPIO 11 and the data from GPIO 10."""
    tree = Tree(devicetree.base())
    firmware.load(tree, "gy12864", ["sclk-gpio=11", "mosi-gpio=10", "cs-gpio=17"])
    bus = tree.only_panel().rpartition("/")[0]
    source = f"""{MCP23017} &spi0 {{ {OFF} }};
        / {{ {bus[1:]} {{ {tree.source(bus)} pagelcd@0 {{ {tree.panel_source()} }}; }}; }};"""
    booted = boot_checkout(pi(
        [Board("gy12864", OFF, model={"cs1": 17}), Board("gb1286433", OFF, model=ON_MCP23017)],
        source, stock_modules=["spi-gpio", "i2c-bcm2835"],
        qemu=[*COUNTED, "-device", "at24c-eeprom,bus=i2c-bus.1,rom-size=256,address=0x20"]
    ), FRAME + """
        modprobe -a i2c-bcm2835 spi-gpio pagelcd-sbn0064g
        udevadm settle
        say waiting pagelcdctl status
        modprobe pinctrl-mcp23s08_i2c
        sleep 1
        udevadm settle
        frame /sys/bus/platform/devices/lcd
        frame /sys/bus/spi/drivers/pagelcd-st7567/spi*
        snap shown
        say names ls -1 /dev/pagelcd
        say status pagelcdctl status
        """, "mkdir -p /etc/modprobe.d\n"
        "echo blacklist pinctrl-mcp23s08_i2c >/etc/modprobe.d/a.conf")
    assert [display.picture for display in booted.snaps["shown"]] == [PICTURE] * 2
    assert booted.violations == []
    assert f"or {seconds(booted):.1f} s at 100 kHz" in section(*HEADING)
    assert "run 'sudo modprobe -a pinctrl-mcp23s08_i2c'" in said(booted, "waiting")[-2]
    assert said(booted, "names") == ["lcd", "spi_gpio.17", "exit 0"]
    assert [line for line in said(booted, "status") if line[0] != " "] == [
        "lcd: ks0108-192x64, 128x64", "spi_gpio.17: gy12864, 128x64", "exit 0"]


@pytest.mark.deep
def test_a_74hc595():
    booted = pi([Board("gb1286433", OFF, model=ON_HC595)], HC595).run(FRAME + """
        modprobe -a spi-bcm2835 gpio-74x164 pagelcd-sbn0064g
        sleep 0.3
        frame /sys/bus/platform/devices/lcd
        snap shown""")
    assert booted["shown"].picture == PICTURE
    assert booted.violations == booted.warnings == []
    assert seconds(booted) < 0.05
