# SPDX-License-Identifier: GPL-2.0
"""Linters on all code, and type checkers on what is not a test."""

import re

import pytest

from harness import build
from harness.checkout import TOP, run, sources
from harness.kernels import kernel, source_tree

CODE = [path.relative_to(TOP) for path in sources(
    "*", ".ci/*", "debian/*", "drivers/**/*", "dts-overlays/*", "kunit/*", "tests/**/*",
    "tools/**/*", "Documentation/examples/*")
    if path.suffix not in (".o", ".ko", ".cmd", ".mod", ".dtbo", ".png", ".pyc")
    and path != TOP / "pagelcd-draw" and not path.name.startswith(".checkpatch-")]


def written_in(suffix, interpreter):
    return [path for path in CODE if path.suffix == suffix
            or re.match(rf"#!\S+( \S*)?\b{interpreter}\b".encode(), (TOP / path).read_bytes())]


@pytest.mark.parametrize("directory", ["Documentation", "drivers", "kunit", "tests", "tools"])
def test_checkpatch(directory):
    files = [path for path in CODE if path.parts[0] == directory and path.suffix in (".c", ".h")]
    assert files
    # CONST_STRUCT: pagelcd_fbdev.c has to amend a copy of the helper's fb_ops.
    # MACRO_ARG_UNUSED: pagelcd_compat.h drops the arguments that older kernels do not take.
    ignored = "CONST_STRUCT,MACRO_ARG_UNUSED"
    # The examples have to use libdrm's names and types.
    ignored += ",CAMELCASE,PREFER_KERNEL_TYPES" * (directory == "Documentation")
    run(source_tree() / "scripts/checkpatch.pl", "--strict", "--no-tree", "--terse",
        "--show-types", "--no-summary", f"--ignore={ignored}", "--file", *files, cwd=TOP)


def test_kernel_doc():
    assert run(source_tree() / "scripts/kernel-doc", "-none", "-Wall",
               *sources("drivers/*/*.[ch]", "kunit/*.h")) == ""


def test_sparse_and_the_compilers_extra_warnings():
    assert [module.name for module in build.modules_file_by_file(kernel("6.12"))] == [
        "pagelcd-pcd8544.ko", "pagelcd-sbn0064g.ko", "pagelcd-ssd1306.ko", "pagelcd-st7567.ko",
        "pagelcd.ko"]


def test_shellcheck():
    run("shellcheck", "--external-sources", *written_in(".sh", "(ba)?sh"), "tools/pagelcdctl.bash",
        cwd=TOP)


def test_flake8():
    run("flake8", *written_in(".py", "python3"), cwd=TOP)


@pytest.mark.parametrize("directory", ["tools", "tests"])
def test_mypy(directory):
    run("mypy", "--scripts-are-modules",
        *(path for path in written_in(".py", "python3") if path.parts[0] == directory
          and not path.name.startswith("test_")), cwd=TOP)


def test_licence_lines():
    exempt = ("COPYING", "README.md", "changelog", "control", "copyright")
    assert [path for path in CODE if path.name not in exempt
            and b"SPDX-License-Identifier: " not in (TOP / path).read_bytes()[:200]] == []
