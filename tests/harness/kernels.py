# SPDX-License-Identifier: GPL-2.0
"""The kernels under test: Debian's stock ones, and a self-checking build."""

import functools
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from . import kernel_fixes
from .cache import JOBS, TOP, cached, run
from .debian import Archive

HOST_ARCH = run("dpkg", "--print-architecture").strip()
ARM64 = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-", "CC=aarch64-linux-gnu-gcc")
# Debian's headers override CROSS_COMPILE, so each tool is named.
ARM = ("ARCH=arm", "CC=arm-linux-gnueabi-gcc",
       *(f"{tool.upper()}=arm-linux-gnueabi-{tool}" for tool in ("ld", "nm", "objcopy")))

# name: suite, architecture, Debian's flavour
STOCK = {
    "6.1": ("bookworm", "arm64", "arm64"),
    "6.12": ("trixie", "arm64", "arm64"),
    "7.3": ("trixie-backports", "arm64", "arm64"),
    "6.12-16k": ("trixie", "arm64", "arm64-16k"),
    "6.1-v6": ("bookworm", "armel", "rpi"),
    "6.12-v7": ("trixie", "armhf", "armmp"),
}


@dataclass(frozen=True)
class Kernel:
    name: str
    release: str
    root: Path  # holds lib/modules/RELEASE
    headers: Path
    image: Path
    userland: str = "arm64"  # Debian's name; armel runs on ARMv6 and ARMv7 alike

    @property
    def make(self) -> tuple[str, ...]:
        return ARM64 if self.userland == "arm64" else ARM


def _unpack_headers(out: Path, archive: Archive, package: str) -> None:
    archive.unpack(out, package, archive.dependency(package, r"linux-headers-\S+-common"))
    Archive(archive.suite, HOST_ARCH).unpack(out, archive.dependency(package, "linux-kbuild-"))
    # Debian's makefiles and links expect to be installed in /usr.
    for makefile in out.glob("usr/src/*/Makefile"):
        makefile.write_text(makefile.read_text().replace("/usr/src/", f"{out}/usr/src/"))
    for link in out.glob("usr/src/*/*"):
        if link.is_symlink() and link.readlink().is_absolute():
            target = out / link.readlink().relative_to("/")
            link.unlink()
            link.symlink_to(target)


def _qemu_arm() -> Path:
    def build(out: Path) -> None:
        Archive("trixie", HOST_ARCH).unpack(out, "qemu-user")
        (out / "usr/bin/qemu-arm").rename(out / "qemu-arm")
        shutil.rmtree(out / "usr")

    return cached("qemu-arm", [], build) / "qemu-arm"


def _use_32_bit_modpost(out: Path, archive: Archive, headers: str) -> None:
    """Debian's modpost reads device tables with the pointer size of the machine it runs on."""
    native = out / "native"
    native.mkdir()
    archive.unpack(native, archive.dependency(headers, "linux-kbuild-"), "libc6")
    real, = native.glob("usr/lib/linux-kbuild-*/scripts/mod/modpost.real-lsb-32")
    loader, = native.glob("**/arm-linux-*/ld-linux*")
    (out / "usr/src" / headers / "scripts/mod/modpost").write_text(
        f'#!/bin/sh\nexec {_qemu_arm()} {loader} --library-path {loader.parent} {real} "$@"\n')


def _stock(name: str) -> Kernel:
    suite, arch, flavour = STOCK[name]
    archive = Archive(suite, arch)
    headers = archive.dependency(f"linux-headers-{flavour}", "linux-headers-")
    release = headers.removeprefix("linux-headers-")

    def build(out: Path) -> None:
        (out / "usr/lib").mkdir(parents=True)
        (out / "lib").symlink_to("usr/lib")
        _unpack_headers(out, archive, headers)
        if arch != "arm64":
            _use_32_bit_modpost(out, archive, headers)
        # Newer kernels are split over several packages.
        image = f"linux-image-{release}"
        parts = re.findall(rf"Depends: (linux-\w+-{re.escape(release)})",
                           archive.apt("apt-cache", "depends", image))
        archive.unpack(out, image, *parts)
        run("depmod", "--basedir", out, release)

    root = cached(f"linux-{name}", [release], build)
    image = next(root.glob("usr/lib/modules/*/vmlinuz"), root / f"boot/vmlinuz-{release}")
    return Kernel(name, release, root, root / "usr/src" / headers, image,
                  "arm64" if arch == "arm64" else "armel")


@functools.cache
def source_tree() -> Path:
    """Debian's Linux 6.12 source, for the debug kernel, checkpatch and ssd130x."""
    def build(out: Path) -> None:
        Archive("trixie", "arm64").unpack(out, "linux-source-6.12")
        run("tar", "-xf", out / "usr/src/linux-source-6.12.tar.xz", "--strip-components=1",
            "--no-same-owner", "-C", out)
        shutil.rmtree(out / "usr/src")

    return cached("linux-source", ["6.12"], build)


def _debug() -> Kernel:
    tree = source_tree()
    configs = [TOP / "kunit/.kunitconfig", TOP / "tests/harness/debug.config"]

    def build(out: Path) -> None:
        kernel_fixes.apply(tree)
        wanted = "".join(config.read_text() for config in configs)
        (out / "wanted.config").write_text(wanted)
        make = ("make", "-C", str(tree), f"O={out}", JOBS, *ARM64)
        run(*make, f"KCONFIG_ALLCONFIG={out}/wanted.config", "allnoconfig")
        # Kconfig drops an option with unmet dependencies in silence.
        dropped = (set(re.findall(r"^CONFIG_.*", wanted, re.M))
                   - set((out / ".config").read_text().splitlines()))
        if dropped:
            raise RuntimeError(f"Kconfig dropped {sorted(dropped)}")
        print("compiling the debug kernel (about ten minutes on two cores)", flush=True)
        run(*make, "Image", "modules")

    out = cached("linux-debug", [str(tree), repr(kernel_fixes.FIXES), *configs], build)
    release = (out / "include/config/kernel.release").read_text().strip()
    return Kernel("debug", release, out, out, out / "arch/arm64/boot/Image")


@functools.cache
def kernel(name: str) -> Kernel:
    return _debug() if name == "debug" else _stock(name)
