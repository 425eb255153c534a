# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl with OLEDs, I2C and the Nokia 5110's display; panels that come and go; burn-in."""

import re

import pytest

from harness import bitmaps
from harness.board import SWITCH, Board
from harness.guestctl import console_picture, pattern_picture, spleen
from harness.owner import ESCAPE, LEFT, RIGHT, at_the
from harness.pi import Pi

pytestmark = pytest.mark.deep

# The SH1106's display is wired as no default expects, and the ST7567S is strapped to 0x3e.
OLED, ODD, STRAYED, NOKIA, PRINTER = range(5)
PANELS = [Board("ssd1306", pluggable=True),
          Board("sh1106", model={"left_seg": 3, "seg_step": 1, "interleaved": 0}, slot=1),
          Board("st7567s", model={"address": 0x3e}), Board("pcd8544"), Board("mini12864", slot=1)]
CONFIG = """dtoverlay=pagelcd-ssd1306
dtoverlay=pagelcd-sh1106,addr=0x3d
dtoverlay=pagelcd-st7567s
dtoverlay=pagelcd-pcd8544
dtoverlay=pagelcd-mini12864,spi0-1,dc-gpio=1,reset-gpio=18
"""
BUS = "/sys/bus/i2c/devices/i2c-1"
NOISE = bitmaps.noise(1)
DRAW = f"cat /noise >/dev/$(ls {PANELS[OLED].device}/graphics)"


@pytest.fixture(scope="module")
def owner():
    """One boot, in which the tests below take their turns."""
    files = {"boot/firmware/config.txt": CONFIG, "noise": bitmaps.xrgb8888(NOISE)}
    with at_the(Pi(PANELS, files=files, stock_modules=["i2c-dev", "at24"]),
                "modprobe i2c-dev; sleep 3") as owner:
        yield owner


def plug(owner, plugged):
    switch = f"i2ctransfer -y 1 w1@{SWITCH} {plugged << OLED}"
    owner.send(f"snap 'plug {OLED}'" if plugged else f"{switch}; snap 'unplug {OLED}'")
    owner.shell(f"{switch}; sleep 1")


def test_an_absent_panel_is_named_with_the_free_addresses_that_answer(owner):
    """The SH1106 at 0x3d answers too, but has a driver."""
    absent = [f"no acknowledge at {address} (-EREMOTEIO)" for address in ("0x3c", "0x3f")]
    free = "; free addresses from 0x3c to 0x3f that answer: 0x3e"
    assert owner.sees[STRAYED].transfers == 0, "the driver addresses only its own chip"
    said = owner.shell("pagelcdctl status || echo failed")
    assert said.endswith(f"i2c1.3c: {absent[0]}{free}\ni2c1.3f: {absent[1]}{free}\nfailed\n")
    assert re.findall(r"^(\S+): (\w+), (\d+x\d+)", said, re.M) == [
        ("i2c1.3c", "ssd1306", "128x64"), ("i2c1.3d", "sh1106", "128x64"),
        ("i2c1.3f", "st7567s", "128x64"), ("spi0.0", "pcd8544", "84x48"),
        ("spi0.1", "mini12864", "128x64")]
    assert sorted(re.findall(r"ERROR\* (.*)", owner.shell("dmesg"))) == absent
    assert "run 'sudo modprobe i2c-dev'" in owner.shell(
        "rmmod i2c-dev; pagelcdctl status; modprobe i2c-dev")


def test_status_suggests_ignore_nak_where_nothing_answers(owner):
    said = owner.shell(f"modprobe at24; echo 24c02 0x3e >{BUS}/new_device; pagelcdctl status; "
                       f"echo 0x3e >{BUS}/delete_device")
    assert re.search("that answer: none.*ignore-nak", said)


def test_detect_finds_the_free_address_and_sends_it_nothing(owner):
    before = owner.sees[STRAYED].bytes
    said = owner.shell("pagelcdctl detect")
    assert re.findall(r"^i2c1.(3.): (enabled already|something answers)", said, re.M) == [
        ("3c", "enabled already"), ("3d", "enabled already"), ("3e", "something answers"),
        ("3f", "enabled already")]
    assert "  sudo pagelcdctl enable st7567s addr=0x3e\n" in said
    assert owner.sees[STRAYED].bytes == before


def test_a_panel_comes_up_when_it_is_plugged_in(owner):
    for _ in "late", "again":
        owner.shell(f"clear_console; {DRAW}")
        assert owner.sees[OLED].off
        plug(owner, True)
        assert owner.sees[OLED].on and owner.sees[OLED].picture == NOISE
        assert owner.shell(f"cat {PANELS[OLED].device}/error") == "\n"
        plug(owner, False)
        owner.shell(f"cat /dev/zero >/dev/$(ls {PANELS[OLED].device}/graphics) 2>&- || true")
    plug(owner, True)


def test_sleep_and_wake_name_each_display_that_they_cannot_reach(owner):
    def failures(command):
        said = owner.shell(f"pagelcdctl {command} || echo failed")
        return re.findall(r"^pagelcdctl: (\S+): no acknowledge|^failed", said, re.M)

    assert failures("sleep ssd1306") == [] and owner.sees[OLED].off
    assert failures("wake ssd1306") == [] and owner.sees[OLED].on
    plug(owner, False)
    assert failures("sleep") == ["i2c1.3c", "i2c1.3f", ""]
    assert owner.sees[ODD].off and owner.sees[NOKIA].off
    assert owner.shell("pagelcdctl status").count("dark: it is asleep") == len(PANELS) - 2
    assert failures("wake") == ["i2c1.3c", "i2c1.3f", ""]
    assert owner.sees[ODD].on and owner.sees[NOKIA].on
    plug(owner, True)
    assert owner.sees[OLED].on


def test_the_pattern_is_lit_on_an_oled(owner):
    owner.send("snap_test pattern")
    assert owner.sees[OLED].picture == bitmaps.inverted(pattern_picture())
    assert owner.sees[NOKIA].picture == pattern_picture(84, 48)
    assert owner.sees[PRINTER].picture == pattern_picture()


def test_tuning_an_oled(owner):
    assert re.findall(r"^  (\S+)", owner.tune("sh1106").partition("way round")[2], re.M) == [
        "+", "r", "h", "arrows", "i", "Enter", "Escape"]
    assert "contrast 159" in owner.press("++rh" + RIGHT)
    assert owner.sees[ODD].picture == bitmaps.inverted(pattern_picture())
    assert owner.sees[ODD].contrast == 159
    owner.press("\r")
    assert set(owner.config().splitlines()[1].split(",")[1:]) == {
        "addr=0x3d", "com-sequential=1", "contrast=159", "seg-reverse=0", "x-offset=3"}


def test_tuning_a_chip_that_cannot_move_its_picture(owner):
    assert "arrows" not in owner.tune("pcd8544")
    assert owner.press("hvr" + LEFT).strip() == ""
    assert "the display's limit" in owner.press("+" * 40)
    assert owner.sees[NOKIA].microvolt == 8400000
    owner.press(ESCAPE)
    assert owner.sees[NOKIA].microvolt == 6420000


def test_set(owner):
    assert "In effect now: contrast=9\n" in owner.shell("pagelcdctl set i2c1.3c contrast=9")
    assert "In effect now: contrast=50\n" in owner.shell("pagelcdctl set mini12864 contrast=50")
    assert (owner.sees[OLED].contrast, owner.sees[PRINTER].contrast) == (9, 50)
    assert "After a reboot: addr=0x3e" in owner.shell("pagelcdctl set st7567s addr=0x3e")


def test_consoles(owner):
    for panel, tty, picture in ((NOKIA, 8, console_picture(["hello"], 84, 48)),
                                (OLED, 15, spleen().render(["hello"]))):
        owner.shell(f"pagelcdctl console {PANELS[panel].overlay}; clear_console /dev/tty{tty}; "
                    f"printf hello >/dev/tty{tty}")
        assert owner.sees[panel].picture == picture


def test_an_idle_console_blanks_an_oled(owner):
    def is_lit_after(command):
        owner.shell(command)
        assert owner.sees[OLED].on != owner.sees[OLED].off
        return owner.sees[OLED].on

    files = " ".join(f"{PANELS[panel].device}/console_blank_sec" for panel in (OLED, NOKIA))
    assert owner.shell(f"cat {files}") == "600\n0\n"
    owner.shell("pagelcdctl set ssd1306 blank-sec=5; printf '\\033[?25h' >/dev/tty15")
    assert is_lit_after("sleep 4")
    assert not is_lit_after("sleep 1"), "the cursor's blinking is no activity"
    assert is_lit_after("printf ! >/dev/tty15")
    assert not is_lit_after("chvt 1; sleep 6"), "nor does it take the keyboard to blank"
    assert is_lit_after(f"chvt 15; sleep 1; {DRAW}; sleep 20"), "a program's picture stays"
    assert is_lit_after("echo text >/dev/tty15; sleep 6"), "also with a little text in it"
    assert not is_lit_after("clear_console /dev/tty15; echo back >/dev/tty15; sleep 6")


def test_nothing_is_violated(owner):
    assert [seen.violation for seen in owner.sees] == [""] * len(PANELS)
