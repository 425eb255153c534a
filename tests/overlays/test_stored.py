# SPDX-License-Identifier: GPL-2.0
"""The lines and device trees that users stored with each release still work."""

import re

import pytest

from harness import bitmaps, devicetree, firmware
from harness.checkout import run
from harness.card import END, STOCK
from harness.devicetree import Tree
from harness.pi import Pi
from stored import version_1, version_2, version_3, version_4, version_5

VERSIONS = version_1, version_2, version_3, version_4, version_5
each_version = pytest.mark.parametrize("version", VERSIONS, ids=["1", "2", "3", "4", "5"])


def our_lines(config_txt):
    return re.findall("^dtoverlay=pagelcd-(.*)", config_txt.replace("\ndtparam=", ","), re.M)


def load(tree, line):
    panel, *params = line.split(",")
    firmware.load(tree, panel, params)


def show(version, pictures):
    """Boot with the stored nodes in place of today's overlays.

    Three panels on one I2C bus take half a second for their first frames and these pictures.
    """
    without_overlays = "".join(f"/delete-node/ &{{{panel.node}}};" for panel in version.PANELS)
    draw = "".join(f"cat /{n} >/dev/$(ls {panel.device}/graphics)\n"
                   for n, panel in enumerate(version.PANELS))
    booted = Pi(version.PANELS, tree=without_overlays + version.NODES, cmdline="fbcon=map:9",
                files={str(n): bitmaps.xrgb8888(picture) for n, picture in enumerate(pictures)}
                ).run(f"autoload\n{draw}snap shown 0.7")
    assert booted.violations == []
    return booted.snaps["shown"]


@each_version
def test_its_lines_make_the_same_nodes(tmp_path, version):
    made = Tree(devicetree.base())
    for line in our_lines(version.CONFIG_TXT):
        load(made, line)
    run("dtc", "-q", "-@", "-o", tmp_path / "dtb", stdin=devicetree.BASE + version.NODES)
    stored = {path: node for path, node in Tree(tmp_path / "dtb").nodes.items()
              if "pagelcd" in path}
    assert len(stored) == len(version.PANELS)
    for path, node in stored.items():
        del made.nodes[path]["phandle"]
        assert made.nodes[path] == node


@pytest.mark.deep
def test_the_nodes_of_version_1_bring_the_panels_up():
    small, wide = bitmaps.noise(1, 120, 64), bitmaps.noise(2, 192, 64)
    spi, parallel = show(version_1, [small, wide])
    assert (spi.picture, spi.microvolt) == (bitmaps.inverted(bitmaps.rotated(small, 180)), 6941666)
    assert parallel.picture == wide


@pytest.mark.deep
def test_the_nodes_of_version_2_bring_the_panels_up():
    pictures = [bitmaps.noise(n, *size) for n, size in enumerate(version_2.SIZES)]
    shown = show(version_2, pictures)
    assert [seen.picture for seen in shown] == pictures
    assert [seen.contrast for seen in shown] == [9, 127, 24, 60]


@each_version
def test_pagelcdctl_reads_and_removes_its_lines(pi, version):
    pi.config.write_text(version.CONFIG_TXT)
    pi.ctl("overlays")
    said = pi.ctl("status", status=1).splitlines()
    assert ["not applied" in line for line in said] == [True] * len(version.PANELS)
    pi.ctl("disable")
    assert pi.config.read_text() == version.WITHOUT_PANELS


@pytest.mark.parametrize("lines", version_2.WRAPPED)
def test_a_long_line_of_version_2_is_removed_whole(pi, lines):
    pi.config.write_bytes(STOCK + lines.encode())
    assert "moves to" not in pi.ctl("status", status=1)
    pi.ctl("disable")
    assert pi.config.read_bytes() == STOCK


@pytest.mark.parametrize("line", [line for version in VERSIONS for line in version.LINES])
def test_its_lines_are_still_taken_as_they_are(pi, line):
    load(Tree(devicetree.base()), line)
    pi.ctl(f"enable {line}")
    assert pi.config.read_bytes().removesuffix(END) == \
        STOCK + f"dtoverlay=pagelcd-{line}\n".encode()
