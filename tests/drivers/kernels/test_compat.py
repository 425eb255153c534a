# SPDX-License-Identifier: GPL-2.0
"""What is built for which kernel, and the build on one that lacks something."""

import re

import pytest

from harness import build, future_headers
from harness.checkout import TOP, run
from harness.kernels import NEWEST, WITHOUT_SIMPLE_PIPE, kernel

pytestmark = pytest.mark.deep

PROBES = [TOP / "drivers/core/compat.mk", TOP / "drivers/fbdev/quirks.mk"]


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
        "no probe hook": "pagelcd_hooked_get_modes", "last node": "mapping_wrprotect_range",
        "stolen pages": "pagelcd_fbdev_destroy",
        "blank event": "pagelcd_filter_blank", "blank call": " nobody"}.items()
        if symbol in symbols}


@pytest.mark.parametrize("name, needed", [
    ("6.1", {"no probe hook", "blank event"}),
    ("6.12", {"no probe hook", "stolen pages", "blank event"}), ("backports", {"last node"})])
def test_a_kernel_gets_only_its_own_quirks(name, needed):
    assert quirks(build.modules(kernel(name))[-1]) == needed
    assert ("-DQUIRK_LINE_END" in probe(common_headers(name))) == (name != "backports")


def probe(tree):
    """Return the macros that the makefiles define for the headers in a tree."""
    return set(run("make", *(f"--file={name}" for name in PROBES), f"srctree={tree}",
                   "CONFIG_CC_VERSION_TEXT=gcc", "--eval=ccflags-y :=",
                   "--eval=flags:; @echo $(ccflags-y)").split())


def common_headers(name):
    return next(kernel(name).headers.parent.glob("*-common"))


@pytest.mark.parametrize("name", future_headers.CHANGES)
def test_later_headers_bring_no_quirk(name):
    assert probe(common_headers(name)) ^ probe(common_headers("backports")) == {
        "-DHAVE_CREATE_STATE", "-DHAVE_DRM_FBDEV_HELPER_H"}


@pytest.mark.parametrize("name", ["backports", *future_headers.CHANGES])
def test_the_simple_pipe_is_used_wherever_there_is_one(name):
    needed = run("aarch64-linux-gnu-nm", "--undefined-only", build.modules(kernel(name))[-1])
    assert ("drm_simple_display_pipe_init" in needed) == (name != WITHOUT_SIMPLE_PIPE)
    assert ("drm_mode_config_create_initial_state" in needed) == (name != "backports")


def test_sparse_on_the_direct_pipe(checkout):
    said = build.kbuild(kernel(WITHOUT_SIMPLE_PIPE), checkout, "C=2",
                        target="drivers/core/pagelcd_pipe_direct.o")
    assert not re.search(r"pagelcd\w*\.[ch]:\d+:\d+: (warning|error)", said), said


def probed_headers():
    text = "".join(name.read_text() for name in PROBES)
    return sorted({"drm/drm_fb_helper.h",
                   *re.findall(r"pagelcd-(?:has|lacks|member),([\w/]+\.h),", text)})


@pytest.mark.parametrize("header", probed_headers())
def test_a_missing_header_is_no_answer(tmp_path, header):
    run("cp", "-rs", common_headers("backports") / "include", tmp_path)
    (tmp_path / "include" / header).unlink()
    with pytest.raises(RuntimeError, match=f"pagelcd needs {header}, which this kernel lacks"):
        probe(tmp_path)


@pytest.mark.newest
@pytest.mark.parametrize("suite", NEWEST)
def test_debians_newest_headers(suite):
    try:
        linux = kernel(suite)
    except LookupError as error:
        if suite == "unstable":
            raise
        pytest.skip(str(error))
    print(f"{suite}: {linux.release}")
    assert len(build.modules_file_by_file(linux)) == 5


def test_a_new_kernel_whose_blanking_reaches_backlights(checkout):
    """Debian's has no CONFIG_FB_BACKLIGHT, so this is built and not run."""
    name = "drivers/fbdev/pagelcd_quirks.o"
    build.kbuild(kernel("backports"), checkout, "CONFIG_FB_BACKLIGHT=m", "W=1",
                 "KCPPFLAGS=-DCONFIG_FB_BACKLIGHT_MODULE=1", target=name)
    assert quirks(checkout / name) == {"blank call", "last node"}


def test_a_kernel_without_i2c(checkout):
    serial = "drivers/serial/pagelcd_serial_drv.o"
    (checkout / "no-i2c.h").write_text("#undef CONFIG_I2C\n")
    build.kbuild(kernel("6.12"), checkout, "CONFIG_I2C=", "W=1",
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
