# SPDX-License-Identifier: GPL-2.0
"""Asks what answers on an I2C bus, at the addresses that the panels' chips can have.

This does without smbus2, since "detect" runs from a clone before anything is installed.
"""

import array
import contextlib
import errno
import fcntl
import struct
from pathlib import Path
from typing import NamedTuple

from .. import Error
from ..facts import RANGES
from .adapters import DEVICES
from .devicetree import TREE

ADDRESSES = [address for span in RANGES["i2c"]["addr"] if isinstance(span, range)
             for address in span]
SPAN = f"from {ADDRESSES[0]:#x} to {ADDRESSES[-1]:#x}"
NO_ANSWER = ("Check the wires. Some boards never acknowledge: put such a one on "
             "dtoverlay=i2c-gpio, and add i2c-path=/i2c@0 and ignore-nak")

I2C_SLAVE, I2C_SMBUS = 0x0703, 0x0720
WRITE, READ = range(2)
QUICK, BYTE = range(2)
SMBUS_DATA_SIZE = 34


class Answer(NamedTuple):
    owned: bool = False  # A driver has the address, so the chip was not asked.
    status: int | None = None  # The chip gave this byte, if it can be read.


def adapter_path(root: Path, bus: int) -> str | None:
    """Give the path in the device tree of the bus that Linux has given this number."""
    node, tree = (root / DEVICES / f"i2c-{bus}/of_node").resolve(), (root / TREE).resolve()
    return f"/{node.relative_to(tree)}" if tree in node.parents else None


def _smbus(bus: int, direction: int, size: int) -> int:
    data = array.array("B", bytes(SMBUS_DATA_SIZE))
    fcntl.ioctl(bus, I2C_SMBUS, struct.pack("BBIP", direction, 0, size, data.buffer_info()[0]))
    return data[0]


def _ask(bus: int, address: int) -> Answer | None:
    """A chip gets its address and no data, so nothing in it changes."""
    try:
        fcntl.ioctl(bus, I2C_SLAVE, address)
    except OSError as error:
        if error.errno != errno.EBUSY:
            raise
        return Answer(owned=True)
    with contextlib.suppress(OSError):
        return Answer(status=_smbus(bus, READ, BYTE))
    with contextlib.suppress(OSError):  # A chip that cannot be read may still take a write.
        _smbus(bus, WRITE, QUICK)
        return Answer()
    return None


def scan(root: Path, bus: int) -> dict[int, Answer]:
    """Map each address that answers or has a driver to what is known of it."""
    try:
        with open(root / f"dev/i2c-{bus}", "r+b", buffering=0) as file:
            return {address: answer for address in ADDRESSES
                    if (answer := _ask(file.fileno(), address))}
    except FileNotFoundError:
        raise Error("to see what answers, run 'sudo modprobe i2c-dev' first") from None
    except PermissionError:
        raise Error("to see what answers, run this as root") from None
