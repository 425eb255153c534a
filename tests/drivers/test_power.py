# SPDX-License-Identifier: GPL-2.0
"""Contrast, backlights and supplies. The models judge the order of the steps."""

import pytest

from harness import bitmaps, build
from harness.board import Board
from harness.kernels import DEFAULT, OLD_AND_NEW, kernel
from harness.pi import Pi
from harness.properties import SHORT_WAIT
from harness.scene import Scene

pytestmark = pytest.mark.deep

PANELS = [Board("gy12864", "backlight = <&pwm_light>; power-supply = <&spi_supply>;",
                model={"light": 18, "supply": 2}),
          Board("bg12864a", "backlight = <&gpio_light>; power-supply = <&parallel_supply>;"
                + SHORT_WAIT, model={"light": 4, "supply": 3})]

# QEMU has no PWM block, so its registers move to where replay.c sees them written.
# It has the two cells of Raspberry Pi's older trees, and its user the three of our overlays.
TREE = """
&pwm { reg = <0x7e600000 0x28>; status = "okay"; #pwm-cells = <2>; /delete-property/ pinctrl-0;
       /delete-property/ pinctrl-names; };
&gpio { pwm_pin: pwm-pin { brcm,pins = <18>; brcm,function = <2>; }; };
/ {
    pwm_light: pwm-light {
        compatible = "pwm-backlight";
        pinctrl-names = "default";
        pinctrl-0 = <&pwm_pin>;
        pwms = <&pwm 0 200000 0>;
        brightness-levels = <0 255>;
        num-interpolated-steps = <255>;
        default-brightness-level = <255>;
    };
    gpio_light: gpio-light { compatible = "gpio-backlight"; gpios = <&gpio 4 0>; };
    monitor-light { compatible = "gpio-backlight"; gpios = <&gpio 40 0>; default-on; };
    spi_supply: spi-supply {
        compatible = "regulator-fixed";
        regulator-name = "spi";
        gpio = <&gpio 2 0>;
        enable-active-high;
    };
    parallel_supply: parallel-supply {
        compatible = "regulator-fixed";
        regulator-name = "parallel";
        gpio = <&gpio 3 0>;
        enable-active-high;
    };
};
"""
STOCK = ["fixed", "gpio_backlight", "pwm-bcm2835", "pwm_bl"]
PICTURES = [bitmaps.noise(1), bitmaps.noise(2)]

# The GY12864-1489 has ratio 5.0 and takes at most 9.0 V, which contrast 40 would pass.
MAX_CONTRAST = 39

# Prints the level of each SPI chip select
SELECTS = "echo select $(grep -o 'spi0 CS. .* out ..' /sys/kernel/debug/gpio | grep -o '..$')"


def microvolt(contrast):
    return 10_500_000 * (99 + contrast) // 162


def begin():
    scene = Scene()
    scene.do(f"modprobe -a {' '.join(STOCK)}", "snap unloaded", "load_panels", "clear_console",
             "blank() { echo $2 >/sys/class/graphics/fb$1/blank; }")
    for n, picture in enumerate(PICTURES):
        scene.do(f"cat {scene.file(bitmaps.xrgb8888(picture))} >/dev/fb{n}")
    scene.expect("enabled", *PICTURES)
    return scene


def contrast(scene):
    for value in 0, MAX_CONTRAST, 20:
        scene.do(f"echo {value} >$SPI/contrast",
                 f'echo "contrast {value}: $(cat $SPI/contrast $SPI/lcd_microvolt | xargs)"')
        scene.expect(f"contrast {value}", *PICTURES)


def switching(scene):
    scene.do("echo 51 >/sys/class/backlight/pwm-light/brightness")
    scene.do("blank 0 0; blank 1 0; blank 0 1; blank 1 1")
    scene.do('echo "monitor: $(grep monitor-light /sys/kernel/debug/gpio)"',
             "blank 0 0; blank 1 0; sleep 0.6")
    for n in 0, 1:
        scene.do(f"blank {n} 0; blank {n} 1", f"snap 'blank {n}' 0.6", SELECTS, f"blank {n} 0")
        scene.do(f"cat {scene.file(bitmaps.xrgb8888(PICTURES[n]))} >/dev/fb{n}")
        scene.expect(f"unblank {n}", *PICTURES)
    scene.do('echo "pwm: $(grep pwm-light /sys/kernel/debug/pwm -A 2 | xargs)"')
    scene.do("start paint /dev/dri/card1")
    scene.ask("off")
    scene.do("snap disabled", "stop")
    scene.expect("restored", *PICTURES)
    scene.do("blank 0 1; sleep 0.6; echo 5 >$SPI/contrast", "snap 'set in the dark'",
             "blank 0 0", "snap 'woken'")
    scene.do("echo spi0.0 >$SPI/driver/unbind; echo pagelcd >$PARALLEL/driver/unbind",
             "snap unbound", SELECTS)


# The backlight core of these hears of blanking in different ways.
@pytest.fixture(scope="module", params=OLD_AND_NEW)
def played(request):
    scene = begin()
    contrast(scene)
    switching(scene)
    scene.do("rmmod pagelcd-st7567 pagelcd-sbn0064g", "load_panels", "snap reloaded 0.6", SELECTS,
             f"end_with_busy_console {'halt' if request.param == '6.1' else 'poweroff'}")
    return scene.play(Pi(PANELS, request.param, tree=TREE, stock_modules=STOCK, programs=["paint"]))


def states(played, name):
    known = {(True, False, True, True): "lit", (False, True, False, False): "dead"}
    return [known.get((p.on, p.off, p.supply, p.light), f"{p.on=} {p.supply=} {p.light=}")
            for p in played.run.snaps[name]]


@pytest.mark.parametrize("value", [0, 20, MAX_CONTRAST])
def test_contrast_sets_the_voltage(played, value):
    assert played.run[f"contrast {value}"].microvolt == microvolt(value)
    assert played.said(f"contrast {value}") == f"{value} {microvolt(value)}"
    assert played.wrong(f"contrast {value}") == []


def test_contrast_set_while_blank_waits_for_the_supply(played):
    assert states(played, "set in the dark") == ["dead", "lit"]
    assert played.run["woken"].microvolt == microvolt(5)


def test_light_and_supply_follow_the_driver(played):
    assert states(played, "unloaded") == states(played, "unbound") == ["dead", "dead"]
    assert states(played, "enabled") == states(played, "reloaded") == ["lit", "lit"]
    assert played.wrong("enabled") == []


def test_the_end_leaves_everything_off(played):
    assert states(played, "exit 0") == ["dead", "dead"]


def test_light_and_supply_follow_only_their_own_panels_blank(played):
    assert states(played, "blank 0") == ["dead", "lit"]
    assert states(played, "blank 1") == ["lit", "dead"]
    assert states(played, "unblank 0") == states(played, "unblank 1") == ["lit", "lit"]
    assert played.wrong("unblank") == []


def test_blanking_spares_another_displays_backlight(played):
    assert "out hi" in played.said("monitor")


def test_light_and_supply_follow_the_crtc(played):
    assert states(played, "disabled") == ["lit", "dead"]
    assert states(played, "restored") == ["lit", "lit"]
    assert played.wrong("restored") == []


def test_brightness_survives_blanking(played):
    assert "40000" in played.said("pwm").replace("/", " ").split()


def test_nothing_is_logged_or_violated(played):
    # 6.1's pwm-backlight remarks on having no supply.
    assert [line for line in played.run.warnings if "pwm-light: supply power" not in line] == []
    assert played.run.violations == []


def selects(run):
    return [line.split()[1:] for line in run.output.splitlines() if line.startswith("select")]


def test_an_idle_select_is_never_active(played):
    """A chip that has its supply would take what other devices are sent for its own."""
    assert selects(played.run) == [["hi"] * 3] * 4


# Linux takes a supply without a switch for always on, unless it names its own supply.
OTHER_SUPPLIES = """/ {
    always_on: always-on { compatible = "regulator-fixed"; regulator-name = "always on";
                           gpio = <&gpio 5 0>; enable-active-high; regulator-always-on; };
    no_switch: no-switch { compatible = "regulator-fixed"; regulator-name = "no switch";
                           vin-supply = <&upstream>; };
    upstream: upstream { compatible = "regulator-fixed"; regulator-name = "upstream";
                         gpio = <&gpio 12 0>; enable-active-high; };
    shared: shared { compatible = "regulator-fixed"; regulator-name = "shared";
                     gpio = <&gpio 6 0>; enable-active-high; };
};"""


def test_an_idle_select_is_never_active_on_a_supply_that_is_not_only_ours():
    """The OLED's driver comes last, and switches the shared supply on again."""
    lcds = [Board("gy12864", "power-supply = <&always_on>;", model={"supply": 5}),
            Board("gy12864", "power-supply = <&no_switch>;", slot=1),
            Board("gy12864", "power-supply = <&shared>;", model={"supply": 6}, slot=2)]
    oled = Board("ssd1306", "power-supply = <&shared>;", model={"supply": 6})
    run = Pi([*lcds, oled], tree=OTHER_SUPPLIES, stock_modules=["fixed"]).run(f"""
        step() {{ snap $1 0.6; {SELECTS}; }}
        modprobe -a fixed spi-bcm2835 pagelcd-st7567; step loaded
        echo 1 | tee /sys/class/graphics/fb?/blank; step blank
        echo 0 | tee /sys/class/graphics/fb?/blank; step shown
        rmmod pagelcd-st7567; step unbound
        modprobe pagelcd-ssd1306; step supplied""")
    assert selects(run) == [["hi"] * 3] * 5
    assert all(lcd.on for lcd in run.snaps["shown"][:3])
    assert all(lcd.supply for lcd in run.snaps["supplied"][:3])
    assert run.violations == []


@pytest.mark.long
def test_a_backlight_lit_too_early_is_caught():
    early = ("drivers/core/pagelcd_power.c", "lcd->config.ops->show(",
             "pagelcd_set_backlight(lcd, true) ?: lcd->config.ops->show(")
    played = begin().play(Pi(PANELS, tree=TREE, stock_modules=STOCK,
                             modules=build.modules(kernel(DEFAULT), [early])))
    assert played.run.violations == ["backlight on before the display"] * 2
