# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl's edits of config.txt, made through its command line."""

import re
import resource
import subprocess

import pytest

from harness import build, devicetree
from harness.cache import TOP, run
from pagelcd import boot, cli, overlay

STOCK = b"# Pi OS\ndtparam=audio=on\ndtoverlay=vc4-kms-v3d\n\n[cm4]\notg_mode=1\n\n[all]\n"
LINE = b"dtoverlay=pagelcd-gy12864\n"
ALL = b"# The next line was added by pagelcdctl.\n[all]\n"
BOM = b"\xef\xbb\xbf"


class System:
    """A root with a boot partition."""

    def __init__(self, root, capsys):
        self.root, self.capsys = root, capsys
        self.config = self.write("boot/firmware/config.txt", STOCK)

    def write(self, name, data):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def ctl(self, line, status=0):
        ended = cli.main(["--root", str(self.root), *line.split()])
        said = "".join(self.capsys.readouterr())
        assert ended == status, said
        return said


@pytest.fixture
def pi(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(boot, "BUILT", build.overlays())
    return System(tmp_path, capsys)


@pytest.mark.parametrize("before, added", [
    (STOCK, LINE),
    (b"", LINE),
    (STOCK.replace(b"\n", b"\r\n"), LINE.replace(b"\n", b"\r\n")),
    (BOM + STOCK, LINE),
    (BOM + b"[pi4]\narm_boost=1\n", ALL + LINE),
    (b"[all]\r\n [Pi4]\r\n", (ALL + LINE).replace(b"\n", b"\r\n")),
    (b"include extra.txt\n", ALL + LINE),
    (b"# caf\xe9 \x85\n#dtoverlay=pagelcd-st7567\n", LINE),
    (b"[none]\ndtoverlay=pagelcd-st7567\n[all]\n", LINE),
])
def test_enable_adds_once_and_disable_restores(pi, before, added):
    pi.config.write_bytes(before)
    assert "reboot" in pi.ctl("enable gy12864")
    assert "Already" in pi.ctl("enable gy12864")
    assert pi.config.read_bytes() == before + added
    assert pi.config.with_name("config.txt.pagelcd.bak").read_bytes() == before
    assert (pi.config.parent / "overlays/pagelcd-gy12864.dtbo").read_bytes() == \
        devicetree.overlay("gy12864").read_bytes()
    assert "Removed" in pi.ctl("disable")
    assert "Nothing" in pi.ctl("disable")
    assert pi.config.read_bytes() == before


@pytest.mark.parametrize("before, command, after", [
    (b"a=1", "enable gy12864", b"a=1\n" + LINE),
    (b"dtoverlay=pagelcd-gy12864", "enable gy12864", LINE),
    (BOM + b"dtoverlay=pagelcd-st7567\na=1\n", "enable gy12864", BOM + LINE + b"a=1\n"),
    (b" dtoverlay = pagelcd-st7567:invert # mine\n", "enable gy12864", LINE),
    (b"[pi4]\n" + LINE, "enable gy12864", b"[pi4]\n" + ALL + LINE),
    (LINE + b"a=1\n" + LINE, "enable gy12864", LINE + b"a=1\n"),
    (b"", "enable pagelcd-GY12864,invert rotate=90",
     b"dtoverlay=pagelcd-gy12864,invert,rotate=90\n"),
    (LINE, "enable bg12864a", LINE + b"dtoverlay=pagelcd-bg12864a\n"),
    (LINE, "enable st7567 spi0-1 dc-gpio=2 no-reset",
     LINE + b"dtoverlay=pagelcd-st7567,spi0-1,dc-gpio=2,no-reset\n"),
    (LINE + b"dtoverlay=pagelcd-bg12864a\n", "disable parallel", LINE),
    (b"dtoverlay=pagelcd-bg12864a\n" + LINE, "disable bg12864a", LINE),
    (b"dtoverlay=pagelcd-typo\n", "disable typo", b""),
    (LINE + b"dtparam=invert\ndtparam=spi=on,rotate=90\ndtoverlay=x\ndtparam=speed=1\n",
     "disable", b"dtparam=spi=on\ndtoverlay=x\ndtparam=speed=1\n"),
])
def test_edits(pi, before, command, after):
    pi.config.write_bytes(before)
    pi.ctl(command)
    assert pi.config.read_bytes() == after


@pytest.mark.parametrize("last", ["e=2", "e=17"])
def test_no_line_is_longer_than_the_firmware_reads(pi, last):
    params = ["refresh-ms=100000", "backlight-gpio=18", "dither=diffusion", "busy-ns=600000",
              last, "rotate=180", "interleave"]
    for _ in range(2):
        pi.ctl("enable bg12864a " + " ".join(params))
    first, second = pi.config.read_text().removeprefix(STOCK.decode()).splitlines()
    assert len(first) == {"e=2": 98, "e=17": 94}[last]
    assert f"{first},{second.removeprefix('dtparam=')}".split(",")[1:] == params
    pi.ctl("disable")
    assert pi.config.read_bytes() == STOCK


@pytest.mark.parametrize("command, message", [
    ("enable gy12865", "unknown panel 'gy12865'.*gy12864.*tww12864h4"),
    ("disable gy12865", "unknown panel 'gy12865'.*gy12864"),
    ("enable gy12864 cs-low", "unknown parameter 'cs-low'.*contrast.*x-offset"),
    ("enable gy12864 contrast=64", "contrast takes 0 to 63"),
    ("enable gy12864 contrast", "contrast takes 0 to 63"),
    ("enable gy12864 contrast=010", "contrast takes 0 to 63"),
    ("enable gy12864 rotate=45", "rotate takes 0, 90, 180, 270"),
    ("enable gy12864 dither=on", "dither takes none, ordered, diffusion"),
    ("enable gy12864 no-reset=off", "takes no value"),
    ("enable gy12864 backlight-gpio=10", "GPIO 10 cannot be both backlight-gpio and SPI0"),
    ("enable bg12864a poll-busy", "needs rw"),
    ("enable bg12864a cs1=23", "GPIO 23 cannot be both cs2 and cs1"),
    ("enable bg12864a e=24", "GPIO 24 cannot be both e and dc-gpio of gy12864"),
    ("enable st7567 spi0-1", "GPIO 24 cannot be both dc-gpio and dc-gpio of gy12864"),
])
def test_mistakes_are_named_and_change_nothing(pi, command, message):
    pi.config.write_bytes(LINE)
    assert re.search(message, pi.ctl(command, status=1), re.S)
    assert [path.name for path in pi.config.parent.iterdir()] == ["config.txt"]
    assert pi.config.read_bytes() == LINE


def test_dry_run_changes_nothing(pi):
    assert pi.ctl("enable -n gy12864") == LINE.decode()
    assert pi.config.read_bytes() == STOCK


def test_utf16_is_refused(pi):
    pi.config.write_bytes(STOCK.decode().encode("utf-16"))
    assert "UTF-16" in pi.ctl("enable gy12864", status=1)


def test_both_boot_paths(pi):
    note = b"DO NOT EDIT THIS FILE\n\nIt has moved to /boot/firmware/config.txt\n"
    old = pi.write("boot/config.txt", note)
    pi.ctl("enable gy12864")
    assert (pi.config.read_bytes(), old.read_bytes()) == (STOCK + LINE, note)
    pi.config.unlink()
    assert "mounted" in pi.ctl("enable gy12864", status=1)
    old.write_bytes(STOCK)
    pi.ctl("enable gy12864")
    assert old.read_bytes() == STOCK + LINE
    assert (old.parent / "overlays/pagelcd-gy12864.dtbo").exists()


def test_a_full_partition_leaves_config_txt_whole(pi):
    def room_for_the_backup_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(STOCK) + 5,) * 2)

    pi.ctl("overlays")
    done = subprocess.run([TOP / "tools/pagelcdctl", "--root", pi.root, "enable", "gy12864"],
                          capture_output=True, text=True, preexec_fn=room_for_the_backup_only)
    assert (done.returncode, done.stderr) == (1, f"pagelcdctl: {pi.config}: File too large\n")
    assert pi.config.read_bytes() == STOCK
    assert not list(pi.root.rglob("*.tmp"))


def test_overlays_come_and_go_and_others_stay(pi):
    other = pi.write("boot/firmware/overlays/pagelcd-mine.dtbo", b"")
    pi.ctl("overlays")
    assert len(list(other.parent.iterdir())) == len(devicetree.COMPATIBLES) + 1
    pi.ctl("overlays --remove")
    assert list(other.parent.iterdir()) == [other]


def test_status_follows_a_missing_panel_from_config_txt_to_the_module(pi):
    assert "loads no pagelcd overlay" in pi.ctl("status", status=1)
    pi.config.write_bytes(LINE[:-1] + b",contrast=99" + b",invert" * 10)
    said = pi.ctl("status", status=1)
    assert "config.txt:1: contrast=99" in said and "98 characters" in said
    assert "pagelcd-gy12864.dtbo is missing" in said
    pi.ctl("enable gy12864")
    assert "not applied at this boot; reboot" in pi.ctl("status", status=1)

    spi = "sys/firmware/devicetree/base/spi"
    node = pi.write(f"{spi}/pagelcd@0/compatible", b"genyu,gy12864-1489\0").parent
    pi.write(f"{spi}/pagelcd@0/reg", bytes(4))
    pi.write(f"{spi}/spidev@0/reg", bytes(4))
    assert "chip select is taken by spidev@0" in pi.ctl("status", status=1)
    pi.write(f"{spi}/spidev@0/status", b"disabled\0")
    assert "controller is off" in pi.ctl("status", status=1)
    device = pi.write("sys/bus/spi/devices/spi0.0/modalias", b"").parent
    (device / "of_node").symlink_to(node)
    assert "pagelcd-st7567 is not built for this kernel" in pi.ctl("status", status=1)


@pytest.mark.parametrize("command", ["test", "console"])
def test_commands_that_need_a_panel_say_so(pi, command):
    assert "no panel is running" in pi.ctl(command, status=1)


@pytest.mark.parametrize("panel", devicetree.COMPATIBLES)
def test_the_tool_knows_the_overlays(tmp_path, panel):
    known = overlay.Overlay(panel)
    assert set(known.accepted) == devicetree.parameters(panel)
    tree = devicetree.with_defaults(tmp_path / "out.dtb", panel)
    path = tree.label("panel")
    assert set(known.pins().values()) == {pin for name in tree.nodes[path] if "-gpios" in name
                                          for pin, _ in tree.gpios(path, name)}


def test_the_man_page_has_every_command_and_option():
    page = subprocess.run(["man", "--warnings", "--no-hyphenation", "-l",
                           TOP / "tools/pagelcdctl.1"], capture_output=True, text=True)
    assert page.stderr == ""
    commands = re.findall(r"^    (\w+) ", run(TOP / "tools/pagelcdctl", "--help"), re.M)
    assert len(commands) == 6
    for command in ["", *commands]:
        usage = run(TOP / "tools/pagelcdctl", *command.split(), "--help")
        for word in {command, *re.findall(r"--[a-z-]+", usage)}:
            assert word in page.stdout
