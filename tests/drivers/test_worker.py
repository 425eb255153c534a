# SPDX-License-Identifier: GPL-2.0
"""What happens while a transfer is on the wire, and what a setting costs."""

import pytest

from harness import bitmaps, guestctl
from harness.board import Board
from harness.pi import Pi
from harness.scene import Scene

NO_RESYNC = "pagelcd,refresh-interval-ms = <0>;"
PICTURES = [bitmaps.noise(seed) for seed in range(4)]

# Each delay counts from the end of the bind. An OLED's first bytes follow 7 ms later,
# and its first frame takes 100 ms; an ST7567's frame takes 2 ms, after 40.
STARTING = {"ssd1306": range(0, 120, 10), "tww12864h4": range(0, 48, 2)}

FUNCTIONS = """
unbind() { echo "${1##*/}" >"$1/driver/unbind"; }
bind() { echo "${1##*/}" >"${1%/devices/*}/drivers/$2/bind"; }
count() { sed -n "s/^$1: //p" /sys/kernel/debug/dri/0/stats; }
"""


def begin():
    scene = Scene()
    scene.do("autoload", "clear_console /dev/tty1", "sleep 0.5", FUNCTIONS)
    return scene, [scene.file(bitmaps.xrgb8888(picture)) for picture in PICTURES]


@pytest.fixture(scope="module",
                params=["ssd1306", pytest.param("tww12864h4", marks=pytest.mark.deep)])
def started(request):
    panel = Board(request.param, NO_RESYNC)
    scene, files = begin()
    unbind, bind = f"unbind {panel.device}", f"bind {panel.device} {panel.driver}"
    for ms in STARTING[panel.overlay]:
        scene.do(unbind, bind, f"usleep {ms}000",
                 *(f"cat {file} >/dev/fb0; usleep 30000" for file in files))
        scene.expect(f"drawn after {ms} ms", PICTURES[-1])
    for ms in STARTING[panel.overlay]:
        scene.do(unbind, bind, f"cat {files[0]} >/dev/fb0", f"usleep {ms}000", unbind,
                 f"snap 'unbound after {ms} ms'", bind)
    return scene.play(Pi([panel], cmdline="fbcon=map:9"))


def test_pictures_drawn_during_start_up_land(started):
    assert started.wrong("drawn") == started.run.violations == []


def test_unbinding_during_start_up_is_clean(started):
    assert {displays[0].off for name, displays in started.run.snaps.items()
            if name.startswith("unbound")} == {True}
    assert started.run.warnings == []


@pytest.fixture(scope="module")
def slow():
    """A full frame takes 97 ms on I2C at 100 kHz, and 84 on SPI."""
    results = {}
    for panel in (Board("ssd1306", NO_RESYNC),
                  Board("gy12864", NO_RESYNC + "spi-max-frequency = <100000>;")):
        scene, files = begin()
        scene.do(f"cat {files[0]} >/dev/fb0", "snap before",
                 f"cat {files[1]} >/dev/fb0", "snap halfway 0.04")
        scene.expect("whole", PICTURES[1], wait=0.02)
        scene.do('echo "before blanking: $(count refreshes)"', f"cat {files[2]} >/dev/fb0",
                 "usleep 20000", "for level in 4 0; do echo $level >/sys/class/graphics/fb0/blank",
                 "done")
        scene.expect("blanked", PICTURES[2], wait=0.5)
        scene.do('echo "after blanking: $(count refreshes)"', "start paint /dev/dri/card0")
        scene.ask("buffer dumb XR24 128 64 512 0", f"load {files[3]}", "show 0 0", "timings",
                  "show 0 0")
        scene.expect("modeset", PICTURES[3])
        scene.do('echo "after a modeset: $(count refreshes)"')
        results[panel.bus] = scene.play(Pi([panel], programs=["paint"], cmdline="fbcon=map:9"))
    return results


each_bus = pytest.mark.parametrize("bus", ["i2c", "spi"])


@pytest.mark.deep
@each_bus
def test_the_emulated_wire_takes_its_time(slow, bus):
    run = slow[bus].run
    assert 0.35 < (run["halfway"].bytes - run["before"].bytes) / 1024 < 0.55
    assert slow[bus].wrong("") == run.violations == run.warnings == []


@pytest.mark.deep
@each_bus
def test_blanking_within_one_frames_time_still_restarts_the_chip(slow, bus):
    assert int(slow[bus].said("after blanking")) == int(slow[bus].said("before blanking")) + 1


@pytest.mark.deep
@each_bus
def test_a_modeset_leaves_the_display_on(slow, bus):
    assert slow[bus].said("after a modeset") == slow[bus].said("after blanking")


@pytest.mark.deep
def test_a_busy_machine_is_not_charged_to_the_parallel_bus():
    """As at boot, when the first frame is sent while everything else starts."""
    scene, files = begin()
    scene.do("unbind $PARALLEL", "while :; do :; done &", "bind $PARALLEL pagelcd-sbn0064g",
             "sleep 0.5; kill $!; sleep 0.1", f"cat {files[0]} >/dev/fb0")
    scene.expect("drawn", PICTURES[0], wait=0.1)
    assert scene.play(Pi([Board("bg12864a")], cmdline="fbcon=map:9")).wrong("") == []


@pytest.mark.deep
@pytest.mark.parametrize("way", ["drawn before", "drawn each time"])
def test_every_pan_is_sent(way):
    scene, _ = begin()
    both = scene.file(bitmaps.xrgb8888(PICTURES[0] + PICTURES[1]))
    half = 4 * 128 * 64
    scene.do("start fbpaint")
    scene.ask(f"store 0 {both} 0 {2 * half}")
    scene.do("sleep 0.3", "before=$(count frames)", "for _ in $(seq 75); do")
    for page in 1, 0:
        scene.ask(*[f"store 0 {both} {page * half} {half}"] * (way == "drawn each time"),
                  f"pan 0 {page * 64}")
    scene.do("done")
    scene.expect("last", PICTURES[0])
    scene.do('echo "frames: $(($(count frames) - before))"')
    played = scene.play(Pi([Board("gy12864", NO_RESYNC)], programs=["fbpaint"],
                           cmdline="drm_kms_helper.drm_fbdev_overalloc=200"))
    assert played.wrong("") == []
    assert played.said("frames") == "150"


@pytest.mark.deep
def test_a_fade_sends_no_picture():
    panels = [Board("ssd1306", NO_RESYNC)]
    scene, files = begin()
    scene.do(f"cat {files[0]} >/dev/fb0", "snap 'step 0'")
    for step in 1, 2, 3:
        scene.do(f"echo {50 * step} >/sys/class/backlight/1-003c/brightness")
        scene.expect(f"step {step}", PICTURES[0], wait=0.01)
    played = scene.play(Pi(panels))
    steps = [played.run[f"step {step}"] for step in range(4)]
    assert played.wrong("") == []
    assert [(new.contrast, new.bytes - old.bytes) for old, new in zip(steps, steps[1:])] == [
        (50, 4), (100, 4), (150, 4)]


@pytest.mark.deep
def test_a_missing_acknowledge_on_raspberry_pis_own_i2c_driver():
    """The first board is strapped to another address, and the second never acknowledges."""
    panels = [Board("ssd1306", model={"address": 0x3e}),
              Board("sh1106", "pagelcd,ignore-nak;", slot=1, pluggable=True)]
    run = guestctl.with_pagelcdctl(Pi(panels, stock_modules=["i2c-dev"])).run(
        guestctl.FUNCTIONS + """
        echo 1 >/sys/module/wire_time/parameters/raspberrypi
        modprobe -a i2c-dev pagelcd-ssd1306
        sleep 1
        say status pagelcdctl status""")
    free = "(-EIO); free addresses from 0x3c to 0x3f that answer: 0x3e"
    assert [line for line in guestctl.said(run, "status") if "acknowledge" in line] == [
        f"i2c1.3c: no acknowledge at 0x3c {free}",
        f"i2c1.3d: no acknowledge at 0x3d; pagelcd,ignore-nak needs a bus like i2c-gpio {free}"]
