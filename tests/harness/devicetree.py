# SPDX-License-Identifier: GPL-2.0
"""Applies the overlays, and reads the trees that result."""

import re
import struct
from pathlib import Path

import libfdt

from . import build
from .cache import cached
from .checkout import run

# The least of a Pi that the overlays refer to.
BASE = """/dts-v1/;
/ {
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    pwm: pwm { #pwm-cells = <3>; };
    spi0: spi-0 {
        #address-cells = <1>; #size-cells = <0>; status = "disabled";
        spidev0: spidev@0 { reg = <0>; };
        spidev1: spidev@1 { reg = <1>; };
    };
    spi1: spi-1 { #address-cells = <1>; #size-cells = <0>; status = "disabled"; };
    i2c0if: i2c0mux: i2c-0 { #address-cells = <1>; #size-cells = <0>; status = "disabled"; };
    i2c1: i2c-1 { #address-cells = <1>; #size-cells = <0>; status = "disabled"; };
    aliases { i2c0 = &i2c0if; i2c1 = &i2c1; };
};
"""


class Tree:
    """A flattened device tree, as {node path: {property: bytes}}."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self.nodes: dict[str, dict[str, bytes]] = {}
        self._read(libfdt.FdtRo(file.read_bytes()), 0, "")

    def _read(self, fdt: libfdt.FdtRo, offset: int, path: str) -> None:
        node = self.nodes[path or "/"] = {}
        at = fdt.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            prop = fdt.get_property_by_offset(at)
            node[prop.name] = bytes(prop)
            at = fdt.next_property_offset(at, libfdt.QUIET_NOTFOUND)
        at = fdt.first_subnode(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            self._read(fdt, at, f"{path}/{fdt.get_name(at)}")
            at = fdt.next_subnode(at, libfdt.QUIET_NOTFOUND)

    def text(self, path: str, name: str, default: str = "") -> str:
        return self.nodes[path].get(name, default.encode()).rstrip(b"\0").decode()

    def cells(self, path: str, name: str) -> list[int]:
        return [cell for cell, in struct.iter_unpack(">I", self.nodes[path][name])]

    def label(self, name: str) -> str:
        return self.text("/__symbols__", name)

    def follow(self, path: str, name: str) -> str:
        """Return the path of the node that a property's first cell refers to."""
        return self.with_phandle(self.nodes[path][name][:4])

    def with_phandle(self, phandle: bytes) -> str:
        target, = (path for path, node in self.nodes.items() if node.get("phandle") == phandle)
        return target

    def gpios(self, path: str, name: str) -> list[tuple[int, int]]:
        """Return (pin, flags) for each line, which must be on the Pi's header."""
        cells = self.cells(path, name)
        assert set(cells[::3]) == set(self.cells(self.label("gpio"), "phandle"))
        return list(zip(cells[1::3], cells[2::3], strict=True))

    def only_panel(self) -> str:
        path, = (path for path in self.nodes if re.search(r"/pagelcd(@\w+)?$", path))
        return path

    def panel_source(self) -> str:
        return self.source(self.only_panel())

    def source(self, path: str) -> str:
        """Write a node's properties for another tree. It may refer to GPIOs only."""
        text = ""
        for name, data in self.nodes[path].items():
            if name.endswith("-gpios"):
                lines = (f"<&gpio {pin} {flags}>" for pin, flags in self.gpios(path, name))
                text += f"{name} = {', '.join(lines)};"
            elif name != "phandle":
                text += f"{name} = [{data.hex()}];"
        return text


def overlay(panel: str) -> Path:
    return build.overlays() / f"pagelcd-{panel}.dtbo"


def base() -> Path:
    return cached("base-tree", [BASE],
                  lambda out: run("dtc", "-@", "-o", out / "base.dtb", stdin=BASE)) / "base.dtb"


def parameters(panel: str) -> set[str]:
    return set(Tree(overlay(panel)).nodes["/__overrides__"])


def with_defaults(out: Path, *panels: str) -> Tree:
    """Apply overlays to the small base tree with libfdt, which has no parameters."""
    run("fdtoverlay", "-i", base(), "-o", out, *map(overlay, panels))
    return Tree(out)
