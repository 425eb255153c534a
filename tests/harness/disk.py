# SPDX-License-Identifier: GPL-2.0
"""Debian packages on an SD card, for those that would not fit in the guest's memory."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

from . import initramfs
from .cache import cached
from .checkout import run
from .pi import Pi

MODULES = ("bcm2835", "squashfs", "overlay")

# For the start of the guest's script. The initramfs's files stay on top.
MOUNT = f"""
modprobe -a {" ".join(MODULES)}
until [ -e /dev/mmcblk0 ]; do sleep 0.1; done
mkdir -p /card /work
mount -t squashfs -o ro /dev/mmcblk0 /card
mount -t tmpfs work /work
for top in etc usr var; do
    mkdir -p /$top /work/$top/upper /work/$top/work
    mount -t overlay overlay /$top \\
        -o lowerdir=/$top:/card/$top,upperdir=/work/$top/upper,workdir=/work/$top/work
done
"""


def image(*names: str) -> Path:
    def build(out: Path) -> None:
        initramfs.unpack(out / "root", names)
        run("mksquashfs", out / "root", out / "card", "-all-root", "-no-xattrs", "-comp", "lz4",
            "-b", "32K")
        shutil.rmtree(out / "root")
        # QEMU takes only cards whose size is a power of two.
        os.truncate(out / "card", 1 << (out / "card").stat().st_size.bit_length())

    return cached(f"disk-{names[0]}", names, build) / "card"


def insert(pi: Pi, *names: str) -> Pi:
    # QEMU opens a card for writing. No guest writes to it, so they can share the image.
    drive = f"if=sd,format=raw,file.filename={image(*names)},file.locking=off"
    return replace(pi, stock_modules=[*pi.stock_modules, *MODULES],
                   tree=pi.tree + "&{/soc/mmc@7e202000} { disable-wp; };",
                   qemu=[*pi.qemu, "-drive", drive])
