# SPDX-License-Identifier: GPL-2.0
"""Two panels at one address behind a TCA9548A, under systemd and udev."""

import re

import pytest

from harness.board import SWITCH
from harness.guestctl import said
from harness.installed import boot_checkout
from harness.pi import COUNTED, Pi

pytestmark = pytest.mark.deep

CHANNELS = 2, 5
NAMES = [f"i2c_7e804000_mux_70_i2c_{channel}.3c" for channel in CHANNELS]

CHANNEL = """
&{{/soc/i2c@7e804000/mux@70}} {{ i2c@{0} {{
    reg = <{0}>; #address-cells = <1>; #size-cells = <0>;
    pagelcd@3c {{
        compatible = "pagelcd,ssd1306-oled"; reg = <0x3c>;
        pagelcd,i2c-path = "/soc/i2c@7e804000/mux@70/i2c@{0}";
    }};
}}; }};
"""
TREE = """
&i2c1 { status = "okay"; mux@70 {
    compatible = "nxp,pca9548"; reg = <0x70>; #address-cells = <1>; #size-cells = <0>;
}; };
""" + "".join(map(CHANNEL.format, CHANNELS))

DEVICES = [f"pca9548,bus=i2c-bus.1,address={SWITCH}",
           *(f"at24c-eeprom,bus=i2c.{channel},rom-size=512,address=0x3c" for channel in CHANNELS)]

SCRIPT = """
modprobe -a i2c-bcm2835 i2c-mux-pca954x
sleep 2
udevadm settle
for link in /dev/pagelcd/*/fb; do
    device=/sys/class/graphics/$(basename "$(readlink "$link")")/device
    echo "$link $(basename "$(dirname "$(realpath "$device/of_node")")") [$(cat "$device/error")]"
done >/links
say links cat /links
say status pagelcdctl status
"""


@pytest.fixture(scope="module")
def run():
    pi = Pi(tree=TREE, stock_modules=["i2c-bcm2835", "i2c-mux-pca954x"],
            files={"boot/firmware/config.txt": ""},
            qemu=[*COUNTED, *(word for device in DEVICES for word in ("-device", device))])
    return boot_checkout(pi, SCRIPT, "busybox ln -s busybox /usr/bin/tr")


def test_each_answers_and_is_named_after_its_channel(run):
    assert said(run, "links")[:-1] == [f"/dev/pagelcd/{name}/fb i2c@{channel} []"
                                       for name, channel in zip(NAMES, CHANNELS)]


def test_pagelcdctl_has_the_same_names(run):
    assert re.findall(r"^(\S+): ssd1306,", "\n".join(said(run, "status")), re.M) == NAMES
