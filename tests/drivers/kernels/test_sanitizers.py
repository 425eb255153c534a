# SPDX-License-Identifier: GPL-2.0
"""KUnit, the stress and failing allocations, under KASAN, UBSAN, lockdep and kmemleak."""

import os

import pytest

from harness import ktap
from harness.checkout import sources
from harness.checked import coverage, figures, reports, run_checked

pytestmark = pytest.mark.deep

SEED = int(os.environ.get("PAGELCD_SEED", 1))
NO_KUNIT = "kunit.enable=0"

STRESS = """
echo devices >/sys/power/pm_test
echo 0 >/sys/module/suspend/parameters/pm_test_delay
modprobe pagelcd-test panels=7
stressed() {
    while sleep 0.5; do printf x; done | keys /dev/tty1 &
    stress "$@"
    kill $!
}
"""

# Freed memory is first drained from KASAN's quarantine and the allocator's caches.
MEMORY = """
memory() {
    sleep 5
    echo 3 >/proc/sys/vm/drop_caches
    for cache in /sys/kernel/slab/*/shrink; do echo 1 >$cache; done
    sleep 2
    awk 'NR > 2 { sum += $2 * $4 } END { printf "memory: slab=%d", sum / 1024 }' /proc/slabinfo
    awk '/^(Shmem|VmallocUsed):/ { sum += $2 } END { print " pages=" sum }' /proc/meminfo
}
"""

# As when a container ends. Compaction looks at whom each page belongs to, but it gets
# as far as ours only while there are holes to fill beyond it, and no CPU hoards those.
REMOVE_NODE = """
modprobe pagelcd-test panels=1
mknod /tmp/host c 29 0
exec 3</tmp/host
echo load 0 | fbpaint
rm /dev/fb0
echo 1 >/sys/module/rcutree/parameters/do_rcu_barrier
echo 100000 >/proc/sys/vm/percpu_pagelist_high_fraction
for _ in 1 2; do
    for _ in $(seq 16); do
        for file in kept holes; do dd if=/dev/zero bs=512k count=1 status=none >>/tmp/$file; done
    done
    rm /tmp/holes
    echo 1 >/proc/sys/vm/compact_memory
done
exec 3<&-
"""

SHARING_TREE = "".join(f"""
&spi0 {{ status = "okay"; spidev@{select} {{ status = "disabled"; }}; panel@{select} {{
    compatible = "genyu,gy12864-1489"; reg = <{select}>; spi-max-frequency = <4000000>;
    dc-gpios = <&gpio 24 0>; reset-gpios = <&gpio 25 1>;
}}; }};""" for select in (0, 1))

SHARING = """
modprobe spi-bcm2835
cd /sys/bus/spi/drivers/pagelcd-st7567
for name in spi0.0 spi0.1; do
    for asleep in 1 0; do
        head -c 32768 /dev/urandom >/dev/$(ls $name/graphics)
        echo $name >unbind; echo $name >bind; echo $asleep >$name/sleep
        echo "sent: [$(cat $name/flush)]"
    done &
done
wait
cd /
"""


def run_kunit(pattern="*", mutations=()):
    cmdline = f"kunit.enable=1 kunit.filter_glob={pattern} drm_kms_helper.fbdev_emulation=0"
    return run_checked("modprobe pagelcd-test slow=1", cmdline, mutations)


@pytest.fixture(scope="module")
def kunit():
    return run_kunit()


@pytest.fixture(scope="module")
def stress():
    return run_checked(f"{STRESS} stressed {SEED} 2000", NO_KUNIT)


@pytest.fixture(scope="module")
def sharing():
    return run_checked(SHARING, NO_KUNIT, tree=SHARING_TREE)


@pytest.fixture(scope="module")
def starved():
    return run_checked("""
        modprobe pagelcd-test panels=2
        for kind in failslab fail_page_alloc; do
            echo 0 >/sys/kernel/debug/$kind/verbose
            echo N >/sys/kernel/debug/$kind/ignore-gfp-wait
        done
        rigs=/sys/kernel/debug/pagelcd-rig
        starve /sys/bus/spi/drivers/pagelcd-st7567 $(basename $(cat $rigs/0/device))
        sleep 2
        head -n 1 $rigs/0/display

        # The fbdev emulation is slow, and the same for both drivers. It may be switched
        # off or on only while the panel is unbound.
        emulation=/sys/module/drm_kms_helper/parameters/fbdev_emulation
        driver=/sys/bus/platform/drivers/pagelcd-sbn0064g
        device=$(basename $(cat $rigs/1/device))
        echo $device >$driver/unbind
        echo N >$emulation
        starve $driver $device
        echo $device >$driver/unbind
        echo Y >$emulation
    """, f"{NO_KUNIT} fbcon=map:9")


@pytest.mark.parametrize("case", ktap.CASES)
def test_kunit(kunit, case):
    log = "\n".join(kunit.log)
    assert ktap.verdict(log, case) == "ok", ktap.failures(log)


def test_kunit_is_clean(kunit):
    assert reports(kunit) == ""


@pytest.mark.long
def test_a_missing_busy_wait_is_caught():
    mutation = ("drivers/sbn0064g/sbn0064g_bus.c", "fell_ns + READ_ONCE(sbn->busy_ns)", "fell_ns")
    log = "\n".join(run_kunit("*.sbn0064g_writes_only*", [mutation]).log)
    assert "not ok 1 pagelcd-sbn0064g" in log
    assert "write dropped: the chip was busy" in log


def test_stress(stress):
    done, = figures(stress, "stress")
    assert done["frames"] >= 2000 and all(done.values()), done
    assert reports(stress) == ""


def test_displays_that_share_their_lines_come_and_go_at_once(sharing):
    assert sharing.output.count("sent: []") == 4 and reports(sharing) == ""


def test_each_allocation_in_probe_may_fail(starved):
    print(figures(starved, "starve"))
    assert [bool(done["refused"]) for done in figures(starved, "starve")] == [True, True]
    assert "on 9197222" in starved.output.splitlines()
    assert reports(starved) == ""


def test_a_node_that_was_mapped_may_be_removed():
    assert reports(run_checked(REMOVE_NODE, NO_KUNIT, programs=["fbpaint"])) == ""


@pytest.mark.long
def test_a_page_that_points_at_the_removed_node_is_caught():
    mutation = ("drivers/fbdev/pagelcd_quirks.c", "fbdev->ops.fb_mmap = pagelcd_fbdev_mmap;",
                "(void)pagelcd_fbdev_mmap;")
    run = run_checked(REMOVE_NODE, NO_KUNIT, [mutation], programs=["fbpaint"])
    assert "slab-use-after-free" in reports(run)


def test_line_coverage(kunit, stress, starved, sharing):
    reached = coverage(kunit, stress, starved, sharing)
    missed = [f"{file}:{line}" for (file, line), hit in sorted(reached.items()) if not hit]
    print(f"{len(reached) - len(missed)} of {len(reached)} lines; not reached:", *missed)
    assert {file for file, _ in reached} >= {
        path.name for path in sources("drivers/*/*.c")
        if not path.match("*_panels.c") and path.name != "pagelcd_pipe_direct.c"}
    assert len(missed) <= 0.05 * len(reached)


@pytest.mark.soak
def test_soak():
    run = run_checked(f"""{STRESS}{MEMORY}
        stressed {SEED + 1} 3000
        memory
        stressed {SEED} 100000
        memory
    """, NO_KUNIT, timeout=4 * 3600)
    before, after = figures(run, "memory")
    print(figures(run, "stress")[1], "KiB before:", before, "after:", after)
    assert reports(run) == ""
    # A leak on each frame would add megabytes, with kmemleak's records of it.
    assert sum(after.values()) - sum(before.values()) < 256
