# SPDX-License-Identifier: GPL-2.0
"""Which display shows each terminal, in every probe order, under systemd and udev."""

import base64
import gzip
import re
from dataclasses import dataclass

import pytest

from harness import bitmaps, manual, plymouth
from harness.board import Board
from harness.checkout import TOP
from harness.guestctl import console_picture, said, spleen_picture
from harness.installed import boot_checkout
from harness.pi import Pi
from harness.properties import NO_RESYNC, SHORT_WAIT, kept_on_shutdown

pytestmark = pytest.mark.deep

# Large enough for the kernel to choose another font than it does for a panel
HDMI = """
/ { framebuffer@3d000000 {
    compatible = "simple-framebuffer";
    reg = <0x3d000000 0x12c000>;
    width = <640>; height = <480>; stride = <2560>; format = "a8r8g8b8";
}; };
"""

# No cursor, the kernel's own choice of font, and no login to overwrite tty1
CMDLINE = "vt.global_cursor_default=0 fbcon=font: systemd.mask=systemd-logind.service"

CONSOLE_AT_BOOT = "systemctl enable pagelcd-console@spi0.0.service\n"
NO_MONITOR = "echo 3d000000.framebuffer >/sys/bus/platform/drivers/simple-framebuffer/unbind\n"
ONE_PANEL = "modprobe.blacklist=pagelcd_sbn0064g"

ORDERS = """
wait_for_login 8
look boot-without-monitor
change +hdmi
look boot-then-monitor
pagelcdctl console --off
look off-with-hdmi-as-fb1
modprobe pagelcd-sbn0064g

afresh +hdmi +spi
look hdmi-first
change -hdmi
look hdmi-gone
change +hdmi
look hdmi-back
pagelcdctl console
wait_for_login 8
change -hdmi +hdmi
look replaced
chvt 1
change -hdmi
change +hdmi
look replaced-on-tty1

afresh +hdmi +spi
sh -e /by-hand
change -hdmi +hdmi
look replaced-beside-tty20

afresh +spi
look no-monitor
change +parallel
echo >/dev/tty12
change +hdmi
look panels-first

afresh +hdmi
change -hdmi +spi +hdmi
look between

afresh +hdmi +spi
change -hdmi
pagelcdctl console
wait_for_login 8
look console-without-fb0
# The recipe's con2fbmap fails without fb0, as its page says.
sh /by-hand
change +hdmi
look plugged-in-as-fb0

afresh +hdmi +parallel +spi
pagelcdctl console parallel
wait_for_login 9
pagelcdctl console spi0.0
wait_for_login 8
change -hdmi +hdmi
look two-panels
change -hdmi
pagelcdctl console --off
look off-without-fb0

afresh +hdmi +spi
con2fbmap 2 1
change +parallel
look tty2-by-hand

afresh +hdmi +spi
pagelcdctl show Stays
look show-beside-monitor
change -hdmi
look show-without-monitor
change +hdmi
look show-then-monitor

afresh +spi
echo 0 >/sys/class/vtconsole/vtcon1/bind
cat /noise >/dev/fb0
change +parallel
look unbound
change +hdmi
look unbound-then-monitor
"""

MAPPED = """
udevadm settle
look mapped
change -hdmi
change +hdmi
look mapped-and-replaced
"""


PLYMOUTH_FILES = {
    **plymouth.FILES,
    # Keeps Plymouth up for a while, and plugs in the monitor.
    "etc/systemd/system/slow.service": """
[Unit]
Wants=dev-pagelcd-spi0.0-fb.device dev-pagelcd-parallel-fb.device
After=dev-pagelcd-spi0.0-fb.device dev-pagelcd-parallel-fb.device plymouth-start.service
Before=plymouth-quit.service
[Service]
Type=oneshot
ExecStart=/slow
StandardOutput=file:/dev/ttyAMA0
[Install]
WantedBy=multi-user.target
""",
    "slow": """#!/bin/sh
busybox sleep 5
echo 3d000000.framebuffer >/sys/bus/platform/drivers/simple-framebuffer/bind
udevadm settle
busybox printf '\\n@@ splash\\n'
busybox sleep 0.1
# /init mounts this too, but only after Plymouth has quit.
busybox mount -t debugfs debug /sys/kernel/debug
echo '<splash>'
busybox cat /sys/class/tty/tty0/active /sys/kernel/debug/dri/[01]/clients
echo '</splash>'
""",
    "usr/local/bin/my-display": """#!/bin/sh
{ echo 'buffer dumb XR24 128 64 512 0'; echo 'load /noise'; echo 'show 0 0'; busybox sleep 1000; } |
    paint /dev/pagelcd/parallel/card
""",
}

AFTER_PLYMOUTH = """
wait_for_login 8
printf '\\033[H\\033[2Jone' >/dev/tty1
look after-plymouth
pagelcdctl show --panel spi0.0 --shutdown Stays
pagelcdctl sleep spi0.0
systemctl stop my-display
pagelcdctl show --panel parallel Stays
systemctl start --no-block --job-mode=replace-irreversibly poweroff.target; sleep 100
"""


def recipe(heading, page, number=0):
    return manual.commands(page, heading, number, "spi0.0")


def boot(script, before="", linux="6.12", cmdline="", packages=(), files=(), kept=False):
    files = {"displays": TOP / "tests/guest/displays",
             "by-hand": recipe("Without pagelcdctl", "console.md"),
             "noise": bitmaps.xrgb8888(bitmaps.noise(1)), **dict(files)}
    boards = [Board("gy12864", kept_on_shutdown(25) * kept),
              Board("gb1286433", NO_RESYNC + SHORT_WAIT + kept_on_shutdown(26) * kept)]
    pi = Pi(boards, linux, tree=HDMI, files=files,
            programs=["con2fb", "paint"], packages=(*packages, "fbset"),
            cmdline=f"{CMDLINE} {cmdline}")
    return boot_checkout(pi, ". /displays\n" + script, "printf one >/dev/tty1\n" + before)


@dataclass
class Look:
    """What guest/displays recorded."""

    usual: str  # the display with most terminals
    others: dict[int, str]  # the terminals that are elsewhere
    spi: str  # what that panel's display shows
    hdmi: str | None  # what the monitor shows on tty1
    active: int


def name_of(picture):
    size = len(picture[0]), len(picture)
    known = {"blank": console_picture([], *size),
             "dark": bitmaps.inverted(console_picture([], *size)),
             "login": console_picture(["", "Welcome", "pi login:"], *size),
             "hello": console_picture(["Hello"], *size),
             "stays": bitmaps.inverted(spleen_picture(["Stays"], (16, 32), *size)),
             "tty1 8x8": bitmaps.lcd_console(["one"], *size),
             "tty1": bitmaps.inverted(bitmaps.kernel_font(16).render(["one"], *size)),
             "noise": bitmaps.noise(1, *size)}
    return next((name for name in known if known[name] == picture), "\n".join(picture))


def shown(run, name, panel=0):
    state = run.snaps[name][panel]
    return name_of(state.picture) if state.on else "off"


def look(run, name):
    active, numbers, mapped, *memory = said(run, name)
    displays = {fb: display for display, fb in re.findall(r"(\w+)=(\d)", numbers)}
    places = [displays.get(fb, "nowhere") for fb in mapped.split()]
    usual = max(places, key=places.count)
    pixels = gzip.decompress(base64.b64decode("".join(memory)))[::4]
    # A monitor's text is light on black, and the known pictures are an LCD's.
    return Look(usual, {n: place for n, place in enumerate(places, 1) if place != usual},
                shown(run, name),
                name_of(bitmaps.draw(640, 32, lambda x, y: not pixels[y * 640 + x]))
                if pixels else None,
                int(active.removeprefix("tty")))


EXPECTED = {
    "boot-without-monitor": Look("spi", {}, "login", None, 8),
    "boot-then-monitor": Look("hdmi", {8: "spi"}, "login", "tty1", 8),
    "off-with-hdmi-as-fb1": Look("hdmi", {}, "blank", "tty1", 1),
    "hdmi-first": Look("hdmi", {}, "blank", "tty1", 1),
    "hdmi-gone": Look("spi", {}, "tty1 8x8", None, 1),
    "hdmi-back": Look("hdmi", {}, "blank", "tty1", 1),
    "replaced": Look("hdmi", {8: "spi"}, "login", "tty1", 8),
    "replaced-on-tty1": Look("hdmi", {8: "spi"}, "login", "tty1", 1),
    "replaced-beside-tty20": Look("hdmi", {20: "spi"}, "hello", "tty1", 20),
    "no-monitor": Look("spi", {}, "tty1 8x8", None, 1),
    "panels-first": Look("hdmi", {}, "blank", "tty1", 1),
    "between": Look("hdmi", {}, "blank", "tty1", 1),
    "console-without-fb0": Look("spi", {}, "login", None, 8),
    "plugged-in-as-fb0": Look("hdmi", {8: "spi", 20: "spi"}, "hello", "tty1", 20),
    "two-panels": Look("hdmi", {8: "spi", 9: "parallel"}, "login", "tty1", 8),
    "off-without-fb0": Look("spi", {}, "tty1", None, 1),
    "tty2-by-hand": Look("hdmi", {2: "spi"}, "blank", "tty1", 1),
    "show-beside-monitor": Look("hdmi", {}, "stays", "tty1", 1),
    "show-without-monitor": Look("spi", {}, "stays", None, 1),
    "show-then-monitor": Look("hdmi", {}, "stays", "tty1", 1),
    "unbound": Look("nowhere", {}, "noise", None, 1),
    "unbound-then-monitor": Look("hdmi", {}, "noise", "tty1", 1),
}


@pytest.fixture(scope="module")
def orders():
    return boot(ORDERS, CONSOLE_AT_BOOT + NO_MONITOR, cmdline=ONE_PANEL)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_terminal_is_where_it_belongs(orders, name):
    assert look(orders, name) == EXPECTED[name]


def test_the_second_panel_keeps_its_console(orders):
    assert shown(orders, "two-panels", 1) == "login"


def test_nothing_is_logged_or_violated(orders):
    assert orders.warnings == orders.violations == []


@pytest.mark.parametrize("linux", ["6.1", "backports"])
def test_the_command_lines_map_outlasts_the_monitor(linux):
    """When a framebuffer goes, fbcon moves its terminals. Only that depends on the kernel."""
    run = boot(MAPPED, linux=linux, cmdline=f"fbcon=map:0010000 {ONE_PANEL}")
    asked = Look("hdmi", dict.fromkeys(range(3, 64, 7), "spi"), "blank", "tty1", 1)
    assert look(run, "mapped") == look(run, "mapped-and-replaced") == asked


@pytest.fixture(scope="module")
def splash():
    unit = "tee" + recipe("Logo, program, goodbye", "appliance.md", 1).partition("tee")[2]
    at_boot = unit.replace("spi0.0", "parallel").replace("tee", "busybox tee")
    return boot(AFTER_PLYMOUTH,
                CONSOLE_AT_BOOT + NO_MONITOR + at_boot + "systemctl enable slow last",
                cmdline=plymouth.CMDLINE, packages=plymouth.PACKAGES, files=PLYMOUTH_FILES,
                kept=True)


def test_the_console_and_the_recipe_wait_for_plymouth(splash):
    active, *clients = said(splash, "splash")
    assert active == "tty1"
    assert [line.split()[0] for line in clients if " y " in line] == ["plymouthd"] * 2
    assert [shown(splash, "splash", panel) for panel in (0, 1)] == ["dark", "dark"]
    assert look(splash, "after-plymouth") == Look("hdmi", {8: "spi"}, "login", "tty1 8x8", 8)
    assert shown(splash, "after-plymouth", 1) == "noise"


def test_the_goodbye_and_the_last_picture_outlast_plymouth(splash):
    assert [shown(splash, "halted", panel) for panel in (0, 1)] == ["stays", "stays"]


def test_the_monitor_keeps_the_splash_of_the_shutdown(splash):
    assert said(splash, "last") == ["Plymouth runs", str(640 * 480)]
