# SPDX-License-Identifier: GPL-2.0
"""Applies overlays to a running kernel."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from .build import guest_module
from .checkout import run
from .devicetree import Tree
from .kernels import kernel
from .pi import Pi

LINUX = "backports"  # Debian's older kernels have no CONFIG_OF_OVERLAY

FREE_SPI = """
&spi0 { status = "okay"; };
&{/soc/spi@7e204000/spidev@0} { status = "disabled"; };
"""

PROBE_EACH = """
modprobe -a spi-bcm2835 i2c-bcm2835 pagelcd-st7567 pagelcd-sbn0064g pagelcd-ssd1306 pagelcd-pcd8544
mkdir -p /lib/firmware
for overlay in /cases/*; do
    ln -sf $overlay /lib/firmware/overlay.dtbo
    insmod /apply_overlay.ko
    if [ -e /sys/class/drm/card0 ]; then echo bound; else echo refused; fi
    rmmod apply_overlay
done
"""


def helper() -> Path:
    """Build the module that keeps /lib/firmware/overlay.dtbo applied."""
    return guest_module("apply_overlay", kernel(LINUX))


def _source(tree: Tree) -> str:
    """Write a tree's only panel as an overlay for the emulated Pi."""
    path = tree.only_panel()
    parent = "&{/}" if path == "/pagelcd" else "&i2c1" if "i2c" in path else "&spi0"
    node = f"{path.rpartition('/')[2]} {{ {tree.panel_source()} }};"
    return f"/dts-v1/; /plugin/; {parent} {{ {node} }};"


def probe_each(trees: Sequence[Tree]) -> list[bool]:
    """Tell, for the panel of each tree, whether its driver binds."""
    with tempfile.TemporaryDirectory() as work:
        files = {f"cases/{number:05}": Path(work, str(number)) for number in range(len(trees))}
        for tree, file in zip(trees, files.values()):
            run("dtc", "-q", "-O", "dtb", "-o", file, stdin=_source(tree))
        booted = Pi([], LINUX, tree=FREE_SPI, files={"apply_overlay.ko": helper(), **files},
                    stock_modules=["i2c-bcm2835"],
                    cmdline="drm_kms_helper.fbdev_emulation=0 drm_client_lib.active=none"
                    ).run(PROBE_EACH)
    return [line == "bound" for line in booted.output.splitlines()]
