# SPDX-License-Identifier: GPL-2.0
"""The command line."""

import argparse
import contextlib
import os
import signal
import sys
import time
from pathlib import Path

from . import Error, boot, console, panels, pattern, status
from .configtxt import Config, render
from .facts import PANELS
from .overlay import SELECTS, Overlay, check_panel


def _config(args: argparse.Namespace) -> Path:
    path: Path = args.config or boot.find_config(args.root)
    return path


def _model(text: str) -> str:
    return text.lower().removeprefix("pagelcd-")


def _enable(args: argparse.Namespace) -> int:
    # Take config.txt's commas as well as spaces.
    panel, *params = " ".join([args.panel, *args.params]).replace(",", " ").split() or [""]
    overlay = Overlay(_model(panel), tuple(params))
    overlay.check()
    path = _config(args)
    if args.dry_run:
        Config(path.read_bytes()).enable(overlay)
        print(*render(overlay), sep="\n")
        return 0
    with boot.editing(path) as config:
        before = bytes(config)
        replaced = config.enable(overlay)
        boot.place_overlay(path, overlay.panel)
    for old in replaced:
        print("Replaced:", *render(old))
    print("Already enabled:" if bytes(config) == before else "Enabled:", *render(overlay))
    if overlay.place.startswith("spi1") and b"dtoverlay=spi1-" not in before:
        print("SPI1 also needs dtoverlay=spi1-1cs, spi1-2cs or spi1-3cs above that line.")
    print("Next: reboot, then run 'pagelcdctl status' and 'sudo pagelcdctl test'.")
    return 0


def _disable(args: argparse.Namespace) -> int:
    wanted = args.panel and _model(args.panel)
    places = ["parallel", *(name.replace("-", ".") for name in SELECTS)]
    with boot.editing(_config(args)) as config:
        removed = config.disable(lambda overlay: wanted in (None, overlay.panel, overlay.place))
        if not removed and wanted not in (None, *places):
            check_panel(wanted)
    for old in removed:
        print("Removed:", *render(old))
    print("This takes effect at the next boot." if removed else "Nothing to disable.")
    return 0


def _overlays(args: argparse.Namespace) -> int:
    path = _config(args)
    for panel in PANELS:
        if args.remove:
            boot.overlay_file(path, panel).unlink(missing_ok=True)
        else:
            boot.place_overlay(path, panel)
    return 0


def _status(args: argparse.Namespace) -> int:
    return 0 if status.report(args.root, args.config) else 1


def _test(args: argparse.Namespace) -> int:
    # Ending without the clean-up would leave the terminal in graphics mode.
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, signal.default_int_handler)
    with contextlib.ExitStack() as stack:
        for panel in panels.choose(args.root, args.panel):
            stack.enter_context(pattern.shown(panel.need_fb()))
        print(pattern.LEGEND, flush=True)
        if args.seconds is None and sys.stdin.isatty():
            print("Press Enter to finish.", flush=True)
            sys.stdin.readline()
        else:
            time.sleep(10 if args.seconds is None else args.seconds)
    return 0


def _console(args: argparse.Namespace) -> int:
    if args.off:
        chosen = panels.choose(args.root, args.panel) if args.panel else panels.bound(args.root)
        console.stop(chosen, everywhere=not args.panel)
        return 0
    chosen = panels.choose(args.root, args.panel)
    if len(chosen) > 1:
        raise Error("say which panel: " + " or ".join(panel.name for panel in chosen))
    console.start(chosen[0], args.boot)
    return 0


def seconds(text: str) -> float:
    if not 0 <= float(text) <= 1e9:
        raise ValueError
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pagelcdctl", description="Set up and check monochrome LCDs on a Raspberry Pi.",
        epilog=f"Panels: {', '.join(sorted(PANELS))}. See also pagelcdctl(1).")
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="use this config.txt, such as one on another Pi's SD card")
    parser.add_argument("--root", type=Path, default=Path("/"), metavar="DIR",
                        help="look for /boot and /sys below DIR")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, action: object, text: str, which: bool = False) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
        command.set_defaults(action=action)
        if which:
            command.add_argument("panel", nargs="?", metavar="PANEL",
                                 help="a model, such as gy12864, or a place: spi0.0, parallel")
        return command

    command = add("enable", _enable, "add a panel to config.txt")
    command.add_argument("panel", metavar="PANEL", help=", ".join(sorted(PANELS)))
    command.add_argument("params", nargs="*", default=[], metavar="PARAM",
                         help="such as rotate=180 or invert")
    command.add_argument("-n", "--dry-run", action="store_true", help="only check and print")
    add("disable", _disable, "remove a panel, or all of them, from config.txt", which=True)
    add("status", _status, "list the panels, or say why one is missing")
    command = add("test", _test, "show a test pattern", which=True)
    command.add_argument("-s", "--seconds", type=seconds, help="how long; by default until Enter")
    group = add("console", _console, "put a login console on a panel",
                which=True).add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="take it away, also for later boots")
    command = add("overlays", _overlays, "copy the overlays to the boot partition")
    command.add_argument("--remove", action="store_true", help="delete them from it instead")
    return parser


def main(argv: list[str]) -> int:
    args = _parser().parse_args(argv)
    try:
        return int(args.action(args))
    except KeyboardInterrupt:
        return 130
    except Error as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        if isinstance(error, PermissionError) and os.geteuid():
            message += "; try it with sudo"
    print(f"pagelcdctl: {message}", file=sys.stderr)
    return 1
