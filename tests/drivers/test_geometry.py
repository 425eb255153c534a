# SPDX-License-Identifier: GPL-2.0
"""Every rotation, on every size and bonding of display, in one boot.

The device tree describes each variant as a device of its own, all on the same
pins, and the guest binds one at a time. The SPI models show all 132 columns of
their chip, so that anything drawn beside the display is seen.
"""

import itertools
from dataclasses import dataclass

import pytest

from harness import bitmaps
from harness.board import Board
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

ROTATIONS = (0, 90, 180, 270)
LINES = [f"{n} abcde" for n in range(20)]

# The encoded module shares the data lines of the other parallel one.
PARALLEL_WIRES = Board("sbn0064g").wires
ENCODED_WIRES = {"e": 18, "cs1": 2, "cs2": 3, "reset": 9}
PANELS = [Board("st7567", model={"width": 132}),
          Board("st7567", model={"width": 132, "height": 32, "top_com": 31}),
          Board("ks0108-192x64"),
          Board("ks0108-192x64", actual="encoded-192x64", model=ENCODED_WIRES)]

SPI_NODE = """
&{{/soc}} {{ {name}@7e204000 {{
    compatible = "brcm,bcm2835-spi";
    reg = <0x7e204000 0x200>;
    interrupts = <2 22>;
    clocks = <&{{/soc/cprman@7e101000}} 20>;
    cs-gpios = <&gpio 8 1>;
    #address-cells = <1>;
    #size-cells = <0>;
    panel@0 {{
        compatible = "sitronix,st7567-spi";
        reg = <0>;
        spi-max-frequency = <4000000>;
        dc-gpios = <&gpio 24 0>;
        reset-gpios = <&gpio 25 1>;
        {properties}
    }};
}}; }};
"""

PARALLEL_NODE = """
/ {{ {name} {{
    compatible = "samsung,ks0108";
    data-gpios = {data};
    rs-gpios = <&gpio {rs} 0>;
    enable-gpios = <&gpio {e} 0>;
    reset-gpios = <&gpio {reset} 1>;
    {properties}
}}; }};
"""


@dataclass(frozen=True)
class Spi:
    rotation: int
    width: int = 128
    height: int = 64
    column: int = 0
    seg_reverse: int = 0
    com_reverse: int = 1

    driver = "spi-bcm2835"
    prefix = "3f204000."

    def node(self, name):
        return SPI_NODE.format(name=name, properties=f"""
            rotation = <{self.rotation}>; sitronix,column-offset = <{self.column}>;
            pagelcd,width = <{self.width}>; pagelcd,height = <{self.height}>;
            sitronix,seg-reverse = <{self.seg_reverse}>;
            sitronix,com-reverse = <{self.com_reverse}>;""")

    def on_models(self, picture):
        """The models have SEG0 on the left and COM0 at the bottom."""
        rows = [("." * self.column + row).ljust(132, ".")[::-1 if self.seg_reverse else 1]
                for row in picture[::1 if self.com_reverse else -1]]
        return [rows] if self.height == 64 else [None, rows]


@dataclass(frozen=True)
class Parallel:
    rotation: int
    encoded: bool
    width: int = 192
    height: int = 64

    driver = "pagelcd-sbn0064g"
    prefix = ""

    def node(self, name):
        selects = ("cs-gpios = <&gpio 2 0>, <&gpio 3 0>; avant,chip-select-codes = <0 1 2>;"
                   if self.encoded else "cs-gpios = <&gpio 22 1>, <&gpio 23 1>, <&gpio 4 1>;")
        return PARALLEL_NODE.format(
            name=name, data=", ".join(f"<&gpio {PARALLEL_WIRES[f'd{n}']} 0>" for n in range(8)),
            properties=f"rotation = <{self.rotation}>; {selects} {SHORT_WAIT}",
            **{**PARALLEL_WIRES, **(ENCODED_WIRES if self.encoded else {})})

    def on_models(self, picture):
        return [None] * (2 + self.encoded) + [picture]


SIZES = {"128x64": lambda rotation: Spi(rotation),
         "132x64": lambda rotation: Spi(rotation, 132, 64),
         "132x32": lambda rotation: Spi(rotation, 132, 32),
         "128x32": lambda rotation: Spi(rotation, 128, 32, column=4),
         "192x64": lambda rotation: Parallel(rotation, encoded=False),
         "encoded": lambda rotation: Parallel(rotation, encoded=True)}


def visit(scene, name, variant, every_client):
    """Bind a variant and draw on it. Return its device tree source."""
    node = f"variant{len(scene.expected)}"
    driver = f"/sys/bus/platform/drivers/{variant.driver}"
    width, height = (variant.width, variant.height)[::-1 if variant.rotation % 180 else 1]
    picture = bitmaps.noise(len(scene.expected), width, height)

    def expect(client, picture):
        scene.expect(f"{name}, {client}",
                     *variant.on_models(bitmaps.rotated(picture, variant.rotation)))

    scene.do(f"echo {variant.prefix}{node} >{driver}/bind")
    if every_client:
        scene.do("clear_console", f"cat {scene.file(chr(10).join(LINES))} >/dev/tty1")
        lines = [line[at:at + width // 8] for line in LINES
                 for at in range(0, len(line), width // 8)]
        expect("console", bitmaps.lcd_console(lines[-(height // 8):], width, height))
        scene.do("start paint /dev/dri/card0")
        scene.ask(f"buffer dumb XR24 {width} {height} {4 * width} 0",
                  f"load {scene.file(bitmaps.xrgb8888(bitmaps.inverted(picture)))}", "show 0 0")
        expect("KMS", bitmaps.inverted(picture))
        scene.do("stop")
    scene.do(f"cat {scene.file(bitmaps.xrgb8888(picture))} >/dev/fb0")
    expect("fbdev", picture)
    scene.do(f"echo {variant.prefix}{node} >{driver}/unbind")
    return variant.node(node)


@pytest.fixture(scope="module")
def played():
    scene, tree = Scene(), ""
    scene.do("echo 0 >/sys/bus/platform/drivers_autoprobe", "load_panels")
    for (size, variant), rotation in itertools.product(SIZES.items(), ROTATIONS):
        tree += visit(scene, f"{size} at {rotation}", variant(rotation), every_client=True)
    # Each rotation meets each column offset and each scan direction.
    for column in range(5):
        for turn, (seg, com) in enumerate(itertools.product((0, 1), (0, 1)), column):
            rotation = ROTATIONS[turn % 4]
            tree += visit(scene, f"edges at {rotation}, column {column}, SEG {seg}, COM {com}",
                          Spi(rotation, 128, 64, column, seg, com), every_client=False)
    return scene.play(Pi(PANELS, tree=tree, programs=["paint"],
                         cmdline="vt.global_cursor_default=0"))


def test_a_quarter_turn_puts_the_top_left_corner_at_the_bottom_left():
    assert bitmaps.rotated(["#..", "..."], 90) == ["..", "..", "#."]


@pytest.mark.parametrize("size", SIZES)
def test_console_kms_and_fbdev_in_every_rotation(played, size):
    assert played.wrong(size) == []


@pytest.mark.parametrize("rotation", ROTATIONS)
def test_clean_edges_at_every_column_offset_and_scan_direction(played, rotation):
    assert played.wrong(f"edges at {rotation},") == []


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []
