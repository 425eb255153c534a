# SPDX-License-Identifier: GPL-2.0
"""/dev/fbN and the console, on two panels beside an HDMI display that has fb0."""

import pytest

from harness import bitmaps, build
from harness.board import Board
from harness.guestctl import HDMI
from harness.kernels import WITHOUT_SIMPLE_PIPE, kernel
from harness.machines import machine_for
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

# At 132x32 the last page of memory holds only the end of the last row.
PANELS = [Board("dogm132"), Board("gb1286433", SHORT_WAIT)]
SIZES = [(132, 32), (128, 64)]
LINES = [[f"spi {n}" for n in range(6)], [f"parallel {n}" for n in range(11)]]

# What the guest must report: its CPU, and the bytes in a page
KERNELS = {"6.1": "aarch64 4096", "6.12": "aarch64 4096", "backports": "aarch64 4096",
           "6.12-16k": "aarch64 16384", "6.1-v6": "armv6l 4096", "6.12-v7": "armv7l 4096",
           WITHOUT_SIMPLE_PIPE: "aarch64 4096"}


class Framebuffers(Scene):
    """Knows what fb1 and fb2 hold."""

    def __init__(self):
        super().__init__()
        self.held = [bitmaps.draw(*size, lambda x, y: True) for size in SIZES]

    def change(self, panel, first=0, count=None):
        """Invert a run of pixels, or draw noise. Return a file, an offset and a length."""
        width, height = SIZES[panel]
        if count is None:
            count, self.held[panel] = width * height, bitmaps.noise(len(self.files), width, height)
        else:
            first %= width * height
            old = self.held[panel]
            self.held[panel] = bitmaps.draw(width, height, lambda x, y: (
                (old[y][x] == ".") != (first <= y * width + x < first + count)))
        return self.file(bitmaps.xrgb8888(self.held[panel])), 4 * first, 4 * count

    def write(self, panel, *run):
        path, start, length = self.change(panel, *run)
        self.do(f"dd if={path} of=/dev/fb{panel + 1} bs={length} count=1 skip={start} "
                f"seek={start} iflag=skip_bytes oflag=seek_bytes conv=notrunc status=none")

    def store(self, panel, *run):
        return "store {} {} {} {}".format(panel + 1, *self.change(panel, *run))

    def check(self, name, wait=0.3):
        self.expect(name, *self.held, wait=wait)


def runs(panel):
    """Runs of pixels at which the helpers' damage arithmetic has its corners."""
    width = SIZES[panel][0]
    return {"first pixel": (0, 1), "last pixel": (-1, 1), "one row": (5 * width, width),
            "end of a row": (8 * width - 9, 9), "inside a row": (9 * width + 3, 20),
            "across rows": (11 * width - 4, 8), "last row": (-width, width)}


def writes(scene):
    """A write shows with no ioctl before it."""
    # The displays finish their power-up, so that the first check need not wait for it.
    scene.do("sleep 0.3")
    scene.write(0)
    scene.write(1)
    scene.check("write: first", wait=0.1)
    for name in runs(0):
        for panel in 0, 1:
            scene.write(panel, *runs(panel)[name])
        scene.check(f"write: {name}")
    for panel in 0, 1:
        scene.do(f"dd if={scene.change(panel)[0]} of=/dev/fb{panel + 1} status=none")
    scene.check("write: in blocks of 512")


def stores(scene):
    """A store through mmap shows, also when the program exits at once."""
    for panel in 0, 1:
        scene.do(f"echo {scene.store(panel)} | fbpaint >/dev/null")
        scene.check(f"exiting: {panel}")
        scene.do(f"echo {scene.store(panel, -1, 1)} | fbpaint >/dev/null")
        scene.check(f"exiting: {panel}, last pixel")
    scene.do("start fbpaint")
    for panel in 0, 1:
        for name, run in runs(panel).items():
            scene.ask(scene.store(panel, *run))
            scene.check(f"mmap: {panel}, {name}")
    scene.ask(scene.store(0), scene.store(1))
    scene.check("both: whole")
    scene.ask(scene.store(0, 0, 1), scene.store(1, -1, 1))
    scene.check("both: different pages")
    # The program writes the screen info back, unchanged.
    scene.ask("var 1", "var 2")
    scene.check("var: kept")
    scene.ask(scene.store(0), scene.store(1))
    scene.check("var: drawn")
    # A container has a device node of its own, which goes when the container ends.
    scene.do("mv /dev/fb1 /dev/kept; mknod /dev/fb1 c 29 1",
             f"echo {scene.store(0)} | fbpaint >/dev/null", "mv /dev/kept /dev/fb1")
    for turn in range(3):
        scene.check(f"second node: {turn}")
        scene.ask(scene.store(0))
    scene.ask("refused 2")
    scene.ask("close 1", "close 2", scene.store(0), scene.store(1))
    scene.check("mmap: closed")
    scene.do("stop")


def notices(scene):
    picture = bitmaps.noise(98, *SIZES[0])
    scene.do("start fbpaint")
    scene.ask(f"notice 1 1000 0 {scene.file(bitmaps.r1(picture))}")
    scene.expect("notice: shown", picture)
    scene.check("notice: over", wait=1)
    scene.do("stop")


def blanking(scene):
    scene.do("echo 1 | tee $SPI/invert $PARALLEL/invert; echo 20 >$SPI/contrast", "snap lit")
    for level in 1, 4:
        scene.do(f"echo {level} | tee /sys/class/graphics/fb[12]/blank", f"snap 'blank {level}'")
        scene.write(0)
        scene.do(f"echo {scene.store(1)} | fbpaint", f"snap 'drawn {level}'",
                 "echo 0 | tee /sys/class/graphics/fb[12]/blank")
        scene.expect(f"unblank: {level}", *map(bitmaps.inverted, scene.held))
    scene.do("echo 0 | tee $SPI/invert $PARALLEL/invert")


def after_kms(scene):
    """The client imports its buffer, since that differs between kernels too."""
    picture = bitmaps.noise(99)
    scene.do("load_vgem", "start paint /dev/dri/card1")
    scene.ask("buffer vgem XR24 128 64 512 0", f"load {scene.file(bitmaps.xrgb8888(picture))}",
              "show 0 0")
    scene.write(1)
    scene.expect("kms: has the panel", scene.held[0], picture)
    scene.do("stop")
    scene.check("kms: gone")
    scene.write(1)
    scene.check("kms: written again")


def consoles(scene):
    shown = [bitmaps.lcd_console(lines[-(height // 8):], width, height)
             for lines, (width, height) in zip(LINES, SIZES)]
    for panel, lines in enumerate(LINES):
        tty = panel + 2
        scene.do(f"clear_console /dev/tty{tty}; con2fbmap {tty} {panel + 1}; chvt {tty}",
                 f"clear_console /dev/tty{tty}",
                 f"cat {scene.file(chr(10).join(lines))} >/dev/tty{tty}")
    scene.expect("consoles: both", *shown)
    # The kernel draws only the terminal that has the keyboard.
    scene.do("chvt 1; echo hdmi >/dev/tty1; printf '\\033[Hx' >/dev/tty2")
    scene.expect("consoles: in the background", *shown)
    scene.do("chvt 2")
    scene.expect("consoles: switched back",
                 bitmaps.lcd_console(["xpi 2", *LINES[0][3:]], *SIZES[0]), shown[1])
    scene.do("chvt 1; con2fbmap 2 0; con2fbmap 3 0")


def unbinding(scene):
    scene.do("start fbpaint")
    scene.ask(scene.store(0), scene.store(1))
    scene.do("echo spi0.0 >$SPI/driver/unbind; echo pagelcd >$PARALLEL/driver/unbind")
    scene.ask(scene.store(0), scene.store(1))
    scene.do("snap unbound")
    scene.ask(scene.store(0), scene.store(1))
    scene.do("stop", "rmmod pagelcd-st7567 pagelcd-sbn0064g pagelcd", "load_panels")
    scene.do(f"printf '%s\\n' '{scene.store(0)}' '{scene.store(1)}' | fbpaint")
    scene.check("rebound")
    scene.do("rmmod pagelcd-st7567 pagelcd-sbn0064g pagelcd", "snap unloaded")


@pytest.fixture(scope="module", params=KERNELS)
def linux(request):
    return request.param


@pytest.fixture(scope="module")
def played(linux):
    scene = Framebuffers()
    scene.do("echo machine: $(uname -m) "
             "$(awk '/^KernelPageSize/ { print $2 * 1024; exit }' /proc/self/smaps)",
             "load_panels", 'echo "32 bits: $(echo vsync 1 | /fbpaint32)"')
    for part in writes, stores, notices, blanking, after_kms, consoles, unbinding:
        part(scene)
    video_ram = machine_for(kernel(linux)).video_ram
    hdmi = HDMI + f"&{{/framebuffer@3d000000}} {{ reg = <{video_ram}>; }};"
    return scene.play(Pi(PANELS, linux, tree=hdmi, packages=("fbset",),
                         programs=["fbpaint", "paint"], stock_modules=["vgem"],
                         files={"fbpaint32": build.guest_program("fbpaint", "armel")}))


def test_the_guest_has_the_cpu_and_the_page_size_meant(played, linux):
    assert played.said("machine") == KERNELS[linux]


@pytest.mark.parametrize("part", [
    "write", "mmap", "exiting", "both", "second node", "var", "notice", "kms", "consoles"])
def test_the_pictures_are_right(played, part):
    assert played.wrong(part) == []


def test_a_write_that_stores_nothing_is_no_drawing(played):
    assert played.said("drawings") == "0"


def test_a_32_bit_program_reaches_the_helpers_ioctl(played):
    assert played.said("32 bits") == "ok"


@pytest.mark.parametrize("level", [1, 4])
def test_unblank_shows_the_newest_picture_with_the_same_settings(played, level):
    snaps = played.run.snaps
    for blank, drawn in zip(snaps[f"blank {level}"], snaps[f"drawn {level}"]):
        assert blank.off and drawn.off and drawn.bytes == blank.bytes
    assert played.wrong(f"unblank: {level}") == []
    assert played.run[f"unblank: {level}"].microvolt == played.run["lit"].microvolt == 6941666


def test_unbinding_with_a_dirty_mapping(played):
    assert all(panel.off for panel in played.run.snaps["unbound"] + played.run.snaps["unloaded"])
    assert played.wrong("rebound") == []


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []


def test_unbinding_while_the_helper_waits_for_a_vblank():
    """Only newer kernels wait before they send a write. The delays sweep a frame."""
    scene = Scene()
    scene.do("load_panels", "driver=$(realpath $SPI/driver)")
    for microseconds in range(0, 15000, 3000):
        scene.do("sleep 0.3", f"usleep {microseconds}",
                 "(echo 1234; echo spi0.0 >$driver/unbind) >/dev/fb0", "echo spi0.0 >$driver/bind")
    assert scene.play(Pi([Board("gy12864")], "backports")).run.warnings == []
