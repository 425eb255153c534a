# SPDX-License-Identifier: GPL-2.0
"""What is built for which kernel, and the build on one that lacks something."""

import pytest

from harness import build
from harness.checkout import TOP, run
from harness.kernels import kernel

pytestmark = pytest.mark.deep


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


def quirks(module):
    """Name the quirks for fbdev that a module holds, by a symbol that each has or needs."""
    symbols = run("aarch64-linux-gnu-nm", module)
    return {name for name, symbol in {
        "line end": "pagelcd_quirk_written", "stolen pages": "pagelcd_fbdev_destroy",
        "blank event": "pagelcd_filter_blank", "blank call": " nobody"}.items()
        if symbol in symbols}


@pytest.mark.parametrize("name, needed", [
    ("6.1", {"line end", "blank event"}), ("6.12", {"line end", "stolen pages", "blank event"}),
    ("backports", set())])
def test_a_kernel_gets_only_its_own_quirks(name, needed):
    assert quirks(build.modules(kernel(name))[-1]) == needed


def test_a_new_kernel_whose_blanking_reaches_backlights(checkout):
    """Debian's has no CONFIG_FB_BACKLIGHT, so this is built and not run."""
    name = "drivers/fbdev/pagelcd_quirks.o"
    build.kbuild(kernel("backports"), checkout, "CONFIG_FB_BACKLIGHT=m", "W=1",
                 "KCPPFLAGS=-DCONFIG_FB_BACKLIGHT_MODULE=1", target=name)
    assert quirks(checkout / name) == {"blank call"}


def test_a_kernel_without_i2c(checkout):
    serial = "drivers/serial/pagelcd_serial_drv.o"
    (checkout / "no-i2c.h").write_text("#undef CONFIG_I2C\n")
    build.kbuild(kernel("6.12"), checkout, "CONFIG_I2C=",
                 f"CFLAGS_MODULE=-include {checkout}/no-i2c.h", target=serial)
    needed = run("aarch64-linux-gnu-nm", "--undefined-only", checkout / serial)
    assert "spi" in needed and "i2c" not in needed


@pytest.mark.parametrize("option, named", [
    ("CONFIG_DRM_GEM_SHMEM_HELPER", "CONFIG_DRM_GEM_SHMEM_HELPER"),
    ("CONFIG_SPI_MASTER", "CONFIG_SPI")])
def test_a_missing_option_is_named(checkout, option, named):
    with pytest.raises(RuntimeError, match=f"pagelcd needs {named}, which this kernel lacks"):
        build.kbuild(kernel("6.12"), checkout, f"{option}=")


def test_missing_headers_are_named(tmp_path):
    with pytest.raises(RuntimeError, match=f"no kernel headers in {tmp_path}"):
        run("make", "modules", f"KDIR={tmp_path}", cwd=TOP)
