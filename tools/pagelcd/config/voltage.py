# SPDX-License-Identifier: GPL-2.0
"""The voltage that each family makes for its display. "make tables" uses this too."""

from collections.abc import Mapping


def microvolt(family: str, values: Mapping[str, int], macros: Mapping[str, int]) -> int:
    """Give the LCD's drive voltage, or 0 for a family in which no setting changes it."""
    if family == "st7567":
        base = macros["ST7567_VOLUME_BASE"]
        return (values["ratio"] * (macros["ST7567_REFERENCE_UV"] // 10)
                * (base + values["contrast"]) // (base + macros["ST7567_MAX_CONTRAST"]))
    if family == "pcd8544":
        return macros["PCD8544_BASE_UV"] + macros["PCD8544_STEP_UV"] * values["contrast"]
    return 0
