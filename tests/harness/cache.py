# SPDX-License-Identifier: GPL-2.0
"""Build products, kept outside the checkout and named after their inputs."""

import fcntl
import hashlib
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

CACHE = Path(os.environ["PAGELCD_CACHE"])
JOBS = f"-j{os.cpu_count()}"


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
