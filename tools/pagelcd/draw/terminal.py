# SPDX-License-Identifier: GPL-2.0
"""What a terminal of any width would show of a program's output."""

import codecs
import re

# More than any glass can hold
MOST_LINES, MOST_COLUMNS = 100, 1000
TAB = 8
TOKEN = re.compile(r"""
    (?P<text>[^\0-\x1f\x7f-\x9f\u2028\u2029]+)
  | \x1b\[(?P<numbers>[0-?]*)[ -/]*(?P<action>[@-~])
  | \x1b[\]PX^_][^\a\x1b\n]*(?:\a|\x1b\\|(?=\n))         # a title or a link
  | (?P<unfinished>\x1b(?:\[[ -?]*|[\]PX^_][^\a\x1b\n]*\x1b?|[ -/]*)\Z)
  | \x1b[ -/]*[0-~]
  | (?s:.)""", re.X)


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    """In Windows' edition, which also has the euro sign and curly quotes"""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start:error.end].decode("cp1252", "ignore"), error.end


codecs.register_error("pagelcd", _as_latin_1)


class Terminal:
    """It takes UTF-8, UTF-16 that starts with its byte order mark, and Latin-1."""

    def __init__(self) -> None:
        self._decoder: codecs.IncrementalDecoder | None = None
        self._start, self._unfinished = b"", ""
        self._lines = [""]
        self._row = self._column = 0

    @property
    def lines(self) -> list[str]:
        """Without the blank ones at the end"""
        used = [index for index, line in enumerate(self._lines) if line.strip()]
        return self._lines[:used[-1] + 1] if used else []

    def _move(self, row: int, column: int) -> None:
        self._row, self._column = max(row, 0), max(min(column, MOST_COLUMNS), 0)
        self._lines += [""] * (self._row + 1 - len(self._lines))
        if self._row >= MOST_LINES:
            del self._lines[:-MOST_LINES]
            self._row = MOST_LINES - 1

    def _put(self, text: str) -> None:
        line, end = self._lines[self._row].ljust(self._column), self._column + len(text)
        self._lines[self._row] = (line[:self._column] + text + line[end:])[:MOST_COLUMNS]
        self._column = min(end, MOST_COLUMNS)

    def _erase(self, part: int, whole_screen: bool) -> None:
        """The part is 0 from the cursor on, 1 up to it, and 2 for all."""
        line, row, column = self._lines[self._row], self._row, self._column
        self._lines[row] = (line[:column], " " * (column + 1) + line[column + 1:], "")[part]
        if whole_screen and part != 1:
            del self._lines[row + 1:]
        if whole_screen and part != 0:
            self._lines[:row] = [""] * row

    def _obey(self, action: str, numbers: str) -> None:
        first, second, *_ = (min(int(part[:4]), MOST_COLUMNS) if part.isdigit() else 0
                             for part in f"{numbers};".split(";"))
        count, row, column = first or 1, self._row, self._column
        places = {"A": (row - count, column), "B": (row + count, column),
                  "C": (row, column + count), "D": (row, column - count), "F": (row - count, 0),
                  "G": (row, count - 1), "H": (count - 1, second - 1)}
        if action in places:
            self._move(*places[action])
        elif action in "JK" and first < 3:
            self._erase(first, action == "J")

    def _control(self, code: str) -> None:
        if code in ("\n", "\v", "\x85", "\u2028", "\u2029"):
            self._move(self._row + 1, 0)
        elif code in ("\f", "\x1bc"):
            self._lines, self._row, self._column = [""], 0, 0
        elif code in ("\r", "\b", "\t"):
            self._move(self._row, {"\r": 0, "\b": self._column - 1,
                                   "\t": self._column + TAB - self._column % TAB}[code])

    def _decode(self, data: bytes, final: bool) -> str:
        if not self._decoder:
            data = self._start = self._start + data
            if data in (b"", b"\xfe", b"\xff") and not final:
                return ""
            wide = data.startswith((codecs.BOM_LE, codecs.BOM_BE))
            self._decoder = codecs.getincrementaldecoder("utf-16" if wide else "utf-8")(
                "replace" if wide else "pagelcd")
        return self._decoder.decode(data, final)

    def write(self, data: bytes, final: bool = False) -> None:
        text, self._unfinished = self._unfinished + self._decode(data, final), ""
        for token in TOKEN.finditer(text):
            if token["text"]:
                self._put(token["text"])
            elif token["action"]:
                self._obey(token["action"], token["numbers"])
            elif token["unfinished"]:
                self._unfinished = token[0][:MOST_COLUMNS]
            else:
                self._control(token[0])


def lines_of(texts: list[str]) -> list[str]:
    """Each of these starts a line."""
    terminal = Terminal()
    terminal.write("\n".join(text.removesuffix("\n") for text in texts)
                   .encode(errors="surrogateescape"), final=True)
    return terminal.lines
