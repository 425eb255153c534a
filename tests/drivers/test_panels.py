# SPDX-License-Identifier: GPL-2.0
"""Each module, from its shipped overlay to its display, on Debian's stock kernels.

Up to seven panels share a boot. Mainline's drivers for the same chips are loaded first.
"""

import functools
import re

import pytest

from harness import bitmaps, build, mainline
from harness.board import FIVE_MODULES, Board
from harness.checkout import TOP
from harness.kernels import DEFAULT, WITHOUT_SIMPLE_PIPE, kernel, source_tree
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from pagelcd.config import limits
from pagelcd.facts import PANELS

# None wraps on the narrowest display.
LINES = [f"{n}: {'page'[:n % 5]}" for n in range(12)]
# KUnit tests the first two, and test_errors.py the third.
TESTED_ELSEWHERE = "clone-as-pcd8544", "nt7534-as-st7565r", "sh1106-as-ssd1306"
# Models that have no overlay of their own: the overlay, and its parameters. KUnit has more sizes.
OTHERS = {
    **{f"{name}-32": (name, {"height": 32}) for name in ("ssd1306", "st7567s", "st7567a")},
    **{name: (name.partition("-as-")[2], {}) for name in re.findall(
        r'"(\w+-as-\w+)"', (TOP / "tests/model/catalogue.c").read_text())
       if name not in TESTED_ELSEWHERE},
}
EVERY_CHIP = (*FIVE_MODULES, "st7567s", "uc1701", "ssd1306", "sh1106", "ssd1306-spi", "pcd8544",
              "sh1107")
# A kernel, and the modules that are tried on it. The first of these is in the quick tier.
SETS = [(DEFAULT, EVERY_CHIP),
        (DEFAULT, [name for name in (*PANELS, *OTHERS) if name not in EVERY_CHIP]),
        ("6.1", EVERY_CHIP),
        # That kernel has a driver of its own for the ST7567.
        ("backports", ["st7567" if name == "uc1701" else name for name in EVERY_CHIP]),
        (WITHOUT_SIMPLE_PIPE, ("gy12864", "ssd1306", "pcd8544", "gb1286433"))]
ROOM = {"spi": 3, "i2c": 3, "parallel": 1}
FBTFT_WARNING = re.compile(r"SPI driver fb_\w+ has no spi_device_id")

SCRIPT = """
show() {
    fb=$(ls $2/graphics) card=$(ls $2/drm | grep card)
    echo "driver $1 $(basename "$(readlink $2/driver)")"
    con2fbmap 1 ${fb#fb}
    clear_console
    cat /text >/dev/tty1
    snap "console $1"
    cat /picture-$1 >/dev/$fb
    snap "fbdev $1"
    modetest="modetest -M pagelcd -D $(basename $2)"
    connector=$($modetest -c | awk '/connected/ { print $1 }')
    sleep 1 | $modetest -s "$connector:#0" -F smpte &
    snap "modetest $1" 0.7
    wait $!
    echo 1 >/sys/class/graphics/$fb/blank
    snap "blank $1"
    echo 0 >/sys/class/graphics/$fb/blank
    snap "unblank $1" 0.5
}
for rival in $RIVALS; do modprobe $rival; done
autoload
sleep 0.3
lsmod
"""


def line_of(name):
    return OTHERS.get(name, (name, {}))


def boots(modules, parallel=SHORT_WAIT):
    """Deal the modules out. The first on each bus is where its overlay puts it."""
    groups = {}
    for bus, room in ROOM.items():
        for n, name in enumerate(name for name in modules if PANELS[line_of(name)[0]].bus == bus):
            overlay, params = line_of(name)
            # A HAT's own pins are among those of its neighbours here.
            pins = set(PANELS[overlay].pins.values())
            slot = n % room or (None if bus == "parallel" or pins <= {24, 25} else 0)
            properties = "".join(f"pagelcd,{key} = <{value}>;" for key, value in params.items())
            if bus == "parallel":
                properties += parallel
            groups.setdefault(n // room, {})[name] = Board(overlay, properties, name, slot=slot)
    # A third select is on a pin of the third SPI panel's.
    last = groups[len(groups)] = {}
    for group in list(groups.values()):
        if "ks0108-192x64" in group:
            last["ks0108-192x64"] = group.pop("ks0108-192x64")
    return list(filter(None, groups.values()))


def settings(name):
    return limits.effective(PANELS[line_of(name)[0]], line_of(name)[1])


def size_of(name):
    chips = sum(pin.startswith("cs") for pin in PANELS[line_of(name)[0]].pins)
    return settings(name)["width"] or chips * 64, settings(name)["height"] or 64


def show(panels, linux, mutations=(), ours=None):
    rivals = mainline.modules(linux) + (mainline.fbdev_modules() if linux == "6.12" else [])
    files = {f"picture-{name}": bitmaps.xrgb8888(bitmaps.noise(1, *size_of(name)))
             for name in panels}
    script = f"RIVALS='{' '.join(rival.stem for rival in rivals)}'" + SCRIPT
    script += "".join(f"show {name} {panel.device}\n" for name, panel in panels.items())
    script += "".join(f"basename {panel.device} >{panel.device}/driver/unbind\n"
                      for panel in panels.values())
    return Pi(list(panels.values()), linux, packages=("libdrm-tests", "fbset"),
              modules=(ours or build.modules(kernel(linux), mutations)) + rivals,
              files={"text": "\n".join(LINES), **files}).run(script + "snap unbound")


@functools.cache
def shown(number, boot):
    linux, modules = SETS[number]
    # The first set runs exactly as its overlays ship.
    return show(boots(modules, SHORT_WAIT if number else "")[boot], linux)


def wrong_pictures(run, name, index, dark_on_clear=True):
    width, height = size_of(name)
    text = bitmaps.kernel_font().render(LINES[-(height // 8):], width, height)
    is_negative = dark_on_clear and not settings(name)["emissive"]
    expected = {
        "console": bitmaps.inverted(text) if is_negative else text,
        "fbdev": bitmaps.noise(1, width, height),
        "modetest": bitmaps.smpte(width, height),
    }
    return [way for way, picture in expected.items()
            if run.snaps[f"{way} {name}"][index].picture != picture]


@pytest.mark.parametrize("name, number", [
    pytest.param(name, number, id=f"{name}-{linux}", marks=[pytest.mark.deep] * bool(number))
    for number, (linux, names) in enumerate(SETS) for name in names])
def test_pictures(name, number):
    linux, modules = SETS[number]
    boot, panels = next(item for item in enumerate(boots(modules)) if name in item[1])
    run, index = shown(number, boot), list(panels).index(name)
    console, blank, unblank = (run.snaps[f"{step} {name}"][index]
                               for step in ("console", "blank", "unblank"))
    assert f"driver {name} {panels[name].driver}\n" in run.output
    assert [rival in run.output for rival in ("ssd130x_i2c", "st7571_spi", "fb_sh1106",
                                              "ssd1307fb")] == [
        linux in ("6.12", "backports"), linux == "backports", linux == "6.12", linux == "6.12"]
    assert wrong_pictures(run, name, index) == []
    assert console.on and unblank.on
    assert console.contrast == settings(name)["contrast"]
    if not settings(name)["emissive"]:
        assert console.microvolt == pytest.approx(
            limits.microvolt(PANELS[panels[name].overlay], settings(name)),
            rel=0.005 if PANELS[panels[name].overlay].chip == "uc1701" else 0)
    assert blank.off and run.snaps["unbound"][index].off
    assert run.violations == []
    assert [line for line in run.warnings if not FBTFT_WARNING.search(line)] == []


@pytest.mark.deep
@pytest.mark.parametrize("linux, names, options", [
    (DEFAULT, FIVE_MODULES, ["W=1"]), ("backports", FIVE_MODULES[:1], [])])
def test_the_core_is_a_whole_driver_without_the_extras(linux, names, options):
    ours = build.modules_without_extras(kernel(linux), *options)
    assert b"drm_fb_helper_deferred_io" not in ours[-1].read_bytes()
    for panels in boots(names):
        run = show(panels, linux, ours=ours)
        for index, name in enumerate(panels):
            assert wrong_pictures(run, name, index, dark_on_clear=False) == []
            assert [run.snaps[step][index].on for step in (
                f"console {name}", f"blank {name}", f"unblank {name}", "unbound")] == [1, 0, 1, 0]
        assert run.violations == []
        assert [line for line in run.warnings if not FBTFT_WARNING.search(line)] == []


def test_fbtft_and_ssd1307fb_claim_none_of_our_names():
    """Only their drivers for our chips are loaded, so compare what all would match."""
    drivers = source_tree() / "drivers"
    text = "".join(path.read_text() for path in (*drivers.glob("staging/fbtft/fb_*.c"),
                                                 drivers / "video/fbdev/ssd1307fb.c"))
    theirs = set(re.findall(r'"(?:\w+,)?([\w-]+)"', text))
    assert {"ssd1306", "sh1106", "uc1701", "ssd1306fb-i2c"} <= theirs
    assert not theirs & {panel.compatible.partition(",")[2] for panel in PANELS.values()}


@pytest.mark.long
def test_a_broken_driver_is_caught():
    """A wrong column offset, swapped selects, and an SH1106 that starts where an SSD1306 does"""
    panels = {name: Board(name) for name in ("tww12864h4", "gb1286433", "sh1106")}
    run = show(panels, DEFAULT, [
        ("drivers/st7567/st7567_panels.c", "= 1, .start_line = 32, .rated",
         "= 0, .start_line = 32, .rated"),
        ("drivers/sbn0064g/sbn0064g_drv.c", "codes[chip] = BIT(chip)",
         "codes[chip] = BIT(chip ^ 1)"),
        ("drivers/ssd1306/ssd1306_panels.c", ".column_offset = 2,", ".column_offset = 0,")])
    assert [wrong_pictures(run, name, index) for index, name in enumerate(panels)] == [
        ["console", "fbdev", "modetest"]] * 3
