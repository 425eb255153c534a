# SPDX-License-Identifier: GPL-2.0
"""Single keys from the terminal."""

import contextlib
import os
import select
import sys
import termios
import tty
from collections.abc import Iterator

from .. import Error

ARROWS = {"A": "up", "B": "down", "C": "right", "D": "left"}
# The rest of an arrow key follows its Escape within this time, also over SSH.
SEQUENCE_SECONDS = 0.3


def _character(timeout: float | None = None) -> str:
    """Return nothing after the timeout, or once the terminal has gone."""
    with contextlib.suppress(OSError):
        if select.select([sys.stdin], [], [], timeout)[0]:
            return os.read(sys.stdin.fileno(), 1).decode("latin-1")
    return ""


def _keys() -> Iterator[str]:
    while (key := _character()) not in ("", "\x04"):
        if key != "\x1b":
            yield "enter" if key in "\r\n" else key.lower()
        elif _character(SEQUENCE_SECONDS) in ("[", "O"):
            # Function keys and modified arrows have numbers, or a second bracket, in between.
            sequence = _character(SEQUENCE_SECONDS)
            while sequence and sequence[-1] in "0123456789;[" and (
                    more := _character(SEQUENCE_SECONDS)):
                sequence += more
            if sequence[-1:] in ARROWS and not sequence.startswith("["):
                yield ARROWS[sequence[-1]]
        else:
            return


@contextlib.contextmanager
def pressed() -> Iterator[Iterator[str]]:
    """Yield the keys' names. They end at Escape, at Ctrl-D and with the terminal."""
    if not sys.stdin.isatty():
        raise Error("this needs a terminal; over SSH, use 'ssh -t'")
    settings = termios.tcgetattr(sys.stdin)
    try:
        tty.setcbreak(sys.stdin)
        yield _keys()
    finally:
        with contextlib.suppress(termios.error):
            termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, settings)
