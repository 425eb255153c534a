# SPDX-License-Identifier: GPL-2.0
"""The status screen."""

import datetime
import functools
import os
import time
from collections.abc import Iterator
from typing import NamedTuple

from .. import Error
from ..system import host
from . import fonts, text

PAGE_SECONDS = 4
SHIFT_SECONDS = 60
# To limit burn-in, the screen moves by these pixels to the right and down, in turn.
SHIFTS = (0, 0), (1, 0), (1, 1), (0, 1)


class Status(NamedTuple):
    host: str
    clock: str
    address: str | None
    cpu: int
    celsius: int | None
    memory: int
    disk: int | None


def sleep_times(hours: str) -> tuple[datetime.time, datetime.time]:
    try:
        start, end = (datetime.time() if word in ("24", "24:00") else
                      datetime.datetime.strptime(word, "%H:%M" if ":" in word else "%H").time()
                      for word in hours.split("-"))
    except ValueError:
        raise Error(f"--sleep takes two times of day, such as 22:30-7:00, not '{hours}'") from None
    if start == end:
        raise Error(f"--sleep {hours} ends when it starts")
    return start, end


def is_within(hours: str, now: datetime.time) -> bool:
    start, end = sleep_times(hours)
    return start <= now < end if start < end else not end <= now < start


def _percentage(label: str, percent: int | None) -> str:
    """Pad to a fixed width, so that a changing figure does not change the layout."""
    return "" if percent is None else f"{label:4}{percent:4}%"


def _lines(columns: int, *pairs: tuple[str, str]) -> list[str]:
    """Put a pair at the two ends of one line, if there is room."""
    lines = []
    for left, right in pairs:
        if len(left) + len(right) < columns:
            lines.append(left + right.rjust(columns - len(left)))
        else:
            lines += [piece for part in (left, right) if part
                      for piece in text.wrap(text.Line(part), columns)]
    return lines


@functools.lru_cache(1)
def pages(status: Status, width: int, height: int) -> tuple[fonts.Font, list[list[str]]]:
    """Choose the largest font that needs one page and breaks no word, or else the smallest."""
    name, address = text.cells(status.host), status.address or "no network"
    heat = "" if status.celsius is None else f"{status.celsius:2}°C"
    for across, down in fonts.SIZES:
        # One column of pixels is left for the shift.
        columns, rows = max(1, (width - 1) // across), height // down
        if columns < max(len(name), len(address)) and (across, down) != fonts.SMALLEST:
            continue
        names = _lines(columns, (name, status.clock), (address, ""))
        figures = _lines(columns, (_percentage("CPU", status.cpu), heat),
                         (_percentage("RAM", status.memory), _percentage("Disk", status.disk)))
        if len(names + figures) <= rows:
            return fonts.font(across, down), [names + figures]
    return fonts.font(across, down), [group[start:start + rows] for group in (names, figures)
                                      for start in range(0, len(group), rows)]


@functools.lru_cache(1)
def render(font: fonts.Font, lines: tuple[str, ...], width: int, height: int,
           shift: tuple[int, int]) -> list[int]:
    """Spread the lines over the height. The lowest empty row gives the room to shift down."""
    spare = height - len(lines) * font.height
    gap = min(spare // len(lines), font.height // 2)
    top = (spare - gap * (len(lines) - 1)) // 2
    rows = [0] * top + [row >> shift[0]
                        for row in text.render(font, lines, width, height - top, gap)]
    if 0 in rows:
        del rows[~rows[::-1].index(0)]
        rows.insert(0 if shift[1] else height, 0)
    return rows


def frames(width: int, height: int, wears: bool, sleep: str | None, disk: str | None = None
           ) -> Iterator[list[int] | None]:
    """Yield rows of pixels for this moment, or None while the panel should sleep."""
    for cpu in host.cpu_percents():
        now, uptime = datetime.datetime.now(), int(time.monotonic())
        if sleep and is_within(sleep, now.time()):
            yield None
        else:
            font, found = pages(Status(os.uname().nodename, f"{now:%H:%M}", host.address(), cpu,
                                       host.celsius(), host.memory_percent(),
                                       host.disk_percent(disk)), width, height)
            yield render(font, tuple(found[uptime // PAGE_SECONDS % len(found)]), width, height,
                         SHIFTS[uptime // SHIFT_SECONDS % len(SHIFTS) if wears else 0])
