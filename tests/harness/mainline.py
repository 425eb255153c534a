# SPDX-License-Identifier: GPL-2.0
"""Mainline's modules that Debian's kernels leave out, built from Debian's source."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from .build import kbuild
from .cache import cached
from .checkout import run
from .debian import Archive
from .kernels import STOCK, kernel, source_tree

SSD130X = ["ssd130x", "ssd130x-i2c", "ssd130x-spi"]
ST7571 = ["st7571", "st7571-i2c", "st7571-spi"]
FBTFT = ["fb_ssd1306", "fb_sh1106", "fb_uc1701", "fb_pcd8544", "fb_agm1264k-fl"]


def _drivers(linux: str) -> Path:
    """Give a kernel's drivers/, or at least what this file needs of it."""
    def build(out: Path) -> None:
        source = "linux-source-" + ".".join(re.findall(r"\d+", kernel(linux).release)[:2])
        Archive(STOCK[linux][0], "arm64").unpack(out, source)
        run("tar", "-xf", out / f"usr/src/{source}.tar.xz", "--no-same-owner", "-C", out,
            "--strip-components=1", "--wildcards", "--no-wildcards-match-slash",
            *(f"*/drivers/gpu/drm/{part}" for part in ("*.h", "clients", "sitronix", "solomon")))
        shutil.rmtree(out / "usr")

    return (source_tree() if linux == "6.12" else
            cached("mainline-source", [kernel(linux).release], build)) / "drivers"


def _build(linux: str, patterns: Sequence[str], names: Sequence[str], rules: str = ""
           ) -> list[Path]:
    """Build these modules from the files below drivers/ that match."""
    rules += "".join(f"obj-m += {name}.o\n" for name in names)

    def build(out: Path) -> None:
        for pattern in patterns:
            for file in _drivers(linux).glob(pattern):
                shutil.copy(file, out)
        (out / "Kbuild").write_text(rules)
        kbuild(kernel(linux), out)

    out = cached("mainline", [kernel(linux).release, rules], build)
    return [out / f"{name}.ko" for name in names]


def modules(linux: str) -> list[Path]:
    """The DRM drivers for our chips"""
    names = {"6.12": SSD130X, "backports": SSD130X + ST7571}.get(linux)
    return _build(linux, ["gpu/drm/solomon/*", "gpu/drm/sitronix/*"], names) if names else []


def copy_ssd130x(out: Path) -> None:
    """Copy what 6.12's three ssd130x modules are built from."""
    for file in _drivers("6.12").glob("gpu/drm/solomon/*.[ch]"):
        shutil.copy(file, out)
    (out / "Kbuild").write_text("".join(f"obj-m += {name}.o\n" for name in SSD130X))


def fbdev_modules() -> list[Path]:
    """Build ssd1307fb and fbtft for 6.12. They can be loaded, but must not bind.

    Both need FB_BACKLIGHT, which Debian's kernel lacks, so their struct fb_info is not its own.
    """
    return _build("6.12", ["staging/fbtft/*.[ch]", "video/fbdev/ssd1307fb.c"],
                  ["ssd1307fb", "fbtft", *FBTFT],
                  "ccflags-y := -DCONFIG_FB_BACKLIGHT=1\n"
                  "fbtft-y := fbtft-core.o fbtft-sysfs.o fbtft-bus.o fbtft-io.o\n")


def expanders() -> list[Path]:
    """The drivers for an MCP23017 and a 74HC595, for 6.12"""
    return _build("6.12", ["pinctrl/pinctrl-mcp23s08*", "gpio/gpio-74x164.c"],
                  ["pinctrl-mcp23s08", "pinctrl-mcp23s08_i2c", "gpio-74x164"])


def drm_log(linux: str) -> list[Path]:
    """The kernel's clients, drm_log among them, in place of the stock module"""
    return _build(linux, ["gpu/drm/clients/*", "gpu/drm/drm_*internal.h"], ["drm_client_lib"],
                  "ccflags-y := -DCONFIG_DRM_CLIENT_LOG=1\n"
                  "drm_client_lib-y := drm_client_setup.o drm_fbdev_client.o drm_log.o\n")
