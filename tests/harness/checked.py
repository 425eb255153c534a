# SPDX-License-Identifier: GPL-2.0
"""Runs scripts in the kernel that checks itself, and gathers what it found."""

import base64
import json
import os
import re
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import build
from .checkout import run
from .kernels import kernel
from .pi import COUNTED, Pi, Run

# Every CPU is a thread of its own. Races are then real, but a run does not repeat.
THREADED = ("-accel", "tcg,thread=multi")

REPORT = re.compile(r"BUG|WARNING|Oops|UBSAN|KASAN|INFO: |ERROR: of_|kmemleak: \d|Call trace")

DRIVERS = "pagelcd-st7567 pagelcd-sbn0064g pagelcd-ssd1306 pagelcd-pcd8544"

# kmemleak reports only what was unreferenced in two scans, and is five seconds old.
EPILOGUE = f"""
for module in pagelcd_test {DRIVERS.replace("-", "_")} pagelcd; do
    if [ -d /sys/module/$module ]; then rmmod $module; fi
done
sleep 6
echo scan >/sys/kernel/debug/kmemleak
echo scan >/sys/kernel/debug/kmemleak
cat /sys/kernel/debug/kmemleak
grep 'debug_locks:' /proc/lockdep_stats
for file in $(find /sys/kernel/debug/gcov -name '*.gcda'); do
    base64 "$file" | sed "s|^|gcov ${{file##*/}} |"
done
"""


def run_checked(script: str, cmdline: str = "", mutations: Sequence[build.Mutation] = (),
                timeout: int = 1800, tree: str = "", programs: Sequence[str] = ()) -> Run:
    """Load the drivers, run the script, unload everything and look for leaks."""
    pi = Pi(linux="debug", modules=build.modules(kernel("debug"), mutations),
            qemu=THREADED if os.environ.get("PAGELCD_THREADED") else COUNTED,
            programs=["stress", "starve", "keys", *programs], tree=tree,
            cmdline=f"log_buf_len=16M {cmdline}")
    return pi.run(f"modprobe -a {DRIVERS}\n{script}\n{EPILOGUE}", timeout)


def reports(result: Run) -> str:
    """Return what the kernel's checkers complained of, with some context."""
    first = next((n for n, line in enumerate(result.log) if REPORT.search(line)), None)
    found = [] if first is None else result.log[first:first + 80]
    if "unreferenced object" in result.output:
        found.append(result.output[result.output.index("unreferenced object"):][:4000])
    if not re.search(r"debug_locks: +1", result.output):
        found.append("lockdep turned itself off")
    return "\n".join(found)


def figures(result: Run, program: str) -> list[dict[str, int]]:
    """Read a program's lines of the form 'PROGRAM: NAME=NUMBER...'."""
    return [{name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", line)}
            for line in re.findall(rf"^{program}: .*", result.output, re.M)]


def _line_counts(result: Run) -> Iterable[tuple[str, int, int]]:
    data: dict[str, bytes] = defaultdict(bytes)
    for name, text in re.findall(r"^gcov (\S+) (\S+)$", result.output, re.M):
        data[name] += base64.b64decode(text)
    notes = build.modules(kernel("debug"))[0].parent
    with tempfile.TemporaryDirectory() as work:
        for name, content in data.items():
            path = Path(work, name)
            path.write_bytes(content)
            shutil.copy(notes / path.with_suffix(".gcno").name, work)
            report = run("aarch64-linux-gnu-gcov", "--json-format", "--stdout", path)
            for file in json.loads(report)["files"]:
                if Path(file["file"]).name == path.with_suffix(".c").name:
                    yield from ((Path(file["file"]).name, line["line_number"], line["count"])
                                for line in file["lines"])


def coverage(*results: Run) -> dict[tuple[str, int], bool]:
    """Tell, for each line of code in the drivers' C files, whether any run reached it."""
    reached: dict[tuple[str, int], bool] = defaultdict(bool)
    for result in results:
        for file, line, count in _line_counts(result):
            reached[file, line] |= count > 0
    return reached
