# SPDX-License-Identifier: GPL-2.0
"""Asks what answers on an I2C bus, at the addresses that the panels' chips can have."""

import array
import errno
import fcntl
import struct
from pathlib import Path

from . import Error, facts, limits

ADDRESSES = limits.listed(facts.RANGES["i2c"]["addr"])

I2C_SLAVE, I2C_SMBUS = 0x0703, 0x0720
WRITE, READ = range(2)
QUICK, BYTE = range(2)
SMBUS_DATA_SIZE = 34


def _smbus(bus: int, direction: int, size: int) -> None:
    data = array.array("B", bytes(SMBUS_DATA_SIZE))
    fcntl.ioctl(bus, I2C_SMBUS, struct.pack("BBIP", direction, 0, size, data.buffer_info()[0]))


def _answers(bus: int, address: int) -> bool:
    """Neither way changes anything. The kernel refuses an address that has a driver."""
    try:
        fcntl.ioctl(bus, I2C_SLAVE, address)
        try:
            _smbus(bus, WRITE, QUICK)
        except OSError as error:
            if error.errno != errno.EOPNOTSUPP:
                raise
            _smbus(bus, READ, BYTE)
    except OSError:
        return False
    return True


def answering(root: Path, bus: int) -> list[int]:
    """List the addresses that answer and have no driver."""
    try:
        with open(root / f"dev/i2c-{bus}", "r+b", buffering=0) as file:
            return [address for address in ADDRESSES if _answers(file.fileno(), address)]
    except FileNotFoundError:
        raise Error("to see what else answers, run 'sudo modprobe i2c-dev' first") from None
    except PermissionError:
        raise Error("to see what else answers, run this as root") from None
