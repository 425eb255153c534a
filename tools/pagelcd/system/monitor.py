# SPDX-License-Identifier: GPL-2.0
"""Keeps tty1 to tty7 on the monitor, or on a panel while there is no monitor.

fbcon goes by framebuffer numbers, which follow probe order. When a framebuffer is removed, fbcon
moves its terminals to any other framebuffer that has a terminal, and never moves them back.
"""

import contextlib
from pathlib import Path

from . import terminal_font, terminals
from .panels import RunningPanel

USUAL = range(1, 8)
# Anything smaller is some other little display, such as a Sense HAT.
MIN_SIDE = 200
STATE = Path("/run/pagelcd")
# This file names the panel that shows the USUAL terminals while there is no monitor.
STAND_IN = STATE / "stand-in"


def find(panels: list[RunningPanel]) -> list[Path]:
    """Return the monitors' framebuffers."""
    ours = [panel.fb for panel in panels]
    return [fb for fb in terminals.framebuffers().values()
            if fb not in ours and min(terminals.size(fb)) >= MIN_SIDE]


def homes(panels: list[RunningPanel]) -> dict[int, Path]:
    """Return where each terminal belongs, unless it is a panel's own."""
    if digits := terminals.fbcon_option("map"):
        fbs = terminals.framebuffers()
        asked = {n: ord(digits[(n - 1) % len(digits)]) - ord("0") for n in terminals.ALL}
        return {number: fbs[fb] for number, fb in asked.items() if fb in fbs}
    in_use = list(terminals.shown().values())
    choices = find(panels) or in_use or [panel.fb for panel in panels if panel.fb]
    return dict.fromkeys(terminals.ALL, max(choices, key=in_use.count)) if choices else {}


def send_home(number: int, home: Path, had_our_font: bool = False) -> None:
    """Move a terminal to its framebuffer, and take a panel's font off it."""
    terminals.show_on(number, home)
    # On a panel even the kernel chooses a font that is too small for a monitor.
    font = terminal_font.size(number)
    if had_our_font or (font and font[1] <= 8):
        # This fails if the terminal shows graphics, or the kernel's font does not fit.
        with contextlib.suppress(OSError):
            terminal_font.reset(number)


def _return_from(panel: Path, wanted: dict[int, Path]) -> None:
    """Take these terminals, which the kernel may have moved already, off a panel."""
    shown = terminals.shown()
    for number, home in wanted.items():
        if home == panel or shown.get(number) not in (panel, home):
            continue
        # A terminal with a panel's font was put there on purpose, and stays.
        font = None if number in USUAL else terminal_font.size(number)
        if font and font[0] < 8 and font[1] <= 8:
            terminals.show_on(number, panel)
        else:
            send_home(number, home)


def arrange(panels: list[RunningPanel], own: set[int]) -> set[Path]:
    """Send home the terminals that the kernel misplaced, and return the panels they left."""
    wanted = {number: home for number, home in homes(panels).items() if number not in own}
    if not wanted:
        return set()
    # While fbcon was off, the stand-in may have got a picture that must not be cleared.
    stand_in = STAND_IN.read_text() if STAND_IN.exists() and not terminals.switched_off() else None
    if not terminals.shown():
        first = min(wanted)
        terminals.show_on(first, wanted[first])

    crowded = set()
    in_use = [fb for number, fb in terminals.shown().items() if number in wanted]
    # The kernel moves all terminals at once. If only some have moved, the user did that.
    if in_use and not set(wanted.values()) <= set(in_use):
        crowded.add(max(in_use, key=in_use.count))

    STAND_IN.unlink(missing_ok=True)
    for panel in panels:
        if set(wanted.values()) == {panel.fb}:
            STAND_IN.write_text(panel.name)
        elif panel.name == stand_in and panel.fb:
            crowded.add(panel.fb)

    left = crowded & {panel.fb for panel in panels}
    for fb in left:
        _return_from(fb, wanted)
    return left
