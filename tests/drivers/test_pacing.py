# SPDX-License-Identifier: GPL-2.0
"""Vblanks, timers, dropped frames and allocations. Times are those of the instruction counter."""

import pytest

from bench import bit_banged, workloads
from bench.guest import DEVICE, Boot
from harness.board import Board

pytestmark = pytest.mark.deep

PANELS = {"spi": Board("gy12864"), "parallel": Board("gb1286433")}
RATES = {"spi": 75, "parallel": 70}
VIDEO = workloads.random_frames(140, 128, 64)
CHART = workloads.chart(6, 128, 64)

each_bus = pytest.mark.parametrize("bus", PANELS)
either_timings = pytest.mark.parametrize("timings", ["", "-resyncing"], ids=["ours", "made up"])


@pytest.fixture(scope="module")
def results():
    boot = Boot(*PANELS.values())
    for bus, panel in PANELS.items():
        stats = f"sleep 1; sed 's/^/{bus} /' /sys/kernel/debug/dri/0/stats"
        boot.bind(panel)
        boot.script += [f"pace {bus}", stats]
        boot.play("video", {f"{bus}-video": VIDEO})
        boot.script.append(stats)
        boot.trace_frames(f"{bus}-chart", CHART)
        boot.script += [f"echo 60000 >{DEVICE}/refresh_interval_ms",
                        f"pace --own-timings {bus}-resyncing"]
    boot.time_parallel_bus("full", VIDEO[:2])
    return boot.run(programs=["pace"])


def vblanks(results, bus, way):
    """Sequence numbers, timestamps, and when the client heard of each"""
    return zip(*(map(int, words) for words in results.lines(bus, way)))


def steps(values):
    return [after - before for before, after in zip(values, values[1:])]


@each_bus
@either_timings
@pytest.mark.parametrize("way", ["flip", "wait", "dirty"])
def test_a_loop_runs_at_the_frame_rate(results, bus, timings, way):
    sequences, stamps, heard = vblanks(results, bus + timings, way)
    assert steps(sequences) == [1] * 29
    assert steps(stamps) == pytest.approx([1e6 / RATES[bus]] * 29, abs=1)
    assert all(0 <= now - stamp < 1e6 / RATES[bus] for stamp, now in zip(stamps, heard))


@each_bus
def test_switching_on_is_stamped_with_the_current_vblank(results, bus):
    _, (went_off, came_on), (_, heard) = vblanks(results, bus, "switch")
    assert came_on - went_off > 1e6
    assert 0 <= heard - came_on < 1e6 / RATES[bus]


@each_bus
@either_timings
def test_the_counter_runs_on_while_idle(results, bus, timings):
    sequences, stamps, _ = vblanks(results, bus + timings, "query")
    assert steps(sequences) == [RATES[bus]]
    assert steps(stamps) == pytest.approx([1e6], abs=1)


@each_bus
def test_a_timer_runs_only_for_a_waiter(results, bus):
    assert results.lines(bus, "timers") == [
        ["idle"], ["waiting", "pagelcd_vblank_tick"], ["idle-again"], ["off"]]


@each_bus
def test_a_resync_is_the_only_other_timer(results, bus):
    assert results.lines(f"{bus}-resyncing", "timers", "idle") == [["pagelcd_worker_tick"]]
    assert results.lines(f"{bus}-resyncing", "timers", "off") == [[]]


def frames_sent(results, bus):
    """Of the video, without its first picture and the console's return"""
    (before,), (after,) = results.lines(bus, "frames:")
    return int(after) - int(before) - 2


def test_a_fast_bus_drops_no_frame(results):
    assert frames_sent(results, "spi") == len(VIDEO) - 1


def test_a_slow_bus_drops_frames_and_the_last_lands(results):
    _, at_last_flip, later = results["parallel-video"].pictures
    # A fifth of two seconds and the credit, at 22 ms a frame
    assert 19 <= frames_sent(results, "parallel") <= 22
    assert at_last_flip != VIDEO[-1]
    assert later == VIDEO[-1]


@each_bus
def test_video_never_stalls_the_client(results, bus):
    nanoseconds = results[f"{bus}-video"].figures[1]
    assert nanoseconds / 1e9 * RATES[bus] == pytest.approx(len(VIDEO) - 1, abs=1)


def test_video_takes_at_most_a_quarter_of_a_core(results):
    assert 0.1 < results["parallel-video"].core_share <= 0.25


@pytest.mark.parametrize("bus", bit_banged.PANELS)
def test_video_on_a_bit_banged_bus_takes_at_most_a_quarter_of_a_core(bus):
    assert 0.1 < bit_banged.video(bus)["video"].core_share <= 0.25


def test_a_full_frame_takes_little_more_than_the_busy_time(results):
    """Each strobe waits for 20 microseconds. The rest is E's high time, and the GPIO calls."""
    (microseconds,), (strobes,) = results.bus_microseconds("full"), results["full"].each("bytes")
    assert 1 < microseconds / (strobes * 20) <= 1.1


@each_bus
def test_the_driver_allocates_nothing_per_frame(results, bus):
    sites = results.sites(f"{bus}-chart")
    calls = {site.function: site.calls for site in sites}
    assert calls["drm_mode_page_flip_ioctl"] == len(CHART) - 1
    assert [site for site in sites if site.is_ours] == []


def test_nothing_is_logged_or_violated(results):
    assert results.run.warnings == results.run.violations == []
