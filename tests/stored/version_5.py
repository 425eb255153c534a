# SPDX-License-Identifier: GPL-2.0
"""What users stored with the fifth release, 918645c. Never change these inputs."""

import base64
import zlib

from harness.board import Board

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
dtoverlay=pagelcd-gy12864,no-console,keep-on-shutdown
dtoverlay=pagelcd-gb1286433
dtoverlay=pagelcd-ssd1306,keep-on-shutdown,idle-sec=600
# pagelcdctl: the panel's parameters end here.
dtoverlay=
dtoverlay=pagelcd-sh1106,addr=0x3d
# pagelcdctl: the panel's parameters end here.
dtoverlay=
"""
WITHOUT_PANELS = ""
NODES = """
&spi0 { pagelcd@0 {
    compatible = "genyu,gy12864-1489"; reg = <0>; spi-max-frequency = <4000000>;
    dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 17>;
    pagelcd,no-console; pagelcd,keep-on-shutdown;
}; };
/ { pagelcd {
    compatible = "genda,gs-gb1286433";
    data-gpios = <&gpio 5 0>, <&gpio 6 0>, <&gpio 12 0>, <&gpio 13 0>,
                 <&gpio 16 0>, <&gpio 19 0>, <&gpio 20 0>, <&gpio 21 0>;
    enable-gpios = <&gpio 17 0>; rs-gpios = <&gpio 27 0>;
    cs-gpios = <&gpio 22 0>, <&gpio 23 0>; reset-gpios = <&gpio 26 1>;
}; };
&i2c1 {
    status = "okay";
    pagelcd@3c {
        compatible = "pagelcd,ssd1306-oled"; reg = <0x3c>;
        pagelcd,idle-blank-sec = <600>; pagelcd,keep-on-shutdown;
    };
    pagelcd@3d { compatible = "pagelcd,sh1106-oled"; reg = <0x3d>; };
};
"""
PANELS = [Board("gy12864"), Board("gb1286433"), Board("ssd1306"), Board("sh1106", slot=1)]
# Lines with the parameters that are not above
LINES = ["sh1107,addr=0x3d,width=96,height=96,page-offset=2"]


def _unpacked(text: str) -> bytes:
    return zlib.decompress(base64.b64decode(text))


# The files in /var/lib/pagelcd, after these commands:
#   show --panel spi0.0 --boot --image logo.pbm
#   show --panel spi0.0 --shutdown --image logo.pbm --invert
#   show --panel i2c1.3c --boot Logo
#   show --panel i2c1.3c --boot --stats --disk /run
#   show --panel i2c1.3c --shutdown --size 8 'Bye 100%'
#   show --panel i2c1.3d --boot --size 8 --no-wrap --bar 100 'A line that is cut at the edge ...'
#   console parallel --boot --font font.psf
# The logo is white from x = 9 and y = 5 on. In the font, which is 8x8, a character is seven rows of
# its own code.
SAVED: dict[str, bytes | str] = {
    "console/parallel.psf": _unpacked("""
        eNrt01VSAmAAAOH1zWMYWCjYhViIgthdqCh2i52P3Mj7ycw64yX+b2aPsKWfXJmKGv5UQTX/BaoVdaJeRESDaBRN
        olm0iKhoFW0iJuKiXXSITtElukWP6BV9ol8MiEGREEMiKYbFiBgVY2JcpMSESItJMSUyIiumRU7MiFkxJ+bFglgU
        S2JZrIhVsSbWxYbYFFtiW+yIvNgVe2JfFMSBOBRFcSSOxYk4FWfiXFyIS3ElrsWNuBV34l6UxIN4FE/iWbyIV/Em
        3sWH+BRf4lth+CAI+AWPHM6I"""),
    "show/i2c1.3c.4cb550747fd2405b2034d1a1931bad8603bb18aaa7f1ac7d1bb0c6f86aee8fe3.fb":
        _unpacked("""
        eNrt28sVwjAMBdH033TYsyLEsj6+UwCS3jgYc5zrAgAAAAAAAAAA07m/kAj/4B/8g3/wD/7BP/gH/+Af/IP/HT39
        Snb9VT1l1urofdUMdwDV56/iPzP3KPdP+qhSd4L77Oyf9lCpdhX/Oz8jcg+pPn+2/+j9e2f9f/KsNn/380f2/KfX
        559//vnnn3/++Zc///LnX/78y59/+fMvf/7lz7/8+Zc///LnX/416u9eA5Puf3SsP2UNZN//mlb/lPuPUfXfujut
        h0n3v1d9B3bvocP7D+rPeRYif4/s7CV7fuSeYzBjDUjEGpAI/+Af/MMZANyjtrcq/8Ohr3/Jnutfqmf67zDvB6TS
        YLk="""),
    "show/i2c1.3c.json":
        '{"image": false, "stats": true, "sleep": null, "lines": [], "disk": "/run"}',
    "show/i2c1.3d.99f55142be88c79d3e47d2041113835cfae7785278a4d6fa3d3c60b2c45f07b4.fb":
        _unpacked("""
        eNrt2NsKwyAMAND+/093exzFkkTTwvCcx+ElJrHCjiPv/Doedt2jsucb8b0RS3buSq6u8zJz78Z05v2t+j/dK/9S
        /9850fxsj4z66e73aEy0XmX9mbijcaP8VWKZPcdMrkZrrtZ/FMMoH7N7RHMra2dinjn/Siyr54jWyOSv0nOV2Ef3
        oav+d/2/8s7M9n9HLz5Z/yfvf7b+He9/1NMd73/0PnXWv6N3Krnq+O5Eb3Hlvmb2qK43u0d1Xlcs3edYzT0AAAAA
        AAAAAAAAAAAAAAAAAAAAAAAAAHNOtucW7H33fQf2vPPqr/7qr/7qr/4yov7sW3/898N+PqAs8gs="""),
    "show/i2c1.3d.json":
        '{"image": false, "stats": false, "sleep": null, "lines": ["A line that is cut at the '
        'edge of the display"], "size": 8, "bar": 100.0, "no_wrap": true}',
    "show/spi0.0.e6ac2e85e4ddc60737c71bb3d7daea5dc0d4c7eebe3ef3fcdf418f25ece9b303.fb":
        _unpacked("""
        eNrt0TERAAAIA7H6Nw1zBwxweQmfRJIkSepGb+PPnz9//vz58+fPnz9//vz58+fP3yX+4i/+4i/+4i/+4i/+4i/+
        4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4i/+4q+7BR/pTLA="""),
    "show/spi0.0.image": _unpacked("""
        eNoLMFEwNLJQMDNR+E9t0MCAAkb5o/xR/uDlAwCnjKnf"""),
    "show/spi0.0.json":
        '{"image": true, "stats": false, "sleep": null, "lines": []}',
    "shutdown/i2c1.3c.json":
        '{"image": false, "stats": false, "sleep": null, "lines": ["Bye 100%"], "size": 8}',
    "shutdown/spi0.0.image": _unpacked("""
        eNoLMFEwNLJQMDNR+E9t0MCAAkb5o/xR/uDlAwCnjKnf"""),
    "shutdown/spi0.0.json":
        '{"image": true, "stats": false, "sleep": null, "lines": [], "invert": true}',
}
# The files in /etc/systemd/system, from the manual's recipe for the night
UNITS = {
    "display@.service": "[Service]\nType=oneshot\nExecStart=pagelcdctl %i\n",
    "display@sleep.timer": "[Timer]\nOnCalendar=22:30\n[Install]\nWantedBy=timers.target\n",
    "display@wake.timer": "[Timer]\nOnCalendar=07:00\n[Install]\nWantedBy=timers.target\n",
}
# The links there
LINKS = {
    "dev-pagelcd-i2c1.3c-fb.device.wants/pagelcd-show@i2c1.3c.service":
        "/usr/local/lib/systemd/system/pagelcd-show@.service",
    "dev-pagelcd-i2c1.3d-fb.device.wants/pagelcd-show@i2c1.3d.service":
        "/usr/local/lib/systemd/system/pagelcd-show@.service",
    "dev-pagelcd-parallel-fb.device.wants/pagelcd-console@parallel.service":
        "/usr/local/lib/systemd/system/pagelcd-console@.service",
    "dev-pagelcd-spi0.0-fb.device.wants/pagelcd-show@spi0.0.service":
        "/usr/local/lib/systemd/system/pagelcd-show@.service",
    "sysinit.target.wants/pagelcd-shutdown@i2c1.3c.service":
        "/usr/local/lib/systemd/system/pagelcd-shutdown@.service",
    "sysinit.target.wants/pagelcd-shutdown@spi0.0.service":
        "/usr/local/lib/systemd/system/pagelcd-shutdown@.service",
    "timers.target.wants/display@sleep.timer":
        "/etc/systemd/system/display@sleep.timer",
    "timers.target.wants/display@wake.timer":
        "/etc/systemd/system/display@wake.timer",
}
