# SPDX-License-Identifier: GPL-2.0
"""A Pi with panels attached: its device tree, and the wires to the models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pagelcd.facts import PANELS
from . import build, devicetree
from .checkout import run
from .kernels import Kernel
from .machines import machine_for

FIVE_MODULES = ("gy12864", "tww12864h4", "12864c042", "gb1286433", "bg12864a")

# A model's pin has its overlay parameter's name, with these exceptions.
WIRE_NAMES = {"dc-gpio": "rs", "reset-gpio": "reset"}

# The pins of three SPI panels that fit beside a parallel one
SPI_SLOTS = [{"cs1": 8, "rs": 24, "reset": 25}, {"cs1": 7, "rs": 1, "reset": 18},
             {"cs1": 0, "rs": 4, "reset": 14}]
FIRST_ADDRESS = 0x3c
SPARE_PIN = 15  # for the reset of an I2C panel in a slot

# QEMU's I2C devices cannot be unplugged, so they sit behind a switch, a channel for each panel.
SWITCH = 0x70

LABELS = """
gpio: &{/soc/gpio@7e200000} {};
pwm: &{/soc/pwm@7e20c000} {};
spi0: &{/soc/spi@7e204000} {};
spi1: &{/soc/spi@7e215080} {};
i2c0if: &{/soc/i2c@7e805000} {};
i2c0mux: &{/soc/i2c@7e805000} {};
i2c1: &{/soc/i2c@7e804000} {};
"""

# Makes Debian's tree look like Pi OS's, without what QEMU does not emulate.
PI_OS = """
&spi0 {
    /delete-property/ dmas;
    /delete-property/ dma-names;
    cs-gpios = <&gpio 8 1>, <&gpio 7 1>, <&gpio 0 1>;
    spidev0: spidev@0 { compatible = "spidev"; reg = <0>; spi-max-frequency = <125000000>; };
    spidev1: spidev@1 { compatible = "spidev"; reg = <1>; spi-max-frequency = <125000000>; };
};
&i2c0if { status = "disabled"; };
&{/soc/i2c@7e205000} { status = "disabled"; };
/ { aliases { i2c1 = &i2c1; }; };
"""

# As the firmware gives one. Without it the kernel busy-waits for a second to make its own.
SEED = '/ { chosen { rng-seed = "The same bytes start the generator in every run"; }; };'

# On the pins that replay/gpio.c reads. QEMU's SDA stays low, so every byte is acknowledged.
I2C_GPIO = """
/ {
    aliases { i2c9 = "/i2c-gpio"; };
    i2c-gpio {
        compatible = "i2c-gpio";
        #address-cells = <1>; #size-cells = <0>;
        sda-gpios = <&gpio 28 6>; scl-gpios = <&gpio 29 6>;
        i2c-gpio,scl-output-only; i2c-gpio,delay-us = <2>;
    };
};
"""

# In the controller's place, on the pins that replay/gpio.c reads
SPI_GPIO = """
&spi0 {
    compatible = "spi-gpio";
    /delete-property/ pinctrl-0; /delete-property/ pinctrl-names;
    mosi-gpios = <&gpio 10 0>; sck-gpios = <&gpio 11 0>; num-chipselects = <3>;
};
"""
BIT_BANGED = {"i2c": I2C_GPIO, "spi": SPI_GPIO}


@dataclass(frozen=True)
class Board:
    overlay: str
    properties: str = ""  # device tree source to add to the panel's node
    actual: str = ""  # its name in model/catalogue.c, if that is not the overlay's
    model: Mapping[str, int] = field(default_factory=dict)  # overrides; see replay/panels.c
    slot: int | None = None  # another chip select with its pins, or another I2C address
    pluggable: bool = False  # on I2C, and not connected until the guest opens its channel
    bit_banged: bool = False  # on spi-gpio, or in a slot on i2c-gpio

    @property
    def bus(self) -> str:
        return PANELS[self.overlay].bus

    @property
    def driver(self) -> str:
        return f"pagelcd-{PANELS[self.overlay].family}"

    @property
    def reg(self) -> int:
        if self.bus == "i2c":
            return PANELS[self.overlay].row["addr"] if self.slot is None else \
                FIRST_ADDRESS + self.slot
        return self.slot or 0

    @property
    def node(self) -> str:
        parent = {"spi": "/soc/spi@7e204000",
                  "i2c": "/i2c-gpio" if self.bit_banged else "/soc/i2c@7e804000"}.get(self.bus)
        return f"{parent}/pagelcd@{self.reg:x}" if parent else "/pagelcd"

    @property
    def device(self) -> str:
        """Its folder in the guest's sysfs."""
        return {"spi": f"/sys/bus/spi/devices/spi0.{self.reg}",
                "i2c": f"/sys/bus/i2c/devices/{9 if self.bit_banged else 1}-{self.reg:04x}",
                "parallel": "/sys/bus/platform/devices/pagelcd"}[self.bus]

    @property
    def wires(self) -> dict[str, int]:
        """The GPIO on each of the model's pins, or its address."""
        own = {WIRE_NAMES.get(name, name): pin for name, pin in PANELS[self.overlay].pins.items()}
        if self.bus == "spi":
            return SPI_SLOTS[self.reg] | ({} if self.slot is not None else own)
        if self.bus == "i2c":
            return {"address": self.reg} | {name: pin if self.slot is None else SPARE_PIN
                                            for name, pin in own.items()}
        return own

    @property
    def replay_arguments(self) -> list[str]:
        return [self.actual or self.overlay,
                *(f"{name}={value}" for name, value in {**self.wires, **self.model}.items())]


def acknowledgers(panels: Sequence[Board]) -> list[str]:
    """QEMU's options for a device that answers in each I2C panel's place."""
    devices = [f"pca9548,bus=i2c-bus.1,address={SWITCH}"] * any(p.pluggable for p in panels)
    devices += [f"at24c-eeprom,bus={f'i2c.{n}' if panel.pluggable else 'i2c-bus.1'},rom-size=512,"
                f"address={panel.model.get('address', panel.reg)}"
                for n, panel in enumerate(panels) if panel.bus == "i2c" and not panel.bit_banged]
    return [word for device in devices for word in ("-device", device)]


def _moved(panel: Board, scratch: Path) -> str:
    """Write the node that a panel's overlay makes, in the panel's slot."""
    parent, _, name = panel.node.rpartition("/")
    text = devicetree.with_defaults(scratch, panel.overlay).panel_source()
    source = f'&{{{parent}}} {{ status = "okay"; {name} {{ {text} }}; }};'
    source += f"&{{{panel.node}}} {{ reg = <{panel.reg}>; }};"
    if "reset" in panel.wires:
        source += f"&{{{panel.node}}} {{ reset-gpios = <&gpio {panel.wires['reset']} 1>; }};"
    if panel.bus == "spi":
        source += f"""&{{{panel.node}}} {{ dc-gpios = <&gpio {panel.wires['rs']} 0>; }};
                      &spi0 {{ spidev@{panel.reg} {{ status = "disabled"; }}; }};"""
    return source


def write_tree(out: Path, linux: Kernel, panels: Sequence[Board], source: str) -> None:
    """Apply the panels' shipped overlays, then their properties and more source."""
    run("dtc", "-q", "-@", "-o", out, stdin=machine_for(linux).tree(linux) + LABELS + PI_OS + SEED)
    for panel in panels:
        if panel.slot is None:
            run("fdtoverlay", "-i", out, "-o", out,
                build.overlays() / f"pagelcd-{panel.overlay}.dtbo")
        else:
            source = _moved(panel, out.with_suffix(".moved")) + source
    source = "".join({BIT_BANGED[panel.bus] for panel in panels if panel.bit_banged}) + source
    source += "".join(f"&{{{p.node}}} {{ {p.properties} }};\n" for p in panels)
    text = run("dtc", "-q", "-I", "dtb", "-O", "dts", out)
    run("dtc", "-q", "-o", out, stdin=text + LABELS + source)
