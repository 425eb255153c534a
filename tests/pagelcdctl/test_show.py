# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl show and pagelcd.luma on a Pi with no monitor, no systemd and no udev."""

import pytest

from harness import bitmaps, guestctl, manual
from harness.board import Board
from harness.guestctl import fixed_picture, said, spleen_picture
from harness.kernels import kernel
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.deep

LCD = Board("gy12864")
OLED = Board("ssd1306", "pagelcd,contrast = <77>; pagelcd,threshold = <64>;")
NOKIA = Board("pcd8544", "rotation = <90>; pagelcd,fbdev-depth = <16>;", slot=1)
NOISE = bitmaps.noise(1)
BLACK = bitmaps.draw(128, 64, lambda x, y: 0)

SET_UP = f"""
modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-ssd1306 pagelcd-pcd8544
OLED={OLED.device} BRIGHTNESS=/sys/class/backlight/1-003c
export PYTHONPATH=/usr/local/bin
lcd() {{ pagelcdctl show --panel spi0.0 "$@"; }}
oled() {{ pagelcdctl show --panel ssd1306 "$@"; }}
ends() {{
    for _ in $(seq 20); do [ -d "/proc/$1" ] || break; sleep 0.5; done
    ! kill "$1" && wait "$1"
}}
# Python's start takes its time.
await() {{ for _ in $(seq 100); do ! cmp -s "$1" /tmp/before && break; sleep 0.2; done; }}
chmod 600 /dev/tty*
chgrp 44 /dev/fb*; chmod 660 /dev/fb*
"""

LUMA = """
import os, sys
os.setgroups([44]); os.setgid(1000); os.setuid(1000)
from luma.core.render import canvas
from pagelcd.luma import device
for line in sys.stdin:
    try:
        exec(line)
        print("done", flush=True)
    except Exception as error:
        print(f"{line.split()[-1]}: {type(error).__name__} {error}", file=sys.stderr)
        print("failed", flush=True)
"""
DRAW = "with canvas(panel) as draw: draw.rectangle((0, 0, 9, 4), fill=1)"


def corner(width=128, height=64):
    return bitmaps.draw(width, height, lambda x, y: x < 10 and y < 5)


def text_stays(scene, lit):
    hello = bitmaps.inverted(lit(["Hello", "%s $é"], (16, 32)))
    scene.do("lcd Hello '%s $é'", "oled 21°C", "pagelcdctl show --panel spi0.1 Nokia 5110")
    scene.expect("text", hello, lit(["21°C"], (32, 64)),
                 bitmaps.inverted(bitmaps.rotated(lit(["Nokia", "5110"], (8, 16), 48, 84), 90)))
    scene.do("seq 20 >/dev/tty1; chvt 2; chvt 1", "clear_console; echo behind >/dev/tty1")
    scene.expect("stays", hello, wait=1)
    scene.do("lcd --for 5 Note & notice=$!")
    scene.expect("text: a notice", bitmaps.inverted(lit(["Note"], (32, 64))), wait=3)
    scene.do("wait $notice", "lcd --off")
    scene.expect("off", bitmaps.lcd_console(["behind"]), lit(["21°C"], (32, 64)))


def refusals(scene, lit):
    scene.do("oled --size 8 Привет; snap cyrillic; oled -5°C",
             "say no-picture oled --image /script", "say which pagelcdctl show Hello")
    scene.expect("refused", None, lit(["-5°C"], (32, 64)))


def standard_input(scene, lit):
    scene.do("cat /dev/fb1 >/tmp/before; mkfifo /tmp/lines", "oled - </tmp/lines & reader=$!",
             r"exec 5>/tmp/lines; printf 'one \303' >&5; await /dev/fb1")
    scene.expect("input: as it comes", None, lit(["one"], (32, 64)))
    scene.do(r"printf '\251\n' >&5")
    scene.expect("input: split character", None, lit(["one é"], (16, 32)), wait=1)
    scene.do("seq 20000 >&5; exec 5>&-; wait $reader")
    scene.expect("input: scrolled", None, lit([str(n) for n in range(19993, 20001)], (5, 8)))


def status(scene, lit):
    scene.do("hostname kitchen; date -s '2026-12-24 21:59:30' >/dev/null",
             "cat /dev/fb1 >/tmp/before; oled --stats --sleep 22-7 & stats=$!",
             "await /dev/fb1; snap stats",
             "date -s '2026-12-24 22:00:00' >/dev/null; snap night 2",
             "date -s '2026-12-25 07:00:00' >/dev/null; snap morning 2",
             "oled Next; ends $stats")
    scene.expect("replaced", None, lit(["Next"], (32, 64)))


def luma(scene):
    scene.do("chgrp 44 $BRIGHTNESS/brightness; chmod g+w $BRIGHTNESS/brightness",
             f"start python3 {scene.file(LUMA)}")
    scene.ask('device("spi9") # absent', 'panel = device("i2c1.3c")', DRAW,
              "panel.contrast(200)", "panel.command(0xa7) # command")
    scene.expect("luma: drawn", None, corner())
    scene.ask("panel.hide()")
    scene.do("snap hidden")
    scene.ask("panel.show()")
    scene.expect("luma: shown", None, corner())
    scene.ask('panel = device("pcd8544")', DRAW)
    scene.expect("luma: at 16 bits", None, None, bitmaps.rotated(corner(48, 84), 90))
    scene.ask('panel = device("gy12864", rotate=1)', DRAW, "panel.contrast(255)",
              "panel.persist = True")
    scene.do("stop; echo more >/dev/tty1")
    scene.expect("luma: persists", bitmaps.rotated(corner(64, 128), 270))
    scene.do("pagelcdctl show --off")
    scene.expect("luma: off", bitmaps.lcd_console(["behind", "more"]), BLACK)


def examples(scene):
    """The manual's, for a Pi with one panel. Leaves the OLED unbound."""
    recipe = manual.example("programs.md", "With Pillow alone").replace("pagelcd/i2c1.3c/fb", "fb1")
    scene.do(f"python3 {scene.file(recipe)}; snap recipe")
    scene.do("for lcd in /sys/bus/spi/devices/*; do basename $lcd >$lcd/driver/unbind; done",
             f"python3 {scene.file(manual.example('programs.md', 'From Python'))}",
             "snap luma-example")
    low_bit_first = bytes(int(f"{byte:08b}"[::-1], 2) for byte in bitmaps.r1(NOISE))
    script = manual.example("migrating.md", "Raspberry Pi's overlays")
    scene.do(f"python3 {scene.file(script)} <{scene.file(bytes(1024) + low_bit_first)}")
    scene.expect("one bit a pixel", None, NOISE)
    scene.do("cat /dev/fb1 >/tmp/before; say gone oled --stats >/tmp/said & stats=$!",
             "await /dev/fb1; echo 1-003c >$OLED/driver/unbind; wait $stats; cat /tmp/said")


def dimming(scene):
    scene.do("say backlights ls /sys/class/backlight",
             "say first cat $BRIGHTNESS/brightness $BRIGHTNESS/max_brightness $OLED/threshold",
             "echo 5 >$BRIGHTNESS/brightness; snap dim; say dim cat $OLED/contrast",
             "echo 99 >$OLED/contrast",
             "say bright cat $BRIGHTNESS/brightness $BRIGHTNESS/actual_brightness",
             "echo 4 >$BRIGHTNESS/bl_power; snap bl-power; echo 0 >$BRIGHTNESS/bl_power")


# Debian 13's Python, Pillow, Spleen and luma, and Debian 12's
@pytest.fixture(scope="module", params=["6.12", "6.1-v6"])
def played(request):
    def lit(*layout):
        return spleen_picture(*layout, arch=kernel(request.param).userland)

    scene = Scene()
    scene.do(guestctl.FUNCTIONS, SET_UP)
    dimming(scene)
    text_stays(scene, lit)
    refusals(scene, lit)
    standard_input(scene, lit)
    status(scene, lit)
    luma(scene)
    examples(scene)
    pi = Pi([LCD, OLED, NOKIA], request.param,
            files=guestctl.fallback_fonts(kernel(request.param).userland))
    return scene.play(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES))


@pytest.mark.parametrize("name", ["text", "stays", "off", "refused", "input", "replaced", "luma",
                                  "one bit"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_refusals_name_their_cause(played):
    for name, words in (("no-picture", "/script is no picture"),
                        ("which", "say which display: i2c1.3c or spi0.0 or spi0.1"),
                        ("gone", "i2c1.3c has gone")):
        message, status = said(played.run, name)
        assert words in message and status == "exit 1"
    assert played.said("absent").startswith("DeviceNotFoundError no display 'spi9'; running now")
    assert played.said("command").startswith("NotImplementedError")


def test_this_pillow_draws_other_scripts(played):
    assert played.run.snaps["cyrillic"][1].picture == fixed_picture(["Привет"], 5, 8)


def test_the_status_is_shown_by_day(played):
    def has(snap, words):
        """Anywhere on the display, in the font that this host name gets."""
        wanted = spleen_picture([words], (6, 12), 6 * len(words), 12)
        picture = played.run.snaps[snap][1].picture
        return any([row[x:x + 6 * len(words)] for row in picture[y:y + 12]] == wanted
                   for x in range(128) for y in range(64))

    assert all(has("stats", words) for words in ("kitchen", "21:59", "no network", "CPU", "RAM"))
    assert played.run.snaps["night"][1].off
    assert played.run.snaps["morning"][1].on and has("morning", "07:00")


def test_luma_dims_and_hides_an_oled_and_leaves_an_lcds_voltage(played):
    snaps = played.run.snaps
    assert snaps["luma: drawn"][1].contrast == 200
    assert snaps["hidden"][1].off and snaps["luma: persists"][1].off
    assert snaps["luma: persists"][0].microvolt == snaps["text"][0].microvolt


@pytest.mark.parametrize("name", ["recipe", "luma-example"])
def test_the_manuals_examples_light_little_of_an_oled(played, name):
    oled = played.run.snaps[name][1]
    assert oled.on and 20 < "".join(oled.picture).count(".") < 500


def test_an_oleds_contrast_is_a_backlight_device(played):
    run = played.run
    assert said(run, "backlights") == ["1-003c", "exit 0"]
    assert said(run, "first")[:3] == ["77", "255", "64"]
    assert (run.snaps["dim"][1].contrast, said(run, "dim")[0]) == (5, "5")
    assert said(run, "bright")[:2] == ["99", "99"]
    assert run.snaps["bl-power"][1].contrast == 99


def test_the_kernel_and_the_chips_have_no_complaint(played):
    assert played.run.warnings == played.run.violations == []
