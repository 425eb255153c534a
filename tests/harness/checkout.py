# SPDX-License-Identifier: GPL-2.0
"""The checkout's files, and running commands. This needs no toolbox."""

import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def run(*command: str | Path, cwd: Path | None = None, stdin: str = "") -> str:
    """Return all that a command prints; raise with it if the command fails."""
    done = subprocess.run(command, cwd=cwd, input=stdin, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))}\n{done.stdout[-8000:]}")
    return done.stdout


def generated(path: Path) -> bool:
    """Tell whether this is a C file that Kbuild wrote."""
    return path.name.endswith((".mod.c", ".unit.c"))


def sources(*patterns: str) -> list[Path]:
    """List the checkout's files that match, without what Kbuild generates."""
    return sorted(path for pattern in patterns for path in TOP.glob(pattern)
                  if path.is_file() and not generated(path))


def rewrite(path: Path, text: str) -> None:
    """Spare a file that holds this already, for make's sake. Others may be links: replace them."""
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.write_text(text)
