# SPDX-License-Identifier: GPL-2.0
"""What is installed for show, luma and dimming, under systemd and udev."""

import pytest

from harness import bitmaps, manual
from harness.board import Board
from harness.guestctl import fixed_picture, said, spleen_picture
from harness.installed import boot_checkout
from harness.pi import Pi
from stored import version_3, version_4

pytestmark = pytest.mark.deep

PANELS = [Board("ssd1306", "pagelcd,contrast = <77>;"), Board("gy12864")]
# Named as the overlays name it
LIGHT = """/ { pagelcd-spi-backlight@4 {
    compatible = "gpio-backlight"; gpios = <&gpio 4 0>;
}; };"""
LINES = ["100%i", "$X '\\"]
NOISE = bitmaps.noise(1)

# What the last boot left: a text for the OLED, and the brightness that systemd saved
BEFORE = """
busybox mkdir -p /var/lib/pagelcd/show /var/lib/systemd/backlight
busybox chmod -R go= /var/lib/pagelcd
busybox cp /saved.json /var/lib/pagelcd/show/i2c1.3c.json
systemctl enable pagelcd-show@i2c1.3c.service getty@tty1.service
for place in '' platform-3f804000.i2c:; do
    echo 200 >"/var/lib/systemd/backlight/${place}backlight:1-003c"
done
echo video:x:44: >>/etc/group
for program in chgrp chmod; do [ -e /bin/$program ] || busybox ln -s busybox /bin/$program; done
"""

SCRIPT = r"""
driver=/sys/bus/spi/drivers/pagelcd-st7567 brightness=/sys/class/backlight/1-003c
comes_late() { for step in unbind bind; do echo spi0.0 >$driver/$step; udevadm settle; done; }
active() { systemctl is-active pagelcd-show@spi0.0; }

for _ in $(seq 60); do grep -qs login: /dev/vcs1 || sleep 1; done
say login grep -c login: /dev/vcs1
snap booted 3
say owner stat -c '%g %a' $brightness/brightness
say light stat -c '%g %a' /sys/class/backlight/*pagelcd*/brightness
say udev udevadm info --query=property --property=ID_SEAT $brightness
sh /dim.sh; snap dimmed
say import python3 -c 'import pagelcd.system.framebuffer'
cd /tmp; python3 -m venv --without-pip env
say unlinked env/bin/python -c 'import pagelcd.system.framebuffer'
say console python3 -c 'import os; os.setuid(1000)
os.execlp("pagelcdctl", "pagelcdctl", "console", "--boot", "spi0.0")'
sh /link.sh
say linked env/bin/python -c 'import pagelcd.system.framebuffer'

pagelcdctl show --panel spi0.0 --boot 100%i "\$X '\\"
comes_late
snap late 4

pagelcdctl show --panel spi0.0 --boot --size 16 --center ab
comes_late
snap options 4

(umask 077; cat /usr/share/fonts/X11/misc/5x8.pcf.gz >/tmp/my.pcf.gz)
printf 'Own\033]9;4;1;100\a' | pagelcdctl show --panel spi0.0 --boot --font my.pcf.gz --size 8 \
    --bar 0 -
rm /tmp/my.pcf.gz /var/lib/pagelcd/show/*.fb
comes_late
snap font 4

# As root left them, with a umask of 077
for kind in text4 picture4 picture status; do
    (umask 077; cd /var/lib/pagelcd/show; rm spi0.0.*; cat /$kind.json >spi0.0.json
     cat /picture >spi0.0.image)
    comes_late
    snap $kind 4
done
say user grep -E '^(Uid|CapEff)' /proc/$(systemctl show -P MainPID pagelcd-show@spi0.0)/status

pagelcdctl show --panel spi0.0 --stats --boot
snap stats 4
say running active
pagelcdctl show --off
snap off 2
say ended active
say kept systemctl is-enabled pagelcd-show@spi0.0
pagelcdctl show --off --boot
say left find /var/lib/pagelcd/show /etc/systemd/system -name '*spi0.0.*' -o -name '*i2c1.3c.*'
"""


@pytest.fixture(scope="module")
def run():
    files = {"saved.json": version_3.SAVED_TEXT, "picture.json": version_3.SAVED_PICTURE,
             "status.json": version_3.SAVED_STATUS, "text4.json": version_4.SAVED_TEXT,
             "picture4.json": version_4.SAVED_PICTURE,
             "picture": b"P4 128 64 " + bitmaps.r1(bitmaps.inverted(NOISE)),
             "link.sh": manual.example("programs.md", "In a virtual environment"),
             "dim.sh": manual.commands("show.md", "Dimming an OLED")}
    pi = Pi(PANELS, packages=("brightnessctl", "python3-pil"), files=files, tree=LIGHT,
            stock_modules=["gpio_backlight"],
            cmdline="systemd.mask=systemd-logind.service")
    return boot_checkout(pi, SCRIPT, BEFORE)


def test_a_saved_text_comes_back_and_outlasts_the_login_prompt(run):
    assert said(run, "login") == ["1", "exit 0"]
    assert run["booted"].picture == spleen_picture(LINES, (16, 32))


def test_a_console_for_every_boot_needs_root(run):
    assert said(run, "console") == ["pagelcdctl: --boot needs root; try it with sudo", "exit 1"]


def test_a_panel_that_comes_late_gets_its_text(run):
    assert run.snaps["late"][1].picture == bitmaps.inverted(spleen_picture(LINES, (16, 32)))


def test_the_options_are_saved_too_and_those_of_version_4_still_hold(run):
    assert run.snaps["options"][1].picture == bitmaps.inverted(
        spleen_picture([], (8, 16))[:24] + spleen_picture([" " * 7 + "ab"], (8, 16))[:40])
    assert run.snaps["text4"][1].picture == run.snaps["options"][1].picture
    assert run.snaps["picture4"][1].picture == bitmaps.inverted(NOISE)


def test_a_font_outlasts_its_file_and_a_bar_keeps_the_streams_value(run):
    lit = bitmaps.inverted(run.snaps["font"][1].picture)
    assert lit[:54] == fixed_picture(["Own"], 5, 8)[:54] and lit[-3] == ".#" + "." * 124 + "#."


def test_a_saved_picture_and_status_come_back_without_privileges(run):
    assert run.snaps["picture"][1].picture == NOISE != run.snaps["status"][1].picture
    users, capabilities, _ = (line.split()[1:] for line in said(run, "user"))
    assert "0" not in users and int(capabilities[0], 16) == 0


def test_the_status_is_a_service_until_it_is_switched_off(run):
    assert said(run, "running")[0] == "active" and said(run, "ended")[0] == "inactive"
    assert len({run.snaps[name][1].pixels for name in ("late", "stats", "off")}) == 3
    assert run["off"].picture != run["booted"].picture
    assert said(run, "kept")[0] == "enabled" and said(run, "left") == ["exit 0"]


def test_the_overlays_contrast_wins_over_what_systemd_saved_until_brightnessctl_dims(run):
    assert run["booted"].contrast == 77
    assert run["dimmed"].contrast == 255 // 5


def test_the_group_video_may_dim_and_switch_a_backlight_and_the_desktop_may_not(run):
    assert said(run, "owner")[0] == "44 664"
    assert said(run, "udev")[0] == "ID_SEAT=seat-pagelcd"
    assert said(run, "light")[0] == "44 664"


def test_python_finds_the_package_and_a_virtual_environment_its_link(run):
    assert [said(run, name)[-1] for name in ("import", "unlinked", "linked")] == [
        "exit 0", "exit 1", "exit 0"]
