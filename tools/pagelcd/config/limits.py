# SPDX-License-Identifier: GPL-2.0
"""Checks combinations of parameters as each driver's probe does, and warns of risky ones."""

from collections import Counter
from collections.abc import Iterator, Mapping

from .. import Error, facts
from ..facts import MACROS
from . import voltage

# A Pi pulls these GPIOs up from power-on.
PULLED_UP = range(9)
# Below this, an SPI clock is likelier to be meant in kHz or MHz.
SLOW_HZ = 50000


def microvolt(panel: facts.PanelType, values: Mapping[str, int]) -> int:
    return voltage.microvolt(panel.family, values, MACROS)


def listed(values: list[str | int | range]) -> list[int]:
    return [number for one in values if not isinstance(one, str)
            for number in (one if isinstance(one, range) else [one])]


def span(panel: facts.PanelType, name: str) -> list[int]:
    """List the values that a chip takes for a parameter."""
    return listed(facts.RANGES[panel.chip].get(name, []))


def effective(panel: facts.PanelType, numbers: Mapping[str, int]) -> Counter[str]:
    """Give the values that the driver ends up with. A setting that it lacks reads as 0."""
    values = Counter({**facts.DEFAULTS, **panel.row, **numbers})
    if values["height"] <= MACROS["PAGELCD_SHORT_ROWS"]:
        for group in {"ratio", "contrast"}, {"com-sequential"}:
            for name in group:
                if values[f"short-{name}"] and not numbers.keys() & group:
                    values[name] = values[f"short-{name}"]
    sized = facts.SIZES.get(panel.compatible, {}).get(f"{values['width']}x{values['height']}", {})
    return Counter({**values, **sized, **numbers})


def safe_microvolt(values: Counter[str]) -> int:
    return min(values["max-microvolt"], values["rated-microvolt"] or values["max-microvolt"])


def risks(panel: facts.PanelType, values: Counter[str]) -> Iterator[str]:
    """Name what the driver takes, but is bad for the board."""
    volts = microvolt(panel, values)
    if 0 < values["rated-microvolt"] < volts:
        yield (f"{volts / 1e6:.2f} V is above the board's rating, "
               f"{values['rated-microvolt'] / 1e6:.2f} V, and shortens its life; lower contrast")
    if 0 < values["rated-booster"] < values["booster"]:
        yield f"booster={values['booster']} is above the board's rating, {values['rated-booster']}"
    if ((values["width"], values["height"]) == (72, 40) and "internal-iref" not in values
            and span(panel, "internal-iref")):
        yield "the 0.42 inch board is very dim without internal-iref"
    if panel.bus == "spi" and 0 < (speed := values["speed"]) < SLOW_HZ:
        yield (f"speed={speed} is in Hz, and so slow that the display may seem dead; did you mean "
               f"speed={speed * (1000000 if speed < 100 else 1000)}?")
    if "sclk-gpio" in values:
        yield (f"spi-gpio ignores speed, and a Pi 4 or 5 may pass this board's limit of "
               f"{values['max-speed-hz'] / 1e6:g} MHz; if the picture is wrong, use one of the "
               "Pi's SPI buses")
    if values["needs-reset"] and values.get("reset-gpio", PULLED_UP.stop) in PULLED_UP:
        yield (f"GPIO {values['reset-gpio']} is high until the driver starts, and this controller "
               f"must be reset as it gets power; use one from {PULLED_UP.stop} up")


def _check_voltage(panel: facts.PanelType, values: Counter[str]) -> None:
    volts, limit = microvolt(panel, values), values["max-microvolt"]
    if volts <= limit:
        return
    fitting = [less for less in span(panel, "contrast")
               if microvolt(panel, {**values, "contrast": less}) <= limit]
    cause, condition = f"contrast={values['contrast']} gives", ""
    if "ratio" in facts.RANGES[panel.chip]:
        cause = f"ratio={values['ratio']} and contrast={values['contrast']} give"
        condition = "with that ratio, "
    advice = (f"{condition}contrast can be at most {fitting[-1]}" if fitting
              else "choose a lower ratio")
    raise Error(f"{cause} {volts / 1e6:.3f} V, and the display's limit (max-microvolt) is "
                f"{limit / 1e6:.3f} V; {advice}")


def _check_serial(panel: facts.PanelType, values: Counter[str], pins: Mapping[str, int]) -> None:
    columns = span(panel, "width")[-1]
    if values["width"] + values["x-offset"] > columns:
        raise Error(f"width={values['width']} and x-offset={values['x-offset']} exceed the "
                    f"controller's {columns} columns")
    sides, small = {values["width"], values["height"]}, MACROS["SH1107_SMALL_SIDE"]
    if values["transposed"] and columns not in sides and sides != {small}:
        raise Error(f"width={values['width']} and height={values['height']}: one side of this "
                    f"controller's display is {columns}, or both are {small}")
    if values["needs-reset"] and "reset-gpio" not in pins:
        raise Error("no-reset: this controller may be harmed without a reset; wire it to a pin")
    if values["booster"] > values["max-booster"]:
        raise Error(f"booster={values['booster']}: this board takes at most "
                    f"{values['max-booster']}")
    rows = MACROS["PAGELCD_SHORT_ROWS"] if values["bias"] == 5 else MACROS["ST7567_MEDIUM_ROWS"]
    if panel.family == "st7567" and values["bias"] not in (7, 9) and values["height"] > rows:
        raise Error(f"bias={values['bias']} is for a display of at most {rows} rows; "
                    "give its height")
    _check_voltage(panel, values)


def _codes(values: Counter[str]) -> list[int]:
    """The overlay fills a gap in the codes with 0."""
    count = max((int(name[-1]) for name in values if name.startswith("code")), default=0)
    return [values[f"code{chip + 1}"] for chip in range(count)]


def controllers(values: Counter[str], pins: Mapping[str, int]) -> int:
    """Count the controllers that a parallel display can select."""
    return len(_codes(values)) or sum(name.startswith("cs") for name in pins)


def _check_parallel(panel: facts.PanelType, values: Counter[str], pins: Mapping[str, int]) -> None:
    if values["poll-busy"] and "rw" not in pins:
        raise Error("poll-busy needs rw=PIN, and a level shifter on the data lines")

    lines, codes = sum(name.startswith("cs") for name in pins), _codes(values)
    if len(set(codes)) < len(codes) or any(code >> lines for code in codes):
        given = " ".join(f"code{chip + 1}={code}" for chip, code in enumerate(codes))
        raise Error(f"{given}: the codes must differ, and be from 0 to {(1 << lines) - 1} with "
                    f"{lines} select lines")

    chips = controllers(values, pins)
    if values["width"] > chips * MACROS["SBN0064G_COLUMNS"]:
        raise Error(f"width={values['width']}: {chips} of the controllers have only "
                    f"{chips * MACROS['SBN0064G_COLUMNS']} columns; lower it, or add a controller")


def check(panel: facts.PanelType, numbers: Mapping[str, int], pins: Mapping[str, int]) -> None:
    check_bus = _check_parallel if panel.bus == "parallel" else _check_serial
    check_bus(panel, effective(panel, numbers), pins)
