# SPDX-License-Identifier: GPL-2.0
"""pagelcd-draw and the manual's C examples, on a Pi that has neither Python nor udev."""

import io
import subprocess

import pytest
from PIL import Image

from harness import bitmaps, build, guestctl, initramfs, manual
from harness.board import FIVE_MODULES, SWITCH, Board
from harness.checkout import TOP, run, sources
from harness.guestctl import HDMI, pattern_picture, said
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene


def saved(picture, mode="1", form="PPM"):
    file, size = io.BytesIO(), (len(picture[0]), len(picture))
    Image.frombytes("1", size, bitmaps.r1(picture)).convert(mode).save(file, form)
    return file.getvalue()


def filled(width, height, pixel, middle=("",)):
    rows = [""] * ((height - len(middle)) // 2) + list(middle) + [""] * height
    return [(pixel * ((width - len(row)) // 2) + row).ljust(width, pixel) for row in rows[:height]]


LOGO = bitmaps.noise(1, 45, 21)
RAW = bitmaps.r1(bitmaps.inverted(LOGO))
ROWS = [row.replace(".", "0").replace("#", "1").encode() for row in LOGO]
GIMP = b"\n# Created by GIMP version 2.10.36 PNM plug-in\n45 21\n"
GIMP_PLAIN = b"P1" + GIMP + b"\n".join(b"".join(ROWS)[at:at + 70] for at in range(0, 45 * 21, 70))
MAGICK = b"\n#two\n#lines\n45 21\n"
GOOD = {
    "Pillow": saved(LOGO),
    "GIMP raw": b"P4" + GIMP + RAW,
    "GIMP plain": GIMP_PLAIN,
    "ImageMagick raw": b"P4" + MAGICK + RAW,
    "ImageMagick plain": b"P1" + MAGICK + b"".join(
        row.replace(b"0", b"0 ").replace(b"1", b"1 ") + b"\n" for row in ROWS),
    "plain CRLF": GIMP_PLAIN.replace(b"\n", b"\r\n"),
    "raw CRLF": b"P4" + GIMP.replace(b"\n", b"\r\n") + RAW,
    "one CRLF": b"P4 45 21\r\n" + RAW,
    "comments": b"P4#1\n45#2\r21#3\n" + RAW + b"\n",
    "two pictures": saved(LOGO) + saved(bitmaps.inverted(LOGO))}
# Each has what its message must say.
BAD = {
    "is empty": b"",
    "is not a PBM": saved(LOGO, form="PNG"),
    "is not a PBM;": saved(LOGO, "L"),
    "has no width and height": b"P4\n45\n",
    "has no width and": b"P1 -1 -1 0",
    "too large: it has 129x1 pixels": saved(["#" * 129]),
    "too large: it has 1x65 pixels": saved(["#"] * 65),
    "too large": b"P4 4294967297 99999999999999999999\n\0",
    "too short: it ends in row 1 of 21": b"P4 45 21",
    "too short: it ends in row 21 of 21": saved(LOGO)[:-1],
    "too short: it ends in row 21": GOOD["raw CRLF"][:-1],
    "too short": GIMP_PLAIN[:-1],
    "too long for its size of 40x21": b"P4 40 21\n" + RAW,
    "a pixel in row 2 is not 0 or 1": b"P1 1 2 1 2"}


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    program = tmp_path_factory.mktemp("draw") / "parts"
    run("gcc", *build.CFLAGS, "-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover",
        "-o", program, TOP / "tests/guest/draw_parts.c")

    def call(*words, data=b""):
        done = subprocess.run([program, *map(str, words)], input=data, capture_output=True,
                              env={"ASAN_OPTIONS": "detect_leaks=0"})
        output = done.stdout.translate(bytes.maketrans(b"\0\xff", b"#.")) + done.stderr
        return done.returncode, output.decode()

    return call


@pytest.mark.parametrize("name", GOOD)
def test_a_pbm_is_read_and_centred(parts, name):
    assert parts(128, 64, "-", data=GOOD[name]) == (0, "".join(filled(128, 64, "#", LOGO)))


@pytest.mark.parametrize("end", [b"\n", b"\r", b"\r\n", b" "])
@pytest.mark.parametrize("first", b"\n\r #")
def test_raw_pixels_may_look_like_the_headers_end(parts, end, first):
    assert parts(16, 1, "-", data=b"P4" + end + b"16 1" + end + bytes([first, 0x0a])) == (
        0, f"{first:08b}00001010".replace("0", ".").replace("1", "#"))


@pytest.mark.parametrize("message", BAD)
def test_a_bad_file_gets_one_line(parts, message):
    status, output = parts(128, 64, "-", data=BAD[message])
    assert status == 1 and message in output and output.count("\n") == 1


def test_the_pattern_is_that_of_pagelcdctl(parts):
    for size in [(width, height) for width in (1, 9, 84, 96, 132, 159, 160, 161, 192, 223, 224, 256)
                 for height in (1, 17, 48, 64, 128)]:
        for each in size, size[::-1]:
            assert parts(*each) == (0, "".join(pattern_picture(*each))), each


DEPTH_16 = "pagelcd,fbdev-depth = <16>;"
# Each display has its name, its board, the size that a program sees, and its rotation.
FIRST = [("spi0.0", Board("gy12864"), 128, 64, 0),
         ("spi0.1", Board("tww12864h4", DEPTH_16 + "rotation = <90>;", slot=1), 64, 128, 90),
         ("spi0.2", Board("12864c042", "rotation = <180>;", slot=2), 128, 64, 180),
         ("parallel", Board("gb1286433"), 128, 64, 0),
         ("i2c1.3c", Board("ssd1306", pluggable=True), 128, 64, 0)]
SECOND = [("spi0.0", Board("st7567", DEPTH_16 + "pagelcd,width = <101>;", model={"width": 101}),
           101, 64, 0),
          ("parallel", Board("bg12864a", DEPTH_16 + SHORT_WAIT + "rotation = <270>;"),
           64, 128, 270),
          ("i2c1.3c", Board("sh1107", "rotation = <90>;"), 128, 128, 90)]
LIBDRM = "libdrm-tests", "fbset"
SAY = guestctl.FUNCTIONS.split("\n\n")[0]
FLIPS, RATE = 255, 75
EXAMPLES = {path.stem: path.read_text() for path in sources("Documentation/examples/*.c")} | {
    "follow": "#include <poll.h>\n#include <unistd.h>\nint main(void) { int fd = 0;\n"
              + manual.example("programs.md", "From C") + "}"}


def draw_on_each(scene, displays):
    """No snap waits, so the picture must have arrived when the program ends."""
    def step(name, command, picture, wait=0):
        for place, *_ in displays:
            scene.do(command.replace("PLACE", place))
        scene.expect(f"each: {name}", *(
            bitmaps.rotated(picture(width, height, "#" if board.bus == "i2c" else "."), rotation)
            for _, board, width, height, rotation in displays), wait=wait)

    def pattern(width, height, empty):
        picture = pattern_picture(width, height)
        return bitmaps.inverted(picture) if empty == "#" else picture

    def invert(value):
        scene.do(*(f"echo {value} >{board.device}/invert" for _, board, *_ in displays))

    draw, logo = "pagelcd-draw --panel PLACE", scene.file(saved(LOGO))
    step("pattern", f"{draw} --test", pattern)
    step("logo", f"cat {logo} | {draw} -", lambda *size: filled(*size, LOGO))
    step("clear", f"{draw} --clear", filled)
    invert(1)
    step("inverted", f"{draw} {logo}", lambda *size: filled(*size, bitmaps.inverted(LOGO)))
    invert(0)
    step("fbdev.c", "fbdev $(pagelcd-draw --list --panel PLACE | cut -d' ' -f2)",
         lambda width, height, _: chessboard(width, height), wait=0.5)


def chessboard(width=128, height=64):
    return bitmaps.draw(width, height, lambda x, y: x // 8 + y // 8 & 1)


def play(scene, displays, arch, python=False, **more):
    packages = initramfs.packages(*LIBDRM)
    files = {f"usr/local/bin/{name}": build.example(name, source, packages)
             for name, source in EXAMPLES.items()}
    files["usr/local/bin/pagelcd-draw"] = build.pagelcd_draw(arch)
    pi = Pi([board for _, board, *_ in displays], files=files, packages=LIBDRM, **more)
    return scene.play(guestctl.with_pagelcdctl(pi, guestctl.SHOW_PACKAGES) if python else pi)


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    logo, centred = scene.file(saved(LOGO)), filled(128, 64, ".", LOGO)
    scene.do(SAY, "say 'no display' pagelcd-draw --test",
             "modprobe -a spi-bcm2835 pagelcd-st7567 i2c-dev uinput",
             "for n in 1 2; do echo spi0.$n >$SPI/driver/unbind; done",
             "con2fb /dev/fb1 1; clear_console; printf Hi >/dev/tty1; snap text")
    for name, words in {"PNG": scene.file(BAD["is not a PBM"]), "missing": "/logo.pbm",
                        "short": scene.file(saved(LOGO)[:-1]), "monitor": "--panel /dev/fb0 --test",
                        "nothing": "", "two": f"--test {logo}", "option": "--tset",
                        "time": "--for 5s --test", "replace": "--replace --test"}.items():
        scene.do(f"say {name} pagelcd-draw {words}")
    scene.do('echo "mode: $(cat $SPI/graphics_mode)"; snap refused')

    def shows(name, command, picture=centred, wait=0):
        scene.do(command)
        scene.expect(name, picture, wait=wait)

    chatter = "; echo more >/dev/tty1"
    shows("console: fbdev.c", "fbdev" + chatter, chessboard(), 0.3)
    scene.do("echo 0 >$SPI/graphics_mode")
    shows("console: typed at", f"pagelcd-draw {logo} 2>/dev/tty1" + chatter, wait=0.3)
    scene.do('printf x | keys /dev/tty1; sleep 0.1; echo "after a key: $(cat $SPI/graphics_mode)"')
    shows("console: script", f"pagelcd-draw {logo}; printf x | keys /dev/tty1" + chatter, wait=0.3)
    shows("hidden: blanked", "echo 4 >/sys/class/graphics/fb1/blank; pagelcd-draw --test",
          pattern_picture())
    shows("hidden: panned", f"echo 0,64 >/sys/class/graphics/fb1/pan; pagelcd-draw {logo}")
    shows("hidden: asleep",
          "echo 1 >$SPI/sleep; say asleep pagelcd-draw --test; echo 0 >$SPI/sleep",
          pattern_picture(), 0.5)

    notice = "pagelcd-draw --for"
    scene.do(f"{notice} 0 --clear; say first {notice} 1 {logo} >/tmp/first & sleep 0.2",
             f"{notice} 1 --clear & say covered pagelcd-draw --test")
    scene.expect("notice: first", centred, wait=0.1)
    scene.expect("notice: second", filled(128, 64, "."), wait=1)
    shows("notice: over", "wait; cat /tmp/first", pattern_picture(), 0.1)
    # In 32 bits, this many milliseconds are one second.
    shows("notice: long", f"{notice} 4294968.296 {logo} &", wait=2)
    scene.do(f"for _ in $(seq 62); do {notice} 9 --clear 2>/dev/null & done",
             f"say unseen {notice} 9 --clear >/tmp/unseen & sleep 1; say full {notice} 9 --clear")
    shows("notice: replaced", f"{notice} 1 --replace --test &", pattern_picture(), 0.3)
    scene.do("wait; cat /tmp/unseen")

    scene.do("frames() { awk '/^frames/ { print $2 }' /sys/kernel/debug/dri/0/*stats; }",
             "before=$(frames); time -o /tmp/time -f %e flip &",
             *(f"snap 'bar {n}'" for n in range(5)), f"say master pagelcd-draw {logo}",
             'wait $!; echo "flips: $(cat /tmp/time) $(($(frames) - before))"')
    scene.expect("hidden: master", centred)

    scene.do("mv /dev/fb1 /dev/hidden; say 'no node' pagelcd-draw --test; mv /dev/hidden /dev/fb1",
             "for n in 1 2; do echo spi0.$n >$SPI/driver/bind; done",
             "modprobe -a pagelcd-sbn0064g pagelcd-ssd1306",
             "say several pagelcd-draw --test; say list pagelcd-draw --list",
             "mkdir -p /dev/pagelcd/i2c_0.3c; ln -s /dev/fb5 /dev/pagelcd/i2c_0.3c/fb",
             "say udev pagelcd-draw --list --panel i2c_0.3c; rm -r /dev/pagelcd",
             f"say gone {notice} 9 --test --panel spi0.2 & sleep 1",
             "echo spi0.2 >$SPI/driver/unbind; wait $!; echo spi0.2 >$SPI/driver/bind",
             "say unplugged pagelcd-draw --panel /dev/fb5 --test",
             f"say follow timeout 3 follow <{FIRST[4][1].device}/error &",
             f"sleep 1; i2ctransfer -y 1 w1@{SWITCH} 0xff; wait $!")
    draw_on_each(scene, FIRST)
    return play(scene, FIRST, "arm64", tree=HDMI, programs=["con2fb", "keys"],
                stock_modules=["i2c-dev", "uinput"],
                cmdline="drm_kms_helper.drm_fbdev_overalloc=200")


def test_each_display_shows_each_picture(played):
    assert {board.overlay for _, board, *_ in FIRST + SECOND} > set(FIVE_MODULES)
    assert played.wrong("each") == played.run.violations == []


def test_the_list(played):
    assert said(played.run, "list") == [
        "i2c1.3c /dev/fb5 128x64", "parallel /dev/fb4 128x64", "spi0.0 /dev/fb1 128x64",
        "spi0.1 /dev/fb2 64x128", "spi0.2 /dev/fb3 128x64", "exit 0"]
    assert said(played.run, "udev") == ["i2c_0.3c /dev/fb5 128x64", "exit 0"]


@pytest.mark.parametrize("name, status, message", [
    ("no display", 1, "no display is running"), ("no node", 1, "/dev/fb1 is missing"),
    ("monitor", 1, "/dev/fb0 is not a pagelcd display; running now: spi0.0"),
    ("several", 1, "--panel i2c1.3c or parallel or spi0.0 or"), ("PNG", 1, "is not a PBM"),
    ("short", 1, "is too short"), ("missing", 1, "/logo.pbm: No such file"),
    ("asleep", 1, "spi0.0 is off (sleep)"), ("master", 1, "another program has the card"),
    ("unplugged", 1, "i2c1.3c: no acknowledge at 0x3c"),
    ("covered", 1, "a notice is on the display"), ("full", 1, "too many notices wait"),
    ("unseen", 1, "ended before its turn"), ("gone", 1, "spi0.2 has gone"),
    ("time", 2, "--for takes seconds"), ("replace", 2, "--replace goes with --for"),
    ("nothing", 2, "usage"), ("two", 2, "say one thing"), ("option", 2, "--tset")])
def test_a_failure_gets_one_line_and_its_status(played, name, status, message):
    line, end = said(played.run, name)
    assert message in line and end == f"exit {status}"


def test_a_refusal_leaves_the_picture_and_the_console(played):
    assert len(set(played.run["text"].pixels)) == 2
    assert played.run["refused"].pixels == played.run["text"].pixels
    assert played.said("mode") == "0"


def test_the_console_stays_off_except_for_whoever_typed_there(played):
    assert played.wrong("console") == []
    assert played.said("after a key") == "0"


def test_a_hidden_picture_shows_as_soon_as_it_may(played):
    assert played.wrong("hidden") == []


def test_notices_take_turns_or_replace(played):
    assert played.wrong("notice") == [] and said(played.run, "first") == ["exit 0"]


def test_the_manuals_loop_wakes_when_the_display_answers(played):
    failure, recovery = said(played.run, "follow")[:2]
    assert failure.startswith("no acknowledge") and recovery == ""


def test_the_libdrm_example_sends_a_picture_in_each_frame(played):
    bars = [bitmaps.draw(128, 64, lambda x, y: (x - left) % 128 >= 8) for left in range(128)]
    seen = [played.run[f"bar {n}"].picture for n in range(5)]
    # A snap may fall within a transfer, so each row is judged by itself.
    assert {row for picture in seen for row in picture} <= {bar[0] for bar in bars}
    assert len({bars.index(picture) for picture in seen if picture in bars}) >= 3
    seconds, frames = map(float, played.said("flips").split())
    assert seconds == pytest.approx(FLIPS / RATE, abs=0.1)
    assert FLIPS <= frames <= FLIPS + 3


@pytest.mark.deep
def test_a_32_bit_build_agrees_with_pagelcdctl_and_then_does_without_it():
    scene = Scene()
    scene.do(SAY, "modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-ssd1306")
    for n, (place, board, width, height, rotation) in (0, SECOND[0]), (2, SECOND[2]):
        picture = filled(width, height, ".", LOGO)
        file, wanted = scene.file(saved(picture)), bitmaps.rotated(picture, rotation)
        for invert in 1, 0:
            for command in "pagelcdctl show --image", "pagelcd-draw":
                scene.do(f"echo {invert} >{board.device}/invert",
                         f"pagelcd-draw --test --panel {place}; {command} {file} --panel {place}")
                scene.expect(f"{command} {place} {invert}", *[None] * n,
                             bitmaps.inverted(wanted) if invert else wanted, wait=0)
    scene.do("pagelcdctl show --panel spi0.0 --for 100 Hi & sleep 2",
             "pagelcd-draw --panel spi0.0 --for 1 --replace --test &")
    scene.expect("a notice", pattern_picture(101, 64))
    scene.do("wait")
    scene.do("rm /usr/bin/python3*; modprobe pagelcd-sbn0064g")
    draw_on_each(scene, SECOND)
    played = play(scene, SECOND, "armel", python=True)
    assert played.wrong("") == played.run.violations == played.run.warnings == []
