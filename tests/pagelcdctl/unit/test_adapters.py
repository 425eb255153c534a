# SPDX-License-Identifier: GPL-2.0
"""The names of I2C adapters, and what attach and detach refuse."""

import pytest

from pagelcd.system import adapters

USB = "pci0000:00/0000:00:14.0/usb1/1-2/1-2.3"
BRIDGE = f"{USB}/1-2.3:1.0/0003:10C4:EA90.0005/i2c-7"
# Each adapter's folder, what its uevent holds, and its name
ADAPTERS = [
    (BRIDGE, "", "usb1_2_3"),
    (f"{BRIDGE}/i2c-9", "", "usb1_2_3_0"),
    (f"{BRIDGE}/i2c-10", "", "usb1_2_3_1"),
    ("pci0000:00/0000:00:1f.4/i2c-4", "", "0000_00_1f_4"),
    ("platform/soc/3f804000.i2c/i2c-1", "OF_FULLNAME=/soc/i2c@7e804000\nOF_ALIAS_0=i2c1\n", "i2c1"),
    ("platform/i2c@0/i2c-11", "OF_FULLNAME=/i2c@0\n", "i2c_0"),
    ("i2c-12", "", "i2c12")]


@pytest.fixture
def pc(pi):
    pi.write(f"sys/devices/{USB}/idVendor", b"10c4\n")
    (pi.root / adapters.DEVICES).mkdir(parents=True)
    for folder, uevent, _ in ADAPTERS:
        adapter = pi.write(f"sys/devices/{folder}/uevent", uevent.encode()).parent
        (adapter / "name").write_text("An adapter\n")
        (adapter / "new_device").touch()
        (pi.root / adapters.DEVICES / adapter.name).symlink_to(adapter)
    pi.config.unlink()
    return pi


def add_device(pc, name):
    device = pc.write(f"sys/devices/{BRIDGE}/7-003c/name", f"{name}\n".encode()).parent
    (pc.root / adapters.DEVICES / device.name).symlink_to(device)
    return device


@pytest.mark.parametrize("folder, name", [(folder, name) for folder, _, name in ADAPTERS])
def test_a_name_follows_the_hardware(pc, folder, name):
    assert adapters.lasting_name(pc.root / "sys/devices" / folder) == name


@pytest.mark.parametrize("words, message", [
    ("ssd1306", "say which bus, with --bus; there are:\n  1 or i2c1: An adapter\n  4 or"),
    ("ssd1306 --bus 8", "there is no I2C bus '8'"),
    ("ssd1360 --bus 7", "did you mean ssd1306?"),
    ("gy12864 --bus 7", "not an I2C display"),
    ("ssd1306 --bus 7 rotate=90", "rotate=90 cannot be set here, only 0 or 180"),
    ("ssd1306 --bus 7 height=48", "128x48 cannot be set here, only 128x64, 128x32"),
    ("ssd1306 --bus 7 reset-gpio=4", "reset-gpio=4 cannot be set here"),
    ("ssd1306 addr=0x78 --bus 7", "did you mean addr=0x3c?"),
    ("st7567s --bus 7 contrast=63", "contrast can be at most"),
    ("ssd1306 --bus usb1_2_3", "0x3c on bus 7 is taken by pcf8574"),
    ("ssd1306 --bus 7 addr=0x3d", "pagelcd-ssd1306 is not built for this kernel")])
def test_attach_names_the_cause_and_changes_nothing(pc, words, message):
    add_device(pc, "pcf8574")
    assert message in pc.ctl(f"attach {words}", status=1)
    assert not any(file.read_text() for file in (pc.root / "sys/devices").rglob("*_device"))


def test_detach_leaves_other_devices(pc):
    add_device(pc, "pcf8574")
    pc.has_running("ssd1306", "1-003c", {})
    assert "Nothing to detach" in pc.ctl("detach")
    assert "disable i2c1.3c" in pc.ctl("detach ssd1306", status=1)


def test_a_display_without_its_driver_is_explained_and_can_be_detached(pc):
    assert "attach" in pc.ctl("status", status=1)
    device = add_device(pc, "ssd1306-oled-128x32")
    said, = pc.ctl("status", status=1).splitlines()
    assert said.startswith("usb1_2_3.3c: pagelcd-ssd1306 is not built")
    pc.ctl("detach usb1_2_3.3c")
    assert (device.parent / "delete_device").read_text() == "0x3c\n"
