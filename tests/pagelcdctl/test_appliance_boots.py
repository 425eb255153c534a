# SPDX-License-Identifier: GPL-2.0
"""The manual's appliance under systemd and udev: one boot to set it up, and one to run it."""

import base64

import pytest

from harness import bitmaps, manual
from harness.board import Board
from harness.guestctl import said, spleen_picture
from harness.installed import boot_checkout
from harness.pi import Pi
from harness.properties import NO_RESYNC, SHORT_WAIT, kept_on_shutdown

pytestmark = pytest.mark.deep

LOGO, OWN = bitmaps.noise(1), bitmaps.noise(2)
BEFORE = "echo video:x:44: >>/etc/group\n"
FILES = {"logo.png": b"P4 128 64 " + bitmaps.r1(bitmaps.inverted(LOGO)),
         "own": bitmaps.xrgb8888(OWN),
         # It draws as it stops, too.
         "usr/local/bin/my-display": """#!/bin/sh
             draw() { cat /own >/dev/pagelcd/spi0.0/fb; }
             trap 'busybox sleep 2; draw; exit' TERM
             draw; busybox sleep 1000 & wait"""}
PACKAGES = "dash", "coreutils", "grep", "python3-pil"


def recipe(heading, number):
    return manual.commands("appliance.md", heading, number, "spi0.0")


REFUSED = ["show --panel i2c1.3c --boot Lost", "show --panel i2c1.3c --boot --stats",
           "console i2c1.3c --boot --font 5x8", "enable sh1106 addr=0x3d", "set contrast=9",
           "disable", "overlays"]
UNDONE = ["show --panel i2c1.3c --shutdown Once", "show --panel i2c1.3c --off --shutdown",
          "show --panel i2c1.3c --off --boot", "console --off"]
SAY = "say '{0}' pagelcdctl {0}\n"
# Changes go to memory, as with Overlay File System in raspi-config.
ON_AN_OVERLAY = f"""
systemctl enable pagelcd-console@i2c1.3c
mkdir -p /boot/firmware /memory; echo dtoverlay=pagelcd-ssd1306 >/boot/firmware/config.txt
modprobe overlay; mount -t tmpfs memory /memory
for top in boot etc var; do
    mkdir /memory/$top /memory/work-$top
    mount -t overlay overlay /$top -o lowerdir=/$top,upperdir=/memory/$top,workdir=/memory/work-$top
done
snap before-refusals
{"".join(map(SAY.format, REFUSED))}
snap after-refusals
say written find /memory/boot /memory/etc /memory/var -mindepth 1
{"".join(map(SAY.format, UNDONE))}
say nothing-saved pagelcdctl console --off
"""

SET_UP = f"""
udevadm settle; cd /
say refused pagelcdctl console spi0.0
{recipe("Logo, program, goodbye", 1)}
{recipe("Sleep", 1)}
pagelcdctl show --panel parallel --boot Logo
say follows pagelcdctl show --panel parallel --boot --stats
say dark pagelcdctl show --panel parallel --shutdown Bye
say lasting pagelcdctl show --panel i2c1.3c --boot Hi
pagelcdctl show --panel i2c1.3c --shutdown Bye
echo '<saved>'; tar -cz var/lib/pagelcd etc/systemd/system/*.wants etc/systemd/system/*display* |
    base64; echo '</saved>'
{ON_AN_OVERLAY}
systemctl start --no-block --job-mode=replace-irreversibly reboot.target; sleep 100
"""

# Holds up basic.target until the displays have appeared
EARLY = """
[Unit]
DefaultDependencies=no
Before=basic.target
Wants=dev-pagelcd-spi0.0-fb.device dev-pagelcd-parallel-fb.device dev-pagelcd-i2c1.3c-fb.device
After=dev-pagelcd-spi0.0-fb.device dev-pagelcd-parallel-fb.device dev-pagelcd-i2c1.3c-fb.device
[Service]
Type=oneshot
ExecStart=/bin/sh -c 'sleep 0.5; echo; echo @@ early; sleep 0.1'
StandardOutput=file:/dev/ttyAMA0
[Install]
WantedBy=basic.target
"""

RUN = """
stats=pagelcd-show@parallel
crash() { systemctl kill -s KILL $stats || true; sleep 4; }
rebind() { for step in unbind bind; do echo 1-003c >/sys/bus/i2c/drivers/pagelcd-ssd1306/$step; done
           udevadm settle; }
clock() { date -s "2026-12-25 $1" >/dev/null; }
snap night 4
date -s '2026-12-24 12:00:00' >/dev/null
snap running 4
udevadm trigger --action=add --subsystem-match=graphics --settle; snap triggered
say status pagelcdctl status
crash; say restarted systemctl is-active $stats
for _ in 1 2 3 4 5; do crash; done; say limited systemctl is-active $stats

say video /usr/bin/setpriv --reuid 1000 --regid 1000 --groups 44 pagelcdctl sleep spi0.0
say asleep pagelcdctl status
snap asleep
clock 06:59:50; snap dawn 5; snap morning 75
clock 22:29:50; snap dusk 5; snap evening 75

rebind; snap turned 4
say turned pagelcdctl status
pagelcdctl show --panel i2c1.3c --boot Hi
printf noise | dd of="$(ls /var/lib/pagelcd/show/i2c1.3c.*.fb)" conv=notrunc status=none
rebind; snap damaged 4
systemctl start --no-block --job-mode=replace-irreversibly poweroff.target; sleep 100
"""


def boot(script, before="", oled="", files=()):
    panels = [Board("gy12864", "pagelcd,no-console;" + kept_on_shutdown(25)),
              Board("gb1286433", "pagelcd,no-console;" + NO_RESYNC + SHORT_WAIT),
              Board("ssd1306", "pagelcd,keep-on-shutdown;" + oled)]
    pi = Pi(panels, packages=PACKAGES, files={**FILES, **dict(files)}, stock_modules=["overlay"],
            cmdline="systemd.mask=systemd-logind.service vt.global_cursor_default=0")
    return boot_checkout(pi, script, BEFORE + before)


@pytest.fixture(scope="module")
def first():
    return boot(SET_UP)


@pytest.fixture(scope="module")
def second(first):
    """It is night, and the OLED has been turned since."""
    return boot(RUN, "busybox tar -xzf /saved.tar.gz -C /; systemctl enable early; date -s 23:00",
                "rotation = <90>;",
                {"saved.tar.gz": base64.b64decode("".join(said(first, "saved"))),
                 "etc/systemd/system/early.service": EARLY})


def test_console_says_why_it_cannot(first):
    message, status = said(first, "refused")
    assert "spi0.0 has the parameter no-console" in message and status == "exit 1"


def test_a_display_that_would_go_dark_gets_its_line(first):
    assert "  sudo pagelcdctl set parallel keep-on-shutdown" in said(first, "dark")
    assert first.output.count("goes dark") == 1


def test_a_disk_keeps_what_is_saved(first):
    promise, status = said(first, "lasting")
    assert promise.startswith("It will be there at every boot") and status == "exit 0"


@pytest.mark.parametrize("command", REFUSED)
def test_an_overlay_root_refuses_what_is_for_the_next_boot(first, command):
    message, status = said(first, command)
    assert "is reset at each boot (overlay)" in message and status == "exit 1"
    assert said(first, "written") == ["exit 0"]
    assert first.snaps["after-refusals"][2].picture == first.snaps["before-refusals"][2].picture


@pytest.mark.parametrize("command", UNDONE)
def test_an_overlay_root_says_what_lasts_only_until_the_next_boot(first, command):
    message, *_, status = said(first, command)
    assert "the next boot undoes this" in message and status == "exit 0"
    assert said(first, "nothing-saved") == ["exit 0"]


def test_a_reboot_keeps_the_last_picture_and_says_no_goodbye(first):
    assert first["halted"].on and first["halted"].picture == LOGO


def test_the_pictures_show_before_basic_target(second):
    lcd, parallel, _ = second.snaps["early"]
    assert lcd.picture == LOGO
    assert parallel.picture == bitmaps.inverted(spleen_picture(["Logo"], (32, 64)))


def test_the_program_and_the_status_follow_and_stay(second):
    assert second["running"].picture == second["triggered"].picture == OWN
    assert second.snaps["running"][1].picture != second.snaps["early"][1].picture


def test_the_status_starts_again_but_not_for_ever(second):
    assert [said(second, name)[0] for name in ("restarted", "limited")] == ["active", "failed"]


def test_status_reports_the_settings_and_why_it_is_dark(second):
    assert any(line.endswith("no_console=1 keep_on_shutdown=1") for line in said(second, "status"))
    assert "  dark: it is asleep; 'pagelcdctl wake' switches it on" in said(second, "asleep")


def test_the_group_video_switches_it(second):
    assert said(second, "video") == ["exit 0"] and second["asleep"].off


def test_the_night_follows_the_clock_also_after_a_reboot(second):
    times = "night", "running", "dawn", "morning", "dusk", "evening"
    assert [name for name in times if second[name].on] == ["running", "morning", "dusk"]
    assert second["morning"].picture == OWN


@pytest.mark.parametrize("name", ["turned", "damaged"])
def test_pixels_that_are_of_no_use_are_drawn_afresh(second, name):
    assert second.snaps[name][2].picture == bitmaps.rotated(
        spleen_picture(["Hi"], (32, 64), 64, 128), 90)
    assert any("no longer fits the display" in line for line in said(second, "turned"))


def test_the_goodbye_wakes_the_display_comes_last_and_stays(second):
    assert second["damaged"].off
    lcd, parallel, oled = second.snaps["halted"]
    assert lcd.on and lcd.picture == bitmaps.inverted(
        [("#" * 8 + row)[:128] for row in spleen_picture(["Safe to"], (16, 32), height=32)]
        + spleen_picture([" unplug"], (16, 32), height=32))
    assert parallel.off and oled.on
    assert oled.picture == bitmaps.rotated(spleen_picture(["Bye"], (16, 32), 64, 128), 90)
