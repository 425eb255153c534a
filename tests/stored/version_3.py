# SPDX-License-Identifier: GPL-2.0
"""What users stored with the third release, a13e6c5. Never change these inputs."""

from harness.board import Board

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
dtoverlay=pagelcd-ssd1309,i2c-path=/i2c-1,ignore-nak,threshold=64,external-vcc
# pagelcdctl: the panel's parameters end here.
dtoverlay=
"""
WITHOUT_PANELS = ""
NODES = """
&i2c1 {
    status = "okay";
    pagelcd@3c {
        compatible = "pagelcd,ssd1309-oled"; reg = <0x3c>; pagelcd,i2c-path = "/i2c-1";
        pagelcd,ignore-nak; pagelcd,threshold = <64>; pagelcd,external-vcc;
    };
};
"""
PANELS = [Board("ssd1309")]
# Lines with the parameters that are not above
LINES = ["ssd1306,width=72,height=40,internal-iref", "st7567a,backlight-gpio=12,backlight-low"]

# PLACE.json in /var/lib/pagelcd/show. A picture lies beside it, as PLACE.image.
SAVED_TEXT = r"""{"image": false, "stats": false, "sleep": null, "lines": ["100%i", "$X '\\"]}"""
SAVED_PICTURE = '{"image": true, "stats": false, "sleep": null, "lines": []}'
SAVED_STATUS = '{"image": false, "stats": true, "sleep": "3:00-3:01", "lines": []}'
