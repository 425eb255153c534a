# SPDX-License-Identifier: GPL-2.0
"""Build products, kept outside the checkout and named after their inputs."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ["PAGELCD_CACHE"])
JOBS = f"-j{os.cpu_count()}"


def run(*command: str | Path, cwd: Path | None = None, stdin: str = "") -> str:
    """Return all that a command prints; raise with it if the command fails."""
    done = subprocess.run(command, cwd=cwd, input=stdin, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))}\n{done.stdout[-8000:]}")
    return done.stdout


def sources(*patterns: str) -> list[Path]:
    """List the checkout's files that match, without what Kbuild generates."""
    return sorted(path for pattern in patterns for path in TOP.glob(pattern)
                  if path.is_file() and not path.name.endswith(".mod.c"))


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Keep parallel test processes from doing the same work at once."""
    (CACHE / "locks").mkdir(exist_ok=True)
    with open(CACHE / "locks" / name, "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def cached(name: str, inputs: Iterable[str | Path], build: Callable[[Path], object]) -> Path:
    """Return a directory filled by build(), which runs once per set of inputs."""
    digest = hashlib.sha256()
    for item in inputs:
        digest.update(item.read_bytes() if isinstance(item, Path) else item.encode())
    out = CACHE / name / digest.hexdigest()[:12]
    done = out.with_suffix(".done")
    with locked(name):
        if not done.exists():
            print(f"making {name}", file=sys.stderr, flush=True)
            shutil.rmtree(out, ignore_errors=True)
            out.mkdir(parents=True)
            build(out)
        done.touch()
        # Keep the few most recently used, so that the cache stays bounded.
        for old in sorted(out.parent.glob("*.done"), key=os.path.getmtime)[:-6]:
            old.unlink()
            shutil.rmtree(old.with_suffix(""))
    return out
