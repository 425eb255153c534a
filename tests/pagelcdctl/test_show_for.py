# SPDX-License-Identifier: GPL-2.0
"""show --for and the test pattern, above every other user of a display."""

import re

import pytest

from harness import bitmaps, guestctl, manual
from harness.board import Board
from harness.guestctl import pattern_picture, said, spleen_picture
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.deep

OLED = Board("ssd1306", "pagelcd,refresh-interval-ms = <0>;")
NOISE = bitmaps.noise(1)
KMS = "buffer dumb XR24 128 64 512 0", "load /noise", "show 0 0"
SET_UP = f"""
modprobe pagelcd-ssd1306; clear_console
export PYTHONPATH=/usr/local/bin OLED={OLED.device}
show() {{ pagelcdctl show "$@"; }}
hold() {{ pagelcdctl show --for "$@" & holder=$!; }}
end() {{ kill -KILL $holder; wait $holder || true; }}
timely() {{ since=$(date +%s); "$@"; [ $(($(date +%s) - since)) -le 2 ]; }}
wakes() {{ awk '/^voluntary/ {{ print $2 }}' /proc/$holder/status; }}
"""
FULL_QUEUE = """
import os, pathlib
from pagelcd.system import framebuffer, panels
fb = framebuffer.Framebuffer(panels.one(pathlib.Path("/"), None))
for _ in range(64):
    os.write(fb.open_notice(0, False), bytes(1024))
exit(os.system("pagelcdctl show --for 1 More") >> 8)
"""
# The driver does not know this request, as older ones do not know the real one.
OLD_DRIVER = """
from pagelcd import cli
from pagelcd.system import framebuffer
framebuffer.PAGELCD_FBIO_NOTICE += 9
exit(cli.main("show --for 1 New".split()))
"""
TUNE = "import pty; exit(pty.spawn(['pagelcdctl', 'tune']) >> 8)"


def lit(text):
    return spleen_picture([text], (32, 64) if len(text) < 5 else (16, 32))


def over_kms(scene):
    starts = scene.file("\n".join(KMS) + "\n")
    scene.do("hold 100 Over; snap 'before the starts' 1",
             f"for _ in $(seq 100); do paint /dev/dri/card0 <{starts} || true; done >/tmp/starts",
             'echo "starts: $(grep -c ok /tmp/starts)"; snap "after the starts"; end',
             "start paint /dev/dri/card0")
    scene.ask(*KMS)
    scene.do(f"say 'old, with a master' python3 {scene.file(OLD_DRIVER)}", "hold 2 Over")
    scene.expect("KMS: covered", lit("Over"), wait=1)
    scene.do("wait $holder")
    scene.expect("KMS: uncovered", NOISE)
    scene.do("stop")


def over_panning(scene):
    scene.do("hold 100 Over; sleep 1; for _ in $(seq 90); do",
             "echo store 0 /noise 0 32768; echo pan 0 0; sleep 0.033; done | fbpaint >/dev/null &")
    for look in range(30):
        scene.expect(f"panning {look}", lit("Over"), wait=0.03)
    scene.do("wait $!; end")
    scene.expect("panning: uncovered", NOISE)


def from_a_container(scene):
    scene.do("hold 3 Host; sleep 1",
             f"unshare -m sh -e {scene.file(guestctl.CONTAINER)} /dev/fb0 "
             "/usr/local/bin/pagelcdctl show --for 2 Box &")
    for look in range(5):
        scene.expect(f"container: waits {look}", lit("Host"), wait=0.25)
    scene.do("wait $holder")
    for look in range(5):
        scene.expect(f"container: its turn {look}", lit("Box"), wait=0.1)
    scene.do("wait $!")


def stopped(scene):
    scene.do("hold 2 Stop; sleep 1; kill -STOP $holder; show Hello")
    scene.expect("stopped: in its time", lit("Stop"), wait=0)
    scene.expect("stopped: after it", lit("Hello"), wait=1.5)
    scene.do("kill -CONT $holder; timely wait $holder")


def pattern(scene):
    scene.do("show --off; pagelcdctl test -s 4 >/dev/null & tester=$!; sleep 1; chvt 2; chvt 1")
    scene.expect("pattern: after chvt", bitmaps.inverted(pattern_picture()))
    scene.do("start paint /dev/dri/card0")
    scene.ask(*KMS)
    scene.do("stop")
    scene.expect("pattern: after a KMS program", bitmaps.inverted(pattern_picture()))
    scene.do("wait $tester")


def over_a_blank(scene):
    scene.do("show Hello; echo 4 >/sys/class/graphics/fb0/blank; hold 2 Over")
    scene.expect("blank: covered", lit("Over"), wait=1)
    scene.do("wait $holder; snap 'blank again' 1")


def turns(scene):
    scene.do("show Hello; for n in 1 2 3; do hold 2 Vol$n; sleep 0.5; done")
    for number, wait in (1, 0.3), (2, 1.7), (3, 1.9):
        scene.expect(f"turns: {number}", lit(f"Vol{number}"), wait=wait)
    scene.do("wait; (sleep 4; echo late) | show --for 2 - &")
    scene.expect("turns: counted from the first text", lit("late"), wait=5)
    scene.do("wait; hold 100 One; hold 100 Two; sleep 1; show --off; show Hello; timely wait")
    scene.expect("turns: all ended", lit("Hello"))

    volume, = re.findall(r'(?m)^pagelcdctl .*"Volume 12"$', (manual.MANUAL / "show.md").read_text())
    scene.do(*(f"{volume.replace('Volume 12', value)} & sleep 0.5" for value in "123"))
    scene.expect("volume", lit("3"))
    scene.do("wait")


def lengths_and_wakes(scene):
    # In 32 bits, this many milliseconds are one second.
    scene.do("timely show --for 0 None; hold 4294968.296 Long")
    scene.expect("long", lit("Long"), wait=3)
    count = 'before=$(wakes); sleep 10; echo "{}: $(($(wakes) - before))"; end'
    scene.do(count.format("wakes"), "mkfifo /tmp/in; exec 5<>/tmp/in",
             "pagelcdctl show --for 100 - </tmp/in & holder=$!; echo Text >&5; sleep 2",
             count.format("wakes of a reader"))


def failures(scene):
    scene.do("echo 1 >$OLED/sleep; say asleep show --for 1 Night; echo 0 >$OLED/sleep")
    scene.expect("after the sleep", lit("Hello"), wait=0.5)
    scene.do(f"say full python3 {scene.file(FULL_QUEUE)}",
             f"say old python3 {scene.file(OLD_DRIVER)}",
             "say 'gone: test' pagelcdctl test -s 100 >/tmp/shows & sleep 1",
             "say 'gone: show' show --for 100 Waits >/tmp/waits & sleep 1",
             "echo 1-003c >$OLED/driver/unbind; timely wait; cat /tmp/shows /tmp/waits",
             "echo 1-003c >/sys/bus/i2c/drivers/pagelcd-ssd1306/bind",
             "mkdir -p /dev/pts; mount -t devpts none /dev/pts",
             "(sleep 2; echo 1-003c >$OLED/driver/unbind; printf i; sleep 1) |",
             f"say 'gone: tune' python3 {scene.file(TUNE)}")


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do(guestctl.FUNCTIONS, SET_UP)
    for part in (over_kms, over_panning, from_a_container, stopped, pattern, over_a_blank, turns,
                 lengths_and_wakes, failures):
        part(scene)
    pi = Pi([OLED], programs=["fbpaint", "paint"], files={"noise": bitmaps.xrgb8888(NOISE)})
    return scene.play(guestctl.with_pagelcdctl(pi))


def test_every_kms_program_starts_under_a_notice(played):
    assert int(played.said("starts")) == 100 * len(KMS)
    before, after = played.run["before the starts"], played.run["after the starts"]
    assert (after.picture, after.bytes) == (lit("Over"), before.bytes)


def test_a_notice_is_steady_over_a_program_that_pans(played):
    assert played.wrong("panning") == []
    assert played.run["panning 29"].bytes == played.run["panning 0"].bytes


@pytest.mark.parametrize("name", ["container", "stopped", "pattern", "KMS", "turns", "volume",
                                  "long"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_a_blank_is_covered_and_returns(played):
    assert played.wrong("blank") == [] and played.run["blank again"].off


def test_a_still_notice_wakes_at_most_once_a_second(played):
    assert int(played.said("wakes")) == 0 and int(played.said("wakes of a reader")) <= 10


def test_a_notice_during_sleep_is_said_to_run_out(played):
    warning, status = said(played.run, "asleep")
    assert "asleep; this notice runs out unseen" in warning and status == "exit 0"
    assert played.wrong("after the sleep") == []


@pytest.mark.parametrize("name, message", [
    ("full", "too many notices wait for i2c1.3c"), ("old", "kernel modules are older"),
    ("old, with a master", "kernel modules are older"), ("gone: show", "i2c1.3c has gone"),
    ("gone: test", "i2c1.3c has gone"), ("gone: tune", "i2c1.3c has gone")])
def test_a_failure_gets_one_line(played, name, message):
    """test and tune have printed their legend before."""
    lines = list(filter(None, said(played.run, name)))
    line, status = lines[-2:] if name in ("gone: test", "gone: tune") else lines
    assert line.startswith("pagelcdctl: ") and message in line and status == "exit 1"


def test_the_kernel_and_the_controller_have_no_complaint(played):
    assert played.run.warnings == played.run.violations == []
