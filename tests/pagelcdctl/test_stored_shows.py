# SPDX-License-Identifier: GPL-2.0
"""A Pi that was set up with version 5 boots today's files, and halts under Plymouth's splash."""

import json

import pytest

from harness import bitmaps, plymouth
from harness.guestctl import said, spleen_picture
from harness.installed import boot_checkout
from harness.pi import Pi
from stored import version_5

pytestmark = pytest.mark.deep

LCD, PARALLEL, OLED, SECOND_OLED = range(4)
LOGO = bitmaps.draw(128, 64, lambda x, y: x >= 9 and y >= 5)

BEFORE = "cd /etc/systemd/system\n" + "".join(
    f"mkdir -p {link.partition('/')[0]}; ln -s {target} {link}\n"
    for link, target in version_5.LINKS.items()) + """cd /
echo video:x:44: >>/etc/group
systemctl enable last
"""

SCRIPT = """
for _ in $(seq 60); do grep -qs login: /dev/vcs9 || sleep 1; done
snap booted 3
say pythons systemctl show -P ExecMainStartTimestampMonotonic pagelcd-show@spi0.0 \\
    pagelcd-show@i2c1.3d
say stats systemctl is-active pagelcd-show@i2c1.3c
say status pagelcdctl status --json

systemctl mask --runtime --now pagelcd-show@i2c1.3c
for step in unbind bind; do echo 1-003c >/sys/bus/i2c/drivers/pagelcd-ssd1306/$step; done
udevadm settle
snap early 1

pagelcdctl show --panel spi0.0 Other
pagelcdctl show --panel spi0.0 --saved
pagelcdctl show --panel i2c1.3d Other
pagelcdctl show --panel i2c1.3d --saved
snap drawn-afresh

date -s 22:29:55 >/dev/null
snap night 75
systemctl start --no-block --job-mode=replace-irreversibly halt.target; sleep 100
"""


@pytest.fixture(scope="module")
def run():
    files = {f"var/lib/pagelcd/{name}": data for name, data in version_5.SAVED.items()}
    files |= {f"etc/systemd/system/{name}": text for name, text in version_5.UNITS.items()}
    tree = "".join(f"/delete-node/ &{{{panel.node}}};" for panel in version_5.PANELS)
    # Plymouth would cover the pictures at boot, so only the shutdown has it.
    pi = Pi(version_5.PANELS, tree=tree + version_5.NODES, files={**files, **plymouth.FILES},
            packages=(*plymouth.PACKAGES, "grep", "python3-pil"),
            cmdline=f"{plymouth.CMDLINE} systemd.mask=plymouth-start.service "
            "systemd.mask=systemd-logind.service vt.global_cursor_default=0")
    return boot_checkout(pi, SCRIPT, BEFORE)


def test_the_early_bitmaps_are_drawn_without_python(run):
    assert said(run, "pythons") == ["0", "", "0", "exit 0"]
    assert run.snaps["booted"][LCD].picture == LOGO
    assert run.snaps["early"][OLED].picture == spleen_picture(["Logo"], (32, 64))
    assert json.loads("".join(said(run, "status")[:-1]))["problems"] == []


def test_the_saved_options_give_the_same_pictures_as_they_did(run):
    for panel in LCD, SECOND_OLED:
        assert run.snaps["drawn-afresh"][panel].picture == run.snaps["booted"][panel].picture


def test_the_status_follows_its_logo(run):
    assert said(run, "stats")[0] == "active"
    assert run.snaps["booted"][OLED].picture != run.snaps["early"][OLED].picture


def test_the_console_has_its_font(run):
    """A 1 in the font is dark. The second line of text is the greeting."""
    row = "".join(f"{ord(letter):08b}" for letter in "Welcome").ljust(128, "0")
    assert run.snaps["booted"][PARALLEL].picture[8:15] == bitmaps.draw(
        128, 7, lambda x, y: row[x] == "0")


def test_the_timer_still_brings_the_night(run):
    assert all(seen.off for seen in run.snaps["night"])


def test_the_goodbyes_wake_their_displays_and_outlast_plymouth(run):
    assert said(run, "last") == ["Plymouth runs"]
    lcd, _, oled, _ = run.snaps["halted"]
    assert lcd.on and lcd.picture == bitmaps.inverted(LOGO)
    assert oled.on and oled.picture == spleen_picture(["Bye 100%"], (5, 8))
