# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl beside other drivers' lines, and with the words that people bring from them."""

import re

import pytest

from harness.card import END, STOCK


@pytest.mark.parametrize("theirs, same, other", [
    ("ssd1306,inverted", "ssd1306", "ssd1306 addr=0x3d"),
    ("ssd1306", "sh1106", "sh1106 i2c0"),
    ("ssd1306\ndtparam=address=0x3D", "ssd1306 addr=61", "ssd1306"),
    ("sh1106-spi", "sh1106-spi", "sh1106-spi spi0-1"),
    ("fbtft,spi0-1,nokia5110", "pcd8544 spi0-1", "pcd8544"),
    ("mipi-dbi-spi", "gy12864", "bg12864a"),
    ("mcp2515-can0,oscillator=8000000", "gy12864", "gy12864 spi0-1"),
    ("mcp2515-can1", "gy12864 spi0-1", "gy12864"),
    ("ads7846,cs=0", "gy12864", "gy12864 spi0-1"),
    ("piscreen", "gy12864 spi0-1", "ssd1306"),
    ("ssd1327-spi", "ssd1306-spi", "ssd1306-spi spi0-1"),
    ("tpm-slb9670", "gy12864 spi0-1", "gy12864"),
    ("w5500,cs=1", "gy12864 spi0-1", "gy12864"),
    ("spi-rtc,ds3232,spi0_1", "gy12864 spi0-1", "gy12864"),
    ("tinylcd35,touch", "gy12864 spi0-1", "ssd1306"),
    ("mcp3008,spi0-0-present,spi1-0-present,spi0-1-speed=9", "gy12864", "gy12864 spi0-1"),
    ("mcp23s17,s17-spi0-1-present=1", "gy12864 spi0-1", "gy12864"),
    ("sx150x,sx1509-1-3F", "st7567s", "st7567s i2c0"),
    ("unheard-of,spi0-1", "gy12864 spi0-1", "gy12864"),
    ("pcf857x,i2c0,addr=0x3f", "st7567s i2c0", "st7567s"),
])
def test_another_drivers_line_for_the_same_place_is_named(pi, theirs, same, other):
    warning = f"dtoverlay={theirs.replace(',', ' ').split()[0]} at {pi.config}:1 gives "
    for ours in same, other:
        pi.config.write_text(f"dtoverlay={theirs}\n")
        for said in pi.ctl(f"enable {ours}"), pi.ctl("status", status=1):
            assert (warning in said, "remove that line" in said) == (ours == same,) * 2
        assert pi.config.read_text().startswith(f"dtoverlay={theirs}\n")


@pytest.mark.parametrize("text", [b"#dtoverlay=ssd1306\n", b"[pi5]\ndtoverlay=ssd1306\n"])
def test_a_line_that_this_pi_skips_claims_nothing(pi, text):
    pi.runs_on("4 Model B")
    pi.config.write_bytes(text)
    assert "warning" not in pi.ctl("enable ssd1306")


def test_a_device_of_a_hat_is_found_in_the_running_tree(pi):
    pi.boots_with({"/__symbols__": {"spi0": b"/spi\0"}, "/spi/adc@1": {"reg": b"\0\0\0\1"},
                   "/spi/spidev@0": {"reg": bytes(4)},
                   "/spi/off@0": {"reg": bytes(4), "status": b"disabled\0"}})
    assert "warning" not in pi.ctl("enable gy12864")
    for said in pi.ctl("enable gy12864 spi0-1"), pi.ctl("status", status=1):
        assert "has adc@1 at spi0.1; remove the overlay" in said


@pytest.mark.parametrize("first, second, left", [
    ("ssd1306 invert", "ssd1306 addr=0x3d", "ssd1306,invert,addr=0x3d"),
    ("ssd1306 addr=0x3d i2c0", "ssd1306", "ssd1306,addr=0x3c,i2c1"),
    ("ssd1306", "sh1106 addr=0x3d", "sh1106,addr=0x3d"),
    ("ssd1306-spi", "ssd1306", "ssd1306"),
])
def test_a_second_panel_is_announced_with_commands_that_leave_one(pi, first, second, left):
    assert "one more display" not in pi.ctl(f"enable {first}")
    said = pi.ctl(f"enable {second}")
    assert f"one more display, beside dtoverlay=pagelcd-{first.replace(' ', ',')} (" in said
    for command in re.findall("'sudo pagelcdctl (.*?)'", said.partition("Next:")[0]):
        pi.ctl(command)
    assert pi.config.read_bytes() == STOCK + f"dtoverlay=pagelcd-{left}\n".encode() + END


@pytest.mark.parametrize("second, kept", [
    ("spi1-0", "spi1-0,dc-gpio=22,reset-gpio=23"),
    ("spi1-0 reset-gpio=22", "spi1-0,reset-gpio=22,dc-gpio=23")])
def test_a_panel_that_is_taken_to_have_moved_comes_with_commands_that_keep_both(pi, second, kept):
    pi.ctl("enable gy12864 invert")
    said = pi.ctl(f"enable gy12864 {second}")
    assert "Replaced:" in said
    for command in re.findall("'sudo pagelcdctl (.*?)'", said.partition("Next:")[0]):
        assert "To keep both" not in pi.ctl(command)
    assert pi.config.read_bytes() == STOCK + (
        f"dtoverlay=pagelcd-gy12864,{kept}\ndtoverlay=pagelcd-gy12864,invert\n".encode())


@pytest.mark.parametrize("model, buses", [
    ("3 Model B", "01"), ("Zero 2 W", "01"), ("400", "013456"), ("5 Model B", "0123"),
    (None, "0123456")])
def test_a_bus_that_this_pi_lacks_is_refused(pi, model, buses):
    if model:
        pi.runs_on(model)
    for bus in "0123456":
        lacking = bus not in buses
        assert ("no such bus" in pi.ctl(f"enable -n ssd1306 i2c{bus}", lacking)) == lacking
        pi.config.write_text(f"dtoverlay=pagelcd-ssd1306,i2c{bus}\n")
        assert ("no such bus" in pi.ctl("status", status=1)) == lacking
        pi.config.write_bytes(STOCK)


@pytest.mark.parametrize("speed, meant", [(8, ["8000000"]), (500, ["500000"]), (100000, [])])
def test_a_speed_that_is_not_in_hz_is_warned_of(pi, speed, meant):
    assert re.findall(r"warning: .*speed=(\d+)\?", pi.ctl(f"enable gy12864 speed={speed}")) == meant


@pytest.mark.parametrize("words, answer", [
    ("enable ssd1360", "did you mean ssd1306?"),
    ("disable gy12865", "did you mean gy12864?"),
    ("set gy12865 invert", "did you mean the display gy12864?"),
    ("enable nokia5110", "did you mean pcd8544?"),
    ("enable Nokia-3310", "did you mean pcd8544?"),
    ("enable ks0108", "did you mean ks0108-192x64 or sbn0064g?"),
    ("enable oled128", "'oled128'; 'pagelcdctl list' describes"),
    ("enable 0.91", "did you mean ssd1306-spi height=32 or ssd1306 height=32?"),
    ("enable SSD1107", "did you mean sh1107-spi or sh1107?"),
    ("enable sh1107 x-offset=96", "did you mean start-line=96?"),
    ("enable ssd1322", "SSD1322 is another kind of controller"),
    ("enable SSD1327-spi", "mainline Linux has the driver ssd130x"),
    ("enable st7920", "mainline Linux has the driver st7920"),
    ("set reset=25", "did you mean reset-gpio=25?"),
    ("set RST=25", "did you mean reset-gpio=25?"),
    ("set backlight=18", "did you mean backlight-gpio=18?"),
    ("set bus=0", "did you mean i2c0?"),
    ("set rotation=180", "did you mean rotate=180?"),
    ("enable gy12864 dc=24", "did you mean dc-gpio=24?"),
    ("enable gy12864 gpio_DC=24", "did you mean dc-gpio=24?"),
    ("enable gy12864 cs=1", "did you mean spi0-1?"),
    ("enable gy12864 rset=25", "did you mean reset-gpio=25?"),
    ("enable bg12864a rs-gpio=4", "did you mean rs=4?"),
    ("set dc=24", "for a board on SPI, enable ssd1306-spi"),
    ("set contrats=30", "did you mean contrast=30?"),
    ("set x_offset=2", "did you mean x-offset=2?"),
    ("set dither=diffuse", "did you mean dither=diffusion?"),
    ("set addr=0x78", "did you mean addr=0x3c?"),
    ("set addr=0x7A", "did you mean addr=0x3d?"),
    ("set addr=3c", "did you mean addr=0x3c?"),
    ("set addr=0x27", "addr takes 0x3c to 0x3f\n"),
    ("set speed=400", "did you mean speed=400000?"),
    ("enable gy12864 speed=8MHz", "did you mean speed=8000000?"),
    ("set address=0x3d", "address is addr=0x3d here"),
    ("enable sh1106-spi dc_pin=23", "dc_pin is dc-gpio=23 here"),
    ("set reset_pin=4", "reset_pin is reset-gpio=4 here"),
    ("set inverted", "inverted is com-reverse=1 here"),
    ("set sequential", "sequential is com-sequential=1 here"),
    ("set sequential=off", "sequential is com-sequential=0 here"),
    ("set dc_pin=23", "for a board on SPI, enable ssd1306-spi"),
    ("enable sh1106-spi addr=0x3c", "for a board on I2C, enable sh1106;"),
])
def test_a_word_as_people_type_it_gets_ours(pi, words, answer):
    pi.config.write_bytes(line := b"dtoverlay=pagelcd-ssd1306\n")
    assert answer in pi.ctl(words, status=1)
    assert pi.config.read_bytes() == line
