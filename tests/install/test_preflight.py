# SPDX-License-Identifier: GPL-2.0
"""What the installer, the package and status say on systems where the modules may not work."""

import re
import shutil

import pytest

from harness.checkout import TOP, run, sources
from harness.cleanroot import CONFIG_TXT, MODULES
from harness.mockos import BUILDS, FAILS, TOO_OLD, MockOS

pytestmark = pytest.mark.deep

INSTALL = "make -C pagelcd install PANEL=gy12864"
V8, NEWER = "6.12.47+rpt-rpi-v8", "6.12.100+rpt-rpi-v8"
V7, V7L = "6.12.47+rpt-rpi-v7", "6.12.47+rpt-rpi-v7l"
RPI_UPDATE = "6.18.9-v8+"
OVERLAY = ("overlay", "rw,lowerdir=/media/root-ro,upperdir=/media/root-rw/overlay,workdir=/w")
RELEASES = "0458205", "ea06940", "a13e6c5"

# Each run of DKMS takes seconds, so most tests that get as far are left to make check-install.
slow = pytest.mark.install
both_dkms = pytest.mark.parametrize("dkms", ["bookworm", "trixie"])


@pytest.fixture
def pi(tmp_path):
    """A system on which nothing is amiss."""
    pi = MockOS(tmp_path / "root", V8)
    pi.kernel(V8, BUILDS)
    return pi


def refused(pi, command=INSTALL):
    before = pi.state()
    said = pi.refusal(command)
    assert pi.state() == before and "Traceback" not in said
    return said


def status(pi):
    """Return what status says of a panel that the firmware applied, but that has no driver."""
    node = "sys/firmware/devicetree/base/spi/pagelcd@0"
    pi.write(f"{node}/compatible", "genyu,gy12864-1489\0")
    device = pi.write("sys/bus/spi/devices/spi0.0/modalias", "").parent
    (device / "of_node").symlink_to(f"/{node}")
    said = pi.refusal("pagelcd/tools/pagelcdctl status")
    return said.split("is not built for this kernel; ")[1].splitlines()[0]


@pytest.mark.parametrize("soc, kernels_32, can_go_back", [
    ("bcm2711", [V7, V7L], True), ("bcm2711", [V7], False), ("bcm2712", [V7, V7L], False),
    ("bcm2837", [V7], True)], ids=["pi4-os12", "pi4-os13", "pi5", "pi3"])
def test_the_32_bit_os_with_a_64_bit_kernel_is_refused(tmp_path, soc, kernels_32, can_go_back):
    pi = MockOS(tmp_path, V8, "armhf", soc)
    pi.kernel(V8, package="linux-image-{}:arm64")
    for release in kernels_32:
        pi.kernel(release, BUILDS)
    advice = status(pi)
    assert "install the 64-bit OS" in advice and "apt" not in advice
    assert ("arm_64bit=0" in advice) == can_go_back
    assert advice in refused(pi)


@pytest.mark.parametrize("running, stock, remedy", [
    (RPI_UPDATE, "linux-image-{}", "sudo apt install --reinstall raspi-firmware"),
    (RPI_UPDATE, "raspberrypi-kernel", "--reinstall raspberrypi-bootloader raspberrypi-kernel"),
    (V8, "linux-image-{}", "sudo apt full-upgrade")], ids=["rpi-update", "os11", "withdrawn"])
def test_a_kernel_whose_headers_cannot_be_had_is_refused(tmp_path, running, stock, remedy):
    pi = MockOS(tmp_path, running)
    pi.kernel(V8, package=stock)
    pi.kernel(RPI_UPDATE, package="")
    pi.kernel("6.12.47+rpt-rpi-2712", BUILDS)
    advice = status(pi)
    assert remedy in advice and "linux-headers" not in advice
    assert advice in refused(pi)


@pytest.mark.parametrize("image, headers", [
    ("linux-image-{}", "linux-headers-{}"), ("raspberrypi-kernel", "raspberrypi-kernel-headers")])
def test_status_recommends_the_headers_that_apt_has(tmp_path, image, headers):
    pi = MockOS(tmp_path, V8)
    pi.kernel(V8, package=image)
    pi.offer_headers(V8, headers)
    assert status(pi) == f"run 'sudo apt install {headers.format(V8)}'"


@slow
def test_headers_are_installed_though_apts_lists_were_old(tmp_path):
    pi = MockOS(tmp_path, V7L, "armhf")
    pi.kernel(V7L)
    pi.offer_headers(V7L)
    pi.sh("mv /offered /later; sed -i 's|update) ;;|update) mv /later /offered ;;|' "
          "/usr/local/sbin/apt-get")
    assert "Next: reboot" in pi.sh(INSTALL)
    assert pi.modules() == {V7L: MODULES}


@pytest.mark.parametrize("words, line", [
    ("PANEL=ssd1306 height=32", "ssd1306,height=32"),
    ("PANEL=ssd1306 PARAMS=height=32 rotate=180", "ssd1306,height=32,rotate=180"),
    ("PANEL=ssd1306 PARAMS='height=32 invert'", "ssd1306,height=32,invert"),
    ("PANEL=ssd1306 width=72 height=40 internal-iref", "ssd1306,internal-iref,height=40,width=72"),
    ("panel=gy12864 DC_GPIO=23 CFLAGS='-O2 -g' http_proxy=", "gy12864,dc-gpio=23"),
    ("ssd1306 PARAM=invert", "ssd1306,invert")])
def test_every_word_for_the_panel_reaches_its_line(pi, words, line):
    pi.fake("dkms", f"echo pagelcd.ko: >/lib/modules/{V8}/modules.dep")
    pi.sh(f"make -C pagelcd install {words}")
    assert f"\ndtoverlay=pagelcd-{line}\n" in pi.config_txt


@pytest.mark.parametrize("words, message", [
    ("PANEL=ssd1306 hieght=32", "did you mean height=32?"), ("PANEL=ssd1306 invret", "invert?"),
    ("height=32", "name the panel before height=32"), ("PREFIX=/usr", "needs DESTDIR"),
    ("DESTDIR=", "DESTDIR is empty")])
def test_a_word_that_would_be_lost_is_refused(pi, words, message):
    assert message in refused(pi, f"make -C pagelcd install {words}")


def test_the_32_bit_os_builds_for_its_own_kernels_only_and_counts_them(tmp_path):
    pi = MockOS(tmp_path, V7, "armhf", "bcm2837")
    for release in V7, V7L:
        pi.kernel(release, BUILDS, package=f"linux-image-{release.partition('rpt-')[2]}")
    pi.kernel(V8, package="linux-image-rpi-v8:arm64")
    pi.fake("apt-get", 'for last; do :; done; echo "$last" >>/tmp/asked')
    pi.fake("dkms", f"echo pagelcd.ko: >/lib/modules/{V7}/modules.dep")
    assert re.findall("building for (.*)", pi.sh(INSTALL)) == [
        f"{V7}, kernel 1 of 2", f"{V7L}, kernel 2 of 2"]
    assert pi.sh("grep headers /tmp/asked").split() == [
        "linux-headers-rpi-v7", "linux-headers-rpi-v7l"]


@slow
def test_the_kernel_of_the_next_boot_is_enough(tmp_path):
    pi = MockOS(tmp_path, V8)
    pi.kernel(V8)
    pi.kernel(NEWER, BUILDS)
    assert "Next: reboot" in pi.sh(INSTALL)
    assert status(pi) == f"reboot, to start {NEWER}"


@slow
def test_the_running_kernel_is_not_enough(pi):
    pi.kernel(NEWER, FAILS)
    assert f"the kernel modules are not built for {NEWER}" in pi.refusal(INSTALL)
    assert pi.config_txt == CONFIG_TXT


@pytest.mark.parametrize("mounts, named", [
    ({"/media/*": ("tmpfs", "rw"), "/": OVERLAY}, "/ is reset at each boot (overlay)"),
    ({"/media/*": ("''", "''"), "/": OVERLAY}, "/ is reset at each boot (overlay)"),
    ({"/": ("tmpfs", "rw")}, "/ is reset at each boot (tmpfs)"),
    ({"/var/*": ("tmpfs", "rw")}, "/var/lib is reset at each boot (tmpfs)"),
], ids=["overlay", "hidden-upper-layer", "tmpfs", "var"])
def test_a_root_that_is_reset_at_each_boot_is_refused(pi, mounts, named):
    pi.mounted(mounts)
    said = refused(pi)
    assert named in said and "raspi-config" in said


def test_a_read_only_boot_partition_is_refused(pi):
    pi.mounts += ["--ro-bind", pi.path / "boot/firmware", "/boot/firmware"]
    assert "sudo mount -o remount,rw /boot/firmware" in refused(pi, "make -C pagelcd install")


@slow
def test_an_overlay_on_a_disk_is_accepted_and_uninstall_checks_too(pi):
    pi.mounted({"/": OVERLAY})
    assert "Next: reboot" in pi.sh(INSTALL)
    pi.mounted({"/media/*": ("tmpfs", "rw"), "/": OVERLAY})
    assert "is reset at each boot" in refused(pi, "make -C pagelcd uninstall")


@slow
@pytest.mark.parametrize("enter", [
    lambda pi: pi.sh("ln -sfn /toolbox /init/root"),
    lambda pi: pi.fake("systemd-detect-virt", "echo systemd-nspawn")], ids=["chroot", "container"])
def test_an_image_is_not_judged_by_its_host(tmp_path, enter):
    """The host is a 64-bit Pi that runs the same kernel, and keeps the image in memory."""
    pi = MockOS(tmp_path, V8, "armhf")
    pi.kernel(V8, package="linux-image-{}:arm64")
    pi.kernel(V7, BUILDS)
    pi.mounted({"/": ("tmpfs", "rw")})
    enter(pi)
    assert f"no kernel modules for {V8}" in pi.sh(INSTALL)
    assert pi.modules() == {V7: MODULES, V8: []} and "pagelcd-gy12864" in pi.config_txt


@slow
def test_overlays_that_were_not_copied_are_a_failure(pi):
    pi.sh("rmdir /boot/firmware/overlays; touch /boot/firmware/overlays")
    said = pi.refusal("make -C pagelcd install")
    assert "/boot/firmware/overlays" in said and "Next:" not in said


@slow
def test_an_initramfs_that_stays_stale_is_a_failure(pi):
    pi.write(f"boot/initrd.img-{V8}", "")
    pi.fake("lsinitramfs", f"echo usr/lib/modules/{V8}/updates/dkms/pagelcd.ko.xz")
    pi.fake("update-initramfs", "echo Not updating initramfs.")
    assert f"sudo update-initramfs -c -k {V8}" in pi.refusal(INSTALL)


def check_later_kernels(pi):
    old, new = "5.15.84-v8+", "9.0.1+rpt-rpi-v8"
    assert f"will not work on {old}: pagelcd needs the fixed-mode helpers of Linux 6.1" in \
        pi.apt_installs_kernel(old, TOO_OLD)
    assert f"will not work on {new}: the build failed" in pi.apt_installs_kernel(new, FAILS)
    assert "will not work" not in pi.apt_installs_kernel(NEWER, BUILDS)
    assert pi.modules() == {V8: MODULES, NEWER: MODULES, old: [], new: []}


@pytest.mark.parametrize("dkms", ["bookworm", pytest.param("trixie", marks=slow)])
def test_no_kernel_stops_apt(tmp_path, dkms):
    pi = MockOS(tmp_path, V8, dkms=dkms)
    pi.kernel(V8, BUILDS)
    pi.sh(INSTALL)
    check_later_kernels(pi)


@slow
@both_dkms
def test_the_autoinstall_that_status_recommends_works(tmp_path, dkms):
    pi = MockOS(tmp_path, V8, dkms=dkms)
    pi.kernel(V8, BUILDS)
    pi.sh(INSTALL)
    pi.kernel(NEWER, BUILDS)
    pi.sh(status(pi).split("'")[1].removeprefix("sudo "))
    assert pi.modules()[NEWER] == MODULES


@slow
@both_dkms
def test_an_upgrade_compiles_once_and_a_failed_one_changes_nothing(tmp_path, dkms):
    def upgrade(change):
        return f"cd copy; {change}; : >/tmp/builds; make install"

    def modules():
        return {path.read_bytes() for path in pi.path.glob("usr/lib/modules/*/updates/dkms/*")}

    pi = MockOS(tmp_path, V8, dkms=dkms)
    for release in V8, NEWER:
        pi.kernel(release, BUILDS)
    pi.sh(f"{INSTALL}; cp -r pagelcd copy")
    said = refused(pi, upgrade("echo '#error broken' >drivers/lib/new.h"))
    assert "new.h:#error broken" in said and "nothing was changed" in said

    for change in "rm drivers/lib/new.h", "sed -i '/^PACKAGE_VERSION/s/=.*/=\"99\"/' dkms.conf":
        before = modules()
        pi.sh(upgrade(change))
        assert sorted(pi.sh("cut -d ' ' -f 1 /tmp/builds").splitlines()) == [NEWER, V8]
        assert pi.modules() == {V8: MODULES, NEWER: MODULES} and not modules() & before
    assert re.findall(r"^pagelcd/(\S+),.*: installed", pi.sh("dkms status"), re.M) == ["99", "99"]
    assert pi.sh("readlink /var/lib/dkms/pagelcd/*/source") == "/usr/src/pagelcd-99\n"
    pi.sh("make -C copy uninstall")
    assert pi.traces() == ["/boot/firmware/config.txt.pagelcd.bak"]


@slow
@both_dkms
def test_dkms_starts_no_more_compilers_than_the_memory_holds(tmp_path, dkms):
    pi = MockOS(tmp_path, V8, dkms=dkms)
    pi.kernel(V8, BUILDS)
    pi.mounts += ["--ro-bind", pi.write("tmp/meminfo", ""), "/proc/meminfo"]
    pi.sh("mkdir source; cp -r pagelcd/dkms.conf pagelcd/drivers source")
    for mib in 100, 300, 700, 3000:
        pi.write("tmp/meminfo", f"MemFree: 1 kB\nMemAvailable: {mib * 1024} kB\n")
        pi.sh("dkms build -j 4 ./source; rm -r /var/lib/dkms/pagelcd")
    assert pi.sh("cut -d ' ' -f 2 /tmp/builds").split() == ["-j1", "-j1", "-j3", "-j4"]


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Each release's tree and package, and this tree's package."""
    path = tmp_path_factory.mktemp("packages")
    for release in RELEASES:
        run("sh", "-ec", f"git -c safe.directory='*' archive --prefix={release}/ {release} | "
            f"tar -x -C {path}; make -C {path}/{release} deb", cwd=TOP)
    run("tools/installer/build-deb", path, cwd=TOP)
    return path


def with_packages(path, packages, **system):
    pi = MockOS(path, V8, **system)
    shutil.copytree(packages, pi.path / "root", dirs_exist_ok=True)
    return pi


def python_files(package):
    """Name each module by its source, and again by its cache."""
    return sorted(str(path.relative_to(package)).partition(".")[0].replace("__pycache__/", "")
                  for path in package.rglob("*.py*"))


@slow
@pytest.mark.parametrize("release, dkms", [(RELEASES[0], "bookworm"),
                                           *((release, "trixie") for release in RELEASES)])
@pytest.mark.parametrize("install, upgrade, remove", [
    ("make -C {} install PANEL=gy12864", "make -C pagelcd install",
     "make -C pagelcd uninstall"),
    ("dpkg -i {}/build/*.deb; pagelcdctl enable gy12864", "dpkg -i *.deb",
     "dpkg --remove pagelcd-dkms")], ids=["clone", "package"])
def test_upgrading_from_each_release(tmp_path, packages, dkms, release, install, upgrade, remove):
    pi = with_packages(tmp_path, packages, dkms=dkms)
    pi.kernel(V8, BUILDS)
    pi.write(f"usr/lib/modules/{V8}/build/.config", "CONFIG_DRM_KMS_HELPER=y\nCONFIG_GPIOLIB=y\n"
             "CONFIG_DRM_GEM_SHMEM_HELPER=y\nCONFIG_SPI_MASTER=y\n")
    pi.sh(install.format(release))
    module = pi.path / f"usr/lib/modules/{V8}/updates/dkms/pagelcd.ko"
    before = module.read_bytes(), pi.config_txt
    assert "WARNING: the display" not in pi.sh(upgrade)
    assert module.read_bytes() != before[0] and pi.config_txt == before[1]
    installed, = pi.path.glob("usr/**/share/pagelcd/pagelcd")
    ours = [str(path.relative_to(TOP / "tools/pagelcd").with_suffix(""))
            for path in sources("tools/pagelcd/**/*.py")]
    assert python_files(installed) == sorted(2 * ours)
    check_later_kernels(pi)
    pi.sh(remove)
    assert pi.traces() == ["/boot/firmware/config.txt.pagelcd.bak"]


@slow
@pytest.mark.parametrize("system, headers, mounts, named", [
    ({"arch": "armhf"}, "", {}, "install the 64-bit OS"),
    ({}, "", {}, "apt cannot install the headers"),
    ({"dkms": "bookworm"}, TOO_OLD, {}, "pagelcd needs the fixed-mode helpers"),
    ({}, FAILS, {}, "the build failed"),
    ({}, BUILDS, {"/": ("tmpfs", "rw")}, "is reset at each boot"),
], ids=["32-bit", "no-headers", "too-old", "too-new", "forgetful"])
def test_the_package_neither_claims_success_nor_stops_apt(tmp_path, packages, system, headers,
                                                          mounts, named):
    pi = with_packages(tmp_path, packages, **system)
    pi.kernel(V8, headers)
    pi.mounted(mounts)
    said = pi.sh("dpkg -i *.deb")
    assert named in said and "the display will not work yet" in said and "Next:" not in said
    pi.sh("dpkg --purge pagelcd-dkms")
    assert pi.traces() == []
