# SPDX-License-Identifier: GPL-2.0
"""Loading, halting and misuse, on stock kernels and the Pi's real bus drivers."""

import pytest

from harness import bitmaps
from harness.board import Board
from harness.kernels import OLD_AND_NEW, WITHOUT_SIMPLE_PIPE
from harness.pi import Pi

pytestmark = pytest.mark.deep

LIGHTS = """/ {
    spi_light: spi-light { compatible = "gpio-backlight"; gpios = <&gpio 2 0>; };
    bus_light: bus-light { compatible = "gpio-backlight"; gpios = <&gpio 3 0>; };
};"""
LIT_PANELS = [Board("gy12864", "backlight = <&spi_light>;", model={"light": 2}),
              Board("gb1286433", "backlight = <&bus_light>;", model={"light": 3})]
PICTURE = bitmaps.noise(5)
FILES = {"picture": bitmaps.xrgb8888(PICTURE)}


@pytest.mark.parametrize("linux, command", [
    ("6.12", "poweroff"), ("6.12", "reboot"), ("6.1", "halt"), ("backports", "poweroff")])
def test_the_end_leaves_display_and_backlight_off(linux, command):
    run = Pi(LIT_PANELS, linux, tree=LIGHTS, stock_modules=["gpio_backlight"]).run(f"""
        autoload
        snap running
        # Busy as the drivers shut down, but not later: it would hold up the kernel's last words.
        yes "the console is busy" >/dev/tty1 &
        (sleep 0.1; kill $!) &
        sleep 0.02
        {command} -f
    """)
    assert [(g.on, g.light) for g in run.snaps["running"]] == [(1, 1)] * 2
    assert [(g.off, g.light, g.microvolt) for g in run.snaps["exit 0"]] == [(1, 0, 0)] * 2
    assert run.violations == []


def test_probe_waits_for_a_late_backlight():
    run = Pi(LIT_PANELS, tree=LIGHTS, stock_modules=["gpio_backlight"],
             cmdline="fw_devlink=permissive").run("""
        modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-sbn0064g
        cat /sys/kernel/debug/devices_deferred
        snap waiting
        modprobe gpio_backlight
        snap lit 1
    """)
    assert run.output.count("cannot get backlight") == 2
    assert [g.bytes for g in run.snaps["waiting"]] == [0, 0]
    assert [(g.on, g.light) for g in run.snaps["lit"]] == [(1, 1)] * 2
    assert run.violations == run.warnings == []


def test_unloading_at_any_moment_of_the_start_leaves_nothing_behind():
    """A card or framebuffer that stayed would move the next load's numbers."""
    run = Pi([Board("tww12864h4"), Board("bg12864a")], files=FILES).run("""
        modprobe spi-bcm2835
        for ms in 0 1 2 4 8 16 32 64 96 128; do
            modprobe -a pagelcd-st7567 pagelcd-sbn0064g
            ls /dev/dri/card0 /dev/dri/card1 /dev/fb0 /dev/fb1 >/dev/null
            usleep $((ms * 1000))
            rmmod pagelcd-st7567 pagelcd-sbn0064g pagelcd
        done
        snap unloaded
        autoload
        clear_console
        sleep 0.3
        tee /dev/fb0 /dev/fb1 </picture >/dev/null
        snap again
    """)
    assert all(g.off for g in run.snaps["unloaded"])
    assert [g.picture for g in run.snaps["again"]] == [PICTURE] * 2
    assert run.violations == run.warnings == []


BAD_VALUES = {
    "contrast": ["40", "64", "256", "-1", "x", "1.5"],
    "invert": ["2", "-1", "yes"],
    "dither": ["blue", "1", "nonesuch"],
    "threshold": ["256", "-1", "0x10"],
    "refresh_interval_ms": ["99", "-1", "86400001", "4294967296"],
    "regulation_ratio": ["55", "52", "25", "70", "4294967295"],
    "bias": ["4", "5", "6", "8", "10"],
    "column_offset": ["5", "-1", "4294967295"],
    "start_line": ["64"],
    "seg_reverse": ["2"],
    "com_reverse": ["2", "on"],
}
REFUSED = {
    "narrow mode": "EINVAL", "short mode": "EINVAL", "wide mode": "EINVAL", "no clock": "EINVAL",
    "huge clock": "EINVAL", "repeated lines": "EINVAL",
    "source outside": "ENOSPC", "narrow framebuffer": "ENOSPC", "huge framebuffer": "EINVAL",
    "short pitch": "EINVAL", "short R1 pitch": "EINVAL", "past the buffer": "EINVAL",
    "R1 past the buffer": "EINVAL", "unknown format": "EINVAL",
}


@pytest.fixture(scope="module", params=[*OLD_AND_NEW, WITHOUT_SIMPLE_PIPE])
def misused(request):
    bad_writes = "".join(f"try {name} '{value}'\n"
                         for name, values in BAD_VALUES.items() for value in [*values, ""])
    files = {**FILES, "etc/passwd": "nobody:x:65534:65534::/:/bin/sh\n"}
    return Pi([Board("gy12864")], request.param, programs=["misuse"], files=files).run(f"""
        autoload
        clear_console
        misuse
        cd /sys/class/drm/card0/device
        settings() {{ echo settings: $(cat {' '.join(BAD_VALUES)}); }}
        try() {{ echo "$2" | dd of=$1 2>&1 | grep 'Invalid argument' || echo "took $2 for $1"; }}
        settings
        snap before
        {bad_writes}
        for name in {' '.join(BAD_VALUES)} max_contrast lcd_microvolt; do
            su nobody -c "cd $PWD; value=\\$(cat $name) && echo \\$value >$name" 2>&1 || true
        done
        snap after
        settings
    """)


def test_bad_requests_are_refused_or_clipped(misused):
    answers = dict(line.split(": ", 1) for line in misused.output.splitlines() if ": " in line)
    assert {request: answers[request] for request in REFUSED} == REFUSED
    assert misused["shown"].picture == misused["refused"].picture == PICTURE
    assert misused["shown"].bytes == misused["refused"].bytes
    assert misused["clipped"].picture == PICTURE[:32] + ["." * 128] * 32
    assert misused.violations == misused.warnings == []


def test_bad_settings_change_nothing(misused):
    assert misused.output.count("Invalid argument") == sum(len(v) + 1 for v in BAD_VALUES.values())
    assert misused.output.count("settings: 37 0 none 128 10000 50 9 0 0 0 1\n") == 2
    assert misused["before"] == misused["after"]


def test_only_root_writes_the_settings(misused):
    assert misused.output.count("can't create") == len(BAD_VALUES) + 2
