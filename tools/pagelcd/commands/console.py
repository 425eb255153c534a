# SPDX-License-Identifier: GPL-2.0
"""Put a login console on a panel."""

import contextlib
import fcntl
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from .. import Error
from ..config.overlay import PLACES
from ..draw import fonts
from ..system import monitor, saved_show, systemd, terminals
from ..system.devicetree import TREE, bus_name, cell, text
from ..system.framebuffer import Framebuffer, give_back
from ..system.panels import Panel, bound, choose, one
from . import add_panel

FONT = fonts.spleen_path(*fonts.SMALLEST)
FIRST_TERMINAL = monitor.USUAL.stop
# Holds a file for each place whose console is on.
STARTED = monitor.STATE / "consoles"


def terminal(panel: Panel) -> int:
    """Each place has its own, whatever the probe order."""
    places = PLACES
    if panel.name not in PLACES:
        # Those that i2c-path names follow, in an order that only config.txt changes.
        named = {f"{bus_name(text(file))}.{cell(file.with_name('reg')):x}"
                 for file in Path("/", TREE).rglob("pagelcd,i2c-path")}
        places = [*PLACES, *sorted(named - set(PLACES))][:terminals.ALL.stop - FIRST_TERMINAL]
    return FIRST_TERMINAL + places.index(panel.name if panel.name in places else "other")


@contextlib.contextmanager
def _locked() -> Iterator[None]:
    """udev handles the events of different framebuffers at once."""
    STARTED.mkdir(parents=True, exist_ok=True)
    with open(monitor.STATE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _arrange() -> None:
    panels = bound(Path("/"))
    own = {terminal(panel): panel.fb for panel in panels
           if panel.fb and (STARTED / panel.name).exists()}
    left = monitor.arrange(panels, set(own))
    for number, fb in own.items():
        terminals.create(number)
        terminals.show_on(number, fb)
        if terminals.mode(number) != terminals.KD_GRAPHICS and not monitor.has_panel_font(number):
            systemd.run("setfont", "-C", f"/dev/tty{number}", str(FONT))
    for panel in panels:
        if panel.fb in left:
            _redraw(panel)


def _redraw(panel: Panel) -> None:
    """Replace the text that a departed terminal left on a panel."""
    active = terminals.active()
    remaining = [number for number, place in terminals.shown().items() if place == panel.fb]
    if active in remaining or terminals.mode(active) == terminals.KD_GRAPHICS:
        return
    if remaining:
        # The kernel draws only the active terminal.
        systemd.run("chvt", str(remaining[0]))
        systemd.run("chvt", str(active))
    else:
        with contextlib.closing(Framebuffer(panel)) as fb, fb.locked():
            if not fb.is_taken:
                fb.clear()


def arrange() -> None:
    """Put every terminal where it belongs, after a framebuffer has come or gone."""
    with _locked():
        # Unbinding fbcon is how a Pi with no monitor keeps text off its panel.
        if not terminals.switched_off() or monitor.find(bound(Path("/"))):
            _arrange()


def start(panel: Panel, every_boot: bool) -> None:
    if not FONT.exists():
        raise Error(f"{FONT} is missing; run 'sudo apt install fonts-spleen kbd'")
    if every_boot:
        systemd.require()
    number = terminal(panel)
    panel.need_fb()
    give_back(panel)
    with _locked():
        # Made later, these would take the panel's font.
        for usual in monitor.USUAL:
            terminals.create(usual)
        (STARTED / panel.name).touch()
        _arrange()
    terminals.set_palette(
        number, terminals.USUAL_PALETTE if panel.white_drives else terminals.DARK_ON_CLEAR)
    systemd.run("chvt", str(number))
    print(f"tty{number} is on {panel.name} and has the keyboard; Ctrl+Alt+F1 switches away.")
    if systemd.is_running():
        # Our own unit runs this early in the boot, before a login may start.
        systemd.run("systemctl", "start", "--no-block", f"getty@tty{number}.service")
    else:
        print(f"There is no systemd: have your init start a getty on tty{number}.")
    if every_boot:
        saved_show.forget(panel)
        systemd.run("systemctl", "enable", systemd.unit("console", panel))
        print("It will be there at every boot.")


def stop(panels: list[Panel], everywhere: bool) -> None:
    """End these panels' consoles; everywhere also forgets those of absent panels."""
    for chosen in [None] if everywhere else panels:
        systemd.disable("console", chosen)
    for mark in STARTED.glob("*"):
        if everywhere or mark.name in (panel.name for panel in panels):
            mark.unlink()
    for panel in panels:
        number = terminal(panel)
        if not panel.fb or terminals.shown().get(number) != panel.fb:
            continue
        if terminals.active() == number:
            systemd.run("chvt", "1")
        if systemd.is_running():
            systemd.run("systemctl", "stop", f"getty@tty{number}.service")
        terminals.set_palette(number, terminals.USUAL_PALETTE)
        monitor.send_home(number, monitor.homes(bound(Path("/"))).get(number, panel.fb))
        _redraw(panel)


def add_arguments(parser: ArgumentParser) -> None:
    add_panel(parser)
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="take it away, also for later boots")
    group.add_argument("--arrange", action="store_true",
                       help="only put the terminals where they belong, as udev has it do")


def run(args: Namespace) -> None:
    if args.arrange and args.panel:
        raise Error("--arrange is for all displays, and takes no panel")
    if args.arrange:
        arrange()
    elif args.off:
        stop(choose(args.root, args.panel) if args.panel else bound(args.root), not args.panel)
    else:
        start(one(args.root, args.panel), args.boot)
