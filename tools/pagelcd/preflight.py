# SPDX-License-Identifier: GPL-2.0
"""What the installer and the package ask about the system: python3 -m pagelcd.preflight NAME."""

import os
import re
import sys
from pathlib import Path

from . import Error
from .config.boot_partition import find_config
from .config.overlay import Overlay
from .facts import PANELS
from .system.kernel_headers import (has_modules, installed_kernels, meta_packages, next_kernel,
                                    package, remedy)
from .system.storage import is_image, mount, why_lost

ROOT = Path("/")
WRITTEN = ["/", "/etc", "/usr", "/usr/local", "/usr/src", "/lib/modules", "/var/lib"]


def _boot_partition() -> str | None:
    try:
        return str(find_config(ROOT).parent)
    except Error:
        return None


def config() -> None:
    """Print where config.txt is. Other boards have none."""
    print(_boot_partition() or "")


def storage() -> None:
    """Fail unless changes can be made, and will be there after a reboot."""
    for path in filter(os.path.exists, filter(None, [*WRITTEN, _boot_partition()])):
        if reason := why_lost(Path(path)):
            raise Error(reason)
        if os.statvfs(path).f_flag & os.ST_RDONLY:
            raise Error(f"{path} is read-only; run 'sudo mount -o remount,rw "
                        f"{mount(path, 'TARGET') or path}' and try again")


def _target() -> tuple[str, str]:
    """Return the kernel that must get the modules, and the package of headers that it lacks."""
    errors = []
    # Nothing says which of an image's kernels will be booted.
    for release in installed_kernels(ROOT) if is_image() else [next_kernel(ROOT)]:
        try:
            return release, package(ROOT, release)
        except Error as error:
            errors.append(error)
    raise errors[0] if errors else Error("/lib/modules holds no kernel; install one first")


def kernel() -> None:
    """Print the kernel to build for and its missing package, or fail if no headers can be had."""
    print(*_target())


def headers() -> None:
    """Print the packages that bring the headers of later kernels."""
    print(*meta_packages())


def _display_word(word: str) -> str:
    """Turn one of make's arguments into a panel or a parameter. Drop the build's variables."""
    name, has_value, value = word.partition("=")
    ours = name.lower().replace("_", "-")
    if name == "DESTDIR":
        raise Error("DESTDIR is empty; leave it out to install on the running system")
    if name in ("PREFIX", "PYTHON_SITE"):
        raise Error(f"{word} needs DESTDIR; see Documentation/image-builders.md")
    if has_value and re.fullmatch("panel|param(eter)?s?", ours):
        return value
    if any(Overlay(panel).knows(ours) for panel in PANELS):
        return ours + has_value + value
    if has_value and (name.isupper() or name.endswith("_proxy")):
        print(f"pagelcd: {name} is no parameter of a display, and is left to apt and the build",
              file=sys.stderr)
        return ""
    return word


def words() -> None:
    """Print the panel, and then its parameters."""
    print(*sorted(map(_display_word, sys.argv[2:]), key=lambda word: word not in PANELS))


def modules() -> None:
    """Fail unless the kernel modules are built for the kernel that will boot."""
    release, _ = _target()
    if not has_modules(ROOT, release):
        raise Error(f"the kernel modules are not built for {release}; {remedy(ROOT, release)}")


if __name__ == "__main__":
    try:
        {question.__name__: question
         for question in (config, storage, kernel, headers, words, modules)}[sys.argv[1]]()
    except Error as error:
        sys.exit(f"pagelcd: {error}")
