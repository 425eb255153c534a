# SPDX-License-Identifier: GPL-2.0
"""The overlays and what their parameters accept.

The firmware ignores a bad parameter in silence and the driver objects only
after a reboot, so mistakes are caught here first.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .. import Error
from ..facts import MACROS, PANELS, RANGES, SPARE_PINS
from ..system.devicetree import bus_name
from ..system.i2c import ADDRESSES
from ..system.panels import VOLTAGE
from . import hints, limits
from .sections import filters_of

Values = Sequence[str | int | range]

WORDS = dict.fromkeys(["on", "yes", "y", "true"], 1) | dict.fromkeys(["off", "no", "n", "false"], 0)
FLAG: Values = [*WORDS, 1, 0]
# The firmware acts on a BARE parameter whatever its value is, so "off" is refused.
BARE: Values = [word for word in FLAG if WORDS.get(str(word), word)]
PATH: Values = ["a path in the device tree, or an alias"]
PIN: Values = [range(28)]
FURTHER_SELECTS = [f"spi{bus}-{select}" for bus in range(2, 7) for select in (0, 1)]
SELECTS = ["spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2", *FURTHER_SELECTS]
SPI_GPIOS = ["sclk-gpio", "mosi-gpio", "cs-gpio"]  # These put a display on spi-gpio.
I2C_BUSES = [f"i2c{bus}" for bus in (1, 0, 2, 3, 4, 5, 6)]
BASE_BUSES = "i2c0", "i2c1"  # These are parameters of the base tree too.
I2C_PLACING = [*I2C_BUSES, "i2c-path"]
# These I2C buses reach the pin header. An older Pi's I2C2 is HDMI's.
HEADER_BUSES = {"pi5": (0, 1, 2, 3), "pi4": (0, 1, 3, 4, 5, 6)}
# A place is a bus with a chip select or address. This order numbers the consoles, so only append.
PLACES = ["spi0.0", "parallel", "spi0.1", "spi1.0", "spi1.1", "spi1.2", "other",
          *(f"{bus}.{address:x}" for bus in I2C_BUSES for address in ADDRESSES)]
# Each PWM pin has one channel on the models before the Pi 5, and one on the Pi 5.
PWM_CHANNELS = {12: (0, 0), 13: (1, 1), 18: (0, 2), 19: (1, 3)}

# facts.RANGES lacks these parameters, since the drivers give them no range.
COMMON: dict[str, Values] = {
    "invert": FLAG, "reset-gpio": PIN, "no-reset": BARE, "power-gpio": PIN, "backlight-gpio": PIN,
    "backlight-pwm": FLAG, "backlight-pwm-gpio": list(PWM_CHANNELS),
    "backlight-pwm-chan": [range(4)], "backlight-low": FLAG, "no-console": FLAG,
    "keep-on-shutdown": FLAG,
}
BY_BUS: dict[str, dict[str, Values]] = {
    "spi": {**dict.fromkeys(SELECTS, BARE), **dict.fromkeys(["dc-gpio", *SPI_GPIOS], PIN)},
    "i2c": {**dict.fromkeys(I2C_BUSES, BARE), "i2c-path": PATH, "ignore-nak": FLAG},
    "parallel": {**{f"d{bit}": PIN for bit in range(8)}, "e": PIN, "rs": PIN, "rw": PIN,
                 **{f"cs{chip}": PIN for chip in range(1, 5)}, "cs-low": BARE, "cs-high": BARE,
                 "interleave": FLAG, "poll-busy": FLAG},
}
# A line may use one of each group.
ALTERNATIVES = [*([*SELECTS, pin] for pin in SPI_GPIOS), I2C_PLACING, ["cs-low", "cs-high"],
                ["no-reset", "reset-gpio"],
                ["backlight-gpio", "backlight-pwm"], ["backlight-gpio", "backlight-pwm-gpio"]]
PWM_SWITCHES = {"backlight-pwm", "backlight-pwm-gpio"}


def i2c_buses(model: str | None) -> list[str]:
    """Name the buses that a model of Pi has, or that some model has."""
    if not model:
        return I2C_BUSES
    numbers = next((HEADER_BUSES[kind] for kind in filters_of(model) & HEADER_BUSES.keys()), (0, 1))
    return [f"i2c{bus}" for bus in numbers]


def is_place(text: str) -> bool:
    return text in PLACES or bool(re.fullmatch(r"\w+\.3[c-f]|spi[2-6]\.[01]|spi_gpio\.\d+", text))


def _listing(names: Iterable[str]) -> str:
    return "\n" + textwrap.fill(" ".join(sorted(names)), initial_indent="  ",
                                subsequent_indent="  ", break_on_hyphens=False)


def _parse(text: str) -> str | int:
    # The firmware reads a leading zero as octal: leave that as text, to be refused.
    return int(text, 0) if re.fullmatch(r"0|[1-9][0-9]{0,19}|0x[0-9a-fA-F]{1,16}", text) else text


def number(param: str) -> int | None:
    """Read a value as the firmware does, also one in octal."""
    _, has_value, text = param.partition("=")
    if re.fullmatch("0[0-7]{1,21}", text):
        return int(text, 8)
    value = WORDS.get(text, _parse(text)) if has_value else 1
    return value if isinstance(value, int) else None


def written(name: str, value: int) -> str:
    return hex(value) if name == "addr" else str(value)


def _fits(param: str, allowed: Values) -> bool:
    _, has_value, text = param.partition("=")
    value = _parse(text)
    if allowed is PATH:
        return bool(re.fullmatch(r"(?!/(dev|proc|sys)/)(/[\w@.+-]+)+|(?!(i2c-)?\d+$)[\w-]+", text,
                                 re.A))
    return not has_value and allowed in (BARE, FLAG) or any(
        value == one or isinstance(one, range) and isinstance(value, int) and value in one
        for one in allowed)


def _check_value(param: str, allowed: Values) -> None:
    if _fits(param, allowed):
        return
    name = param.partition("=")[0]
    meant = [other for other in hints.values(param, allowed) if _fits(other, allowed)]
    words = (f"{written(name, one[0])} to {written(name, one[-1])}" if isinstance(one, range)
             else str(one) for one in allowed)
    raise Error(f"{param}: {name} takes {'no value' if allowed is BARE else ', '.join(words)}"
                + (f"; did you mean {meant[0]}?" if meant else ""))


def check_panel(panel: str) -> None:
    if panel in PANELS:
        return
    if advice := hints.other_chip(panel):
        raise Error(advice)
    if any(Overlay(name).knows(panel) for name in PANELS):
        raise Error(f"name the panel before {panel}; 'pagelcdctl list' describes the displays")
    raise Error(f"unknown panel '{panel}'; {hints.question(hints.panels(panel))}'pagelcdctl "
                f"list' describes the displays:{_listing(PANELS)}")


@dataclass(frozen=True)
class Overlay:
    """One panel as config.txt has it. Each parameter is NAME or NAME=VALUE."""

    panel: str
    params: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.panel} ({self.place})"

    @cached_property
    def accepted(self) -> dict[str, Values]:
        panel = PANELS.get(self.panel)
        if not panel:
            return {}
        ranges = RANGES["any"] | RANGES[panel.bus] | RANGES[panel.chip]
        return {**COMMON, **BY_BUS[panel.bus],
                **{name: FLAG if values == [range(2)] else values
                   for name, values in ranges.items()}}

    def knows(self, param: str) -> bool:
        return param.partition("=")[0] in self.accepted

    @cached_property
    def given(self) -> dict[str, str]:
        """Each name's last parameter, which is the one that counts, in the firmware's order."""
        last = {param.partition("=")[0]: index for index, param in enumerate(self.params)}
        return {name: self.params[last[name]] for name in sorted(last, key=last.__getitem__)}

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: value for name, param in self.given.items()
                if (value := number(param)) is not None}

    @property
    def effective(self) -> Counter[str]:
        return limits.effective(PANELS[self.panel], self.numbers)

    @property
    def size(self) -> tuple[int, int]:
        """Give the size before any rotation. A generic parallel display uses all controllers."""
        values = self.effective
        columns = limits.controllers(values, self.pins()) * MACROS["SBN0064G_COLUMNS"]
        return values["width"] or columns, values["height"] or MACROS["PAGELCD_LINES"]

    def value(self, name: str) -> int | str:
        """Give the value that the driver uses. For a choice of words, the default is the first."""
        first = self.accepted[name][0]
        if isinstance(first, str) and first not in WORDS:
            return self.given.get(name, "").partition("=")[2] or first
        return self.effective[name]

    @property
    def i2c_path(self) -> str:
        return self.given.get("i2c-path", "").partition("=")[2]

    @property
    def place(self) -> str:
        """Where the panel is attached, which is also its name at run time."""
        bus = PANELS[self.panel].bus if self.panel in PANELS else "spi"
        if bus == "parallel":
            return bus
        if bus == "i2c":
            chosen = [I2C_BUSES[0], *(self.i2c_path if name == "i2c-path" else name
                                      for name in self.given if name in I2C_PLACING)]
            return f"{bus_name(chosen[-1])}.{self.effective['addr']:x}"
        last = ["spi0-0", *(name for name in self.given if name in SELECTS + SPI_GPIOS)][-1]
        if last in SPI_GPIOS:
            return f"spi_gpio.{self.numbers.get('cs-gpio', 0)}"
        return last.replace("-", ".")

    @property
    def bus(self) -> str:
        return self.place.partition(".")[0]

    @property
    def select(self) -> int:
        return int(self.place.partition(".")[2])

    def shares_a_bus_with(self, other: "Overlay") -> bool:
        """Each display on spi-gpio has a bus of its own."""
        return self.bus == other.bus != "spi_gpio"

    def pins(self) -> dict[str, int]:
        """Map each parameter that stands for a pin in use to that pin."""
        if self.panel not in PANELS:
            return {}
        pins = dict(PANELS[self.panel].pins)
        if "cs4" in self.given and self.knows("cs4"):
            pins.setdefault("cs3", SPARE_PINS["cs3"])
        if self.numbers.get("backlight-pwm"):
            pins["backlight-pwm-gpio"] = SPARE_PINS["backlight-pwm-gpio"]
        for name, value in self.numbers.items():
            if self.accepted.get(name) is PIN or name == "backlight-pwm-gpio":
                pins[name] = value
        if "no-reset" in self.given:
            pins.pop("reset-gpio", None)
        return pins

    def pwm_channel(self, model: str | None) -> int | None:
        """Give the backlight's PWM channel. On an unknown model, trust backlight-pwm-chan."""
        channels = PWM_CHANNELS.get(self.pins().get("backlight-pwm-gpio", -1))
        if not channels:
            return None
        if not model and self.numbers.get("backlight-pwm-chan") == channels[1]:
            return channels[1]
        return channels["pi5" in filters_of(model)]

    def replaces(self, other: "Overlay") -> bool:
        """Tell whether other has this place, or is this model and D/C pin on another bus."""
        if other.panel not in PANELS:  # It is replaced if it looks like a misspelling of this one.
            return self.panel in hints.panels(other.panel)
        dc = self.pins().get("dc-gpio")
        return other.place == self.place or (
            other.panel == self.panel and dc is not None and other.pins().get("dc-gpio") == dc
            and not self.shares_a_bus_with(other))

    def takes(self, param: str) -> bool:
        """Tell whether to suggest a parameter. A flag is not suggested with a value such as 25."""
        allowed = self.accepted.get(param.partition("=")[0])
        return allowed is not None and (allowed not in (BARE, FLAG) or _fits(param, allowed))

    def check_name(self, param: str) -> None:
        if self.knows(param):
            return
        name = param.partition("=")[0]
        twin = Overlay(self.panel.removesuffix("-spi") if self.panel.endswith("-spi") else
                       f"{self.panel}-spi")
        hint = hints.parameter(param, self.accepted, self.takes)
        if not any(map(self.takes, readings := hints.readings(param))) and \
                any(map(twin.takes, readings)):
            hint = f"for a board on {PANELS[twin.panel].bus.upper()}, enable {twin.panel}; "
        raise Error(f"unknown parameter '{name}'; {hint}those of {self.panel} are:"
                    + _listing(self.accepted))

    def check(self) -> None:
        """Refuse what the driver would, and a line that contradicts itself."""
        check_panel(self.panel)
        for param in self.params:
            self.check_name(param)
            _check_value(param, self.accepted[param.partition("=")[0]])

        switched_off = self.numbers.get("backlight-pwm") == 0
        used = [name for name in self.given if name != "backlight-pwm" or not switched_off]
        clashes = [[name for name in used if name in group] for group in ALTERNATIVES]
        if switched_off and "backlight-pwm-gpio" in used:
            clashes.append(["backlight-pwm", "backlight-pwm-gpio"])
        for names in clashes:
            if len(names) > 1:
                raise Error(" and ".join(self.given[name] for name in names)
                            + " contradict each other; keep one")
        if 0 < len(missing := [name for name in SPI_GPIOS if name not in used]) < len(SPI_GPIOS):
            raise Error(f"a bus on GPIOs needs {' and '.join(missing)} too")
        if "backlight-pwm-chan" in used and "backlight-pwm-gpio" not in self.pins():
            raise Error("backlight-pwm-chan needs backlight-pwm or backlight-pwm-gpio")
        if self.numbers.get("backlight-low") and not any(
                name.startswith("backlight") for name in self.pins()):
            raise Error("backlight-low needs backlight-gpio, backlight-pwm or backlight-pwm-gpio")
        limits.check(PANELS[self.panel], self.numbers, self.pins())

    def completed(self, model: str | None) -> "Overlay":
        """Give the parameters to write for a model of Pi, with its PWM channel if it needs one."""
        # With a value, a bus on a dtparam line would read as the base tree's parameter.
        params = {name: name if name in I2C_BUSES else param for name, param in self.given.items()}
        channel = self.pwm_channel(model)
        if channel is not None:
            pin = self.pins()["backlight-pwm-gpio"]
            if self.numbers.get("backlight-pwm-chan", channel) != channel:
                where = " on this Pi" if model else f", and {PWM_CHANNELS[pin][1]} on a Pi 5"
                raise Error(f"{params['backlight-pwm-chan']}: GPIO {pin} has PWM channel "
                            f"{channel}{where}")
            # backlight-pwm-gpio sets the older models' channel, so another must come after it.
            if channel != PWM_CHANNELS[pin][0]:
                params.pop("backlight-pwm-chan", None)
                params["backlight-pwm-chan"] = f"backlight-pwm-chan={channel}"
        return Overlay(self.panel, tuple(params.values()))

    def channel_as_written(self) -> int | None:
        """The PWM channel that the firmware ends up with."""
        last = [name for name in self.given if name.startswith("backlight-pwm-")][-1:]
        if last == ["backlight-pwm-chan"]:
            return self.numbers.get("backlight-pwm-chan")
        return self.pwm_channel("pi4")


def changed(old: Overlay, params: Iterable[str], unset: Collection[str] = ()) -> Overlay:
    """Give these parameters new values or their defaults, and let every other keep its meaning."""
    new = Overlay(old.panel, tuple(params)).given
    for name in unset:
        if name in new:
            raise Error(f"{name} cannot be both set and unset")
        if name not in old.given:  # A misspelled name that is on the line can be unset.
            old.check_name(name)
    outdated = {name for group in ALTERNATIVES if new.keys() & group for name in group}
    if "backlight-pwm" in new:
        outdated.add("backlight-pwm-gpio")
    if "backlight-gpio" in outdated or old.given.keys() & unset & PWM_SWITCHES:
        outdated.add("backlight-pwm-chan")
    outdated = (outdated - new.keys()).union(unset)
    given = {name: param for name, param in old.given.items() if name not in outdated}
    overlay = Overlay(old.panel, tuple((given | new).values()))
    # On a short display, giving ratio or contrast changes the other's default. Keep its old value.
    if old.panel in PANELS and new.keys() & VOLTAGE:
        kept = (f"{name}={old.effective[name]}" for name in VOLTAGE
                if name not in (*new, *unset) and overlay.effective[name] != old.effective[name])
        overlay = Overlay(old.panel, (*overlay.params, *kept))
    return overlay
