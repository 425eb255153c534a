# SPDX-License-Identifier: GPL-2.0
"""Lets someone correct a panel by eye, without knowing what its parameters mean."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from . import facts, keys, limits, live, pattern, settings, system, vt
from .overlay import Overlay
from .panels import Panel

SERIAL_KEYS = """\
  + -      darker, paler: first make it easy to see
  h v      mirror left to right, or top to bottom, until the digits read the right way
  arrows   then move it, until the frame is on all four edges
  i        swap dark and clear"""
PARALLEL_KEYS = """\
What do you see? Turn the contrast potentiometer through its range first.
  b        it is blank
  s        the halves are swapped: 2 is left of 1
  p        stray pixels, or rows shifted sideways
  i        clear marks on a dark ground"""
MOVES = {"right": (1, 0), "left": (-1, 0), "down": (0, 1), "up": (0, -1)}
# Up to three periods of the slowest clock that the chips allow
BUSY_STEPS_NS = (20000, 30000, 45000, 60000)
SMALLEST_STEP_UV = 20000


def next_voltage(ratio: int, contrast: int, step: int) -> tuple[int, int] | None:
    """Go one step up or down. At the end of a ratio's range, go on in the next ratio."""
    if 0 <= contrast + step <= facts.ST7567_MAX_CONTRAST:
        return ratio, contrast + step
    ratios = [value for value in facts.RANGES["st7567"]["ratio"] if isinstance(value, int)]
    index = ratios.index(ratio) + step
    if not 0 <= index < len(ratios):
        return None
    now = limits.microvolt(ratio, contrast)
    return next((ratios[index], other) for other in range(facts.ST7567_MAX_CONTRAST + 1)[::step]
                if (limits.microvolt(ratios[index], other) - now) * step >= SMALLEST_STEP_UV)


class Tuner:
    """A running panel, its line, and what the keys have changed of that."""

    def __init__(self, panel: Panel, line: Overlay) -> None:
        self.panel, self.line = panel, line
        self.later: dict[str, str] = {}  # parameters that wait for a reboot
        self.is_parallel = "busy-ns" in live.read(panel)
        self.actions: dict[str, Callable[[str], str]] = {"i": self._invert}
        self.actions.update(
            {"b": self._blank, "s": self._swapped, "p": self._stray} if self.is_parallel else
            {**dict.fromkeys(MOVES, self._move), **dict.fromkeys("hv", self._mirror),
             **dict.fromkeys("+=-_", self._contrast)})
        rotation = panel.device / "of_node/rotation"
        self.turns = int.from_bytes(rotation.read_bytes(), "big") // 90 if rotation.exists() else 0

    def _now(self, name: str) -> int:
        return int(live.read(self.panel)[name])

    def _invert(self, key: str) -> str:
        live.write(self.panel, {"invert": 1 - self._now("invert")})
        return "swapped dark and clear"

    def _move(self, key: str) -> str:
        right, down = MOVES[key]
        for _ in range(self.turns):  # from the picture's directions to the glass's
            right, down = down, -right
        start = (self._now("start-line") - down) % facts.PAGELCD_LINES
        moved = live.write(self.panel, {"x-offset": self._now("x-offset") + right,
                                        "start-line": start})
        return f"moved {key}" if moved else f"it cannot go further {key}"

    def _mirror(self, key: str) -> str:
        """Mirror it where it stands: the chip would also shift it."""
        if (key == "h") == (self.turns % 2 == 0):
            spare = facts.ST7567_COLUMNS - vt.size(self.panel.need_fb())[self.turns % 2]
            live.write(self.panel, {"seg-reverse": 1 - self._now("seg-reverse"),
                                    "x-offset": spare - self._now("x-offset")})
        else:
            live.write(self.panel, {"com-reverse": 1 - self._now("com-reverse"),
                                    "start-line": -self._now("start-line") % facts.PAGELCD_LINES})
        return "mirrored"

    def _contrast(self, key: str) -> str:
        step = 1 if key in "+=" else -1
        pair = next_voltage(self._now("ratio"), self._now("contrast"), step)
        if (not pair or step > 0 and limits.microvolt(*pair) > limits.safe_microvolt(
                self.line.effective) or not live.write(self.panel, dict(zip(live.VOLTAGE, pair)))):
            return "this is the glass's limit" if step > 0 else "it cannot be paler"
        return f"{limits.microvolt(*pair) / 1e6:.2f} V"

    def _after_reboot(self, *params: str) -> str:
        self.later = settings.changed(Overlay(self.line.panel, tuple(self.later.values())),
                                      params).given
        return f"chose {' '.join(params)}, which needs Enter and a reboot"

    def _blank(self, key: str) -> str:
        flags = (self.panel.device / "of_node/cs-gpios").read_bytes()[8:12]
        return self._after_reboot("cs-high" if flags[-1] & 1 else "cs-low")

    def _swapped(self, key: str) -> str:
        """Turn the order of the chips round, from how the panel started."""
        node = self.panel.device / "of_node"
        if (node / "avant,chip-select-codes").exists():
            name, values = "code", [int.from_bytes(cell, "big")
                                    for cell in system.cells(node / "avant,chip-select-codes")]
        else:
            name, values = "cs", [pin for _, pin in
                                  system.gpio_lines((node / "cs-gpios").read_bytes())]
        return self._after_reboot(*(f"{name}{chip}={value}"
                                    for chip, value in enumerate(reversed(values), 1)))

    def _stray(self, key: str) -> str:
        longer = next((ns for ns in BUSY_STEPS_NS if ns > self._now("busy-ns")), None)
        if longer:
            live.write(self.panel, {"busy-ns": longer})
            return f"waiting {longer // 1000} us after each byte; press p again if some remain"
        if (self.panel.device / "of_node/avant,interleave").exists():
            return self._after_reboot("interleave=off")
        return "no chip is slower than this; shorten the wires, and check the ground"

    def params(self) -> list[str]:
        """List where the running panel differs from its line."""
        now, stored = live.read(self.panel), self.line.effective
        names = [name for name, value in now.items()
                 if name not in ("dither", "refresh-ms") and int(value) != stored[name]]
        return [*(f"{name}={now[name]}" for name in names), *self.later.values()]


def run(tuner: Tuner) -> bool:
    """Take keys until Enter. At any other end, put everything back and return False."""
    before, kept = live.read(tuner.panel), False
    with keys.pressed() as pressed, pattern.shown(tuner.panel.need_fb()):
        try:
            print(pattern.LEGEND, PARALLEL_KEYS if tuner.is_parallel else SERIAL_KEYS,
                  "  Enter    save\n  Escape   put everything back", sep="\n", flush=True)
            for key in pressed:
                if kept := key == "enter":
                    break
                if key in tuner.actions:
                    print(tuner.actions[key](key), flush=True)
        finally:
            if not kept:
                live.write(tuner.panel, before)
    return kept


def report(root: Path, panel: Panel, line: list[str]) -> Iterator[str]:
    yield "To confirm this module for others, send pagelcd's maintainers these lines, with the"
    yield "markings on the module and a photograph of 'sudo pagelcdctl test':"
    yield from (f"  {text}" for text in line)
    yield "  " + " ".join(f"{name}={value}" for name, value in live.read(panel).items())
    yield f"  {system.name(root) or 'unknown board'}, Linux {os.uname().release}"
