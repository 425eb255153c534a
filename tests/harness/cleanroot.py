# SPDX-License-Identifier: GPL-2.0
"""A minimal Debian 13 that stands in for a freshly imaged Pi.

Its kernel is Debian's for arm64, but its programs are the host's kind, so DKMS
cross-compiles. That is many times faster than emulating the compiler.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .cache import CACHE, cached
from .checkout import TOP, run
from .kernels import HOST_ARCH, kernel

CONFIG_TXT = "dtparam=audio=on\n\n[pi4]\narm_boost=1\n"
MODULES = ["pagelcd", "pagelcd-pcd8544", "pagelcd-sbn0064g", "pagelcd-ssd1306", "pagelcd-st7567"]
APT = "apt-get -qq --no-install-recommends"

# Debian 13's headers ask for gcc-14 of their own architecture, though a cross compiler serves.
CROSS_COMPILER = f"""
mkdir -p /tmp/cross/DEBIAN
cat >/tmp/cross/DEBIAN/control <<END
Package: cross-gcc-14
Version: 1
Architecture: all
Multi-Arch: foreign
Maintainer: none
Provides: gcc-14
Depends: gcc-14-aarch64-linux-gnu
Description: lets the arm64 kernel headers be installed
END
dpkg-deb --build /tmp/cross
{APT} install /tmp/cross.deb
"""


class Root:
    def __init__(self, path: Path) -> None:
        self.path = path

    def bwrap_options(self) -> Sequence[str | Path]:
        """Return what the root needs from outside."""
        return ("--unshare-pid", "--proc", "/proc",
                "--ro-bind", "/etc/resolv.conf", "/etc/resolv.conf",
                "--ro-bind-try", "/etc/hosts", "/etc/hosts")

    def sh(self, script: str) -> str:
        return run(
            "bwrap", "--die-with-parent", "--bind", self.path, "/", "--dev", "/dev",
            "--chdir", "/root", *self.bwrap_options(),
            "env", "-u", "PYTHONPYCACHEPREFIX", "HOME=/root", "INITRD=No",
            "DEBIAN_FRONTEND=noninteractive",
            "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin", "sh", "-ec", script)

    def refusal(self, command: str) -> str:
        """Return what a command prints as it fails."""
        return self.sh(f"if {command}; then exit 1; fi")

    @property
    def config_txt(self) -> str:
        return (self.path / "boot/firmware/config.txt").read_text()

    def traces(self) -> list[str]:
        """List the files outside /root that are named after the project."""
        return sorted(self.sh("find /boot /etc /usr /var -name '*pagelcd*' -print -prune").split())

    def modules(self) -> dict[str, list[str]]:
        """List, for each installed kernel, the modules of ours that depmod has indexed."""
        ours = re.compile(r"^\S*/(pagelcd[\w-]*)\.ko[.\w]*:", re.M)
        return {index.parent.name: sorted(ours.findall(index.read_text()))
                for index in self.path.glob("usr/lib/modules/*/modules.dep")}


def commit_checkout(folder: Path) -> Path:
    """Make a repository of the working tree, so that what is not yet committed is tested too."""
    path = folder / "pagelcd"
    shutil.copytree(TOP, path, symlinks=True, ignore=shutil.ignore_patterns(".git"))
    run("sh", "-ec", "git init -q; git add -A; "
        "git -c user.name=test -c user.email=test@localhost commit -qm test", cwd=path)
    return path


def _image() -> Path:
    if os.geteuid():
        raise PermissionError("installing packages needs root; run 'sudo make check-install'")
    mirror = os.environ["PAGELCD_MIRROR_IN_USE"]
    packages = "ca-certificates,kmod,linux-base,tiny-initramfs"
    script = f"{APT} update; {APT} install linux-image-arm64:arm64"
    if HOST_ARCH != "arm64":
        script += CROSS_COMPILER

    def build(into: Path) -> None:
        run("mmdebstrap", "--variant=apt", "--mode=root", "--skip=check/qemu",
            f"--architectures={HOST_ARCH},arm64", f"--aptopt={CACHE}/apt.conf",
            f"--include={packages}", "trixie", into,
            f"deb {mirror} trixie main", f"deb {mirror} trixie-backports main")
        Root(into).sh(script)

    return cached("clean-root", [kernel("6.12").release, mirror, packages, script], build)


@contextmanager
def copy_of(path: Path) -> Iterator[Root]:
    # A root grows to 2 GB, and the toolbox's /tmp is in memory.
    with tempfile.TemporaryDirectory(dir=CACHE, prefix="root-") as scratch:
        run("cp", "-a", path, f"{scratch}/root")
        yield Root(Path(scratch, "root"))


@contextmanager
def fresh() -> Iterator[Root]:
    with copy_of(_image()) as root:
        (root.path / "boot/firmware/overlays").mkdir(parents=True)
        (root.path / "boot/firmware/config.txt").write_text(CONFIG_TXT)
        root.sh(f"{APT} update")
        yield root
