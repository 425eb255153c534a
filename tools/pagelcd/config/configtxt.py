# SPDX-License-Identifier: GPL-2.0
"""Reads config.txt and the files that it includes, by the firmware's rules."""

import itertools
import os
import re
import string
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from .. import Error
from . import pasted
from .overlay import BASE_BUSES, I2C_PLACING, Overlay, number
from .sections import Section

LINE_LIMIT = 98
TOO_LONG = f"the firmware reads only {LINE_LIMIT} characters of a line"
SIZE_LIMIT = 1 << 20  # This limit is pagelcdctl's, and covers all the files together.
DEPTH_LIMIT = 32
INCLUDE_LIMIT = 1000
CAPITALS = "write names in small letters"
BOM = "\ufeff"
PREFIX = "pagelcd-"
ALIASES = {"device_tree_overlay": "dtoverlay", "device_tree_param": "dtparam"}
FORBIDDING = r"(do not|don't|never|not be) (edit|modif|chang|alter)\w*"
# This matches a header that forbids editing the whole file. Home Assistant OS's "don't change it!"
# must not match, since it is about the next lines only.
FORBIDS_EDITS = re.compile(
    rf"{FORBIDDING}\b(?! (it|them|these|this (line|section)|the (next|following))\b)"
    rf"|this file\b.{{0,80}}({FORBIDDING}|managed by)", re.I)
# moOde's own section runs from such a comment to the end of the file.
RESERVES_THE_REST = re.compile(rf"#+ *{FORBIDDING} this section", re.I)


def _encoded(text: str) -> bytes:
    """surrogateescape restores each byte that was not UTF-8, as in an old comment."""
    return text.encode(errors="surrogateescape")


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
        text = (self.saved or b"").decode(errors="surrogateescape")
        self.bom = BOM if text.startswith(BOM) else ""
        ending = re.search(r"\r\n?|\n", text)
        self.newline = ending[0] if ending else "\n"
        self.lines = [text[len(self.bom):]]
        self.split()

    def split(self) -> None:
        """Make each item of self.lines one line again. An edit may leave none, or several."""
        self.lines = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", "".join(self.lines))

    def __bytes__(self) -> bytes:
        return _encoded(self.bom + "".join(self.lines))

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

    @property
    def end(self) -> int:
        """The index at which new lines go."""
        return next((index for index, line in enumerate(self.lines)
                     if RESERVES_THE_REST.match(line)), len(self.lines))


@dataclass(frozen=True)
class Line:
    """A setting as its writer meant it. If flaw is set, the firmware reads something else."""

    file: File
    index: int
    section: Section
    key: str
    value: str
    comment: str
    flaw: str  # This is a message for the user, or empty.

    @property
    def where(self) -> str:
        return f"{self.file.path}:{self.index + 1}"

    @property
    def words(self) -> list[str]:
        spaced = " ".join(re.sub("[\"']", "", self.value).split())
        return re.split(" ?[,:] ?| ", re.sub(" ?= ?", "=", spaced))


@dataclass(eq=False)
class Entry:
    """A dtoverlay line, and the dtparam lines that give it more parameters."""

    line: Line
    order: int  # This is the line's index in Config.settings.
    name: str  # The overlay's name is kept in lower case, since FAT ignores case.
    params: list[str]
    continued: list[Line] = field(default_factory=list)
    # The firmware gives a later dtparam=i2cN=on to the panel, though it is meant for the base
    # tree, and so moves the panel. This lists each such line with its bus.
    taken: list[tuple[Line, str]] = field(default_factory=list)
    wrapped: Line | None = None  # See wraps_into().
    closed_by: "Entry | None" = None  # A bare "dtoverlay=" ends the overlay's parameters.

    @cached_property
    def bare(self) -> Overlay:
        return Overlay(self.name.removeprefix(PREFIX))

    @cached_property
    def meant(self) -> Overlay:
        """The panel as its writer meant it, without the lines in self.taken."""
        return Overlay(self.bare.panel, tuple(self.params))

    @cached_property
    def overlay(self) -> Overlay:
        """The panel as the firmware sets it up."""
        if not self.taken or self.taken[-1][1] == self.meant.bus:
            return self.meant
        kept = (param for name, param in self.meant.given.items() if name not in I2C_PLACING)
        return Overlay(self.meant.panel, (*kept, self.taken[-1][1]))

    @property
    def flaws(self) -> list[str]:
        return [f"{line.where}: {line.flaw}" for line in (self.line, *self.continued) if line.flaw]

    @property
    def filtered(self) -> list[Line]:
        """Its dtparam lines that have other filters than the dtoverlay line."""
        return [line for line in self.continued if line.section != self.line.section]

    def own_words(self, line: Line) -> list[str]:
        """List the words of a later dtparam line that are meant for this panel."""
        for_the_base = () if line is self.wrapped else tuple(f"{bus}=" for bus in BASE_BUSES)
        return [word for word in line.words
                if self.bare.knows(word) and not word.startswith(for_the_base)]

    def wraps_into(self, line: Line) -> bool:
        """Recognise an i2cN=on that is the panel's: stored files wrap a full line that way."""
        last = self.continued[-1] if self.continued else self.line
        length = len(last.file.lines[last.index].strip()) + len(f",{line.words[0]}")
        return ((line.file, line.index) == (last.file, last.index + 1) and length > LINE_LIMIT
                and not self.wrapped and any(word.startswith(BASE_BUSES) for word in line.words)
                and not any(param.partition("=")[0] in I2C_PLACING for param in self.params)
                and all(map(self.bare.knows, line.words)))


@dataclass(frozen=True)
class Visit:
    """The state of parsing at a file's start (first), and where new lines would go (last)."""

    file: File
    first: Section
    last: Section
    open_ended: bool  # No [all] follows the last include, whose file may one day end in a filter.
    settings: int  # This many of Config.settings come before the place for new lines.


def _flaw(typed: str, meant: str, comment: str) -> str:
    """Say why the firmware misreads a line. meant is typed with plain characters."""
    ours = re.match(rf"[^=]*=\W*{PREFIX}[^,:\s]*", meant, re.I)
    odd = pasted.name_first_odd(typed)
    if odd and (ours or typed != meant or pasted.NOT_UTF8 in odd):
        return f"{odd}, which the firmware does not understand; delete it, or type it again"
    if comment:
        return "the firmware takes a comment for part of the value; give it a line of its own"
    if re.search(r"""[\s"']""", typed.strip()):
        return "the firmware does not skip spaces or quotes; only commas may stand between words"
    if len(_encoded(typed.rstrip())) > LINE_LIMIT:
        return TOO_LONG
    if not ours:
        return ""
    names = ours[0] + re.sub("=[^,:]*", lambda value: "=" * len(value[0]), meant[ours.end():])
    capital = re.search("[A-Z]", names)
    return f"column {capital.end()} has the capital letter {capital[0]}; {CAPITALS}" \
        if capital else ""


def _setting(file: File, index: int, section: Section) -> Line | None:
    typed, mark, comment = file.lines[index].rstrip("\r\n").partition("#")
    meant = pasted.plain(typed)
    key, equals, value = meant.partition("=")
    if not equals:
        return None
    key = key.strip().lower()
    key = ALIASES.get(key, key)
    if key not in ALIASES.values():  # The value may be a file's name, with any character.
        meant, value = typed, typed.partition("=")[2]
    return Line(file, index, section, key, value.strip(string.whitespace).strip("\"'"),
                mark + comment, _flaw(typed, meant, mark))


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
        self.faults: list[str] = []  # These messages belong to no entry.
        self._size = self._includes = 0
        for file in self.files.values():
            file.split()
        self._read(self.main, Section(), ())
        self.loads = self._gather()
        self.entries = [entry for entry in self.loads if entry.name.startswith(PREFIX)]
        # A byte that is not UTF-8 can spoil a name, so that its line is in no entry.
        claimed = {line for entry in self.entries for line in (entry.line, *entry.continued)}
        self.faults += [f"{line.where}: {line.flaw}" for line in self.settings
                        if pasted.NOT_UTF8 in line.flaw and line not in claimed
                        and re.search("pagelcd|dtparam", line.key + line.value, re.I)]

    def _read(self, file: File, section: Section, callers: tuple[File, ...]) -> Section:
        self._size += len(bytes(file))
        if self._size > SIZE_LIMIT or len(callers) > DEPTH_LIMIT:
            raise Error(f"{self.path} and what it includes pass the limit of {SIZE_LIMIT >> 20} "
                        f"MiB and {DEPTH_LIMIT} levels")
        first, open_ended, end, visit = section, False, file.end, None
        for index, text in enumerate(file.lines):
            if index == end:
                visit = Visit(file, first, section, open_ended, len(self.settings))
            if found := re.match(r"\s*\[([^]]*)\]", text, re.A):
                section = section.after(found[1].strip())
                open_ended &= bool(section)
            elif found := re.match(r"\s*include\s+([^#\s]+)", text, re.A):
                open_ended = True
                # The firmware skips an include in a section that fails, as it does any line.
                included = section.holds(None) is not False and self._included(found[1])
                if included in (*callers, file):
                    self.faults.append(f"{file.path}:{index + 1}: {found[1]} includes itself")
                elif included:
                    section = self._read(included, section, (*callers, file))
            elif section.holds(None) is not False and (line := _setting(file, index, section)):
                self.settings.append(line)
        self.visits.append(visit or Visit(file, first, section, open_ended, len(self.settings)))
        return section

    def inside(self, name: str) -> Path:
        """Resolve a path as the firmware does, with the folder of config.txt as the root."""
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
        """Make an Entry of each dtoverlay line, and give each dtparam line to its overlay."""
        loads: list[Entry] = []
        applying: list[Entry] = []  # The firmware does not see the overlays of other models.
        for order, line in enumerate(self.settings):
            if line.key == "dtoverlay":
                name, *params = line.words
                entry = Entry(line, order, name.lower(), list(filter(None, params)))
                if loads and not name:
                    loads[-1].closed_by = entry
                loads.append(entry)
                applying += [entry] if self.may_apply(line) else []
            elif line.key == "dtparam":
                above = applying if applying and self.may_apply(line) else loads
                if above and above[-1].line.section.overlaps(line.section):
                    self._continue(above[-1], line)
        return loads

    def _continue(self, entry: Entry, line: Line) -> None:
        words, taken = line.words, []
        if entry.name.startswith(PREFIX):
            entry.wrapped = line if entry.wraps_into(line) else entry.wrapped
            words = entry.own_words(line)
            others = set(line.words).difference(words)
            taken = [word for word in line.words if word in others and entry.bare.knows(word)]
        if words:
            entry.continued.append(line)
        if self.may_apply(line) or not self.may_apply(entry.line):
            entry.params += words
            entry.taken += [(line, word.partition("=")[0]) for word in taken]

    def changed(self) -> list[File]:
        return [file for file in self.files.values() if bytes(file) != (file.saved or b"")]

    def may_apply(self, line: Line) -> bool:
        return line.section.holds(self.model) is not False

    def counts(self, line: Line, section: Section) -> bool:
        """Tell whether the firmware may act on a line at a boot at which a section applies."""
        return not line.flaw and self.may_apply(line) and line.section.overlaps(section)

    def dtparam(self, name: str, section: Section, start: int = 0
                ) -> tuple[Line, int | None] | None:
        """Find the last line that sets a parameter of the base tree, and the value."""
        for line in reversed(self.settings[start:]):
            if line.key == "dtparam" and self.counts(line, section):
                for word in reversed(line.words):
                    if word.partition("=")[0] == name:
                        return line, number(word)
        return None

    def values(self, key: str, default: str) -> list[str]:
        """List a setting's last value that is sure to apply, then those that may replace it."""
        values = [default]
        for line in self.settings:
            if line.key == key and self.may_apply(line):
                if line.section.holds(self.model):
                    values.clear()
                values.append(line.value)
        return list(dict.fromkeys(values))
