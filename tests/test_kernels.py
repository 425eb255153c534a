# SPDX-License-Identifier: GPL-2.0
"""The build on kernels that are not booted, and on one that lacks something."""

import shutil

import pytest

from harness import build
from harness.cache import TOP, run
from harness.kernels import kernel


@pytest.mark.parametrize("linux, version", [("6.1-armv6", "ARMv6"), ("6.12-armv7", "ARMv7")])
def test_builds_for_32_bit_arm(linux, version):
    modules = build.modules(kernel(linux))
    assert len(modules) == 3
    assert all(version in run("modinfo", "-F", "vermagic", module) for module in modules)


@pytest.mark.parametrize("option, named", [
    ("CONFIG_DRM_GEM_SHMEM_HELPER", "CONFIG_DRM_GEM_SHMEM_HELPER"),
    ("CONFIG_SPI_MASTER", "CONFIG_SPI")])
def test_a_missing_option_is_named(tmp_path, option, named):
    shutil.copy(TOP / "Kbuild", tmp_path)
    shutil.copytree(TOP / "drivers", tmp_path / "drivers")
    with pytest.raises(RuntimeError, match=f"pagelcd needs {named}, which this kernel lacks"):
        build.kbuild(kernel("6.12"), tmp_path, f"{option}=")


def test_missing_headers_are_named(tmp_path):
    with pytest.raises(RuntimeError, match=f"no kernel headers in {tmp_path}"):
        run("make", "modules", f"KDIR={tmp_path}", cwd=TOP)
