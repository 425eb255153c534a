# SPDX-License-Identifier: GPL-2.0
"""The calls that Yocto and Buildroot make, and the manual's recipes for them.

Each runs with no Python on its PATH and no network, and can write only to its own folder.
"""

import hashlib
import re
import shutil

import pytest

from harness.checkout import TOP, run
from harness.cleanroot import MODULES
from harness.kernels import ARM64, configure, debug_folder, kernel, source_tree
from harness.manual import example, section
from pagelcd.commands.status import SUPPLIERS
from pagelcd.facts import PANELS

PAGE = "image-builders.md"
OVERLAYS = sorted(f"pagelcd-{panel}.dtbo" for panel in PANELS)
CROSS = "aarch64-linux-gnu-"
SITE = "/usr/lib/python3.14/site-packages"
# The build ID shows that LDFLAGS arrived.
COMPILER = dict(CC=f"{CROSS}gcc", CFLAGS="-O2", LDFLAGS="-Wl,--build-id=0x1cd01cd01cd01cd0")
# Yocto hides the host's programs, but for a list. These are on it.
HOST_TOOLS = """as awk basename bash cat cmp cp cpp cut dirname echo env expr false find gcc getconf
    grep head id install ld ln ls make md5sum mkdir mktemp mv printf readlink realpath rm rmdir sed
    sh sort tail test touch tr true uname uniq wc which xargs""".split()


class Builder:
    def __init__(self, path):
        self.path, self.source, self.image = path, path / "pagelcd", path / "image"
        shutil.copytree(TOP, self.source, ignore=shutil.ignore_patterns(
            ".*", "build", "tests", "*.o", "*.ko", "*.dtbo", "pagelcd-draw"))
        for folder in "bin", "tmp":
            (path / folder).mkdir()
        self.offer(*HOST_TOOLS, *(CROSS + name for name in (
            "gcc", "gcc-14", "ld", "ld.bfd", "ar", "nm", "objcopy", "objdump", "readelf", "strip")))

    def offer(self, *programs):
        for name in programs:
            (self.path / "bin" / name).symlink_to(shutil.which(name))

    def sh(self, script, **variables):
        return run("bwrap", "--unshare-net", "--unshare-user", "--uid", "1000",
                   "--ro-bind", "/", "/", "--dev", "/dev", "--bind", self.path, self.path,
                   "--chdir", self.source,
                   "env", "-i", f"PATH={self.path}/bin", f"TMPDIR={self.path}/tmp",
                   *(f"{name}={value}" for name, value in variables.items()), "sh", "-ec", script)

    def check_draw(self):
        assert re.search("AArch64.*Build ID: 1cd01cd01cd01cd0",
                         run("readelf", "-hn", self.image / "usr/bin/pagelcd-draw"), re.S)

    def check_image(self, release):
        self.check_draw()
        for source in self.image.glob("usr/share/pagelcd/**/*.py"):
            cache, = source.parent.glob(f"__pycache__/{source.stem}.*.pyc")
            # Flags of 3 mean a checked hash. A time would not survive the making of an image.
            assert cache.read_bytes()[4] == 3 and bytes(self.image) not in cache.read_bytes()
        modules = sorted(self.image.glob(f"lib/modules/{release}/*/*.ko*"))
        assert sorted(path.name.partition(".")[0] for path in modules) == MODULES
        assert run("modinfo", "-F", "vermagic", modules[0]).startswith(f"{release} ")
        assert str((self.image / SITE[1:] / "pagelcd").readlink()) == "/usr/share/pagelcd/pagelcd"
        assert "ssd1306" in run(self.image / "usr/bin/pagelcdctl", "list")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def builder(tmp_path):
    return Builder(tmp_path)


@pytest.mark.deep
def test_yocto(builder):
    """Its kernel has the source in one folder and the build in another, as our debug kernel has."""
    built, release = debug_folder(), kernel("debug").release
    recipe = example(PAGE, "Yocto")
    variables = dict(ARCH="arm64", CROSS_COMPILE=CROSS, KBUILD_OUTPUT=built, KERNEL_VERSION=release,
                     B=builder.source, D=builder.image, DEPLOYDIR=builder.path / "deploy",
                     prefix="/usr", bindir="/usr/bin", datadir="/usr/share",
                     PYTHON_SITEPACKAGES_DIR=SITE, PYTHON="/usr/bin/python3", **COMPILER)
    source = (built / "source").resolve()

    def task(script):
        """BitBake expands its variables before the shell runs, and the class unsets the flags."""
        script = re.sub(r"\$\{(\w+)\}", lambda name: str(variables[name[1]]), script)
        return builder.sh(f'oe_runmake() {{ make -j2 KERNEL_SRC={source} "$@"; }}\n'
                          f"unset CFLAGS LDFLAGS\n{script}", **variables)

    shared = (f'CC="{CROSS}gcc -fuse-ld=bfd" LD="{CROSS}ld.bfd " OBJCOPY="{CROSS}objcopy " '
              f'STRIP={CROSS}strip O={built} KBUILD_EXTRA_SYMBOLS=""')
    do_compile = (f'oe_runmake KERNEL_PATH={source} KERNEL_VERSION={release} AR="{CROSS}ar " '
                  f"{shared}")
    files = set(builder.source.rglob("*"))
    assert "dtc is not installed, so the overlays were not built" in task(do_compile)
    builder.offer("dtc")
    task(do_compile)
    task(f"oe_runmake DEPMOD=echo MODLIB=$D/lib/modules/{release} "
         f"INSTALL_FW_PATH=$D/lib/firmware {shared} modules_install")
    task("".join(re.findall(r"^do_\S+ \{\n(.*?)^\}", recipe, re.M | re.S)))

    builder.check_image(release)
    assert (builder.source / "Module.symvers").exists()
    assert names(builder.path / "deploy/pagelcd") == OVERLAYS
    assert hashlib.md5((TOP / "COPYING").read_bytes()).hexdigest() in recipe
    # A file that no package takes stops BitBake. It has packages of its own for the last two.
    lists = re.findall(r'^FILES.*? = (".*?")', recipe, re.M | re.S)
    packaged = *task("echo " + " ".join(lists)).split(), "/lib/modules", "/usr/share/man"
    assert [name for name in task("find $D ! -type d -printf '/%P\\n'").split()
            if not name.startswith(packaged)] == []
    task("oe_runmake clean")
    assert set(builder.source.rglob("*")) == files


@pytest.mark.deep
def test_buildroot(builder):
    linux = kernel("6.12")
    # The last word is for Debian's kernel, whose modules would need pahole.
    kbuild = (f"$(MAKE) -C {linux.headers} HOSTCC=gcc ARCH=arm64 KCFLAGS=-Wno-attribute-alias "
              f"INSTALL_MOD_PATH=$(TARGET_DIR) CROSS_COMPILE={CROSS} WERROR=0 REGENERATE_PARSERS=1 "
              "DEPMOD=true PWD=$(@D)/. M=$(@D)/. CONFIG_DEBUG_INFO_BTF_MODULES=")
    (builder.path / "package.mk").write_text(example(PAGE, "Buildroot") + f"""
{builder.source}/.stamp:
\t$(PAGELCD_BUILD_CMDS)
\t{kbuild} modules
\t$(PAGELCD_INSTALL_TARGET_CMDS)
\t{kbuild} modules_install
\t$(PAGELCD_INSTALL_IMAGES_CMDS)
""")
    builder.offer("dtc", "xz")
    variables = dict(TARGET_DIR=builder.image, INSTALL="install", BINARIES_DIR=builder.path,
                     TARGET_CONFIGURE_OPTS=" ".join(map("=".join, COMPILER.items())),
                     HOST_DIR="/usr", PYTHON3_VERSION_MAJOR="3.14")
    builder.sh("make -j2 -f ../package.mk", **variables)
    builder.check_draw()
    assert names(builder.image / "usr") == ["bin"]
    shutil.rmtree(builder.image)
    builder.sh("make -j2 -f ../package.mk", BR2_PACKAGE_PYTHON3="y", **variables)
    builder.check_image(linux.release)
    assert names(builder.path / "rpi-firmware/overlays") == OVERLAYS


@pytest.mark.deep
def test_the_kernel_fragment_brings_the_helpers_the_backlights_and_the_supply(tmp_path):
    fragment = dict(re.findall(r"(\w+)=(.)", example(PAGE, "The kernel")))
    configure(source_tree(), tmp_path, ARM64, fragment, {})
    assert set(re.findall(r"(?m)^CONFIG_(\w+)=", (tmp_path / ".config").read_text())) >= {
        "DRM_GEM_SHMEM_HELPER", "DRM_KMS_HELPER", "SPI_MASTER", "BACKLIGHT_GPIO", "BACKLIGHT_PWM",
        "REGULATOR_FIXED_VOLTAGE"}


def test_yocto_installs_and_the_manual_names_each_kernel_module():
    makefiles = "".join((source_tree() / "drivers" / folder / "Makefile").read_text() for folder in
                        ("spi", "i2c/busses", "video/backlight", "pwm", "regulator", "gpio",
                         "pinctrl"))
    stock = {*SUPPLIERS.values(), "pwm-bcm2835"}
    assert stock <= set(re.findall(r"(\S+)\.o\b", makefiles))
    assert {name.replace("_", "-") for name in stock} == \
        set(re.findall(r"kernel-module-([\w-]+)", example(PAGE, "Yocto")))
    assert {*stock, *MODULES} - set(section(PAGE, "On the device").split("`")) == {"pagelcd"}


def test_only_an_image_gets_a_built_pagelcd_draw(builder):
    """The package is for all architectures. It and "sudo make install" give stage a DOCDIR."""
    builder.offer("dtc")
    builder.sh(f"make -j2 install pagelcd-draw DESTDIR={builder.image} PREFIX=/usr", **COMPILER)
    builder.check_draw()
    builder.sh("cp pagelcd-draw Documentation/examples/built\n"
               f"tools/installer/stage {builder.path}/package /usr /usr/share/doc/pagelcd-dkms")
    files = [path for path in (builder.path / "package").rglob("*") if path.is_file()]
    assert "fbdev.c" in {path.name for path in files}
    assert not any(path.read_bytes().startswith(b"\x7fELF") for path in files)


@pytest.mark.parametrize("command, prefix", [
    ("make install DESTDIR='../an image'", "usr/local"),
    ("DESTDIR='../an image/' make install prefix=/opt/lcd/", "opt/lcd")])
def test_destdir_gets_the_overlays_and_the_tool_only(builder, command, prefix):
    builder.offer("dtc")
    files = set(builder.source.rglob("*"))
    builder.sh(command)
    image = builder.path / "an image"
    assert names(image / prefix / "share/pagelcd/overlays") == OVERLAYS
    assert run(image / prefix / "bin/pagelcdctl", "--version") == \
        run(TOP / "tools/pagelcdctl", "--version")
    assert str((image / "usr/lib/python3/dist-packages/pagelcd").readlink()) == \
        f"/{prefix}/share/pagelcd/pagelcd"
    assert not (image / "etc").exists() and not (image / "usr/src").exists()
    assert set(builder.source.rglob("*")) == files and names(builder.path / "tmp") == []


@pytest.mark.parametrize("words, message", [
    ("install PANEL=ssd1306", "ssd1306: with DESTDIR no display is enabled"),
    ("install height=32", "height=32: with DESTDIR"), ("install PREFIX=usr", "must start with /"),
    ("install", "dtc: No such file"), ("uninstall", "takes no DESTDIR"),
    ("deb", "the package needs a Debian system")])
def test_what_destdir_cannot_do_is_refused(builder, words, message):
    with pytest.raises(RuntimeError, match=message):
        builder.sh(f"make {words} DESTDIR={builder.image}")
    assert not builder.image.exists()
