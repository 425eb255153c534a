# SPDX-License-Identifier: GPL-2.0
"""Each module, from its shipped overlay to its glass, on Debian's stock kernels."""

import pytest

from harness import build, glass, mainline
from harness.board import FIVE_MODULES, PARALLEL, SPI, Panel
from harness.kernels import kernel
from harness.pi import Pi
from pagelcd.facts import PANELS, SBN0064G_COLUMNS
from pagelcd.limits import microvolt

LINES = [f"line {n}: {'pagelcd'[:n % 8]}" for n in range(12)]

SCRIPT = """
modprobe -q st7571-spi || true
autoload
basename "$(readlink /sys/class/drm/card0/device/driver)"
lsmod
clear_console
snap cleared
cat /text >/dev/tty1
snap console
cat /picture >/dev/fb0
snap fbdev
connector=$(cat /sys/class/drm/card0-*/connector_id 2>/dev/null ||
            modetest -M pagelcd -c | awk '/connected/ { print $1 }')
sleep 2 | modetest -M pagelcd -s "$connector:#0" -F smpte &
snap modetest 1
wait $!
echo 1 >/sys/class/graphics/fb0/blank
snap blank
echo 0 >/sys/class/graphics/fb0/blank
snap unblank
device=$(readlink -f /sys/class/drm/card0/device)
basename "$device" >"$device/driver/unbind"
snap unbound
"""


def size_of(panel):
    row, pins = PANELS[panel].row, PANELS[panel].pins
    chips = sum(name.startswith("cs") for name in pins)
    return row.get("width", chips * SBN0064G_COLUMNS), row.get("height", 64)


def microvolt_of(panel):
    row = PANELS[panel].row
    return microvolt(row["ratio"], row["contrast"]) if panel in SPI else 0


def show(panel, linux, mutations=()):
    size = size_of(panel)
    files = {"text": "\n".join(LINES), "picture": glass.xrgb8888(glass.noise(1, *size))}
    modules = build.modules(kernel(linux), mutations)
    if linux == "7.3":
        modules += mainline.modules(linux, "sitronix", "st7571", "st7571-spi")
    return Pi([Panel(panel)], linux, modules=modules, packages=("libdrm-tests",),
              files=files).run(SCRIPT)


def wrong_pictures(run, panel):
    width, height = size_of(panel)
    expected = {
        "console": glass.kernel_font().render(LINES[-(height // 8):], width, height),
        "fbdev": glass.noise(1, width, height),
        "modetest": glass.smpte(width, height),
    }
    return [name for name, picture in expected.items() if run[name].picture != picture]


@pytest.mark.parametrize("panel, linux", [
    *((panel, linux) for panel in FIVE_MODULES for linux in ("6.1", "6.12", "7.3")),
    *((panel, "6.12") for panel in (*SPI, *PARALLEL) if panel not in FIVE_MODULES),
    ("st7567", "7.3"),
])
def test_pictures(panel, linux):
    run = show(panel, linux)
    assert run.output.split()[0] == ("pagelcd-st7567" if panel in SPI else "pagelcd-sbn0064g")
    assert ("st7571_spi" in run.output) == (linux == "7.3")
    assert wrong_pictures(run, panel) == []
    assert run["console"].on and run["unblank"].on
    assert run["console"].microvolt == microvolt_of(panel)
    assert run["blank"].off and run["unbound"].off
    assert run.violations == []
    assert run.warnings == []


@pytest.mark.parametrize("panel, mutation", [
    ("tww12864h4", ("drivers/st7567/st7567_panels.c", ".column_offset = 1", ".column_offset = 0")),
    ("gb1286433", ("drivers/sbn0064g/sbn0064g_drv.c", "codes[chip] = BIT(chip)",
                   "codes[chip] = BIT(chip ^ 1)")),
], ids=["wrong column offset", "swapped selects"])
def test_a_broken_driver_is_caught(panel, mutation):
    assert wrong_pictures(show(panel, "6.12", (mutation,)), panel) == [
        "console", "fbdev", "modetest"]
