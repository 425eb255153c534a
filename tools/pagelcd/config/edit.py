# SPDX-License-Identifier: GPL-2.0
"""Adds and removes the pagelcd lines of config.txt, keeping every other byte."""

import re
from collections.abc import Callable, Iterable

from .. import Error
from . import conflicts
from .configtxt import LINE_LIMIT, PREFIX, TOO_LONG, Config, Entry, File, Line, Visit
from .overlay import Overlay
from .sections import Section

MARK = "# The next line was added by pagelcdctl."
# The base tree has i2c0 and i2c1 too, and the firmware gives a dtparam to the last overlay first.
CLOSING = ["# pagelcdctl: the panel's parameters end here.", "dtoverlay="]


def render(overlay: Overlay) -> list[str]:
    lines = [f"dtoverlay={PREFIX}{overlay.panel}"]
    for param in overlay.params:
        if len(lines[-1]) + 1 + len(param) <= LINE_LIMIT:
            lines[-1] += f",{param}"
        else:
            lines.append(f"dtparam={param}")
    return lines


def render_closed(overlay: Overlay) -> list[str]:
    """Render a panel. On I2C, add CLOSING, so that no later dtparam line can move it."""
    return render(overlay) + (CLOSING if overlay.knows("i2c0") else [])


def _text(file: File, lines: Iterable[str]) -> str:
    return "".join(line + file.newline for line in lines if line)


def _replace(line: Line, *new: str) -> None:
    """Replace a line without changing the others' indexes. Its comment moves to a line above."""
    line.file.lines[line.index] = _text(line.file, [line.comment, *new])


def _replace_words(line: Line, words: list[str]) -> None:
    _replace(line, f"dtparam={','.join(words)}" if words else "")


def _erase(entry: Entry, keep_filtered: bool = False) -> None:
    _replace(entry.line)
    for line in entry.continued:
        if not keep_filtered or line.section == entry.line.section:
            own = set(entry.own_words(line))
            _replace_words(line, [word for word in line.words if word not in own])
    if entry.closed_by and not keep_filtered:
        line = entry.closed_by.line
        if line.index and line.file.lines[line.index - 1].strip() == CLOSING[0]:
            line.file.lines[line.index - 1] = ""
            _replace(line)


def _drop_our_headings(file: File) -> None:
    """Take away headings that we added at the end, once no line is left under them."""
    file.split()
    for index in reversed(range(file.end)):
        if file.lines[index].strip() == MARK:
            del file.lines[index:file.end]
        elif not file.lines[index].startswith("["):
            return


def _target(config: Config) -> Visit:
    """Find the file for new lines: config.txt, or an included one if its header forbids edits."""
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
    visit = _target(config)
    file, end = visit.file, visit.file.end
    if section or visit.last or visit.open_ended:
        lines = [MARK, "[all]", *section.headings(), *lines, "[all]" if section else ""]
        # Restore the filters for the lines that follow, here or in the including file.
        if end < len(file.lines) or visit.settings < len(config.settings):
            lines += visit.last.headings()
    if end and file.lines[end - 1][-1] not in "\r\n":
        file.lines[end - 1] += file.newline
    file.lines.insert(end, _text(file, lines))


def _superseded(config: Config, overlay: Overlay) -> tuple[list[Entry], Section]:
    """Choose the entries that a panel replaces, and its section. Other models keep theirs."""
    rivals = [entry for entry in config.entries
              if overlay.replaces(entry.overlay) or overlay.replaces(entry.meant)]
    old = [entry for entry in rivals if config.may_apply(entry.line)]
    sure = [entry for entry in old if entry.line.section.holds(config.model)]
    if sure:
        return sure, min((entry.line.section for entry in sure), key=bool)

    # Under [all], the new line would also reach the models that have a line of their own.
    kept = [entry for entry in rivals if not config.may_apply(entry.line)]
    section = Section().after(config.model if config.model and kept else "all")
    if len({entry.line.section for entry in old}) > 1 or any(
            entry.line.section.overlaps(section) for entry in kept):
        places = ", ".join(f"{entry.line.section} at {entry.line.where}" for entry in rivals[:5])
        raise Error(f"cannot tell which line to change for this Pi: {places}; edit it by hand, or "
                    f"run 'pagelcdctl disable {rivals[0].overlay.place}' to remove them all")
    return old, section


def _checked(config: Config, overlay: Overlay, old: list[Entry], section: Section) -> Overlay:
    overlay = overlay.completed(section.model or config.model)
    gone = set(old)
    conflicts.check(config, overlay, section, (
        entry for entry in config.entries
        if entry not in gone and entry.overlay.place != overlay.place))
    return overlay


def _verified(config: Config, overlay: Overlay, section: Section) -> Entry:
    """Find a panel after an edit, and make sure that the firmware will read what was asked for."""
    config.scan()
    found = [entry for entry in config.entries
             if entry.overlay.panel == overlay.panel and entry.line.section == section]
    for entry in found:
        if entry.overlay.given == overlay.given:
            for line in filter(config.may_apply, entry.continued):
                if line.flaw == TOO_LONG:
                    raise Error(f"dtparam={line.value} is too long: {TOO_LONG}")
            return entry
    later = [line.where for entry in found
             for line in (*entry.continued, *(line for line, _ in entry.taken))]
    raise Error("the display would take over the dtparam line at "
                f"{' or '.join(later[-5:])}; move that above the display's line, or remove it")


def _write(config: Config, overlay: Overlay, old: list[Entry], section: Section) -> Entry:
    overlay = _checked(config, overlay, old, section)
    own_file = _target(config).file
    spots = [entry.line for entry in old if entry.line.section == section]
    in_place = spots and (spots[0].file is own_file or not spots[0].file.forbids_edits)
    for entry in old:
        _erase(entry)
    if in_place:
        _replace(spots[0], *render_closed(overlay))
    else:
        for file in {entry.line.file for entry in old}:
            _drop_our_headings(file)
        config.scan()
        _append(config, render_closed(overlay), section)
    return _verified(config, overlay, section)


def _write_around_filters(config: Config, overlay: Overlay, entry: Entry) -> Entry:
    """Change each parameter on the line that gives it now, so that it keeps its filter."""
    section = entry.line.section
    overlay = _checked(config, overlay, [entry], section)
    new, filtered = overlay.given, set()
    for line in filter(config.may_apply, entry.filtered):
        names = {word: word.partition("=")[0] for word in entry.own_words(line)}
        filtered |= set(names.values())
        changes = {word: new.get(name, "") for word, name in names.items()
                   if new.get(name) != entry.overlay.given.get(name)}
        if not changes:
            continue
        if not (line.section.holds(config.model) or {*line.section.filters} <= {*section.filters}):
            raise Error(f"cannot tell whether {' '.join(changes)} applies to this Pi: "
                        f"{line.section} at {line.where}; edit it by hand")
        _replace_words(line, list(filter(None, (changes.get(word, word) for word in line.words))))

    common = Overlay(overlay.panel, tuple(
        word for line in (entry.line, *entry.continued) if line.section == section
        for word in line.words if overlay.knows(word))).given
    params = (common.get(name) if name in filtered else param for name, param in new.items())
    _erase(entry, keep_filtered=True)
    _replace(entry.line, *render(Overlay(overlay.panel, tuple(filter(None, params)))))
    return _verified(config, overlay, section)


def entry_for(config: Config, wanted: str | None) -> Entry:
    """Find the line of the panel with this model or place, or of the only panel."""
    entries = [entry for entry in config.entries if config.may_apply(entry.line)]
    if not entries:
        raise Error(f"{config.path} loads no display; run 'sudo pagelcdctl enable PANEL' first")
    chosen = [entry for entry in entries
              if wanted in (None, entry.overlay.panel, entry.overlay.place)]
    if len({entry.overlay.place for entry in chosen}) != 1:
        listed = " or ".join(dict.fromkeys(str(entry.overlay) for entry in chosen or entries))
        raise Error(f"say which display: {listed}" if chosen else
                    f"no display '{wanted}' in {config.path}; it has {listed}")
    sure = [entry for entry in chosen if entry.line.section.holds(config.model)]
    if not sure and len(chosen) > 1:
        places = ", ".join(f"{entry.line.section} at {entry.line.where}" for entry in chosen[:5])
        raise Error(f"cannot tell which line to change for this Pi: {places}; edit it by hand")
    return (sure or chosen)[-1]


def _check(overlay: Overlay, entry: Entry) -> None:
    """Run overlay.check(). The line's flaw may be the cause of an error, so name that too."""
    try:
        overlay.check()
    except Error as error:
        if not entry.flaws:
            raise
        raise Error(f"{entry.line.where}: {error}\n  {entry.flaws[0]}") from None


def _repaired(config: Config, overlay: Overlay) -> Overlay:
    """Let "enable PANEL" with no parameters keep those of that panel's flawed line."""
    if overlay.params:
        return overlay
    for entry in reversed(config.entries):
        if entry.meant.panel == overlay.panel and config.may_apply(entry.line) and \
                entry.line.flaw not in ("", TOO_LONG):
            _check(entry.meant, entry)
            return entry.meant
    return overlay


def enable(config: Config, overlay: Overlay) -> tuple[Entry, list[Entry]]:
    """Make this the only panel in its place. Return its entry, and those that it replaces."""
    overlay = _repaired(config, overlay)
    old, section = _superseded(config, overlay)
    return _write(config, overlay, old, section), old


def change(config: Config, entry: Entry, overlay: Overlay) -> Entry:
    """Give one line other parameters. It stays in its section."""
    _check(overlay, entry)
    for other in config.entries:
        if overlay.place == other.overlay.place != entry.overlay.place and \
                other.line.section.overlaps(entry.line.section):
            raise Error(f"{other.overlay} is there already, at {other.line.where}")
    if entry.filtered:
        return _write_around_filters(config, overlay, entry)
    return _write(config, overlay, [entry], entry.line.section)


def disable(config: Config, chosen: Callable[[Overlay], bool]) -> list[Entry]:
    old = [entry for entry in config.entries if chosen(entry.overlay) or chosen(entry.meant)]
    unmoved = {entry.meant for entry in config.entries if not entry.taken}
    for entry in old:
        _erase(entry)
    for file in {entry.line.file for entry in old}:
        _drop_our_headings(file)
    # A dtparam=i2cN that followed a removed panel must not move the panel above it.
    config.scan()
    for entry in config.entries:
        if entry.taken and entry.meant in unmoved:
            last = [entry.line, *entry.continued][-1]
            last.file.lines[last.index] = _text(
                last.file, [last.file.lines[last.index].rstrip("\r\n"), *CLOSING])
    return old
