# SPDX-License-Identifier: GPL-2.0
"""The guest's files: busybox, Debian packages, modules and a script."""

import lzma
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from .cache import cached
from .checkout import TOP, run
from .debian import Archive
from .kernels import Kernel

# For 32 bits, the suite that the Pi Zero's kernel comes from
SUITES = {"arm64": "trixie", "armel": "bookworm"}
UNUSED = ("usr/share/doc", "usr/share/man", "usr/share/locale", "usr/share/info")

Files = Mapping[str, Path | bytes | str]


def _lay_out(root: Path) -> None:
    for name in "bin", "sbin", "lib":
        (root / "usr" / name).mkdir(parents=True)
        (root / name).symlink_to(f"usr/{name}")


def _pack(root: Path, archive: Path) -> None:
    run("sh", "-c", 'find . | cpio --quiet -o -H newc -R 0:0 >"$1"', "-", archive, cwd=root)


def unpack(root: Path, names: Iterable[str], arch: str = "arm64") -> None:
    """Unpack Debian's packages and all they need. Their scripts do not run."""
    _lay_out(root)
    Archive(SUITES[arch], arch).unpack(root, *names, dependencies=True)
    for name in UNUSED:
        shutil.rmtree(root / name, ignore_errors=True)


def compile_python(directory: Path) -> None:
    """Leave bytecode that holds whatever the files' times are. The guest is slow to compile."""
    run("env", "-u", "PYTHONPYCACHEPREFIX", "python3", "-m", "compileall", "-q",
        "--invalidation-mode=unchecked-hash", "-x", "sitecustomize", directory)


def packages(*names: str, arch: str = "arm64") -> Path:
    """Unpack packages into root/, and pack root.cpio."""
    def build(out: Path) -> None:
        unpack(out / "root", names, arch)
        # Only Debian 13 has the toolbox's Python.
        for library in out.glob("root/usr/lib/python3*") if arch == "arm64" else ():
            compile_python(library)
        _pack(out / "root", out / "root.cpio")

    return cached(f"packages-{arch}-{names[0]}", [*names, "with bytecode"], build)


def _with_dependencies(linux: Kernel, names: Iterable[str]) -> set[Path]:
    plan = run("modprobe", "--all", "--show-depends", f"--dirname={linux.root}",
               f"--set-version={linux.release}", *names)
    return {Path(line.split()[1]) for line in plan.splitlines() if line.startswith("insmod")}


def _add_modules(root: Path, linux: Kernel, ours: list[Path], stock: Iterable[str]) -> None:
    needed = {name for module in ours
              for name in run("modinfo", "-F", "depends", module).strip().split(",")}
    needed -= {"", *(module.stem for module in ours)}
    directory = root / "lib/modules" / linux.release
    directory.mkdir(parents=True)
    for module in *ours, *_with_dependencies(linux, [*needed, *stock]):
        # Decompressing in the guest would take longer than the rest of the boot.
        data = module.read_bytes()
        (directory / module.name.removesuffix(".xz")).write_bytes(
            lzma.decompress(data) if module.suffix == ".xz" else data)
    # Scripts load what they need by name, whether or not this kernel has it built in.
    for built_in in linux.root.glob("lib/modules/*/modules.builtin"):
        shutil.copy(built_in, directory)
    run("depmod", "--basedir", root, linux.release)


def write(out: Path, linux: Kernel, ours: list[Path], stock: Iterable[str],
          debs: tuple[str, ...], files: Files) -> None:
    root = out.with_suffix(".root")
    _lay_out(root)
    _add_modules(root, linux, ours, stock)
    for name, content in {"init": TOP / "tests/guest/init", **files}.items():
        path = root / name.lstrip("/")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.read_bytes() if isinstance(content, Path) else
                         content.encode() if isinstance(content, str) else content)
        path.chmod(0o755)
    _pack(root, out)
    layers = [packages(*names, arch=linux.userland)
              for names in (("busybox-static",), debs) if names]
    out.write_bytes(b"".join(path.read_bytes()
                             for path in [*(layer / "root.cpio" for layer in layers), out]))
