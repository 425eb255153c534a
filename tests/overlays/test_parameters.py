# SPDX-License-Identifier: GPL-2.0
"""The overlays' defaults with libfdt, and their parameters as the firmware applies them."""

import re
import shutil
from pathlib import Path

import pytest

import tables
from harness import facts, firmware
from harness.checkout import TOP, run, sources
from harness.devicetree import BASE, Tree, base, overlay, parameters, with_defaults
from pagelcd.facts import PANELS

HIGH, LOW = 0, 1
BOARDS = ["bcm2708-rpi-zero-w", "bcm2710-rpi-zero-2-w", "bcm2710-rpi-3-b", "bcm2711-rpi-4-b",
          "bcm2712-rpi-5-b"]
# What these overlays have been released with. A later panel needs no entry.
PULL_UP = 16
RELEASED = {
    "gy12864": "genyu,gy12864-1489", "tww12864h4": "tailorpixels,tww12864h4",
    "12864c042": "generic,12864c042", "gfxhat": "pimoroni,gfx-hat",
    "dogm128": "displayvisions,dogm128", "dogm132": "displayvisions,dogm132",
    "st7567": "sitronix,st7567-spi", "st7565r": "sitronix,st7565r",
    "gb1286433": "genda,gs-gb1286433", "bg12864a": "bolymin,bg12864a",
    "sbn0064g": "avant,sbn0064g", "ks0108-192x64": "samsung,ks0108",
    "st7567s": "pagelcd,st7567-i2c", "pcd8544": "pagelcd,pcd8544-lcd",
    "uc1701": "pagelcd,uc1701-lcd", "mini12864": "pagelcd,uc1701-lcd",
    "ssd1306": "pagelcd,ssd1306-oled", "ssd1306-spi": "pagelcd,ssd1306-oled",
    "sh1106": "pagelcd,sh1106-oled", "sh1106-spi": "pagelcd,sh1106-oled",
}
ADDRESSES = {"st7567s": 0x3f, "ssd1306": 0x3c, "sh1106": 0x3c}
SELECTS = {
    "gb1286433": [(22, HIGH), (23, HIGH)],
    "bg12864a": [(22, LOW), (23, LOW)],
    "sbn0064g": [(22, HIGH), (23, HIGH)],
    "ks0108-192x64": [(22, LOW), (23, LOW), (4, LOW)],
}


def devices(tree):
    """Leave out the names, to which dtmerge adds the firmware's synonyms."""
    return {path: node for path, node in tree.nodes.items() if not re.match("/__|/aliases", path)}


@pytest.fixture
def merge(tmp_path):
    """Apply config.txt-style lines, such as "gy12864,rotate=90", one after another."""
    def apply(*lines, board=None):
        file = Path(f"/opt/pi-dtbs/{board}.dtb") if board else base()
        if not file.exists():
            pytest.skip(f"{file.name} is not in the directory that PAGELCD_PI_DTBS names")
        tree = Tree(file)
        for line in lines:
            panel, *params = line.split(",")
            firmware.load(tree, panel, params)
            if shutil.which("dtmerge"):
                assert run("dtmerge", file, tmp_path / "out.dtb", overlay(panel), *params) == ""
                file = tmp_path / "out.dtb"
                assert devices(Tree(file)) == devices(tree)
        return tree

    return apply


@pytest.mark.skipif(not shutil.which("dtmerge"), reason="Raspberry Pi's dtmerge is not on PATH, so "
                    "no test in this file compares harness/firmware.py with it")
def test_dtmerge_gives_the_same_defaults(merge):
    for panel in PANELS:
        assert merge(panel).panel_source()


def disabled_spidevs(tree):
    return {path for path in tree.nodes
            if "/spidev@" in path and tree.text(path, "status") == "disabled"}


def check_defaults(tree, panel):
    path = tree.only_panel()
    assert tree.text(path, "compatible") == RELEASED[panel]
    if panel in ADDRESSES:
        assert path == f"{tree.label('i2c1')}/pagelcd@{ADDRESSES[panel]:x}"
        assert tree.cells(path, "reg") == [ADDRESSES[panel]]
        assert tree.text(tree.label("i2c1"), "status") == "okay"
        lines = {}
    elif panel not in SELECTS:
        spi0 = tree.label("spi0")
        dc, reset, speed = (6, 5, 1000000) if panel == "gfxhat" else (24, 25, 4000000)
        assert path == f"{spi0}/pagelcd@0"
        assert tree.text(spi0, "status") == "okay"
        assert disabled_spidevs(tree) == {f"{spi0}/spidev@0"}
        assert tree.cells(path, "spi-max-frequency") == [speed]
        lines = {"dc-gpios": [(dc, HIGH)], "reset-gpios": [(reset, LOW)]}
    else:
        assert path == "/pagelcd"
        assert not disabled_spidevs(tree)
        lines = {"data-gpios": [(pin, HIGH) for pin in (5, 6, 12, 13, 16, 19, 20, 21)],
                 "enable-gpios": [(17, HIGH)], "rs-gpios": [(27, HIGH)],
                 "cs-gpios": SELECTS[panel], "reset-gpios": [(26, LOW)]}
    rest = set(tree.nodes[path]) - {"compatible", "phandle", "reg", "spi-max-frequency"}
    rest -= {"label", "sitronix,contrast"} if panel == "mini12864" else set()
    assert {name: tree.gpios(path, name) for name in rest} == lines


def test_every_panel_has_an_overlay():
    assert sorted({panel.compatible for panel in PANELS.values()}) == sorted(
        compatible for path in sources("drivers/*/*_panels.c")
        for compatible in facts.compatibles(path.parent.name))


@pytest.mark.parametrize("panel", RELEASED)
def test_defaults(tmp_path, panel):
    check_defaults(with_defaults(tmp_path / "out.dtb", panel), panel)


def test_one_panel_of_each_kind_shares_no_pin(tmp_path):
    tree = with_defaults(tmp_path / "out.dtb", "gy12864", "ks0108-192x64")
    pins = [pin for path in ("/spi-0/pagelcd@0", "/pagelcd") for name in tree.nodes[path]
            if name.endswith("-gpios") for pin, _ in tree.gpios(path, name)]
    assert len(set(pins) - {7, 8, 9, 10, 11, 18}) == len(pins) == 16


@pytest.mark.parametrize("panel", PANELS)
def test_readme_describes_every_parameter(panel):
    readme = (TOP / "dts-overlays/README").read_text()
    entries = dict(re.findall(r"^Name: +(.*)\n((?:.+\n)+)", readme, re.M))
    lists = tables.headings(facts.panels()[panel])
    assert f"dtoverlay=pagelcd-{panel}," in entries[f"pagelcd-{panel}"]
    assert all(f"every {name}" in entries[f"pagelcd-{panel}"] for name in lists)
    text = "".join(entries[f"<Every {name} overlay>"] for name in lists)
    lacks = ({"booster", "internal-iref", "x-offset", "page-offset", "com-sequential"}
             - facts.ranges_of(facts.panels()[panel]).keys())
    assert set(re.findall(r"^(?:Params:| {7}) (\S+)", text, re.M)) - lacks == parameters(panel)


@pytest.mark.parametrize("board", BOARDS)
def test_defaults_on_every_pi(merge, board):
    for panel in RELEASED:
        check_defaults(merge(panel, board=board), panel)


@pytest.mark.parametrize("board, select", [
    *((board, select) for board in BOARDS
      for select in ("spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2")),
    *((board, f"spi{bus}-{cs}") for board, buses in zip(BOARDS[3:], ("3456", "235"))
      for bus in buses for cs in "01")])
def test_only_the_select_in_use_loses_its_spidev(merge, board, select):
    tree = merge(f"st7567,spi0-1,cs-gpio=4,spi3-1,{select}", board=board)
    bus, cs = tree.label(select[:4]), int(select[-1])
    assert tree.only_panel() == f"{bus}/pagelcd@{cs}"
    assert tree.cells(tree.only_panel(), "reg") == [cs]
    assert tree.text(bus, "status") == "okay"
    assert disabled_spidevs(tree) == {f"{bus}/spidev@{cs}"}


@pytest.mark.parametrize("board", BOARDS)
def test_each_display_on_gpios_has_its_own_bus_and_keeps_its_other_parameters(merge, board):
    tree = merge("st7567,spi3-1,cs-gpio=17,mosi-gpio=6,sclk-gpio=5,keep-on-shutdown,power-gpio=4",
                 "pcd8544,backlight-gpio=2,sclk-gpio=12,mosi-gpio=13,cs-gpio=16", board=board)
    first, second = "/pagelcd-spi-gpio@11", "/pagelcd-spi-gpio@10"
    assert [tree.gpios(bus, f"{name}-gpios") for bus in (first, second)
            for name in ("sck", "mosi", "cs")] == [
        [(5, HIGH)], [(6, HIGH)], [(17, LOW)], [(12, HIGH)], [(13, HIGH)], [(16, LOW)]]
    assert tree.gpios(f"{first}/pagelcd@0", "reset-gpios") == [(25, LOW | PULL_UP)]
    assert tree.gpios(tree.follow(f"{first}/pagelcd@0", "power-supply"), "gpio") == [(4, HIGH)]
    assert tree.gpios(tree.follow(f"{second}/pagelcd@0", "backlight"), "gpios") == [(2, HIGH)]
    assert not disabled_spidevs(tree) and tree.text(tree.label("spi0"), "status") == "disabled"


@pytest.mark.parametrize("board, bus", [
    *((board, bus) for board in BOARDS for bus in ("i2c0", "i2c1")),
    ("bcm2711-rpi-4-b", "i2c6"), ("bcm2712-rpi-5-b", "i2c2")])
def test_an_i2c_panel_takes_its_bus_address_and_clock(merge, board, bus):
    tree = merge("sh1106", f"ssd1306,i2c3,{bus},addr=0x3d,speed=400000,reset-gpio=4", board=board)
    path = f"{tree.label(bus)}/pagelcd@3d"
    assert tree.cells(path, "reg") == [0x3d] and tree.gpios(path, "reset-gpios") == [(4, LOW)]
    assert tree.text(tree.label(bus), "status") == "okay"
    assert tree.cells(tree.label(bus), "clock-frequency") == [400000]
    assert f"{tree.label('i2c1')}/pagelcd@3c" in tree.nodes
    if bus == "i2c0":
        assert {tree.text(tree.label(name), "status") for name in ("i2c0if", "i2c0mux")} == {"okay"}
        assert tree.cells(tree.label("i2c0if"), "clock-frequency") == [400000]
    else:
        assert tree.nodes[tree.label("i2c0if")] == Tree(tree.file).nodes[tree.label("i2c0if")]


@pytest.mark.parametrize("board, path", [
    ("bcm2711-rpi-4-b", "/soc/i2c0mux/i2c@1"), ("bcm2710-rpi-3-b", "i2c10"), (None, "/i2c-0")])
def test_i2c_path_names_any_bus(merge, board, path):
    tree = merge("sh1106", f"ssd1306,i2c-path={path},ignore-nak", board=board)
    bus = path if path.startswith("/") else tree.text("/aliases", path)
    assert tree.text(bus, "status") == "okay"
    assert tree.text(f"{bus}/pagelcd@3c", "pagelcd,i2c-path") == path
    assert "pagelcd,ignore-nak" in tree.nodes[f"{bus}/pagelcd@3c"]
    assert f"{tree.label('i2c1')}/pagelcd@3c" in tree.nodes


@pytest.mark.parametrize("params, name, flags", [
    ("backlight-gpio=4,backlight-low", "gpios", 1), ("backlight-low,backlight-pwm", "pwms", 1),
    ("backlight-gpio=4,backlight-low=off", "gpios", 0), ("backlight-pwm-gpio=12", "pwms", 0)])
def test_a_backlight_that_a_low_level_lights(merge, params, name, flags):
    tree = merge(f"pcd8544,{params}")
    assert tree.cells(tree.follow(tree.only_panel(), "backlight"), name)[-1] == flags


@pytest.mark.parametrize("params, cells", [
    ("backlight-low,backlight-pwm", 3), ("backlight-pwm-gpio=12,backlight-low", 3),
    ("backlight-pwm", 2), ("backlight-pwm,backlight-low=off", 2),
    ("backlight-gpio=4,backlight-low", 2)])
def test_a_pwm_of_two_cells_gets_a_third_only_for_the_polarity(tmp_path, params, cells):
    run("dtc", "-q", "-@", "-o", tmp_path / "dtb",
        stdin=BASE.replace("#pwm-cells = <3>", "#pwm-cells = <2>"))
    tree = Tree(tmp_path / "dtb")
    firmware.load(tree, "pcd8544", params.split(","))
    assert tree.cells(tree.label("pwm"), "#pwm-cells") == [cells]


def test_spidev_is_disabled_before_the_panel_is_added():
    """At run time the kernel acts on fragments in order, and a select has one owner."""
    paths = list(Tree(overlay("st7567")).nodes)
    panel = paths.index("/fragment@10/__overlay__/pagelcd@0")
    assert all(paths.index(f"/fragment@{number}") < panel for number in range(7))


@pytest.mark.parametrize("panel, parameter, name", [
    *((panel, *pair) for panel in ("st7567", "sbn0064g") for pair in [
        ("rotate", "rotation"), ("refresh-ms", "pagelcd,refresh-interval-ms"),
        ("width", "pagelcd,width"), ("height", "pagelcd,height"),
        ("fb-depth", "pagelcd,fbdev-depth"), ("blank-sec", "pagelcd,console-blank-sec"),
        ("idle-sec", "pagelcd,idle-blank-sec"),
        ("width-mm", "width-mm"), ("height-mm", "height-mm"), ("threshold", "pagelcd,threshold")]),
    ("st7567", "speed", "spi-max-frequency"),
    ("st7567", "contrast", "sitronix,contrast"),
    ("st7567", "bias", "sitronix,bias"),
    ("st7567", "ratio", "sitronix,regulation-ratio"),
    ("st7567", "booster", "sitronix,booster"),
    ("st7567", "max-microvolt", "sitronix,max-lcd-microvolt"),
    ("st7567", "x-offset", "sitronix,column-offset"),
    ("st7567", "start-line", "sitronix,start-line"),
    ("st7567", "seg-reverse", "sitronix,seg-reverse"),
    ("st7567", "com-reverse", "sitronix,com-reverse"),
    ("st7567s", "ratio", "sitronix,regulation-ratio"),
    ("mini12864", "contrast", "sitronix,contrast"),
    *(("ssd1306", name, f"pagelcd,{name}") for name in (
        "contrast", "start-line", "seg-reverse", "com-reverse", "com-sequential")),
    ("sh1106-spi", "x-offset", "pagelcd,column-offset"),
    ("pcd8544", "contrast", "pagelcd,contrast"),
    ("pcd8544", "bias", "pagelcd,bias"),
    ("pcd8544", "max-microvolt", "pagelcd,max-lcd-microvolt"),
    ("sbn0064g", "busy-ns", "avant,busy-time-ns"),
])
def test_numbers(merge, panel, parameter, name):
    for value in (0, 90):
        tree = merge(f"{panel},{parameter}={value}")
        assert tree.cells(tree.only_panel(), name) == [value]


@pytest.mark.parametrize("parameter, name", [
    ("invert", "pagelcd,invert"), ("interleave", "avant,interleave"),
    ("poll-busy", "avant,poll-busy")])
def test_flags(merge, parameter, name):
    assert merge(f"sbn0064g,{parameter}").nodes["/pagelcd"][name] == b""
    assert name not in merge(f"sbn0064g,{parameter}=off").nodes["/pagelcd"]


def test_an_oleds_flags(merge):
    node = merge("ssd1306,external-vcc,internal-iref").nodes["/i2c-1/pagelcd@3c"]
    assert node["pagelcd,external-vcc"] == node["pagelcd,internal-iref"] == b""


def test_dither_and_codes(merge):
    tree = merge("sbn0064g,dither=ordered,code4=3,code3=2,code1=0,code2=1")
    assert tree.text("/pagelcd", "pagelcd,dither") == "ordered"
    assert tree.cells("/pagelcd", "avant,chip-select-codes") == [0, 1, 2, 3]


@pytest.mark.parametrize("line, name, lines", [
    ("st7567,dc-gpio=3", "dc-gpios", [(3, HIGH)]),
    ("st7567,spi0-1,reset-gpio=3", "reset-gpios", [(3, LOW)]),
    ("sbn0064g,no-reset,reset-gpio=3", "reset-gpios", [(3, LOW)]),
    ("sbn0064g,e=3", "enable-gpios", [(3, HIGH)]),
    ("sbn0064g,rs=3", "rs-gpios", [(3, HIGH)]),
    ("sbn0064g,rw=3", "rw-gpios", [(3, HIGH)]),
    ("sbn0064g," + ",".join(f"d{bit}={bit + 7}" for bit in range(8)), "data-gpios",
     [(bit + 7, HIGH) for bit in range(8)]),
    ("gb1286433,cs1=23,cs2=22,cs-low", "cs-gpios", [(23, LOW), (22, LOW)]),
    ("bg12864a,cs-high", "cs-gpios", [(22, HIGH), (23, HIGH)]),
    ("bg12864a,cs3=3", "cs-gpios", [(22, LOW), (23, LOW), (3, LOW)]),
    ("sbn0064g,cs-low,cs1=2,cs3=3", "cs-gpios", [(2, LOW), (23, LOW), (3, LOW)]),
    ("sbn0064g,cs3=3,cs1=2,cs-low", "cs-gpios", [(2, LOW), (23, LOW), (3, LOW)]),
    ("sbn0064g,cs4=2,cs3=3,cs-low", "cs-gpios", [(22, LOW), (23, LOW), (3, LOW), (2, LOW)]),
    ("ks0108-192x64,cs-high", "cs-gpios", [(22, HIGH), (23, HIGH), (4, HIGH)]),
    ("ks0108-192x64,cs2=2,cs3=3", "cs-gpios", [(22, LOW), (2, LOW), (3, LOW)]),
])
def test_pins(merge, line, name, lines):
    tree = merge(line)
    assert tree.gpios(tree.only_panel(), name) == lines


@pytest.mark.parametrize("panel", ["st7567", *SELECTS])
def test_no_reset(merge, panel):
    tree = merge(f"{panel},no-reset")
    assert "reset-gpios" not in tree.nodes[tree.only_panel()]


@pytest.mark.parametrize("line, lines", [
    ("st7567,keep-on-shutdown", [(25, LOW | PULL_UP)]),
    ("st7567,keep-on-shutdown=off", [(25, LOW)]),
    ("gfxhat,keep-on-shutdown", [(5, LOW | PULL_UP)]),
    ("sbn0064g,keep-on-shutdown", [(26, LOW | PULL_UP)]),
    ("ssd1306,reset-gpio=17,keep-on-shutdown", [(17, LOW | PULL_UP)]),
    ("ssd1306,keep-on-shutdown,reset-gpio=17", [(17, LOW | PULL_UP)]),
    ("ssd1306,keep-on-shutdown", []), ("st7567,keep-on-shutdown,no-reset", []),
    ("st7567,no-reset,keep-on-shutdown", []), ("pcd8544,keep-on-shutdown", [(25, LOW)]),
    ("pcd8544,keep-on-shutdown,reset-gpio=17", [(17, LOW)])])
def test_a_kept_display_has_its_reset_pulled_up(merge, line, lines):
    tree = merge(line)
    panel = tree.only_panel()
    assert ("pagelcd,keep-on-shutdown" in tree.nodes[panel]) == ("=off" not in line)
    assert (tree.gpios(panel, "reset-gpios") if "reset-gpios" in tree.nodes[panel] else []) == lines


def check_pwm(tree, panel, pin, function, channel):
    light = tree.follow(panel, "backlight")
    assert tree.text(light, "compatible") == "pwm-backlight"
    assert tree.follow(light, "pwms") == tree.label("pwm")
    assert tree.text(tree.label("pwm"), "status") == "okay"
    assert tree.cells(light, "pwms")[1] == channel
    mux = tree.follow(light, "pinctrl-0")
    assert tree.cells(mux, "brcm,pins") + tree.cells(mux, "brcm,function") == [pin, function]


@pytest.mark.parametrize("params, expected", [
    ("backlight-pwm", (18, 2, 0)), ("backlight-pwm,backlight-pwm-chan=2", (18, 2, 2)),
    ("backlight-pwm-gpio=12", (12, 4, 0)), ("backlight-pwm-gpio=19", (19, 2, 1))])
def test_pwm_backlight(merge, params, expected):
    tree = merge(f"st7567,{params}")
    check_pwm(tree, tree.only_panel(), *expected)


@pytest.mark.parametrize("board", BOARDS)
def test_four_panels_keep_their_own_backlights_and_supplies(merge, board):
    tree = merge("gy12864,backlight-gpio=2,power-gpio=14",
                 "dogm128,spi0-1,backlight-gpio=3,power-gpio=15",
                 "st7567,spi1-1,backlight-pwm-gpio=13", "bg12864a,backlight-pwm", board=board)
    for cs, (light, supply) in enumerate([(2, 14), (3, 15)]):
        panel = f"{tree.label('spi0')}/pagelcd@{cs}"
        assert tree.gpios(tree.follow(panel, "backlight"), "gpios") == [(light, HIGH)]
        assert tree.gpios(tree.follow(panel, "power-supply"), "gpio") == [(supply, HIGH)]
    check_pwm(tree, f"{tree.label('spi1')}/pagelcd@1", 13, 4, 1)
    check_pwm(tree, "/pagelcd", 18, 2, 0)
