# SPDX-License-Identifier: GPL-2.0
"""list, set --unset, status --json and the completion."""

import argparse
import json
import re
import subprocess

import pytest

from harness.card import LINE
from harness.checkout import TOP
from pagelcd import cli, completion
from pagelcd.facts import PANELS


def test_list_describes_every_panel(pi):
    rows = {name: rest for line in pi.ctl("list").splitlines()[1:]
            for name, *rest in [re.split("  +", line)]}
    assert [name for name in rows if " " not in name] == sorted(PANELS)
    assert rows["ssd1306 height=32"] == ["SSD1306", "i2c", "128x32", "The 0.91 inch OLED"]
    assert {row[2] for row in rows.values() if "0.91" in row[3]} == {"128x32"}
    assert rows["pcd8544"] == ["PCD8544", "spi", "84x48",
                               "The display of the Nokia 5110 and 3310, on a PCD8544"]
    assert [rows[name][:3] for name in ("ssd1315", "bg12864a", "ks0108-192x64", "sbn0064g")] == [
        ["SSD1315", "i2c", "128x64"], ["SBN0064G", "parallel", "128x64"],
        ["KS0108", "parallel", "192x64"], ["SBN0064G", "parallel", "128x64"]]


def test_each_row_of_the_list_can_be_typed_as_it_stands(pi):
    for line in pi.ctl("list").splitlines()[1:]:
        assert "warning" not in pi.ctl(f"enable -n {line.partition('  ')[0]}")


def test_disable_says_when_it_takes_effect(pi):
    pi.config.write_bytes(LINE)
    assert pi.ctl("disable").endswith("at the next boot.\n")


@pytest.mark.parametrize("before, words, after", [
    (",invert,contrast=30", "--unset contrast", ",invert"),
    (",invert,contrast=30", "--unset contrast invert", ""),
    (",invert,contrast=30", "spi0.0 rotate=90 --unset contrast,invert", ",rotate=90"),
    (",invert", "--unset invert gy12864", ""),
    (",invert", "--unset rotate", ",invert"),
    (",contrats=3", "--unset contrats", ""),
    (",backlight-pwm,backlight-pwm-chan=2", "--unset backlight-pwm", ""),
])
def test_unset_takes_parameters_out(pi, before, words, after):
    pi.config.write_text(f"dtoverlay=pagelcd-gy12864{before}\n")
    pi.ctl(f"set {words}")
    assert pi.config.read_text() == f"dtoverlay=pagelcd-gy12864{after}\n"


@pytest.mark.parametrize("words, message", [
    ("--unset contrats", "did you mean contrast?"),
    ("--unset contrast=3", "names without values"),
    ("invert --unset invert", "both set and unset"),
    ("--unset contrast", "contrast can be at most"),
])
def test_unset_names_a_mistake_and_changes_nothing(pi, words, message):
    pi.config.write_bytes(line := LINE[:-1] + b",ratio=55,contrast=10\n")
    assert message in pi.ctl(f"set {words}", status=1)
    assert pi.config.read_bytes() == line


def test_unset_gives_a_running_panel_its_defaults(pi):
    files = {"contrast": "9", "regulation_ratio": "50", "invert": "1", "dither": "ordered"}
    device = pi.has_running("gy12864", "spi0.0", files)
    pi.config.write_bytes(LINE[:-1] + b",contrast=9,invert,dither=ordered,rotate=90\n")
    assert pi.ctl("set --unset contrast invert dither rotate").endswith(
        "In effect now: contrast=default invert=default dither=default\n"
        "After a reboot: rotate=default\n")
    assert [(device / name).read_text() for name in files] == ["37", "50", "0", "none"]


def test_status_as_json_says_what_the_text_does(pi):
    pi.has_running("gy12864", "spi0.0", {
        "contrast": "37\n", "dither": "none\n", "drm/card1/card1-SPI-1/modes": "128x64\n",
        "graphics/fb2/name": "", "error": "bus error\n"})
    pi.write("dev/pagelcd/spi0.0/fb", b"")
    text = pi.ctl("status", status=1).splitlines()
    assert text[:5] == ["spi0.0: gy12864, 128x64", "  /dev/dri/card1",
                        "  /dev/fb2, also /dev/pagelcd/spi0.0/fb", "  contrast=37 dither=none",
                        "spi0.0: bus error"]
    assert json.loads(pi.ctl("status --json", status=1)) == {
        "ok": False, "problems": text[4:],
        "panels": [{"name": "spi0.0", "model": "gy12864", "width": 128, "height": 64,
                    "card": "/dev/dri/card1", "fb": "/dev/fb2", "error": "bus error",
                    "links": {"fb": "/dev/pagelcd/spi0.0/fb"},
                    "settings": {"contrast": 37, "dither": "none"}}]}


def test_status_is_json_even_if_config_txt_cannot_be_read(pi):
    said = json.loads(pi.ctl(f"--config {pi.root}/none status --json", status=1))
    assert said["problems"] == [f"{pi.root}/none: No such file or directory"]


@pytest.mark.parametrize("line, words", [
    ("d", "detach detect disable"), ("--v", "--version"), ("status ", "--help --json -h"),
    ("enable ssd1306", "ssd1306 ssd1306-spi"), ("enable -n gy12864 co", "com-reverse contrast="),
    ("enable sh1106 invert addr=", "0x3c 0x3d 0x3e 0x3f"), ("enable sh1106 dither=o", "ordered"),
    ("enable gy12864 speed=", ""), ("enable typo ", ""), ("disable ", "gy12864 spi0.0"),
    ("test -s 3 g", "gy12864"), ("set spi0", "spi0-0 spi0-1 spi0.0"), ("set spe", "speed="),
    ("set spi0.0 rotate=1", "180"), ("set --unset ", "invert rotate"), ("--config ", ""),
    ("set --uns ", "invert rotate"), ("screenshot --panel g", "gy12864"), ("test -h -s ", ""),
])
def test_bash_completes(pi, line, words):
    pi.config.write_bytes(LINE[:-1] + b",invert,rotate=90,$(odd)\n")
    script = """. tools/pagelcdctl.bash; COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDBREAKS=' ='
                _pagelcdctl tools/pagelcdctl; echo "${COMPREPLY[*]}" """
    done = subprocess.run(["/bin/bash", "-c", script, "-", f"pagelcdctl --root {pi.root} {line}"],
                          cwd=TOP, capture_output=True, text=True, check=True)
    assert done.stdout == f"{words}\n"


def test_a_new_command_is_completed_from_its_parser_alone(pi):
    command = argparse.ArgumentParser()
    command.add_mutually_exclusive_group().add_argument("-p", "--panel")
    pi.config.write_bytes(LINE)
    assert [completion.candidates(cli._parser(), {"blink": command},
                                  [f"--root={pi.root}", *line.split(" ")])
            for line in ("bl", "blink --p", "blink -p ")] == [
        ["blink"], ["--panel"], ["gy12864", "spi0.0"]]


@pytest.mark.parametrize("line, status, said", [
    ("enable x -h", 0, "usage: pagelcdctl enable [-h] [-n] PANEL [PARAM ...]"),
    ("test --seconds", 2, "[PANEL]\npagelcdctl test: error: argument -s/--seconds: expected one"),
    ("enable -n", 2, "arguments are required: PANEL"),
    ("show a --centre b", 2, "unrecognized arguments: --centre\n"),
    ("sleep a b", 2, "unrecognized arguments: b\n"),
    ("status a", 2, "unrecognized arguments: a\n")])
def test_a_wrong_call_gets_the_usage(pi, capsys, line, status, said):
    with pytest.raises(SystemExit, match=str(status)):
        pi.ctl(line)
    assert said in "".join(capsys.readouterr())


def test_words_keep_their_order_around_options():
    args = cli._parser().parse_args(["show", "-5°C", "a", "--size", "8", "-a b", "--", "--off"])
    assert (args.lines, args.size, args.off) == (["-5°C", "a", "-a b", "--off"], 8, None)
