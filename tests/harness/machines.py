# SPDX-License-Identifier: GPL-2.0
"""The computers that QEMU emulates, and which of them boots each kernel."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from .checkout import run
from .kernels import STOCK, Kernel, kernel

NO_RADIO = """
&{/soc/serial@7e201000/bluetooth} { status = "disabled"; };
&{/wifi-pwrseq} { status = "disabled"; };
"""

# Their driver reads a register that QEMU lacks, and on ARMv6 that is a fault.
NO_POWER_DOMAINS = '&{/soc/watchdog@7e100000} { status = "disabled"; };'

# The nodes that overlays expect of a Pi, served by the kernel's generic drivers. The
# registers lie in empty PCI space, where QEMU traces writes and every read gives ones.
GENERIC_HEADER = """
/delete-node/ &{/pcie@10000000};
/ { soc {
    compatible = "simple-bus";
    #address-cells = <1>; #size-cells = <1>;
    ranges = <0x7e000000 0 0x3f000000 0x1000000>;
    pins: gpio@7e200000 {
        compatible = "wd,mbl-gpio";
        reg = <0x7e200018 4>, <0x7e20001c 4>, <0x7e200028 4>, <0x7e200034 4>;
        reg-names = "dirin", "set", "clr", "dat";
        gpio-controller; #gpio-cells = <2>;
    };
    spi@7e204000 {
        compatible = "spi-gpio";
        #address-cells = <1>; #size-cells = <0>;
        mosi-gpios = <&pins 10 0>; sck-gpios = <&pins 11 0>; num-chipselects = <2>;
    };
    pwm@7e20c000 {};
    spi@7e215080 {};
    i2c@7e205000 {};
    i2c@7e804000 {};
    i2c@7e805000 {};
}; };
"""

VIRT_VIDEO_RAM = "0 0x7d000000 0 0x100000"
KEEP_VIDEO_RAM = f"""
/ {{ reserved-memory {{
    #address-cells = <2>; #size-cells = <2>; ranges;
    video {{ reg = <{VIRT_VIDEO_RAM}>; no-map; }};
}}; }};
"""


@dataclass(frozen=True)
class Machine:
    options: tuple[str, ...]
    dtb: str = ""  # of those that come with the kernel; else QEMU's own
    changes: str = ""  # device tree source
    video_ram: str = "0x3d000000 0x100000"  # memory that Linux does not use, as a reg property
    modules: tuple[str, ...] = ()  # to load before the script runs

    @property
    def command(self) -> list[str]:
        return ["qemu-system-aarch64", *self.options, "-display", "none", "-monitor", "none"]

    def tree(self, linux: Kernel) -> str:
        """Return the source of the device tree, with nothing attached."""
        with tempfile.NamedTemporaryFile() as dump:
            if self.dtb:
                root = (linux if linux.name in STOCK else kernel("6.12")).root
                blob = next(root.glob(f"usr/lib/**/{self.dtb}.dtb"))
            else:
                blob = Path(dump.name)
                run(*self.command, "-M", f"dumpdtb={blob}")
            return run("dtc", "-q", "-I", "dtb", "-O", "dts", blob) + self.changes


PI_ZERO = Machine(("-M", "raspi0"), "bcm2835-rpi-zero", NO_POWER_DOMAINS,
                  video_ram="0x1d000000 0x100000")
# Counted CPUs take turns, and 32-bit Linux does not yield while it spins for another one.
PI_2B = Machine(("-M", "raspi2b", "-global", "bcm2836.enabled-cpus=1"), "bcm2836-rpi-2-b",
                "".join(f"/delete-node/ &{{/cpus/cpu@{n}}};" for n in (1, 2, 3)))
PI_3B = Machine(("-M", "raspi3b"), "bcm2837-rpi-3-b", NO_RADIO)
# QEMU has no Pi 5, and its other Pis have CPUs that lack 16 KiB pages and cannot be swapped.
PI_5_CPU = Machine(("-M", "virt,highmem=off,dtb-randomness=off", "-cpu", "cortex-a76",
                    "-m", "1G", "-nic", "none"),
                   changes=GENERIC_HEADER + KEEP_VIDEO_RAM, video_ram=VIRT_VIDEO_RAM,
                   modules=("spi-gpio",))


def machine_for(linux: Kernel) -> Machine:
    return {"6.1-v6": PI_ZERO, "6.12-v7": PI_2B, "6.12-16k": PI_5_CPU}.get(linux.name, PI_3B)
