# SPDX-License-Identifier: GPL-2.0
"""The overlay parameters that a running panel also has as files in sysfs."""

import errno
from collections.abc import Mapping

from .panels import Panel

FILES = {
    "invert": "invert", "dither": "dither", "threshold": "threshold",
    "refresh-ms": "refresh_interval_ms", "blank-sec": "console_blank_sec",
    "com-sequential": "com_sequential", "contrast": "contrast", "ratio": "regulation_ratio",
    "bias": "bias",
    "x-offset": "column_offset", "start-line": "start_line",
    "seg-reverse": "seg_reverse", "com-reverse": "com_reverse", "busy-ns": "busy_time_ns",
}
VOLTAGE = ("ratio", "contrast")


def value(panel: Panel, name: str) -> str:
    return (panel.device / FILES[name]).read_text().strip()


def read(panel: Panel) -> dict[str, str]:
    return {name: value(panel, name) for name, file in FILES.items()
            if (panel.device / file).exists()}


def write(panel: Panel, values: Mapping[str, object]) -> bool:
    """Change all of these or, if the driver refuses one, none. Tell which it was."""
    before = read(panel)
    names = [name for name in values if str(values[name]) != before[name]]
    # The driver checks each write, so the half of the voltage that falls goes first.
    names.sort(key=lambda name: name in VOLTAGE and int(str(values[name])) > int(before[name]))
    for done, name in enumerate(names):
        try:
            (panel.device / FILES[name]).write_text(str(values[name]))
        except OSError as error:
            if error.errno != errno.EINVAL:
                raise
            for undone in reversed(names[:done]):
                (panel.device / FILES[undone]).write_text(before[undone])
            return False
    return True
