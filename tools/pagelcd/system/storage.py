# SPDX-License-Identifier: GPL-2.0
"""Files that are kept for later boots, and whether this system keeps them."""

import contextlib
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from .. import Error
from ..output import complain
from . import devicetree
from .kernel_headers import ask

FOLDER = Path("/var/lib/pagelcd")
UNITS = Path("/etc/systemd/system")
# A saved show or console has its files in FOLDER, and its service in UNITS.
PLACES = FOLDER, UNITS
INITRAMFS = "rootfs"
IN_MEMORY = "tmpfs", "ramfs", INITRAMFS


def is_image() -> bool:
    """Tell whether this is a chroot or a container, whose kernel and mounts are the host's."""
    if not devicetree.is_running(Path("/")) or ask("systemd-detect-virt", "--container"):
        return True
    # An upgrade may have removed the running kernel from a system that did boot.
    return not (Path("/lib/modules", ask("uname", "-r")).exists()
                or Path("/run/systemd/system").exists())


def mount(path: Path | str, column: str) -> str:
    """Describe the topmost of the mounts that hold a path."""
    return ask("findmnt", "--noheadings", "--output", column, "--target", str(path)).split("\n")[-1]


def _is_in_memory(path: Path, kind: str) -> bool:
    if kind != "overlay":
        return kind in IN_MEMORY
    # If findmnt cannot find the upper layer, the initramfs made it in memory and hid it.
    upper = re.search("upperdir=([^,]+)", mount(path, "OPTIONS"))
    return not upper or mount(upper[1], "FSTYPE") in ("", "overlay", *IN_MEMORY)


def why_lost(*paths: Path, allowed_kind: str | None = None) -> str:
    """Say why a change to one of these will be gone after a reboot, and the remedy."""
    for wanted in paths:
        path = next(filter(os.path.exists, (wanted, *wanted.parents)))
        kind = mount(path, "FSTYPE")
        if kind != allowed_kind and _is_in_memory(path, kind) and not is_image():
            return (f"{path} is reset at each boot ({kind}); turn that off, as with Performance "
                    "Options, Overlay File System in 'sudo raspi-config', then reboot and try "
                    "again")
    return ""


def need_lasting(*paths: Path) -> None:
    """Refuse to save what no boot would see. An initramfs may be built from the saved files."""
    if reason := why_lost(*paths, allowed_kind=INITRAMFS):
        raise Error(reason)


def report(if_it_lasts: str = "") -> None:
    """After saving or deleting, warn if the next boot undoes it, or else print the message."""
    if reason := why_lost(*PLACES):
        complain(f"warning: the next boot undoes this, since {reason}")
    elif if_it_lasts:
        print(if_it_lasts)


@contextlib.contextmanager
def open_folder(path: Path) -> Iterator[int]:
    descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def write(path: Path, data: bytes, keep_mode: bool = False) -> None:
    """Leave either the old file or the whole new one, even if the power fails."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{path.name}.pagelcd.tmp")
    try:
        with open(temporary, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if keep_mode:
            with contextlib.suppress(OSError):  # A new file has no mode to keep, nor has FAT.
                shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None
    with open_folder(path.parent) as folder:
        os.fsync(folder)
