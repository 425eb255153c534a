# SPDX-License-Identifier: GPL-2.0
"""The parts of pagelcdctl."""


class Error(Exception):
    """A failure whose message is all that the user needs."""
