# SPDX-License-Identifier: GPL-2.0
"""Files that are kept for later boots."""

import os
from pathlib import Path

FOLDER = Path("/var/lib/pagelcd")


def write(file: Path, data: bytes) -> None:
    """A Pi is often switched off at the plug."""
    file.parent.mkdir(parents=True, exist_ok=True)
    new = file.with_name(f"{file.name}.new")
    with open(new, "wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    new.replace(file)
