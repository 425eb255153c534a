# SPDX-License-Identifier: GPL-2.0
"""Put a login console on a display."""

import contextlib
import errno
import fcntl
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from .. import Error
from ..config.overlay import FURTHER_SELECTS, PLACES
from ..draw.font_files import Psf
from ..system import monitor, saved_show, sharing, storage, systemd, terminal_font, terminals
from ..system.devicetree import TREE, bus_name, cell, text
from ..system.framebuffer import Framebuffer
from ..system.panels import RunningPanel, bound, choose, one, spi_gpio_name
from . import _console_font, add_panel

FIRST_TERMINAL = monitor.USUAL.stop
# Each display whose console is on has a file here, with the inode of its framebuffer in sysfs.
STARTED = monitor.STATE / "consoles"


def terminal(panel: RunningPanel) -> int:
    """Return a display's terminal, which depends on its name and not on the probe order."""
    places = PLACES
    if panel.name not in PLACES:
        # Displays with i2c-path come after PLACES, and then those on the further SPI buses.
        named = {f"{bus_name(text(file))}.{cell(file.with_name('reg')):x}"
                 for file in Path("/", TREE).rglob("pagelcd,i2c-path")}
        spi = [*(select.replace("-", ".") for select in FURTHER_SELECTS),
               *sorted(map(spi_gpio_name, Path("/", TREE).glob("pagelcd-spi-gpio@*")))]
        places = [*PLACES, *sorted(named - set(PLACES)), *spi][:terminals.ALL.stop - FIRST_TERMINAL]
    return FIRST_TERMINAL + places.index(panel.name if panel.name in places else "other")


@contextlib.contextmanager
def _locked() -> Iterator[None]:
    """udev handles the events of different framebuffers at once."""
    STARTED.mkdir(parents=True, exist_ok=True)
    with open(monitor.STATE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _create(number: int, font: Psf) -> None:
    try:
        terminals.create(number)
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise
        # A new terminal takes the active one's font, and that is too large for the display.
        terminal_font.load(terminals.active(), *font)
        terminals.create(number)


def _place(panel: RunningPanel, font: Psf | None) -> None:
    """Map a display's terminal to it. Load a font if one is given, or the display is new."""
    number, fb, mark = terminal(panel), panel.need_fb(), STARTED / panel.name
    # A display that is bound again may get its old number, but never its old inode.
    identity = str(fb.stat().st_ino)
    if not font and (mark.read_text() != identity or not terminal_font.size(number)):
        font = _console_font.current(panel)
    if font:
        _create(number, font)
    terminals.show_on(number, fb)
    if font and terminals.mode(number) != terminals.KD_GRAPHICS:
        terminal_font.load(number, *font)
        mark.write_text(identity)


def _arrange(fonts: dict[RunningPanel, Psf]) -> None:
    panels = bound(Path("/"))
    own = [panel for panel in panels if panel.fb and (STARTED / panel.name).exists()]
    left = monitor.arrange(panels, set(map(terminal, own)))
    for panel in own:
        _place(panel, fonts.get(panel))
    for panel in panels:
        if panel.fb in left:
            _redraw(panel)


def _redraw(panel: RunningPanel) -> None:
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
        with contextlib.closing(Framebuffer(panel)) as fb:
            if fb.mode == terminals.KD_TEXT:
                fb.draw(fb.empty())


def arrange() -> None:
    """Put every terminal where it belongs, after a framebuffer has come or gone."""
    with _locked():
        # Unbinding fbcon is how a Pi with no monitor keeps text off its panel.
        if not terminals.switched_off() or monitor.find(bound(Path("/"))):
            _arrange({})


def start(panel: RunningPanel, font_name: str | None, every_boot: bool) -> None:
    if panel.read("no_console") == "1":
        raise Error(f"{panel.name} has the parameter no-console, so no terminal is drawn on it; "
                    f"run 'sudo pagelcdctl set {panel.name} --unset no-console' and reboot")
    if every_boot:
        saved_show.BOOT.check()
    font = (_console_font.current(panel) if font_name is None else
            _console_font.named(font_name, panel))
    number = terminal(panel)
    with contextlib.closing(Framebuffer(panel)) as fb:
        sharing.give_back(fb)
        fb.end_notices()
    saved_show.draw_again(panel)
    with _locked():
        # Create tty1 to tty7 now. Later they would take the display's small font.
        for usual in monitor.USUAL:
            _create(usual, font)
        (STARTED / panel.name).write_text("")
        _arrange({panel: font})
        if font_name is not None:
            _console_font.choose(panel, font)
    systemd.run("chvt", str(number))
    print(f"tty{number} is on {panel.name} and has the keyboard; Ctrl+Alt+F1 switches away.")
    if systemd.is_running():
        # Our own unit runs this early in the boot, before a login may start.
        systemd.run("systemctl", "start", "--no-block", f"getty@tty{number}.service")
    else:
        print(f"There is no systemd: have your init start a getty on tty{number}.")
    if every_boot:
        _console_font.save(panel)
        systemd.run("systemctl", "enable", systemd.unit("console", panel))
        if saved_show.BOOT.is_saved(panel):
            saved_show.BOOT.forget(panel)
            print("It takes the place of what 'show --boot' saved, which is now deleted.")
        storage.report("It will be there at every boot.")


def stop(panels: list[RunningPanel], everywhere: bool) -> None:
    """End these displays' consoles. With everywhere, forget those of absent displays too."""
    for chosen in [None] if everywhere else panels:
        if systemd.is_enabled("console", chosen):
            systemd.disable("console", chosen)
            storage.report()
        _console_font.forget(chosen)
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
        monitor.send_home(number, monitor.homes(bound(Path("/"))).get(number, panel.fb), True)
        _redraw(panel)


def add_arguments(parser: ArgumentParser) -> None:
    add_panel(parser)
    parser.add_argument("--font", metavar="FONT",
                        help=f"a BDF, PCF or PSF file, or a size: {' '.join(_console_font.SIZES)}")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="take it away, also for later boots")
    group.add_argument("--arrange", action="store_true",
                       help="only put the terminals where they belong, as udev has it do")


def run(args: Namespace) -> None:
    if args.arrange and args.panel:
        raise Error("--arrange is for all displays, and takes no PANEL")
    if args.font is not None and (args.arrange or args.off):
        raise Error(f"--font does not go with {'--off' if args.off else '--arrange'}")
    if args.arrange:
        arrange()
    elif args.off:
        stop(choose(args.root, args.panel) if args.panel else bound(args.root), not args.panel)
    else:
        start(one(args.root, args.panel), args.font, args.boot)
