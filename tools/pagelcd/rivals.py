# SPDX-License-Identifier: GPL-2.0
"""Finds the overlays of other drivers that claim a panel's chip select or address."""

import re
from collections.abc import Iterator

from .configtxt import PREFIX, Config, Entry
from .devicetree import bus_name
from .overlay import I2C_PLACING, Overlay

# Where Raspberry Pi's overlays put their devices, unless a parameter says otherwise
USUAL_PLACES = {
    "ssd1306": ["i2c1.3c"],
    **dict.fromkeys(["ssd1306-spi", "sh1106-spi", "ssd1331-spi", "ssd1351-spi", "fbtft", "gc9a01",
                     "mipi-dbi-spi", "mcp2515", "mcp2515-can0", "mcp251xfd", "enc28j60"],
                    ["spi0.0"]),
    **dict.fromkeys(["mcp2515-can1", "ads7846"], ["spi0.1"]),
    **dict.fromkeys(["piscreen", "waveshare-can-fd-hat-mode-b"], ["spi0.0", "spi0.1"]),
    "waveshare-can-fd-hat-mode-a": ["spi0.0", "spi1.0"],
}


def _places(entry: Entry) -> list[str]:
    """Raspberry Pi's overlays agree on these parameters, so this serves unlisted ones too."""
    places, bus, address = USUAL_PLACES.get(entry.name, []), "i2c1", None
    for name, _, value in (param.partition("=") for param in entry.params):
        if re.fullmatch(r"spi\d-\d", name):
            places = [name.replace("-", ".")]
        elif name == "cs" and len(places) == 1:
            places = [f"spi0.{value}"]
        elif name in I2C_PLACING or name.startswith("i2c_csi_dsi"):
            bus = bus_name(value) if name == "i2c-path" else name
        elif name in ("addr", "address") and re.fullmatch(r"0x[0-9a-f]+|[1-9]\d{0,2}", value, re.I):
            address = int(value, 0)
    return places if address is None else [f"{bus}.{address:x}"]


def way_out(overlay: Overlay) -> str:
    return f"give the panel another {'chip select' if overlay.knows('spi0-0') else 'address'}"


def claims(config: Config, entry: Entry) -> Iterator[str]:
    for other in config.loads:
        if not other.name.startswith(PREFIX) and entry.overlay.place in _places(other) and \
                config.counts(other.line, entry.line.section):
            yield (f"dtoverlay={other.name} at {other.line.where} gives {entry.overlay.place} to "
                   "another driver; remove that line, or if it is for another device, "
                   + way_out(entry.overlay))
