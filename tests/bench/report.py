# SPDX-License-Identifier: GPL-2.0
"""Tables in Markdown."""

from collections.abc import Iterable, Sequence

Row = Sequence[object]
OVER = "OVER"


def target(work: str, figure: float, limit: float, form: str) -> Row:
    return work, form.format(figure), form.format(limit), "within" if figure <= limit else OVER


def print_table(head: Row, rows: Iterable[Row]) -> None:
    cells = [list(map(str, row)) for row in (head, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells[0], ["-" * width for width in widths], *cells[1:]:
        print("|", " | ".join(cell.ljust(width) for cell, width in zip(row, widths)), "|")
    print()
