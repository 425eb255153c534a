# SPDX-License-Identifier: GPL-2.0
"""Several of show and luma on one panel, and luma where owners run it."""

import pytest

from harness import bitmaps, guestctl, manual
from harness.board import Board
from harness.guestctl import CONTAINER, said, spleen_picture
from harness.pi import Pi
from harness.properties import NO_RESYNC
from harness.scene import Scene

pytestmark = pytest.mark.deep

PANELS = [Board("ssd1306", NO_RESYNC),
          Board("gy12864", NO_RESYNC + "backlight = <&light>;", model={"light": 4}),
          Board("sh1106", slot=1, pluggable=True)]
LIGHT = '/ { light: light { compatible = "gpio-backlight"; gpios = <&gpio 4 0>; }; };'
CORNER = bitmaps.draw(128, 64, lambda x, y: x < 10 and y < 5)
NOISE = bitmaps.noise(1)

SET_UP = """
modprobe -a gpio_backlight spi-bcm2835 pagelcd-ssd1306 pagelcd-st7567
export PYTHONPATH=/usr/local/bin
python3 -c 'import luma.core.render, luma.core.cmdline, pagelcd.luma, pagelcd.draw.status_screen'
oled() { pagelcdctl show --panel i2c1.3c "$@"; }
ends() { for _ in $(seq 20); do [ -d "/proc/$1" ] || break; sleep 0.2; done; ! kill "$1" 2>&-; }
timely() { since=$(date +%s); "$@"; [ $(($(date +%s) - since)) -le 3 ]; }
chgrp 44 /dev/fb* /dev/dri/*; chmod 660 /dev/fb* /dev/dri/*
clear_console
"""
IMPORTS = """
import os, sys, time
from luma.core.render import canvas
from pagelcd.luma import device, lcd
def corner(panel):
    with canvas(panel) as draw:
        draw.rectangle((0, 0, 9, 4), fill=1)
"""
OBEY = IMPORTS + """
for line in sys.stdin:
    exec(line)
    print("done", flush=True)
"""
LOOP = IMPORTS + """
panel = device("i2c1.3c")
while True:
    corner(panel)
    time.sleep(0.3)
"""
ANIMATION = IMPORTS + """
panel, start, used = lcd("spi0.0"), time.monotonic(), time.process_time()
for _ in range(75):
    corner(panel)
print("animation:", time.monotonic() - start, time.process_time() - used)
"""
AS_VIDEO = """
import os, sys
os.setgroups([44]); os.setgid(1000); os.setuid(1000)
from pagelcd.cli import main
sys.exit(main(sys.argv[1:]))
"""


def lit(lines, size=(16, 32)):
    return spleen_picture(lines, size)


def python(scene, code):
    return f"python3 {scene.file(IMPORTS + code)}"


def two_scripts(scene):
    second = python(scene, 'corner(device("i2c1.3c"))')
    scene.do(f"start python3 {scene.file(OBEY)}")
    scene.ask('panel = device("i2c1.3c")', "corner(panel)")
    scene.do(second, "snap 'dark: the second has left'")
    scene.ask("corner(panel)")
    scene.expect("lit again by the first", CORNER)
    scene.ask("panel.hide()", "corner(panel)")
    scene.do("snap 'dark: hidden'")
    scene.ask("panel.show()")
    scene.do("oled Newer 2>/dev/null", "stop")
    scene.expect("outlasts an older script", lit(["Newer"]))


def holding(scene):
    scene.do(f"python3 {scene.file(LOOP)} & loop=$!", "sleep 2", "say overdrawn oled Alert",
             "oled --for 3 Alert & holder=$!")
    scene.expect("held: over a script", lit(["Alert"]), wait=2)
    scene.do("wait $holder")
    scene.expect("held: the script goes on", CORNER)
    scene.do("kill $loop", "pagelcdctl show --panel i2c1.3c --stats & stats=$!", "snap stats 2",
             "oled --for 3 Alert & holder=$!")
    scene.expect("held: over the status", lit(["Alert"]), wait=2.5)
    scene.do("wait $holder", "hostname later", "snap 'stats go on' 2", "oled --off", "ends $stats")

    scene.do("printf behind >/dev/tty1", "oled --for 1 Alert")
    scene.expect("held: the console is back", bitmaps.kernel_font().render(["behind"]))
    scene.do("pagelcdctl show --panel i2c1.3c --stats & stats=$!", "sleep 1",
             "touch /dev/fb0; chmod 660 /dev/fb0; sleep 1.5", "say touched kill -0 $stats",
             f"python3 {scene.file(AS_VIDEO)} show --panel i2c1.3c --for 30 Alert & holder=$!",
             "sleep 1", "kill $stats; timely wait $stats")
    scene.expect("held: the status has ended", lit(["Alert"]), wait=0.6)
    scene.do("timely oled --off", "timely wait $holder")


def leaving(scene):
    scene.do(python(scene, 'corner(device("i2c1.3c"))'), "snap 'dark: a script has left'",
             f"cat {scene.file(bitmaps.xrgb8888(NOISE))} >/dev/fb0")
    scene.expect("lit again by a write", NOISE)
    scene.do("pagelcdctl show --panel spi0.0 Hello; pagelcdctl show --panel spi0.0 --off")
    scene.expect("given back: an LCD", None, bitmaps.draw(128, 64, lambda x, y: True))
    scene.do("oled --off", "echo 2 >/sys/class/graphics/fb0/device/console_blank_sec",
             "oled --for 1 Alert", "pagelcdctl test -s 1 i2c1.3c",
             "snap 'dark: idle as before' 2.5",
             "echo 0 >/sys/class/graphics/fb0/device/console_blank_sec")


def moving(scene):
    frames = "for n in $(seq 40); do printf '\\f%s\\n' $n; sleep 0.05; done"
    count = "awk '/^frames/ { print $2 }' /sys/kernel/debug/dri/2/stats"
    scene.do(f"before=$({count}); (sleep 1; {frames}) | pagelcdctl show --panel spi0.0 -",
             f'sleep 0.2; echo "frames: $(($({count}) - before))"')
    title = "A title that is too long for the display"
    for name, option in ("scrolling", ""), ("scrolling notice", "--for 30"):
        scene.do(f"pagelcdctl show --panel spi0.0 {option} --scroll '{title}' Still & mover=$!",
                 f"snap '{name} 1' 2", f"snap '{name} 2' 1", "kill $mover; wait $mover || true")


def stuck_bus(scene):
    scene.do("echo 1 >/sys/module/wire_time/parameters/stuck", "say stuck oled Stuck",
             "say stuck-status pagelcdctl status", "echo 0 >/sys/module/wire_time/parameters/stuck",
             "say mended oled Mended")
    scene.expect("outlasts a stuck bus", lit(["Mended"]), wait=0)


def readers(scene):
    scene.do("oled Newer", "mkfifo /tmp/in", "oled - </tmp/in & older=$!", "exec 5>/tmp/in",
             "sleep 1", "oled Newer", "ends $older", "exec 5>&-")
    scene.expect("outlasts an older reader", lit(["Newer"]))

    scene.do("oled - </tmp/in & reader=$!", "exec 5>/tmp/in", r"printf '\r10%%' >&5", "sleep 1",
             r"printf '\r20%%' >&5")
    scene.expect("in place", lit(["20%"], (32, 64)), wait=0.6)
    scene.do(r"for clear in '\033[H\033[2J' '\f'; do printf $clear; sleep 0.6; echo 20%; done >&5",
             "snap 'cleared twice' 0.6", "exec 5>&-; wait $reader")


def hang_up(scene):
    """The guest has no nohup, which does no more than this."""
    scene.do("(trap '' HUP; exec pagelcdctl show --panel i2c1.3c --stats) & stats=$!",
             "sleep 1; kill -HUP $stats; sleep 1.5", "say nohup kill $stats", "wait $stats")


def saved_and_absent(scene):
    scene.do("cd /var; mkdir -p lib/pagelcd/show lib/pagelcd/shutdown; cd lib/pagelcd",
             "touch show/i2c1.3c.json show/spi0.0.json shutdown/i2c1.3c.json",
             'saved() { echo "$1:" $(find * -type f | sort); }',
             "oled Saved; say off pagelcdctl show --off; say piped oled --off | cat",
             f"say video python3 {scene.file(AS_VIDEO)} show --off --boot; saved kept")
    scene.expect("given back", bitmaps.kernel_font().render(["behind"]))
    scene.do("oled Saved; oled --off --shutdown; saved 'no goodbye'")
    scene.expect("outlasts the goodbye", lit(["Saved"]))
    scene.do("oled --off --boot; saved 'no logo'; cd /")
    scene.expect("given back for good", bitmaps.kernel_font().render(["behind"]))
    scene.do("say absent pagelcdctl show --panel sh1106 Hello",
             "say absent-luma " + python(scene, 'corner(device("sh1106"))'))


def luma_lcd(scene):
    scene.do(f"start python3 {scene.file(OBEY)}")
    scene.ask('panel = lcd("gy12864")', "corner(panel)")
    scene.expect("lcd: 1 is dark", None, bitmaps.inverted(CORNER))
    for value in "False", "40.0":
        scene.ask(f"panel.backlight({value})")
        scene.do(f"snap 'backlight {value}'")
    scene.do("stop")
    scene.expect("lcd: stays", None, bitmaps.inverted(CORNER))
    scene.do(f"python3 {scene.file(ANIMATION)}")


def containers(scene):
    script = scene.file(IMPORTS + "panel = device(); panel.persist = True\n"
                        "panel.contrast(9); corner(panel)")
    for node in "/dev/fb0", "/dev/pagelcd/i2c1.3c/fb":
        scene.do("oled Before",
                 f"say {node} unshare -m sh -e {scene.file(CONTAINER)} {node} {script}")
        scene.expect(f"container: {node}", CORNER)


def recipes(scene):
    """The manual's, for a Pi with one panel"""
    scene.do("for other in $SPI /sys/bus/i2c/devices/1-003d; do",
             "basename $other >$other/driver/unbind; done")
    program = scene.file(IMPORTS + """
from luma.core import cmdline
panel = cmdline.create_device(cmdline.create_parser("").parse_args(sys.argv[1:]))
panel.persist = True
corner(panel)""")
    wrapper = manual.example("migrating.md", "Programs that call `create_device`")
    scene.do("oled Before", f"python3 {scene.file(wrapper)} {program} --display ssd1306")
    scene.expect("create_device", CORNER)
    own = manual.example("show.md", "A status screen of your own")
    scene.do("hostname kitchen", f"sh {scene.file(own)} &", "snap own 2")


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do(guestctl.FUNCTIONS, SET_UP)
    for part in (two_scripts, holding, leaving, moving, stuck_bus, readers, hang_up,
                 saved_and_absent, luma_lcd, containers, recipes):
        part(scene)
    pi = Pi(PANELS, tree=LIGHT, stock_modules=["gpio_backlight"])
    return scene.play(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES))


@pytest.mark.parametrize("name", ["lit again", "outlasts", "held", "in place", "given back", "lcd",
                                  "container", "create_device"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_the_display_is_dark_only_when_it_should_be(played):
    assert [played.run[name].off for name in played.run.snaps if name.startswith("dark")] == \
        [True] * 4


def test_the_nodes_time_is_nobodys_business(played):
    assert said(played.run, "touched") == ["exit 0"]


def test_every_screen_of_a_quick_program_is_shown(played):
    assert int(played.said("frames")) == 40


@pytest.mark.parametrize("name", ["scrolling", "scrolling notice"])
def test_a_long_line_moves_at_its_pace(played, name):
    first, second = (played.run.snaps[f"{name} {n}"][1].picture for n in (1, 2))
    assert first[16:32] == second[16:32] == bitmaps.inverted(lit(["Still"], (8, 16)))[:16]
    # A snap takes a twentieth of a second.
    assert [moved for moved in range(60) if [row[moved:] for row in first[:16]]
            == [row[:128 - moved] for row in second[:16]]] in ([25], [26], [27])


def test_a_stuck_bus_fails_the_command_and_is_explained(played):
    message, status = said(played.run, "stuck")
    assert "i2c1.3c: " in message and "ETIMEDOUT" in message and status == "exit 1"
    assert any("holds SDA or SCL low" in line for line in said(played.run, "stuck-status"))
    assert said(played.run, "mended") == ["exit 0"]


def test_show_warns_of_a_running_script(played):
    warning, status = said(played.run, "overdrawn")
    assert "a luma script is using i2c1.3c" in warning and "--for" in warning and status == "exit 0"


def test_the_status_goes_on_after_a_hold_and_a_hang_up(played):
    assert played.run["stats go on"].picture[:12] not in (played.run["stats"].picture[:12],
                                                          lit(["Alert"])[:12])
    assert said(played.run, "nohup") == ["exit 0"]


def test_clearing_sends_no_blank_frame(played):
    assert played.run["cleared twice"].bytes == played.run["in place"].bytes


def test_off_deletes_only_what_it_is_told_to(played):
    assert [played.said(name).split() for name in ("kept", "no goodbye", "no logo")] == [
        ["show/i2c1.3c.json", "show/spi0.0.json", "shutdown/i2c1.3c.json"],
        ["show/i2c1.3c.json", "show/spi0.0.json"], ["show/spi0.0.json"]]
    assert said(played.run, "video") == [
        "pagelcdctl: --off --boot needs root; try it with sudo", "exit 1"]


def test_off_tells_a_terminal_how_to_delete(played):
    boot, shutdown, _ = said(played.run, "off")
    assert "show --off --boot' deletes" in boot and "show --off --shutdown' deletes" in shutdown
    assert said(played.run, "piped") == ["exit 0"]


def test_a_panel_that_does_not_answer_is_named(played):
    reason = "i2c1.3d: no acknowledge at 0x3d"
    message, status = said(played.run, "absent")
    assert reason in message and status == "exit 1"
    warning, *_, status = said(played.run, "absent-luma")
    assert f"RuntimeWarning: {reason}" in warning and status == "exit 0"


def test_lcd_switches_the_backlight(played):
    assert [played.run.snaps[name][1].light
            for name in ("lcd: 1 is dark", "backlight False", "backlight 40.0")] == [1, 0, 1]


def test_an_animation_keeps_to_the_panels_rate(played):
    """These are seconds of the instruction counter, and the panel has 75 frames in one."""
    seconds, busy = map(float, played.said("animation").split())
    assert seconds == pytest.approx(1, abs=0.03) and busy < 0.25


def test_a_container_is_told_why_it_cannot_dim(played):
    assert "read-only here" in said(played.run, "/dev/fb0")[0]


def test_the_manuals_own_status_screen(played):
    assert played.run["own"].picture[:16] == spleen_picture(["kitchen"], (8, 16))[:16]


def test_nothing_is_violated(played):
    assert played.run.violations == []
