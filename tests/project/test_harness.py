# SPDX-License-Identifier: GPL-2.0
"""The harness gets by when Debian's archive is in flux, out of reach or ahead of it."""

import os
import re
import subprocess
import sys

import pytest

from harness import debian, kernel_fixes, kernels
from harness.checkout import TOP, run

HEADERS = ("linux-headers-6.1.0-{0}-common, linux-kbuild-6.1, "
           "linux-image-6.1.0-{0}-arm64 | linux-image-6.1.0-{0}-arm64-unsigned")


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """An archive whose meta-packages and two newest kernels lack a part."""
    packages = {"linux-kbuild-6.1": "", "linux-headers-arm64": "linux-headers-6.1.0-12-arm64",
                **{f"linux-headers-6.1.0-{n}-arm64": HEADERS.format(n) for n in (8, 9, 10, 11)},
                **{f"linux-headers-6.1.0-{n}-common": "" for n in (8, 9, 10)},
                **{f"linux-image-6.1.0-{n}-arm64": "" for n in (8, 9, 11)}}
    for arch in {"arm64", kernels.HOST_ARCH}:
        (index := tmp_path / f"mirror/dists/test/main/binary-{arch}").mkdir(parents=True)
        (index / "Packages").write_text("".join(
            f"Package: {name}\nVersion: 1\nArchitecture: all\nDepends: {needs or 'libc6'}\n"
            "Filename: none\nSize: 1\n\n" for name, needs in packages.items()))
    monkeypatch.setenv("PAGELCD_MIRROR_IN_USE", f"[trusted=yes] copy:{tmp_path}/mirror")
    monkeypatch.setattr(debian, "CACHE", tmp_path)
    return tmp_path / "mirror"


def test_the_newest_complete_kernel_is_taken(mirror):
    assert kernels.newest_release(debian.Archive("test", "arm64"), "arm64") == "6.1.0-9-arm64"


def test_old_lists_serve_while_the_mirror_is_out_of_reach(mirror, monkeypatch):
    archive = debian.Archive("test", "arm64")
    before = archive.names("linux-")
    mirror.rename(mirror.with_name("gone"))
    monkeypatch.setattr(debian, "LIST_LIFETIME_S", -1)
    with pytest.warns(UserWarning, match="cannot reach the mirror"):
        assert archive.names("linux-") == before != []


def test_a_patch_that_no_longer_applies_is_named(tmp_path):
    (drm := tmp_path / "drivers/gpu/drm").mkdir(parents=True)
    for name, old, _ in kernel_fixes.FIXES:
        with open(drm / name, "a") as file:
            file.write(old * (name != "drm_client_modeset.c"))
    with pytest.warns(UserWarning, match="drm_client_modeset.c .* no longer applies") as warnings:
        kernel_fixes.apply(tmp_path)
    assert len(warnings) == 1


def test_the_python_tests_need_nothing_else(tmp_path):
    for module in "PIL", "libfdt", "elftools":
        (tmp_path / f"{module}.py").write_text("raise ImportError")
    plain = re.search("PLAIN_PYTHON := (.*)", (TOP / "Makefile").read_text())[1].split()
    done = subprocess.run([sys.executable, "-B", "-m", "pytest", "-q", *plain], cwd=TOP,
                          env={"PATH": str(tmp_path), "PYTHONPATH": str(tmp_path)},
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.deep
def test_the_emulated_pi_boots_a_kernel_from_its_build_folder():
    said = run("env", f"PAGELCD_KERNEL={kernels.debug_folder()}", "pytest", "-v",
               "tests/drivers/test_panels.py::test_pictures[ssd1306-own]", cwd=TOP)
    assert "1 passed, 0 failed" in said.splitlines()


def test_the_total_reports_skips(tmp_path):
    (tmp_path / "test_it.py").write_text("import pytest\ndef test_a(): pytest.skip()\n"
                                         "def test_b(): pass")
    assert run("pytest", "-p", "harness.totals", cwd=tmp_path).splitlines()[-2:] == \
        ["1 skipped", "1 passed, 0 failed"]


def test_a_folder_without_a_kernel_is_refused(tmp_path):
    done = subprocess.run([sys.executable, "-c", "import harness.kernels as k; k.kernel('own')"],
                          env=os.environ | {"PAGELCD_KERNEL": str(tmp_path)}, capture_output=True)
    assert b"Image is missing; build an arm64 kernel there" in done.stderr


def test_make_help_lists_every_target():
    listed = {line.split()[0] for line in run("make", "help", cwd=TOP).splitlines()}
    rules = (TOP / "Makefile").read_text() + (TOP / "tools/installer/install.mk").read_text()
    assert listed == set(re.findall(r"^([a-z_-]+):", rules, re.M))
