# SPDX-License-Identifier: GPL-2.0
"""The kernels under test: Debian's stock ones, a self-checking build, and the caller's own."""

import functools
import os
import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from . import future_headers, kernel_fixes
from .cache import JOBS, cached
from .checkout import TOP, run
from .debian import Archive

HOST_ARCH = run("dpkg", "--print-architecture").strip()
ARM64 = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-", "CC=aarch64-linux-gnu-gcc")
# Debian's headers override CROSS_COMPILE, so each tool is named.
ARM = ("ARCH=arm", "CC=arm-linux-gnueabi-gcc",
       *(f"{tool.upper()}=arm-linux-gnueabi-{tool}" for tool in ("ld", "nm", "objcopy")))

NEWEST = "unstable", "experimental"

# name: suite, architecture, Debian's flavour
STOCK = {
    "6.1": ("bookworm", "arm64", "arm64"),
    "6.12": ("trixie", "arm64", "arm64"),
    "backports": ("trixie-backports", "arm64", "arm64"),
    "6.12-16k": ("trixie", "arm64", "arm64-16k"),
    "6.1-v6": ("bookworm", "armel", "rpi"),
    "6.12-v7": ("trixie", "armhf", "armmp"),
    **{suite: (suite, "arm64", "arm64") for suite in NEWEST},
}

# The emulated Pi boots this, unless a test names another.
OWN = os.environ.get("PAGELCD_KERNEL")
DEFAULT = "own" if OWN else "6.12"
OLD_AND_NEW = ["6.1", DEFAULT, "backports"]
WITHOUT_SIMPLE_PIPE = "7.5-headers"


@dataclass(frozen=True)
class Kernel:
    name: str
    release: str
    root: Path  # holds lib/modules/RELEASE
    headers: Path
    image: Path
    userland: str = "arm64"  # Debian's name; armel runs on ARMv6 and ARMv7 alike
    tools: Path | None = None  # a root with the compiler, if the toolbox's is too old

    @property
    def make(self) -> tuple[str, ...]:
        return ARM64 if self.userland == "arm64" else ARM


def _version(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)]


def newest_release(archive: Archive, flavour: str) -> str:
    """Find the newest kernel of which the archive has every part.

    The meta-packages are no guide: they can name one that has yet to arrive.
    """
    have = set(archive.names("linux-"))
    tools = set(Archive(archive.suite, HOST_ARCH).names("linux-kbuild-"))
    releases = [name.removeprefix("linux-headers-") for name in have
                if re.fullmatch(rf"linux-headers-\d\S*\d-{flavour}", name)]
    for release in sorted(releases, key=_version, reverse=True):
        packages = [f"linux-headers-{release}", f"linux-image-{release}"]
        if have.issuperset(packages) and all(
                part in (tools if "kbuild" in part else have) for package in packages
                for part in archive.dependencies(package, r"linux-(?!image)\w+-\d")):
            return release
    raise LookupError(f"{archive.suite} has no complete kernel of the flavour {flavour}")


def _unpack_headers(out: Path, archive: Archive, package: str) -> None:
    archive.unpack(out, package, *archive.dependencies(package, r"linux-headers-\S+-common"))
    Archive(archive.suite, HOST_ARCH).unpack(out, *archive.dependencies(package, "linux-kbuild-"))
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
    archive.unpack(native, *archive.dependencies(headers, "linux-kbuild-"), "libc6")
    real, = native.glob("usr/lib/linux-kbuild-*/scripts/mod/modpost.real-lsb-32")
    loader, = native.glob("**/arm-linux-*/ld-linux*")
    (out / "usr/src" / headers / "scripts/mod/modpost").write_text(
        f'#!/bin/sh\nexec {_qemu_arm()} {loader} --library-path {loader.parent} {real} "$@"\n')


def _unstable_tools(release: str) -> Path:
    """Headers name what their own compiler can do, and need no less."""
    def build(out: Path) -> None:
        Archive("unstable", HOST_ARCH).unpack(out, *names, dependencies=True)
        (out / "usr/bin/awk").symlink_to("mawk")

    names = ("gcc-aarch64-linux-gnu", "make", "bash", "dash", "coreutils", "diffutils", "findutils",
             "grep", "mawk", "sed", "libdw1t64", "libelf1t64")
    return cached("unstable-tools", [release, *names], build)


def _stock(name: str) -> Kernel:
    suite, arch, flavour = STOCK[name]
    archive = Archive(suite, arch)
    release = newest_release(archive, flavour)
    headers = f"linux-headers-{release}"

    def build(out: Path) -> None:
        (out / "usr/lib").mkdir(parents=True)
        (out / "lib").symlink_to("usr/lib")
        _unpack_headers(out, archive, headers)
        if arch != "arm64":
            _use_32_bit_modpost(out, archive, headers)
        # Newer kernels are split over several packages.
        image = f"linux-image-{release}"
        archive.unpack(out, image, *archive.dependencies(image, rf"linux-\w+-{re.escape(release)}"))
        run("depmod", "--basedir", out, release)

    root = cached(f"linux-{name}", [release], build)
    image = next(root.glob("usr/lib/modules/*/vmlinuz"), root / f"boot/vmlinuz-{release}")
    return Kernel(name, release, root, root / "usr/src" / headers, image,
                  "arm64" if arch == "arm64" else "armel",
                  _unstable_tools(release) if name in NEWEST else None)


def _with_future_headers(name: str) -> Kernel:
    """The backports' kernel, with modules that are built as for a later one"""
    linux = kernel("backports")

    def build(out: Path) -> None:
        _unpack_headers(out, Archive(*STOCK[linux.name][:2]), linux.headers.name)
        future_headers.CHANGES[name](next(out.glob("usr/src/*-common/include/drm")))

    out = cached(f"linux-{name}", [linux.release, Path(future_headers.__file__)], build)
    return replace(linux, name=name, headers=out / "usr/src" / linux.headers.name)


@functools.cache
def source_tree() -> Path:
    """Debian's Linux 6.12 source, less half a gigabyte that no build here needs."""
    def build(out: Path) -> None:
        Archive("trixie", "arm64").unpack(out, "linux-source-6.12")
        run("tar", "-xf", out / "usr/src/linux-source-6.12.tar.xz", "--strip-components=1",
            "--no-same-owner", "-C", out, "--exclude=*/drivers/gpu/drm/amd/*.[ch]",
            "--exclude=*/drivers/net/*.[ch]", "--exclude=*/boot/dts/*.dts*")
        shutil.rmtree(out / "usr/src")

    return cached("linux-source", ["6.12", "thinned"], build)


def link_source(out: Path) -> None:
    """Copy that source as hard links. To change a file, use checkout.rewrite()."""
    run("cp", "-al", source_tree(), out)


def _from_build_folder(name: str, folder: Path) -> Kernel:
    image, order = folder / "arch/arm64/boot/Image", folder / "modules.order"
    for file in image, folder / "Module.symvers":
        if not file.exists():
            raise FileNotFoundError(f"{file} is missing; build an arm64 kernel there, with "
                                    "'make Image modules'")
    release = (folder / "include/config/kernel.release").read_text().strip()
    modules = [(folder / line).with_suffix(".ko") for line in order.read_text().split()]

    def build(out: Path) -> None:
        (directory := out / "lib/modules" / release).mkdir(parents=True)
        for file in *modules, *folder.glob("modules.builtin*"):
            (directory / file.name).symlink_to(file)
        run("depmod", "--basedir", out, release)

    root = cached(f"linux-{name}-modules", [str(folder), image, order], build)
    return Kernel(name, release, root, folder, image)


def debug_folder() -> Path:
    configs = [TOP / "kunit/.kunitconfig", TOP / "tests/harness/debug.config"]

    def build(out: Path) -> None:
        link_source(out / "linux")
        kernel_fixes.apply(out / "linux")
        # The drivers are built outside this tree, so that a change to them costs seconds.
        options = dict(re.findall(r"^(CONFIG_(?!DRM_PAGELCD)\w+)=(.*)",
                                  "".join(config.read_text() for config in configs), re.M))
        configure(out / "linux", out / "build", ARM64, options, {})
        print("compiling the debug kernel (about ten minutes on two cores)", flush=True)
        run("make", "-C", out / "build", JOBS, *ARM64, "Image", "modules")

    return cached("linux-debug", [str(source_tree()), repr(kernel_fixes.FIXES), *configs],
                  build) / "build"


def configure(tree: Path, out: Path, make: tuple[str, ...], options: dict[str, str],
              base: dict[str, str]) -> None:
    """Configure a build. Kconfig would drop an option with unmet dependencies in silence."""
    out.mkdir(exist_ok=True)
    (out / "wanted.config").write_text("".join(
        f"# {name} is not set\n" if value == "n" else f"{name}={value}\n"
        for name, value in (base | options).items()))
    run("make", "-C", tree, f"O={out}", *make, f"KCONFIG_ALLCONFIG={out}/wanted.config",
        "allnoconfig")
    made = dict(re.findall(r"^(CONFIG_\w+)=(.*)", (out / ".config").read_text(), re.M))
    if dropped := [name for name, value in options.items() if made.get(name, "n") != value]:
        raise RuntimeError(f"Kconfig dropped {dropped}")


@functools.cache
def kernel(name: str) -> Kernel:
    if name in STOCK:
        return _stock(name)
    if name in future_headers.CHANGES:
        return _with_future_headers(name)
    return _from_build_folder(name, Path(OWN) if name == "own" and OWN else debug_folder())
