# SPDX-License-Identifier: GPL-2.0
"""Unpacks Debian packages of any suite and architecture, without installing."""

import os
import re
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

from .cache import CACHE, locked
from .checkout import run

LIST_LIFETIME_S = 3600


@dataclass(frozen=True)
class Archive:
    suite: str
    arch: str

    def apt(self, tool: str, *args: str, cwd: Path | None = None) -> str:
        """Run an apt tool on private state in which nothing is installed."""
        name = f"{self.suite}-{self.arch}"
        state = CACHE / "apt" / name
        options = [f"-o{option}" for option in (
            f"APT::Architecture={self.arch}", f"APT::Architectures={self.arch}",
            "APT::Install-Recommends=false", "APT::Sandbox::User=root", "Acquire::Retries=3",
            "Acquire::Retries::Delay::Maximum=1", "Acquire::Languages=none",
            "Dir::Cache::srcpkgcache=",
            f"Dir::State={state}", f"Dir::State::status={state}/status",
            f"Dir::Cache={state}", f"Dir::Etc::SourceList={state}/sources.list",
            "Dir::Etc::SourceParts=/dev/null")]
        stamp = state / "updated"
        with locked(f"apt-{name}"):
            if not stamp.exists() or time.time() - stamp.stat().st_mtime > LIST_LIFETIME_S:
                (state / "lists/partial").mkdir(parents=True, exist_ok=True)
                (state / "status").touch()
                (state / "sources.list").write_text(
                    f"deb {os.environ['PAGELCD_MIRROR_IN_USE']} {self.suite} main\n")
                try:
                    run("apt-get", *options, "--error-on=any", "update")
                except RuntimeError:
                    if not stamp.exists():
                        raise
                    warnings.warn(f"cannot reach the mirror; using the last list of {name}")
                stamp.touch()
            return run(tool, *options, *args, cwd=cwd)

    def names(self, prefix: str) -> list[str]:
        """List the packages that can be downloaded, and whose names start like this."""
        return self.apt("apt-cache", "pkgnames", prefix).split()

    def dependencies(self, package: str, pattern: str) -> list[str]:
        """List the direct dependencies whose names start like this, whether or not they exist."""
        return re.findall(rf"Depends: <?({pattern}[^\s:>]*)",
                          self.apt("apt-cache", "depends", package))

    def unpack(self, out: Path, *packages: str, dependencies: bool = False) -> None:
        with tempfile.TemporaryDirectory() as debs:
            if dependencies:
                self.apt("apt-get", f"-oDir::Cache::archives={debs}", "install", "--yes",
                         "--download-only", *packages)
            else:
                self.apt("apt-get", "download", *packages, cwd=Path(debs))
            for deb in sorted(Path(debs).glob("*.deb")):
                run("sh", "-c", 'dpkg-deb --fsys-tarfile "$1" | '
                    'tar -x --no-same-owner --keep-directory-symlink -C "$2"', "-", deb, out)
