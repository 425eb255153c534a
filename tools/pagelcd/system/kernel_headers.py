# SPDX-License-Identifier: GPL-2.0
"""Whether this system can get a kernel's headers, and the remedy if it cannot."""

import re
import shutil
import subprocess
from pathlib import Path

from .. import Error
from . import devicetree

# These SoCs can run a 32-bit kernel of this flavour, or a 64-bit one. The Pi 5's cannot.
KERNELS_32 = {"brcm,bcm2711": "v7l", "brcm,bcm2837": "v7"}


def ask(*command: str) -> str:
    """Return what a command prints, or nothing if it fails or is not installed."""
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    return "" if done.returncode else done.stdout.strip()


def installed_kernels(root: Path) -> list[str]:
    """List the releases, the newest first."""
    return sorted((path.parent.name for path in root.glob("lib/modules/*/kernel")), reverse=True,
                  key=lambda release: [int(number) for number in re.findall(r"\d+", release)])


def _flavour(release: str) -> str:
    """Drop the version from 6.12.47+rpt-rpi-v8, 6.1.0-rpi7-rpi-v8 or 6.8.0-1010-raspi."""
    return re.sub(r"^[\d.]+(\+[^-]+)?(-(rpi)?\d+)?", "", release)


def next_kernel(root: Path) -> str:
    """Name the kernel of the next boot: apt may have installed a successor to this one."""
    running = ask("uname", "-r")
    return next((release for release in installed_kernels(root)
                 if _flavour(release) == _flavour(running)), running)


def has_modules(root: Path, release: str, module: str = "pagelcd") -> bool:
    index = root / f"lib/modules/{release}/modules.dep"
    return index.exists() and f"{module}.ko" in index.read_text()


def _is_64_bit_on_32(release: str) -> bool:
    return (ask("dpkg", "--print-architecture") in ("armhf", "armel")
            and bool(re.search(r"-(v8|2712|arm64)\b", release)))


def meta_packages() -> list[str]:
    """Name the packages that bring the headers of later kernels, and that this OS can use."""
    installed = ask("dpkg-query", "--show", "--showformat=${db:Status-Status} ${binary:Package}\n")
    return [f"linux-headers-{flavour}"
            for flavour in re.findall(r"(?m)^installed linux-image-([a-z].*)", installed)
            if not _is_64_bit_on_32(f"-{flavour}")]


def _matching_kernel_advice(root: Path) -> str:
    socs = devicetree.text(root / devicetree.TREE / "compatible").split("\0")
    # From Raspberry Pi OS 13 on, the Pi 4 has no such kernel either.
    if any(release.rstrip("+").endswith(f"-{KERNELS_32[soc]}")
           for soc in socs if soc in KERNELS_32 for release in installed_kernels(root)):
        return "set arm_64bit=0 in config.txt and reboot, or install the 64-bit OS"
    return "it has no 32-bit kernel for this Pi, so install the 64-bit OS"


def package(root: Path, release: str) -> str:
    """Name a package of headers that apt can install, or nothing if they are there already."""
    present = (root / f"lib/modules/{release}/build/Makefile").exists()
    if _is_64_bit_on_32(release) and not (present and shutil.which("aarch64-linux-gnu-gcc")):
        raise Error(f"the 32-bit OS cannot build kernel modules for the 64-bit kernel {release}; "
                    + _matching_kernel_advice(root))
    if present:
        return ""
    if not shutil.which("apt-get"):
        raise Error(f"{release} has no headers; install them, then run 'sudo dkms autoinstall'")

    owner = re.match(r"([^:,]+)(:\w+)?", ask("dpkg-query", "--search", f"*/modules/{release}"))
    if not owner:
        stock = ("raspberrypi-bootloader raspberrypi-kernel"
                 if ask("dpkg-query", "--listfiles", "raspberrypi-kernel") else "raspi-firmware")
        raise Error(f"{release} is not from a package, so apt has no headers for it; after "
                    f"rpi-update, go back with 'sudo apt install --reinstall {stock}' and "
                    f"reboot; for a kernel of your own, link /lib/modules/{release}/build to "
                    "the tree it was built in")
    name = ("raspberrypi-kernel-headers" if owner[1] == "raspberrypi-kernel"
            else f"linux-headers-{release}") + (owner[2] or "")
    if not ask("apt-get", "--simulate", "--no-remove", "install", name):
        raise Error(f"apt cannot install the headers of {release}; move to a kernel that it has "
                    "them for with 'sudo apt update && sudo apt full-upgrade', and reboot")
    return name


def remedy(root: Path, release: str) -> str:
    """Say how to get the modules, for a kernel that lacks them."""
    try:
        name = package(root, release)
    except Error as error:
        return str(error)
    if name:
        return f"run 'sudo apt install {name}'"
    return (f"run 'sudo dkms autoinstall -k {release}'; if the build fails, upgrade pagelcd "
            "or use another kernel")


def advice(root: Path) -> str:
    """Say how to get a kernel with the modules, when the running one lacks them."""
    release = next_kernel(root)
    if release != ask("uname", "-r") and has_modules(root, release):
        return f"reboot, to start {release}"
    return remedy(root, release)
