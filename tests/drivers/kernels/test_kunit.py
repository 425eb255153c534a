# SPDX-License-Identifier: GPL-2.0
"""In a kernel tree: KUnit by kunit.py, and the drivers built in and as modules."""

import re

import pytest

from harness import intree, ktap

DRIVERS = ["st7567", "ssd1306", "pcd8544", "sbn0064g"]
NO_TESTS = {"CONFIG_DRM_PAGELCD_KUNIT_TEST": "n"}
FBDEV = {"CONFIG_DRM_FBDEV_EMULATION": "y"}
BACKLIGHT = "CONFIG_BACKLIGHT_CLASS_DEVICE"


@pytest.fixture(scope="module")
def log():
    return intree.kunit(intree.SKIP_IDLE_TIME, "--kernel_args=pagelcd_test.slow=1")


@pytest.mark.parametrize("case", ktap.CASES)
def test_case(log, case):
    assert ktap.verdict(log, case) == "ok", ktap.failures(log)


def test_nothing_warns(log):
    """Before the tests, User-mode Linux warns of the PCI bus that kunit.py gives it."""
    assert not re.search("WARNING|BUG", log[log.index("KTAP version"):])


@pytest.mark.deep
def test_without_kernel_arguments_a_slow_case_skips_and_others_pass():
    """In real time, so one small suite that has both kinds stands for all."""
    log = intree.kunit("pagelcd-i2c")
    assert {ktap.verdict(log, case) for case in ktap.CASES if case.startswith("i2c_")} == \
        {"ok", "skipped"}, ktap.failures(log)


@pytest.mark.deep
def test_built_in_with_fbdev_and_without_backlights():
    """KUnit's own kernel has backlights and no fbdev. test_compat.py builds without I2C."""
    symbols, modules = intree.linked(NO_TESTS | FBDEV | {BACKLIGHT: "n"})
    assert {"pagelcd_fbdev_setup", "devm_pagelcd_i2c_create",
            *(f"{name}_of_match" for name in DRIVERS)} <= symbols and not modules
    assert "devm_of_find_backlight" not in symbols


@pytest.mark.deep
def test_as_modules():
    names = [BACKLIGHT, *(f"CONFIG_DRM_PAGELCD_{name.upper()}" for name in DRIVERS)]
    symbols, modules = intree.linked(NO_TESTS | FBDEV | dict.fromkeys(names, "m"))
    assert modules == {"pagelcd", *(f"pagelcd-{name}" for name in DRIVERS)}
    assert "devm_pagelcd_register" not in symbols
