# SPDX-License-Identifier: GPL-2.0
"""make demo, with a terminal and without."""

import os
import pty
import re
import subprocess
import termios

import pytest

from demo import as_text
from harness import bitmaps
from harness.checkout import TOP, run
from harness.bitmaps import read_png
from harness.guestctl import console_picture, spleen, spleen_picture

pytestmark = pytest.mark.deep


def test_the_manual_shows_what_the_script_draws():
    run("make", "demo", cwd=TOP)
    lines = ["# uname -sm", "Linux aarch64", "# ls /dev/dri", "card0", "# ls /dev/fb*",
             "/dev/fb0", "# _"]
    title = [row + "..." for row in spleen().render(["         pagelcd"], 125, 8)]
    expected = title + console_picture(lines, height=56)
    assert read_png(TOP / "build/demo-gy12864.png") == expected
    assert read_png(TOP / "Documentation/images/demo.png") == expected


def test_an_oled_on_i2c_has_lit_text():
    run("make", "demo", "PANEL=sh1107", cwd=TOP)
    picture = read_png(TOP / "build/demo-sh1107.png")
    assert len(picture) == 128 and picture[8:16] == spleen().render(["# uname -sm"], 128, 8)


def test_keys_reach_a_shell_on_the_display_which_has_show():
    hello = bitmaps.inverted(spleen_picture(["Hello"], (16, 32)))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (50, 140))
    with subprocess.Popen(["timeout", "--foreground", "300", "make", "demo", "PANEL=bg12864a"],
                          cwd=TOP, stdin=theirs, stdout=theirs) as demo:
        os.close(theirs)
        for awaited, keys in ((b"Type into", b"show Hello\r"),
                              (on_screen(hello, 16), b"clear; echo $((6 * 7))\r"),
                              (on_screen(console_picture(["42"]), 0), b"\x1d"),
                              (b"demo: saved", b"")):
            screen = b""
            while awaited not in screen:
                screen += os.read(ours, 1 << 16)
            os.write(ours, keys)
    assert demo.returncode == 0
    assert read_png(TOP / "build/demo-bg12864a.png")[:8] == console_picture(["42"])[:8]


def on_screen(picture, y):
    """Two rows of pixels, as half blocks"""
    return as_text(picture[y:y + 2]).encode()


@pytest.mark.parametrize("words, message", [
    ("PANEL=oled", "no panel 'oled'; choose from .*gy12864, "),
    ("PANEL=ssd1306 height=32 V=1", "leave out height=32\n")])
def test_what_it_cannot_show_is_refused(words, message):
    done = subprocess.run(["make", "demo", *words.split()], cwd=TOP, capture_output=True, text=True)
    assert done.returncode and re.search(message, done.stderr)
