# SPDX-License-Identifier: GPL-2.0
"""Which lines of config.txt give a panel's chip select or address to another driver."""

import re
from collections.abc import Iterator

from ..system.devicetree import bus_name
from .configtxt import PREFIX, Config, Entry
from .overlay import I2C_PLACING, Overlay

# The overlays of Raspberry Pi's Linux 6.18 put a device in these places by default.
USUAL_PLACES = {
    "i2c1.3c": "ssd1306",
    "spi0.0": """adafruit-st7735r adafruit18 at86rf233 cirrus-wm5102 enc28j60 fbtft gc9a01
        jedec-spi-nor maxtherm mcp2515 mcp2515-can0 mcp251xfd minipitft13 mipi-dbi-spi papirus
        pifacedigital pisound pisound-pi5 pitft22 pitft28-capacitive qca7000 rootmaster
        rpi-cirrus-wm5102 rpi-tv sainsmart18 sc16is750-spi0 sc16is752-spi0 sc16is75x-spi sh1106-spi
        si446x-spi0 spi-rtc ssd1306-spi ssd1327-spi ssd1331-spi ssd1351-spi tinylcd35 w5500""",
    "spi0.1": "ads7846 mcp2515-can1 tpm-slb9670",
    "spi0.0 spi0.1": """hy28a hy28b hy28b-2017 media-center mz61581 piscreen piscreen2r
        pitft28-resistive pitft35-resistive rpi-display seeed-can-fd-hat-v2 watterott-display
        waveshare-can-fd-hat-mode-b""",
    "spi0.0 spi1.0": "seeed-can-fd-hat-v1 waveshare-can-fd-hat-mode-a",
    "spi1.0": "sc16is752-spi1",
}
# This matches spi0-1, spi0_1, flash-spi0-1 and s17-spi0-1-present.
SELECT = re.compile(r"(?:[\w-]+-)?(spi\d)[-_](\d)(?:-present)?")


def _places(entry: Entry) -> list[str]:
    """List the places that an overlay claims. Unlisted overlays mostly have the same parameters."""
    usual = next((places.split() for places, names in USUAL_PLACES.items()
                  if entry.name in names.split()), [])
    chosen, bus, address = [], "i2c1", None
    for name, _, value in (param.partition("=") for param in entry.params):
        if select := SELECT.fullmatch(name):
            chosen.append(f"{select[1]}.{select[2]}")
        elif expander := re.fullmatch(r"sx150\d-(\d)-(\w\w)", name):
            chosen.append(f"i2c{expander[1]}.{expander[2].lower()}")
        elif name == "cs" and len(usual) == 1:
            chosen.append(f"spi0.{value}")
        elif (entry.name, name) == ("tinylcd35", "touch"):
            usual.append("spi0.1")
        elif name in I2C_PLACING or name.startswith("i2c_csi_dsi"):
            bus = bus_name(value) if name == "i2c-path" else name
        elif name in ("addr", "address", "lm75addr") and \
                re.fullmatch(r"0x[0-9a-f]+|[1-9]\d{0,2}", value, re.I):
            address = int(value, 0)
    # With a chip select, addr is an address on SPI, and claims nothing on I2C.
    if chosen:
        return chosen
    return usual if address is None else [f"{bus}.{address:x}"]


def move_advice(overlay: Overlay) -> str:
    return f"give the display another {'chip select' if overlay.knows('spi0-0') else 'address'}"


def rivals(config: Config, entry: Entry) -> Iterator[str]:
    """Name the overlays of other drivers that claim a panel's chip select or address."""
    for other in config.loads:
        if not other.name.startswith(PREFIX) and entry.overlay.place in _places(other) and \
                config.counts(other.line, entry.line.section):
            yield (f"dtoverlay={other.name} at {other.line.where} gives {entry.overlay.place} to "
                   "another driver; remove that line, or if it is for another device, "
                   + move_advice(entry.overlay))
