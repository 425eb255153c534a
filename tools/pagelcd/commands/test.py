# SPDX-License-Identifier: GPL-2.0
"""Show a test pattern."""

import contextlib
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ..draw import pack, pattern
from ..system import panels
from ..system.framebuffer import Framebuffer
from ..system.notice import Notice
from . import LONGEST_SECONDS, add_panel, end_cleanly_on_signals, seconds
from ._play import warn_if_hidden


def add_arguments(parser: ArgumentParser) -> None:
    add_panel(parser)
    parser.add_argument("-s", "--seconds", type=seconds, help="how long; by default until Enter")


@contextlib.contextmanager
def pattern_shown(panel: panels.RunningPanel) -> Iterator[None]:
    """Show the pattern, then put back what was there."""
    with contextlib.closing(Framebuffer(panel)) as fb, \
            contextlib.closing(Notice(fb, LONGEST_SECONDS, replaces=True)) as notice:
        rows = [0] * fb.height
        for x, y in pattern.marks(fb.width, fb.height):
            rows[y] |= 1 << fb.width - 1 - x
        warn_if_hidden(fb)
        notice.follow(pack(rows, fb.width, panel.emissive))
        yield


def run(args: Namespace) -> None:
    end_cleanly_on_signals()
    with contextlib.ExitStack() as stack:
        for panel in panels.choose(args.root, args.panel):
            stack.enter_context(pattern_shown(panel))
        print(pattern.LEGEND, "If not, run 'sudo pagelcdctl tune'.", sep="\n", flush=True)
        if args.seconds is None and sys.stdin.isatty():
            print("Press Enter to finish.", flush=True)
            sys.stdin.readline()
        else:
            time.sleep(10 if args.seconds is None else args.seconds)
