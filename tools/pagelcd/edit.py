# SPDX-License-Identifier: GPL-2.0
"""Adds and removes the pagelcd lines of config.txt, keeping every other byte."""

import re
from collections.abc import Callable, Iterable

from . import Error, wiring
from .configtxt import LINE_LIMIT, PREFIX, Config, Entry, File, Line, Visit
from .overlay import Overlay
from .sections import Section

MARK = "# The next line was added by pagelcdctl."


def render(overlay: Overlay) -> list[str]:
    lines = [f"dtoverlay={PREFIX}{overlay.panel}"]
    for param in overlay.params:
        if len(lines[-1]) + 1 + len(param) <= LINE_LIMIT:
            lines[-1] += f",{param}"
        else:
            lines.append(f"dtparam={param}")
    return lines


def _text(file: File, lines: Iterable[str]) -> str:
    return "".join(line + file.newline for line in lines if line)


def _put(line: Line, *new: str) -> None:
    """Replace a line, so that the others keep their indexes. Its comment stays, above."""
    line.file.lines[line.index] = _text(line.file, [line.comment, *new])


def _erase(entry: Entry) -> None:
    _put(entry.line)
    for line in entry.continued:
        rest = [word for word in line.words if not entry.overlay.knows(word)]
        _put(line, f"dtparam={','.join(rest)}" if rest else "")


def _drop_our_headings(file: File) -> None:
    """Take away headings that we added at the end, once no line is left under them."""
    file.split()
    for index in reversed(range(len(file.lines))):
        if file.lines[index].strip() == MARK:
            del file.lines[index:]
        elif not file.lines[index].startswith("["):
            return


def home(config: Config) -> Visit:
    """Find the file for new lines: config.txt, unless it points to one for the user."""
    if config.main.forbids_edits:
        header = config.main.header.lower()
        free = [visit for visit in config.visits if not (visit.first or visit.file.forbids_edits)]
        named = [visit for visit in free if visit.file.path.name.lower() in header]
        likely = [visit for visit in free
                  if re.search("user|custom|extra|local", visit.file.path.name, re.I)]
        if found := [visit for visit in named if visit in likely] or named or likely:
            return found[-1]
    return config.visits[-1]


def _append(config: Config, lines: list[str], section: Section) -> None:
    visit = home(config)
    if section or visit.last or visit.open_ended:
        lines = [MARK, "[all]", *section.headings(), *lines, "[all]" if section else ""]
        if visit.settings < len(config.settings):  # these follow in the file that includes it
            lines += visit.last.headings()
    file = visit.file
    if file.lines and file.lines[-1][-1] not in "\r\n":
        file.lines[-1] += file.newline
    file.lines.append(_text(file, lines))


def _replaced(config: Config, overlay: Overlay) -> tuple[list[Entry], Section]:
    """Choose the lines that a panel replaces, and its section. Other Pis keep theirs."""
    rivals = [entry for entry in config.entries if overlay.replaces(entry.overlay)]
    old = [entry for entry in rivals if config.may_apply(entry.line)]
    sure = [entry for entry in old if entry.line.section.holds(config.model)]
    if sure:
        return sure, min((entry.line.section for entry in sure), key=bool)

    # A line for every Pi would be a second one on the Pis that have their own.
    kept = [entry for entry in rivals if not config.may_apply(entry.line)]
    section = Section().after(config.model if config.model and kept else "all")
    if len({entry.line.section for entry in old}) > 1 or any(
            entry.line.section.overlaps(section) for entry in kept):
        places = ", ".join(f"{entry.line.section} at {entry.line.where}" for entry in rivals[:5])
        raise Error(f"cannot tell which line to change for this Pi: {places}; edit it by hand, or "
                    f"run 'pagelcdctl disable {rivals[0].overlay.place}' to remove them all")
    return old, section


def _write(config: Config, overlay: Overlay, old: list[Entry], section: Section) -> Entry:
    overlay = overlay.completed(section.model or config.model)
    gone = set(old)
    wiring.check(config, overlay, section, (
        entry for entry in config.entries
        if entry not in gone and entry.overlay.place != overlay.place))

    own_file = home(config).file
    spots = [entry.line for entry in old if entry.line.section == section]
    spot = next((line for line in spots[:1]
                 if line.file is own_file or not line.file.forbids_edits), None)
    for entry in old:
        _erase(entry)
    if spot:
        _put(spot, *render(overlay))
    else:
        for file in {entry.line.file for entry in old}:
            _drop_our_headings(file)
        config.scan()
        _append(config, render(overlay), section)
    config.scan()
    return next(entry for entry in config.entries
                if entry.overlay == overlay and entry.line.section == section)


def enable(config: Config, overlay: Overlay) -> tuple[Entry, list[Entry]]:
    """Make this the only panel in its place. Return its entry, and those that it replaces."""
    old, section = _replaced(config, overlay)
    return _write(config, overlay, old, section), old


def change(config: Config, entry: Entry, overlay: Overlay) -> Entry:
    """Give one line other parameters. It stays in its section."""
    overlay.check()
    for other in config.entries:
        if overlay.place == other.overlay.place != entry.overlay.place and \
                other.line.section.overlaps(entry.line.section):
            raise Error(f"{other.overlay} is there already, at {other.line.where}")
    return _write(config, overlay, [entry], entry.line.section)


def disable(config: Config, chosen: Callable[[Overlay], bool]) -> list[Entry]:
    old = [entry for entry in config.entries if chosen(entry.overlay)]
    for entry in old:
        _erase(entry)
    for file in {entry.line.file for entry in old}:
        _drop_our_headings(file)
    return old
