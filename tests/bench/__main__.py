# SPDX-License-Identifier: GPL-2.0
"""Measures the figures in Documentation/performance.md."""

import importlib
import sys
from collections.abc import Callable, Iterable, Iterator
from statistics import mean, median

from harness import build, facts, mainline, optimum
from harness.board import Board
from harness.bitmaps import Picture
from harness.kernels import kernel

from . import bit_banged, i2c, workloads
from .guest import INSTANT, Boot, Played, Results
from .report import OVER, Row, print_table, target

# Each but the first is a file here.
PARTS = ("drivers", "console_fonts", "status_screen", "scrolling", "start_up", "at_boot",
         "build_cost")
STEPS = 48
BUSY_US = facts.shared_defaults()["busy-ns"] // 1000
SIZE = 128, 64

# One node for both drivers. The rest makes ssd130x's set-up leave an ST7567 showing its RAM:
# the precharge periods are sent as 0x2f, which that chip takes as power on.
SPI = Board("gy12864", """
    compatible = "genyu,gy12864-1489", "sinowealth,sh1106";
    solomon,width = <128>; solomon,page-offset = <0>; solomon,prechargep1 = <15>;
    solomon,segment-no-remap; solomon,com-invdir;""")
PARALLEL = Board("gb1286433")
INTERLEAVED = Board("gb1286433", "avant,interleave;")

CLIPS = {name: make(STEPS, *SIZE) for name, make in workloads.ALL.items()}
DAMAGED = ("clock", "sprite")
SESSIONS = {"fbcon": workloads.console(STEPS, *SIZE),
            "fbcon-newline-last": workloads.console(STEPS, *SIZE, newline_last=True)}
TIMED = ("clock", "log", "chart", "random", "clock-damage")
TIMED_STEPS = 8
# Whether a line is committed in one piece depends on where the tick falls.
TIMED_LINES = 200
# Against ssd130x, with a tenth for noise; 0.35 for the others
CPU_LIMITS = {"same": 0.2, "one-row": 0.36, "chart": 0.51, "random": 0.6, "clock-damage": 1.72,
              "sprite-damage": 1.8, "fbcon": 0.46, "fbcon-newline-last": 0.51}
FULL_FRAMES = workloads.random_frames(4, *SIZE)
VIDEO = workloads.random_frames(140, *SIZE)

# ssd130x drives OLEDs, on which a set bit is white. Our console is dark on clear too.
NEGATIVE = str.maketrans("#.", ".#")


def time_steps(boot: Boot, driver: str) -> None:
    """Apart from the other runs, since tracing costs instructions."""
    for work in TIMED:
        name = f"{driver}-{work}-timed"
        clip, _, damage = work.partition("-")
        boot.play("dirty" if damage else "flip", {name: CLIPS[clip][:TIMED_STEPS + 1]},
                  f"latency {name}")
    name = f"{driver}-fbcon-timed"
    boot.type(name, workloads.console(TIMED_LINES, *SIZE), f"latency {name}")


def measure_spi() -> Results:
    boot = Boot(SPI)
    for driver, module in ("ours", "pagelcd-st7567"), ("ssd130x", "ssd130x-spi"):
        boot.bind(SPI, module)
        boot.script.append(f"echo 1 >{INSTANT}")
        boot.play("flip", {f"{driver}-{name}": clip for name, clip in CLIPS.items()})
        boot.play("dirty", {f"{driver}-{name}-damage": CLIPS[name] for name in DAMAGED})
        for name, session in SESSIONS.items():
            boot.type(f"{driver}-{name}", session)
        boot.script.append(f"echo 0 >{INSTANT}")
        time_steps(boot, driver)
        boot.trace_frames(f"{driver}-frames", CLIPS["chart"])
        boot.trace_probe(f"{driver}-probe")
    return boot.run(build.modules(kernel("6.12")) + mainline.modules("6.12"))


def measure_parallel(panel: Board, names: Iterable[str]) -> Results:
    boot = Boot(panel)
    boot.bind(panel)
    boot.play("flip", {"same": CLIPS["same"], **{name: CLIPS[name] for name in names}})
    boot.play("video", {"video": VIDEO})
    boot.time_parallel_bus("full", FULL_FRAMES)
    return boot.run()


def shown(results: Results, name: str, pictures: list[Picture]) -> Played:
    """A figure counts only if every picture reached the display."""
    played = results[name]
    if name.startswith("ssd130x") or "fbcon" in name:
        pictures = [[row.translate(NEGATIVE) for row in picture] for picture in pictures]
    if played.pictures != pictures:
        raise SystemExit(f"bench: {name} showed a wrong picture")
    return played


def spi_pairs(results: Results) -> dict[str, tuple[Played, Played]]:
    expected = {**CLIPS, **{name: session.pictures for name, session in SESSIONS.items()},
                **{f"{name}-damage": CLIPS[name] for name in DAMAGED}}
    return {name: (shown(results, f"ours-{name}", pictures),
                   shown(results, f"ssd130x-{name}", pictures))
            for name, pictures in expected.items()}


def byte_targets(spi: Results, parallel: Results) -> Iterator[Row]:
    same = max(spi["ours-same"].each("bytes") + parallel["same"].each("bytes"))
    yield target("same picture again, either bus", same, 0, "{} bytes")
    for label, bus, results, prefix in (("SPI", optimum.SPI_4MHZ, spi, "ours-"),
                                        ("parallel", optimum.parallel(2), parallel, "")):
        for name in workloads.FIVE:
            cost = shown(results, prefix + name, CLIPS[name]).cost(bus.transfer_cost)
            yield target(f"{name} on {label}, against the optimum",
                         cost / sum(optimum.costs(bus, CLIPS[name])), 1.05, "{:.3f}x")
    yield target("random frame on SPI, worst", max(spi["ours-random"].each("bytes")), 1048,
                 "{} bytes")


def cpu_targets(spi: Results) -> Iterator[Row]:
    for name, (ours, theirs) in spi_pairs(spi).items():
        yield target(f"CPU for {name}, against ssd130x", ours.instructions / theirs.instructions,
                     CPU_LIMITS.get(name, 0.35), "{:.2f}x")


def video_target(bus: str, results: Results) -> Row:
    return target(f"{bus} nonstop video, share of a core", results["video"].core_share, 0.25,
                  "{:.1%}")


def parallel_targets(plain: Results, interleaved: Results) -> Iterator[Row]:
    for label, results, limit in ("parallel", plain, 1.1), ("interleaved", interleaved, 0.6):
        strobes = shown(results, "full", FULL_FRAMES).mean("bytes")
        time = sum(results.bus_microseconds("full")) / (len(FULL_FRAMES) - 1)
        yield target(f"{label} full frame ({time / 1000:.1f} ms), against strobes x {BUSY_US} us",
                     time / (strobes * BUSY_US), limit, "{:.2f}x")
        yield video_target(label, results)


def memory_targets(spi: Results) -> Iterator[Row]:
    calls = sum(site.calls for site in spi.sites("ours-frames") if site.is_ours)
    yield target("the driver's allocations per frame", calls / STEPS, 0, "{:g}")
    size = sum(site.asked for site in spi.sites("ours-probe") if site.is_ours)
    yield target("the driver's memory per panel", size / 1024, 16, "{:.1f} KiB")


def comparison(spi: Results) -> Iterator[Row]:
    for name, pair in spi_pairs(spi).items():
        row = [name]
        for ours, theirs in ([played.mean("bytes") for played in pair],
                             [played.mean("transfers") for played in pair],
                             [played.instructions / 1000 for played in pair]):
            row += [f"{ours:.0f} / {theirs:.0f}", f"{ours / theirs:.2f}"]
        yield row


def latencies(spi: Results) -> Iterator[Row]:
    def row(label: str, work: str, summary: Callable[[list[float]], float]) -> Row:
        ours, theirs = (summary(spi.latencies_ms(f"{driver}-{work}-timed"))
                        for driver in ("ours", "ssd130x"))
        return label, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"

    yield from (row(work, work, mean) for work in TIMED)
    yield row(f"fbcon, median of {TIMED_LINES} lines", "fbcon", median)
    yield row("fbcon, worst of them", "fbcon", max)


def parallel_work(parallel: Results) -> Iterator[Row]:
    for name in (*workloads.FIVE, "full"):
        played = parallel[name]
        yield (name, f"{played.mean('taken'):.0f}", f"{played.mean('bytes'):.0f}",
               f"{played.instructions / 1000:.0f}")


def memory(spi: Results) -> Iterator[Row]:
    for driver in "ours", "ssd130x":
        # Whatever else the machine allocates meanwhile, it does so less often.
        sites = [site for site in spi.sites(f"{driver}-frames") if site.calls >= STEPS]
        yield (driver, f"{sum(site.calls for site in sites) / STEPS:.0f}",
               f"{sum(site.bytes for site in sites) / STEPS:.0f}",
               f"{sum(site.held for site in spi.sites(f'{driver}-probe')) / 1024:.0f}")


def drivers() -> list[Row]:
    spi = measure_spi()
    plain = measure_parallel(PARALLEL, workloads.FIVE)
    interleaved = measure_parallel(INTERLEAVED, ())
    oled = i2c.measure(CLIPS, SESSIONS)
    print_table(("SPI, ours / ssd130x", "Bytes", "Ratio", "Transfers", "Ratio",
                 "1000 instructions", "Ratio"), comparison(spi))
    print_table(("Commit to last byte, ms", "Ours", "ssd130x", "Ratio"), latencies(spi))
    print_table(i2c.HEAD, i2c.comparison(oled))
    print_table(("Parallel", "Bytes taken", "Strobes", "1000 instructions"), parallel_work(plain))
    print_table(("Whole kernel", "Allocations per flip", "Bytes per flip", "KiB of slab per panel"),
                memory(spi))
    return [*byte_targets(spi, plain), *cpu_targets(spi), *parallel_targets(plain, interleaved),
            *(video_target(bus, bit_banged.video(bus)) for bus in bit_banged.PANELS),
            *memory_targets(spi), *i2c.targets(oled)]


def part(name: str) -> list[Row]:
    """Print its tables, and return its figures beside their limits."""
    if name == "drivers":
        return drivers()
    module = importlib.import_module(f".{name}", __package__)
    measured = module.measure()
    print_table(module.HEAD, module.comparison(measured))
    return list(module.targets(measured))


def main(*names: str) -> None:
    if set(names) - set(PARTS):
        raise SystemExit(f"bench: the parts are {' '.join(PARTS)}")
    print(f"Linux {kernel('6.12').release} on an emulated Pi 3B, {STEPS} frames each\n")
    guarded = [row for name in names or PARTS for row in part(name)]
    print_table(("Work", "Measured", "At most", "Verdict"), guarded)
    if any(OVER in row for row in guarded):
        raise SystemExit("bench: a figure is over its limit")


if __name__ == "__main__":
    main(*sys.argv[1:])
