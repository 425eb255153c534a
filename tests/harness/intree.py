# SPDX-License-Identifier: GPL-2.0
"""Linux 6.12 with the checkout in it, put there as Documentation/kernels.md says."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import build
from .cache import JOBS, cached, locked
from .checkout import TOP, run
from .kernels import HOST_ARCH, configure, link_source, source_tree

HOME = "drivers/gpu/drm/pagelcd"

# User-mode Linux runs on x86 only. Either way the clock skips the time in which nothing runs.
if HOST_ARCH == "amd64":
    ARCH, MACHINE = "um", ["--kconfig_add=CONFIG_UML_TIME_TRAVEL_SUPPORT=y"]
    SKIP_IDLE_TIME = "--kernel_args=time-travel=inf-cpu"
else:
    ARCH, MACHINE = HOST_ARCH, [f"--arch={HOST_ARCH}"]
    SKIP_IDLE_TIME = "--qemu_args=-icount shift=0,sleep=off"


@contextmanager
def _tree() -> Iterator[Path]:
    manual = (TOP / "Documentation/kernels.md").read_text()
    steps = "\n".join(re.findall(r"^sed -i .*", manual, re.M))

    def prepare(out: Path) -> None:
        link_source(out / "linux")
        run("sh", "-ec", steps, cwd=out / "linux")

    tree = cached("in-tree", [str(source_tree()), steps], prepare) / "linux"
    with locked("in-tree-build"):
        build.update(tree / HOME, build.read_sources(with_tests=True))
        yield tree


def kunit(*args: str) -> str:
    """Return the kernel's log. Failed cases are no error here, but a failed build is."""
    with _tree() as tree:
        (log := tree / ".kunit/test.log").unlink(missing_ok=True)
        try:
            run("tools/testing/kunit/kunit.py", "run", f"--kunitconfig={HOME}/kunit", *MACHINE,
                *args, cwd=tree)
        except RuntimeError:
            if not log.exists():
                raise
        return log.read_text(errors="replace")


def linked(changes: dict[str, str]) -> tuple[set[str], set[str]]:
    """Build KUnit's kernel with other options. Return its symbols, and our modules."""
    with _tree() as tree:
        out = tree / ".variant"
        if not out.exists():
            run("tools/testing/kunit/kunit.py", "build", f"--kunitconfig={HOME}/kunit", *MACHINE,
                cwd=tree)
            run("cp", "-a", tree / ".kunit", out)
        config = (tree / ".kunit/.config").read_text()
        options = dict(re.findall(r"^(CONFIG_\w+)=(.*)", config, re.M))
        configure(tree, out, (f"ARCH={ARCH}",), changes, options)
        said = run("make", "-s", "-C", out, JOBS, f"ARCH={ARCH}")
        if re.search("warning", said, re.I):
            raise RuntimeError(said)
        return (set((out / "System.map").read_text().split()),
                set(re.findall(r"(pagelcd[\w-]*)\.o", (out / "modules.order").read_text())))
