# SPDX-License-Identifier: GPL-2.0
"""Prints text that holds parts of files and names, without letting them steer the terminal."""

import re
import sys


def printable(text: str) -> str:
    """Escape control characters. A message may continue on indented lines."""
    return re.sub(r"\n(?!  )|[^\n -~]",
                  lambda found: found[0] if found[0].isprintable() else ascii(found[0])[1:-1], text)


def say(*words: str) -> None:
    print(printable(" ".join(words)))


def complain(message: str) -> None:
    sys.stdout.flush()
    print(f"pagelcdctl: {printable(message)}", file=sys.stderr)
