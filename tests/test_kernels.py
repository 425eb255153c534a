# SPDX-License-Identifier: GPL-2.0
"""The build on kernels that are not booted, and on one that lacks something."""

import pytest

from harness import build
from harness.cache import JOBS, TOP, run
from harness.kernels import kernel


@pytest.fixture
def checkout(tmp_path):
    build.copy_sources(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name, version", [("6.1-armv6", "v6"), ("6.12-armv7", "v7")])
def test_links_for_32_bit_arm(checkout, name, version):
    """Debian's modpost for 64-bit hosts misreads 32-bit modules, so check the symbols here."""
    linux = kernel(name)
    objects = ["pagelcd.o", "pagelcd-st7567.o", "pagelcd-sbn0064g.o"]
    run("make", "-s", "-C", linux.headers, JOBS, *linux.make, f"M={checkout}", "W=1",
        "KCFLAGS=-Werror", *objects)

    def symbols(option):
        return set(run("arm-linux-gnueabi-nm", "-j", option, *objects, cwd=checkout).split())

    exported = {line.split()[1] for line in (linux.headers / "Module.symvers").open()}
    assert run("readelf", "-A", *objects, cwd=checkout).count(f"Tag_CPU_arch: {version}") == 3
    assert symbols("--undefined-only") - symbols("--defined-only") - exported == {"__this_module"}


@pytest.mark.parametrize("option, named", [
    ("CONFIG_DRM_GEM_SHMEM_HELPER", "CONFIG_DRM_GEM_SHMEM_HELPER"),
    ("CONFIG_SPI_MASTER", "CONFIG_SPI")])
def test_a_missing_option_is_named(checkout, option, named):
    with pytest.raises(RuntimeError, match=f"pagelcd needs {named}, which this kernel lacks"):
        build.kbuild(kernel("6.12"), checkout, f"{option}=")


def test_missing_headers_are_named(tmp_path):
    with pytest.raises(RuntimeError, match=f"no kernel headers in {tmp_path}"):
        run("make", "modules", f"KDIR={tmp_path}", cwd=TOP)
