# SPDX-License-Identifier: GPL-2.0
"""Like for like: this driver and ssd130x, on one SSD1306 on I2C."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import mean

from harness import bitmaps, build, mainline, optimum
from harness.board import Board
from harness.bitmaps import Picture
from harness.kernels import kernel

from . import workloads
from .guest import Boot, Results
from .report import Row, target

OLED = Board("ssd1306", """compatible = "pagelcd,ssd1306-oled", "solomon,ssd1306";
                           solomon,width = <128>; solomon,height = <64>;
                           solomon,page-offset = <0>; solomon,com-invdir;""")
DRIVERS = {"ours": "pagelcd-ssd1306", "ssd130x": "ssd130x-i2c"}
CLOCKS = 100000, 400000
HEAD = ("I2C, ours / ssd130x", "Bytes", "Ratio", "Messages", "Bytes / optimum",
        "Against scrolling at once", *(f"Frames a second at {hz // 1000} kHz" for hz in CLOCKS))


@dataclass(frozen=True)
class Measured:
    at_clock: Mapping[int, Results]
    pictures: Mapping[str, list[Picture]]

    @property
    def results(self) -> Results:
        return self.at_clock[CLOCKS[0]]

    def mean(self, work: str, counter: str) -> list[float]:
        return [self.results[f"{driver}-{work}"].mean(counter) for driver in DRIVERS]

    def rates(self, work: str, hz: int) -> list[float]:
        return [1000 / mean(self.at_clock[hz].latencies_ms(f"{driver}-{work}"))
                for driver in DRIVERS]

    def over_optimum(self, work: str, bus: optimum.Bus = optimum.SSD1306_I2C) -> float:
        lit = [bitmaps.inverted(picture) for picture in self.pictures[work]]
        return sum(self.results[f"ours-{work}"].each("bytes")) / sum(optimum.costs(bus, lit))


def measure(clips: Mapping[str, list[Picture]], sessions: Mapping[str, workloads.Session]
            ) -> Measured:
    clips = {name: clip for name, clip in clips.items() if name != "same"}
    pictures = {**clips, **{work: session.pictures for work, session in sessions.items()}}

    def at(hz: int) -> Results:
        boot = Boot(OLED, tree=f"&i2c1 {{ clock-frequency = <{hz}>; }};")
        for driver, module in DRIVERS.items():
            boot.bind(OLED, module)
            for work, clip in clips.items():
                boot.play("flip", {f"{driver}-{work}": clip}, f"latency {driver}-{work}")
            for work, session in sessions.items():
                boot.type(f"{driver}-{work}", session, f"latency {driver}-{work}")
        results = boot.run(build.modules(kernel("6.12")) + mainline.modules("6.12"))
        for name in (f"{driver}-{work}" for driver in DRIVERS for work in pictures):
            if results[name].pictures != pictures[name.partition("-")[2]]:
                raise SystemExit(f"bench: {name} showed a wrong picture on I2C at {hz} Hz")
        return results

    return Measured({hz: at(hz) for hz in CLOCKS}, pictures)


def targets(oled: Measured) -> Iterator[Row]:
    for work in *workloads.FIVE, "fbcon", "fbcon-newline-last":
        yield target(f"{work} on I2C, against the optimum", oled.over_optimum(work), 1.05,
                     "{:.3f}x")
    ours, theirs = oled.mean("random", "bytes")
    yield target("full frame on I2C, against ssd130x", ours / theirs, 1.053, "{:.3f}x")
    for work in "fbcon", "fbcon-newline-last":
        ours, theirs = oled.rates(work, CLOCKS[0])
        yield target(f"time for {work} on I2C, against ssd130x", theirs / ours, 0.2, "{:.3f}x")


def comparison(oled: Measured) -> Iterator[Row]:
    def pair(figures: list[float]) -> str:
        return " / ".join(f"{figure:.0f}" for figure in figures)

    for work in oled.pictures:
        ours, theirs = oled.mean(work, "bytes")
        optima = ["", ""] if work == "random" else [
            f"{oled.over_optimum(work, replace(optimum.SSD1306_I2C, clears=clears)):.3f}"
            for clears in (True, False)]
        yield (work, pair([ours, theirs]), f"{ours / theirs:.2f}",
               pair(oled.mean(work, "transfers")), *optima,
               *(pair(oled.rates(work, hz)) for hz in CLOCKS))
