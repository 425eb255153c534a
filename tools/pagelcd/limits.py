# SPDX-License-Identifier: GPL-2.0
"""What each driver's probe refuses, of values that are in range one by one."""

from collections import Counter
from collections.abc import Iterator, Mapping

from . import Error, facts


def microvolt(ratio: int, contrast: int) -> int:
    return (ratio * (facts.ST7567_REFERENCE_UV // 10) * (facts.ST7567_VOLUME_BASE + contrast)
            // (facts.ST7567_VOLUME_BASE + facts.ST7567_MAX_CONTRAST))


def effective(panel: facts.Panel, numbers: Mapping[str, int]) -> Counter[str]:
    """Give the values that the driver ends up with. What it does not have is 0."""
    values = Counter({**facts.DEFAULTS, **panel.row, **numbers})
    if (values["short-ratio"] and values["height"] <= facts.ST7567_SHORT_ROWS
            and not numbers.keys() & {"ratio", "contrast"}):
        values["ratio"], values["contrast"] = values["short-ratio"], values["short-contrast"]
    return values


def safe_microvolt(values: Counter[str]) -> int:
    return min(values["max-microvolt"], values["rated-microvolt"] or values["max-microvolt"])


def above_rating(values: Counter[str]) -> Iterator[str]:
    """Name what the driver takes with a warning."""
    volts = microvolt(values["ratio"], values["contrast"])
    if 0 < values["rated-microvolt"] < volts:
        yield (f"{volts / 1e6:.2f} V is above the module's rating, "
               f"{values['rated-microvolt'] / 1e6:.2f} V, and shortens its life; lower contrast")
    if 0 < values["rated-booster"] < values["booster"]:
        yield f"booster={values['booster']} is above the module's rating, {values['rated-booster']}"


def _st7567(values: Counter[str], pins: Mapping[str, int]) -> None:
    if values["width"] + values["x-offset"] > facts.ST7567_COLUMNS:
        raise Error(f"width={values['width']} and x-offset={values['x-offset']} pass the chip's "
                    f"{facts.ST7567_COLUMNS} columns")
    if values["booster"] > values["max-booster"]:
        raise Error(f"booster={values['booster']}: this module takes at most "
                    f"{values['max-booster']}")
    rows = facts.ST7567_SHORT_ROWS if values["bias"] == 5 else facts.ST7567_MEDIUM_ROWS
    if values["bias"] not in (7, 9) and values["height"] > rows:
        raise Error(f"bias={values['bias']} is for glass of at most {rows} rows; give its height")

    ratio, contrast, limit = values["ratio"], values["contrast"], values["max-microvolt"]
    if microvolt(ratio, contrast) > limit:
        fitting = [less for less in range(contrast) if microvolt(ratio, less) <= limit]
        raise Error(f"ratio={ratio} and contrast={contrast} give "
                    f"{microvolt(ratio, contrast) / 1e6:.3f} V, and the glass's limit "
                    f"(max-microvolt) is {limit / 1e6:.3f} V; "
                    + (f"with that ratio, contrast can be at most {fitting[-1]}" if fitting else
                       "choose a lower ratio"))


def _sbn0064g(values: Counter[str], pins: Mapping[str, int]) -> None:
    if values["poll-busy"] and "rw" not in pins:
        raise Error("poll-busy needs rw=PIN, and a level shifter on the data lines")

    lines = sum(name.startswith("cs") for name in pins)
    # The overlay fills a gap in the codes with 0.
    count = max((int(name[-1]) for name in values if name.startswith("code")), default=0)
    codes = [values[f"code{chip + 1}"] for chip in range(count)]
    if len(set(codes)) < count or any(code >> lines for code in codes):
        given = " ".join(f"code{chip + 1}={code}" for chip, code in enumerate(codes))
        raise Error(f"{given}: the codes must differ, and be from 0 to {(1 << lines) - 1} with "
                    f"{lines} select lines")

    chips = count or lines
    if values["width"] > chips * facts.SBN0064G_COLUMNS:
        raise Error(f"width={values['width']}: {chips} of the chips have only "
                    f"{chips * facts.SBN0064G_COLUMNS} columns; lower it, or add a chip")


def check(panel: facts.Panel, numbers: Mapping[str, int], pins: Mapping[str, int]) -> None:
    family = {"st7567": _st7567, "sbn0064g": _sbn0064g}[panel.family]
    family(effective(panel, numbers), pins)
