# SPDX-License-Identifier: GPL-2.0
"""The rules of Documentation/architecture.md that the compiler does not hold us to."""

import ast
import graphlib
import importlib.util
import re
import sys

import pytest

from harness.checkout import TOP, run, sources

FILES = {f"{path.parent.name}/{path.name}": re.sub(r"(?s)/\*.*?\*/", "", path.read_text())
         for path in sources("drivers/*/*.[ch]")}
# The folders that each may use beside its own. Any other is a chip's.
USES = {"lib": [], "core": ["lib"], "serial": ["core", "lib"],
        "extras": ["fbdev", "core", "lib"], "fbdev": ["extras", "core", "lib"]}
CHIP_USES = ["serial", "core", "lib"]
# From the top down. The first four are ways in, and the last three may be used by all.
LAYERS = "luma cli completion preflight commands draw config system output facts __init__".split()


def uses(files):
    """Yield each file with one that it includes, or whose function it names. Hooks do not count."""
    defined = {name: file for file, text in files.items() for name in re.findall(
        r"^(?!static (?!inline|__always))\w[\w *]*?(\w+)\([^;{]*\)\n\{", text, re.M)}
    hooks = set(re.findall(r"\bpagelcd_extras_\w+", files["core/pagelcd_hooks.h"]))
    assert len(defined) > 50 and len(hooks) <= 8
    for file, text in files.items():
        names = set(re.findall(r"\w+", text)) - hooks
        others = {defined[name] for name in names if name in defined}
        others |= set(re.findall(r'#include "\.\./(.*)"', text))
        yield from ((file, other) for other in others - {file, "core/pagelcd_compat.h"})


def upward(files):
    def may_use(folder):
        return [folder, *USES.get(folder, CHIP_USES)]

    return [(file, other) for file, other in uses(files)
            if other.split("/")[0] not in may_use(file.split("/")[0])]


def test_calls_run_one_way():
    assert upward(FILES) == []
    order = graphlib.TopologicalSorter()
    for file, other in uses(FILES):
        if file.endswith(".c"):
            order.add(file, other)
    order.prepare()


@pytest.mark.parametrize("file, planted", [
    ("lib/pagelcd_plan.c", "pagelcd_status_init(0);"), ("lib/pagelcd_plan.h", "to_pagelcd(0);"),
    ("core/pagelcd_power.c", "pagelcd_blanking_wake(0);"),
    ("core/pagelcd_core.h", '#include "../fbdev/pagelcd_fbdev.h"')])
def test_a_call_the_other_way_is_caught(file, planted):
    assert [caller for caller, _ in upward(FILES | {file: FILES[file] + planted})] == [file]


def files_with(pattern, *folders):
    return {file for file, text in FILES.items()
            if file.startswith(folders or "") and re.search(pattern, text)}


def test_only_the_planes_update_reads_a_framebuffer():
    assert files_with(r"to_drm_shadow_plane_state|_vmap\(") == {"core/pagelcd_damage.c"}


def test_the_core_is_an_ordinary_driver():
    assert sum(len(path.read_text().splitlines()) for path in
               sources("drivers/core/*.[ch]", "drivers/core/*.mk")) < 2500
    assert files_with(r"(?i)\bsleep\b|idle|console|keyboard|ioctl|current_work", "core") == set()


def test_the_extras_leave_the_cores_state_alone():
    assert files_with(r"(->|\.)(pending|worker|power|status|vblank)\b", "extras", "fbdev") == set()


def imports(path):
    """Yield the paths of the package's own modules that one imports, also inside a function."""
    package = ".".join(path.parent.relative_to(TOP / "tools").parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for name in node.names:
                yield next(file for module in (f"{base}.{name.name}", base)
                           for end in (".py", "/__init__.py")
                           if (file := TOP / "tools" / (module.replace(".", "/") + end)).exists())


def test_the_tools_imports_run_one_way():
    def layer(path):
        return LAYERS.index(path.relative_to(TOP / "tools/pagelcd").parts[0].removesuffix(".py"))

    graph = {path: set(imports(path)) for path in sources("tools/pagelcd/**/*.py")}
    assert sum(map(len, graph.values())) > 100
    assert [(path.name, other.name) for path, others in graph.items() for other in others
            if layer(other) < layer(path)] == []
    graphlib.TopologicalSorter(graph).prepare()


def test_show_loads_only_what_a_line_of_text_needs(tmp_path):
    said = run(sys.executable, "-B", "-c", f"""
import sys
before = set(sys.modules)
sys.path.insert(0, "{TOP}/tools")
from pagelcd.cli import main
main(["--root", "{tmp_path}", "show", "Hello"])
print(*set(sys.modules) - before)""")
    loaded = set(said.splitlines()[-1].split())
    assert {name.removeprefix("pagelcd.") for name in loaded if name.startswith("pagelcd.")} == {
        "cli", "commands", "commands._frames", "commands._play", "commands.show", "draw",
        "draw.font_files", "draw.fonts", "draw.screen", "draw.terminal", "draw.text", "facts",
        "output", "system", "system.devicetree", "system.framebuffer", "system.panels",
        "system.sharing", "system.terminals"}
    assert not loaded & {"dataclasses", "datetime", "difflib", "json", "shutil", "socket",
                         "subprocess"}
