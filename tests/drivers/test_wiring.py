# SPDX-License-Identifier: GPL-2.0
"""Displays that share D/C and reset, on buses that take their real time."""

import re

import pytest

from harness import bitmaps
from harness.board import Board
from harness.kernels import DEFAULT
from harness.pi import Pi
from harness.properties import NO_RESYNC
from harness.scene import Scene

pytestmark = pytest.mark.deep

# A frame takes 4 to 8 ms. No resync hides a wrong byte, and no console draws.
QUIET = "spi-max-frequency = <1000000>; pagelcd,no-console;" + NO_RESYNC
SIZES = {"gy12864": (128, 64), "ssd1306-spi": (128, 64), "pcd8544": (84, 48)}
FUNCTIONS = """
draw() { cat $2 >/dev/$(ls /sys/bus/spi/devices/spi0.$1/graphics); }
load() {
    modprobe -q gpio-shared-proxy || true
    modprobe -a spi-bcm2835 "$@"
}
"""
RESET = "grep -o '|reset .* out ..' /sys/kernel/debug/gpio | tail -c 3"
PLANTED = re.compile(r"\(-EIO\)|transfer failed: -5|failed to transfer|noqueue transfer failed")


def sharing(name, slot, properties="", dc=24, reset=25, reset_flags=1):
    return Board(name, f"{QUIET} dc-gpios = <&gpio {dc} 0>; {properties}"
                 f"reset-gpios = <&gpio {reset} {reset_flags}>;",
                 model={"rs": dc, "reset": reset}, slot=slot)


def pi(panels, linux, **more):
    return Pi(panels, linux, stock_modules=["gpio-shared-proxy"] * (linux == "backports"), **more)


TRIO = [sharing(name, slot) for slot, name in enumerate(SIZES)]
# The commands that take a display away, and those that bring it back
ABSENCES = {
    "sleep": ("echo 1 >$D/sleep", "echo 0 >$D/sleep"),
    "blank": ("echo 1 >$(echo $D/graphics/*)/blank", "echo 0 >$(echo $D/graphics/*)/blank"),
    "fail": ("echo ${D##*/} >/sys/module/wire_time/parameters/failing; echo 1 >$D/sleep",
             "echo >/sys/module/wire_time/parameters/failing; echo 0 >$D/sleep"),
    "unbind": ("driver=$(realpath $D/driver); echo ${D##*/} >$driver/unbind",
               "echo ${D##*/} >$driver/bind"),
}


# Newer kernels put gpio-shared-proxy between a shared line and its users.
@pytest.fixture(scope="module", params=[DEFAULT, "backports"])
def played(request):
    scene, seeds = Scene(FUNCTIONS), iter(range(1000))

    def draw_at_once(name, slots, wait=0.1):
        pictures = [bitmaps.noise(next(seeds), *size) if slot in slots else None
                    for slot, size in enumerate(SIZES.values())]
        scene.do(*(f"draw {slot} {scene.file(bitmaps.xrgb8888(pictures[slot]))} &"
                   for slot in slots), "wait")
        scene.expect(name, *pictures, wait=wait)

    # The LCD's reset has to do for the others, whose drivers come when it is already on.
    scene.do("load pagelcd-st7567")
    draw_at_once("drawn alone", [0], 0.3)
    scene.do("load pagelcd-ssd1306 pagelcd-pcd8544", "snap joined")
    for turn in range(4):
        draw_at_once(f"drawn together {turn}", [0, 1, 2])
    for slot, panel in enumerate(TRIO):
        for name, (leave, come_back) in ABSENCES.items():
            scene.do(f"D={panel.device}", f"snap 'before {name} {slot}' 0", leave,
                     f"snap 'during {name} {slot}' 0.1", come_back, f"snap 'after {name} {slot}'")
            draw_at_once(f"drawn after {name} {slot}", [0, 1, 2])
    # The display that requested the lines goes, while the others come up and draw.
    scene.do("for n in 0 1 2; do echo 1 >/sys/bus/spi/devices/spi0.$n/sleep; done", "snap asleep",
             f'echo "asleep: $({RESET})"',
             "for n in 0 1 2; do echo 0 >/sys/bus/spi/devices/spi0.$n/sleep; done",
             "snap waking 0.07", "rmmod pagelcd-st7567")
    draw_at_once("drawn without the first", [1, 2], 0.4)
    scene.do("rmmod pagelcd-ssd1306 pagelcd-pcd8544",
             "load pagelcd-pcd8544 pagelcd-ssd1306 pagelcd-st7567")
    draw_at_once("drawn after reloading", [0, 1, 2], 0.4)
    return scene.play(pi(TRIO, request.param))


def test_all_draw_at_once(played):
    assert played.wrong("drawn") == []
    assert played.run.violations == []
    assert [line for line in played.run.warnings if not PLANTED.search(line)] == []


@pytest.mark.parametrize("absence", ABSENCES)
def test_one_goes_and_comes_back_and_no_pixel_of_the_others_moves(played, absence):
    for slot in range(len(TRIO)):
        before, during, after = (played.run.snaps[f"{when} {absence} {slot}"]
                                 for when in ("before", "during", "after"))
        assert (during[slot].off, after[slot].on) == (absence != "fail", True)
        for other in {0, 1, 2} - {slot}:
            assert before[other].on and before[other] == during[other] == after[other]


def test_a_late_driver_leaves_the_first_display_alone(played):
    assert played.run["drawn alone"] == played.run["joined"]


def test_reset_is_held_once_all_are_off_and_for_as_long_as_an_oled_needs(played):
    assert played.said("asleep") == "lo"
    assert all(display.off for display in played.run.snaps["asleep"])
    assert played.run.snaps["waking"] == played.run.snaps["asleep"]


def test_a_kept_picture_outlasts_its_neighbour_and_a_nokia_is_refused_its_pull_up():
    """The display that requests reset asks for no pull-up, and a freed proxy would assert it."""
    panels = [TRIO[0], sharing("ssd1306-spi", 1, "pagelcd,keep-on-shutdown;", reset_flags=17),
              TRIO[2]]
    picture = bitmaps.noise(1)
    run = pi(panels, "backports", files={"picture": bitmaps.xrgb8888(picture)}).run(FUNCTIONS + """
        load pagelcd-st7567 pagelcd-ssd1306 pagelcd-pcd8544
        draw 1 /picture
        sleep 0.4
        dmesg
        poweroff -f""")
    first, kept, _ = run.snaps["halted"]
    assert first.off and kept.on and kept.picture == picture
    assert "spi0.2: error -EBUSY: reset-gpios is shared with a display that differs in its " \
        "pull-up" in run.output


UNSAFE = """
/ {
    supply: supply { compatible = "regulator-fixed"; regulator-name = "lcd"; };
    other-bus {
        compatible = "spi-gpio";
        #address-cells = <1>; #size-cells = <0>;
        sck-gpios = <&gpio 5 0>; mosi-gpios = <&gpio 6 0>; cs-gpios = <&gpio 12 1>;
        lcd@0 { compatible = "sitronix,st7565r"; reg = <0>; dc-gpios = <&gpio 24 0>; };
    };
};
"""


def test_what_cannot_be_safe_is_refused_with_the_reason():
    panels = [TRIO[0], sharing("ssd1306-spi", 1, "power-supply = <&supply>;"),
              sharing("pcd8544", 2, reset_flags=0)]
    picture = bitmaps.noise(1)
    run = Pi(panels, tree=UNSAFE, stock_modules=["spi-gpio", "fixed"],
             files={"picture": bitmaps.xrgb8888(picture)}).run(FUNCTIONS + """
        load fixed pagelcd-st7567 pagelcd-ssd1306 pagelcd-pcd8544 spi-gpio
        draw 0 /picture
        snap shown""")
    assert [line.partition("-EBUSY: ")[2] for line in run.log if "shared" in line] == [
        "dc-gpios is shared with a display that has another power-supply; the line would feed the "
        "one that is off", "reset-gpios is shared with a display that gives it the other polarity",
        "dc-gpios is shared with a display that is on another SPI bus"]
    assert run["shown"].picture == picture
