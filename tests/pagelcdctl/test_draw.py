# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" makes of text, pictures and the status, before any panel is involved."""

import functools
import gzip
import io
import itertools
import re
import struct
import zlib
from pathlib import Path

import pytest
from PIL import Image

import illustrate
from harness import glass, guestctl
from pagelcd import Error
from pagelcd.draw import picture, spleen, status_screen, text
from pagelcd.facts import PANELS

GLASS = {(panel.row["width"], panel.row["height"]) for panel in PANELS.values() if panel.row} | {
    (64, 32), (64, 48), (72, 40), (96, 16), (192, 64), (256, 64)}
SIZES = sorted(GLASS | {size[::-1] for size in GLASS})
USUAL = illustrate.STATUS
WIDEST = status_screen.Status("kitchen-weather-station", "23:59", "2001:db8:1234:5678::abcd:17",
                              100, 105, 100, 100)
BARE = status_screen.Status("pi", "00:00", None, 0, None, 9, None)


@pytest.fixture(params=["arm64", pytest.param("armel", marks=pytest.mark.deep)])
def fonts(request, monkeypatch):
    """Debian 13's, and Debian 12's"""
    monkeypatch.setattr(spleen, "FOLDER", guestctl.console_fonts(request.param))
    monkeypatch.setattr(spleen, "font", functools.cache(spleen.Font))
    return request.param


def as_picture(rows, width):
    return glass.draw(width, len(rows), lambda x, y: rows[y] >> width - 1 - x & 1)


def drawn(lines, width=128, height=64):
    return as_picture(text.render(*text.fit(lines, width, height), width, height), width)


@pytest.mark.parametrize("lines, size", [
    (["21°C"], (32, 64)), (["Hello"], (16, 32)), (["a", "b"], (16, 32)), (["9 letters"], (12, 24)),
    (["Grüße", "aus", "Köln"], (8, 16)), (["x" * 17], (6, 12)), (["é"] * 5, (6, 12)),
    (["%s $HOME \\n"] * 6, (5, 8)), (["x" * 25], (5, 8))])
def test_text_is_in_the_largest_font_that_fits(fonts, lines, size):
    assert drawn(lines) == guestctl.spleen_picture(lines, size, arch=fonts)


@pytest.mark.parametrize("line, shown", [
    ("\033[31mred\033[0m\033[2J", "red"), ("a\0\a\b\033b", "ab"), ("a\tb", "a       b"),
    ("e\u0301\u200b", "é"), ("漢\udcff", "??"), ("ǎ≠\u202f.", "a? ."),
    ("short      ", "short")])
def test_what_is_no_character_of_the_font(fonts, line, shown):
    assert drawn([line]) == drawn([shown])


def test_no_character_is_blank_in_the_smallest_font(fonts):
    font = spleen.font(5, 8)
    assert [chr(code) for code in [*range(0x21, 0x7f), *range(0xa1, 0x180)]
            if not any(font.line(chr(code), 5))] == []
    assert font.line("°", 5) != font.line("?", 5)


def test_a_long_line_wraps_in_the_smallest_font(fonts):
    long = ["the quick brown fox jumps over", "", "x" * 26, "192.168.178.200"]
    font, lines = text.fit(long, 64, 64)
    assert (font.width, lines) == (5, ["the quick", "brown fox", "jumps over", "", "x" * 12,
                                       "x" * 12, "xx", "192.168.178.", "200"])


@pytest.mark.parametrize("status", [USUAL, WIDEST, BARE], ids=["usual", "widest", "bare"])
def test_the_status_loses_no_character_on_any_glass_in_any_shift(fonts, status):
    heat = "" if status.celsius is None else f"{status.celsius}°C"
    disk = "" if status.disk is None else f"Disk{status.disk}%"
    whole = (f"{status.host}{status.clock}{status.address or 'nonetwork'}"
             f"CPU{status.cpu}%{heat}RAM{status.memory}%{disk}")
    for width, height in SIZES:
        font, pages = status_screen.pages(status, width, height)
        assert "".join(map("".join, pages)).replace(" ", "") == whole
        for page, shift in itertools.product(pages, status_screen.SHIFTS):
            rows = status_screen.render(font, tuple(page), width, height, shift)
            assert len(rows) == height and max(rows) < 1 << width
            assert sum(map(int.bit_count, rows)) == sum(
                row.bit_count() for line in page for row in font.line(line, 1000))


def test_the_status_on_the_usual_glass(fonts):
    assert status_screen.pages(USUAL, 128, 64) == (spleen.font(6, 12), [[
        "raspberrypi     14:05", "192.168.1.23         ", "CPU   12%        48°C",
        "RAM   34%   Disk  56%"]])
    assert [len(status_screen.pages(USUAL, *size)[1])
            for size in ((128, 32), (84, 48), (64, 32))] == [1, 1, 2]


@pytest.mark.parametrize("fonts", ["arm64"], indirect=True)
def test_the_manual_shows_that_status(fonts):
    assert glass.read_png(illustrate.STATUS_IMAGE) == illustrate.status()


@pytest.mark.parametrize("wears, places", [(True, 4), (False, 1)])
def test_only_an_oled_shifts(fonts, monkeypatch, wears, places):
    minutes = itertools.count(step=60)
    monkeypatch.setattr(status_screen, "Status", lambda *_: USUAL)
    monkeypatch.setattr(status_screen.time, "monotonic", lambda: next(minutes))
    monkeypatch.setattr(status_screen.time, "sleep", lambda _: None)
    frames = itertools.islice(status_screen.frames(128, 64, wears, None), 8)
    assert len(set(map(tuple, frames))) == places


def test_a_missing_font_names_its_package(monkeypatch, tmp_path):
    monkeypatch.setattr(spleen, "FOLDER", tmp_path)
    with pytest.raises(Error, match="apt install fonts-spleen"):
        spleen.Font(5, 8)


def encoded(image, form="PNG", **options):
    stream = io.BytesIO()
    image.save(stream, form, **options)
    return stream.getvalue()


def fitted(data, width=128, height=64, white_ground=True):
    image = Image.frombytes("1", (width, height),
                            picture.fit(Path("file"), data, width, height, white_ground))
    return glass.draw(width, height, lambda x, y: image.getpixel((x, y)))


@pytest.mark.parametrize("form, mode", [("PNG", "1"), ("PNG", "RGBA"), ("PPM", "1"), ("GIF", "P"),
                                        ("BMP", "RGB"), ("TIFF", "L")])
def test_black_and_white_of_the_panels_size_is_dot_for_dot(form, mode):
    noise = glass.noise(1, 84, 48)
    image = Image.frombytes("1", (84, 48), glass.r1(noise)).convert(mode)
    assert fitted(encoded(image, form), 84, 48) == noise


@pytest.mark.parametrize("size, box", [((1000, 1000), (32, 0, 96, 64)), ((4, 1), (0, 16, 128, 48)),
                                       ((9000, 1), (0, 31, 128, 32))])
def test_all_of_a_picture_is_in_the_middle(size, box):
    assert fitted(encoded(Image.new("L", size))) == glass.draw(
        128, 64, lambda x, y: not (box[0] <= x < box[2] and box[1] <= y < box[3]))


@pytest.mark.parametrize("mode, grey", [("L", 64), ("I;16", 64 * 257)])
def test_a_grey_is_dithered(mode, grey):
    dots = "".join(fitted(encoded(Image.new(mode, (256, 128), grey))))
    assert dots.count(".") / len(dots) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("white_ground", [True, False])
def test_the_ground_shows_through(white_ground):
    hidden, seen = (0, 255) if white_ground else (255, 0)
    image = Image.new("LA", (128, 64), (hidden, 0))
    image.paste((hidden, 255), (0, 0, 10, 64))
    indexed = Image.new("P", image.size, 0)
    indexed.putpalette([hidden] * 6)
    indexed.paste(1, (0, 0, 10, 64))
    for data in encoded(image), *(encoded(indexed, form, transparency=0, optimize=False)
                                  for form in ("PNG", "GIF")):
        assert fitted(data, white_ground=white_ground) == glass.draw(
            128, 64, lambda x, y: hidden if x < 10 else seen)


def test_a_photograph_is_turned_upright():
    """Orientation 6 has the top of the scene at the left of the file."""
    image, exif = Image.new("L", (3072, 6144), 255), Image.Exif()
    image.paste(0, (0, 0, 1536, 6144))
    exif[0x112] = 6
    assert fitted(encoded(image, "JPEG", exif=exif)) == glass.draw(128, 64, lambda x, y: y >= 32)


def claiming(side):
    """A PNG with this size in its header, and none of the pixels"""
    data = encoded(Image.new("1", (1, 1)))
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize("data, reason", [
    (b"", "no picture"), (b"Hello\n", "no picture"), (gzip.compress(b"P1 1 1 1"), "no picture"),
    (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "no picture"),
    (encoded(Image.effect_noise((99, 99), 50))[:2000], "damaged"),
    *((claiming(side), "too large") for side in (5000, 10000, 60000))], ids=lambda x: str(x)[:12])
def test_a_bad_file_is_refused(data, reason):
    with pytest.raises(Error, match=f"^file is {reason}"):
        fitted(data)


def test_an_endless_file_is_refused():
    with pytest.raises(Error, match=re.escape("/dev/zero is too large")):
        picture.read(Path("/dev/zero"))
