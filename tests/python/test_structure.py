# SPDX-License-Identifier: GPL-2.0
"""The rules of Documentation/architecture.md that the compiler does not hold us to."""

import graphlib
import re

from harness.checkout import sources

FILES = {path: path.read_text() for path in sources("drivers/*/*.c")}


def test_calls_run_one_way():
    defined = {name: path for path, text in FILES.items()
               for name in re.findall(r"^(?!static)\w[\w *]*?(\w+)\([^;{]*\)\n\{", text, re.M)}
    calls = {path: {defined[name] for name in re.findall(r"\w+", text) if name in defined} - {path}
             for path, text in FILES.items() for text in [re.sub(r"(?s)/\*.*?\*/", "", text)]}
    assert len(defined) > 50
    graphlib.TopologicalSorter(calls).prepare()


def test_each_state_has_one_writer():
    writes = r"(?:WRITE_ONCE\(|atomic64_\w+\(.*&)lcd->(\w+)\.|lcd->(\w+)\.[\w.]+ [-+|&]?= "
    written = {(path.stem.removeprefix("pagelcd_"), first or second)
               for path, text in FILES.items() for first, second in re.findall(writes, text)}
    assert {(file, state) for file, state in written if file != state} == {("vblank", "drm")}


def test_only_the_planes_update_reads_a_framebuffer():
    assert {path.name for path, text in FILES.items()
            if re.search(r"= pagelcd_fb_source\(|_vmap\(", text)} == {"pagelcd_damage.c"}
