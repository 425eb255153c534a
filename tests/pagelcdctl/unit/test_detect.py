# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl detect, with a stand-in for the kernel's i2c-dev."""

import ctypes
import errno
import os
import re
import struct
from types import SimpleNamespace

import pytest

from harness.card import TREE
from pagelcd.system import i2c

OWNED, UNREADABLE = "owned", "unreadable"


class Buses:
    """Chips by bus and address, each as its status byte."""

    def __init__(self, pi):
        self.pi, self.chips, self.transfers, self.quick = pi, {}, [], True

    def add(self, number, chips):
        self.chips[number] = chips
        self.pi.write(f"dev/i2c-{number}", bytes([number]))
        return self.pi.write(f"sys/bus/i2c/devices/i2c-{number}/name", b"").parent

    def ioctl(self, file, request, argument):
        bus, = os.pread(file, 1, 0)
        if request == 0x0703:
            self.address = argument
            if self.chips[bus].get(argument) == OWNED:
                raise OSError(errno.EBUSY, "")
            return
        assert request == 0x0720
        reads, _, size, data = struct.unpack("BBIP", argument)
        assert (reads, size) in [(0, 0), (1, 1)], "only an address, or a read of one byte"
        if not reads and not self.quick:
            raise OSError(errno.EOPNOTSUPP, "")
        self.transfers.append((bus, self.address))
        chip = self.chips[bus].get(self.address)
        if chip is None or reads and chip == UNREADABLE:
            raise OSError(errno.EREMOTEIO, "")
        if reads:
            ctypes.memset(data, chip, 1)


@pytest.fixture
def buses(pi, monkeypatch):
    buses = Buses(pi)
    monkeypatch.setattr(i2c, "fcntl", SimpleNamespace(ioctl=buses.ioctl))
    return buses


@pytest.mark.parametrize("bus, address, status, reason, line", [
    (1, 0x3c, 0x43, "0x43 suggests an SSD1306", "ssd1306"),
    (1, 0x3d, 0x06, "0x06 suggests an SSD1306", "ssd1306 addr=0x3d"),
    (0, 0x3c, 0x48, "0x48 suggests an SH1106", "sh1106 i2c0"),
    (1, 0x3c, 0x47, "SH1107; 'pagelcdctl list' has its sizes", "sh1107"),
    (1, 0x3c, 0x00, "0x00 names no controller", "ssd1306"),
    (1, 0x3c, UNREADABLE, "gives no status", "ssd1306"),
    (1, 0x3f, 0x08, "ST7567S", "st7567s"),
])
def test_the_guess_is_called_one_and_its_line_enables_that_place(
        pi, buses, bus, address, status, reason, line):
    buses.add(bus, {address: status, 0x27: 0})
    said = pi.ctl("detect")
    assert re.match(f"i2c{bus}.{address:x}: .*This is a guess: .*{reason}", said)
    assert re.findall("sudo pagelcdctl enable (.*)", said) == [line]
    assert set(buses.transfers) == {(bus, asked) for asked in range(0x3c, 0x40)}
    pi.ctl(f"enable {line}")
    assert "Removed" in pi.ctl(f"disable {said.partition(':')[0]}")


def test_an_adapter_that_cannot_send_a_bare_address_is_read(pi, buses):
    buses.add(1, {0x3c: 0x08})
    buses.quick = False
    assert pi.ctl("detect").splitlines()[1:] == ["  sudo pagelcdctl enable sh1106"]


def test_an_address_that_has_a_driver_is_left_alone(pi, buses):
    buses.add(1, {0x3c: OWNED, 0x3d: OWNED})
    pi.has_running("sh1106", "1-003d", {})
    other = pi.write("sys/bus/i2c/devices/1-003c/name", b"").with_name("driver")
    other.symlink_to(pi.write("sys/bus/i2c/drivers/ssd1307fb/bind", b"").parent)
    assert pi.ctl("detect").splitlines() == [
        "i2c1.3c: not asked, since the driver ssd1307fb has it",
        "i2c1.3d: enabled already, as sh1106; see 'pagelcdctl status'"]
    assert set(buses.transfers) == {(1, 0x3e), (1, 0x3f)}


def test_only_the_headers_buses_are_asked(pi, buses):
    pi.runs_on("3 Model B")
    for number in 2, 10, 22:  # HDMI, the camera, and a multiplexer's channel
        buses.add(number, {0x3c: 0x03})
    node = pi.write(f"{TREE}/i2c@0/compatible", b"i2c-gpio\0").parent
    (buses.add(15, {0x3c: 0x03}) / "of_node").symlink_to(node)
    assert re.fullmatch("i2c_0.3c: .*\n.* enable ssd1306 i2c-path=/i2c@0\n", pi.ctl("detect"))
    assert {bus for bus, _ in buses.transfers} == {15}


def test_it_says_what_is_missing(pi, buses):
    assert "I2C is off on GPIO 2 and 3; add dtparam=i2c_arm=on" in pi.ctl("detect", status=1)
    buses.add(1, {})
    assert "nothing answers from 0x3c to 0x3f on i2c1. Check" in pi.ctl("detect", status=1)
    (pi.root / "dev/i2c-1").unlink()
    assert "sudo modprobe i2c-dev" in pi.ctl("detect", status=1)
