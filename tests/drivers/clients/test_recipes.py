# SPDX-License-Identifier: GPL-2.0
"""The recipes of the manual, run from the page with Debian's own programs and udev.

Each runs on an upright SPI panel and on a parallel one that is turned by 90 degrees.
"""

import io
import itertools

import pytest
from PIL import Image, ImageDraw

from harness import bitmaps, disk, manual
from harness.board import Board
from harness.checkout import TOP, sources
from harness.guestctl import HDMI, console_fonts, console_picture
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.clients

PACKAGES = ("mpv", "fbi", "weston", "seatd", "xserver-xorg-core", "xinit", "python3",
            "python3-pil", "udev", "kbd", "fbset", "fonts-spleen", "gstreamer1.0-tools",
            "gstreamer1.0-plugins-bad")
PANELS = [Board("gy12864"), Board("gb1286433", "rotation = <90>;")]
PLAYERS = "A video", "GStreamer", "Weston", "Xorg", "SDL2"
PLACES = {"spi0.0": (128, 64, 0), "parallel": (64, 128, 90)}

# What Debian's maintainer scripts and an init system would have done
SYSTEM = """
echo root:x:0:0::/tmp:/bin/sh >/etc/passwd
printf 'root:x:0:\\nvideo:x:44:\\n' >/etc/group
ln -s blas/libblas.so.3 lapack/liblapack.so.3 /usr/lib/aarch64-linux-gnu
mkdir -p /dev/shm /var/log /var/lib/xkb
PATH=$PATH:/opt/tools
load_panels
/usr/lib/systemd/systemd-udevd --daemon --resolve-names=never
udevadm trigger --settle --action=add --subsystem-match=drm --subsystem-match=graphics
cd /tmp
# GStreamer would load each of its hundreds of plugins, to list them.
export GST_PLUGIN_SYSTEM_PATH=/tmp/gstreamer
mkdir gstreamer
for plugin in coreelements y4mdec videoconvertscale kms; do
    ln -s /usr/lib/aarch64-linux-gnu/gstreamer-1.0/libgst$plugin.so gstreamer
done

# watch NAME SCRIPT: snap while it runs, which is for at most a minute.
watch() {
    echo "# $1"
    rm -f status
    { timeout 60 sh -e "$2" </dev/null >log 2>&1 && echo 0 >status || echo $? >status; } &
    n=0
    until [ -s status ]; do snap "$1 $((n += 1))"; done
    cat log
    printf '\\n%s\\n' "$1: $(cat status)"
}
"""


def recipe(heading, place, number=0, page="recipes.md"):
    return manual.commands(page, heading, number, place)


def frames(place):
    return [bitmaps.noise(seed, *PLACES[place][:2]) for seed in range(3)]


def grey(picture):
    return bytes(255 * (pixel == ".") for pixel in "".join(picture))


def video(pictures):
    width, height = len(pictures[0][0]), len(pictures[0])
    header = f"YUV4MPEG2 W{width} H{height} F4:1 A1:1 C444 XCOLORRANGE=FULL\n".encode()
    # mpv's DRM output never shows the last few frames, so each picture has several.
    return header + b"".join((b"FRAME\n" + grey(picture) + b"\x80" * 2 * width * height) * 6
                             for picture in pictures)


def stripes(width, height):
    return bitmaps.draw(width, height, lambda x, y: x * 4 // width % 2)


def media(place):
    width, height, _ = PLACES[place]
    png = io.BytesIO()
    Image.frombytes("L", (width, height), grey(frames(place)[0])).convert("RGB").save(png, "PNG")
    return {"picture.png": png.getvalue(), "video.y4m": video(frames(place)),
            "small.y4m": video([stripes(width // 2, height // 2)])}


def watch(scene, name, place, script):
    scene.do(*(f"cp {scene.file(content)} {path}" for path, content in media(place).items()))
    # No recipe may pass on what the one before it left on the display.
    scene.do(f"dd if=/dev/zero of=/dev/pagelcd/{place}/fb bs=32K count=1 status=none; sleep 0.3",
             f"watch '{name} on {place}' {scene.file(script)}")


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do(disk.MOUNT, SYSTEM)
    for place in PLACES:
        python = scene.file(recipe("With Pillow alone", place, page="programs.md"))
        watch(scene, "Python", place, f"python3 {python}; sleep 1")
        watch(scene, "A picture", place,
              recipe("A picture", place) + "while pidof fbi; do sleep 1; done")
        for heading in PLAYERS:
            watch(scene, heading, place, recipe(heading, place) + "sleep 1")
        small = recipe("GStreamer", place).replace("video.y4m", "small.y4m")
        watch(scene, "scaled", place, small)
        watch(scene, "unscaled", place, small.replace("! videoscale", ""))
        watch(scene, "pagelcdctl", place,
              recipe("Starting it", place, page="console.md")
              + "printf '\\033[?25lHello' >/dev/tty0; sleep 1")
        watch(scene, "by hand", place, "printf '\\033[?25l\\033[H\\033[2J' >/dev/tty20\n"
              + recipe("Without pagelcdctl", place, page="console.md")
              + "sleep 1; chvt 1; con2fbmap 20 0")
        watch(scene, "dither", place, recipe("A video", place, 1))
    scene.do('echo "dither: $(cat $SPI/dither $PARALLEL/dither | xargs)"')
    files = {f"opt/{path.relative_to(TOP)}": path
             for path in sources("tools/pagelcdctl", "tools/pagelcd/**/*.py")}
    files |= {"etc/udev/rules.d/72-pagelcd.rules": TOP / "tools/72-pagelcd.rules",
              **console_fonts()}
    return scene.play(disk.insert(Pi(PANELS, tree=HDMI, files=files), *PACKAGES), timeout=1800)


def check(played, name, place, pictures):
    """The recipe succeeded, and the display showed these pictures in this order."""
    name = f"{name} on {place}"
    wanted = [bitmaps.rotated(picture, PLACES[place][2]) for picture in pictures]
    seen = [panels[list(PLACES).index(place)].picture
            for snap, panels in played.run.snaps.items() if snap.startswith(name)]
    output = played.run.output.split(f"# {name}\n")[1].split(f"{name}: ")[0]
    assert played.said(name) == "0", output
    assert [wanted.index(picture) for picture, _ in itertools.groupby(seen)
            if picture in wanted] == list(range(len(wanted))), output


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("client", PLAYERS)
def test_every_picture_of_a_video(played, client, place):
    check(played, client, place, frames(place))


@pytest.mark.parametrize("place", PLACES)
def test_kmssink_needs_a_small_video_scaled(played, place):
    check(played, "scaled", place, [stripes(*PLACES[place][:2])])
    assert played.said(f"unscaled on {place}") != "0"


@pytest.mark.parametrize("place", PLACES)
def test_fbi(played, place):
    check(played, "A picture", place, frames(place)[:1])


@pytest.mark.parametrize("place", PLACES)
def test_console(played, place):
    check(played, "pagelcdctl", place, [console_picture(["Hello"], *PLACES[place][:2])])


@pytest.mark.parametrize("place", PLACES)
def test_console_by_hand(played, place):
    check(played, "by hand", place, [console_picture(["Hello"], *PLACES[place][:2])])


@pytest.mark.parametrize("place", PLACES)
def test_drawing_from_python(played, place):
    width, height, _ = PLACES[place]
    text = Image.new("1", (width, height))
    ImageDraw.Draw(text).text((4, 4), "Hello", fill=1)
    check(played, "Python", place, [bitmaps.draw(width, height, lambda x, y: (
        0 < x < width - 1 and 0 < y < height - 1 and not text.getpixel((x, y))))])


def test_choosing_a_dither(played):
    assert played.said("dither") == "ordered ordered"


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []
