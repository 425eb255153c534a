# SPDX-License-Identifier: GPL-2.0
"""The manual and the package say what the sources do."""

import re

import pytest
from PIL import Image

from harness.cache import TOP, run, sources
from harness.devicetree import SPI
from pagelcd import pattern

MANUAL = TOP / "Documentation"


def section(page, heading):
    return (MANUAL / page).read_text().split(f"## {heading}\n")[1].split("\n## ")[0]


@pytest.mark.parametrize("page", sources("Documentation/*.md"), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize("panel", SPI)
def test_the_table_of_defaults_is_the_drivers(panel):
    source = (TOP / "drivers/st7567/st7567_panels.c").read_text()
    name = re.search(rf'"{SPI[panel]}", \.data = &(\w+)', source)[1]
    body = re.search(rf" {name} = {{(.*?)\n}};", source, re.S)[1]
    row = {field: int(value) for field, value in re.findall(r"\.(\w+) = (\d+)", body)}
    volts = row["ratio"] * 0.21 * (99 + row["contrast"]) / 162
    cells = [f"`{panel}`", f"{row['width']}x{row['height']}", row["bias"], row["ratio"],
             row["contrast"], f"{volts:.1f} V", f"{row['max_microvolt'] / 1e6:.1f} V",
             f"{row['max_speed_hz']} MHz",
             *(row.get(field, 0)
               for field in ("seg_reverse", "com_reverse", "column_offset", "start_line"))]
    assert f"| {' | '.join(map(str, cells))} |" in \
        section("parameters.md", "Defaults of the SPI modules")


def test_the_quoted_kernel_messages_exist():
    drivers = "".join(path.read_text() for path in sources("drivers/*/*.c"))
    cells = re.findall(r"^\| (`.*?) \|", section("troubleshooting.md", "Kernel messages"), re.M)
    messages = re.findall(r"`(.*?)`", "".join(cells))
    assert messages and [message for message in messages if message not in drivers] == []


def test_the_illustration_is_the_test_pattern():
    scale, margin = 4, 4
    picture = Image.open(MANUAL / "images/test-pattern.png").convert("L")
    assert {(x, y) for x in range(128) for y in range(64)
            if picture.getpixel(((x + margin) * scale, (y + margin) * scale)) < 128} == \
        pattern.marks(128, 64)


def test_dkms_and_the_package_have_one_version():
    version = run("dpkg-parsechangelog", "-S", "Version", cwd=TOP).strip()
    assert f'PACKAGE_VERSION="{version}"' in (TOP / "dkms.conf").read_text()
