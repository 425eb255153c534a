# SPDX-License-Identifier: GPL-2.0
"""Put text, a picture or the Pi's status on a display."""

import contextlib
import itertools
import os
import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from .. import Error
from ..draw import fonts, pack, terminal
from ..draw.screen import Content, Screen
from ..output import complain, say
from ..system import panels, sharing, terminals
from ..system.framebuffer import Framebuffer
from . import _play, end_cleanly_on_signals, seconds

# This runs from cron on a Pi Zero, so what only some options need is imported in their steps.

# The options that go with only some of the others
GOES_WITH = {"sleep": ["stats"], "disk": ["stats"], "size": ["lines"], "center": ["lines"],
             "no_wrap": ["lines"], "scroll": ["lines"], "invert": ["lines", "image", "bar"],
             "dither": ["image"], "loop": ["image"], "replace": ["seconds"]}
NEVER_WITH = {"shutdown": ["stats", "scroll", "loop", "seconds", "boot", "off"],
              "scroll": ["no_wrap"]}
NAMES = {"lines": "text", "seconds": "--for", "no_wrap": "--no-wrap"}


def pixels(word: str) -> int:
    return int(word)


def percent(word: str) -> float:
    return float(word.removesuffix("%").replace(",", "."))


def add_arguments(parser: ArgumentParser) -> None:
    def flag(name: str, text: str) -> None:
        parser.add_argument(name, action="store_true", default=None, help=text)

    # By default only a plain number may start with a dash, and -5°C is taken for an option.
    parser._negative_number_matcher = re.compile(r"-[^-a-zA-Z]|--[^a-zA-Z]")
    parser.add_argument("lines", nargs="*", metavar="LINE", help="or - for standard input")
    parser.add_argument("--panel", metavar="PANEL",
                        help="a display's overlay or name, if there are several")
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
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--for", dest="seconds", type=seconds, metavar="SECONDS",
                       help="a notice: cover what is there for this long")
    group.add_argument("--boot", action="store_true", help="now and at every boot")
    group.add_argument("--off", action="store_true",
                       help="give the display back, and forget what is saved")
    group.add_argument("--saved", action="store_true",
                       help="show what --boot saved, or what --shutdown did")


def _check(args: Namespace) -> None:
    def name(option: str) -> str:
        return NAMES.get(option, f"--{option}")

    # --no-dither is False, and --bar may be 0.
    given = {option for option, value in vars(args).items()
             if value not in (None, []) and (value is not False or option == "dither")}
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
    if args.sleep is not None:
        from ..draw.status_screen import sleep_times
        sleep_times(args.sleep)


class Show:
    """Some content, made ready for a display. Whatever can be refused is, before any drawing."""

    def __init__(self, fb: Framebuffer, content: Content, is_saved: bool) -> None:
        self.fb, self._content, self.picture = fb, content, b""
        self.follows_input = content.lines == ["-"] and not is_saved
        self.goes_on = bool(content.stats or content.scroll or content.loop)
        self._terminal = terminal.Terminal()
        if content.stats and (fb.width < fonts.SMALLEST[0] or fb.height < fonts.SMALLEST[1]):
            raise Error(f"{fb.panel.name} is too small for a character")
        if content.stats or self.follows_input:
            fonts.font(*fonts.SMALLEST)
        if content.image:
            from ..draw import picture_file
            self.picture = picture_file.read(content.image)
        # What was saved has been shown on this machine, whatever the limit was then.
        self.screen = Screen(content, self.picture, (fb.width, fb.height), fb.panel.white_drives,
                             any_memory=is_saved)
        if content.lines and not self.follows_input:
            self.screen.fill(terminal.page_of(content.lines))

    def frames(self, moving: bool = True) -> _play.Frames:
        """If not moving, end as soon as all that there is to save is known."""
        if self._content.stats:
            return _play.status_frames(self.fb, self._content) if moving else []
        if not (self.follows_input or self.screen.moves):
            return [(self.screen.bitmap(), 0)]
        period = 1 / self.fb.panel.frame_rate
        return itertools.chain(
            _play.input_frames(self._terminal, self.screen, period) if self.follows_input else [],
            itertools.islice(_play.screen_frames(self.screen, period), None if moving else 1))

    @property
    def fields(self) -> dict[str, object]:
        lines = self._content.lines
        if self.follows_input:
            lines = self._terminal.page.lines
            if self._terminal.page.is_stream:
                lines = lines[-max(self.screen.shown_lines, 1):]
        return self._content._replace(lines=lines)._asdict()


class Arrival:
    """Asks the driver whether the first picture has reached the display."""

    def __init__(self, fb: Framebuffer, only_warns: bool) -> None:
        self._fb, self._only_warns = fb, only_warns
        self._fault: str | None = None

    def note(self, bitmap: bytes | None) -> None:
        if self._fault is None and bitmap:
            self._fault = (fault := self._fb.flush()) and (
                f"{self._fb.panel.name}: {fault}; this shows once that is fixed, see "
                "'pagelcdctl status'")
            if self._fault and self._only_warns:
                complain(f"warning: {self._fault}")

    def check(self) -> None:
        if self._fault and not self._only_warns:
            raise Error(self._fault)


def _show_notice(show: Show, duration: float, replaces: bool) -> None:
    from ..system.notice import LOOK_SECONDS, Notice
    fb, arrival = show.fb, Arrival(show.fb, False)
    empty = pack([0] * fb.height, fb.width, fb.panel.white_drives)

    def put(bitmap: bytes | None) -> bool:
        if goes_on := notice.follow(empty if bitmap is _play.DARK else bitmap or b""):
            arrival.note(bitmap)
        return goes_on

    with contextlib.closing(Notice(fb, duration, replaces)) as notice:
        _play.play(_play.for_ever(show.frames()), put,
                   lambda: min(LOOK_SECONDS, notice.seconds_left))
    arrival.check()


def _show_plain(show: Show, frames: _play.Frames, arrival: Arrival) -> None:
    fb = show.fb
    if sharing.has_script(fb):
        complain(f"warning: a luma script is using {fb.panel.name}, and its next picture "
                 "replaces this; --for SECONDS covers it")
    # Whoever types this at the display itself needs the console back, but may first type the text.
    is_typed = terminals.typed_at(fb.panel.need_fb())
    reads_keys = show.follows_input and os.isatty(0)
    drawer = sharing.Drawer(fb, terminals.KD_UNTIL_KEY if is_typed and not reads_keys else
                            terminals.KD_GRAPHICS)
    empty = fb.filled(not fb.panel.white_drives)

    def put(bitmap: bytes | None) -> bool:
        pixels = empty if bitmap is None else bitmap and fb.pixels(bitmap)
        if goes_on := drawer.follow(pixels, dark=bitmap is _play.DARK):
            arrival.note(bitmap)
        return goes_on

    try:
        _play.play(frames, put)
    except KeyboardInterrupt:
        if not show.goes_on:
            raise
        # Figures that stand still would mislead, and so would half a title.
        if drawer.is_last:
            sharing.give_back(fb)
    finally:
        if is_typed and reads_keys and drawer.is_last:
            fb.set_mode(terminals.KD_UNTIL_KEY)


def _save_for_boot(show: Show, has_picture: bool) -> None:
    from ..system import saved_show
    fb, arrival = show.fb, Arrival(show.fb, show.follows_input)
    _show_plain(show, show.frames(moving=False), arrival)
    saved_show.BOOT.save(fb.panel, show.fields, show.picture)
    if has_picture:
        saved_show.save_early_picture(fb.panel, fb.pixels(show.screen.bitmap()))
    elif saved_show.early_pictures(fb.panel):
        print("The picture that was saved before shows until then.")
    if show.goes_on:
        saved_show.draw_again(fb.panel)
        saved_show.BOOT.start(fb.panel)
    print("It will be there at every boot; 'sudo pagelcdctl show --off' ends that.")
    arrival.check()


def _save_for_shutdown(show: Show) -> None:
    from ..system import saved_show
    panel = show.fb.panel
    for _ in show.frames(moving=False):
        pass
    saved_show.SHUTDOWN.save(panel, show.fields, show.picture)
    saved_show.SHUTDOWN.start(panel)
    print("It will be drawn at halt and poweroff; 'sudo pagelcdctl show --off' ends that.")
    if panel.read("keep_on_shutdown") != "1":
        complain(f"warning: {panel.name} goes dark straight afterwards; to keep it on, run\n"
                 f"  sudo pagelcdctl set {panel.name} keep-on-shutdown\n  and reboot")
    elif panel.model == "pcd8544" or (panel.device / "of_node/power-supply").exists():
        complain(f"warning: {panel.name} may still go dark, when the Pi lets go of its reset or "
                 "power pin; see appliance.md in the manual")


def _off(args: Namespace) -> None:
    from ..system import notice, saved_show
    chosen = panels.choose(args.root, args.panel) if args.panel else panels.bound(args.root)
    named: list[panels.RunningPanel | None] = [*chosen] if args.panel else [None]
    if not all([occasion.forget(each) for each in named
                for occasion in (saved_show.BOOT, saved_show.SHUTDOWN)]):
        say("A saved show remains, and returns at the next boot; 'sudo pagelcdctl show --off' "
            "ends it.")
    for panel in chosen:
        if panel.fb:
            with contextlib.closing(Framebuffer(panel)) as fb:
                notice.end_all(fb)
                sharing.give_back(fb)


def run(args: Namespace) -> None:
    _check(args)
    if args.off:
        return _off(args)
    panel, fields = panels.one(args.root, args.panel), vars(args)
    end_cleanly_on_signals()
    if args.saved or args.boot or args.shutdown:
        from ..system import saved_show
        occasion = saved_show.SHUTDOWN if args.shutdown else saved_show.BOOT
        if not args.saved:
            occasion.check()
        else:
            fields = occasion.load(panel)
            if stale := not args.shutdown and saved_show.stale_picture(panel):
                complain(f"warning: {stale}")

    content = Content(**{name: fields[name] for name in Content._fields if name in fields})
    show = Show(Framebuffer(panel), content, args.saved)
    if args.shutdown and not args.saved:
        return _save_for_shutdown(show)
    _play.warn_if_hidden(show.fb)
    if args.seconds is not None:
        _show_notice(show, args.seconds, bool(args.replace))
    elif args.boot:
        _save_for_boot(show, not content.stats)
    else:
        arrival = Arrival(show.fb, show.goes_on or show.follows_input or args.saved)
        _show_plain(show, show.frames(), arrival)
        arrival.check()
