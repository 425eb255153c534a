# SPDX-License-Identifier: GPL-2.0
"""Prints messages. They may quote files, so control characters in them are escaped."""

import errno
import os
import re
import sys
from pathlib import Path

APT = Path("/usr/bin/apt")


def escaped(text: str) -> str:
    """Escape control characters. A message may continue on indented lines."""
    return re.sub(r"\n(?!  )|[^\n -~]",
                  lambda found: found[0] if found[0].isprintable() else ascii(found[0])[1:-1], text)


def explain(error: OSError) -> str:
    message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, PermissionError) and os.geteuid():
        return f"{message}; try it with sudo"
    if error.errno == errno.EROFS and error.filename:
        path = Path(error.filename).resolve()
        mount = next(folder for folder in (path, *path.parents) if os.path.ismount(folder))
        return f"{message}; run 'sudo mount -o remount,rw {mount}' and try again"
    return message


def apt_or(packages: str, otherwise: str) -> str:
    """Say how to get what is missing. An image from Yocto or Buildroot has no apt."""
    return f"run 'sudo apt install {packages}'" if APT.exists() else otherwise


def say(*words: str) -> None:
    print(escaped(" ".join(words)))


def complain(message: str) -> None:
    sys.stdout.flush()
    print(f"pagelcdctl: {escaped(message)}", file=sys.stderr)
