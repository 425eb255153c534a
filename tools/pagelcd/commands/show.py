# SPDX-License-Identifier: GPL-2.0
"""Put text, a picture or the Pi's status on a panel."""

import codecs
import contextlib
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

from .. import Error
from ..draw import pack, spleen, text
from ..output import complain
from ..system import panels
from ..system.framebuffer import Framebuffer, give_back
from . import end_cleanly_on_signals

# This runs from cron on a Pi Zero, so what only some options need is imported in their steps.

# More of standard input than any glass can hold
KEPT_CHARACTERS = 4096


class Screen:
    """A panel, for as long as nothing else draws on it."""

    def __init__(self, panel: panels.Panel) -> None:
        self.panel = panel
        self.fb = Framebuffer(panel)
        self.size = self.fb.width, self.fb.height
        self._white_ink = panel.white_drives
        self._pixels = b""
        self._bitmap: bytes | None = b""

    def bitmap(self, rows: Iterable[int]) -> bytes:
        return pack(rows, self.fb.width, self._white_ink)

    def _is_ours(self) -> bool:
        return self.fb.is_taken and self.fb.read() == self._pixels

    def show(self, bitmap: bytes | None) -> bool:
        """With no bitmap the panel sleeps. Tell whether it is still ours."""
        with self.fb.locked():
            if not self._pixels:
                if not self.fb.take():
                    complain(f"warning: a program has {self.panel.name}'s card; this shows once "
                             "that ends")
            elif not self._is_ours():
                return False
            if bitmap != self._bitmap:
                # Cleared too, since a key press wakes a panel that has the console.
                self.fb.draw(bitmap or self.bitmap([0] * self.fb.height))
                if None in (bitmap, self._bitmap):
                    self.fb.blank(bitmap is None)
                self._bitmap, self._pixels = bitmap, self.fb.read()
        return True

    def give_back(self) -> None:
        with self.fb.locked():
            if self._is_ours():
                self.fb.give_back()


def _show_lines(screen: Screen, lines: list[str]) -> None:
    font, lines = text.fit([part for line in lines for part in line.splitlines() or [""]],
                           *screen.size)
    room = screen.fb.height // font.height
    if len(lines) > room:
        complain(f"warning: only {room} of {len(lines)} lines fit")
    screen.show(screen.bitmap(text.render(font, lines[:room], *screen.size)))


def _input() -> Iterator[str]:
    """Yield the end of all that has come, whenever more does."""
    decoder, kept = codecs.getincrementaldecoder("utf-8")("replace"), ""
    while chunk := os.read(0, 1 << 16):
        kept = (kept + decoder.decode(chunk))[-KEPT_CHARACTERS:]
        yield kept
    yield kept + decoder.decode(b"", final=True)


def _follow_input(screen: Screen) -> list[str]:
    """Return the last lines on show."""
    most = screen.fb.height // spleen.SMALLEST[1]
    for kept in _input():
        font, lines = text.fit(kept.splitlines()[-most:], *screen.size)
        lines = lines[-most:]
        if not screen.show(screen.bitmap(text.render(font, lines, *screen.size))):
            break
    return lines


def _follow_stats(screen: Screen, sleep: str | None) -> None:
    from ..draw import status_screen
    with contextlib.suppress(KeyboardInterrupt):
        for rows in status_screen.frames(*screen.size, screen.panel.emissive, sleep):
            if not screen.show(screen.bitmap(rows) if rows else None):
                return
    # Figures that stand still would mislead.
    screen.give_back()


def _start(panel: panels.Panel, args: Namespace) -> tuple[list[str], bytes | None]:
    """Return the lines on show, and the picture's file."""
    screen = Screen(panel)
    if args.image:
        from ..draw import picture
        data = picture.read(args.image)
        screen.show(picture.fit(args.image, data, *screen.size, not panel.white_drives))
        return [], data
    if any(side < least for side, least in zip(screen.size, spleen.SMALLEST)):
        raise Error(f"{panel.name} is too small for a character")
    if args.lines == ["-"] and not args.saved:
        return _follow_input(screen) or [""], None
    if args.lines:
        _show_lines(screen, args.lines)
    elif args.boot:
        # A missing font is said here, not in the journal.
        spleen.font(*spleen.SMALLEST)
    else:
        _follow_stats(screen, args.sleep)
    return args.lines, None


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("lines", nargs="*", metavar="LINE", help="or - for standard input")
    parser.add_argument("--panel", metavar="PANEL", help="a model or place, if there are several")
    parser.add_argument("--image", type=Path, metavar="FILE", help="show a picture")
    parser.add_argument("--stats", action="store_true", help="show the Pi's status until stopped")
    parser.add_argument("--sleep", metavar="FROM-TO",
                        help="with --stats, switch the glass off daily, as in 22:30-7:00")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="give the panel back, and end --boot")
    group.add_argument("--saved", action="store_true", help="show what --boot saved")


def run(args: Namespace) -> None:
    if sum(map(bool, (args.lines, args.image, args.stats, args.off, args.saved))) != 1:
        raise Error("say one thing to show: some lines, - for standard input, --image FILE, "
                    "--stats or --off")
    if args.sleep is not None and not args.stats:
        raise Error("--sleep goes with --stats")
    if args.off or args.saved or args.boot:
        from ..system import saved_show
    if args.off:
        chosen = panels.choose(args.root, args.panel) if args.panel else panels.bound(args.root)
        for each in [None] if not args.panel else chosen:
            saved_show.forget(each)
        for panel in chosen:
            give_back(panel)
        return

    panel = panels.one(args.root, args.panel)
    end_cleanly_on_signals()
    if args.saved:
        args.image, args.stats, args.sleep, args.lines = saved_show.load(panel)
    if args.sleep is not None:
        from ..draw.status_screen import sleep_times
        sleep_times(args.sleep)
    if args.boot:
        saved_show.check()
    lines, data = _start(panel, args)
    if args.boot:
        saved_show.save(panel, saved_show.Content(args.image, args.stats, args.sleep, lines), data)
        print("It will be there at every boot; 'sudo pagelcdctl show --off' ends that.")
