# SPDX-License-Identifier: GPL-2.0
"""The panels and their limits. "make tables" writes this from the drivers and the overlays."""

from typing import NamedTuple


class PanelType(NamedTuple):
    compatible: str
    family: str
    chip: str
    bus: str
    marking: str  # the name on its chip
    row: dict[str, int]  # the driver's defaults and limits; what is missing is 0
    pins: dict[str, int]
    sold_as: list[tuple[str, str]]  # for each product, the parameters that it needs and its name


PANELS = {
    "12864c042": PanelType(
        "generic,12864c042", "st7567", "st7565r", "spi", "ST7565R",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 37, "bias": 9,
         "ratio": 55, "booster": 4, "max-microvolt": 10000000, "com-reverse": 1, "max-booster": 6,
         "rated-microvolt": 9770000, "rated-booster": 4, "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "12864C042, on an ST7565R")],
    ),
    "adafruit-250": PanelType(
        "pagelcd,adafruit-250-lcd", "st7567", "st7565r", "spi", "ST7565",
        {"width": 128, "height": 64, "max-speed-hz": 8000000, "contrast": 24, "bias": 7,
         "ratio": 60, "booster": 4, "max-microvolt": 10450000, "x-offset": 1, "start-line": 32,
         "com-reverse": 1, "max-booster": 4, "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Adafruit's 128x64 LCD, product 250, on an ST7565")],
    ),
    "adafruit-2in23": PanelType(
        "pagelcd,adafruit-2in23-oled", "ssd1306", "ssd1305", "i2c", "SSD1305",
        {"width": 128, "height": 32, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 4,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600,
         "addr": 60},
        {"reset-gpio": 4},
        [("", "Adafruit's 2.23 inch OLED bonnet, on an SSD1305")],
    ),
    "bg12864a": PanelType(
        "bolymin,bg12864a", "sbn0064g", "sbn0064g", "parallel", "SBN0064G",
        {"width": 128, "height": 64},
        {"d0": 5, "d1": 6, "d2": 12, "d3": 13, "d4": 16, "d5": 19, "d6": 20, "d7": 21, "e": 17,
         "rs": 27, "cs1": 22, "cs2": 23, "reset-gpio": 26},
        [("", "Bolymin BG12864A, on two SBN0064G")],
    ),
    "dogm128": PanelType(
        "displayvisions,dogm128", "st7567", "st7565r", "spi", "ST7565R",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 22, "bias": 9,
         "ratio": 65, "booster": 4, "max-microvolt": 10700000, "seg-reverse": 1, "max-booster": 6,
         "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Display Visions EA DOGM128, on an ST7565R")],
    ),
    "dogm132": PanelType(
        "displayvisions,dogm132", "st7567", "st7565r", "spi", "ST7565R",
        {"width": 132, "height": 32, "max-speed-hz": 10000000, "contrast": 31, "bias": 6,
         "ratio": 45, "booster": 4, "max-microvolt": 8000000, "seg-reverse": 1, "max-booster": 6,
         "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Display Visions EA DOGM132, on an ST7565R")],
    ),
    "gb1286433": PanelType(
        "genda,gs-gb1286433", "sbn0064g", "sbn0064g", "parallel", "SBN0064G",
        {"width": 128, "height": 64},
        {"d0": 5, "d1": 6, "d2": 12, "d3": 13, "d4": 16, "d5": 19, "d6": 20, "d7": 21, "e": 17,
         "rs": 27, "cs1": 22, "cs2": 23, "reset-gpio": 26},
        [("", "Genda GS-GB1286433, on two SBN0064G")],
    ),
    "gfxhat": PanelType(
        "pimoroni,gfx-hat", "st7567", "st7567", "spi", "ST7567",
        {"width": 128, "height": 64, "max-speed-hz": 20000000, "contrast": 58, "bias": 7,
         "ratio": 45, "booster": 4, "max-microvolt": 9600000, "com-reverse": 1, "max-booster": 5,
         "frame-rate": 75},
        {"dc-gpio": 6, "reset-gpio": 5},
        [("", "Pimoroni GFX HAT, on an ST7567")],
    ),
    "gy12864": PanelType(
        "genyu,gy12864-1489", "st7567", "st7567", "spi", "ST7567",
        {"width": 128, "height": 64, "max-speed-hz": 20000000, "contrast": 37, "bias": 9,
         "ratio": 50, "booster": 4, "max-microvolt": 9000000, "com-reverse": 1, "max-booster": 5,
         "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Genyu GY12864-1489, on an ST7567")],
    ),
    "ks0108-192x64": PanelType(
        "samsung,ks0108", "sbn0064g", "sbn0064g", "parallel", "KS0108",
        {},
        {"d0": 5, "d1": 6, "d2": 12, "d3": 13, "d4": 16, "d5": 19, "d6": 20, "d7": 21, "e": 17,
         "rs": 27, "cs1": 22, "cs2": 23, "cs3": 4, "reset-gpio": 26},
        [("", "A 192x64 display on three KS0108 chips")],
    ),
    "mini12864": PanelType(
        "pagelcd,uc1701-lcd", "st7567", "uc1701", "spi", "UC1701",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 63, "bias": 9,
         "ratio": 45, "max-microvolt": 10800000, "com-reverse": 1, "frame-rate": 77},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "The mini12864 printer boards, on a UC1701")],
    ),
    "pcd8544": PanelType(
        "pagelcd,pcd8544-lcd", "pcd8544", "pcd8544", "spi", "PCD8544",
        {"width": 84, "height": 48, "max-speed-hz": 4000000, "contrast": 56, "bias": 7,
         "max-microvolt": 8448000, "needs-reset": 1, "frame-rate": 67},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "The display of the Nokia 5110 and 3310, on a PCD8544")],
    ),
    "sbn0064g": PanelType(
        "avant,sbn0064g", "sbn0064g", "sbn0064g", "parallel", "SBN0064G",
        {},
        {"d0": 5, "d1": 6, "d2": 12, "d3": 13, "d4": 16, "d5": 19, "d6": 20, "d7": 21, "e": 17,
         "rs": 27, "cs1": 22, "cs2": 23, "reset-gpio": 26},
        [("", "Any display on one to four SBN0064G or KS0108, each with 64 columns")],
    ),
    "sh1106-spi": PanelType(
        "pagelcd,sh1106-oled", "ssd1306", "sh1106", "spi", "SH1106",
        {"width": 128, "height": 64, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 2,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 104, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SH1106, such as the 1.3 inch board")],
    ),
    "sh1106": PanelType(
        "pagelcd,sh1106-oled", "ssd1306", "sh1106", "i2c", "SH1106",
        {"width": 128, "height": 64, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 2,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 104, "blank-sec": 600,
         "addr": 60},
        {},
        [("", "An I2C OLED with an SH1106, such as the 1.3 inch board"),
         ("width=64 height=32", "Some 0.49 inch OLEDs"),
         ("width=72 height=40", "Some 0.42 inch OLEDs")],
    ),
    "sh1107-spi": PanelType(
        "pagelcd,sh1107-oled", "ssd1306", "sh1107", "spi", "SH1107",
        {"width": 128, "height": 128, "max-speed-hz": 4000000, "contrast": 79, "emissive": 1,
         "frame-rate": 104, "transposed": 1, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SH1107 or SSD1107, such as the 1.5 inch board"),
         ("spi0-1 dc-gpio=9 no-reset", "Pimoroni's 1.12 inch breakout, in the front slot"),
         ("height=64 external-vcc", "Waveshare's 1.3 inch OLED module (C)"),
         ("height=80", "The 0.78 inch OLED"),
         ("width=96 height=96", "96x96 OLEDs, such as HJR's OEL1M0201")],
    ),
    "sh1107": PanelType(
        "pagelcd,sh1107-oled", "ssd1306", "sh1107", "i2c", "SH1107",
        {"width": 128, "height": 128, "max-speed-hz": 4000000, "contrast": 79, "emissive": 1,
         "frame-rate": 104, "transposed": 1, "blank-sec": 600, "addr": 60},
        {},
        [("", "An I2C OLED with an SH1107 or SSD1107, such as the 1.5 inch board"),
         ("", "Pimoroni's 1.12 inch breakout"),
         ("external-vcc", "Seeed's Grove 1.12 inch OLED"),
         ("addr=0x3d external-vcc", "Adafruit's 1.12 inch OLED, 5297"),
         ("height=64 external-vcc", "Adafruit's FeatherWing, 4650"),
         ("height=64", "M5Stack's Unit OLED"),
         ("height=80", "The 0.78 inch OLED"),
         ("width=96 height=96", "96x96 OLEDs, such as HJR's OEL1M0201")],
    ),
    "ssd1305-spi": PanelType(
        "pagelcd,ssd1305-oled", "ssd1306", "ssd1305", "spi", "SSD1305",
        {"width": 128, "height": 32, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 4,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SSD1305, such as the 2.23 inch boards")],
    ),
    "ssd1305": PanelType(
        "pagelcd,ssd1305-oled", "ssd1306", "ssd1305", "i2c", "SSD1305",
        {"width": 128, "height": 32, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 4,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600,
         "addr": 60},
        {},
        [("", "An I2C OLED with an SSD1305, such as the 2.23 inch boards")],
    ),
    "ssd1306-spi": PanelType(
        "pagelcd,ssd1306-oled", "ssd1306", "ssd1306", "spi", "SSD1306",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 127, "seg-reverse": 1,
         "com-reverse": 1, "short-com-sequential": 1, "emissive": 1, "frame-rate": 88,
         "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SSD1306, such as the 0.96 inch board"),
         ("height=32", "The 0.91 inch OLED"),
         ("width=64 height=48", "The 0.66 inch OLED")],
    ),
    "ssd1306": PanelType(
        "pagelcd,ssd1306-oled", "ssd1306", "ssd1306", "i2c", "SSD1306",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 127, "seg-reverse": 1,
         "com-reverse": 1, "short-com-sequential": 1, "emissive": 1, "frame-rate": 88,
         "blank-sec": 600, "addr": 60},
        {},
        [("", "An I2C OLED with an SSD1306, such as the 0.96 inch board"),
         ("height=32", "The 0.91 inch OLED"),
         ("width=96 height=16", "The 0.69 inch OLED"),
         ("width=64 height=48", "The 0.66 inch OLED"),
         ("width=64 height=32", "The 0.49 inch OLED"),
         ("width=72 height=40 internal-iref", "The 0.42 inch OLED")],
    ),
    "ssd1309-spi": PanelType(
        "pagelcd,ssd1309-oled", "ssd1306", "ssd1309", "spi", "SSD1309",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 111, "seg-reverse": 1,
         "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SSD1309, such as the 1.54 and 2.42 inch boards")],
    ),
    "ssd1309": PanelType(
        "pagelcd,ssd1309-oled", "ssd1306", "ssd1309", "i2c", "SSD1309",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 111, "seg-reverse": 1,
         "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600, "addr": 60},
        {},
        [("", "An I2C OLED with an SSD1309, such as the 1.54 and 2.42 inch boards")],
    ),
    "ssd1315-spi": PanelType(
        "pagelcd,ssd1315-oled", "ssd1306", "ssd1306", "spi", "SSD1315",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 127, "seg-reverse": 1,
         "com-reverse": 1, "short-com-sequential": 1, "emissive": 1, "frame-rate": 88,
         "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "An SPI OLED with an SSD1315, such as the newer 0.96 inch boards")],
    ),
    "ssd1315": PanelType(
        "pagelcd,ssd1315-oled", "ssd1306", "ssd1306", "i2c", "SSD1315",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 127, "seg-reverse": 1,
         "com-reverse": 1, "short-com-sequential": 1, "emissive": 1, "frame-rate": 88,
         "blank-sec": 600, "addr": 60},
        {},
        [("", "An I2C OLED with an SSD1315, such as the newer 0.96 inch boards")],
    ),
    "st7565r": PanelType(
        "sitronix,st7565r", "st7567", "st7565r", "spi", "ST7565R",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 31, "bias": 9,
         "ratio": 50, "booster": 4, "max-microvolt": 10000000, "com-reverse": 1, "max-booster": 6,
         "short-ratio": 40, "short-contrast": 24, "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Any display on an ST7565R, with a cautious voltage")],
    ),
    "st7567": PanelType(
        "sitronix,st7567-spi", "st7567", "st7567", "spi", "ST7567",
        {"width": 128, "height": 64, "max-speed-hz": 20000000, "contrast": 31, "bias": 9,
         "ratio": 50, "booster": 4, "max-microvolt": 10000000, "com-reverse": 1, "max-booster": 6,
         "short-ratio": 40, "short-contrast": 24, "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Any display on an ST7567, with a cautious voltage")],
    ),
    "st7567a": PanelType(
        "pagelcd,st7567a-i2c", "st7567", "st7567a", "i2c", "ST7567A",
        {"width": 128, "height": 64, "max-speed-hz": 20000000, "contrast": 27, "bias": 9,
         "ratio": 55, "booster": 4, "max-microvolt": 10000000, "com-reverse": 1, "max-booster": 5,
         "short-ratio": 40, "short-contrast": 48, "frame-rate": 75, "addr": 63},
        {},
        [("", "An I2C board with an ST7567A"),
         ("height=32", "The 128x32 ST7567A board")],
    ),
    "st7567s": PanelType(
        "pagelcd,st7567-i2c", "st7567", "st7567", "i2c", "ST7567S",
        {"width": 128, "height": 64, "max-speed-hz": 20000000, "contrast": 27, "bias": 9,
         "ratio": 55, "booster": 4, "max-microvolt": 10000000, "com-reverse": 1, "max-booster": 5,
         "short-ratio": 40, "short-contrast": 24, "frame-rate": 75, "addr": 63},
        {},
        [("", "A four-pin I2C board with an ST7567S, or any other ST7567")],
    ),
    "tww12864h4": PanelType(
        "tailorpixels,tww12864h4", "st7567", "st7567", "spi", "ST7567",
        {"width": 128, "height": 64, "max-speed-hz": 4000000, "contrast": 30, "bias": 9,
         "ratio": 55, "booster": 4, "max-microvolt": 9800000, "x-offset": 1, "start-line": 32,
         "com-reverse": 1, "max-booster": 6, "rated-microvolt": 9400000, "frame-rate": 75},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Tailor Pixels TWW12864H4, on an ST7567")],
    ),
    "uc1701": PanelType(
        "pagelcd,uc1701-lcd", "st7567", "uc1701", "spi", "UC1701",
        {"width": 128, "height": 64, "max-speed-hz": 10000000, "contrast": 40, "bias": 9,
         "ratio": 45, "max-microvolt": 10800000, "com-reverse": 1, "frame-rate": 77},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Any display on a UC1701, with a cautious voltage")],
    ),
    "waveshare-1in3": PanelType(
        "pagelcd,waveshare-1in3-oled", "ssd1306", "sh1106", "spi", "SH1106",
        {"width": 128, "height": 64, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 2,
         "emissive": 1, "frame-rate": 104, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Waveshare's 1.3 inch OLED HAT, on an SH1106")],
    ),
    "waveshare-2in23": PanelType(
        "pagelcd,waveshare-2in23-oled", "ssd1306", "ssd1305", "spi", "SSD1305",
        {"width": 128, "height": 32, "max-speed-hz": 4000000, "contrast": 127, "x-offset": 4,
         "seg-reverse": 1, "com-reverse": 1, "emissive": 1, "frame-rate": 88, "blank-sec": 600},
        {"dc-gpio": 24, "reset-gpio": 25},
        [("", "Waveshare's 2.23 inch OLED HAT, on an SSD1305, as it is sold: set to SPI")],
    ),
}

# The labels that each bus's overlays need in the base tree
LABELS = {
    "spi": ["gpio", "pwm", "spi0", "spi1", "spidev0", "spidev1"],
    "i2c": ["gpio", "i2c0if", "i2c0mux", "i2c1", "pwm"],
    "parallel": ["gpio", "pwm"],
}

# For each panel on I2C, the name in new_device of each size
I2C_NAMES = {
    "adafruit-2in23":
        {"128x32": "adafruit-2in23-oled"},
    "sh1106":
        {"128x64": "sh1106-oled", "64x32": "sh1106-oled-64x32", "72x40": "sh1106-oled-72x40"},
    "sh1107":
        {"128x128": "sh1107-oled", "128x64": "sh1107-oled-128x64", "128x80": "sh1107-oled-128x80",
         "96x96": "sh1107-oled-96x96"},
    "ssd1305":
        {"128x32": "ssd1305-oled"},
    "ssd1306":
        {"128x64": "ssd1306-oled", "128x32": "ssd1306-oled-128x32", "96x16": "ssd1306-oled-96x16",
         "64x48": "ssd1306-oled-64x48", "64x32": "ssd1306-oled-64x32"},
    "ssd1309":
        {"128x64": "ssd1309-oled"},
    "ssd1315":
        {"128x64": "ssd1315-oled"},
    "st7567a":
        {"128x64": "st7567a-i2c", "128x32": "st7567a-i2c-128x32"},
    "st7567s":
        {"128x64": "st7567-i2c"},
}

# For each compatible, the defaults of each size
SIZES: dict[str, dict[str, dict[str, int]]] = {
    "pagelcd,sh1106-oled": {
        "64x32": {"x-offset": 32, "com-sequential": 0},
        "72x40": {"x-offset": 30, "com-sequential": 0},
    },
    "pagelcd,sh1107-oled": {
        "80x128": {"x-offset": 0, "com-sequential": 0},
        "96x96": {"x-offset": 0, "com-sequential": 0},
        "128x80": {"x-offset": 0, "com-sequential": 0},
    },
    "pagelcd,ssd1306-oled": {
        "64x32": {"x-offset": 32, "com-sequential": 0},
        "64x48": {"x-offset": 32, "com-sequential": 0},
        "72x40": {"x-offset": 28, "com-sequential": 0},
    },
    "pagelcd,ssd1315-oled": {
        "64x32": {"x-offset": 32, "com-sequential": 0},
        "64x48": {"x-offset": 32, "com-sequential": 0},
        "72x40": {"x-offset": 28, "com-sequential": 0},
    },
}

# On any panel, on each bus and on each chip
RANGES: dict[str, dict[str, list[str | int | range]]] = {
    "any":
        {"rotate": [0, 90, 180, 270], "dither": ["none", "ordered", "diffusion"],
         "threshold": [range(0, 256)], "fb-depth": [16, 32],
         "refresh-ms": [0, range(100, 86400001)], "blank-sec": [range(0, 86401)],
         "idle-sec": [range(0, 86401)], "width-mm": [range(0, 65536)],
         "height-mm": [range(0, 65536)]},
    "spi":
        {"speed": [range(1, 4294967296)]},
    "i2c":
        {"speed": [range(10000, 400001)], "addr": [range(60, 64)]},
    "parallel":
        {"busy-ns": [range(1000, 1000001)], "code1": [range(0, 16)], "code2": [range(0, 16)],
         "code3": [range(0, 16)], "code4": [range(0, 16)]},
    "pcd8544":
        {"width": [range(1, 85)], "height": [range(1, 49)], "contrast": [range(1, 128)],
         "bias": [range(4, 12)], "max-microvolt": [range(3120000, 8448001)]},
    "sbn0064g":
        {"width": [range(1, 257)], "height": [range(1, 65)]},
    "ssd1305":
        {"width": [range(1, 133)], "height": [range(16, 65)], "contrast": [range(0, 256)],
         "x-offset": [range(0, 132)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)], "com-sequential": [range(0, 2)],
         "external-vcc": [range(0, 2)]},
    "sh1106":
        {"width": [range(1, 133)], "height": [range(16, 65)], "contrast": [range(0, 256)],
         "x-offset": [range(0, 132)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)], "com-sequential": [range(0, 2)],
         "external-vcc": [range(0, 2)]},
    "sh1107":
        {"width": [range(1, 129)], "height": [range(16, 129)], "contrast": [range(0, 256)],
         "page-offset": [range(0, 16)], "start-line": [range(0, 128)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)], "external-vcc": [range(0, 2)]},
    "ssd1306":
        {"width": [range(1, 129)], "height": [range(16, 65)], "contrast": [range(0, 256)],
         "x-offset": [range(0, 128)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)], "com-sequential": [range(0, 2)],
         "external-vcc": [range(0, 2)], "internal-iref": [range(0, 2)]},
    "ssd1309":
        {"width": [range(1, 129)], "height": [range(16, 65)], "contrast": [range(0, 256)],
         "x-offset": [range(0, 128)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)], "com-sequential": [range(0, 2)],
         "external-vcc": [range(0, 2)]},
    "st7565r":
        {"width": [range(1, 133)], "height": [range(1, 65)], "contrast": [range(0, 64)],
         "bias": [range(5, 10)], "ratio": [30, 35, 40, 45, 50, 55, 60, 65],
         "booster": [range(4, 7)], "max-microvolt": [range(3850000, 13650001)],
         "x-offset": [range(0, 132)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)]},
    "st7567":
        {"width": [range(1, 133)], "height": [range(1, 65)], "contrast": [range(0, 64)],
         "bias": [range(5, 10)], "ratio": [30, 35, 40, 45, 50, 55, 60, 65],
         "booster": [range(4, 7)], "max-microvolt": [range(3850000, 13650001)],
         "x-offset": [range(0, 132)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)]},
    "st7567a":
        {"width": [range(1, 133)], "height": [range(1, 65)], "contrast": [range(0, 64)],
         "bias": [range(5, 10)], "ratio": [30, 35, 40, 45, 50, 55, 60, 65],
         "booster": [range(4, 7)], "max-microvolt": [range(3850000, 13650001)],
         "x-offset": [range(0, 132)], "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)],
         "com-reverse": [range(0, 2)]},
    "uc1701":
        {"width": [range(1, 133)], "height": [range(1, 65)], "contrast": [range(0, 64)],
         "bias": [range(5, 10)], "ratio": [30, 35, 40, 45, 50, 55, 60, 65],
         "max-microvolt": [range(3850000, 13650001)], "x-offset": [range(0, 132)],
         "start-line": [range(0, 64)], "seg-reverse": [range(0, 2)], "com-reverse": [range(0, 2)]},
}

# These pins are used only once another parameter asks for them.
SPARE_PINS = {"backlight-pwm-gpio": 18, "cs3": 4}

DEFAULTS = {"refresh-ms": 10000, "threshold": 128, "fb-depth": 32, "busy-ns": 20000}

MACROS = {
    "ST7567_MAX_CONTRAST": 63,
    "ST7567_REFERENCE_UV": 2100000,
    "ST7567_VOLUME_BASE": 99,
    "ST7567_MEDIUM_ROWS": 54,
    "PCD8544_BASE_UV": 3060000,
    "PCD8544_STEP_UV": 60000,
    "SBN0064G_COLUMNS": 64,
    "SBN0064G_FRAME_RATE": 70,
    "PAGELCD_SHORT_ROWS": 32,
    "PAGELCD_LINES": 64,
    "SH1107_SMALL_SIDE": 96,
}
