# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl beside real device trees: its own overlays, and those of the running system."""

import re
import shutil
from pathlib import Path

import pytest

from harness import devicetree, firmware
from harness.card import STOCK, TREE
from harness.checkout import run
from harness.devicetree import Tree
from harness.kernels import kernel
from harness.manual import example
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


PI_BOARDS = ["bcm2710-rpi-3-b", "bcm2711-rpi-4-b", "bcm2712-rpi-5-b"]


def raspberry_pis(board):
    if not (file := Path(f"/opt/pi-dtbs/{board}.dtb")).exists():
        pytest.skip(f"{file.name} is not in the directory that PAGELCD_PI_DTBS names")
    return Tree(file)


@pytest.mark.parametrize("board", PI_BOARDS)
def test_pin_owners_in_raspberry_pis_own_trees(pi, board):
    tree = raspberry_pis(board)
    pi.boots_with(tree.nodes)
    assert {name for panel in PANELS for name in overlay.Overlay(panel).accepted
            if name in tree.nodes["/__overrides__"]} == {"i2c0", "i2c1"}, "see edit.CLOSING"
    assert "warning" not in pi.ctl("enable -n ks0108-192x64") + pi.ctl("enable -n gy12864")
    tree.nodes[tree.label("i2s")]["status"] = b"okay\0"
    pi.boots_with(tree.nodes)
    assert re.findall(r"GPIO (\d+) .* 'i2s", pi.ctl("enable -n bg12864a")) == ["19", "20", "21"]


I2C0 = """
&gpio { i2c0_pins: i2c0 { brcm,pins = <0 1>; }; };
/ { i2c0mux { pinctrl-0 = <&i2c0_pins>; i2c0: i2c@0 { }; }; };
"""


def test_i2c0s_multiplexer_has_its_pins_for_the_panel(pi, tmp_path):
    run("dtc", "-q", "-@", "-o", tmp_path / "dtb", stdin=devicetree.BASE + I2C0)
    pi.boots_with(Tree(tmp_path / "dtb").nodes)
    assert "in use" not in pi.ctl("enable ssd1306 i2c0") + pi.ctl("status", status=1)
    pi.config.write_bytes(STOCK)
    assert "in use by 'i2c0mux'" in pi.ctl("enable sh1106 reset-gpio=0")


@pytest.mark.parametrize("board", PI_BOARDS)
@pytest.mark.parametrize("line", ["ssd1306 i2c0", "ssd1306", "gy12864"])
def test_status_finds_no_fault_with_a_panel_in_raspberry_pis_own_trees(pi, board, line):
    tree, (panel, *params) = raspberry_pis(board), line.split()
    pi.boots_with(tree.nodes)
    pi.ctl(f"enable {line}")
    firmware.load(tree, panel, params)
    pi.boots_with(tree.nodes)
    of_node = pi.has_running(panel, "1-003c" if "ssd" in panel else "spi0.0", {}) / "of_node"
    shutil.rmtree(of_node)
    of_node.symlink_to(pi.root / TREE / tree.only_panel()[1:])
    pi.ctl("status")


def debians(linux, board):
    return next(kernel(linux).root.rglob(f"{board}.dtb"))


@pytest.mark.parametrize("linux, board, panel, lacking", [
    ("6.12", "bcm2837-rpi-3-b", "ssd1306", "i2c0if, i2c0mux;"),
    ("6.12", "bcm2711-rpi-4-b", "gy12864", "spi0, spidev0, spidev1;"),
    ("6.12", "bcm2711-rpi-4-b", "bg12864a", None),
    pytest.param("6.1", "bcm2711-rpi-4-b", "bg12864a", "gpio, pwm;", marks=pytest.mark.deep)])
def test_a_tree_that_the_overlay_does_not_fit_is_refused(pi, linux, board, panel, lacking):
    tree = Tree(debians(linux, board))
    pi.boots_with(tree.nodes)
    if not lacking:
        firmware.load(tree, panel)
        assert "Enabled" in pi.ctl(f"enable {panel}")
        return
    with pytest.raises(KeyError):
        firmware.load(tree, panel)
    assert f"lacks the labels {lacking}" in pi.ctl(f"enable {panel}", status=1)
    assert pi.config.read_bytes() == STOCK
    pi.config.write_text(f"dtoverlay=pagelcd-{panel}\n")
    said = pi.ctl("status", status=1)
    assert f"lacks the labels {lacking}" in said and "reboot" not in said
    assert f"lacks the labels {lacking}" in pi.ctl("set invert")


@pytest.mark.parametrize("board", ["bcm2837-rpi-3-b", "bcm2711-rpi-4-b"])
def test_the_manuals_overlay_for_other_trees_fits_debians(tmp_path, board):
    run("dtc", "-o", tmp_path / "dtbo", stdin=example("other-boards.md", "Other device trees"))
    run("fdtoverlay", "-i", debians("6.12", board), "-o", tmp_path / "dtb", tmp_path / "dtbo")
    tree = Tree(tmp_path / "dtb")
    assert tree.only_panel() == f"{tree.label('i2c1')}/pagelcd@3c"
    assert tree.text(tree.only_panel(), "compatible") == PANELS["ssd1306"].compatible


@pytest.mark.parametrize("board", ["bcm2708-rpi-zero-w", *PI_BOARDS])
def test_nixos_finds_the_boards_soc_in_the_overlays(board):
    ours, theirs = (set(tree.text("/", "compatible").split("\0"))
                    for tree in (Tree(devicetree.overlay("ssd1306")), raspberry_pis(board)))
    assert ours & theirs


def test_no_overlay_gives_its_target_a_new_phandle():
    """libfdt 1.6.1 would overwrite the target's own, and then fail to find it."""
    assert [(panel, path) for panel in PANELS
            for path, node in Tree(devicetree.overlay(panel)).nodes.items()
            if path.endswith("/__overlay__") and "phandle" in node] == []


@pytest.mark.parametrize("panel", PANELS)
def test_the_tool_knows_the_overlays(tmp_path, panel):
    known = overlay.Overlay(panel)
    assert set(known.accepted) == devicetree.parameters(panel)
    tree = devicetree.with_defaults(tmp_path / "out.dtb", panel)
    path = tree.label("panel")
    assert set(known.pins().values()) == {pin for name in tree.nodes[path] if "-gpios" in name
                                          for pin, _ in tree.gpios(path, name)}
