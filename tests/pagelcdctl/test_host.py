# SPDX-License-Identifier: GPL-2.0
"""The status screen's figures, from files as the kernel writes them, and its hours of sleep."""

import datetime
import os
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from pagelcd import Error
from pagelcd.draw import status_screen
from pagelcd.system import host

ADDRESSES = {"eth0": "192.168.1.23", "wlan0": "10.0.0.7", "docker0": "172.17.0.1"}
# What tells each kind in sysfs
KINDS = {"eth0": "device", "wlan0": "device", "br0": "lower_eth0", "docker0": "lower_veth1",
         "tun0": "type"}
HEAD = "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT\n"
LOCAL = "{} 0001A8C0 00000000 0001 0 0 0 00FFFFFF 0 0 0\n"
DEFAULT = "{} 00000000 0101A8C0 0003 0 0 {} 00000000 0 0 0\n"
BOTH = LOCAL.format("docker0") + DEFAULT.format("wlan0", 600) + DEFAULT.format("eth0", 100)
IPV6 = [("lo", "::1"), ("eth0", "fe80::1%eth0"), ("eth0", "2001:db8::17")]


@pytest.fixture
def write(tmp_path, monkeypatch):
    def net_if_addrs():
        found = {}
        for name, text in write.addresses:
            mac = SimpleNamespace(family=psutil.AF_LINK, address="b8:27:eb:00:00:01")
            found.setdefault(name, [mac]).append(SimpleNamespace(
                family=socket.AF_INET6 if ":" in text else socket.AF_INET, address=text))
        return found

    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    monkeypatch.setattr(host, "ROOT", tmp_path)
    monkeypatch.setattr(psutil, "net_if_addrs", net_if_addrs)
    write.addresses = []
    for name, entry in KINDS.items():
        write(f"sys/class/net/{name}/{entry}", "65534\n")
    return write


@pytest.mark.parametrize("routes, connected, expected", [
    (BOTH, "eth0 wlan0 docker0", "192.168.1.23"),
    (BOTH, "wlan0 docker0", "10.0.0.7"),
    (LOCAL.format("docker0") + LOCAL.format("wlan0"), "wlan0", "10.0.0.7"),
    ("", "lo eth0", "2001:db8::17"),
    (BOTH, "lo", None)])
def test_the_address_is_one_that_leads_to_the_pi(write, routes, connected, expected):
    write.addresses = [item for item in ADDRESSES.items() if item[0] in routes] + IPV6
    write("proc/net/route", HEAD + routes)
    for name in "lo", *ADDRESSES:
        write(f"sys/class/net/{name}/carrier", f"{int(name in connected.split())}\n")
    assert host.address() == expected


@pytest.mark.parametrize("addresses, default, expected", [
    ("docker0=172.17.0.1 wlan0=10.0.0.7", "", "10.0.0.7"),
    ("docker0=172.17.0.1", "", None),
    ("tun0=10.8.0.2 wlan0=10.0.0.7", "tun0", "10.0.0.7"),
    ("eth0=169.254.3.4 wlan0=10.0.0.7", "eth0", "10.0.0.7"),
    ("eth0:avahi=169.254.3.4 eth0=192.168.1.23", "", "192.168.1.23"),
    ("docker0=172.17.0.1 br0=192.168.1.23", "", "192.168.1.23"),
    ("eth0=169.254.3.4 tun0=10.8.0.2", "", "10.8.0.2"),
    ("eth0=169.254.3.4 docker0=172.17.0.1", "", "169.254.3.4"),
    ("veth2=172.17.0.2", "veth2", "172.17.0.2")])
def test_the_lans_address_comes_first(write, addresses, default, expected):
    write.addresses = [word.split("=") for word in addresses.split()]
    write("proc/net/route", HEAD + DEFAULT.format(default, 0) * bool(default))
    for name in *KINDS, "veth2":
        write(f"sys/class/net/{name}/carrier", "1\n")
    assert host.address() == expected


def test_a_kernel_without_network_or_sensor(write):
    assert host.address() is host.celsius() is None


def test_figures(write, monkeypatch, tmp_path):
    monkeypatch.setattr(psutil, "PROCFS_PATH", str(tmp_path / "proc"))
    write("proc/stat", "cpu  50 0 0 50 0 0 0 0 0 0\n")
    write("proc/meminfo", "MemTotal: 1000 kB\nMemFree: 100 kB\nMemAvailable: 664 kB\n" + "".join(
        f"{name}: 0 kB\n" for name in "Buffers Cached Shmem Active Inactive".split()))
    write("sys/class/thermal/thermal_zone0/temp", "47774\n")
    loads = host.cpu_percents()
    assert next(loads) == 0
    write("proc/stat", "cpu  60 2 3 120 9 1 4 1 5 0\n")
    assert (next(loads), host.memory_percent(), host.celsius()) == (21, 34, 48)
    for blocks, percent in ((1000, 500, 450), 53), ((0, 0, 0), None):
        monkeypatch.setattr(os, "statvfs", lambda _: os.statvfs_result((1, 1, *blocks, *[0] * 5)))
        assert host.disk_percent() == percent


@pytest.mark.parametrize("hours, asleep", [
    ("22:30-7:00", [0, 1, 2, 3, 4, 5, 6, 23]), ("23-2", [0, 1, 23]), ("09:00-11:01", [9, 10, 11]),
    ("22-24", [22, 23]), ("24:00-2", [0, 1])])
def test_hours_of_sleep(hours, asleep):
    assert [hour for hour in range(24)
            if status_screen.is_within(hours, datetime.time(hour))] == asleep


@pytest.mark.parametrize("hours", ["", "night", "22", "22-25", "1-2-3", "7:60-8", "7-7:00"])
def test_wrong_hours_are_refused(hours):
    with pytest.raises(Error, match="--sleep"):
        status_screen.is_within(hours, datetime.time())


def test_without_psutil_the_status_screen_is_refused_before_it_is_saved():
    done = subprocess.run([sys.executable, "-c", """
import sys
sys.modules["psutil"] = None
from pagelcd.cli import main
sys.exit(main(["show", "--stats", "--boot"]))"""], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("pagelcdctl: --stats needs psutil; ")
