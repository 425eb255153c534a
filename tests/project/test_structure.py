# SPDX-License-Identifier: GPL-2.0
"""The rules of Documentation/architecture.md that the compiler does not hold us to."""

import ast
import graphlib
import importlib.util
import re
import sys

from harness.checkout import TOP, run, sources

FILES = {path: path.read_text() for path in sources("drivers/*/*.c")}
# From the top down. The first four are ways in, and the last three may be used by all.
LAYERS = "luma cli completion preflight commands draw config system output facts __init__".split()


def test_calls_run_one_way():
    defined = {name: path for path, text in FILES.items()
               for name in re.findall(r"^(?!static)\w[\w *]*?(\w+)\([^;{]*\)\n\{", text, re.M)}
    calls = {path: {defined[name] for name in re.findall(r"\w+", text) if name in defined} - {path}
             for path, text in FILES.items() for text in [re.sub(r"(?s)/\*.*?\*/", "", text)]}
    assert len(defined) > 50
    graphlib.TopologicalSorter(calls).prepare()


def test_only_the_planes_update_reads_a_framebuffer():
    assert {path.name for path, text in FILES.items()
            if re.search(r"= pagelcd_fb_source\(|_vmap\(", text)} == {"pagelcd_damage.c"}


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
        "cli", "commands", "commands._play", "commands.show", "draw", "draw.font_files",
        "draw.fonts", "draw.screen", "draw.terminal", "draw.text", "facts", "output", "system",
        "system.devicetree", "system.framebuffer", "system.panels", "system.sharing",
        "system.terminals"}
    assert not loaded & {"dataclasses", "datetime", "difflib", "json", "shutil", "socket",
                         "subprocess"}
