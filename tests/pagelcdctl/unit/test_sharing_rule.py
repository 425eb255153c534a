# SPDX-License-Identifier: GPL-2.0
"""Who has the display, with the kernel's real locks, and stand-ins for driver and clock."""

import types

import pytest

from pagelcd.system import notice, sharing
from pagelcd.system.framebuffer import Framebuffer
from pagelcd.system.terminals import KD_GRAPHICS, KD_TEXT


class Display:
    """The driver, as Documentation/devices.md describes it, and the time"""

    def __init__(self, node):
        self.node, self.has_card = node, True
        self.pixels, self.serial, self.mode, self.notices = b"console", 0, KD_TEXT, 0
        self.cover, self.now, self.events = None, 1000.0, []

    @property
    def shows(self):
        return self.cover.bitmap if self.cover else self.pixels

    def at(self, seconds, event):
        self.events.append((1000 + seconds, event))

    def sleep(self, seconds):
        self.now += max(seconds, 0.001)
        for due in [due for due in self.events if due[0] <= self.now]:
            self.events.remove(due)
            due[1]()


class Opened(Framebuffer):
    """One program's /dev/fbN"""

    is_blanked = is_panned = has_master = False
    width, height = 8, 1

    def __init__(self, display):
        self.display, self._device, self._files = display, open(display.node, "r+b"), {}
        self.panel = types.SimpleNamespace(
            white_drives=True, card_node=lambda: display.has_card and display)

    mode = property(lambda self: self.display.mode)

    def set_mode(self, mode):
        self.display.mode = mode
        self.display.serial += mode == KD_TEXT

    def pixels(self, bitmap):
        return bitmap

    def filled(self, white):
        return b"empty"

    def read(self):
        return self.display.pixels

    def draw(self, pixels=b"", after=None, dark=False):
        if after not in (None, self.display.serial):
            return None
        if pixels:
            self.display.pixels = pixels
            self.display.serial += 1
        return self.display.serial

    def notices(self, step=0):
        self.display.notices += step
        return self.display.notices

    def restore(self):
        self.display.cover = None


class Card:
    def __init__(self, display, *size):
        self.display = display

    is_on_show = property(lambda self: self.display.cover is self)

    def show(self, bitmap):
        self.display.cover, self.bitmap = self, bitmap

    def close(self, has_successor):
        if self.is_on_show:
            self.display.cover = None


@pytest.fixture
def display(tmp_path, monkeypatch):
    (tmp_path / "fb").touch()
    made = Display(tmp_path / "fb")
    monkeypatch.setattr(notice, "Card", Card)
    monkeypatch.setattr(notice, "time", types.SimpleNamespace(monotonic=lambda: made.now,
                                                              sleep=made.sleep))
    return made


def drawn(display, pixels):
    drawer = sharing.Drawer(Opened(display))
    assert drawer.follow(pixels)
    return drawer


def shown(display, text, seconds, replaces=False):
    made = notice.Notice(Opened(display), seconds, replaces)
    made.follow(text)
    return made


def test_the_last_to_draw_has_it_and_an_older_one_ends(display):
    older = drawn(display, b"one")
    assert older.follow(b"two") and display.mode == KD_GRAPHICS
    newer = drawn(display, b"two")
    assert not older.follow(b"three") and not older.is_last
    assert newer.is_last and display.shows == b"two"


def test_one_that_waits_for_input_keeps_the_picture_and_ends_an_older_one(display):
    older = drawn(display, b"one")
    assert drawn(display, b"").is_last and not older.is_last and display.shows == b"one"


def test_a_script_goes_on_after_a_newer_picture(display):
    script = drawn(display, b"one")
    newer = drawn(display, b"two")
    script.draw(b"three")
    assert display.shows == b"three" and not newer.is_last


def test_giving_back_ends_it(display):
    older = drawn(display, b"one")
    sharing.give_back(Opened(display))
    assert not older.follow(b"two") and (display.shows, display.mode) == (b"empty", KD_TEXT)


def test_a_script_is_known_while_it_runs(display):
    script, other = Opened(display), Opened(display)
    sharing.announce_script(script)
    assert sharing.has_script(other) and shown(display, b"notice", 1).seconds_left == 1
    script.close()
    assert not sharing.has_script(other)


def test_a_notice_covers_and_blocks_nobody(display):
    beneath, above = drawn(display, b"one"), shown(display, b"notice", 2)
    assert beneath.follow(b"two") and display.shows == b"notice" and display.now == 1000
    display.sleep(2)
    assert not above.follow()
    above.close()
    assert display.shows == b"two"


def test_its_time_counts_from_its_first_picture(display):
    late = notice.Notice(Opened(display), 2)
    display.sleep(4)
    assert late.follow() and late.follow(b"late") and late.seconds_left == 2


def test_notices_take_turns_also_behind_one_that_is_stopped(display):
    stopped = shown(display, b"first", 2)
    second = shown(display, b"second", 3)
    assert (display.now, second.seconds_left) == pytest.approx((1002, 3), abs=0.01)
    assert not stopped.follow() and display.shows == b"second"


def test_one_that_comes_later_waits_for_those_that_wait(display):
    started = []
    first = shown(display, b"first", 2)
    display.at(0.3, lambda: started.append((shown(display, b"third", 1), display.now)))
    shown(display, b"second", 2)
    assert first and started[0][1] == pytest.approx(1004, abs=0.01)


def test_the_turn_of_one_that_is_killed_is_not_waited_for(display):
    display.at(1, shown(display, b"first", 3600).fb.close)
    assert shown(display, b"second", 2).seconds_left == 2 and display.now < 1001.2


@pytest.mark.parametrize("ends, left", [
    (lambda display: shown(display, b"newest", 2, replaces=True), b"newest"),
    (lambda display: (notice.end_all(Opened(display)), sharing.give_back(Opened(display))),
     b"empty")], ids=["--replace", "--off"])
def test_all_end_at_once_whether_they_show_or_wait(display, ends, left):
    first, kept = shown(display, b"first", 30), []
    display.at(1, lambda: kept.append(ends(display)))
    waiting = shown(display, b"waiting", 30)
    assert display.now < 1001.2 and not first.follow() and not waiting.follow()
    first.close()
    waiting.close()
    assert display.shows == left


def test_a_notice_returns_after_a_program_has_covered_it(display):
    above = shown(display, b"notice", 5)
    display.cover = None
    assert above.follow() and display.shows == b"notice"


def test_without_a_card_it_puts_back_the_newest_picture(display):
    display.has_card = False
    above = shown(display, b"notice", 2)
    drawn(display, b"newer")
    assert above.follow() and display.shows == b"notice"
    above.close()
    assert (display.shows, display.mode) == (b"newer", KD_TEXT)


def test_without_a_card_no_notice_is_put_back(display):
    display.has_card = False
    drawn(display, b"beneath")
    first, second = shown(display, b"first", 2), shown(display, b"second", 2)
    first.close()
    assert second.follow() and display.shows == b"second"
    second.close()
    assert (display.shows, display.mode) == (b"beneath", KD_GRAPHICS)
