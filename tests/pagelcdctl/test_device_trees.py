# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl beside real device trees: its own overlays, and those of the running system."""

import re
from pathlib import Path

import pytest

from harness import devicetree, firmware
from harness.card import STOCK
from harness.checkout import run
from harness.devicetree import Tree
from pagelcd.config import overlay
from pagelcd.facts import PANELS


@pytest.mark.parametrize("select", ["spi0-1", "spi0-1=on", "spi0-1=1", "spi0-1=off"])
def test_a_select_counts_whatever_its_value(pi, select):
    other = f"dtoverlay=pagelcd-gy12864,{select}\n".encode()
    tree = Tree(devicetree.base())
    firmware.load(tree, "gy12864", [select])
    assert "/spi-0/pagelcd@1" in tree.nodes
    pi.config.write_bytes(other)
    pi.ctl("enable st7567 dc-gpio=2 no-reset")
    assert pi.config.read_bytes() == other + b"dtoverlay=pagelcd-st7567,dc-gpio=2,no-reset\n"


BOARDS = """
&gpio {
    i2s_pins: i2s { brcm,pins = <18 19 20 21>; };
    rp1_pins: rp1 { group { pins = "gpio12", "gpio45"; }; };
    idle_pins: idle { brcm,pins = <5>; };
    spi_pins: spi { brcm,pins = <9 10 11>; };
};
&spi0 { status = "okay"; pinctrl-0 = <&spi_pins>; cs-gpios = <&gpio 8 1>, <&gpio 7 1>; };
/ {
    i2s@7e203000 { pinctrl-0 = <&i2s_pins>; status = "okay"; };
    fan { pinctrl-0 = <&rp1_pins>; };
    onewire@4 { gpios = <&gpio 4 0>; };
    off { status = "disabled"; pinctrl-0 = <&idle_pins>; child { gpios = <&gpio 6 0>; }; };
    expander: expander { gpio-controller; #gpio-cells = <2>; };
    led { gpios = <&expander 13 0>; };
};
"""


@pytest.mark.parametrize("command, owners", [
    ("ks0108-192x64", {12: "fan", 19: "i2s@7e203000", 20: "i2s@7e203000", 21: "i2s@7e203000",
                       4: "onewire@4"}),
    ("gy12864", {}),
    ("gy12864 backlight-gpio=18", {18: "i2s@7e203000"}),
    ("bg12864a d2=2 d5=3 d6=7 d7=9", {7: "spi-0", 9: "spi-0"}),
])
def test_the_running_system_says_who_has_a_pin(pi, tmp_path, command, owners):
    run("dtc", "-q", "-@", "-o", tmp_path / "dtb", stdin=devicetree.BASE + BOARDS)
    tree = Tree(tmp_path / "dtb")
    firmware.load(tree, "gy12864")
    pi.boots_with(tree.nodes)
    for said in pi.ctl(f"enable {command}"), pi.ctl("status", status=1):
        found = re.findall(r"GPIO (\d+) \S+ is in use by '(.*)'", said)
        assert {int(pin): owner for pin, owner in found} == owners
    other = pi.write("media/card/config.txt", STOCK)
    assert "in use" not in pi.ctl(f"--config {other} enable {command}")


@pytest.mark.parametrize("board", ["bcm2710-rpi-3-b", "bcm2711-rpi-4-b", "bcm2712-rpi-5-b"])
def test_pin_owners_in_raspberry_pis_own_trees(pi, board):
    if not (file := Path(f"/opt/pi-dtbs/{board}.dtb")).exists():
        pytest.skip(f"{file.name} is not in the directory that PAGELCD_PI_DTBS names")
    tree = Tree(file)
    pi.boots_with(tree.nodes)
    assert {name for panel in PANELS for name in overlay.Overlay(panel).accepted
            if name in tree.nodes["/__overrides__"]} == {"i2c0", "i2c1"}, "see edit.CLOSING"
    assert "warning" not in pi.ctl("enable -n ks0108-192x64") + pi.ctl("enable -n gy12864")
    tree.nodes[tree.label("i2s")]["status"] = b"okay\0"
    pi.boots_with(tree.nodes)
    assert re.findall(r"GPIO (\d+) .* 'i2s", pi.ctl("enable -n bg12864a")) == ["19", "20", "21"]


@pytest.mark.parametrize("panel", PANELS)
def test_the_tool_knows_the_overlays(tmp_path, panel):
    known = overlay.Overlay(panel)
    assert set(known.accepted) == devicetree.parameters(panel)
    tree = devicetree.with_defaults(tmp_path / "out.dtb", panel)
    path = tree.label("panel")
    assert set(known.pins().values()) == {pin for name in tree.nodes[path] if "-gpios" in name
                                          for pin, _ in tree.gpios(path, name)}
