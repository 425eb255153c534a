# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl and shared pins, the further SPI buses, and SPI on any three pins."""

import re

import pytest

from harness.card import STOCK
from harness.manual import section
from pagelcd.system import gpio

GPIOS = "sclk-gpio=5 mosi-gpio=6 cs-gpio=17"
OTHER_GPIOS = "sclk-gpio=12 mosi-gpio=13 cs-gpio=16"


@pytest.mark.parametrize("first, second, refusal", [
    ("gy12864", "gy12864 spi0-1", None),
    ("pcd8544 keep-on-shutdown", "ssd1306-spi spi0-1", None),
    ("gy12864", "ssd1306 reset-gpio=25", None),
    (f"gy12864 {GPIOS}", f"gy12864 {OTHER_GPIOS} dc-gpio=4", None),
    ("gy12864", "st7567 spi1-0", "GPIO 24 is dc-gpio of gy12864 .* on one SPI bus"),
    (f"gy12864 {GPIOS}", f"st7567 {OTHER_GPIOS}", "on one SPI bus"),
    (f"gy12864 {GPIOS}", "st7567 sclk-gpio=5 mosi-gpio=6 cs-gpio=16 dc-gpio=4",
     "GPIO 5 cannot be both sclk-gpio and sclk-gpio of gy12864 .spi_gpio.17"),
    ("gy12864 power-gpio=4", "st7567 spi0-1 dc-gpio=5", "GPIO 25 .* would feed the board"),
    ("gy12864", "st7567 spi0-1 no-reset power-gpio=4", "GPIO 24 .* would feed the board"),
    ("pcd8544", "st7567 spi0-1 keep-on-shutdown", "GPIO 25 .* PCD8544 must be in reset"),
    ("gy12864", "st7567 spi0-1 dc-gpio=25 reset-gpio=24", "cannot be both dc-gpio and reset-gpio"),
    ("gy12864", "st7567 spi0-1 backlight-gpio=24", "GPIO 24 cannot be both backlight-gpio and"),
    ("gy12864", "bg12864a reset-gpio=25", "cannot be both reset-gpio and reset-gpio"),
    ("ssd1306", "gy12864 spi3-0", "GPIO 2 cannot be both SPI3 and I2C1"),
    ("gy12864", "st7567 spi4-0 dc-gpio=17", "GPIO 7 cannot be both SPI4 and CE1 of SPI0"),
    ("ssd1306", "gy12864 spi4-1", "GPIO 25 cannot be both reset-gpio and CE1 of SPI4"),
    ("ssd1306", "gy12864 spi5-0 backlight-pwm-gpio=13", "both backlight-pwm-gpio and SPI5"),
    ("ssd1306", "gy12864 cs-gpio=17", "needs sclk-gpio and mosi-gpio too"),
    ("ssd1306", f"gy12864 spi0-1 {GPIOS}", "spi0-1 and sclk-gpio=5 contradict"),
])
def test_a_second_display_is_added_or_refused_with_the_reason(pi, first, second, refusal):
    def written(*lines):
        return "".join(f"dtoverlay=pagelcd-{line.replace(' ', ',')}\n" for line in lines)

    pi.config.write_text(written(first))
    said = pi.ctl(f"enable {second}", status=bool(refusal))
    assert re.search(refusal or "one more display", said)
    assert pi.config.read_text().startswith(written(first, *[second] * (not refusal)))
    pi.config.write_text(written(first, second))
    pi.ctl("overlays")
    problems = re.sub(".*not applied.*\n", "", pi.ctl("status", status=1))
    assert re.search(refusal, problems) if refusal else not problems


@pytest.mark.parametrize("model, buses", [
    ("3 Model B", "01"), ("400", "013456"), ("5 Model B", "01235"), (None, "0123456")])
def test_a_bus_that_this_pi_lacks_is_refused(pi, model, buses):
    if model:
        pi.runs_on(model)
    for bus in "0123456":
        said = pi.ctl(f"enable -n gy12864 spi{bus}-0", bus not in buses)
        assert ("no such bus" if bus not in buses else f"needs dtoverlay=spi{bus}-1cs"
                if bus != "0" else "spi0-0") in said


@pytest.mark.parametrize("model, bus, pins", re.findall(
    r"\| ([45]) \| `(spi\d)-0`.*?` \| (.*) \|", section("wiring.md", "SPI")))
def test_a_bus_takes_the_pins_that_the_manual_lists(pi, model, bus, pins):
    pi.runs_on(f"{model} Model B")
    pi.config.write_text(f"dtoverlay={bus}-2cs{'-pi5' * (model == '5')}\n")
    line = f"enable -n gy12864 {bus}-1 no-reset dc-gpio="
    for pin in re.findall(r"\d+", pins):
        assert bus.upper() in pi.ctl(line + pin, status=1)
    assert "warning" not in pi.ctl(line + "17")


def test_set_moves_a_display_between_a_bus_and_gpios(pi):
    assert "may pass this board's limit of 4 MHz" in pi.ctl(f"enable pcd8544 {GPIOS}")
    pi.ctl("set spi_gpio.17 cs-gpio=16")
    assert "limit" not in pi.ctl("set spi_gpio.16 spi4-0")
    assert pi.config.read_bytes() == STOCK + b"dtoverlay=pagelcd-pcd8544,spi4-0\n"
    pi.ctl(f"set spi4.0 {GPIOS}")
    pi.ctl("disable spi_gpio.17")
    assert pi.config.read_bytes() == STOCK


def test_status_does_not_blame_a_pin_that_displays_share(pi, monkeypatch):
    monkeypatch.setattr(gpio, "line_owner", lambda root, phandle, pin: "someone")
    pi.boots_with({f"/spi/pagelcd@{n}": {
        "compatible": b"sitronix,st7565r\0", "reg": bytes([0, 0, 0, n]),
        "dc-gpios": bytes([0, 0, 0, 1, 0, 0, 0, 24, 0, 0, 0, 0]),
        "reset-gpios": bytes([0, 0, 0, 1, 0, 0, 0, 5 + n, 0, 0, 0, 1])} for n in (0, 1)})
    pi.write("sys/bus/spi/drivers/pagelcd-st7567/bind", b"")
    device = pi.write("sys/bus/spi/devices/spi0.1/uevent", b"").parent
    (device / "of_node").symlink_to(pi.root / "sys/firmware/devicetree/base/spi/pagelcd@1")
    assert re.findall(r"GPIO (\d+) \S+ is taken", pi.ctl("status", status=1)) == ["6"]
