# SPDX-License-Identifier: GPL-2.0
"""Each module compiled as one unit, as DKMS and the image builders do it."""

import re

import pytest

from harness import build
from harness.checkout import run
from harness.kernels import WITHOUT_SIMPLE_PIPE, kernel

pytestmark = pytest.mark.deep

# Between them, these compile all of the drivers' code, and for 32 bits as well as 64.
each_kernel = pytest.mark.parametrize("name", ["6.1-v6", "6.12", WITHOUT_SIMPLE_PIPE])


def interface(module):
    """What a module says of itself, and offers to others"""
    return (sorted(run("modinfo", module).splitlines()[1:]),
            sorted(re.findall(r"__ksymtab_\w+", run("aarch64-linux-gnu-nm", module))))


@each_kernel
def test_the_units_make_the_same_modules(name):
    units, files = build.modules(kernel(name)), build.modules_file_by_file(kernel(name))
    assert list(map(interface, units)) == list(map(interface, files))


@each_kernel
def test_no_two_files_have_a_variable_of_one_name(name):
    """In one unit, C would make one variable of the two and say nothing."""
    for module in build.modules_file_by_file(kernel(name)):
        symbols = run("aarch64-linux-gnu-readelf", "--syms", "--wide", module)
        names = re.findall(r" OBJECT +LOCAL .* ([a-z]\w*)$", symbols, re.M)
        assert names and {name for name in names if names.count(name) > 1} == set()


def test_a_change_in_any_folder_changes_srcversion_and_clean_leaves_nothing(tmp_path):
    """DKMS does not replace a module by one that has the same srcversion."""
    def srcversion():
        build.kbuild(kernel("6.12"), tmp_path, "CONFIG_MODULE_SRCVERSION_ALL=y")
        return run("modinfo", "-F", "srcversion", tmp_path / "pagelcd.ko").strip()

    build.copy_sources(tmp_path)
    files, before = set(tmp_path.rglob("*")), srcversion()
    assert len(list(tmp_path.glob("*.unit.o"))) == 5 and not list(tmp_path.glob("drivers/*/*.o"))
    with open(tmp_path / "drivers/lib/pagelcd_plan.c", "a") as source:
        source.write("static_assert(1);\n")
    assert before and srcversion() != before
    build.kbuild(kernel("6.12"), tmp_path, target="clean")
    assert set(tmp_path.rglob("*")) == files
