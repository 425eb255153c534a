# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" composes of a picture, text and a bar, before any display is involved."""

import io
import tracemalloc
from pathlib import Path

import pytest
from PIL import Image

import illustrate
from harness import bitmaps, guestctl
from harness.guestctl import spleen_picture
from pagelcd import Error
from pagelcd.draw import fonts, terminal
from pagelcd.draw.screen import RESTING_STEPS, STEPS_A_SECOND, Content, Screen

TITLE = "Bohemian Rhapsody (Remastered 2011)"
DF = ["Filesystem  Size  Used Avail Use% Mounted on", "/dev/root    29G  4.1G   24G  15% /"]
each_height = pytest.mark.parametrize("height", [64, 32])


@pytest.fixture(autouse=True)
def debians_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "FOLDER", guestctl.fonts_folder())


def screen(*lines, height=64, picture=b"", white_drives=True, **options):
    content = Content(list(lines), Path("picture") if picture else None, **options)
    made = Screen(content, picture, (128, height), white_drives)
    if lines:
        made.fill(terminal.page_of(content.lines))
    return made


def seen(made):
    data = made.bitmap()
    return bitmaps.draw(128, len(data) // 16, lambda x, y: data[y * 16 + x // 8] << x % 8 & 0x80)


def part(picture, left, top, width, height):
    return [row[left:left + width] for row in picture[top:top + height]]


def gif(pictures, milliseconds):
    first, *others = (Image.frombytes("1", (len(one[0]), len(one)), bitmaps.r1(one)).convert("L")
                      for one in pictures)
    first.save(stream := io.BytesIO(), "GIF", save_all=True, append_images=others,
               duration=milliseconds)
    return stream.getvalue()


@each_height
@pytest.mark.parametrize("white_drives", [True, False])
def test_a_picture_has_its_text_beside_it(height, white_drives):
    icon = bitmaps.noise(1, height, height)
    found = seen(screen("Backup", "42%", height=height, picture=gif([icon], 0),
                        white_drives=white_drives))
    words = spleen_picture(["Backup", "42%"], (8, 16), 48, 32)
    assert part(found, 0, 0, height, height) == icon
    assert part(found, height + 2, (height - 32) // 2, 48, 32) == (
        words if white_drives else bitmaps.inverted(words))


@each_height
@pytest.mark.parametrize("percent, length", [(0, 0), (0.1, 1), (42, 52), (99.9, 123), (100, 124)])
def test_a_bar_alone_and_under_text(height, percent, length):
    middle = ".#" + "." * length + "#" * (125 - length) + "."
    assert seen(screen(height=height, bar=percent))[height // 2] == middle
    found = seen(screen("Copying files", height=height, bar=percent))
    assert found[-3] == middle and found[-1] == "." * 128
    assert found[:16] == spleen_picture(["Copying files"], (8, 16), height=16)


def test_a_selection_is_reversed_also_where_it_wraps():
    plain = spleen_picture(["Play", "Set the clock", "now"], (8, 16))
    found = seen(screen("Play", "Set \033[7mthe clock now \033[m", size=16))
    bars = {1: range(32, 104), 2: range(32)}
    assert found == bitmaps.draw(
        128, 64, lambda x, y: (plain[y][x] == ".") != (x in bars.get(y // 16, ())))


def test_invert_swaps_all_of_it():
    assert seen(screen("Hot", bar=90, invert=True)) == bitmaps.inverted(seen(screen("Hot", bar=90)))


def test_cut_lines_keep_their_columns():
    assert seen(screen(*DF, no_wrap=True)) == spleen_picture([line[:25] for line in DF], (5, 8))
    tiny = seen(screen(*DF, no_wrap=True, size=6))
    assert tiny == seen(screen(*(line[:32] for line in DF), size=6))
    assert "." in "".join(part(tiny, 124, 0, 4, 12)) and "." not in "".join(tiny[12:])


@each_height
def test_only_a_long_line_moves_and_it_comes_round(height):
    made = screen(TITLE, "Queen", height=height, scroll=True)
    whole = spleen_picture([f"{TITLE}   {TITLE}"], (8, 16), 600, 16)
    for moved in [0] * RESTING_STEPS + [*range(8 * (len(TITLE) + 3))] + [0]:
        if moved % 37 < 2:
            found = seen(made)
            assert found[:16] == part(whole, moved, 0, 128, 16)
            assert found[16:32] == spleen_picture(["Queen"], (8, 16), height=16)
        assert made.advance(1 / 75) == 1 / STEPS_A_SECOND


def test_a_long_ticker_reaches_its_end(capsys):
    made = screen("news " * 1000 + "That is all, bye", scroll=True)
    made.advance((RESTING_STEPS + 8 * 5000) / STEPS_A_SECOND)
    assert seen(made) == spleen_picture(["That is all, bye"], (8, 16))
    assert capsys.readouterr().err == ""


def test_a_ticker_beyond_the_limit_goes_on_in_the_next_line_with_a_warning(capsys):
    made = screen("news " * 1999 + "goodbye", scroll=True)
    assert seen(made) == spleen_picture(["news news news n", "goodbye"], (8, 16))
    assert "over 10000 characters, and goes on" in capsys.readouterr().err


@pytest.mark.parametrize("words", [300, 2100, 250000])
def test_a_stream_without_newlines_shows_its_end(capsys, words):
    made, stream = screen("-"), terminal.Terminal()
    for _ in range(words // 50):
        stream.write(b"word " * 50)
    stream.write(b"end")
    made.fill(stream.page)
    assert seen(made) == spleen_picture(["word " * 5] * 7 + ["end"], (5, 8))
    assert capsys.readouterr().err == ""


def test_a_title_goes_on_while_another_line_changes():
    assert not screen("Queen", scroll=True).moves
    ticking, steady = (screen(TITLE, "0:01", scroll=True) for _ in range(2))
    for made in ticking, steady:
        made.advance(3)
    ticking.fill(terminal.page_of([TITLE, "0:02"]))
    assert seen(ticking)[:16] == seen(steady)[:16] != seen(screen(TITLE, scroll=True))[:16]


def test_an_animation_skips_what_the_display_has_no_time_for(capsys):
    frames = [bitmaps.noise(n) for n in range(4)]
    assert seen(screen(picture=gif(frames, 20))) == frames[0]
    assert "picture has several frames" in capsys.readouterr().err
    made = screen(picture=gif(frames, 20), loop=True)
    order = [(frames.index(seen(made)), round(made.advance(least), 3))
             for least in (0.01, 0.01, 0.04, 0.01, 0.01)]
    assert order == [(0, 0.02), (1, 0.02), (2, 0.04), (0, 0.02), (1, 0.02)]


def test_memory_does_not_grow_with_time():
    made = screen(TITLE, scroll=True, loop=True,
                  picture=gif([bitmaps.noise(n, 32, 32) for n in range(3)], 50))
    sizes = []
    tracemalloc.start()
    for _ in range(3):
        for _ in range(300):
            made.advance(0), made.bitmap()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[2] - sizes[1] < 300


@pytest.mark.parametrize("lines, shown, warning", [
    (list(map(str, range(1, 301))), list("12345678"), "only 8 of 300 lines fit"),
    (["x" * 26] * 5, ["x" * 25, "x"] * 4, "only 4 of 5 lines fit"),
    (["x" * 201], ["x" * 25] * 8, "only the start of the first line fits")])
def test_too_much_text_shows_its_start_and_a_true_warning(capsys, lines, shown, warning):
    assert seen(screen("\n".join(lines))) == spleen_picture(shown, (5, 8))
    assert capsys.readouterr().err == f"pagelcdctl: warning: {warning}\n"


def test_the_manual_shows_these_screens():
    assert bitmaps.read_png(illustrate.SCREENS_IMAGE, 3) == illustrate.screens()


def test_a_display_that_is_too_small_says_so():
    with pytest.raises(Error, match="128x12 pixels are too few"):
        screen("Text", height=12, bar=50)
