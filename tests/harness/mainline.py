# SPDX-License-Identifier: GPL-2.0
"""Mainline DRM drivers that Debian's kernels leave out, from Debian's kernel source."""

import shutil
from pathlib import Path

from .build import kbuild
from .cache import cached, run
from .debian import Archive
from .kernels import STOCK, kernel


def modules(linux: str, directory: str, *names: str) -> list[Path]:
    """Build one-file modules of drivers/gpu/drm/DIRECTORY for a stock kernel."""
    def build(out: Path) -> None:
        source = f"linux-source-{linux}"
        Archive(STOCK[linux][0], "arm64").unpack(out, source)
        run("tar", "-xf", out / f"usr/src/{source}.tar.xz", "--no-same-owner", "-C", out,
            "--strip-components=5", f"{source}/drivers/gpu/drm/{directory}")
        shutil.rmtree(out / "usr")
        (out / "Kbuild").write_text("".join(f"obj-m += {name}.o\n" for name in names))
        kbuild(kernel(linux), out, "CONFIG_DEBUG_INFO_BTF_MODULES=")

    out = cached(f"mainline-{directory}", [kernel(linux).release, *names], build)
    return [out / f"{name}.ko" for name in names]
