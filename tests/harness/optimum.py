# SPDX-License-Identifier: GPL-2.0
"""The cheapest update, by exhaustive search. It shares nothing with the drivers' planner.

The cost is bytes + transfer_cost x transfers, where a transfer is a block of commands or of
data. Each picture is searched from the state that the one before it left, with no sight of
those to come, over

- all 64 start lines,
- every order of the pages that differ,
- every choice between addressing past good bytes and sending them again.

A page is written from left to right, RAM lines off the glass keep what they hold, and each
chip is sent its own bytes.
"""

import re
from dataclasses import dataclass

from .glass import Picture

Address = tuple[int, int]  # page and column
Span = tuple[int, int]  # first column, and one past the last


@dataclass(frozen=True)
class Bus:
    chips: int
    columns: int  # of each chip
    wraps: bool  # the column counter returns to 0
    column_bytes: int
    transfer_cost: int


SPI_4MHZ = Bus(chips=1, columns=132, wraps=False, column_bytes=2, transfer_cost=4)


def parallel(chips: int) -> Bus:
    return Bus(chips, columns=64, wraps=True, column_bytes=1, transfer_cost=0)


def _page_cost(bus: Bus, spans: list[Span]) -> int:
    """From the first byte that differs to the last; each gap is a choice of its own."""
    jump = bus.column_bytes + 2 * bus.transfer_cost
    return (bus.transfer_cost + sum(end - start for start, end in spans)
            + sum(min(after[0] - before[1], jump) for before, after in zip(spans, spans[1:])))


def _approach_cost(bus: Bus, address: Address, target: Address, commanding: bool) -> int:
    """Bring the address to a target. If commanding, a block of commands is paid for."""
    turns = address[0] != target[0]
    block = 0 if commanding else bus.transfer_cost
    ways = [turns + bus.column_bytes + block]
    if bus.wraps or address[1] <= target[1]:
        ways.append((target[1] - address[1]) % bus.columns + (1 + block if turns else 0))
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


def costs(bus: Bus, pictures: list[Picture]) -> list[int]:
    """The cost of each picture after the first, which a plain full write has put in place."""
    ram, start = _store([0] * 64, pictures[0], 0), 0
    addresses = [(7, bus.columns)] * bus.chips
    result = []
    for picture in pictures[1:]:
        options = []
        for line in range(64):
            chips = _differences(bus, ram, _store(ram, picture, line))
            data = sum(_page_cost(bus, spans) for pages in chips for spans in pages.values())
            command = bus.chips + bus.transfer_cost if line != start else 0
            options.append((data + command, line != start, line, chips))

        best = None
        for floor, scrolls, line, chips in sorted(options):
            # Addressing only adds to the floor, so no later option can win.
            if best and floor >= best[0]:
                break
            tours = [_tour(bus, pages, address, scrolls)
                     for pages, address in zip(chips, addresses)]
            total = floor + sum(cost for cost, _ in tours)
            if not best or total < best[0]:
                best = total, line, [end for _, end in tours]

        assert best
        total, start, addresses = best
        ram = _store(ram, picture, start)
        result.append(total)
    return result
