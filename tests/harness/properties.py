# SPDX-License-Identifier: GPL-2.0
"""Device tree properties that many tests add to a display's node."""

# A resync would hide a wrong byte, and add to the count of bytes.
NO_RESYNC = "pagelcd,refresh-interval-ms = <0>;"

# The parallel bus spins for 22 ms in each frame, which takes QEMU about a second. The replay has
# no clock, so only the tests of timing need the real wait.
SHORT_WAIT = "avant,busy-time-ns = <1000>;"


def kept_on_shutdown(reset_gpio: int) -> str:
    """Return what the overlays make of keep-on-shutdown. The flags 17 are active low, pull-up."""
    return f"pagelcd,keep-on-shutdown; reset-gpios = <&gpio {reset_gpio} 17>;"
