# SPDX-License-Identifier: GPL-2.0
"""A Pi with panels attached: its device tree, and the wires to the models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pagelcd.facts import PANELS
from . import build
from .cache import run
from .kernels import Kernel
from .machines import machine_for

PARALLEL = tuple(name for name, panel in PANELS.items() if panel.bus == "parallel")
SPI = tuple(name for name, panel in PANELS.items() if panel.bus == "spi")
FIVE_MODULES = ("gy12864", "tww12864h4", "12864c042", "gb1286433", "bg12864a")

# A model's pin has its overlay parameter's name, with these exceptions.
WIRE_NAMES = {"dc-gpio": "rs", "reset-gpio": "reset"}

LABELS = """
gpio: &{/soc/gpio@7e200000} {};
pwm: &{/soc/pwm@7e20c000} {};
spi0: &{/soc/spi@7e204000} {};
spi1: &{/soc/spi@7e215080} {};
"""

# Makes Debian's tree look like Pi OS's, without what QEMU does not emulate.
PI_OS = """
&spi0 {
    /delete-property/ dmas;
    /delete-property/ dma-names;
    cs-gpios = <&gpio 8 1>, <&gpio 7 1>;
    spidev0: spidev@0 { compatible = "spidev"; reg = <0>; spi-max-frequency = <125000000>; };
    spidev1: spidev@1 { compatible = "spidev"; reg = <1>; spi-max-frequency = <125000000>; };
};
"""


@dataclass(frozen=True)
class Panel:
    overlay: str
    properties: str = ""  # device tree source to add to the panel's node
    module: str = ""  # the model, if the overlay does not name it
    model: Mapping[str, int] = field(default_factory=dict)  # other wires or glass: see replay.c

    @property
    def node(self) -> str:
        return "/pagelcd" if self.overlay in PARALLEL else "/soc/spi@7e204000/pagelcd@0"

    @property
    def wires(self) -> dict[str, int]:
        """The GPIO on each of the model's pins."""
        panel = PANELS[self.overlay]
        selects = {"cs1": 8} if panel.bus == "spi" else {
            name: pin for name, pin in panel.spare_pins.items() if name.startswith("cs")}
        return selects | {WIRE_NAMES.get(name, name): pin for name, pin in panel.pins.items()}

    @property
    def replay_arguments(self) -> list[str]:
        return [self.module or self.overlay,
                *(f"{name}={value}" for name, value in {**self.wires, **self.model}.items())]


def write_tree(out: Path, linux: Kernel, panels: Sequence[Panel], source: str) -> None:
    """Apply the panels' shipped overlays, then their properties and more source."""
    run("dtc", "-q", "-@", "-o", out, stdin=machine_for(linux).tree(linux) + LABELS + PI_OS)
    for panel in panels:
        run("fdtoverlay", "-i", out, "-o", out, build.overlays() / f"pagelcd-{panel.overlay}.dtbo")
    source += "".join(f"&{{{p.node}}} {{ {p.properties} }};\n" for p in panels)
    text = run("dtc", "-q", "-I", "dtb", "-O", "dts", out)
    run("dtc", "-q", "-o", out, stdin=text + LABELS + source)
