# SPDX-License-Identifier: GPL-2.0
"""Boots what is installed, under Debian's systemd and udev."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from . import build, guestctl, initramfs
from .board import Board
from .checkout import TOP, run
from .cleanroot import Root
from .kernels import kernel
from .pi import Pi, Run

PACKAGES = ("systemd", "udev", "dbus", "util-linux", "mount", "kmod", *guestctl.PACKAGES)

# The serial port is the test's own, and the other units only take time.
MASKED = """serial-getty@ttyAMA0.service getty-static.service ldconfig.service modprobe@.service
    systemd-hwdb-update.service systemd-journal-catalog-update.service systemd-firstboot.service
    systemd-journal-flush.service systemd-random-seed.service systemd-update-done.service
    systemd-udev-load-credentials.service systemd-remount-fs.service systemd-sysctl.service
    systemd-modules-load.service dev-hugepages.mount dev-mqueue.mount run-lock.mount
    sys-kernel-debug.mount sys-kernel-tracing.mount sys-fs-fuse-connections.mount""".split()

FILES = """
cd /
modprobe --all --show-depends --set-version={release} {drivers} |
    awk '$1 == "insmod" {{ print $2 }}' | xargs realpath | sort -u
ls -d /usr/lib/modules/{release}/modules.* /boot/firmware
find /usr /etc -path /usr/src -prune -o -path /usr/lib/modules -prune -o \
    -name '*pagelcd*' -print -prune
"""


def _boot(pi: Pi, root: Path, paths: list[str], script: str, before: str) -> Run:
    with tempfile.TemporaryDirectory() as work:
        archive = Path(work, "installed.tar")
        run("tar", "-cf", archive, "-C", root, *paths)
        cmdline = " ".join(["rdinit=/systemd-init systemd.show_status=0", pi.cmdline,
                            *(f"systemd.mask={unit}" for unit in MASKED)])
        return replace(pi, packages=(*pi.packages, *PACKAGES), cmdline=cmdline,
                       files={**guestctl.console_fonts(), **pi.files,
                              "installed.tar": archive, "before-systemd": before,
                              "systemd-init": TOP / "tests/guest/systemd-init"}
                       ).run(guestctl.FUNCTIONS + script)


def boot_root(root: Root, pi: Pi, script: str, before: str = "") -> Run:
    """Boot what is installed in a root. Run one script before systemd and one after."""
    # The harness stands in for the firmware, with its own copies of these files.
    linux = kernel(pi.linux)
    assert linux.image.read_bytes() == (root.path / f"boot/vmlinuz-{linux.release}").read_bytes()
    for overlay in (f"pagelcd-{board.overlay}.dtbo" for board in pi.panels):
        assert (root.path / "boot/firmware/overlays" / overlay).read_bytes() == \
            (build.overlays() / overlay).read_bytes()

    # With any others, udev would load drivers for hardware that the emulator lacks.
    drivers = {board.driver for board in pi.panels} | {
        f"{board.bus}-bcm2835" for board in pi.panels if board.bus != "parallel"}
    paths = root.sh(FILES.format(release=linux.release, drivers=" ".join(drivers))).split()
    return _boot(replace(pi, modules=[]), root.path, [path.lstrip("/") for path in paths], script,
                 before)


def boot(root: Root, linux: str, script: str, before: str = "", tree: str = "") -> Run:
    """Likewise, with the boards that its config.txt names."""
    names = re.findall(r"^dtoverlay=pagelcd-(\S+)$", root.config_txt, re.M)
    return boot_root(root, Pi([Board(name) for name in names], linux, tree=tree), script, before)


def boot_checkout(pi: Pi, script: str, before: str = "") -> Run:
    """Boot the checkout's files, laid out as by "make install". Needs no root."""
    with tempfile.TemporaryDirectory() as stage:
        run("tools/installer/stage", stage, "/usr/local", "/usr/local/share/doc/pagelcd", cwd=TOP)
        initramfs.compile_python(Path(stage))
        return _boot(pi, Path(stage), ["usr/local", "usr/lib/python3"], script, before)
