# SPDX-License-Identifier: GPL-2.0
"""Reads and edits the pagelcd lines of config.txt, keeping every other byte."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from . import Error
from .overlay import Overlay

LINE_LIMIT = 98  # the firmware drops the rest
BOM = "\xef\xbb\xbf"
OUR_SECTION = ["# The next line was added by pagelcdctl.", "[all]"]
DIRECTIVE = re.compile(r"\s*(dtoverlay|dtparam)\s*=\s*([^#]*?)\s*(?:#.*)?", re.S)


@dataclass
class Entry:
    """A dtoverlay line of ours, and the dtparam lines that continue it."""

    overlay: Overlay
    line: int
    conditional: bool
    # For each dtparam line, its parameters that are meant for the base tree.
    continued: dict[int, list[str]] = field(default_factory=dict)


def render(overlay: Overlay) -> list[str]:
    lines = [f"dtoverlay=pagelcd-{overlay.panel}"]
    for param in overlay.params:
        if len(lines[-1]) + 1 + len(param) <= LINE_LIMIT:
            lines[-1] += f",{param}"
        else:
            lines.append(f"dtparam={param}")
    return lines


class Config:
    def __init__(self, data: bytes) -> None:
        if b"\0" in data:
            raise Error("config.txt holds NUL bytes, as UTF-16 does, and the firmware cannot "
                        "read that; save it as UTF-8")
        # Latin-1 maps every byte to itself, whatever the comments are written in.
        text = data.decode("latin-1")
        self.bom = BOM if text.startswith(BOM) else ""
        self.lines: list[str] = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text[len(self.bom):])
        ending = re.search(r"\r\n?|\n", text)
        self.newline = ending[0] if ending else "\n"

    def __bytes__(self) -> bytes:
        return (self.bom + "".join(self.lines)).encode("latin-1")

    def _filters(self, end: int) -> list[str]:
        """List what may keep the line at an index from applying."""
        filters: list[str] = []
        for line in self.lines[:end]:
            # An included file may end inside a section of its own.
            if found := re.match(r"\s*(\[[^]]*\]|include\s)", line.lower()):
                filters = [] if found[1] == "[all]" else [*filters, found[1]]
        return filters

    def entries(self) -> list[Entry]:
        entries = []
        entry = None
        for index, line in enumerate(self.lines):
            found = DIRECTIVE.fullmatch(line)
            if not found or "[none]" in (filters := self._filters(index)):
                continue
            words = [word.strip() for word in re.split("[,:]", found[2])]
            if found[1] == "dtoverlay":
                entry = None
                if words[0].startswith("pagelcd-"):
                    overlay = Overlay(words[0].removeprefix("pagelcd-"),
                                      tuple(filter(None, words[1:])))
                    entries.append(entry := Entry(overlay, index, bool(filters)))
            elif entry:
                overlay = entry.overlay
                if ours := [word for word in words if word.partition("=")[0] in overlay.accepted]:
                    entry.overlay = Overlay(overlay.panel, (*overlay.params, *ours))
                    entry.continued[index] = [word for word in words if word not in ours]
        return entries

    def _erase(self, entry: Entry) -> None:
        """Empty an entry's lines, so that the indexes of the others stay valid."""
        self.lines[entry.line] = ""
        for index, rest in entry.continued.items():
            self.lines[index] = f"dtparam={','.join(rest)}{self.newline}" if rest else ""

    def _write(self, index: int, lines: list[str]) -> None:
        self.lines[index:index] = [line + self.newline for line in lines]

    def enable(self, overlay: Overlay) -> list[Overlay]:
        """Make this the only panel in its place. Return those that it replaces."""
        entries = self.entries()
        old = [entry for entry in entries if entry.overlay.place == overlay.place]
        overlay.check(entry.overlay for entry in entries
                      if entry not in old and not entry.conditional)
        for entry in old:
            self._erase(entry)
        kept = [entry.line for entry in old if not entry.conditional]
        if kept:
            self._write(kept[0], render(overlay))
        else:
            self.lines = list(filter(None, self.lines))
            if self.lines and self.lines[-1][-1] not in "\r\n":
                self.lines[-1] += self.newline
            end = len(self.lines)
            self._write(end, (OUR_SECTION if self._filters(end) else []) + render(overlay))
        return [entry.overlay for entry in old if entry.overlay != overlay]

    def disable(self, chosen: Callable[[Overlay], bool]) -> list[Overlay]:
        old = [entry for entry in self.entries() if chosen(entry.overlay)]
        for entry in old:
            self._erase(entry)
        self.lines = list(filter(None, self.lines))
        if old and [line.strip() for line in self.lines[-2:]] == OUR_SECTION:
            del self.lines[-2:]
        return [entry.overlay for entry in old]
