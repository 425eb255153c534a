# SPDX-License-Identifier: GPL-2.0
"""Put text, a picture or the Pi's status on a display."""

import contextlib
import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from .. import Error
from ..draw import fonts
from ..draw.screen import Content
from ..system import panels, sharing
from ..system.framebuffer import Framebuffer
from . import _play, end_cleanly_on_signals, seconds
from ._frames import Canvas, Show

# show must start quickly on a Pi Zero, so modules that few options need are imported late.

# Each key needs one of the options in its list.
GOES_WITH = {"sleep": ["stats"], "disk": ["stats"], "size": ["lines"], "center": ["lines"],
             "no_wrap": ["lines"], "scroll": ["lines"], "invert": ["lines", "image", "bar"],
             "dither": ["image"], "loop": ["image"], "replace": ["seconds"], "font": ["lines"]}
# Each key is refused with any option in its list.
NEVER_WITH = {"shutdown": ["stats", "scroll", "loop", "seconds", "boot"],
              "scroll": ["no_wrap"], "off": ["seconds"],
              "output": ["boot", "shutdown", "seconds", "off", "saved", "sleep"]}
NAMES = {"lines": "text", "seconds": "--for", "no_wrap": "--no-wrap"}


def pixels(word: str) -> int:
    """argparse puts this function's name in its error message."""
    return int(word)


def percent(word: str) -> float:
    return float(word.removesuffix("%").replace(",", "."))


def add_arguments(parser: ArgumentParser) -> None:
    def flag(name: str, text: str) -> None:
        parser.add_argument(name, action="store_true", default=None, help=text)

    parser.add_argument("lines", nargs="*", metavar="LINE", help="or - for standard input")
    parser.add_argument("--panel", metavar="PANEL",
                        help="a display's overlay or name, if there are several")
    parser.add_argument("--output", type=Path, metavar="FILE",
                        help="write a .png or .pbm instead; PANEL may then be any overlay, as in "
                        "ssd1306,height=32")
    parser.add_argument("--font", type=Path, metavar="FILE", help="a TTF, OTF, BDF, PCF or PSF")
    parser.add_argument("--size", type=pixels, metavar="PIXELS",
                        help="text of this height, or the nearest below it")
    flag("--center", "centre the text both ways")
    flag("--no-wrap", "cut lines at the edge")
    flag("--scroll", "move lines that are too long sideways, until stopped")
    parser.add_argument("--bar", type=percent, metavar="PERCENT", help="a bar, under any text")
    parser.add_argument("--image", type=Path, metavar="FILE",
                        help="show a picture, left of any text; - is standard input")
    flag("--loop", "play an animation, until stopped")
    flag("--invert", "swap black and white")
    parser.add_argument("--dither", action=BooleanOptionalAction,
                        help="take the picture for a photograph, or for a drawing")
    parser.add_argument("--stats", action="store_true", help="show the Pi's status until stopped")
    parser.add_argument("--disk", type=os.path.abspath, metavar="PATH",
                        help="with --stats, that file system in place of /")
    parser.add_argument("--sleep", metavar="FROM-TO",
                        help="with --stats, switch the display off daily, as in 22:30-7:00")
    flag("--replace", "with --for, take the place of the notices that show or wait")
    flag("--shutdown", "save it, to be drawn at halt and poweroff")
    flag("--off", "give the display back; with --boot or --shutdown, delete what that saved")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--for", dest="seconds", type=seconds, metavar="SECONDS",
                       help="a notice: cover what is there for this long")
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--saved", action="store_true",
                       help="show what --boot saved, or what --shutdown did")


def _check(args: Namespace) -> None:
    def name(option: str) -> str:
        return NAMES.get(option, f"--{option}")

    # --no-dither is False, and --bar may be 0.
    given = {option for option, value in vars(args).items()
             if value not in (None, []) and (value is not False or option == "dither")}
    if args.off:
        given -= {"boot", "shutdown"}
    if bool(given & {"lines", "image", "bar"}) + len(given & {"stats", "off", "saved"}) != 1:
        raise Error("say one thing to show: some lines, - for standard input, --image FILE, "
                    "--bar PERCENT, --stats or --off")
    for option in sorted(given):
        if option in GOES_WITH and not given & set(GOES_WITH[option]):
            raise Error(f"{name(option)} goes with {' or '.join(map(name, GOES_WITH[option]))}")
        for other in sorted(given & set(NEVER_WITH.get(option, ()))):
            raise Error(f"{name(option)} does not go with {name(other)}")
    if args.lines == ["-"] and args.image == Path("-"):
        raise Error("standard input can hold the text or the picture, not both")
    if args.size is not None and args.size < fonts.TINY[1]:
        raise Error(f"--size {args.size}: the smallest text is {fonts.TINY[1]} pixels high")
    if args.bar is not None and not 0 <= args.bar <= 100:
        raise Error(f"--bar {args.bar:g}: a bar is from 0 to 100 percent")
    if args.disk is not None:
        os.statvfs(args.disk)
    if args.stats:
        # This import fails without psutil, before anything is saved.
        from ..draw.status_screen import sleep_times
        if args.sleep is not None:
            sleep_times(args.sleep)


def _off(root: Path, wanted: str | None, boot: bool, shutdown: bool) -> None:
    from . import _saving
    chosen = panels.choose(root, wanted) if wanted else panels.bound(root)
    named: list[panels.RunningPanel | None] = [*chosen] if wanted else [None]
    for each in named:
        _saving.forget(each, boot, shutdown)
        _saving.say_what_is_saved(each)
    # --shutdown drew nothing when it was saved, so --off --shutdown leaves the picture alone.
    for panel in chosen if boot or not shutdown else []:
        if panel.fb:
            with contextlib.closing(Framebuffer(panel)) as fb:
                sharing.give_back(fb)
                fb.end_notices()


def run(args: Namespace) -> None:
    """Build the frames, and hand them to a file, a notice or the framebuffer."""
    _check(args)
    if args.off:
        return _off(args.root, args.panel, args.boot, bool(args.shutdown))
    content = Content.from_fields(vars(args))
    end_cleanly_on_signals()
    if args.output:
        from . import _output
        return _output.draw(args.output, content, args.root, args.panel)
    panel = panels.one(args.root, args.panel)
    if args.saved or args.boot or args.shutdown:
        from ..system.saved_show import BOOT, SHUTDOWN
        from . import _saving
        occasion = SHUTDOWN if args.shutdown else BOOT
        if args.saved:
            content = _saving.load(panel, occasion)
        else:
            occasion.check()

    fb = Framebuffer(panel)
    show = Show(content, Canvas(fb.width, fb.height, panel.white_drives, 1 / panel.frame_rate,
                                burns_in=panel.emissive), args.saved)

    fault = ""
    if args.seconds is not None:
        fault = _play.as_notice(fb, show, args.seconds, bool(args.replace))
    elif args.boot:
        fault = _play.in_framebuffer(fb, show, moving=False)
        _saving.save_for_boot(fb, show)
    elif args.shutdown and not args.saved:
        _saving.save_for_shutdown(panel, show)
    else:
        # The shutdown picture says that the power may be cut, so it wakes a sleeping display.
        if args.shutdown:
            panel.set_asleep(False)
        fault = _play.in_framebuffer(fb, show)
    if fault:
        raise Error(fault)
