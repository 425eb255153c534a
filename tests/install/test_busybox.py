# SPDX-License-Identifier: GPL-2.0
"""The commands of busybox.md, word for word, on each of the five boards with only busybox."""

import functools
import re

import pytest

from harness import bitmaps, build, devicetree, firmware
from harness.board import FIVE_MODULES, Board
from harness.cache import cached
from harness.checkout import run as run_on_host
from harness.guestctl import HDMI, pattern_picture, said
from harness.manual import MANUAL
from harness.pi import Pi

PAGE = (MANUAL / "busybox.md").read_text()
STEPS = {f"{heading} {number}": block
         for heading, text in re.findall(r"(?ms)^## ([^\n]+)(.*?)(?=^## |\Z)", PAGE)
         for number, block in enumerate(re.findall(r"(?s)```sh\n(.*?)```", text))}
NOT_ON = {"spi": ("Load the driver 1",), "parallel": ("Load the driver 0", "Set the contrast")}
# Boards on different buses share a boot, one after the other. The last has a monitor.
BOOTS = ("gy12864", "gb1286433"), ("tww12864h4", "bg12864a"), ("12864c042",)
# The datasheets' highest LCD voltages
RATED = {"gy12864": 9_000_000, "tww12864h4": 9_400_000, "12864c042": 9_770_000}
CLEAR, DARK = (bitmaps.draw(128, 64, lambda x, y: white) for white in (True, False))
LOGO = bitmaps.noise(1)


def typed(board):
    """The operator looks at the display before each answer."""
    name = board.overlay
    script = f'n=0; read() {{ echo; snap "{name} question $((n += 1))"; answer=y; }}\n'
    for step, block in STEPS.items():
        if not step.startswith(NOT_ON[board.bus]):
            script += f"echo '<{name} {step}>'\n{block}echo '</{name} {step}>'\n"
            script += f"snap '{name} {step}' 0.5\n"
    return script + f"""
        read() {{ answer=n; }}; echo '<{name} no>'\n{STEPS["Test at the factory 0"]}
        echo '</{name} no>'; clear_console; rmmod {board.driver}\n"""


def with_backlight(name, gpio):
    """Return a board, and the node that the page's parameter makes for its backlight."""
    tree = devicetree.Tree(devicetree.base())
    firmware.load(tree, name, [re.search(r"(?m)^dtoverlay=.*,(.*=)\d+$", PAGE)[1] + str(gpio)])
    node = tree.follow(tree.only_panel(), "backlight")
    (pin, flags), = tree.gpios(node, "gpios")
    return Board(name, f"backlight = <&{{{node}}}>;", model={"light": gpio}), f"""/ {{ {node[1:]} {{
        compatible = "{tree.text(node, "compatible")}"; gpios = <&gpio {pin} {flags}>; }}; }};"""


def example():
    source, command = MANUAL / "examples/fbdev.c", re.search(r"`(\$CC .*?)`", PAGE)[1]
    return cached("busybox-example", [source, command], lambda out: run_on_host(
        "sh", "-ec", f"cp {source} .; CC='aarch64-linux-gnu-gcc -static'; {command}",
        cwd=out)) / "fbdev"


@functools.cache
def boot(overlays):
    boards, nodes = zip(*map(with_backlight, overlays, (18, 15)))
    has_monitor = overlays == BOOTS[-1]
    return Pi(boards, tree="".join(nodes) + HDMI * has_monitor, stock_modules=["gpio_backlight"],
              cmdline="vt.global_cursor_default=0 "
              + re.search(r"fbcon=map:\d", PAGE)[0] * has_monitor,
              files={"usr/bin/pagelcd-draw": build.pagelcd_draw(), "fbdev": example(),
                     "logo.pbm": b"P4 128 64 " + bitmaps.r1(bitmaps.inverted(LOGO))}
              ).run("".join(map(typed, boards)))


@pytest.mark.deep
@pytest.mark.parametrize("name", FIVE_MODULES)
def test_from_modprobe_to_the_factory_test(name):
    overlays, = (names for names in BOOTS if name in names)
    run, is_spi = boot(overlays), name in RATED
    seen = {step.removeprefix(f"{name} "): displays[overlays.index(name)]
            for step, displays in run.snaps.items() if step.startswith(name)}
    pictures = {f"Load the driver {int(not is_spi)}": CLEAR,
                "See the console 0": bitmaps.lcd_console(["Hello"]),
                "Prove the wiring 0": pattern_picture(), "Show a logo 0": LOGO,
                "Draw from C 0": bitmaps.draw(128, 64, lambda x, y: (x // 8 + y // 8) % 2),
                "question 1": pattern_picture(), "question 2": DARK, "question 3": CLEAR}
    assert [step for step, picture in pictures.items() if seen[step].picture != picture] == []
    assert all(display.on for display in seen.values())
    assert [step for step in seen if not seen[step].light] == ["Switch the backlight 0"]
    assert said(run, f"{name} See the console 0") == [
        f"{'spi0.0' if is_spi else 'parallel'} /dev/fb{int(overlays == BOOTS[-1])} 128x64"]
    assert said(run, f"{name} Test at the factory 0")[-1].endswith("PASS")
    assert said(run, f"{name} no")[-1].endswith("FAIL")
    if is_spi:
        top = seen["Set the contrast 0"]
        # A step of contrast is less than 75 mV, so the sweep stops at the last one allowed.
        assert RATED[name] - 75_000 < top.microvolt <= RATED[name]
        assert said(run, f"{name} Set the contrast 0")[-1] == \
            f"{top.contrast} gives {top.microvolt} microvolts"
        assert seen["Set the contrast 1"].contrast == 30
    assert run.warnings == run.violations == []
