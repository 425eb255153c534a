# SPDX-License-Identifier: GPL-2.0
"""An OLED goes dark under an idle console, and never under a program's picture."""

import pytest

from harness import bitmaps, build, mainline
from harness.board import Board
from harness.kernels import OLD_AND_NEW, kernel
from harness.pi import Pi

pytestmark = pytest.mark.deep

OLED = Board("ssd1306", "pagelcd,console-blank-sec = <5>;")
PICTURE = bitmaps.noise(1)

SCRIPT = """
autoload
for turns in 1 2 3 0; do
    echo $turns >/sys/class/graphics/fbcon/rotate
    printf '\\033[?25hA' >/dev/tty1
    snap "lit: rotation $turns" 4.5
    snap "dark: rotation $turns" 1
    printf '\\bB' >/dev/tty1
    snap "lit: a character in the same place, rotation $turns"
done
for way in write mmap; do
    case $way in
    write) cat /picture >/dev/fb0 ;;
    mmap) echo store 0 /picture 0 32768 | fbpaint ;;
    esac
    sleep 1
    printf A >/dev/tty1
    snap "lit: a character after $way" 20
    printf '\\033[2J' >/dev/tty1
    snap "dark: cleared after $way" 5.5
done
printf A >/dev/tty1
sleep 0.01
cat /picture >/dev/fb0
snap "lit: a picture just after a character" 20
"""


def wrong(run):
    return [name for name in run.snaps if name != "exit 0"
            and not (run[name].on if name.startswith("lit") else run[name].off)]


@pytest.mark.parametrize("linux", OLD_AND_NEW)
def test_fbcon(linux):
    run = Pi([OLED], linux, programs=["fbpaint"], files={"picture": bitmaps.xrgb8888(PICTURE)},
             cmdline="fbcon=font:VGA8x16,rotate:1").run(SCRIPT)
    assert wrong(run) == run.warnings == run.violations == []


def test_drm_log_is_a_console_too():
    without = Board("ssd1306", "pagelcd,no-console;", slot=1)
    modules = [*build.modules(kernel("backports")), *mainline.drm_log("backports")]
    cmdline = "drm_client_lib.active=log console=drm_log console=ttyAMA0"
    run = Pi([OLED, without], "backports", modules=modules, cmdline=cmdline).run(f"""
        autoload
        [ ! -e {OLED.device}/graphics ]
        for line in 1 2 3; do
            echo "<0>line $line" >/dev/kmsg
            snap "lit: $line" 4
        done
        snap dark 1.5
        echo '<0>again' >/dev/kmsg
        snap "lit: again"
    """)
    assert wrong(run) == run.violations == []
    assert run["lit: 1"].picture != run["lit: 2"].picture
    assert run.snaps["lit: 1"][1].off
