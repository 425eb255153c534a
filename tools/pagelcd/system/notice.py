# SPDX-License-Identifier: GPL-2.0
"""A picture that covers all others for a time. The driver queues and times it."""

import errno
import math
import os
import select
import time

from .. import Error
from .framebuffer import Framebuffer

# The driver counts milliseconds in 32 bits. wait() times a longer notice itself.
LONGEST_MS, WHILE_OPEN = (1 << 32) - 1, 0
# poll() takes no timeout of more than 24 days.
LONGEST_POLL_SECONDS = 86400


class Notice:
    """Its time starts with its first picture, once the notices before it have ended."""

    def __init__(self, fb: Framebuffer, seconds: float, replaces: bool) -> None:
        self._fb, self._seconds = fb, seconds
        self._ends_at = math.inf
        length = max(round(1000 * seconds), 1) if 1000 * seconds <= LONGEST_MS else WHILE_OPEN
        self._file = fb.open_notice(length, replaces)

    def _goes_on(self, events: int, milliseconds: float | None) -> bool:
        """Wait for one of these events. Return False if the notice has ended."""
        poll = select.poll()
        poll.register(self._file, events)
        found = sum(found for _, found in poll.poll(milliseconds))
        if found & select.POLLERR:
            raise self._fb.panel.gone()
        return not found & select.POLLHUP

    def show(self, bitmap: bytes) -> bool:
        """The first picture waits for the notice's turn. Tell whether the notice goes on."""
        try:
            os.write(self._file, bitmap)
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise Error(f"too many notices wait for {self._fb.panel.name}; with --replace, a "
                            "notice takes their place") from None
            # After these, poll() tells how the notice has ended.
            if error.errno not in (errno.ETIME, errno.ENODEV):
                raise
        goes_on = self._goes_on(select.POLLOUT, None)
        self._ends_at = min(self._ends_at, time.monotonic() + self._seconds)
        return goes_on

    def wait(self, seconds: float) -> bool:
        """Sleep for at most this long. Tell whether the notice goes on."""
        seconds = max(min(seconds, self._ends_at - time.monotonic(), LONGEST_POLL_SECONDS), 0)
        return self._goes_on(0, 1000 * seconds) and time.monotonic() < self._ends_at

    def close(self) -> None:
        os.close(self._file)
