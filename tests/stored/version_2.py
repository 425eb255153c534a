# SPDX-License-Identifier: GPL-2.0
"""What users stored with the second release, ea06940. Never change these inputs."""

from harness.board import Board

# config.txt as that release's pagelcdctl wrote it, and the nodes that its overlays made of it
CONFIG_TXT = """\
dtoverlay=pagelcd-ssd1306,width=64,height=32,x-offset=0,com-sequential=1,contrast=9,blank-sec=0
dtoverlay=pagelcd-sh1106,i2c1,addr=0x3d,height=32,fb-depth=32
dtoverlay=pagelcd-st7567s,height=32
dtoverlay=pagelcd-pcd8544,contrast=60,bias=8,max-microvolt=8000000
"""
WITHOUT_PANELS = ""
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
PANELS = [Board("ssd1306", actual="ssd1306-32", model={"width": 64}),
          Board("sh1106", actual="sh1106-32", slot=1), Board("st7567s", actual="st7567s-32"),
          Board("pcd8544")]
SIZES = [(64, 32), (128, 32), (128, 32), (84, 48)]
# Long lines, which that release went on with in a dtparam line
WRAPPED = [
    "dtoverlay=pagelcd-ssd1306,refresh-ms=100000,dither=diffusion,blank-sec=6000,contrast=100,"
    f"invert\ndtparam={rest}\n" for rest in ("i2c3=on", "i2c0=on", "rotate=180,i2c1=1")]
# Lines with the parameters that are not above
LINES = ["ssd1306,i2c0,speed=400000,reset-gpio=4,start-line=63,seg-reverse=0,com-reverse=0",
         "sh1106-spi,spi0-1,x-offset=4,contrast=255", "ssd1306-spi,no-reset,height=16",
         "st7567s,addr=0x3e,booster=5,ratio=50,bias=7", "mini12864,no-reset,contrast=40",
         "uc1701,width=102,seg-reverse=1,com-reverse=0,ratio=65,contrast=14"]
