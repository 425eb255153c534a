# SPDX-License-Identifier: GPL-2.0
"""Show a test pattern."""

import contextlib
import math
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ..draw import pack, pattern
from ..system import panels
from ..system.framebuffer import Framebuffer
from ..system.notice import Notice
from . import add_panel, end_cleanly_on_signals, seconds
from ._play import warn_if_asleep


def add_arguments(parser: ArgumentParser) -> None:
    add_panel(parser)
    parser.add_argument("-s", "--seconds", type=seconds, help="how long; by default until Enter")


@contextlib.contextmanager
def pattern_shown(panel: panels.RunningPanel, duration: float = math.inf) -> Iterator[Notice]:
    """Cover what is there with the pattern."""
    with contextlib.closing(Framebuffer(panel)) as fb, \
            contextlib.closing(Notice(fb, duration, replaces=True)) as notice:
        rows = [0] * fb.height
        for x, y in pattern.marks(fb.width, fb.height):
            rows[y] |= 1 << fb.width - 1 - x
        warn_if_asleep(fb, "the pattern is not seen, unless you run")
        notice.show(pack(rows, fb.width, panel.emissive))
        yield notice


def run(args: Namespace) -> None:
    end_cleanly_on_signals()
    until_enter = args.seconds is None and sys.stdin.isatty()
    duration = args.seconds
    if duration is None:
        duration = math.inf if until_enter else 10
    with contextlib.ExitStack() as stack:
        notices = [stack.enter_context(pattern_shown(panel, duration))
                   for panel in panels.choose(args.root, args.panel)]
        print(pattern.LEGEND, "If not, run 'sudo pagelcdctl tune'.", sep="\n", flush=True)
        if until_enter:
            print("Press Enter to finish.", flush=True)
            sys.stdin.readline()
        else:
            for notice in notices:
                while notice.wait(duration):
                    pass
