# SPDX-License-Identifier: GPL-2.0
"""What crosses the wires for each picture, as the models count it."""

import base64
import io
from dataclasses import dataclass

import pytest
from PIL import Image

from harness import optimum
from bench import workloads
from bench.guest import DEVICE, Boot
from harness import bitmaps
from harness.board import Board
from harness.properties import SHORT_WAIT

pytestmark = pytest.mark.deep

STEPS = 12
DEBUGFS = "/sys/kernel/debug/dri/0"


@dataclass(frozen=True)
class Case:
    panel: Board
    bus: optimum.Bus
    size: tuple[int, int]
    distances: tuple[int, ...] = (1, 3, 8, 13, 32, 47)  # to scroll by

    @property
    def page_bytes(self):
        """A page written in full, with its addresses"""
        return self.size[0] + self.bus.chips * (1 + self.bus.column_bytes)


# Each boot has a panel on either bus.
BOOTS = [
    {"gy12864": Case(Board("gy12864"), optimum.SPI_4MHZ, (128, 64), tuple(range(1, 64))),
     "gb1286433": Case(Board("gb1286433", SHORT_WAIT), optimum.parallel(2), (128, 64))},
    {"tww12864h4": Case(Board("tww12864h4"), optimum.SPI_4MHZ, (128, 64)),
     "three-chips": Case(Board("ks0108-192x64", SHORT_WAIT), optimum.parallel(3), (192, 64),
                         (1, 13))},
    {"dogm132": Case(Board("dogm132"), optimum.SPI_4MHZ, (132, 32), tuple(range(1, 32))),
     "interleaved": Case(Board("bg12864a", SHORT_WAIT + "avant,interleave;"), optimum.parallel(2),
                         (128, 64), (1, 13))},
]
CASES = {name: case for boot in BOOTS for name, case in boot.items()}
CONSOLES = {"8x8": (8, False), "newline-last": (8, True), "8x6": (6, False), "8x13": (13, False)}
WITH_CONSOLE = ("gy12864", "tww12864h4", "dogm132", "gb1286433")


def each_panel(*names):
    return pytest.mark.parametrize("name", names or CASES)


def moves(case):
    """Up by each distance and then down by each, so the start line takes many values."""
    return [*case.distances, *(-rows for rows in case.distances)]


def scrolling(case):
    """Noise moves, and what comes into view has never been seen."""
    width, height = case.size
    pictures = [bitmaps.noise(0, width, height)]
    for seed, rows in enumerate(moves(case), 1):
        new, old = bitmaps.noise(seed, width, abs(rows)), pictures[-1]
        pictures.append(old[rows:] + new if rows > 0 else new + old[:rows])
    return pictures


def make_clips(case):
    first, *others = workloads.random_frames(3, *case.size)
    clips = {name: make(STEPS, *case.size) for name, make in workloads.FIVE.items()}
    clips["same"] = workloads.same(2, *case.size)
    clips["scroll"] = scrolling(case)
    # The third step leaves the start line off the page grid.
    clips["random"] = [first, *others[:2], others[1][3:] + first[:3], others[2]]
    if case.bus.chips > 1:
        clips["twins"] = [[row * case.bus.chips for row in bitmaps.noise(seed, 64)]
                          for seed in (0, 1)]
    return clips


def make_sessions(case):
    return {name: workloads.console(STEPS, *case.size, *how) for name, how in CONSOLES.items()}


def look_at_debugfs(label):
    return [f"snap {label}", f"sed 's/^/{label} /' {DEBUGFS}/stats",
            f"echo {label} pbm $(base64 {DEBUGFS}/picture.pbm)"]


@pytest.fixture(scope="module")
def clips():
    return {name: make_clips(case) for name, case in CASES.items()}


def exercise(boot, name, clips):
    case = CASES[name]
    boot.bind(case.panel)
    boot.play("flip", {f"{name}-{work}": clip for work, clip in clips.items()
                       if work not in workloads.FIVE})
    boot.files[name] = bitmaps.xrgb8888(bitmaps.noise(9, *case.size))
    boot.script += [f"cat /{name} >/dev/fb0", *look_at_debugfs(f"{name}-plain"),
                    f"echo 1 >{DEVICE}/invert", *look_at_debugfs(f"{name}-inverted"),
                    f"echo 0 >{DEVICE}/invert"]

    # The optimum starts with nothing in the lines off the display, as only a new device does.
    is_short = case.size[1] < 64
    for works in [[work] for work in workloads.FIVE] if is_short else [workloads.FIVE]:
        if is_short:
            boot.rebind()
        boot.play("flip", {f"{name}-{work}": clips[work] for work in works})

    for console, session in make_sessions(case).items() if name in WITH_CONSOLE else ():
        if is_short:
            boot.rebind()
        boot.type(f"{name}-{console}", session)


@pytest.fixture(scope="module")
def results(clips):
    results = {}
    for cases in BOOTS:
        boot = Boot(*(case.panel for case in cases.values()))
        for name in cases:
            exercise(boot, name, clips[name])
        results |= dict.fromkeys(cases, boot.run())
    return results


@pytest.fixture
def played(results, clips, name):
    def find(work):
        found = results[name][f"{name}-{work}"]
        assert found.pictures == clips[name][work]
        return found

    return find


def assert_near_optimum(found, bus, pictures, most=1.05):
    """Far below it would mean that the search is no optimum."""
    assert 0.95 <= found.cost(bus.transfer_cost) / sum(optimum.costs(bus, pictures)) <= most


@each_panel()
def test_the_same_picture_costs_nothing(played, name):
    assert played("same").each("bytes") == [0, 0]


@each_panel()
@pytest.mark.parametrize("work", workloads.FIVE)
def test_within_5_percent_of_the_optimum(played, clips, name, work):
    assert_near_optimum(played(work), CASES[name].bus, clips[name][work])


@each_panel()
def test_a_random_frame_costs_no_more_than_a_full_write(played, name):
    """On an SPI display of 128x64 that is 8 x (3 + 128) = 1048 bytes."""
    case = CASES[name]
    assert max(played("random").each("bytes")) <= case.page_bytes * case.size[1] // 8


@each_panel()
def test_a_scroll_sends_only_the_pages_that_come_into_view(played, name):
    case = CASES[name]
    for rows, sent in zip(moves(case), played("scroll").each("bytes"), strict=True):
        pages = min((abs(rows) + 14) // 8, 8)
        assert sent <= 1 + pages * case.page_bytes, f"by {rows} rows"


@each_panel(*WITH_CONSOLE)
@pytest.mark.parametrize("console", CONSOLES)
def test_fbcon_scrolls_in_hardware(results, name, console):
    found, session = results[name][f"{name}-{console}"], make_sessions(CASES[name])[console]
    pictures = list(map(bitmaps.inverted, session.pictures))
    assert found.pictures == pictures
    if console == "8x8":
        assert max(found.each("bytes")) <= 200
    # With two lines of text a scroll gains so little that the planner's liking for the page
    # grid shows.
    most = 1.1 if (name, console) == ("dogm132", "8x13") else 1.05
    assert_near_optimum(found, CASES[name].bus, pictures, most)


@each_panel("gb1286433", "three-chips", "interleaved")
def test_only_lines_that_change_are_written(played, clips, name):
    assert {count for work in clips[name] for count in played(work).each("needless")} == {0}
    # Switching on trusts no line, which shows that the counter counts.
    assert played("same").displays[0].needless > 0


@each_panel("gb1286433", "three-chips", "interleaved")
def test_a_byte_that_chips_share_is_one_strobe(played, name):
    found = played("twins")
    assert found.each("taken") == [CASES[name].bus.chips * n for n in found.each("bytes")]


def debugfs(results, name, look):
    """The display, and what debugfs said at the same moment"""
    label = f"{name}-{look}"
    index = results[name].panel_of[f"{name}-same"]
    words = {key: "".join(rest) for key, *rest in results[name].lines(label)}
    return results[name].run.snaps[label][index], words


@each_panel()
def test_stats_agree_with_the_wires(results, clips, name):
    (_, earlier), (wires, stats) = (debugfs(results, name, look) for look in ("plain", "inverted"))
    assert int(stats["bytes:"]) == wires.bytes
    assert int(stats["transfers:"]) == (wires.transfers or wires.bytes)
    assert int(stats["frames:"]) == int(earlier["frames:"]) + 1
    assert int(stats["errors:"]) == 0
    # Each clip switches the display on, which sends everything. A frame does not.
    assert int(stats["refreshes:"]) == int(earlier["refreshes:"]) > len(
        clips[name].keys() - workloads.FIVE)


@each_panel()
def test_the_pbm_is_what_the_display_shows(results, name):
    noise = bitmaps.noise(9, *CASES[name].size)
    for look, dark in ("plain", "#"), ("inverted", "."):
        wires, words = debugfs(results, name, look)
        image = Image.open(io.BytesIO(base64.b64decode(words["pbm"])))
        assert bitmaps.draw(*image.size, lambda x, y: image.getpixel((x, y))) == wires.picture
        assert wires.picture == bitmaps.draw(*image.size, lambda x, y: noise[y][x] != dark)


@each_panel("gy12864", "tww12864h4", "dogm132")
def test_nothing_is_logged_or_violated(results, name):
    assert results[name].run.warnings == results[name].run.violations == []


def pixels(*places):
    return bitmaps.draw(128, 64, lambda x, y: (x, y) not in places)


# Two pixels that stay put make any scroll dear. The RAM's address starts past the end of page 7.
PINS = (60, 20), (90, 45)


@pytest.mark.parametrize("before, after, cost", [
    (PINS, PINS, 0),
    (PINS, (*PINS, (5, 0)), 3 + 1 + 8),
    (PINS, (*PINS, (5, 63)), 2 + 1 + 8),
    (PINS, (*PINS, (5, 0), (9, 0)), 3 + 5 + 8),
    (PINS, (*PINS, (5, 0), (50, 0)), 3 + 1 + 8 + 2 + 1 + 8),
    (PINS, (*PINS, (6, 0), (5, 8)), 3 + 1 + 8 + 1 + 1 + 8),
    (PINS, ((60, 17), (90, 42)), 1 + 4),
], ids=["same", "a pixel", "page known", "bridge", "jump", "page order", "scroll"])
def test_the_optimum_of_small_cases(before, after, cost):
    assert optimum.costs(optimum.SPI_4MHZ, [pixels(*before), pixels(*after)]) == [cost]
