# SPDX-License-Identifier: GPL-2.0
"""Correct a display's picture by eye, from the keyboard."""

import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from .. import Error, facts
from ..config import edit, limits
from ..config.configtxt import Config
from ..config.overlay import Overlay, changed
from ..draw import pattern
from ..output import complain
from ..system import devicetree, keyboard, panels, terminals
from ..system.panels import VOLTAGE, RunningPanel
from . import add_panel, end_cleanly_on_signals
from ._config import board, change, config_path
from .test import pattern_shown

add_arguments = add_panel

# A line is shown only if the panel has the setting in its first word.
SERIAL_KEYS = """\
contrast        + -      stronger, weaker: first make it easy to see
com-sequential  r        if rows are missing, or in the wrong order
seg-reverse     h v      mirror left to right, or top to bottom, until the digits read the right way
start-line      arrows   then move it, until the frame is on all four edges
invert          i        swap black and white"""
PARALLEL_KEYS = """\
What do you see? Turn the contrast potentiometer through its range first.
  b        it is blank
  s        the halves are swapped: 2 is left of 1
  p        stray pixels, or rows shifted sideways
  i        clear marks on a dark background"""
MOVES = {"right": (1, 0), "left": (-1, 0), "down": (0, 1), "up": (0, -1)}
# The longest wait is three periods of the slowest clock that the controllers allow.
BUSY_STEPS_NS = (20000, 30000, 45000, 60000)
UNTOUCHED = "dither", "threshold", "refresh-ms", "blank-sec"
SMALLEST_STEP_UV = 20000
# An OLED has too many steps, and too fine, to take them one by one.
OLED_STEP = 16


def next_contrast(panel: facts.PanelType, now: dict[str, int], step: int) -> dict[str, int] | None:
    """Go one step up or down. At the end of a ratio's range, go on in the next ratio."""
    contrasts, ratios = limits.span(panel, "contrast"), limits.span(panel, "ratio")
    nearest = min(max(now["contrast"] + step * (OLED_STEP if "emissive" in panel.row else 1),
                      contrasts[0]), contrasts[-1])
    if nearest != now["contrast"]:
        return now | {"contrast": nearest}
    if not ratios or not 0 <= (index := ratios.index(now["ratio"]) + step) < len(ratios):
        return None
    volts = limits.microvolt(panel, now)
    return next(pair for other in contrasts[::step]
                for pair in [{"ratio": ratios[index], "contrast": other}]
                if (limits.microvolt(panel, pair) - volts) * step >= SMALLEST_STEP_UV)


class Tuner:
    """Applies keys to a running panel. line is the panel's overlay in config.txt."""

    def __init__(self, panel: RunningPanel, line: Overlay) -> None:
        self.panel, self.line = panel, line
        self.later: dict[str, str] = {}  # These parameters need a reboot.
        has = panel.settings()
        self.actions: dict[str, Callable[[str], str]] = {
            key: action for name, keys, action in [
                ("invert", "i", self._invert), ("contrast", "+=-_", self._contrast),
                ("com-sequential", "r", self._rows), ("seg-reverse", "hv", self._mirror),
                ("start-line", MOVES, self._move), ("busy-ns", "b", self._blank),
                ("busy-ns", "s", self._swapped), ("busy-ns", "p", self._stray)]
            if name in has for key in keys}
        self.legend = PARALLEL_KEYS if "busy-ns" in has else "\n".join(
            f"  {text}" for name, text in (line.split(None, 1) for line in SERIAL_KEYS.splitlines())
            if name in has)
        self.model = facts.PANELS[line.panel]
        self.transposed = "transposed" in self.model.row
        # The controller's RAM holds the picture after this many quarter turns.
        self.turns = devicetree.cell(panel.device / "of_node/rotation") // 90
        if self.transposed and self._pixels(0) > self._pixels(1):
            self.turns += 3

    def _pixels(self, axis: int) -> int:
        """Count the pixels along the RAM's columns (0) or its lines (1)."""
        return terminals.size(self.panel.need_fb())[(axis + self.turns) % 2]

    def _start_line(self, line: int) -> int:
        return line % len(limits.span(self.model, "start-line"))

    def _now(self, name: str) -> int:
        return int(self.panel.settings()[name])

    def _invert(self, key: str) -> str:
        self.panel.change({"invert": 1 - self._now("invert")})
        return "swapped black and white"

    def _rows(self, key: str) -> str:
        self.panel.change({"com-sequential": 1 - self._now("com-sequential")})
        return "changed the order of the rows"

    def _move(self, key: str) -> str:
        right, down = MOVES[key]
        for _ in range(self.turns):
            right, down = down, -right
        along_seg, along_com = (down, right) if self.transposed else (right, down)
        if along_com:
            moved = self.panel.change(
                {"start-line": self._start_line(self._now("start-line") - along_com)})
        else:
            moved = not self.transposed and self.panel.change(
                {"x-offset": self._now("x-offset") + along_seg})
        return f"moved {key}" if moved else f"it cannot go further {key}"

    def _mirror(self, key: str) -> str:
        """Mirror the picture, and undo the shift that the controller's mirroring causes."""
        along_columns = (key == "h") == (self.turns % 2 == 0)
        if along_columns == self.transposed:
            self.panel.change({"com-reverse": 1 - self._now("com-reverse"),
                               "start-line": self._start_line(-self._now("start-line"))})
        else:
            spare = limits.span(self.model, "width")[-1] - self._pixels(0)
            changes = {"seg-reverse": 1 - self._now("seg-reverse")}
            if not self.transposed:
                changes["x-offset"] = spare - self._now("x-offset")
            self.panel.change(changes)
        return "mirrored"

    def _contrast(self, key: str) -> str:
        step = 1 if key in "+=" else -1
        now = {name: int(value) for name, value in self.panel.settings().items() if name in VOLTAGE}
        new = next_contrast(self.model, now, step)
        volts = limits.microvolt(self.model, new or now)
        if (not new or step > 0 and volts > limits.safe_microvolt(self.line.effective)
                or not self.panel.change(new)):
            return "this is the display's limit" if step > 0 else "it cannot be paler"
        return f"{volts / 1e6:.2f} V" if volts else f"contrast {new['contrast']}"

    def _after_reboot(self, *params: str) -> str:
        self.later = changed(Overlay(self.line.panel, tuple(self.later.values())), params).given
        return f"chose {' '.join(params)}, which needs Enter and a reboot"

    def _blank(self, key: str) -> str:
        _, _, flags = devicetree.gpio_lines(self.panel.device / "of_node/cs-gpios")[0]
        return self._after_reboot("cs-high" if flags & 1 else "cs-low")

    def _swapped(self, key: str) -> str:
        """Reverse the order of the controllers that the device tree has."""
        node = self.panel.device / "of_node"
        name, values = "code", devicetree.cells(node / "avant,chip-select-codes")
        if not values:
            name, values = "cs", [pin for _, pin, _ in devicetree.gpio_lines(node / "cs-gpios")]
        return self._after_reboot(*(f"{name}{chip}={value}"
                                    for chip, value in enumerate(reversed(values), 1)))

    def _stray(self, key: str) -> str:
        longer = next((ns for ns in BUSY_STEPS_NS if ns > self._now("busy-ns")), None)
        if longer:
            self.panel.change({"busy-ns": longer})
            return f"waiting {longer // 1000} us after each byte; press p again if some remain"
        if (self.panel.device / "of_node/avant,interleave").exists():
            return self._after_reboot("interleave=off")
        return "no controller is slower than this; shorten the wires, and check the GND wire"

    def params(self) -> list[str]:
        """List where the running panel differs from its line."""
        now, stored = self.panel.settings(), self.line.effective
        names = [name for name, value in now.items()
                 if name not in UNTOUCHED and int(value) != stored[name]]
        return [*(f"{name}={now[name]}" for name in names), *self.later.values()]


def _take_keys(tuner: Tuner) -> bool:
    """Take keys until Enter. At any other end, put everything back and return False."""
    before, kept = tuner.panel.settings(), False
    with keyboard.pressed() as pressed, pattern_shown(tuner.panel) as notice:
        try:
            print(pattern.LEGEND, tuner.legend,
                  "  Enter    save\n  Escape   put everything back", sep="\n", flush=True)
            for key in pressed:
                # This raises an error if the display has gone, and its settings with it.
                notice.wait(0)
                if kept := key == "enter":
                    break
                if key in tuner.actions:
                    print(tuner.actions[key](key), flush=True)
        finally:
            if not kept and tuner.panel.settings():
                tuner.panel.change(before)
    return kept


def _report(root: Path, panel: RunningPanel, line: Overlay) -> None:
    print("To confirm this board for others, send pagelcd's maintainers these lines, with the\n"
          "markings on the board and a photograph of 'sudo pagelcdctl test':", *edit.render(line),
          " ".join(f"{name}={value}" for name, value in panel.settings().items()),
          f"{devicetree.board(root) or 'unknown board'}, Linux {os.uname().release}", sep="\n  ")


def run(args: Namespace) -> int:
    panel = panels.one(args.root, args.panel)
    end_cleanly_on_signals()
    try:
        line = edit.entry_for(Config(config_path(args), board(args)), panel.name).overlay
        if line.panel != panel.model:
            raise Error(f"config.txt has {line} in place of the running {panel.model}")
        line.check()
        stored = True
    except Error as error:
        complain(f"warning: nothing can be saved: {error}")
        line, stored = Overlay(panel.model), False

    tuner = Tuner(panel, line)
    if not _take_keys(tuner):
        print("Everything is as it was.")
        return 1
    # Print the result before saving it, since saving may fail.
    params = tuner.params()
    print("Chosen:", *params or ["no change"], flush=True)
    line = change(args, panel.name, params)[1] if stored else changed(line, params)
    if tuner.later:
        print("Reboot, and run this again to check.")
    _report(args.root, panel, line)
    return 0
