# SPDX-License-Identifier: GPL-2.0
"""What happens while a transfer is on the wire, and what a setting costs."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from harness.properties import NO_RESYNC
from harness.scene import Scene

pytestmark = pytest.mark.deep

# Only one is bound at a time, so that one is card0 and fb0. A full frame takes 97 ms on the
# OLED, 2 ms on the LCD and 84 ms on the slow LCD.
OLED, LCD, SLOW_LCD, PARALLEL = range(4)
PANELS = [Board("ssd1306", NO_RESYNC), Board("tww12864h4", NO_RESYNC),
          Board("gy12864", NO_RESYNC + "spi-max-frequency = <100000>;", slot=1), Board("bg12864a")]
PICTURES = [bitmaps.noise(seed) for seed in range(4)]
FILES = {str(n): bitmaps.xrgb8888(picture) for n, picture in enumerate(PICTURES)}
PANS = "drawn before", "drawn each time"

FUNCTIONS = """
bind() { echo "${device##*/}" >"${device%/devices/*}/drivers/$driver/bind"; }
unbind() { echo "${device##*/}" >"$device/driver/unbind"; }
draw() { cat /$1 >/dev/fb0; }
count() { sed -n "s/^$1: //p" /sys/kernel/debug/dri/0/stats; }
"""


def expect(scene, panel, name, picture, wait=0.3):
    scene.expect(f"{name} on {panel}", *[None] * panel, picture, wait=wait)


def start_up(scene, panel):
    """An OLED's first bytes come 7 ms after the bind, and an ST7567's after 40 ms."""
    delays = range(0, 120, 10) if panel == OLED else range(0, 48, 2)
    for ms in delays:
        scene.do("unbind; bind", f"usleep {ms}000",
                 "for n in 0 1 2 3; do draw $n; usleep 30000; done")
        expect(scene, panel, f"start-up: drawn after {ms} ms", PICTURES[3])
    for ms in delays:
        scene.do("unbind; bind; draw 0", f"usleep {ms}000", "unbind",
                 f"snap 'unbound after {ms} ms on {panel}'", "bind")


def slow_transfers(scene, panel):
    def count_restarts(when):
        scene.do(f'echo "{when} on {panel}: $(count refreshes)"')

    scene.do("draw 0", f"snap 'before on {panel}'", "draw 1", f"snap 'halfway on {panel}' 0.04")
    expect(scene, panel, "slow: whole", PICTURES[1], wait=0.02)
    count_restarts("before blanking")
    scene.do("draw 2; usleep 20000",
             "for level in 4 0; do echo $level >/sys/class/graphics/fb0/blank; done")
    expect(scene, panel, "slow: blanked", PICTURES[2], wait=0.5)
    count_restarts("after blanking")
    scene.do("start paint /dev/dri/card0")
    scene.ask("buffer dumb XR24 128 64 512 0", "load /3", "show 0 0", "timings", "show 0 0")
    expect(scene, panel, "slow: modeset", PICTURES[3])
    count_restarts("after a modeset")
    scene.do("stop")


def fading(scene, panel):
    scene.do("draw 0", "snap 'fade from'")
    for level in 50, 100, 150:
        scene.do(f"echo {level} >/sys/class/backlight/1-003c/brightness")
        expect(scene, panel, f"fade to {level}", PICTURES[0], wait=0.01)


def panning(scene, panel):
    both, half = scene.file(bitmaps.xrgb8888(PICTURES[0] + PICTURES[1])), 4 * 128 * 64
    scene.do("start fbpaint")
    for way in PANS:
        scene.ask(f"store 0 {both} 0 {2 * half}")
        scene.do("sleep 0.3", "before=$(count frames)", "for _ in $(seq 75); do")
        for page in 1, 0:
            if way == "drawn each time":
                scene.ask(f"store 0 {both} {page * half} {half}")
            scene.ask(f"pan 0 {page * 64}")
        scene.do("done")
        expect(scene, panel, f"pan: {way}", PICTURES[0])
        scene.do(f'echo "{way}: $(($(count frames) - before))"')
    scene.do("stop")


def busy_machine(scene, panel):
    """As at boot, the first frame is sent while other work keeps the CPU busy."""
    scene.do("unbind", "while :; do :; done &", "bind", "sleep 0.5; kill $!; sleep 0.1", "draw 0")
    expect(scene, panel, "busy machine", PICTURES[0], wait=0.1)


@pytest.fixture(scope="module")
def played():
    scene = Scene(FUNCTIONS, dict(FILES))
    scene.do("autoload", *(f"device={board.device}; unbind" for board in PANELS))
    for panel, part in [(OLED, start_up), (OLED, slow_transfers), (OLED, fading), (LCD, start_up),
                        (LCD, panning), (SLOW_LCD, slow_transfers), (PARALLEL, busy_machine)]:
        scene.do(f"device={PANELS[panel].device} driver={PANELS[panel].driver}", "bind; sleep 0.5")
        part(scene, panel)
        scene.do("unbind")
    return scene.play(Pi(PANELS, programs=["paint", "fbpaint"],
                         cmdline="fbcon=map:9 drm_kms_helper.drm_fbdev_overalloc=200"))


each_slow_panel = pytest.mark.parametrize("panel", [OLED, SLOW_LCD])


@pytest.mark.parametrize("part", ["start-up", "slow", "fade", "pan", "busy machine"])
def test_the_pictures_are_right(played, part):
    assert played.wrong(part) == []


def test_unbinding_during_start_up_switches_off(played):
    assert {display.off for name, displays in played.run.snaps.items()
            if name.startswith("unbound") for display in displays} == {True}


@each_slow_panel
def test_the_emulated_wire_takes_its_time(played, panel):
    before, halfway = (played.run.snaps[f"{name} on {panel}"] for name in ("before", "halfway"))
    assert 0.35 < (halfway[panel].bytes - before[panel].bytes) / 1024 < 0.55


@each_slow_panel
def test_a_blank_during_a_frame_restarts_the_chip_and_a_modeset_does_not(played, panel):
    before, blanked, modeset = (int(played.said(f"{when} on {panel}")) for when in (
        "before blanking", "after blanking", "after a modeset"))
    assert before + 1 == blanked == modeset


@pytest.mark.parametrize("way", PANS)
def test_every_pan_is_sent(played, way):
    assert played.said(way) == "150"


def test_a_fade_sends_no_picture(played):
    steps = [displays[OLED] for name, displays in played.run.snaps.items() if "fade" in name]
    assert [(new.contrast, new.bytes - old.bytes) for old, new in zip(steps, steps[1:])] == [
        (50, 4), (100, 4), (150, 4)]


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []
