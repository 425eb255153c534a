# SPDX-License-Identifier: GPL-2.0
"""Parts of the manual, so that tests run what it says."""

import re

from .checkout import TOP

MANUAL = TOP / "Documentation"


def section(page: str, heading: str) -> str:
    return (MANUAL / page).read_text().split(f"## {heading}\n")[1].split("\n## ")[0]


def example(page: str, heading: str, number: int = 0) -> str:
    return str(re.findall(r"```\w+\n(.*?)```", section(page, heading), re.S)[number])


def commands(page: str, heading: str, number: int = 0, name: str = "i2c1.3c") -> str:
    """An example for root and the display of this name, without its packages and reboots"""
    text = re.sub(r"(?m)^sudo (apt|reboot).*\n", "", example(page, heading, number))
    return text.replace("sudo ", "").replace("i2c1.3c", name)
