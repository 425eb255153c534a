# SPDX-License-Identifier: GPL-2.0
"""Puts a login console on a panel."""

import os
import subprocess
from pathlib import Path

from . import Error, vt
from .panels import Panel

FONT = Path("/usr/share/consolefonts/spleen-5x8.psfu.gz")
# Terminals 1 to 7 belong to HDMI. Each place has its own, whatever the probe order.
PLACES = ["spi0.0", "parallel", "spi0.1", "spi1.0", "spi1.1", "spi1.2"]
FIRST_TERMINAL = 8


def terminal(panel: Panel) -> int:
    return FIRST_TERMINAL + (PLACES.index(panel.name) if panel.name in PLACES else len(PLACES))


def _run(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise Error(f"'{' '.join(command)}' failed: {done.stderr.strip()}")


def _unit(panel: Panel | None) -> str:
    instance = panel.name.replace("-", r"\x2d") if panel else ""
    return f"pagelcd-console@{instance}.service"


def _has_systemd() -> bool:
    return Path("/run/systemd/system").is_dir()


def start(panel: Panel, every_boot: bool) -> None:
    if not FONT.exists():
        raise Error(f"{FONT} is missing; run 'sudo apt install fonts-spleen kbd'")
    if every_boot and not _has_systemd():
        raise Error("--boot needs systemd")
    number = terminal(panel)
    # Opening a terminal creates it.
    os.close(os.open(f"/dev/tty{number}", os.O_RDWR | os.O_NOCTTY))
    vt.show_on(number, panel.need_fb())
    _run("chvt", str(number))
    _run("setfont", "-C", f"/dev/tty{number}", str(FONT))
    print(f"tty{number} is on {panel.name} and has the keyboard; Ctrl+Alt+F1 switches away.")
    if _has_systemd():
        # Our own unit runs this early in the boot, before a login may start.
        _run("systemctl", "start", "--no-block", f"getty@tty{number}.service")
    else:
        print(f"There is no systemd: have your init start a getty on tty{number}.")
    if every_boot:
        _run("systemctl", "enable", _unit(panel))
        print("It will be there at every boot.")


def stop(panels: list[Panel], everywhere: bool) -> None:
    """End these panels' consoles; everywhere also forgets those of absent panels."""
    for unit in [_unit(None)] if everywhere else map(_unit, panels):
        if any(Path("/etc/systemd/system").glob("*.wants/pagelcd-console@*")):
            _run("systemctl", "disable", unit)
    for panel in panels:
        number = terminal(panel)
        if not panel.fb or not vt.is_shown_on(number, panel.fb):
            continue
        if vt.active() == number:
            _run("chvt", "1")
        if _has_systemd():
            _run("systemctl", "stop", f"getty@tty{number}.service")
        if Path("/dev/fb0").exists():
            vt.show_on(number, Path("fb0"))
