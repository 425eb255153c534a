# SPDX-License-Identifier: GPL-2.0
"""A file for each command: its help as the docstring, add_arguments(), and run()."""

import signal
from argparse import ArgumentParser

ENDING_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT
LONGEST_SECONDS = 1e9


def add_panel(parser: ArgumentParser) -> None:
    parser.add_argument("panel", nargs="?", metavar="PANEL",
                        help="a display's overlay or name, such as ssd1306 or i2c1.3c")


def seconds(text: str) -> float:
    if not 0 <= float(text) <= LONGEST_SECONDS:
        raise ValueError
    return float(text)


def end_cleanly_on_signals() -> None:
    """Raise KeyboardInterrupt at the first signal. Ignore later ones, so that clean-up ends."""
    def end(*_: object) -> None:
        for number in ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in ENDING_SIGNALS:
        # nohup has SIGHUP ignored, and that must stay so.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, end)
