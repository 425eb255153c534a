# SPDX-License-Identifier: GPL-2.0
"""Reads config.txt and the files that it includes, by the firmware's rules."""

import itertools
import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from . import Error
from .overlay import Overlay
from .sections import Section

LINE_LIMIT = 98  # the firmware drops the rest
SIZE_LIMIT = 1 << 20  # ours, for all the files together
DEPTH_LIMIT = 32
INCLUDE_LIMIT = 1000
BOM = "\xef\xbb\xbf"
PREFIX = "pagelcd-"
ALIASES = {"device_tree_overlay": "dtoverlay", "device_tree_param": "dtparam"}
FORBIDS_EDITS = re.compile(r"(do not|don't|never|not be) (edit|modif|chang)", re.I)


def _load(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise Error(f"{path} is not a regular file")
    with open(path, "rb") as file:
        data = file.read(SIZE_LIMIT + 1)
    if b"\0" in data:
        raise Error(f"{path} holds NUL bytes, as UTF-16 does, and the firmware cannot read that; "
                    "save it as UTF-8")
    return data


class File:
    """One file's lines, with every byte kept."""

    def __init__(self, path: Path, optional: bool = False) -> None:
        self.path = path
        self.saved = None if optional and not path.exists() else _load(path)
        # Latin-1 maps every byte to itself, whatever the comments are written in.
        text = (self.saved or b"").decode("latin-1")
        self.bom = BOM if text.startswith(BOM) else ""
        ending = re.search(r"\r\n?|\n", text)
        self.newline = ending[0] if ending else "\n"
        self.lines = [text[len(self.bom):]]
        self.split()

    def split(self) -> None:
        """An edit may leave no line, or several, in one item. Give each its own again."""
        self.lines = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", "".join(self.lines))

    def __bytes__(self) -> bytes:
        return (self.bom + "".join(self.lines)).encode("latin-1")

    @property
    def shrinks(self) -> bool:
        return len(bytes(self)) < len(self.saved or b"")

    @property
    def header(self) -> str:
        """The comments before the first setting."""
        return "".join(itertools.takewhile(lambda line: line.strip()[:1] in "#", self.lines))

    @property
    def forbids_edits(self) -> bool:
        return bool(FORBIDS_EDITS.search(self.header))


@dataclass(frozen=True)
class Line:
    """A setting as its writer meant it, which the firmware may not see: compare flaw."""

    file: File
    index: int
    section: Section
    key: str
    value: str
    comment: str
    flaw: str  # why the firmware reads something else

    @property
    def where(self) -> str:
        return f"{self.file.path}:{self.index + 1}"

    @property
    def words(self) -> list[str]:
        return [word.strip() for word in re.split("[,:]", self.value)]


@dataclass(eq=False)
class Entry:
    """A dtoverlay line, and the dtparam lines that give it more parameters."""

    line: Line
    order: int  # the line's place among all settings
    name: str
    params: list[str]
    continued: list[Line] = field(default_factory=list)

    @cached_property
    def overlay(self) -> Overlay:
        return Overlay(self.name.removeprefix(PREFIX), tuple(self.params))


@dataclass(frozen=True)
class Visit:
    """The firmware's way through one file."""

    file: File
    first: Section
    last: Section
    open_ended: bool  # it includes a file, which may come to end in a section, and no [all] follows
    settings: int  # how many have been read by its end


def _setting(file: File, index: int, section: Section) -> Line | None:
    whole = file.lines[index].strip()
    text, mark, comment = whole.partition("#")
    key, equals, value = text.partition("=")
    if not equals:
        return None
    flaw = ""
    if mark:
        flaw = "the firmware takes a comment for part of the value; give it a line of its own"
    elif re.search(r"""[\s"']""", text):
        flaw = "the firmware does not skip spaces or quotes; take them out"
    elif len(file.lines[index].rstrip()) > LINE_LIMIT:
        flaw = f"the firmware reads only {LINE_LIMIT} characters of a line"
    key = key.strip().lower()
    return Line(file, index, section, ALIASES.get(key, key), value.strip().strip("\"'"),
                mark + comment, flaw)


class Config:
    """The settings in the firmware's order. The model is that of the Pi, if it is known."""

    def __init__(self, path: Path, model: str | None = None) -> None:
        self.path, self.model = path, model
        self.main = File(path)
        self.files = {path.resolve(): self.main}
        self.scan()

    def scan(self) -> None:
        """Read the files' lines, at first and again after an edit."""
        self.settings: list[Line] = []
        self.visits: list[Visit] = []
        self.loops: list[str] = []
        self._size = self._includes = 0
        for file in self.files.values():
            file.split()
        self._read(self.main, Section(), ())
        self.loads = self._gather()
        self.entries = [entry for entry in self.loads if entry.name.startswith(PREFIX)]

    def _read(self, file: File, section: Section, callers: tuple[File, ...]) -> Section:
        self._size += len(bytes(file))
        if self._size > SIZE_LIMIT or len(callers) > DEPTH_LIMIT:
            raise Error(f"{self.path} and what it includes pass the limit of {SIZE_LIMIT >> 20} "
                        f"MiB and {DEPTH_LIMIT} levels")
        first, open_ended = section, False
        for index, text in enumerate(file.lines):
            if found := re.match(r"\s*\[([^]]*)\]", text):
                section = section.after(found[1].strip())
                open_ended &= bool(section)
            elif found := re.match(r"\s*include\s+([^#\s]+)", text):
                open_ended = True
                # The firmware skips an include in a section that fails, as it does any line.
                included = section.holds(None) is not False and self._included(found[1])
                if included in (*callers, file):
                    self.loops.append(f"{file.path}:{index + 1}: {found[1]} includes itself")
                elif included:
                    section = self._read(included, section, (*callers, file))
            elif section.holds(None) is not False and (line := _setting(file, index, section)):
                self.settings.append(line)
        self.visits.append(Visit(file, first, section, open_ended, len(self.settings)))
        return section

    def inside(self, name: str) -> Path:
        """To the firmware, the folder of config.txt is the root."""
        return self.path.parent / os.path.normpath(f"/{name}").lstrip("/")

    def _included(self, name: str) -> File:
        self._includes += 1
        if self._includes > INCLUDE_LIMIT:
            raise Error(f"{self.path} passes the limit of {INCLUDE_LIMIT} includes")
        path = self.inside(name)
        if path.resolve() not in self.files:
            self.files[path.resolve()] = File(path, optional=True)
        return self.files[path.resolve()]

    def _gather(self) -> list[Entry]:
        loads: list[Entry] = []
        for order, line in enumerate(self.settings):
            if line.key == "dtoverlay":
                name, *params = line.words
                loads.append(Entry(line, order, name, list(filter(None, params))))
            elif line.key == "dtparam" and loads and loads[-1].line.section.overlaps(line.section):
                entry, words = loads[-1], line.words
                if entry.name.startswith(PREFIX):
                    words = list(filter(Overlay(entry.name.removeprefix(PREFIX)).knows, words))
                if words:
                    entry.params += words
                    entry.continued.append(line)
        return loads

    def changed(self) -> list[File]:
        return [file for file in self.files.values() if bytes(file) != (file.saved or b"")]

    def may_apply(self, line: Line) -> bool:
        return line.section.holds(self.model) is not False

    def values(self, key: str, default: str) -> list[str]:
        """A setting's value: the last that is sure to apply, then those that may replace it."""
        values = [default]
        for line in self.settings:
            if line.key == key and self.may_apply(line):
                if line.section.holds(self.model):
                    values.clear()
                values.append(line.value)
        return list(dict.fromkeys(values))
