# SPDX-License-Identifier: GPL-2.0
"""KUnit's cases, and what a kernel's log says of them."""

import re

from .checkout import sources

CASES = [name for path in sources("kunit/*_test.c")
         for name in re.findall(r"KUNIT_CASE\w*\((\w+)", path.read_text())]


def verdict(log: str, case: str) -> str:
    found = re.search(rf" (not ok|ok) \d+ {case}( # SKIP.*)?$", log, re.M)
    return "missing" if not found else "skipped" if found[2] else found[1]


def failures(log: str) -> str:
    return "\n".join(re.findall(r"^.*(?:FAILED at.*\n.*\n.*|not ok.*)", log, re.M))[:6000]
