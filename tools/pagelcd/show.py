# SPDX-License-Identifier: GPL-2.0
"""Puts text, a picture or the status screen on a panel, where it stays."""

import codecs
import contextlib
import datetime
import os
from collections.abc import Iterable, Iterator

from . import Error, saved, spleen, stats, systemd, text
from .framebuffer import Framebuffer, pack
from .output import complain
from .panels import Panel
from .saved import Content

# More of standard input than any glass can hold
KEPT_CHARACTERS = 4096


class Screen:
    """A panel, for as long as nothing else draws on it."""

    def __init__(self, panel: Panel) -> None:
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
    with contextlib.suppress(KeyboardInterrupt):
        for rows in stats.frames(*screen.size, screen.panel.emissive, sleep):
            if not screen.show(screen.bitmap(rows) if rows else None):
                return
    # Figures that stand still would mislead.
    screen.give_back()


def start(panel: Panel, content: Content, every_boot: bool) -> None:
    if content.sleep is not None:
        stats.is_within(content.sleep, datetime.time())
    if every_boot:
        saved.check()
    screen, data = Screen(panel), None
    if content.image:
        # Only a picture needs Pillow.
        from . import picture
        data = picture.read(content.image)
        screen.show(picture.fit(content.image, data, *screen.size, not panel.white_drives))
    elif any(side < least for side, least in zip(screen.size, spleen.SMALLEST)):
        raise Error(f"{panel.name} is too small for a character")
    elif content.lines:
        _show_lines(screen, content.lines)
    elif not content.stats:
        content = content._replace(lines=_follow_input(screen) or [""])
    elif every_boot:
        # A missing font is said here, not in the journal.
        spleen.font(*spleen.SMALLEST)
    else:
        _follow_stats(screen, content.sleep)

    if every_boot:
        saved.save(panel, content, data)
        if content.stats:
            systemd.run("systemctl", "restart", systemd.unit("show", panel))
        print("It will be there at every boot; 'sudo pagelcdctl show --off' ends that.")


def give_back(panel: Panel) -> None:
    """What is still drawing there notices, and ends."""
    if panel.fb:
        with contextlib.closing(Framebuffer(panel)) as fb, fb.locked():
            fb.give_back()


def stop(panels: list[Panel], everywhere: bool) -> None:
    for chosen in [None] if everywhere else panels:
        saved.forget(chosen)
    for panel in panels:
        give_back(panel)
