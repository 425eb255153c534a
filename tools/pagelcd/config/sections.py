# SPDX-License-Identifier: GPL-2.0
"""config.txt's conditional filters, and the models of Pi that they name."""

import re
from dataclasses import dataclass

# For each model filter: a pattern for the board's name, and the filter that it also passes.
# The first pattern that matches names the board.
MODELS = {
    "pi02": ("Zero 2", "pi0w"), "pi0w": ("Zero W", "pi0"), "pi0": ("Zero", None),
    "pi500": ("Pi 500", "pi5"), "cm5": ("Module 5", "pi5"), "pi5": ("Pi 5", None),
    "pi400": ("Pi 400", "pi4"), "cm4s": ("Module 4S", "pi4"), "cm4": ("Module 4", "pi4"),
    "pi4": ("Pi 4", None),
    "cm3+": ("Module 3 Plus", "pi3+"), "pi3+": ("Pi 3 Model . Plus", "pi3"),
    "cm3": ("Module 3", "pi3"), "pi3": ("Pi 3", None), "pi2": ("Pi 2", None),
    "cm1": ("Module( Rev|$)", "pi1"), "pi1": ("Pi Model", None),
}
KINDS = {"model": r"pi\d|cm\d|board-type", "serial": "0x", "gpio": "gpio", "edid": "edid",
         "hdmi": "hdmi", "none": "none$", "tryboot": "tryboot$", "expression": ""}


def model_named(name: str) -> str | None:
    return next((model for model, (pattern, _) in MODELS.items()
                 if name.startswith("Raspberry Pi") and re.search(pattern, name)), None)


def filters_of(model: str | None) -> set[str]:
    """Give the model filters that a model passes: pi400 passes [pi400] and [pi4]."""
    return {model, *filters_of(MODELS[model][1])} if model and model in MODELS else set()


@dataclass(frozen=True)
class Section:
    """The filters in force at a line, as (kind, text). A line applies if all of them pass."""

    filters: tuple[tuple[str, str], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.filters)

    def __str__(self) -> str:
        return "".join(self.headings())

    def headings(self) -> list[str]:
        return [f"[{text}]" for _, text in self.filters]

    def after(self, text: str) -> "Section":
        """A filter replaces the one of its own kind, and adds to the others."""
        if text.lower() == "all":
            return Section()
        kind = next(kind for kind, pattern in KINDS.items() if re.match(pattern, text, re.I))
        return Section((*(old for old in self.filters if old[0] != kind), (kind, text)))

    def _text(self, kind: str) -> str:
        return dict(self.filters).get(kind, "").lower()

    @property
    def model(self) -> str | None:
        return self._text("model") if self._text("model") in MODELS else None

    def holds(self, model: str | None) -> bool | None:
        """Tell whether its lines apply on a model of Pi; None if only the firmware can know."""
        if self._text("none") or (model and self.model and self.model not in filters_of(model)):
            return False
        known_to_pass = 1 if model and self.model else 0
        return True if len(self.filters) == known_to_pass else None

    def overlaps(self, other: "Section") -> bool:
        """Tell whether lines of both may apply at one boot."""
        serials = {self._text("serial"), other._text("serial")} - {""}
        pins = {self._text("gpio"), other._text("gpio")} - {""}
        opposite = len(pins) == 2 and len({text.partition("=")[0] for text in pins}) == 1
        return len(serials) < 2 and not opposite and any(
            self.holds(model) is not False and other.holds(model) is not False
            for model in (self.model or other.model, other.model or self.model))
