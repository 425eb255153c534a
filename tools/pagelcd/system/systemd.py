# SPDX-License-Identifier: GPL-2.0
"""The services that start with a panel, and running the programs that set them up."""

import subprocess
from pathlib import Path

from .. import Error
from .panels import RunningPanel
from .storage import UNITS


def run(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise Error(f"'{' '.join(command)}' failed: {done.stderr.strip()}")


def is_running() -> bool:
    return Path("/run/systemd/system").is_dir()


def unit(service: str, panel: RunningPanel | None) -> str:
    """Name a panel's unit. With no panel, name the template, which stands for all instances."""
    instance = panel.name.replace("-", r"\x2d") if panel else ""
    return f"pagelcd-{service}@{instance}.service"


def is_enabled(service: str, panel: RunningPanel | None) -> bool:
    name = unit(service, panel) if panel else f"pagelcd-{service}@*"
    return any(UNITS.glob(f"*.wants/{name}"))


def disable(service: str, panel: RunningPanel | None) -> None:
    if is_enabled(service, panel):
        run("systemctl", "disable", unit(service, panel))
