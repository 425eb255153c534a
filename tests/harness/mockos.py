# SPDX-License-Identifier: GPL-2.0
"""A Raspberry Pi OS that takes a moment to make, for the installer's decisions.

DKMS, dpkg and the other programs are real. apt, the kernels, and the commands that
describe the machine are not.
"""

import os
from collections.abc import Sequence
from pathlib import Path

from .cache import cached
from .checkout import TOP, run
from .cleanroot import CONFIG_TXT, Root
from .debian import Archive
from .kernels import HOST_ARCH

PREINSTALLED = """python3 cpp gcc dkms device-tree-compiler kbd python3-pil fonts-spleen
    fonts-terminus-otb xfonts-base python3-psutil""".split()
# The toolbox's programs are linked into these, file by file, so that more can be installed.
LINKED = ("usr/bin", "usr/sbin", "usr/lib", "usr/lib64", "usr/libexec", "usr/share", "etc")
NOT_LINKED = ("doc", "man", "lintian", "udev", "systemd", "kernel", "modules", "modprobe.d",
              "debconf", "bash-completion")

# Each package on offer is a directory to be copied over the root.
APT_GET = """
for package; do :; done
case $* in
*update) ;;
*--simulate*) ls -d "/offered/$package" ;;
*) cp -r "/offered/$package/." / ;;
esac
"""

# What the Makefile of a kernel's headers does when asked for modules. Each build leaves a line.
BUILDS = """
modules:
\t! grep -r '^#error broken' $(M)/drivers
\techo '$(KERNELRELEASE) $(filter -j%,$(MAKEFLAGS))' >>/tmp/builds
\techo 'char info[] __attribute__((section(".modinfo"))) = "srcversion=$(shell date +%N)";' | \\
\t\tgcc -xc -c -o $(M)/pagelcd.ko -
\tfor chip in st7567 sbn0064g ssd1306 pcd8544; do cp $(M)/pagelcd.ko $(M)/pagelcd-$$chip.ko; done
"""
FAILS = "modules:\n\tfalse\n"
# The project's own probes, in headers that offer nothing.
TOO_OLD = "".join(f"CONFIG_{option} = y\n" for option in (
    "CC_VERSION_TEXT", "DRM", "DRM_KMS_HELPER", "DRM_GEM_SHMEM_HELPER", "GPIOLIB",
    "SPI_MASTER")) + """
srctree := /tmp/old
$(shell mkdir -p $(srctree)/include/drm; touch $(srctree)/include/drm/drm_probe_helper.h)
modules:
ifneq ($(MAKECMDGOALS),clean)
include $(M)/drivers/core/compat.mk
endif
"""


def _dkms(suite: str) -> Path:
    return cached(f"dkms-{suite}", [suite],
                  lambda out: Archive(suite, HOST_ARCH).unpack(out, "dkms"))


class MockOS(Root):
    def __init__(self, path: Path, running: str, arch: str = "arm64", soc: str = "bcm2711",
                 dkms: str = "trixie") -> None:
        super().__init__(path)
        self.mounts: list[str | Path] = [
            "--unshare-user", "--uid", "0", "--gid", "0", "--unsetenv", "PYTHONPATH",
            "--ro-bind", "/proc", "/proc", "--ro-bind", path / "init", "/proc/1",
            "--ro-bind", TOP, "/root/pagelcd", "--ro-bind", _dkms(dkms), "/toolbox/dkms",
            "--ro-bind", "/usr", "/toolbox/usr", "--ro-bind", "/etc", "/toolbox/etc"]
        for directory in (*LINKED, "usr/src", "usr/local/bin", "usr/lib/modules", "tmp", "init",
                          "usr/lib/python3", "boot/firmware/overlays", "var/lib/dpkg/updates",
                          "var/log"):
            (path / directory).mkdir(parents=True, exist_ok=True)
        for directory in "bin", "sbin", "lib", "lib64":
            (path / directory).symlink_to(f"usr/{directory}")
        (path / "init/root").symlink_to("/")
        for entry in (entry for directory in LINKED for entry in Path("/", directory).glob("*")):
            if entry.name not in NOT_LINKED and not os.path.isdir(f"{path}{entry}"):
                os.symlink(f"/toolbox{entry}", f"{path}{entry}")
        self.sh("cd /toolbox/dkms; cp -r --parents etc usr/sbin usr/lib /; mkdir -p /var/lib/dkms")

        self.write("boot/firmware/config.txt", CONFIG_TXT)
        self.write("sys/firmware/devicetree/base/compatible", f"raspberrypi,model\0brcm,{soc}\0")
        self.write("run/systemd/system/.booted", "")
        self.write("var/lib/dpkg/info/format", "1\n")
        for name in PREINSTALLED:
            self._register(name)
        self.fake("apt-get", APT_GET)
        self.fake("systemctl", "")
        self.fake("sleep", "exec /usr/bin/sleep 0.1")  # between the pixels that DKMS prints
        self.fake("uname", f'[ "$1" = -r ] && echo {running} || /usr/bin/uname "$@"')
        self.fake("dpkg", f'[ "$1" = --print-architecture ] && echo {arch} || /usr/bin/dpkg "$@"')
        self.mounted({})

    def bwrap_options(self) -> Sequence[str | Path]:
        return self.mounts

    def write(self, name: str, text: str) -> Path:
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def fake(self, command: str, script: str) -> None:
        self.write(f"usr/local/sbin/{command}", f"#!/bin/sh\n{script}\n").chmod(0o755)

    def mounted(self, table: dict[str, tuple[str, str]]) -> None:
        """Give the type and options of the mount that holds a path, or a pattern of paths."""
        rows = "".join(f"{paths}) FSTYPE={kind} OPTIONS={options} ;;\n"
                       for paths, (kind, options) in {**table, "*": ("ext4", "rw")}.items())
        self.fake("findmnt", f'TARGET=$5\ncase $5 in\n{rows}esac\neval "echo \\$$3"')

    def _register(self, name: str, *files: str) -> None:
        package, _, arch = name.partition(":")
        self.write(f"var/lib/dpkg/info/{package}.list", "".join(f"{file}\n" for file in files))
        with open(self.path / "var/lib/dpkg/status", "a") as status:
            status.write(f"Package: {package}\nStatus: install ok installed\nVersion: 99\n"
                         f"Architecture: {arch or 'all'}\nMaintainer: none\nDescription: none\n\n")

    def kernel(self, release: str, headers: str = "", package: str = "linux-image-{}") -> None:
        """Add a kernel: with headers if they are given, and by hand if it has no package."""
        for name in "dep", "order", "builtin", "builtin.modinfo":
            self.write(f"usr/lib/modules/{release}/modules.{name}", "")
        # DKMS takes a kernel without any module for one that was removed.
        run("gcc", "-xc", "-c", "/dev/null", "-o",
            self.write(f"usr/lib/modules/{release}/kernel/stock.ko", ""))
        self.write(f"boot/config-{release}", "")
        if package:
            self._register(package.format(release), f"/usr/lib/modules/{release}")
        if headers:
            self._headers("", release, headers)

    def offer_headers(self, release: str, package: str = "linux-headers-{}") -> None:
        self._headers(f"offered/{package.format(release)}/", release, BUILDS)

    def _headers(self, below: str, release: str, makefile: str) -> None:
        build = f"{below}usr/lib/modules/{release}/build"
        self.write(f"{build}/Makefile", f"{makefile}clean:\n")
        self.write(f"{build}/include/none", "")
        self.write(f"{build}/.config", "")

    def apt_installs_kernel(self, release: str, headers: str) -> str:
        """Run the hooks as the packages of a kernel and its headers do; fail if one does."""
        self.kernel(release, headers)
        return self.sh("for hooks in postinst.d header_postinst.d; do DPKG_RUNNING_VERSION=1 "
                       f"run-parts --exit-on-error --arg={release} /etc/kernel/$hooks; done")

    def state(self) -> str:
        """List every file with its size and time."""
        return self.sh("find /boot /etc /usr /var -printf '%p %s %T@\\n' | sort")
