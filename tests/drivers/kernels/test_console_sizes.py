# SPDX-License-Identifier: GPL-2.0
"""The console in fonts that fit and that do not, at every rotation, under KASAN."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.checked import reports, run_checked
from harness.guestctl import HDMI
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.deep

# Width, height, rotation and depth. Each is a device of its own, on the same pins.
SIZES = [(1, 1, 0, 32), (7, 64, 0, 16), (128, 7, 0, 32), (96, 16, 0, 32), (128, 32, 90, 32),
         (33, 31, 270, 16), (132, 64, 180, 32)]
FONTS = [(4, 6), (9, 17), (32, 64), (64, 128)]

NODE = """
&{{/soc}} {{ size{number}@7e204000 {{
    compatible = "brcm,bcm2835-spi";
    reg = <0x7e204000 0x200>; interrupts = <2 22>; clocks = <&{{/soc/cprman@7e101000}} 20>;
    cs-gpios = <&gpio 8 1>; #address-cells = <1>; #size-cells = <0>;
    panel@0 {{
        compatible = "sitronix,st7567-spi";
        reg = <0>; spi-max-frequency = <4000000>;
        dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 1>;
        pagelcd,width = <{}>; pagelcd,height = <{}>; rotation = <{}>; pagelcd,fbdev-depth = <{}>;
    }};
}}; }};
"""
TREE = ('&spi0 { status = "disabled"; };' + HDMI
        + "".join(NODE.format(*size, number=number) for number, size in enumerate(SIZES)))

# A display is first the only one, and fbcon starts on it with the command line's font. Then
# a terminal brings each font from the monitor, where any fits. Last, the monitor goes.
SWEEP = rf"""
spi=/sys/bus/platform/drivers/spi-bcm2835 hdmi=/sys/bus/platform/drivers/simple-framebuffer
use() {{
    for turns in 1 2 3 0; do
        echo $turns >/sys/class/graphics/fbcon/rotate
        printf '\033[2J\033[44mwide\033[K\n\033[m\033[99;99Hlast\n\033[L\033[P\033[@' >/dev/tty1
    done
}}
echo 3d000000.framebuffer >$hdmi/unbind
echo 1 >/sys/module/wire_time/parameters/instant
echo 0 >/sys/bus/platform/drivers_autoprobe
modprobe spi-bcm2835
echo 1 >/sys/bus/platform/drivers_autoprobe
for number in $(seq 0 {len(SIZES) - 1}); do
    echo 3f204000.size$number >$spi/bind
    use
    echo 3d000000.framebuffer >$hdmi/bind
    for font in {" ".join(f"'{width} {height}'" for width, height in FONTS)}; do
        con2fb /dev/fb0 1 1 >/dev/null
        font /dev/tty1 $font
        con2fb /dev/fb0 0 1 >/dev/null
        use
        echo "used $number $font"
    done
    con2fb /dev/fb0 1 1 >/dev/null
    font /dev/tty1 32 64
    echo 3d000000.framebuffer >$hdmi/unbind
    use
    echo 3f204000.size$number >$spi/unbind
done
"""


def test_no_size_font_or_rotation_draws_outside_the_buffer():
    run = run_checked(SWEEP, "kunit.enable=0 fbcon=font:TER16x32", tree=TREE,
                      programs=["con2fb", "font"])
    assert not reports(run), reports(run)
    assert run.output.count("used") == len(SIZES) * len(FONTS)


@pytest.mark.parametrize("linux", ["6.1", "6.12", "backports"])
def test_where_no_font_fits_programs_have_the_display(linux):
    picture, scene = bitmaps.noise(1, 96, 16), Scene()
    scene.do("modprobe pagelcd-ssd1306", "echo first >/dev/tty1")
    scene.expect("empty", bitmaps.draw(96, 16, lambda x, y: False))
    scene.do(f"cat {scene.file(bitmaps.xrgb8888(picture))} >/dev/fb0",
             r"printf '\033[H\033[2Jtext\n' >/dev/tty1")
    scene.expect("picture", picture)
    panel = Board("ssd1306", "pagelcd,width = <96>; pagelcd,height = <16>;", actual="ssd1306-96x16")
    played = scene.play(Pi([panel], linux, cmdline="fbcon=font:TER16x32"))
    assert played.wrong("") == []
    warning, = played.run.warnings
    assert warning.endswith("no console: the 16x32 font of tty1 is too large for 96x16 pixels")
