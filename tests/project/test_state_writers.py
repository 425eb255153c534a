# SPDX-License-Identifier: GPL-2.0
"""Each part of struct pagelcd and struct pagelcd_extras is written only by the file of its name.

The compiler checks that: in every other file the part is const. So a write is refused, and so is
a pointer through which one could be made.
"""

import re

import pytest

from harness import build
from harness.kernels import kernel

pytestmark = pytest.mark.deep

PARTS = {"drivers/core/pagelcd_core.h": ["vblank", "worker", "pending", "power", "status"],
         "drivers/extras/pagelcd_extras.h": ["poll", "notices", "blanking"]}


def compile_core(out, file="", addition=""):
    tree = build.read_sources(with_tests=False)
    for header, parts in PARTS.items():
        for part in parts:
            tree[header], count = re.subn(
                rf"^\t(struct pagelcd_{part} {part};)",
                rf"#ifndef WRITES_{part}\nconst\n#endif\n\1", tree[header], flags=re.M)
            assert count == 1
            tree["Kbuild"] += (f"CFLAGS_{header.rpartition('/')[0]}/pagelcd_{part}.o += "
                               f"-DWRITES_{part}\n")
    names = [file] if file else [name for name in tree
                                 if re.match(r"drivers/(core|extras)/.*\.c", name)]
    build.update(out, tree | {name: tree[name] + addition for name in names})
    objects = [name[:-1] + "o" for name in names if "pipe_direct" not in name]
    build.kbuild(kernel("6.12"), out, "W=1", *objects[1:], target=objects[0])


def test_each_state_has_one_writer(tmp_path):
    compile_core(tmp_path)
    assert len(list(tmp_path.glob("drivers/*/*.o"))) > sum(map(len, PARTS.values()))


@pytest.mark.parametrize("write", [
    "lcd->pending.stale = true;",
    "struct pagelcd_status *status = &lcd->status; status->explained = true;"])
def test_a_second_writer_is_caught(tmp_path, write):
    with pytest.raises(RuntimeError, match="read-only|discards .const. qualifier"):
        compile_core(tmp_path, "drivers/core/pagelcd_power.c",
                     f"static void __used stray(struct pagelcd *lcd) {{ {write} }}")
