# SPDX-License-Identifier: GPL-2.0
"""What users stored with the fourth release, 6741019. Never change these inputs."""

from harness.board import Board

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
dtoverlay=pagelcd-sh1107,height=64,start-line=2
# pagelcdctl: the panel's parameters end here.
dtoverlay=
"""
WITHOUT_PANELS = ""
NODES = """
&i2c1 {
    status = "okay";
    pagelcd@3c {
        compatible = "pagelcd,sh1107-oled"; reg = <0x3c>;
        pagelcd,height = <64>; pagelcd,start-line = <2>;
    };
};
"""
PANELS = [Board("sh1107")]
# Lines with the parameters that are not above
LINES = ["sh1107-spi,width=64,external-vcc", "sh1107,height=80,seg-reverse=1,com-reverse=1"]

# PLACE.json in /var/lib/pagelcd/show, with the options that version 3 lacked
SAVED_TEXT = ('{"image": false, "stats": false, "sleep": null, "lines": ["ab"], "size": 16, '
              '"center": true}')
SAVED_PICTURE = ('{"image": true, "stats": false, "sleep": null, "lines": [], "invert": true, '
                 '"dither": false}')
