# SPDX-License-Identifier: GPL-2.0
"""What a terminal of any width would show of a program's output."""

import codecs
import re
from collections import deque
from typing import NamedTuple

from ..output import complain

# No display holds this many lines.
MOST_LINES = 100
# A longer line goes on in the next, after a word if one ends nearby.
MOST_COLUMNS, LONGEST_WORD = 10000, 100
# If the display does not keep up, only this many of the newest screens wait for it.
MOST_FINISHED = 16
TAB = 8
REVERSE, NORMAL = "\033[7m", "\033[27m"
# A line, and for each of its characters an "r" if that is in reverse video, or else a space
Row = tuple[str, str]
BLANK: Row = "", ""
TOKEN = re.compile(r"""
    (?P<text>[^\0-\x1f\x7f-\x9f\u2028\u2029]+)
  | \x1b\[(?P<numbers>[0-?]*)[ -/]*(?P<action>[@-~])
  | \x1b\]9;4;[124];(?P<percent>[0-9]+(?:\.[0-9]*)?)(?:\a|\x1b\\)
  | \x1b[\]PX^_][^\a\x1b\n]*(?:\a|\x1b\\|(?=\n))         # a title or a link
  | (?P<unfinished>\x1b(?:\[[ -?]*|[\]PX^_][^\a\x1b\n]*\x1b?|[ -/]*)\Z)
  | \x1b[ -/]*[0-~]
  | (?s:.)""", re.X)
# Python decodes a byte that is not UTF-8 to one of these, here and in sys.argv.
NOT_UTF_8 = re.compile("[\ud800-\udfff]")


class Page(NamedTuple):
    """Lines to show. Text in reverse video stands between REVERSE and NORMAL."""

    lines: list[str]
    total: int  # with those that were not kept
    is_stream: bool = False  # if they do not all fit, the last are the ones to show
    has_broken_line: bool = False  # one was longer than MOST_COLUMNS
    percent: float | None = None  # from the last progress sequence


def _marked(text: str, marks: str) -> str:
    if "r" not in marks:
        return text
    return "".join(REVERSE + text[run.start():run.end()] + NORMAL if run[0][0] == "r" else
                   text[run.start():run.end()] for run in re.finditer("r+| +", marks))


def _visible(rows: list[Row]) -> list[str]:
    """Return the rows as lines, without the blank ones at the end."""
    lines = [_marked(*row) for row in rows]
    while lines and not lines[-1].strip():
        lines.pop()
    return lines


class Terminal:
    def __init__(self, is_stream: bool = True, percent: float | None = None) -> None:
        """A progress sequence, ESC ] 9 ; 4, changes the percent unless that is None."""
        self._decoder = codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
        self._unfinished, self._has_warned, self._percent = "", False, percent
        self._reverse = self._is_overwriting = False
        self._saved = 0, 0
        # These screens are whole, since the program has started to write the next.
        self.finished: deque[Page] = deque(maxlen=MOST_FINISHED)
        self._clear()
        self._is_stream = is_stream

    def _clear(self) -> None:
        self._rows, self._row, self._column = [BLANK], 0, 0
        self._start_screen()

    def _start_screen(self) -> None:
        self._first_rows: list[Row] = []  # the first MOST_LINES rows, once some have been dropped
        self._dropped, self._is_stream, self._has_broken_line = 0, False, False
        self._end_at_pause = 0, 0

    @property
    def lines(self) -> list[str]:
        return _visible(self._rows)

    @property
    def page(self) -> Page:
        lines = self.lines
        return Page(lines if self._is_stream or not self._dropped else _visible(self._first_rows),
                    self._dropped + len(lines), self._is_stream, self._has_broken_line,
                    self._percent)

    def pause(self) -> None:
        """Note a pause in the input. Text that has grown since the last pause is a stream."""
        lines = self.lines
        end = self._dropped + len(lines), len(lines[-1]) if lines else 0
        self._is_stream |= (0, 0) < self._end_at_pause < end
        self._end_at_pause = end

    def _finish(self) -> None:
        self._is_overwriting = False
        if (page := self.page).lines:
            self.finished.append(page)

    def _move(self, row: int, column: int) -> None:
        self._row, self._column = max(row, 0), max(min(column, MOST_COLUMNS), 0)
        self._rows += [BLANK] * (self._row + 1 - len(self._rows))
        if self._row >= MOST_LINES:
            self._first_rows = self._first_rows or self._rows[:MOST_LINES]
            self._dropped += len(self._rows) - MOST_LINES
            del self._rows[:-MOST_LINES]
            self._row = MOST_LINES - 1

    def _put(self, text: str) -> None:
        if self._is_overwriting:
            self._finish()
        start, end = self._column, self._column + len(text)
        line, marks = (old.ljust(start)[:start] + new + old[end:] for old, new in
                       zip(self._rows[self._row], (text, " r"[self._reverse] * len(text))))
        while len(line) > MOST_COLUMNS:
            cut = line.rfind(" ", MOST_COLUMNS - LONGEST_WORD, MOST_COLUMNS) + 1 or MOST_COLUMNS
            self._rows[self._row], self._has_broken_line = (line[:cut], marks[:cut]), True
            self._move(self._row + 1, 0)
            line, marks, end = line[cut:], marks[cut:], end - cut
        self._rows[self._row], self._column = (line, marks), end

    def _erase(self, part: int, whole_screen: bool) -> None:
        """The part is 0 from the cursor on, 1 up to it, and 2 for all."""
        row, column = self._row, self._column
        is_new_screen = whole_screen and (part == 2 or (part, row, column) == (0, 0, 0))
        if self._is_overwriting or is_new_screen:
            self._finish()
        if is_new_screen:
            self._start_screen()
        line, marks = ((old[:column], " " * (column + 1) + old[column + 1:], "")[part]
                       for old in self._rows[row])
        self._rows[row] = line, marks
        if whole_screen and part != 1:
            del self._rows[row + 1:]
        if whole_screen and part != 0:
            self._rows[:row] = [BLANK] * row

    def _set_attributes(self, numbers: str) -> None:
        # The numbers after 38, 48 and 58 describe a colour, so a 7 there is not reverse video.
        for number in re.sub(r"\b[345]8;(5;\d*|2(;\d*){3})", "39", numbers).split(";"):
            self._reverse = {"": False, "7": True, "27": False}.get(number.lstrip("0"),
                                                                    self._reverse)

    def _obey(self, action: str, numbers: str) -> None:
        """Carry out the control sequence ESC [ numbers action."""
        first, second, *_ = (int(part[:4]) if part.isdigit() else 0
                             for part in f"{numbers};".split(";"))
        count, row, column = first or 1, self._row, self._column
        places = {"A": (row - count, column), "B": (row + count, column),
                  "C": (row, column + count), "D": (row, column - count), "E": (row + count, 0),
                  "F": (row - count, 0), "G": (row, count - 1), "H": (count - 1, second - 1),
                  "f": (count - 1, second - 1), "d": (count - 1, column), "u": self._saved}
        if action in places:
            self._move(*places[action])
            self._is_overwriting = (self._row, self._column) == (0, 0)
            if self._is_overwriting and action in "Hf":
                self._is_stream, self._end_at_pause = False, (0, 0)
        elif action in "JK" and first < 3:
            self._erase(first, action == "J")
        elif action == "m":
            self._set_attributes(numbers)
        elif action == "s":
            self._saved = row, column

    def _control(self, code: str) -> None:
        if code in ("\n", "\v", "\x85", "\u2028", "\u2029"):
            self._move(self._row + 1, 0)
            self._is_overwriting = False
        elif code in ("\f", "\x1bc"):
            self._finish()
            self._clear()
            self._reverse &= code == "\f"
        elif code in ("\x1b7", "\x1b8"):
            self._obey("s" if code == "\x1b7" else "u", "")
        elif code in ("\r", "\b", "\t"):
            self._move(self._row, {"\r": 0, "\b": self._column - 1,
                                   "\t": self._column + TAB - self._column % TAB}[code])
            self._is_overwriting |= code == "\r"

    def write(self, data: bytes, final: bool = False) -> None:
        self.write_text(self._decoder.decode(data, final))

    def write_text(self, text: str) -> None:
        text, bad_bytes = NOT_UTF_8.subn("?", self._unfinished + text)
        if bad_bytes and not self._has_warned:
            self._has_warned = True
            complain("warning: the text is not UTF-8; convert it, as with "
                     "'iconv -f latin1 -t utf-8'")
        self._unfinished = ""
        for token in TOKEN.finditer(text):
            if token["text"]:
                self._put(token["text"])
            elif token["action"]:
                self._obey(token["action"], token["numbers"])
            elif token["percent"] and self._percent is not None:
                self._percent = min(float(token["percent"]), 100)
            elif token["unfinished"]:
                self._unfinished = token[0][:MOST_COLUMNS]
            else:
                self._control(token[0])


def page_of(texts: list[str]) -> Page:
    """Each text starts a new line."""
    terminal = Terminal(is_stream=False)
    terminal.write_text("\n".join(text.removesuffix("\n") for text in texts))
    return terminal.page
