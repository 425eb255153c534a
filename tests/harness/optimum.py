# SPDX-License-Identifier: GPL-2.0
"""The cheapest update, by exhaustive search. It shares nothing with the drivers' planner.

The cost is bytes + transfer_cost x transfers, where a transfer is a block of commands or of
data. Each picture is searched from the state that the one before it left, with no sight of
those to come, over

- all 64 start lines,
- every order of the pages that differ,
- every choice between addressing past good bytes and sending them again.

A page is written from left to right, RAM lines off the display keep what they hold, and each
chip is sent its own bytes. On a display that clears before it scrolls, each byte with a pixel that
would come up where neither picture has one is first written without the pixels that leave.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from .bitmaps import Picture

Address = tuple[int, int]  # page and column
Span = tuple[int, int]  # first column, and one past the last


@dataclass(frozen=True)
class Bus:
    chips: int
    columns: int  # of each chip
    wraps: bool  # the column counter returns to 0
    column_bytes: int
    transfer_cost: int
    clears: bool = False

    def commands(self, count: int) -> int:
        return count + self.transfer_cost if count else 0


SPI_4MHZ = Bus(chips=1, columns=132, wraps=False, column_bytes=2, transfer_cost=4)
# A message's address and control byte are its cost, so these costs are bytes on the wire.
SSD1306_I2C = Bus(chips=1, columns=128, wraps=False, column_bytes=2, transfer_cost=2, clears=True)


def parallel(chips: int) -> Bus:
    return Bus(chips, columns=64, wraps=True, column_bytes=1, transfer_cost=0)


def _page_cost(bus: Bus, spans: list[Span]) -> int:
    """From the first byte that differs to the last; each gap is a choice of its own."""
    jump = bus.commands(bus.column_bytes) + bus.transfer_cost
    return (bus.transfer_cost + sum(end - start for start, end in spans)
            + sum(min(after[0] - before[1], jump) for before, after in zip(spans, spans[1:])))


def _approach_cost(bus: Bus, address: Address, target: Address, commanding: bool) -> int:
    """Bring the address to a target. If commanding, the start line is paid for and goes along."""
    def more(count: int) -> int:
        return bus.commands(commanding + count) - bus.commands(commanding)

    turns = address[0] != target[0]
    ways = [more(turns + bus.column_bytes)]
    if bus.wraps or address[1] <= target[1]:
        ways.append((target[1] - address[1]) % bus.columns + more(turns))
    return min(ways)


def _tour(bus: Bus, pages: dict[int, list[Span]], address: Address,
          scrolls: bool) -> tuple[int, Address]:
    """The least addressing that visits all of a chip's pages, and where it ends."""
    tours = {(frozenset(pages), address): 0}
    for step in range(len(pages)):
        longer: dict[tuple[frozenset[int], Address], int] = {}
        for (left, here), cost in tours.items():
            for page in left:
                spans = pages[page]
                key = left - {page}, (page, spans[-1][1])
                total = cost + _approach_cost(bus, here, (page, spans[0][0]), scrolls and not step)
                longer[key] = min(total, longer.get(key, total))
        tours = longer
    return min((cost, end) for (_, end), cost in tours.items())


def _differences(bus: Bus, old: list[int], new: list[int]) -> list[dict[int, list[Span]]]:
    """For each chip, the pages that differ, and where."""
    chips: list[dict[int, list[Span]]] = [{} for _ in range(bus.chips)]
    for page in range(8):
        differ = 0
        for line in range(8 * page, 8 * page + 8):
            differ |= old[line] ^ new[line]
        columns = f"{differ:b}"[::-1]
        for chip, pages in enumerate(chips):
            own = columns[chip * bus.columns:][:bus.columns]
            if "1" in own:
                pages[page] = [run.span() for run in re.finditer("1+", own)]
    return chips


def _store(ram: list[int], picture: Picture, start: int) -> list[int]:
    lines = list(ram)
    for y, row in enumerate(picture):
        lines[(start + y) % 64] = int(row[::-1].replace("#", "1").replace(".", "0"), 2)
    return lines


def _cleared(ram: list[int], new: list[int], step: int, background: int) -> list[int]:
    """The RAM before its picture moves up by a number of lines. The background is no pixel."""
    leaving = [(old ^ background) & (old ^ line) for old, line in zip(ram, new)]
    wrong = [0] * 8
    for line in range(64):
        wrong[line // 8] |= leaving[line] & (ram[line] ^ ram[(line - step) % 64])
    return [ram[line] ^ (leaving[line] & wrong[line // 8]) for line in range(64)]


def costs(bus: Bus, pictures: list[Picture]) -> list[int]:
    """The cost of each picture after the first, which a plain full write has put in place."""
    ram, start = _store([0] * 64, pictures[0], 0), 0
    addresses = [(7, bus.columns)] * bus.chips
    result = []
    for picture in pictures[1:]:
        pixels = "".join(picture)
        background = (1 << bus.columns) - 1 if 2 * pixels.count("#") > len(pixels) else 0
        options = []
        for line in range(64):
            new = _store(ram, picture, line)
            early = [_cleared(ram, new, line - start, background)] * (bus.clears and line != start)
            passes = [_differences(bus, *pair) for pair in pairwise([ram, *early, new])]
            data = sum(_page_cost(bus, spans)
                       for chips in passes for pages in chips for spans in pages.values())
            command = bus.commands(bus.chips) if line != start else 0
            options.append((data + command, line != start, line, passes))

        best = None
        for total, scrolls, line, passes in sorted(options):
            # Addressing only adds to this, so no later option can win.
            if best and total >= best[0]:
                break
            ends = addresses
            for chips in passes:
                tours = [_tour(bus, pages, address, scrolls and chips is passes[-1])
                         for pages, address in zip(chips, ends)]
                total += sum(cost for cost, _ in tours)
                ends = [end for _, end in tours]
            if not best or total < best[0]:
                best = total, line, ends

        assert best
        total, start, addresses = best
        ram = _store(ram, picture, start)
        result.append(total)
    return result
