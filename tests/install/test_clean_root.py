# SPDX-License-Identifier: GPL-2.0
"""Installing from a clone and from the package, each in a clean Debian root."""

import re
import shutil

import pytest

from harness import cleanroot
from harness.board import Board
from harness.checkout import TOP, run
from harness.cleanroot import APT, CONFIG_TXT, MODULES, copy_of
from harness.guestctl import HDMI, console_picture, pattern_picture, said, spleen
from harness.installed import boot, boot_checkout
from harness.kernels import kernel
from harness.manual import example
from harness.pi import Pi
from pagelcd.facts import PANELS

pytestmark = pytest.mark.install

ENABLED = CONFIG_TXT + ("# The next line was added by pagelcdctl.\n[all]\n"
                        "dtoverlay=pagelcd-gy12864\ndtoverlay=pagelcd-bg12864a\n")
BACKUP = "/boot/firmware/config.txt.pagelcd.bak"
CHANGE = """sed -i '$a MODULE_INFO(changed, "yes");'"""
SECOND_KERNEL = f"{APT} -t trixie-backports install linux-image-arm64:arm64 " \
                "linux-headers-arm64:arm64"

# Nothing here loads a module: that is left to udev.
COMMON = """
# names LABEL: which device is behind each stable name, and its number
names() {
    udevadm settle
    for link in /dev/pagelcd/*/*; do
        echo "$link $(udevadm info --query=path "$link" | cut -d/ -f4-)"
    done >/tmp/names
    say "$1" cat /tmp/names
}

# login_screen LABEL TERMINAL
login_screen() {
    for _ in $(seq 60); do grep -qs login: "/dev/vcs$2" || sleep 1; done
    printf '\\033[?25l' >"/dev/tty$2"
    snap "$1"
}

names names
say status pagelcdctl status
say seat0 loginctl --full seat-status seat0
"""

WITH_HDMI = """
login_screen login 9
"""

HEADLESS = """
spi=/sys/bus/spi/drivers/pagelcd-st7567 parallel=/sys/bus/platform/drivers/pagelcd-sbn0064g
pagelcdctl console --boot spi0.0
login_screen login 8
snap_test pattern
say enabled systemctl is-enabled pagelcd-console@spi0.0
pagelcdctl console --off
say disabled systemctl is-enabled pagelcd-console@spi0.0
say getty systemctl is-active getty@tty8

echo 0 >/sys/class/vtconsole/vtcon1/bind
unbind() { echo spi0.0 >$spi/unbind; echo pagelcd >$parallel/unbind; udevadm settle; sleep 1; }
unbind
echo spi0.0 >$spi/bind; echo pagelcd >$parallel/bind
names spi-first
unbind
echo pagelcd >$parallel/bind; echo spi0.0 >$spi/bind
names parallel-first
say seats loginctl --no-legend list-seats
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    return cleanroot.commit_checkout(tmp_path_factory.mktemp("origin"))


def clone(root, repository):
    """The root has no git, make or Python until the manual's first command has run."""
    root.sh(example("getting-started.md", "Install").splitlines()[0].replace("sudo ", ""))
    shutil.copytree(repository / ".git", root.path / "root/origin.git")
    assert "ssd1306" in root.sh("git clone -q file:///root/origin.git pagelcd; "
                                "pagelcd/tools/pagelcdctl list")


def add_initramfs(root):
    """Have initramfs-tools take in the modules, and plant an image that holds an older copy."""
    root.sh(f"""{APT} install initramfs-tools tiny-initramfs-
        echo MODULES=list >/etc/initramfs-tools/conf.d/small
        echo pagelcd-st7567 >>/etc/initramfs-tools/modules
        mkdir old; echo old >old/pagelcd.ko
        find old | cpio -o -H newc >/boot/initrd.img-{kernel("6.12").release}""")


def core_module(root):
    """Return the checksum of pagelcd.ko, having checked that the initramfs holds the same."""
    release = kernel("6.12").release
    root.sh(f"rm -rf unpacked; unmkinitramfs /boot/initrd.img-{release} unpacked")
    installed, copy = (root.sh(f"find {top} -name 'pagelcd.ko*' | xargs -r xz -dcf | cksum")
                       for top in (f"/lib/modules/{release}/", "unpacked"))
    assert copy == installed
    return installed


@pytest.fixture(scope="module")
def package(repository):
    run("make", "deb", cwd=repository)
    deb, = repository.glob("build/*.deb")
    return deb


@pytest.fixture(scope="module")
def from_clone(repository):
    with cleanroot.fresh() as root:
        clone(root, repository)
        add_initramfs(root)
        assert "Next: reboot" in root.sh("umask 077; make -C pagelcd install PANEL=gy12864")
        assert root.modules() == {kernel("6.12").release: MODULES}
        root.sh(f"pagelcdctl enable bg12864a; {SECOND_KERNEL}")
        yield root


@pytest.fixture(scope="module")
def from_package(package):
    with cleanroot.fresh() as root:
        shutil.copy(package, root.path / "tmp")
        add_initramfs(root)
        # Raspberry Pi OS comes with its kernel's headers.
        root.sh(f"{APT} install linux-headers-arm64:arm64")
        assert "Next: sudo pagelcdctl enable" in root.sh(f"apt-get -qq install /tmp/{package.name}")
        assert root.modules() == {kernel("6.12").release: MODULES}
        assert root.config_txt == CONFIG_TXT
        root.sh(f"pagelcdctl enable gy12864; pagelcdctl enable bg12864a; {SECOND_KERNEL}")
        yield root


@pytest.fixture(params=["from_clone", "from_package"])
def either(request):
    return request.getfixturevalue(request.param)


def check_installed(root):
    assert root.modules() == {kernel(name).release: MODULES for name in ("6.12", "backports")}
    assert root.config_txt == ENABLED
    assert {path.name for path in root.path.glob("boot/firmware/overlays/*")} == \
        {f"pagelcd-{panel}.dtbo" for panel in PANELS}


def test_the_package_is_lintian_clean(package):
    report = run("lintian", "--allow-root", "--display-info", "--fail-on=error,warning,info",
                 package)
    assert not re.findall(r"^[EWI]: .*", report, re.M)


def test_a_mistake_is_named_before_anything_is_installed(repository):
    with cleanroot.fresh() as root:
        clone(root, repository)
        install = "make -C pagelcd install"
        assert "unknown panel 'gy1286'" in root.refusal(f"{install} PANEL=gy1286")
        assert "rotate takes" in root.refusal(f"{install} PANEL=gy12864 PARAMS=rotate=45")
        assert "run it with sudo" in root.refusal(
            f"chmod 755 /root && setpriv --reuid=nobody {install}")
        # The other tests install as into an image. This root is made to look booted.
        root.sh(f"{APT} install mount; mkdir -p /run/systemd/system;"
                "ln -s /bin/false /usr/local/bin/systemd-detect-virt")
        assert "is reset at each boot" in root.refusal(
            f"mount -t tmpfs none /usr/src && {install}")
        assert (root.traces(), root.config_txt) == ([], CONFIG_TXT)


def test_a_later_kernel_gets_the_modules_too(either):
    check_installed(either)


def test_installing_renews_the_initramfs(either):
    assert core_module(either) != either.sh("cksum </dev/null")


def test_any_user_can_run_pagelcdctl(either):
    assert "not applied at this boot" in either.refusal(
        "setpriv --reuid=nobody --clear-groups --regid=nogroup pagelcdctl status")


def test_a_kernel_that_cannot_have_the_modules_does_not_stop_apt(from_package):
    with copy_of(from_package.path) as root:
        assert "cloud-arm64: pagelcd needs CONFIG_DRM" in root.sh(
            f"{APT} install linux-image-cloud-arm64:arm64 linux-headers-cloud-arm64:arm64")
        assert [names for release, names in root.modules().items() if "cloud" in release] == [[]]


def test_upgrading_from_the_clone(from_clone):
    with copy_of(from_clone.path) as root:
        root.sh("echo '#error broken' >>pagelcd/drivers/core/pagelcd_core.h")
        assert "nothing was changed" in root.refusal("make -C pagelcd install")
        check_installed(root)
        root.sh("cd pagelcd; git restore .; sed -i 's/_VERSION=.*/_VERSION=\"99\"/' dkms.conf;"
                f"{CHANGE} drivers/core/pagelcd_drv.c; make install")
        check_installed(root)
        assert core_module(root) != core_module(from_clone)
        assert re.findall(r"^pagelcd/(\S+),.*: installed", root.sh("dkms status"), re.M) == \
            ["99", "99"]


def test_upgrading_the_package(from_package):
    with copy_of(from_package.path) as root:
        root.sh(f"""dpkg-deb --raw-extract /tmp/pagelcd-dkms_*.deb next
            sed -i 's/^Version: .*/&+1/' next/DEBIAN/control
            {CHANGE} next/usr/src/pagelcd-*/drivers/core/pagelcd_drv.c
            dpkg-deb --build next; apt-get -qq install ./next.deb""")
        check_installed(root)
        assert core_module(root) != core_module(from_package)


def test_the_two_ways_do_not_mix(from_clone, from_package, repository):
    with copy_of(from_clone.path) as root:
        root.sh("make -C pagelcd deb")
        assert "make uninstall" in root.refusal("apt-get -qq install ./pagelcd/build/*.deb")
        check_installed(root)
    with copy_of(from_package.path) as root:
        clone(root, repository)
        assert "apt remove pagelcd-dkms" in root.refusal("make -C pagelcd install")


@pytest.mark.parametrize("way, command", [
    ("from_clone", "make -C pagelcd uninstall; make -C pagelcd uninstall"),
    ("from_package", "pagelcdctl disable; apt-get -qq purge pagelcd-dkms"),
], ids=["from_clone", "from_package"])
def test_removing_leaves_only_the_backup(request, way, command):
    with copy_of(request.getfixturevalue(way).path) as root:
        root.sh(command)
        assert (root.traces(), root.config_txt) == ([BACKUP], CONFIG_TXT)
        assert list(root.modules().values()) == [[], []]
        assert core_module(root) == root.sh("cksum </dev/null")


@pytest.fixture(scope="module")
def with_hdmi(from_clone):
    """The first kernel, with the parallel panel opted in to the desktop and given a console."""
    rule = re.search(r"echo '(KERNELS.*)'", (TOP / "Documentation/devices.md").read_text())[1]
    before = f"""
        busybox mkdir -p /etc/udev/rules.d
        echo '{rule.replace("spi0.0", "pagelcd")}' >/etc/udev/rules.d/70-pagelcd-desktop.rules
        systemctl enable pagelcd-console@parallel.service"""
    return boot(from_clone, "6.12", COMMON + WITH_HDMI, before, HDMI)


@pytest.fixture(scope="module")
def headless(from_package):
    """The kernel that was installed later, with every default."""
    return boot(from_package, "backports", COMMON + HEADLESS)


def numbers(booted, label):
    """Check that each stable name leads to its own panel, and return the cards' numbers."""
    spi = r"soc/3f204000\.spi/spi_master/spi0/spi0\.0"
    found = re.fullmatch(rf"""/dev/pagelcd/parallel/card pagelcd/drm/card(\d)
/dev/pagelcd/parallel/fb pagelcd/graphics/fb\d
/dev/pagelcd/spi0\.0/card {spi}/drm/card(\d)
/dev/pagelcd/spi0\.0/fb {spi}/graphics/fb\d
exit 0""", "\n".join(said(booted, label)))
    assert found, said(booted, label)
    return {"parallel": int(found[1]), "spi": int(found[2])}


@pytest.mark.parametrize("machine", ["with_hdmi", "headless"])
def test_udev_loads_the_modules_and_names_the_panels(request, machine):
    booted = request.getfixturevalue(machine)
    assert sorted(numbers(booted, "names").values()) == [0, 1]
    status = said(booted, "status")
    assert status[-1] == "exit 0"
    assert len([line for line in status if ", also /dev/pagelcd/" in line]) == 4
    assert booted.violations == []


def test_an_i2c_panel_gets_its_module_its_name_and_its_console():
    booted = boot_checkout(Pi([Board("sh1106")]), COMMON + "login_screen login 15",
                           "systemctl enable pagelcd-console@i2c1.3c.service")
    assert [line.split()[0] for line in said(booted, "names")[:-1]] == [
        "/dev/pagelcd/i2c1.3c/card", "/dev/pagelcd/i2c1.3c/fb"]
    assert booted["login"].picture == spleen().render(["", "Welcome", "pi login:"])


def test_names_do_not_follow_probe_order(headless):
    assert numbers(headless, "spi-first") == {"spi": 0, "parallel": 1}
    assert numbers(headless, "parallel-first") == {"parallel": 0, "spi": 1}


def test_no_seat_has_a_panel_by_default(headless):
    seat0 = said(headless, "seat0")
    assert seat0[0] == "seat0" and not re.search("drm|graphics", "".join(seat0))
    assert [line.strip() for line in said(headless, "seats")] == ["seat0", "exit 0"]


def test_opting_in_gives_the_desktop_that_panel_only(with_hdmi):
    seat0 = "\n".join(said(with_hdmi, "seat0"))
    assert "/platform/pagelcd/drm/card" in seat0 and "framebuffer/graphics/fb0" in seat0
    assert "spi0.0" not in seat0


def test_the_login_console_starts_at_boot(with_hdmi):
    _, parallel = with_hdmi.snaps["login"]
    assert parallel.picture == console_picture(["", "Welcome", "pi login:"])


def test_the_installed_pagelcdctl_drives_the_display(headless):
    assert headless["login"].picture == console_picture(["", "Welcome", "pi login:"])
    assert [display.picture for display in headless.snaps["pattern"]] == [pattern_picture()] * 2
    assert [said(headless, name)[0] for name in ("enabled", "disabled", "getty")] == \
        ["enabled", "disabled", "inactive"]
