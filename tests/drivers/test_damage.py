# SPDX-License-Identifier: GPL-2.0
"""Every picture goes through a commit: clients that move the plane, render late, lease or err."""

import re

import pytest

from harness import bitmaps, build
from harness.board import Board
from harness.kernels import OLD_AND_NEW, WITHOUT_SIMPLE_PIPE, kernel
from harness.pi import Pi
from harness.properties import NO_RESYNC, SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

PANELS = [Board("gy12864", NO_RESYNC), Board("gb1286433", NO_RESYNC + SHORT_WAIT)]
PICTURE = bitmaps.noise(5)
BLACK = bitmaps.draw(128, 64, lambda x, y: False)
ALL = "dirty 0 0 128 64"
OFF_THE_DISPLAY = [(0, -64), (0, 64), (-128, 0), (128, 0), (0, -30000), (30000, 30000)]
# The requests of guest/misuse.c, and the answer to each
REFUSED = {
    "narrow mode": "EINVAL", "short mode": "EINVAL", "wide mode": "EINVAL", "no clock": "EINVAL",
    "huge clock": "EINVAL", "repeated lines": "EINVAL",
    "source outside": "ENOSPC", "narrow framebuffer": "ENOSPC", "huge framebuffer": "EINVAL",
    "short pitch": "EINVAL", "short R1 pitch": "EINVAL", "past the buffer": "EINVAL",
    "R1 past the buffer": "EINVAL", "unknown format": "EINVAL",
}


def noise(scene, height=64):
    picture = bitmaps.noise(len(scene.files), 128, height)
    return picture, scene.file(bitmaps.xrgb8888(picture))


def begin(scene, kind="dumb"):
    picture, path = noise(scene)
    scene.do("start paint /dev/dri/card0")
    scene.ask(f"buffer {kind} XR24 128 64 512 0", f"load {path}", "show 0 0")
    return picture


def moved(scene):
    picture = begin(scene)
    for x, y in OFF_THE_DISPLAY:
        scene.ask(f"plane {x} {y}", ALL)
        scene.do("echo 128 >$SPI/threshold")
        scene.expect(f"moved: to {x} {y}", BLACK)
        scene.ask("plane 0 0")
        scene.expect(f"moved: back from {x} {y}", picture)

    scene.ask("buffer dumb XR24 128 192 512 0", "plane 0 -64")
    picture, path = noise(scene, 192)
    scene.ask(f"load {path}", "dirty 0 0 128 192")
    scene.expect("larger than the display", picture[64:128])
    scene.do("stop")

    # Its first commit replaces the console, so this client has reported nothing.
    scene.do("start paint /dev/dri/card0")
    scene.ask("buffer dumb XR24 128 64 512 0", "plane 0 -64")
    scene.expect("moved: while polled", BLACK)
    scene.do("stop")


def fenced(scene):
    for kind in "dumb", "vgem":
        begin(scene, kind)
        scene.ask(ALL)
        for name, more in ("undisturbed", []), ("with a signal", ["alarm 50"]):
            picture, path = noise(scene)
            scene.ask(f"render {path} 200", *more, ALL)
            scene.expect(f"fence: {name}, {kind}", picture, wait=0.5)
        scene.do("stop")


def leased(scene):
    begin(scene)
    scene.ask(ALL, "lease", "buffer dumb XR24 128 64 512 0", "show 0 0")
    for turn in range(3):
        scene.do(f"sleep 0.2{turn}")
        picture, path = noise(scene)
        scene.ask(f"load {path}")
        scene.expect(f"lessee: {turn}", picture, wait=0.1)
    scene.do("stop")


def handed_over(scene):
    """Another file stays open, so that the DRM core does not restore the console itself."""
    begin(scene)
    scene.do("exec 7</dev/dri/card0", "stop", "echo crtc | paint /dev/dri/card0 >/dev/null",
             "exec 7<&-")


def inherited(scene):
    """A file that follows one which has left its picture has reported no damage itself."""
    begin(scene)
    scene.do("exec 7</dev/dri/card0")
    scene.ask("leave")
    picture, path = noise(scene)
    scene.ask("buffer dumb XR24 128 64 512 0", "plane 0 0")
    scene.do("sleep 0.1")
    scene.ask(f"load {path}")
    scene.expect("moved: the next client is not trusted", picture)
    scene.do("stop", "exec 7<&-")


def in_io_memory(scene):
    scene.do("modprobe iomem", "start paint /dev/dri/card0")
    for fourcc, pitch, encode in ("XR24", 4 * 144, bitmaps.xrgb8888), ("R1", 18, bitmaps.r1):
        picture = bitmaps.noise(pitch, 144, 70)
        scene.ask(f"buffer iomem {fourcc} 144 70 {pitch} 1",
                  f"load {scene.file(b'?' + encode(picture))}", "show 13 5")
        scene.expect(f"I/O memory: {fourcc}", [row[13:141] for row in picture[5:69]])
    scene.do("stop", "[ $(cat /sys/module/iomem/parameters/copies) -ge 128 ]  # two pictures' rows")


def logged(scene):
    scene.do("sleep 1", "snap quiet", "dmesg",
             "echo 2 >/sys/module/drm/parameters/debug",
             "for fb in 0 1; do echo 1 >/sys/class/graphics/fb$fb/blank; sleep 0.5",
             "echo 0 >/sys/class/graphics/fb$fb/blank; done", "snap logged 1",
             "echo 0 >/sys/module/drm/parameters/debug")


@pytest.fixture(scope="module", params=[*OLD_AND_NEW, WITHOUT_SIMPLE_PIPE])
def played(request):
    linux = kernel(request.param)
    modules = build.modules(linux)
    scene = Scene(files={"picture": bitmaps.xrgb8888(PICTURE)})
    scene.do("load_panels", "load_vgem", "clear_console", "misuse")
    for part in moved, fenced, leased, handed_over:
        part(scene)
    # Linux 6.1 has no CLOSEFB.
    if linux.name != "6.1":
        inherited(scene)
    # Older kernels refuse to map such a buffer.
    if linux.name == "backports":
        modules.append(build.guest_module("iomem", linux))
        in_io_memory(scene)
    logged(scene)
    return scene.play(Pi(PANELS, linux.name, modules=modules, programs=["paint", "misuse"],
                         stock_modules=["vgem"]))


def test_the_pictures_are_right(played):
    assert played.wrong("") == []


def test_bad_requests_are_refused_or_clipped(played):
    shown, refused, clipped = (played.run[name] for name in ("shown", "refused", "clipped"))
    assert {request: played.said(request) for request in REFUSED} == REFUSED
    assert shown.picture == refused.picture == PICTURE
    assert shown.bytes == refused.bytes
    assert clipped.picture == PICTURE[:32] + ["." * 128] * 32


def test_the_next_client_comes_before_the_console(played):
    assert played.said("has a framebuffer") == "0"


@pytest.mark.parametrize("panel, device, counter, last", [
    (0, "spi0.0", "bytes", ["2f a4 af"]), (1, "pagelcd", "taken", ["3f", "3f"])])
def test_the_debug_log_has_every_command(played, panel, device, counter, last):
    sent = re.findall(rf"{device}: .* chip \d: commands \[(.*)\], (\d+) bytes of data",
                      "\n".join(played.run.log))
    before, after = (getattr(played.run.snaps[name][panel], counter)
                     for name in ("quiet", "logged"))
    assert sum(len(commands.split()) + int(data) for commands, data in sent) == after - before
    assert [commands for commands, _ in sent[-len(last):]] == last


def test_nothing_else_is_logged_or_violated(played):
    assert "commands" not in played.run.output
    assert played.run.warnings == played.run.violations == []
