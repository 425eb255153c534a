# SPDX-License-Identifier: GPL-2.0
"""Builds the product and the test programs, outside the checkout."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from . import initramfs
from .cache import CACHE, JOBS, cached
from .checkout import TOP, generated, rewrite, run, sources
from .kernels import Kernel

# A deliberate fault: in a file of the checkout, replace some text with another.
Mutation = tuple[str, str, str]

CFLAGS = ("-O2", "-Wall", "-Wextra", "-Werror")
MODULE_SOURCES = ("Kbuild", "drivers/*/*.[ch]", "drivers/**/*.mk")
KUNIT_SOURCES = ("Kconfig", "Makefile", "kunit/Kbuild", "kunit/.kunitconfig", "kunit/*.[ch]",
                 "tests/model/*.[ch]")


def copy_sources(out: Path) -> None:
    """Copy what the modules are built from."""
    run("cp", "--parents", *(path.relative_to(TOP) for path in sources(*MODULE_SOURCES)), out,
        cwd=TOP)


def read_sources(with_tests: bool, mutations: Sequence[Mutation] = ()) -> dict[str, str]:
    tree = {str(path.relative_to(TOP)): path.read_text()
            for path in sources(*MODULE_SOURCES, *(KUNIT_SOURCES if with_tests else ()))}
    for name, old, new in mutations:
        if tree[name].count(old) != 1:
            raise LookupError(f"{name} does not hold {old!r} exactly once")
        tree[name] = tree[name].replace(old, new)
    return tree


def update(work: Path, tree: dict[str, str]) -> None:
    """Bring a working copy up to date, so that Kbuild compiles only what changed."""
    for stale in work.rglob("*.[ch]"):
        if str(stale.relative_to(work)) not in tree and not generated(stale):
            stale.unlink()
    for name, text in tree.items():
        rewrite(work / name, text)


def kbuild(kernel: Kernel, directory: Path, *args: str, target: str = "modules") -> str:
    """Any warning is an error. Debugging information would only take time."""
    root = ["bwrap", "--dev-bind", "/", "/", "--ro-bind", f"{kernel.tools}/usr", "/usr"]
    return run(*root * bool(kernel.tools),
               "make", "-s", "-C", kernel.headers, JOBS, *kernel.make, f"M={directory}",
               "KCFLAGS=-Werror -g0", "CONFIG_DEBUG_INFO_BTF_MODULES=", *args, target)


def _modules(name: str, kernel: Kernel, tree: dict[str, str], *args: str) -> list[Path]:
    def build(out: Path) -> None:
        work = CACHE / "kbuild" / name
        update(work, tree)
        kbuild(kernel, work, "-k", *args)
        for module in (work / "modules.order").read_text().split():
            shutil.copy((work / module).with_suffix(".ko"), out)
        for notes in work.glob("drivers/*/*.gcno"):
            shutil.copy(notes, out)

    return sorted(cached(name, [repr(kernel), repr(tree), *args], build).glob("*.ko"))


def modules(kernel: Kernel, mutations: Sequence[Mutation] = ()) -> list[Path]:
    """Build the modules as DKMS does, each as one unit. The debug kernel gets KUnit's too."""
    if kernel.name == "debug":
        return _modules("modules-debug", kernel, read_sources(True, mutations),
                        "W=1", "CONFIG_DRM_PAGELCD_KUNIT_TEST=m")
    return _modules(f"units-{kernel.name}", kernel, read_sources(False, mutations))


def modules_file_by_file(kernel: Kernel) -> list[Path]:
    """Build with W=1, which takes five times as long. On 6.12, sparse checks each file too."""
    sparse = ["C=1", "CF=-Wsparse-error"] if kernel.name == "6.12" else []
    return _modules(f"files-{kernel.name}", kernel, read_sources(False), "W=1", *sparse)


def modules_without_extras(kernel: Kernel, *args: str) -> list[Path]:
    """Build the modules from a copy in which the extras' two folders are deleted."""
    def build(out: Path) -> None:
        copy_sources(out)
        run("rm", "-r", "drivers/extras", "drivers/fbdev", cwd=out)
        kbuild(kernel, out, "CONFIG_DRM_PAGELCD_EXTRAS=n", *args)

    out = cached(f"core-{kernel.name}", [repr(kernel), *args, *sources(*MODULE_SOURCES)], build)
    return sorted(out.glob("*.ko"))


def overlays() -> Path:
    """Build the overlays. Any warning is an error."""
    def build(out: Path) -> None:
        if warnings := run("make", "-s", "-C", TOP / "dts-overlays", f"O={out}"):
            raise RuntimeError(warnings)

    return cached("overlays", sources("dts-overlays/*.dts*", "dts-overlays/Makefile"), build)


def replay() -> Path:
    files = sources("tests/model/*.[ch]", "tests/replay/*.[ch]")
    return cached("replay", files, lambda out: run(
        "gcc", *CFLAGS, "-o", out / "replay", *(f for f in files if f.suffix == ".c"))) / "replay"


def _guest_compiler(arch: str) -> list[str]:
    if arch == "arm64":
        return ["aarch64-linux-gnu-gcc"]
    # The toolbox's 32-bit compiler comes without a C library.
    return ["arm-linux-gnueabi-gcc",
            f"--sysroot={initramfs.packages('libc6-dev', arch=arch) / 'root'}"]


def guest_program(name: str, arch: str = "arm64") -> Path:
    """Build tests/guest/NAME.c, with the KMS helpers, as a static program."""
    files = sources(f"tests/guest/{name}.c", "tests/guest/kms.[ch]",
                    "drivers/fbdev/pagelcd_ioctl.h")
    # DRM's offsets for mmap do not fit in 32 bits.
    return cached(f"guest-{arch}-{name}", files, lambda out: run(
        *_guest_compiler(arch), *CFLAGS, "-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64", "-static",
        "-s", "-pthread", "-I/usr/include/libdrm", "-o", out / name,
        *(f for f in files if f.suffix == ".c"))) / name


def pagelcd_draw(arch: str = "arm64") -> Path:
    """Build pagelcd-draw with its make target, as a static program."""
    def build(out: Path) -> None:
        run("cp", "--parents", *files, out, cwd=TOP)
        run("make", "pagelcd-draw", f"CC={' '.join(_guest_compiler(arch))}",
            f"CFLAGS={' '.join(CFLAGS)}", "LDFLAGS=-static -s", cwd=out)

    files = ("Makefile", "tools/installer/install.mk", "tools/pagelcd-draw.c",
             "drivers/fbdev/pagelcd_ioctl.h")
    return cached(f"pagelcd-draw-{arch}", [TOP / name for name in files], build) / "pagelcd-draw"


def example(name: str, source: str, packages: Path) -> Path:
    """Build one of the manual's C programs for arm64, with the libdrm of these packages."""
    libdrm = packages / "root/usr/lib/aarch64-linux-gnu/libdrm.so.2"
    return cached(f"example-{name}", [source, libdrm], lambda out: run(
        *_guest_compiler("arm64"), *CFLAGS, "-I/usr/include/libdrm", "-o", out / name,
        "-xc", "-", "-xnone", "-Wl,--as-needed", libdrm, stdin=source)) / name


def guest_module(name: str, kernel: Kernel) -> Path:
    """Build tests/guest/NAME.c as a module."""
    def build(out: Path) -> None:
        shutil.copy(source, out)
        (out / "Kbuild").write_text(f"obj-m += {name}.o\n")
        kbuild(kernel, out)

    source = TOP / f"tests/guest/{name}.c"
    out = cached(f"guest-module-{name}-{kernel.name}", [repr(kernel), source], build)
    return out / f"{name}.ko"
