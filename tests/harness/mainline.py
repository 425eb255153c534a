# SPDX-License-Identifier: GPL-2.0
"""Mainline drivers for the same chips, which Debian's kernels leave out, from Debian's source."""

import shutil
from pathlib import Path

from .build import kbuild
from .cache import cached, run
from .debian import Archive
from .kernels import STOCK, kernel, source_tree

# For each kernel, the folders below drivers/ and the one-file modules in them
RIVALS = {
    "6.12": {"gpu/drm/solomon": ["ssd130x", "ssd130x-i2c", "ssd130x-spi"]},
    "7.3": {"gpu/drm/solomon": ["ssd130x", "ssd130x-i2c", "ssd130x-spi"],
            "gpu/drm/sitronix": ["st7571", "st7571-i2c", "st7571-spi"]},
}
FBTFT = ["fb_ssd1306", "fb_sh1106", "fb_uc1701", "fb_pcd8544", "fb_agm1264k-fl"]


def modules(linux: str) -> list[Path]:
    folders = RIVALS.get(linux, {})
    names = [name for listed in folders.values() for name in listed]

    def build(out: Path) -> None:
        source, tree = f"linux-source-{linux}", source_tree() if linux == "6.12" else out / "usr"
        if linux != "6.12":
            Archive(STOCK[linux][0], "arm64").unpack(out, source)
            run("tar", "-xf", tree / f"src/{source}.tar.xz", "--no-same-owner", "-C", tree,
                "--strip-components=1", *(f"{source}/drivers/{folder}" for folder in folders))
        for folder in folders:
            for file in (tree / "drivers" / folder).glob("*.[ch]"):
                shutil.copy(file, out)
        shutil.rmtree(out / "usr", ignore_errors=True)
        (out / "Kbuild").write_text("".join(f"obj-m += {name}.o\n" for name in names))
        kbuild(kernel(linux), out)

    return [cached("mainline", [kernel(linux).release, *names], build) / f"{name}.ko"
            for name in names]


def fbdev_modules() -> list[Path]:
    """Build ssd1307fb and fbtft for 6.12. They can be loaded, but must not bind.

    Both need FB_BACKLIGHT, which Debian's kernel lacks, so their struct fb_info is not its own.
    """
    names = ["ssd1307fb", "fbtft", *FBTFT]

    def build(out: Path) -> None:
        drivers = source_tree() / "drivers"
        for file in *drivers.glob("staging/fbtft/*.[ch]"), drivers / "video/fbdev/ssd1307fb.c":
            shutil.copy(file, out)
        (out / "Kbuild").write_text(
            "ccflags-y := -DCONFIG_FB_BACKLIGHT=1\n"
            "fbtft-y := fbtft-core.o fbtft-sysfs.o fbtft-bus.o fbtft-io.o\n"
            + "".join(f"obj-m += {name}.o\n" for name in names))
        kbuild(kernel("6.12"), out)

    out = cached("mainline-fbdev", [kernel("6.12").release, *names], build)
    return [out / f"{name}.ko" for name in names]
