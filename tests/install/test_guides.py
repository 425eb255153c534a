# SPDX-License-Identifier: GPL-2.0
"""A new user types each guide's commands, word for word.

The installation runs in a clean root. The rest runs on an emulated Pi that boots from it, as
a user in the group video. The guest has the packages that a guide installs, and no others.
"""

import base64
import re
import shutil

import pytest
from PIL import Image, ImageDraw

import illustrate
from harness import bitmaps, cleanroot, devicetree, firmware, guestctl
from harness.board import Board
from harness.guestctl import said, spleen, spleen_picture
from harness.installed import boot_root
from harness.manual import MANUAL, example
from harness.pi import Pi

pytestmark = pytest.mark.install

# No Docker or player runs in the guest, and it does not have Debian's own boot partition.
NOT_TYPED = "Install", "In a container", "Other device trees", "Now playing"
STOPPED_WITH_CTRL_C = "The status screen", "A status screen of your own"

LOGO, OWN = bitmaps.noise(1), bitmaps.noise(2)
FILES = {
    "home/pi/logo.png": b"P4 128 64 " + bitmaps.r1(bitmaps.inverted(LOGO)),
    "own": bitmaps.xrgb8888(OWN),
    "usr/local/bin/my-display": "#!/bin/sh\ncat /own >/dev/pagelcd/i2c1.3c/fb; exec sleep 1000",
    "usr/local/bin/sudo":
        '#!/bin/sh\nexec /usr/bin/setpriv --reuid 0 --regid 0 --clear-groups "$@"',
    "usr/local/bin/apt": "#!/bin/sh"}
BEFORE = """
echo video:x:44: >>/etc/group
busybox mkdir -p /home/pi/env/lib/python3.13/site-packages
busybox chown -R 1000 /home/pi
"""
# The user's only privilege is the one that sudo needs.
FUNCTIONS = """
udevadm settle; cd /home/pi
type_in() {
    say "$1" /usr/bin/timeout -s INT "$2" /usr/bin/setpriv --reuid 1000 --regid 1000 --groups 44 \\
        --inh-caps +setuid,+setgid --ambient-caps +setuid,+setgid dash -e "/steps/$1"
    snap "$1" 3
}
snap booted 3
"""
SAVE = "say saved sh -c 'tar -czC / boot/firmware etc/systemd/system $(ls -d /var/lib/pagelcd " \
       "2>/dev/null | cut -c2-) | base64'\n"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    repository = cleanroot.commit_checkout(tmp_path_factory.mktemp("origin"))
    with cleanroot.fresh() as root:
        shutil.copytree(repository / ".git", root.path / "root/origin.git")
        root.sh('sudo() { "$@"; }; reboot() { :; }\n'
                + example("getting-started.md", "Install").replace("URL", "origin.git")
                + example("getting-started.md", "Install", 1))
        yield root


def steps(page):
    """Yield the name and text of each block of commands."""
    for heading, text in re.findall(r"(?ms)^##? ([^\n]+)(.*?)(?=^## |\Z)", page):
        if heading not in NOT_TYPED:
            for number, block in enumerate(re.findall(r"(?s)```sh\n(.*?)```", text)):
                yield f"{heading} {number}", block


def board(config_txt):
    """What the firmware makes of config.txt"""
    tree = devicetree.Tree(devicetree.base())
    name, *params = re.search("^dtoverlay=pagelcd-(.*)", config_txt, re.M)[1].split(",")
    firmware.load(tree, name, params)
    return Board(name, tree.panel_source())


def follow(root, guide, wired=None, overlay="ssd1306"):
    """Return the run of each boot, having checked that every command succeeded."""
    if f"pagelcd-{overlay}" not in root.config_txt:
        root.sh(f"pagelcdctl disable; pagelcdctl enable {overlay}")
    page = (MANUAL / guide).read_text()
    files = FILES | guestctl.fallback_fonts("arm64") | guestctl.console_fonts("4x6")
    files |= {f"home/pi/{name}": text for name, text in
              re.findall(r"(?s)Save this as `(\S+)`:\n\n```python\n(.*?)```", page)}
    files |= {f"steps/{name}": block.replace("sudo reboot", "") for name, block in steps(page)}
    packages = ["dash", "coreutils", "grep", "python3-pil"]
    packages += " ".join(re.findall(r"^sudo apt install -y (.*)", page, re.M)).split()

    boots = [[]]
    for name, block in steps(page):
        boots[-1].append(name)
        if "sudo reboot" in block:
            boots.append([])
    runs, config_txt, before = [], root.config_txt, BEFORE
    for names in boots:
        script = "".join(f"type_in '{name}' {10 if name[:-2] in STOPPED_WITH_CTRL_C else 300}\n"
                         for name in names)
        pi = Pi([wired or board(config_txt)], packages=tuple(packages), files=files)
        run = boot_root(root, pi, FUNCTIONS + script + SAVE + """
            say config cat /boot/firmware/config.txt
            systemctl start --no-block --job-mode=replace-irreversibly poweroff.target; sleep 100
        """, before)
        for name in names:
            *lines, status = said(run, name)
            assert status == f"exit {124 * (name[:-2] in STOPPED_WITH_CTRL_C)}", (name, lines)
            assert not re.search("warning|Traceback", "".join(lines)), (name, lines)
        runs.append(run)
        config_txt = "\n".join(said(run, "config"))
        files["saved.tar.gz"] = base64.b64decode("".join(said(run, "saved")[:-1]))
        before = BEFORE + "busybox tar -xzf /saved.tar.gz -C /"
    return runs


@pytest.mark.parametrize("overlay, name", [
    ("gy12864", "spi0.0"), ("bg12864a", "parallel"), ("ssd1306", "i2c1.3c")])
def test_getting_started(installed, overlay, name):
    run, = follow(installed, "getting-started.md", overlay=overlay)
    lit = bitmaps.read_png(illustrate.HELLO_IMAGE, 3)
    assert run["Show some text 0"].picture == (
        lit if overlay == "ssd1306" else bitmaps.inverted(lit))
    assert said(run, "Show some text 1")[0] == f"{name}: {overlay}, 128x64"


def test_the_console(installed):
    run, = follow(installed, "console.md")
    assert run["Starting it 0"].picture[:16] == spleen().render(["", "Welcome"])[:16]
    assert run["Fonts 0"].picture[:16] != run["Starting it 0"].picture[:16]
    assert run["Without pagelcdctl 0"].picture[:8] == spleen().render(["Hello"])[:8]


def test_text_and_pictures(installed):
    run, = follow(installed, "show.md")
    assert run["Text 0"].picture[:12] == spleen_picture(["Play"], (8, 16))[:12]
    assert run["A status screen of your own 0"].picture[:16] == \
        spleen_picture(["pi"], (8, 16))[:16]
    assert run["Dimming an OLED 0"].contrast == 51


def test_your_own_programs(installed):
    run, = follow(installed, "programs.md")
    image = Image.new("1", (128, 64))
    ImageDraw.Draw(image).text((4, 4), "Hello", fill=1)
    assert run["From Python 0"].picture == bitmaps.draw(128, 64, lambda *at: image.getpixel(at))
    ImageDraw.Draw(image).rectangle((0, 0, 127, 63), outline=1)
    assert run["With Pillow alone 0"].picture == \
        bitmaps.draw(128, 64, lambda *at: image.getpixel(at))


def test_an_appliance(installed):
    _, empty, running = follow(installed, "appliance.md")
    assert set("".join(empty["booted"].picture)) == {"#"}
    assert empty["Logo, program, goodbye 1"].picture == LOGO
    assert running["booted"].picture == running["Sleep 0"].picture == OWN
    assert running["halted"].on
    assert running["halted"].picture[32:] == spleen_picture([" unplug"], (16, 32), height=32)


def test_without_a_device_tree(installed):
    run, = follow(installed, "other-boards.md", Board("ssd1306", 'status = "disabled";'))
    assert [run[name].on for name in ("booted", "Without a device tree 0",
                                      "Without a device tree 1")] == [False, False, True]
    assert run["Without a device tree 0"].bytes > 1024
