# SPDX-License-Identifier: GPL-2.0
"""Reads the running device tree, in which each property is a file. A missing one is empty."""

import contextlib
import os
import re
import struct
from pathlib import Path

TREE = "sys/firmware/devicetree/base"


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def text(path: Path) -> str:
    return os.fsdecode(_read(path).rstrip(b"\0"))


def cell(path: Path) -> int:
    return int.from_bytes(_read(path), "big")


def cells(path: Path) -> list[int]:
    return [int.from_bytes(word, "big") for word in re.findall(b"....", _read(path), re.S)]


def gpio_lines(path: Path) -> list[tuple[int, int, int]]:
    """Read a list of (controller, pin, flags), as every Pi's GPIO controller takes them."""
    data = _read(path)
    return [] if len(data) % 12 else list(struct.iter_unpack(">III", data))


def is_enabled(node: Path) -> bool:
    return (_read(node / "status") or b"ok").startswith(b"ok")


def labelled(root: Path, label: str) -> Path | None:
    path = text(root / TREE / "__symbols__" / label).strip("/")
    return root / TREE / path if path else None


def tree_path(path: str) -> str:
    """Turn a node's folder, as find and Tab give it, into its path in the tree."""
    return re.sub(f"^/(proc/device-tree|{TREE})(?=/)", "", re.sub("/+", "/", path)).rstrip("/")


def node_at(root: Path, path: str) -> Path | None:
    """Find a node by its path or alias."""
    full = path if path.startswith("/") else text(root / TREE / "aliases" / path)
    node = root / TREE / full.lstrip("/")
    return node if full and node.is_dir() else None


def bus_name(path: str) -> str:
    """Name an I2C bus after its path or alias, as udev's rule does."""
    return re.sub("[^a-z0-9]", "_", path.removeprefix("/soc/").removeprefix("/"))


def board(root: Path) -> str:
    return text(root / TREE / "model")


def is_running(root: Path) -> bool:
    """In a chroot, /sys describes the machine that prepares the image."""
    with contextlib.suppress(OSError):
        return root != Path("/") or root.samefile("/proc/1/root")
    return True
