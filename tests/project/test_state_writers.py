# SPDX-License-Identifier: GPL-2.0
"""Each part of struct pagelcd is written only by the file of its name.

The compiler checks that: in every other file the part is const. So a write is refused, and so is
a pointer through which one could be made.
"""

import re

import pytest

from harness import build
from harness.kernels import kernel

pytestmark = pytest.mark.deep

HEADER = "drivers/core/pagelcd_core.h"
PARTS = "poll", "vblank", "worker", "pending", "power", "status"


def compile_core(out, file="", addition=""):
    tree = build.read_sources(with_tests=False)
    for part in PARTS:
        tree[HEADER], count = re.subn(
            rf"^\t(struct pagelcd_{part} {part};)",
            rf"#ifndef WRITES_{part}\nconst\n#endif\n\1", tree[HEADER], flags=re.M)
        assert count == 1
        tree["Kbuild"] += f"CFLAGS_drivers/core/pagelcd_{part}.o += -DWRITES_{part}\n"
    names = [file] if file else [name for name in tree if re.match(r"drivers/core/.*\.c", name)]
    build.update(out, tree | {name: tree[name] + addition for name in names})
    objects = [name[:-1] + "o" for name in names if "pipe_direct" not in name]
    build.kbuild(kernel("6.12"), out, "W=1", *objects[1:], target=objects[0])


def test_each_state_has_one_writer(tmp_path):
    compile_core(tmp_path)
    assert len(list(tmp_path.glob("drivers/core/*.o"))) > len(PARTS)


@pytest.mark.parametrize("write", [
    "lcd->pending.stopped = true;",
    "struct pagelcd_status *status = &lcd->status; status->explained = true;"])
def test_a_second_writer_is_caught(tmp_path, write):
    with pytest.raises(RuntimeError, match="read-only|discards .const. qualifier"):
        compile_core(tmp_path, "drivers/core/pagelcd_power.c",
                     f"static void __used stray(struct pagelcd *lcd) {{ {write} }}")
