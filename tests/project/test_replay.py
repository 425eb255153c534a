# SPDX-License-Identifier: GPL-2.0
"""Replay brings the right bytes to the right models."""

import subprocess

from harness import build
from harness.pi import parse_snapshot

GPFSEL0, GPSET0, UART, SPI_CS, SPI_FIFO = 0x200000, 0x20001c, 0x201000, 0x204000, 0x204004


def write(offset, *values):
    return [f"memory_region_ops_write cpu 0 mr 0x0 addr {0x3f000000 + offset:#x} value {value:#x}"
            for value in values]


def mark(name):
    return write(UART, *f"@@ {name}\n".encode())


def message(address, data):
    return [f"i2c_event start(addr:{address:#x})",
            *(f"i2c_send send(addr:{address:#x}) data:{byte:#04x}" for byte in data),
            f"i2c_event finish(addr:{address:#x})"]


def replay(arguments, trace):
    """Return each panel's state at each mark."""
    output = subprocess.check_output([build.replay(), *arguments.split()], text=True,
                                     input="\n".join([*trace, ""]))
    return [parse_snapshot(line) for line in output.splitlines() if line.startswith("@=")]


def test_i2c_panels_are_told_apart_and_can_be_unplugged():
    start = [*message(0x3d, bytes.fromhex("00 8d14 2000 a1 c8 8142")),
             *message(0x3d, b"\x40\x02" + bytes(1023)), *message(0x3d, b"\x00\xaf")]
    other, lit, _, gone, _, back = replay(
        "sh1106 ssd1306 address=0x3d",
        [*start, *mark("lit"), *mark("unplug 1"), *start, *mark("plug 1")])
    assert (other.bytes, other.transfers) == (0, 0)
    assert (lit.on, lit.contrast, lit.transfers, lit.bytes) == (True, 0x42, 3, 10 + 1026 + 3)
    assert lit.pixels == "#" * 128 + "." + "#" * (63 * 128 - 1)
    assert (gone.supply, gone.off) == (False, True)
    assert (back.supply, back.off, back.contrast, back.transfers) == (True, True, 0x7f, 3)
    assert not back.violation


def test_spi_panels_share_all_but_their_selects():
    """GPIO 0 is D/C. The first select is high, the second low, and nothing drives the third."""
    displays = replay(" ".join(f"uc1701 rs=0 cs1={gpio}" for gpio in (1, 2, 3)), [
        *write(GPSET0, 1 << 1), *write(GPFSEL0, 0o111), *write(SPI_FIFO, 0x81, 7),
        *write(SPI_CS, 0), *mark("sent")])
    assert [(display.contrast, display.violation) for display in displays] == \
        [(32, ""), (7, ""), (32, "")]
