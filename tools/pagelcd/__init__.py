# SPDX-License-Identifier: GPL-2.0
"""The parts of pagelcdctl. Only pagelcd.luma is public."""

import sys

# On an older Python, importing any other module here fails with no hint of the cause.
if sys.version_info < (3, 10):
    sys.exit("pagelcd needs Python 3.10 or later; Debian 12 and its Raspberry Pi OS have it")


class Error(Exception):
    """A failure whose message is all that the user needs."""
