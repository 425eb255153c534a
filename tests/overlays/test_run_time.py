# SPDX-License-Identifier: GPL-2.0
"""An SPI overlay applied to a running kernel, as Raspberry Pi's dtoverlay command does it."""

import shutil

import pytest

from harness.checkout import run
from harness.devicetree import overlay
from harness.pi import Pi
from harness.runtime import LINUX, helper

pytestmark = pytest.mark.deep

# Mainline's spidev wants the name of some chip.
SPI_ON = """
&spi0 { status = "okay"; };
&{/soc/spi@7e204000/spidev@0} { compatible = "rohm,dh2228fv"; };
&{/soc/spi@7e204000/spidev@1} { compatible = "rohm,dh2228fv"; };
"""

SCRIPT = """
drivers() {
    autoload
    for device in /sys/bus/spi/devices/spi0.*; do basename "$(readlink "$device/driver")"; done |
        xargs
}
drivers
insmod /apply_overlay.ko
drivers
rmmod apply_overlay
drivers
"""


@pytest.mark.parametrize("select, drivers", [
    (None, "pagelcd-st7567 spidev"), ("spi0-1", "spidev pagelcd-st7567")])
def test_the_panel_takes_one_select_from_spidev_and_gives_it_back(tmp_path, select, drivers):
    blob = tmp_path / "overlay.dtbo"
    if not select:
        shutil.copy(overlay("gy12864"), blob)
    elif shutil.which("dtmerge"):
        run("dtmerge", overlay("gy12864"), blob, "-", select)
    else:
        pytest.skip("Raspberry Pi's dtmerge is not on PATH")
    # Only labels that an overlay exports are meant for the kernel, and ours export none.
    run("fdtput", "--remove", blob, "/__symbols__")

    files = {"apply_overlay.ko": helper(), "usr/lib/firmware/overlay.dtbo": blob}
    booted = Pi([], LINUX, tree=SPI_ON, files=files).run(SCRIPT)
    assert booted.output.splitlines() == ["spidev spidev", drivers, "spidev spidev"]
