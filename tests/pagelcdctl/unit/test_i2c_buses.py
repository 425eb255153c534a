# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl and the I2C buses: their names, the lines that make them, and their clocks."""

import re
from struct import pack

import pytest

from harness.card import END, STOCK, TREE

MUX = "/soc/i2c@7e804000/mux@70/i2c@"


def test_each_channel_of_a_multiplexer_is_a_place_of_its_own(pi):
    pi.config.write_text("dtoverlay=i2c-mux,pca9548\n")
    for line in f"ssd1306 i2c-path={MUX}0", f"ssd1306 i2c-path={MUX}1", "ssd1306":
        assert "warning" not in pi.ctl(f"enable {line}")
    pi.ctl("set i2c_7e804000_mux_70_i2c_1.3c contrast=9")
    pi.ctl("disable i2c_7e804000_mux_70_i2c_0.3c")
    assert pi.config.read_text().partition("\n")[2].split(END.decode()) == [
        f"dtoverlay=pagelcd-ssd1306,i2c-path={MUX}1,contrast=9\n", "dtoverlay=pagelcd-ssd1306\n",
        ""]


@pytest.mark.parametrize("text, params, warning", [
    ("dtoverlay=pagelcd-ssd1306,i2c-path=/i2c@0\ndtoverlay=i2c-gpio\n", "i2c-path=/i2c@0",
     "i2c-gpio at .*:4 must be above"),
    ("", "i2c-path=i2c10", "needs dtparam=i2c_vc=on"),
    ("", "i2c-path=/i2c@0 speed=400000", "set the clock in that bus's overlay"),
    ("", "width=72 height=40", "very dim without internal-iref")])
def test_a_line_that_may_disappoint_is_warned_of(pi, text, params, warning):
    pi.config.write_text(text)
    assert re.search(f"warning: .*{warning}", pi.ctl(f"enable ssd1306 {params}"))


def test_a_path_is_looked_for_in_the_running_tree(pi):
    pi.boots_with({"/i2c@0": {"name": b"i2c"}, "/aliases": {"soft": b"/i2c@0\0"}})
    assert "warning" not in pi.ctl("enable -n sh1106 i2c-path=/i2c@0 ignore-nak")
    assert "warning" not in pi.ctl("enable -n sh1106 i2c-path=soft")
    assert "tree has no /i2c@1;" in pi.ctl("enable -n sh1106 i2c-path=/i2c@1")


def test_each_address_is_a_place_of_its_own(pi):
    for line in "ssd1306", "ssd1306 addr=0x3d", "ssd1306 i2c0", "sh1106":
        pi.ctl(f"enable {line}")
    pi.ctl("disable i2c0.3c")
    assert pi.config.read_bytes() == STOCK + (
        b"dtoverlay=pagelcd-sh1106\n" + END + b"dtoverlay=pagelcd-ssd1306,addr=0x3d\n" + END)
    assert "I2C1" in pi.ctl("enable gy12864 dc-gpio=3", status=1)


@pytest.mark.parametrize("text, message", [
    ("dtoverlay=pagelcd-ssd1306\ndtparam=i2c_arm=off\n", "i2c_arm=off at .*:2 switches"),
    ("dtoverlay=pagelcd-ssd1306,i2c3\n", "I2C3 needs dtoverlay=i2c3")])
def test_status_names_a_line_that_keeps_an_i2c_panel_dark(pi, text, message):
    pi.config.write_text(text)
    assert re.search(message, pi.ctl("status", status=1))


@pytest.fixture
def pi_3(pi):
    """It has booted with I2C1, the camera's bus, and a bus on GPIOs that Linux calls 11."""
    pi.runs_on("3 Model B")
    buses = {1: "/soc/i2c@7e804000", 10: "/soc/i2c0mux/i2c@1", 11: "/i2c@0"}
    pi.boots_with({**{path: {"name": b"i2c"} for path in buses.values()},
                   "/aliases": {"i2c1": buses[1].encode(), "i2c10": buses[10].encode()},
                   "/soc/gpio/i2c1": {"brcm,pins": bytes(8)}})
    for number, path in buses.items():
        adapter = pi.write(f"sys/bus/i2c/devices/i2c-{number}/name", b"").parent
        (adapter / "of_node").symlink_to(pi.root / TREE / path[1:])
    return pi


@pytest.mark.parametrize("typed, written", [
    ("/proc/device-tree/i2c@0", "i2c-path=/i2c@0"), (f"/{TREE}/i2c@0/", "i2c-path=/i2c@0"),
    ("/proc/device-tree/aliases/i2c1", "i2c-path=/soc/i2c@7e804000"),
    ("/dev/i2c-11", "i2c-path=/i2c@0"), ("/sys/bus/i2c/devices/i2c-11", "i2c-path=/i2c@0"),
    ("/dev/i2c-1", "i2c1"), ("i2c-1", "i2c1"), ("1", "i2c1"), ("/dev/i2c-10", "i2c-path=i2c10")])
@pytest.mark.parametrize("command", ["enable", "set"])
def test_a_file_that_names_a_bus_becomes_what_the_firmware_knows(pi_3, command, typed, written):
    pi_3.config.write_text("dtoverlay=pagelcd-ssd1306\n" * (command == "set"))
    pi_3.ctl(f"{command} ssd1306 i2c-path={typed}")
    assert pi_3.config.read_bytes() == f"dtoverlay=pagelcd-ssd1306,{written}\n".encode() + END


def test_a_bus_number_that_cannot_be_looked_up_is_refused(pi_3):
    assert "give i2c4 if" in pi_3.ctl("enable ssd1306 i2c-path=/dev/i2c-4", status=1)
    other = pi_3.write("media/card/config.txt", STOCK)
    assert "give i2c1 if" in pi_3.ctl(f"--config {other} enable ssd1306 i2c-path=/dev/i2c-1", 1)
    assert pi_3.config.read_bytes() == other.read_bytes() == STOCK


@pytest.mark.parametrize("path, message", [
    ("/proc/device-tree/i2c@0", "did you mean i2c-path=/i2c@0?"),
    ("/dev/i2c-1", "takes a path in the device tree"), ("/soc/gpio/i2c1", "a group of pins")])
def test_status_names_a_path_that_leads_to_no_bus(pi_3, path, message):
    pi_3.config.write_text(f"dtoverlay=pagelcd-ssd1306,i2c-path={path}\n")
    assert message in pi_3.ctl("status", status=1)


@pytest.mark.parametrize("buses, words, status, path", [
    ([",bus=3"], "i2c3", 1, "/i2c@3"), ([",bus=4", ",bus=3"], "i2c3", 1, "/i2c@3"),
    ([",bus=10"], "ignore-nak", 1, "/i2c@a"), ([""], "i2c3", 1, "/i2c@0"),
    (["\ndtparam=bus=5"], "i2c-path=/i2c@0", 0, "/i2c@5"),
    ([",bus=11"], "i2c-path=i2c_gpio", 0, "/i2c@b")])
def test_the_advice_for_a_bus_on_gpios_has_its_path(pi, buses, words, status, path):
    pi.runs_on("3 Model B")
    pi.config.write_text("".join(f"dtoverlay=i2c-gpio{bus}\n" for bus in buses))
    said = pi.ctl(f"enable -n ssd1306 {words}", status)
    assert re.findall(r"give i2c-path=(\S+)", said) == [path]
    assert "warning" not in pi.ctl(f"enable ssd1306 i2c-path={path}")


def test_a_bus_on_gpios_that_has_the_pins_of_i2c1_is_offered(pi):
    pi.boots_with({"/__symbols__": {"gpio": b"/gpio\0"}, "/gpio": {"phandle": pack(">I", 1)},
                   "/i2c@3": {"compatible": b"i2c-gpio\0",
                              "gpios": pack(">6I", 1, 2, 6, 1, 3, 6)}})
    for said in pi.ctl("enable ssd1306"), pi.ctl("status", status=1):
        assert "in use by 'i2c@3'; if the display is on that bus, give i2c-path=/i2c@3" in said
    assert "warning" not in pi.ctl("set i2c-path=/i2c@3")
    assert "i2c-path" not in pi.ctl("enable -n gy12864 dc-gpio=2")


def test_a_value_that_makes_a_filtered_line_too_long_is_refused(pi):
    pi.runs_on("4 Model B")
    pi.config.write_text(text := "dtoverlay=pagelcd-ssd1306\n[pi4]\ndtparam=invert,i2c-path=/a\n")
    assert "too long" in pi.ctl(f"set i2c-path=/{'a' * 74}", status=1)
    assert pi.config.read_text() == text
    pi.ctl(f"set i2c-path=/{'a' * 73}")


def test_a_pi_4_has_an_i2c3_of_its_own_too(pi):
    pi.runs_on("4 Model B")
    pi.config.write_text("dtoverlay=i2c-gpio,bus=3\n")
    assert "dtoverlay=i2c3 for its pins; or give i2c-path=/i2c@3" in pi.ctl("enable ssd1306 i2c3")


def test_the_advised_line_keeps_the_clock(pi):
    line, = re.findall(r"needs (\S+) for", pi.ctl("enable ssd1306 i2c3 speed=400000"))
    assert line == "dtoverlay=i2c3,baudrate=400000"
    pi.config.write_bytes(pi.config.read_bytes() + line.encode())
    assert "warning" not in pi.ctl("enable ssd1306 i2c3 speed=400000")


@pytest.mark.parametrize("model, above, bus, below, undone", [
    ("4", "", "i2c3", "dtoverlay=i2c3", True), ("4", "dtoverlay=i2c3", "i2c3", "", False),
    ("5", "", "i2c2", "dtoverlay=i2c2-pi5,pins_12_13", True),
    ("5", "", "i2c1", "dtoverlay=i2c1", True), ("4", "", "i2c1", "dtoverlay=i2c1", False),
    ("4", "", "i2c1", "dtparam=i2c_arm_baudrate=100000", True),
    ("4", "dtparam=i2c_arm_baudrate=100000", "i2c1", "", False)])
def test_a_later_line_that_sets_the_clock_again_is_named(pi, model, above, bus, below, undone):
    pi.runs_on(f"{model} Model B")
    pi.config.write_text(f"{above}\ndtoverlay=pagelcd-ssd1306,{bus}\n{below}\n")
    for said in pi.ctl("set speed=400000"), pi.ctl("status", status=1):
        assert ("undoes speed=400000" in said) == undone
