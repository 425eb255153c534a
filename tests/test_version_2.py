# SPDX-License-Identifier: GPL-2.0
"""What users stored with the second release, ea06940, still works. Never change these inputs."""

import pytest

from harness import devicetree, firmware, glass
from harness.board import Panel
from harness.checkout import run
from harness.devicetree import Tree
from harness.pi import Pi

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
dtoverlay=pagelcd-ssd1306,width=64,height=32,x-offset=0,com-sequential=1,contrast=9,blank-sec=0
dtoverlay=pagelcd-sh1106,i2c1,addr=0x3d,height=32,fb-depth=32
dtoverlay=pagelcd-st7567s,height=32
dtoverlay=pagelcd-pcd8544,contrast=60,bias=8,max-microvolt=8000000
"""
NODES = """
&i2c1 {
    status = "okay";
    pagelcd@3c {
        compatible = "pagelcd,ssd1306-oled"; reg = <0x3c>;
        pagelcd,width = <64>; pagelcd,height = <32>; pagelcd,column-offset = <0>;
        pagelcd,com-sequential = <1>; pagelcd,contrast = <9>; pagelcd,console-blank-sec = <0>;
    };
    pagelcd@3d {
        compatible = "pagelcd,sh1106-oled"; reg = <0x3d>;
        pagelcd,height = <32>; pagelcd,fbdev-depth = <32>;
    };
    pagelcd@3f { compatible = "pagelcd,st7567-i2c"; reg = <0x3f>; pagelcd,height = <32>; };
};
&spi0 { pagelcd@0 {
    compatible = "pagelcd,pcd8544-lcd"; reg = <0>; spi-max-frequency = <4000000>;
    dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 1>;
    pagelcd,contrast = <60>; pagelcd,bias = <8>; pagelcd,max-lcd-microvolt = <8000000>;
}; };
"""
PANELS = [Panel("ssd1306", module="ssd1306-32", model={"width": 64}),
          Panel("sh1106", module="sh1106-32", slot=1), Panel("st7567s", module="st7567s-32"),
          Panel("pcd8544")]
SIZES = [(64, 32), (128, 32), (128, 32), (84, 48)]
# Lines with the parameters that are not above
LINES = ["ssd1306,i2c0,speed=400000,reset-gpio=4,start-line=63,seg-reverse=0,com-reverse=0",
         "sh1106-spi,spi0-1,x-offset=4,contrast=255", "ssd1306-spi,no-reset,height=16",
         "st7567s,addr=0x3e,booster=5,ratio=50,bias=7", "mini12864,no-reset,contrast=40",
         "uc1701,width=102,seg-reverse=1,com-reverse=0,ratio=65,contrast=14"]


def test_its_lines_make_the_same_nodes(tmp_path):
    made = Tree(devicetree.base())
    for line in CONFIG_TXT.splitlines():
        panel, *params = line.removeprefix("dtoverlay=pagelcd-").split(",")
        firmware.load(made, panel, params)
    run("dtc", "-q", "-@", "-o", tmp_path / "dtb", stdin=devicetree.BASE + NODES)
    stored = {path: node for path, node in Tree(tmp_path / "dtb").nodes.items()
              if "pagelcd" in path}
    assert len(stored) == len(PANELS)
    for path, node in stored.items():
        del made.nodes[path]["phandle"]
        assert made.nodes[path] == node


@pytest.mark.deep
def test_its_nodes_bring_the_panels_up():
    pictures = [glass.noise(n, *size) for n, size in enumerate(SIZES)]
    without_overlays = "".join(f"/delete-node/ &{{{panel.node}}};" for panel in PANELS)
    draw = "".join(f"cat /{n} >/dev/$(ls {panel.device}/graphics)\n"
                   for n, panel in enumerate(PANELS))
    booted = Pi(PANELS, tree=without_overlays + NODES, cmdline="fbcon=map:9",
                files={str(n): glass.xrgb8888(picture) for n, picture in enumerate(pictures)}
                ).run(f"autoload\n{draw}snap shown")
    assert [seen.picture for seen in booted.snaps["shown"]] == pictures
    assert [seen.contrast for seen in booted.snaps["shown"]] == [9, 127, 24, 60]
    assert booted.violations == []


def test_pagelcdctl_reads_and_removes_its_lines(pi):
    pi.config.write_text(CONFIG_TXT)
    pi.ctl("overlays")
    assert ["not applied" in line for line in pi.ctl("status", status=1).splitlines()] == [True] * 4
    pi.ctl("disable")
    assert pi.config.read_text() == ""


@pytest.mark.parametrize("line", LINES)
def test_its_lines_are_still_taken_as_they_are(pi, line):
    panel, *params = line.split(",")
    firmware.load(Tree(devicetree.base()), panel, params)
    pi.ctl(f"enable {line}")
    assert f"dtoverlay=pagelcd-{line}" in pi.config.read_text().splitlines()
