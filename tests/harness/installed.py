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

# Our drivers and what they need. With the rest, udev would load drivers for
# hardware that the emulator lacks.
DRIVERS = "spi-bcm2835 pagelcd-st7567 pagelcd-sbn0064g"

# The serial port is the test's own, and the other units only take time.
MASKED = ("serial-getty@ttyAMA0", "getty-static", "systemd-hwdb-update", "ldconfig",
          "systemd-journal-catalog-update", "systemd-firstboot")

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
                            *(f"systemd.mask={unit}.service" for unit in MASKED)])
        return replace(pi, packages=(*pi.packages, *PACKAGES), cmdline=cmdline,
                       files={**guestctl.console_fonts(), **pi.files,
                              "installed.tar": archive, "before-systemd": before,
                              "systemd-init": TOP / "tests/guest/systemd-init"}
                       ).run(guestctl.FUNCTIONS + script)


def boot(root: Root, linux: str, script: str, before: str = "", tree: str = "") -> Run:
    """Attach the panels that config.txt names, run one script before systemd and one after."""
    firmware = root.path / "boot/firmware"
    names = re.findall(r"^dtoverlay=pagelcd-(\S+)$", (firmware / "config.txt").read_text(), re.M)
    # The harness stands in for the firmware, with its own copies of these files.
    release = kernel(linux).release
    assert kernel(linux).image.read_bytes() == (root.path / f"boot/vmlinuz-{release}").read_bytes()
    for overlay in (f"pagelcd-{name}.dtbo" for name in names):
        assert (firmware / "overlays" / overlay).read_bytes() == \
            (build.overlays() / overlay).read_bytes()

    paths = root.sh(FILES.format(release=release, drivers=DRIVERS)).split()
    return _boot(Pi([Board(name) for name in names], linux, modules=[], tree=tree),
                 root.path, [path.lstrip("/") for path in paths], script, before)


def boot_checkout(pi: Pi, script: str, before: str = "") -> Run:
    """Likewise with the checkout's files, laid out as by "make install". Needs no root."""
    with tempfile.TemporaryDirectory() as stage:
        run("tools/installer/stage", stage, "/usr/local", "/usr/local/share/doc/pagelcd", cwd=TOP)
        initramfs.compile_python(Path(stage))
        return _boot(pi, Path(stage), ["usr/local", "usr/lib/python3"], script, before)
