# SPDX-License-Identifier: GPL-2.0
"""Files that are kept for later boots, and whether this system keeps them."""

import os
import re
from pathlib import Path

from .. import Error
from ..output import complain
from . import devicetree
from .kernel_headers import ask

FOLDER = Path("/var/lib/pagelcd")
UNITS = Path("/etc/systemd/system")
# Whatever is saved has files in the first, and a service in the second.
PLACES = FOLDER, UNITS
INITRAMFS = "rootfs"
IN_MEMORY = "tmpfs", "ramfs", INITRAMFS


def is_image() -> bool:
    """In a chroot or a container, the running kernel and the mounts are the host's."""
    if not devicetree.is_running(Path("/")) or ask("systemd-detect-virt", "--container"):
        return True
    # An upgrade may have removed the running kernel from a system that did boot.
    return not (Path("/lib/modules", ask("uname", "-r")).exists()
                or Path("/run/systemd/system").exists())


def mount(path: Path | str, column: str) -> str:
    """Describe the topmost of the mounts that hold a path."""
    return ask("findmnt", "--noheadings", "--output", column, "--target", str(path)).split("\n")[-1]


def _forgets(path: Path) -> bool:
    kind = mount(path, "FSTYPE")
    if kind != "overlay":
        return kind in IN_MEMORY
    # An upper layer that the initramfs did not leave in view is in memory.
    upper = re.search("upperdir=([^,]+)", mount(path, "OPTIONS"))
    return not upper or mount(upper[1], "FSTYPE") in ("", "overlay", *IN_MEMORY)


def _existing(path: Path) -> Path:
    return next(filter(os.path.exists, (path, *path.parents)))


def why_lost(*paths: Path) -> str:
    """Say why a change to one of these will be gone after a reboot, and the remedy."""
    for path in map(_existing, paths):
        if _forgets(path) and not is_image():
            return (f"{path} is reset at each boot ({mount(path, 'FSTYPE')}); turn that off, as "
                    "with Performance Options, Overlay File System in 'sudo raspi-config', then "
                    "reboot and try again")
    return ""


def need_lasting(*paths: Path) -> None:
    """Refuse to save what no boot would see. An initramfs may be built from the saved files."""
    if reason := why_lost(*(path for path in paths
                            if mount(_existing(path), "FSTYPE") != INITRAMFS)):
        raise Error(reason)


def report(if_it_lasts: str = "") -> None:
    """Call this after a change to the saved files or their services."""
    if reason := why_lost(*PLACES):
        complain(f"warning: the next boot undoes this, since {reason}")
    elif if_it_lasts:
        print(if_it_lasts)


def write(file: Path, data: bytes) -> None:
    """A Pi is often switched off at the plug."""
    file.parent.mkdir(parents=True, exist_ok=True)
    new = file.with_name(f"{file.name}.new")
    with open(new, "wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    new.replace(file)
