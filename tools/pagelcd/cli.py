# SPDX-License-Identifier: GPL-2.0
"""The command line."""

import argparse
import contextlib
import signal
import sys
import time
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NoReturn

from . import (Error, boot, catalogue, completion, console, detect, edit, limits, panels, pattern,
               rivals, saved, settings, show, status, system, tune, version, wiring)
from .configtxt import Config, Entry
from .facts import PANELS
from .output import complain, explain, printable, say
from .overlay import Overlay, check_panel, is_place

ENDINGS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT


def _config(args: argparse.Namespace) -> Path:
    path: Path = args.config or boot.find_config(args.root)
    return path


def _live(args: argparse.Namespace) -> bool:
    """Tell whether config.txt is that of the running system, which can then be asked."""
    return system.is_running(args.root) and (
        not args.config or args.root / "boot" in args.config.absolute().parents)


def _board(args: argparse.Namespace) -> str | None:
    return system.model(args.root) if _live(args) else None


def _quote(entry: Entry) -> str:
    section = f", under {entry.line.section}" if entry.line.section else ""
    return f"{' '.join(edit.render(entry.overlay))} ({entry.line.where}{section})"


def _warnings(args: argparse.Namespace, config: Config, entry: Entry) -> Iterator[str]:
    yield from config.loops
    yield from limits.risks(PANELS[entry.overlay.panel], entry.overlay.effective)
    yield from wiring.troubles(config, entry)
    if _live(args):
        yield from system.taken_pins(args.root, entry.overlay)
        yield from system.missing_bus(args.root, entry.overlay)
        if not any(rivals.claims(config, entry)):
            yield from system.taken_place(args.root, entry.overlay)
    if not config.model and entry.overlay.pwm_channel(None) != entry.overlay.pwm_channel("pi5"):
        yield f"a Pi 5 also needs backlight-pwm-chan={entry.overlay.pwm_channel('pi5')}"
    if entry.line.file.forbids_edits:
        yield (f"{entry.line.file.path} says that the system manages it; an upgrade may take the "
               "panel's line away, and then you must enable it again")


def _warn(args: argparse.Namespace, config: Config, entry: Entry) -> None:
    for warning in _warnings(args, config, entry):
        complain(f"warning: {warning}")


def _model(text: str) -> str:
    return text.lower().removeprefix("pagelcd-")


def _split(words: list[str]) -> list[str]:
    """Take config.txt's commas as well as spaces."""
    return " ".join(words).replace(",", " ").split()


def _enable(args: argparse.Namespace) -> int:
    panel, *params = _split([args.panel, *args.params]) or [""]
    overlay = Overlay(_model(panel), tuple(params))
    overlay.check()
    path = _config(args)
    if args.dry_run:
        config = Config(path, _board(args))
        entry, _ = edit.enable(config, overlay)
        print(*edit.closed(entry.overlay), sep="\n")
    else:
        with boot.editing(path, _board(args)) as config:
            entry, replaced = edit.enable(config, overlay)
            boot.place_overlay(config, overlay.panel)
        changed = config.changed()
        for old in replaced if changed else ():
            say("Replaced:", _quote(old))
        say("Enabled:" if changed else "Already enabled:", _quote(entry))
        for other in config.entries:
            if other is not entry and other.overlay.place == overlay.place:
                say("Kept:", _quote(other))
            elif other is not entry and not replaced and config.counts(other.line,
                                                                       entry.line.section):
                say("This is one more panel, beside", _quote(other))
                say(settings.instead(other.overlay, entry.overlay))
        print("Next: reboot, then run 'pagelcdctl status' and 'sudo pagelcdctl test'.")
    _warn(args, config, entry)
    return 0


def _disable(args: argparse.Namespace) -> int:
    wanted = args.panel and _model(args.panel)
    with boot.editing(_config(args), _board(args)) as config:
        removed = edit.disable(config,
                               lambda overlay: wanted in (None, overlay.panel, overlay.place))
        if not removed and wanted and not is_place(wanted):
            check_panel(wanted)
    for old in removed:
        say("Removed:", _quote(old))
    print("This takes effect at the next boot." if removed else "Nothing to disable.")
    return 0


def _overlays(args: argparse.Namespace) -> int:
    # With no model, every Pi that the card may start gets them.
    with boot.editing(_config(args), None) as config:
        for panel in PANELS:
            (boot.remove_overlay if args.remove else boot.place_overlay)(config, panel)
    return 0


def _status(args: argparse.Namespace) -> int:
    return 0 if status.report(args.root, args.config, _live(args), args.json) else 1


def _list(args: argparse.Namespace) -> int:
    print(*catalogue.table(), sep="\n")
    return 0


def _detect(args: argparse.Namespace) -> int:
    detect.report(args.root)
    return 0


def _end_cleanly_on_signals() -> None:
    """Turn the first into KeyboardInterrupt, and let no later one stop the clean-up."""
    def end(*_: object) -> None:
        for number in ENDINGS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in ENDINGS:
        signal.signal(number, end)


def _change(args: argparse.Namespace, wanted: str | None, params: list[str],
            unset: Collection[str] = ()) -> tuple[Overlay, Overlay]:
    with boot.editing(_config(args), _board(args)) as config:
        old = settings.entry_for(config, wanted)
        entry = edit.change(config, old, settings.changed(old.overlay, params, unset))
    say("Saved:" if config.changed() else "Already saved:", _quote(entry))
    if old.meant.place != old.overlay.place and entry.overlay.bus == old.overlay.bus:
        complain(f"warning: {old.taken[-1][0].where} had moved the panel to "
                 f"{old.overlay.bus.upper()}, and it stays there; if it is wired to another bus, "
                 "set that")
    _warn(args, config, entry)
    return old.overlay, entry.overlay


def _set(args: argparse.Namespace) -> int:
    params, unset, wanted = _split(args.words), _split(args.unset), None
    for words, index in (params, 0), (unset, 0), (unset, -1):
        if not wanted and words and ((name := _model(words[index])) in PANELS or is_place(name)):
            wanted = name
            del words[index]
    if not params and not unset:
        raise Error("say what to set, such as contrast=35, or --unset contrast")
    if any("=" in name for name in unset):
        raise Error("--unset takes names without values; what is to be set goes before it")
    old, new = _change(args, wanted, params, unset)
    asked = Overlay(new.panel, tuple(params)).given | {
        name: f"{name}=default" for name in unset if new.knows(name)}
    applied = [name for panel in (panels.bound(args.root) if _live(args) else ())
               if (panel.name, panel.model) == (old.place, old.panel)
               for name in settings.apply(panel, new, asked)]
    for label, now in ("In effect now:", True), ("After a reboot:", False):
        if chosen := [param for name, param in asked.items() if (name in applied) == now]:
            print(label, *chosen)
    return 0


def _tune(args: argparse.Namespace) -> int:
    panel = panels.one(args.root, args.panel)
    _end_cleanly_on_signals()
    try:
        line = settings.entry_for(Config(_config(args), _board(args)), panel.name).overlay
        if line.panel != panel.model:
            raise Error(f"config.txt has {line} in place of the running {panel.model}")
        line.check()
        stored = True
    except Error as error:
        complain(f"warning: nothing can be saved: {error}")
        line, stored = Overlay(panel.model), False

    tuner = tune.Tuner(panel, line)
    if not tune.run(tuner):
        print("Everything is as it was.")
        return 1
    # First, so that the result is on the screen even if it cannot be saved
    params = tuner.params()
    print("Chosen:", *params or ["no change"], flush=True)
    line = _change(args, panel.name, params)[1] if stored else settings.changed(line, params)
    if tuner.later:
        print("Reboot, and run this again to check.")
    print(*tune.report(args.root, panel, edit.render(line)), sep="\n")
    return 0


def _test(args: argparse.Namespace) -> int:
    _end_cleanly_on_signals()
    with contextlib.ExitStack() as stack:
        for panel in panels.choose(args.root, args.panel):
            stack.enter_context(pattern.shown(panel))
        print(pattern.LEGEND, "If not, run 'sudo pagelcdctl tune'.", sep="\n", flush=True)
        if args.seconds is None and sys.stdin.isatty():
            print("Press Enter to finish.", flush=True)
            sys.stdin.readline()
        else:
            time.sleep(10 if args.seconds is None else args.seconds)
    return 0


def _console(args: argparse.Namespace) -> int:
    if args.arrange:
        if args.panel:
            raise Error("--arrange is for all displays, and takes no panel")
        console.arrange()
        return 0
    if args.off:
        chosen = panels.choose(args.root, args.panel) if args.panel else panels.bound(args.root)
        console.stop(chosen, everywhere=not args.panel)
        return 0
    console.start(panels.one(args.root, args.panel), args.boot)
    return 0


def _show(args: argparse.Namespace) -> int:
    if sum(map(bool, (args.lines, args.image, args.stats, args.off, args.saved))) != 1:
        raise Error("say one thing to show: some lines, - for standard input, --image FILE, "
                    "--stats or --off")
    if args.sleep is not None and not args.stats:
        raise Error("--sleep goes with --stats")
    if args.off:
        chosen = panels.choose(args.root, args.panel) if args.panel else panels.bound(args.root)
        show.stop(chosen, everywhere=not args.panel)
        return 0
    panel = panels.one(args.root, args.panel)
    _end_cleanly_on_signals()
    asked = saved.Content(args.image, args.stats, args.sleep,
                          [] if args.lines == ["-"] else args.lines)
    show.start(panel, saved.load(panel) if args.saved else asked, args.boot)
    return 0


def seconds(text: str) -> float:
    if not 0 <= float(text) <= 1e9:
        raise ValueError
    return float(text)


class _Version(argparse.Action):
    """Unlike argparse's own, this reads the version only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(parser.prog, version.read())
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def _parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="pagelcdctl", description="Set up and use monochrome panels on a Raspberry Pi.",
        epilog=f"Panels: {', '.join(sorted(PANELS))}. See also pagelcdctl(1).")
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="use this config.txt, such as one on another Pi's SD card")
    parser.add_argument("--root", type=Path, default=Path("/"), metavar="DIR",
                        help="look for /boot and /sys below DIR")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, action: object, text: str, which: bool = False) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
        command.set_defaults(action=action)
        if which:
            command.add_argument("panel", nargs="?", metavar="PANEL",
                                 help="a model, such as gy12864, or a place: spi0.0, parallel")
        return command

    add("list", _list, "list the panels that can be enabled")
    add("detect", _detect, "say what answers on I2C, and how to enable it")
    command = add("enable", _enable, "add a panel to config.txt")
    command.add_argument("panel", metavar="PANEL", help=", ".join(sorted(PANELS)))
    command.add_argument("params", nargs="*", default=[], metavar="PARAM",
                         help="such as rotate=180 or invert")
    command.add_argument("-n", "--dry-run", action="store_true", help="only check and print")
    add("disable", _disable, "remove a panel, or all of them, from config.txt", which=True)
    command = add("set", _set, "change some of a panel's parameters, and keep the rest")
    command.add_argument("words", nargs="*", default=[], metavar="[PANEL] PARAM",
                         help="such as contrast=35")
    command.add_argument("--unset", nargs="+", action="extend", default=[], metavar="NAME",
                         help="return these parameters to their defaults")
    add("tune", _tune, "correct a panel's picture by eye, from the keyboard", which=True)
    command = add("status", _status, "list the running panels, or say why one is missing")
    command.add_argument("--json", action="store_true", help="in a form for programs")
    command = add("test", _test, "show a test pattern", which=True)
    command.add_argument("-s", "--seconds", type=seconds, help="how long; by default until Enter")
    command = add("show", _show, "put text, a picture or the Pi's status on a panel")
    command.add_argument("lines", nargs="*", metavar="LINE", help="or - for standard input")
    command.add_argument("--panel", metavar="PANEL", help="a model or place, if there are several")
    command.add_argument("--image", type=Path, metavar="FILE", help="show a picture")
    command.add_argument("--stats", action="store_true", help="show the Pi's status until stopped")
    command.add_argument("--sleep", metavar="FROM-TO",
                         help="with --stats, switch the glass off daily, as in 22:30-7:00")
    group = command.add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="give the panel back, and end --boot")
    group.add_argument("--saved", action="store_true", help="show what --boot saved")
    group = add("console", _console, "put a login console on a panel",
                which=True).add_mutually_exclusive_group()
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true", help="take it away, also for later boots")
    group.add_argument("--arrange", action="store_true",
                       help="only put the terminals where they belong, as udev has it do")
    command = add("overlays", _overlays, "copy the overlays to the boot partition")
    command.add_argument("--remove", action="store_true", help="delete them from it instead")
    return parser


def main(argv: list[str]) -> int:
    if argv[:1] == ["--complete"]:
        sys.stdout.writelines(f"{word}\n" for word in completion.candidates(_parser(), argv[1:]))
        return 0
    try:
        args = _parser().parse_args(argv)
        return int(args.action(args))
    except KeyboardInterrupt:
        return 130
    except Error as error:
        message = str(error)
    except OSError as error:
        message = explain(error)
    complain(message)
    return 1
