# SPDX-License-Identifier: GPL-2.0
"""Say what answers on I2C, and how to enable it."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from .. import Error
from ..config.overlay import I2C_BUSES, Overlay, i2c_buses
from ..config.sections import model_named
from ..facts import PANELS
from ..output import say
from ..system import adapters, devicetree, i2c, panels

OLED_ADDRESSES = 0x3c, 0x3d
# The keys are the status byte's low four bits, as in the ss_oled library. No datasheet has them.
BY_STATUS = {0x3: "ssd1306", 0x6: "ssd1306", 0x8: "sh1106", 0x7: "sh1107", 0xf: "sh1107"}
OFF = ("I2C is off on GPIO 2 and 3; add dtparam=i2c_arm=on to config.txt, or turn it on under "
       "Interface Options in 'sudo raspi-config', then reboot")


def _buses(root: Path) -> dict[int, str]:
    """Map the number of each bus to ask to the parameter that chooses it.

    The buses of HDMI and the camera are left out, since they have other chips at these addresses.
    So are a multiplexer's channels, since the kernel would write to the multiplexer to reach them.
    """
    buses = {}
    for adapter in adapters.present(root):
        number = adapters.number(adapter)
        if devicetree.text(adapter / "of_node/compatible") == "i2c-gpio":
            buses[number] = f"i2c-path={i2c.adapter_path(root, number)}"
        elif f"i2c{number}" in i2c_buses(model_named(devicetree.board(root))):
            buses[number] = f"i2c{number}"
    return buses


def _guess(address: int, status: int | None) -> tuple[str, str]:
    """Give the reasoning, and the panel."""
    if address not in OLED_ADDRESSES:
        return ("the address is an ST7567S's, but also that of a character LCD's PCF8574A, which "
                "pagelcd does not drive", "st7567s")
    if status is not None and (panel := BY_STATUS.get(status & 0xf)):
        sizes = "; 'pagelcdctl list' has its sizes" if len(PANELS[panel].sold_as) > 1 else ""
        return f"status {status:#04x} suggests an {PANELS[panel].marking}{sizes}", panel
    clue = "it gives no status" if status is None else f"status {status:#04x} names no controller"
    return f"{clue}; most OLEDs have an SSD1306, but for a 1.3 inch one try sh1106", "ssd1306"


def _owner(root: Path, device: Path) -> str:
    for panel in panels.bound(root):
        if panel.device == device.resolve():
            return f"enabled already, as {panel.model}; see 'pagelcdctl status'"
    return f"not asked, since the driver {(device / 'driver').resolve().name} has it"


def _findings(root: Path, number: int, bus: str, address: int, answer: i2c.Answer) -> Iterator[str]:
    place = Overlay("ssd1306", (bus, f"addr={address:#x}")).place
    if answer.owned:
        device = root / adapters.DEVICES / f"{number}-{address:04x}"
        yield f"{place}: {_owner(root, device)}"
        return
    reasoning, panel = _guess(address, answer.status)
    yield f"{place}: something answers. This is a guess: {reasoning}"
    params = [bus] if bus != I2C_BUSES[0] else []
    params += [f"addr={address:#x}"] if address != PANELS[panel].row["addr"] else []
    yield " ".join(["  sudo pagelcdctl enable", panel, *params])


def run(args: Namespace) -> None:
    buses = _buses(args.root)
    lines = [line for number, bus in buses.items()
             for address, answer in i2c.scan(args.root, number).items()
             for line in _findings(args.root, number, bus, address, answer)]
    for line in lines:
        say(line)
    if not lines:
        raise Error(OFF if I2C_BUSES[0] not in buses.values() else
                    f"nothing answers {i2c.SPAN} on {' or '.join(buses.values())}. "
                    f"{i2c.NO_ANSWER}. SPI and parallel displays cannot be detected")
