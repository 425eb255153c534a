# SPDX-License-Identifier: GPL-2.0
"""Someone at the emulated Pi's terminal, who sees nothing but the display."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from . import guestctl
from .checkout import TOP
from .pi import Pi, parse_snapshot, watched

UP, DOWN, RIGHT, LEFT, ESCAPE, CTRL_C = "\033[A", "\033OB", "\033[C", "\033[D", "\033", "\003"


class Owner:
    """Types at the guest's serial port. Each call returns what was printed."""

    def __init__(self, qemu: subprocess.Popen[bytes], lines: Iterator[str], panels: int) -> None:
        self.qemu, self.lines, self.panels = qemu, lines, panels
        self._look()

    def _look(self) -> str:
        screen = ""
        for line in self.lines:
            if line.startswith("@@ exit"):
                break
            if line.startswith("@@ "):
                self.sees = [parse_snapshot(next(self.lines)) for _ in range(self.panels)]
                return screen
            screen += line
        raise RuntimeError(f"the guest has gone: {screen}")

    def send(self, line: str) -> str:
        assert self.qemu.stdin
        self.qemu.stdin.write(line.encode() + b"\n")
        self.qemu.stdin.flush()
        return self._look()

    def press(self, keys: str) -> str:
        return self.send(keys.encode().hex())

    def shell(self, command: str) -> str:
        return self.send(f"{command}; snap done")

    def tune(self, place: str) -> str:
        return self.send(f"at-terminal pagelcdctl tune {place}")

    def config(self) -> str:
        return self.shell("cat /boot/firmware/config.txt")


@contextmanager
def at_the(pi: Pi, first: str = "") -> Iterator[Owner]:
    files = {"usr/local/bin/at-terminal": TOP / "tests/guest/at-terminal", **pi.files}
    script = guestctl.FUNCTIONS + f"""
        stty -echo; mkdir /dev/pts; mount -t devpts pts /dev/pts
        autoload
        {first}
        snap ready
        while read -r command; do eval "$command" 2>&1 || true; done"""
    with guestctl.with_pagelcdctl(replace(pi, files=files)).start(script) as (qemu, lines):
        with watched(qemu, 900):
            yield Owner(qemu, lines, len(pi.panels))
