# SPDX-License-Identifier: GPL-2.0
"""A display that one application owns: no console, hand-overs, sleep, and the halt."""

import pytest

from harness import bitmaps, devicetree, firmware
from harness.board import Board
from harness.guestctl import HDMI
from harness.kernels import OLD_AND_NEW
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

WHITE, BLACK = (bitmaps.draw(128, 64, lambda x, y: white) for white in (True, False))
EMPTY = WHITE, BLACK, WHITE
NOISE, OTHER = bitmaps.noise(1), bitmaps.noise(2)
LIGHT = '/ { light: light { compatible = "gpio-backlight"; gpios = <&gpio 18 0>; }; };'
SET_UP = """
modprobe -a gpio_backlight spi-bcm2835 pagelcd-st7567 pagelcd-ssd1306 pagelcd-sbn0064g
ALL="$SPI /sys/bus/i2c/devices/1-003c $PARALLEL"
set_all() { for device in $ALL; do echo $2 >$device/$1; done; }
read_all() { echo "$1: $(for device in $ALL; do cat $device/$2; done | xargs)"; }
draw_all() { for device in $ALL; do cat $1 >/dev/$(ls $device/graphics); done; }
"""


def with_parameters(overlay, *params, more="", **options):
    """The panel's node is what the firmware makes of its overlay."""
    tree = devicetree.Tree(devicetree.base())
    firmware.load(tree, overlay, ["refresh-ms=0", *params])
    return Board(overlay, tree.panel_source() + more, **options)


def three(*params):
    return [with_parameters("gy12864", *params, more="backlight = <&light>;", model={"light": 18}),
            with_parameters("ssd1306", "reset-gpio=15", *params, model={"reset": 15}),
            with_parameters("gb1286433", *params, more=SHORT_WAIT)]


def draw(scene, picture):
    scene.do(f"draw_all {scene.file(bitmaps.xrgb8888(picture))}")


def no_console(scene):
    scene.do("read_all started flush")
    scene.expect("empty: at the start", *EMPTY, wait=0)
    scene.do("echo 1 >/sys/bus/i2c/devices/1-003c/console_blank_sec",
             "echo text >/dev/tty1; echo '<0>a message' >/dev/kmsg; chvt 2; chvt 1",
             "set_all graphics_mode 0", "con2fb /dev/fb0 1 >/dev/null; echo more >/dev/tty1",
             "con2fb /dev/fb0 2 >/dev/null; echo more >/dev/tty1")
    scene.expect("empty: under a terminal", *EMPTY, wait=2)
    draw(scene, NOISE)
    scene.do("echo text >/dev/tty1", "read_all flushed flush")
    scene.expect("flush: has waited", NOISE, NOISE, NOISE, wait=0)
    scene.do("echo 4 | tee /sys/class/graphics/fb?/blank", "read_all blanked off_reason",
             "snap 'dark: blanked at once' 0.05", "echo 0 | tee /sys/class/graphics/fb?/blank")
    scene.expect("picture: unblanked", NOISE, NOISE, NOISE)


def handing_over(scene):
    """The pictures differ in one pixel, so that any restart of a controller shows in its bytes."""
    near = [bitmaps.inverted(NOISE)[0][0] + NOISE[0][1:], *NOISE[1:]]
    for n in range(3):
        for holder in "", f"exec 7</dev/dri/card{n}":
            name = f"{n}{' beside an open file' * bool(holder)}"
            scene.do(f"start paint /dev/dri/card{n}")
            scene.ask("buffer dumb XR24 128 64 512 0", f"load {scene.file(bitmaps.xrgb8888(near))}",
                      "show 0 0")
            scene.expect(f"picture: client {name}", *[None] * n, near)
            scene.do(holder, "kill -KILL $client; stop || true")
            scene.expect(f"picture: after client {name}", NOISE, NOISE, NOISE, wait=0.5)
            scene.do("exec 7<&-")


def sleeping(scene):
    scene.do("set_all sleep 1", "read_all asleep off_reason", "snap 'dark: asleep'")
    draw(scene, OTHER)
    scene.do("echo 0 | tee /sys/class/graphics/fb?/blank", "start paint /dev/dri/card0")
    scene.ask("buffer dumb XR24 128 64 512 0", "show 0 0", "flip", "flip")
    scene.do("stop", "snap 'dark: drawn on while asleep'", "set_all sleep 0",
             "read_all woken flush")
    scene.expect("picture: woken", OTHER, OTHER, OTHER)


def idling(scene):
    scene.do("set_all idle_blank_sec 3", "sleep 2")
    draw(scene, OTHER)
    scene.expect("picture: not yet idle", OTHER, OTHER, OTHER, wait=0.6)
    scene.do("snap 'dark: the same picture is no change' 0.6", "read_all idle off_reason",
             "start paint /dev/dri/card0")
    scene.ask("buffer dumb XR24 128 64 512 0", "show 0 0")
    scene.do("snap 'dark: a client that stands still' 3.3")
    scene.ask(f"load {scene.file(bitmaps.xrgb8888(NOISE))}")
    scene.expect("picture: a change that nobody reports", NOISE)
    scene.do("stop")
    draw(scene, NOISE)
    scene.do("read_all changed flush")
    scene.expect("picture: a change", NOISE, NOISE, NOISE)
    scene.do("set_all idle_blank_sec 0")


@pytest.fixture(scope="module", params=list(zip(OLD_AND_NEW, ["halt", "poweroff", "reboot"])),
                ids="-".join)
def played(request):
    linux, end = request.param
    scene = Scene()
    scene.do(SET_UP)
    for part in no_console, handing_over, sleeping, idling:
        part(scene)
    scene.do("print_log")
    draw(scene, OTHER)
    scene.do(f"{end} -n -f")
    return scene.play(Pi(three("no-console", "keep-on-shutdown"), linux, tree=LIGHT,
                         stock_modules=["gpio_backlight"], programs=["paint", "con2fb"]))


@pytest.mark.parametrize("name", ["empty", "flush", "picture"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_the_first_picture_is_the_empty_one(played):
    """Solid black before it would be a second frame."""
    assert [state.bytes < 1.4 * 1024 for state in played.run.snaps["empty: at the start"]] == \
        [True] * 3


def test_it_is_dark_when_it_should_be(played):
    dark = [states for name, states in played.run.snaps.items() if name.startswith("dark")]
    assert [all(state.off and not state.light for state in states) for states in dark] == [True] * 5
    assert [played.said(name) for name in ("blanked", "asleep", "idle")] == [
        "blank blank blank", "sleep sleep sleep", "idle idle idle"]


def test_a_hand_over_sends_only_the_difference(played):
    snaps = played.run.snaps
    costs = [sum(after.bytes - before.bytes
                 for before, after in zip(snaps[name.replace("after ", "")], snaps[name]))
             for name in snaps if "after client" in name]
    assert len(costs) == 6 and max(costs) <= 8, costs


def test_the_last_picture_outlasts_the_pins(played):
    assert [(state.on, state.picture == OTHER) for state in played.run.snaps["halted"]] == \
        [(1, True)] * 3
    assert played.run["exit 0"].light


def test_nothing_is_logged_or_violated(played):
    assert [line for line in played.run.warnings if "a message" not in line] == []
    assert [state.violation for state in played.run.snaps["halted"]] == [""] * 3


@pytest.fixture(scope="module")
def beside_a_monitor():
    supply = """/ { supply: supply { compatible = "regulator-fixed"; regulator-name = "lcd";
                                     gpio = <&gpio 2 0>; enable-active-high; }; };"""
    panels = [with_parameters("gy12864", "no-console", "invert", "keep-on-shutdown",
                              more="power-supply = <&supply>;", model={"supply": 2}),
              Board("gy12864", "pagelcd,keep-on-shutdown;", slot=1),
              with_parameters("ssd1306", "keep-on-shutdown", "idle-sec=2")]
    return Pi(panels, tree=HDMI + supply, stock_modules=["fixed"], programs=["con2fb"]).run(f"""
        modprobe -a fixed spi-bcm2835 pagelcd-st7567 pagelcd-ssd1306
        con2fb /dev/fb0 3 1 >/dev/null; snap start 1
        snap cursor 1.5
        printf A >/dev/tty1; snap text
        echo 1-003c >{panels[2].device}/driver/unbind; snap unbound
        dmesg -n 7; poweroff -f""")


def test_an_inverted_lcd_starts_empty(beside_a_monitor):
    assert beside_a_monitor["start"].picture == WHITE


def test_a_kept_display_still_has_a_console_and_goes_off_when_idle_or_unbound(beside_a_monitor):
    steps = "start", "cursor", "text", "unbound"
    assert [step for step in steps if beside_a_monitor.snaps[step][2].on] == ["start", "text"]


def test_a_kept_supply_is_not_given_up(beside_a_monitor):
    """The Pi's SPI controller unbinds its devices as it shuts down."""
    assert beside_a_monitor["halted"].on and "WARNING" not in beside_a_monitor.output


def test_without_the_pull_up_the_halt_clears_the_display(beside_a_monitor):
    assert beside_a_monitor.snaps["exit 0"][1].on and beside_a_monitor.snaps["halted"][1].off
