# SPDX-License-Identifier: GPL-2.0
"""What users stored with the first release, 0458205. Never change these inputs."""

from harness.board import Board

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
[pi4]
arm_boost=1
# The next line was added by pagelcdctl.
[all]
dtoverlay=pagelcd-st7565r,spi0-0,rotate=180,invert,dither=ordered,refresh-ms=500,width=120
dtparam=height=64,width-mm=60,height-mm=24,speed=2000000,dc-gpio=2,reset-gpio=3,contrast=20,bias=7
dtparam=ratio=45,booster=5,max-microvolt=8000000,x-offset=4,start-line=16,seg-reverse=1
dtparam=com-reverse=0
dtoverlay=pagelcd-sbn0064g,d0=14,d7=15,e=18,rs=25,rw=24,cs1=4,cs2=17,cs-high,code1=0,code2=1
dtparam=code3=2,busy-ns=12000,interleave
"""
WITHOUT_PANELS = "[pi4]\narm_boost=1\n"
NODES = """
&spi0 { pagelcd@0 {
    compatible = "sitronix,st7565r"; reg = <0>; spi-max-frequency = <2000000>;
    dc-gpios = <&gpio 2 0>; reset-gpios = <&gpio 3 1>;
    rotation = <180>; pagelcd,invert; pagelcd,dither = "ordered";
    pagelcd,refresh-interval-ms = <500>; pagelcd,width = <120>; pagelcd,height = <64>;
    width-mm = <60>; height-mm = <24>;
    sitronix,contrast = <20>; sitronix,bias = <7>; sitronix,regulation-ratio = <45>;
    sitronix,booster = <5>; sitronix,max-lcd-microvolt = <8000000>;
    sitronix,column-offset = <4>; sitronix,start-line = <16>;
    sitronix,seg-reverse = <1>; sitronix,com-reverse = <0>;
}; };
/ { pagelcd {
    compatible = "avant,sbn0064g";
    data-gpios = <&gpio 14 0>, <&gpio 6 0>, <&gpio 12 0>, <&gpio 13 0>,
                 <&gpio 16 0>, <&gpio 19 0>, <&gpio 20 0>, <&gpio 15 0>;
    enable-gpios = <&gpio 18 0>; rs-gpios = <&gpio 25 0>; rw-gpios = <&gpio 24 0>;
    cs-gpios = <&gpio 4 0>, <&gpio 17 0>; avant,chip-select-codes = <0 1 2>;
    avant,busy-time-ns = <12000>; avant,interleave; reset-gpios = <&gpio 26 1>;
}; };
"""
PANELS = [
    Board("st7565r", model={"rs": 2, "reset": 3, "width": 120, "bias": 7,
                            "left_seg": 127, "seg_step": -1, "top_com": 48, "com_step": 1}),
    Board("sbn0064g", actual="encoded-192x64",
          model={"d0": 14, "d7": 15, "e": 18, "rs": 25, "rw": 24, "cs1": 4, "cs2": 17}),
]
# Lines with the parameters that are not above, and with the extremes of each module's limits
LINES = [
    "gy12864,contrast=39,booster=5,backlight-gpio=18,power-gpio=17", "gfxhat,spi0-1,contrast=63",
    "tww12864h4,contrast=38,booster=6,backlight-pwm", "12864c042,contrast=41,booster=6",
    "dogm128,spi1-0,contrast=27", "dogm132,spi1-1,contrast=38,backlight-pwm-gpio=12",
    "st7567,spi1-2,height=32,backlight-pwm-gpio=13,backlight-pwm-chan=1",
    "gb1286433,cs-low,rw=24,poll-busy,d1=2,d2=3,d3=4,d4=14,d5=15,d6=18",
    "bg12864a,busy-ns=1000,refresh-ms=0,no-reset",
    "ks0108-192x64,cs3=2,cs4=3,code4=8,code3=4,code2=2",
]
