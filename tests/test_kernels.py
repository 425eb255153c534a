# SPDX-License-Identifier: GPL-2.0
"""The build for 32 bits, and on a kernel that lacks something."""

import pytest

from harness import build
from harness.cache import TOP, run
from harness.kernels import kernel


@pytest.fixture
def checkout(tmp_path):
    build.copy_sources(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", ["6.1-v6", "6.12-v7"])
def test_32_bit_modules_load_for_the_same_devices(name):
    def aliases(linux):
        return sorted(run("modinfo", "-F", "alias", *build.modules(kernel(linux))).split())

    assert "spi:gy12864-1489" in aliases(name)
    assert aliases(name) == aliases("6.12")


@pytest.mark.parametrize("option, named", [
    ("CONFIG_DRM_GEM_SHMEM_HELPER", "CONFIG_DRM_GEM_SHMEM_HELPER"),
    ("CONFIG_SPI_MASTER", "CONFIG_SPI")])
def test_a_missing_option_is_named(checkout, option, named):
    with pytest.raises(RuntimeError, match=f"pagelcd needs {named}, which this kernel lacks"):
        build.kbuild(kernel("6.12"), checkout, f"{option}=")


def test_missing_headers_are_named(tmp_path):
    with pytest.raises(RuntimeError, match=f"no kernel headers in {tmp_path}"):
        run("make", "modules", f"KDIR={tmp_path}", cwd=TOP)
