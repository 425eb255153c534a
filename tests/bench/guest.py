# SPDX-License-Identifier: GPL-2.0
"""Composes one boot's measurements, and reads their results."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.board import Board
from harness.checkout import TOP
from harness.bitmaps import Picture
from harness.pi import Snapshot
from harness.pi import Pi, Run

from . import workloads

DEVICE = "/sys/class/drm/card0/device"
TRACING = "/sys/kernel/debug/tracing"

# The one panel that is bound is card0 and fb0. Resyncs would add bytes to some steps.
SETTLE = f"""
driver=$(readlink -f {DEVICE}/driver)
device=$(basename "$(readlink -f {DEVICE})")
[ ! -e {DEVICE}/refresh_interval_ms ] || echo 0 >{DEVICE}/refresh_interval_ms
echo 0 >/sys/class/graphics/fbcon/cursor_blink
clear_console
"""
UNBIND = 'echo "$device" >"$driver/unbind"'
# Write 1 while counting instructions, or the stand-in's own would count too.
INSTANT = "/sys/module/wire_time/parameters/instant"
# Long enough for a full frame
WINDOW_MS = {"spi": 40, "parallel": 40, "i2c": 140}


@dataclass(frozen=True)
class Played:
    """A file that guest/play.c went through."""

    displays: list[Snapshot]  # after each step, from step 0
    figures: tuple[int, int]

    def each(self, counter: str) -> list[int]:
        """By how much each step moved one of the model's counters."""
        counts = [getattr(display, counter) for display in self.displays]
        return [after - before for before, after in zip(counts, counts[1:])]

    def mean(self, counter: str) -> float:
        return sum(self.each(counter)) / (len(self.displays) - 1)

    def cost(self, transfer_cost: int) -> int:
        """In the terms of optimum.py, which sends each chip its own bytes."""
        sent = sum(self.each("taken")) or sum(self.each("bytes"))
        return sent + transfer_cost * sum(self.each("transfers"))

    @property
    def pictures(self) -> list[Picture]:
        return [display.picture for display in self.displays]

    @property
    def instructions(self) -> int:
        """Of a mean step, over those of an idle machine."""
        return self.figures[0] - self.figures[1]

    @property
    def core_share(self) -> float:
        """Of a video: a core executes an instruction each nanosecond."""
        return self.figures[0] / self.figures[1]


@dataclass(frozen=True)
class Site:
    """A place in the kernel that allocates."""

    function: str
    module: str
    calls: int
    bytes: int
    asked: int  # bytes not freed by the end
    held: int  # the same, as the slab allocator rounds them up

    @property
    def is_ours(self) -> bool:
        """That function allocates for the driver, but the tracer names it as the caller."""
        return self.module.startswith("pagelcd") or self.function == "__devm_drm_dev_alloc"


@dataclass(frozen=True)
class Results:
    run: Run
    panel_of: Mapping[str, int]

    def __getitem__(self, name: str) -> Played:
        steps = [displays[self.panel_of[name]] for snap, displays in self.run.snaps.items()
                 if snap.split()[0] == name]
        first, second = self.lines("=", name)[0]
        return Played(steps, (int(first), int(second)))

    def lines(self, *start: str) -> list[list[str]]:
        """The other words of each line of output that starts with these."""
        return [words[len(start):] for words in map(str.split, self.run.output.splitlines())
                if tuple(words[:len(start)]) == start]

    def sites(self, name: str) -> list[Site]:
        return [Site(function, module, *map(int, counts))
                for function, module, *counts in self.lines("allocated", name)]

    def latencies_ms(self, name: str) -> list[float]:
        """Of each step that used the bus"""
        steps = [count for count in self[name].each("bytes") if count]
        return [int(words[0]) / 1000
                for words, _ in zip(self.lines("latency", name), steps, strict=True)]

    def bus_microseconds(self, name: str) -> list[float]:
        return [float(time) for words in self.lines("timed", name)
                for time in re.findall(r"([\d.]+) us", " ".join(words))]


class Boot:
    def __init__(self, *panels: Board, tree: str = "") -> None:
        self.panels = panels
        self.tree = tree
        self.script = ["modprobe spi-bcm2835"]
        self.files: dict[str, Path | bytes | str] = {
            f"usr/local/bin/{name}": TOP / "tests/guest" / name
            for name in ("allocations", "latency")}
        self.panel_of: dict[str, int] = {}
        self.bound: Board | None = None

    def bind(self, panel: Board, module: str = "") -> None:
        """Turn to a panel, under our driver unless another is named."""
        if self.bound:
            self.script.append(UNBIND)
        self.script += [f"modprobe {module or panel.driver}", SETTLE,
                        f"export WINDOW_MS={WINDOW_MS[panel.bus]}"]
        self.bound = panel

    def rebind(self) -> None:
        self.script += [UNBIND, 'echo "$device" >"$driver/bind"', SETTLE]

    def _add(self, name: str, content: bytes | str) -> str:
        self.files[f"clips/{name}"] = content
        assert self.bound
        self.panel_of[name] = self.panels.index(self.bound)
        return f"/clips/{name}"

    def play(self, mode: str, clips: Mapping[str, list[Picture]], wrapper: str = "") -> None:
        paths = [self._add(name, workloads.clip(clip)) for name, clip in clips.items()]
        self.script.append(" ".join([wrapper, "play", mode, *paths]))

    def type(self, name: str, session: workloads.Session, wrapper: str = "") -> None:
        psf = self._add(f"{name}.psf", workloads.psf(session.font))
        text = self._add(name, "\0".join(session.writes))
        self.script += [f"loadfont <{psf}", f"{wrapper} play type {text}"]

    def time_parallel_bus(self, name: str, clip: list[Picture]) -> None:
        """Flip through a clip, and time the sending of each picture."""
        self.script += [f"echo 0 >{TRACING}/tracing_on",
                        f"echo sbn0064g_write >{TRACING}/set_ftrace_filter",
                        f"echo function_graph >{TRACING}/current_tracer", "sleep 1"]
        self.play("flip", {name: clip})
        self.script += [f"sed 's/^/timed {name} /' {TRACING}/trace",
                        f"echo nop >{TRACING}/current_tracer"]

    def trace_frames(self, name: str, clip: list[Picture]) -> None:
        """Flip through a clip, and record the allocations."""
        self.play("flip", {name: clip}, wrapper=f"allocations {name}")

    def trace_probe(self, name: str) -> None:
        """Bind the panel afresh, and record the allocations until it shows the console."""
        self.script += [UNBIND, f"""allocations {name} sh -c "echo 1 >{TRACING}/tracing_on
                                    echo $device >$driver/bind; sleep 1" """, SETTLE]

    def run(self, modules: Sequence[Path] | None = None, programs: Sequence[str] = ()) -> Results:
        pi = Pi(self.panels, modules=modules, programs=["play", *programs], files=self.files,
                tree=self.tree)
        return Results(pi.run("\n".join(self.script)), self.panel_of)
