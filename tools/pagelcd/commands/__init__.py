# SPDX-License-Identifier: GPL-2.0
"""A file for each command: its help as the docstring, add_arguments(), and run()."""

import signal
from argparse import ArgumentParser

ENDINGS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT
LONGEST_SECONDS = 1e9


def add_panel(parser: ArgumentParser) -> None:
    parser.add_argument("panel", nargs="?", metavar="PANEL",
                        help="a display's overlay or name, such as ssd1306 or i2c1.3c")


def seconds(text: str) -> float:
    if not 0 <= float(text) <= LONGEST_SECONDS:
        raise ValueError
    return float(text)


def end_cleanly_on_signals() -> None:
    """Turn the first into KeyboardInterrupt, and let no later one stop the clean-up."""
    def end(*_: object) -> None:
        for number in ENDINGS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in ENDINGS:
        # As under nohup
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, end)
