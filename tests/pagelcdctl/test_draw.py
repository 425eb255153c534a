# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" makes of text and the status, before any panel is involved."""

import functools
import gzip
import importlib
import itertools
import sys

import pytest
from PIL import ImageFont

import illustrate
from harness import bitmaps, guestctl
from pagelcd import Error, output
from pagelcd.commands import _console_font
from pagelcd.draw import fonts, picture_svg, status_screen, terminal, text
from pagelcd.draw.screen import Content, TextBox
from pagelcd.facts import PANELS

DISPLAY = {(panel.row["width"], panel.row["height"]) for panel in PANELS.values() if panel.row} | {
    (64, 32), (64, 48), (72, 40), (96, 16), (192, 64), (256, 64)}
SIZES = sorted(DISPLAY | {size[::-1] for size in DISPLAY})
USUAL = illustrate.STATUS
WIDEST = status_screen.Status("kitchen-weather-station", "23:59", "2001:db8:1234:5678::abcd:17",
                              100, 105, 100, 100)
BARE = status_screen.Status("pi", "00:00", None, 0, None, 9, None)


def use_fonts(monkeypatch, folder):
    monkeypatch.setattr(fonts, "FOLDER", folder)
    for module, name in (fonts, "built_in"), (fonts, "_open"), (status_screen, "pages"):
        monkeypatch.setattr(module, name, functools.cache(getattr(module, name).__wrapped__))


@pytest.fixture(params=["arm64", pytest.param("armel", marks=pytest.mark.deep)])
def arch(request, monkeypatch):
    """Debian 13's, and Debian 12's"""
    use_fonts(monkeypatch, guestctl.fonts_folder(request.param))
    return request.param


def as_picture(rows, width):
    return bitmaps.draw(width, len(rows), lambda x, y: rows[y] >> width - 1 - x & 1)


def drawn(lines, width=128, height=64, pixels=None, center=False):
    box = TextBox(Content(lines, size=pixels, center=center), width, height)
    box.fill(terminal.page_of(lines))
    return as_picture(box.rows(0), width)


def fit(lines, width, height):
    lines = list(map(text.cells, lines))
    sizes = [fonts.built_in(*size) for size in fonts.SIZES if size[1] <= height]
    font = text.choose_font(sizes, lines, width, height)
    return font, [piece for line in lines for piece in text.wrap(line, width, font.advance)]


@pytest.mark.parametrize("lines, size", [
    (["21°C"], (32, 64)), (["Hello"], (16, 32)), (["a", "b"], (16, 32)), (["9 letters"], (12, 24)),
    (["Grüße", "aus", "Köln"], (8, 16)), (["x" * 17], (6, 12)), (["é"] * 5, (6, 12)),
    (["%s $HOME \\n"] * 6, (5, 8)), (["x" * 25], (5, 8))])
def test_text_is_in_the_largest_font_that_fits(arch, lines, size):
    assert drawn(lines) == guestctl.spleen_picture(lines, size, arch=arch)


@pytest.mark.parametrize("line, shown", [
    ("\033[31mred\033[0m\033[K", "red"), ("a\0\ab", "ab"), ("a\tb", "a       b"),
    ("e\u0301\u200b", "é"), ("\udcff\u202f.", "? ."), ("short      ", "short")])
def test_what_is_no_character_of_the_font(arch, line, shown):
    assert drawn([line]) == drawn([shown])


LETTERS = ("".join(map(chr, [*range(0xa1, 0xad), *range(0xae, 0x180), *range(0x410, 0x450),
                             *range(0x391, 0x3a2), *range(0x3a3, 0x3ca)]))
           + "ȘșȚțЁёЄєІіЇїҐґЎўЂђЉљάέήίόύώ‘’“”„–—…•€™←↑→↓≠≤≥▶⏵⏸⏹❚⏺⏮⏭")


@pytest.mark.parametrize("size", fonts.SIZES)
def test_latin_greek_cyrillic_and_signs_need_no_optional_font(arch, monkeypatch, size):
    monkeypatch.setattr(fonts, "FALLBACKS", [one for one in fonts.FALLBACKS
                                             if one[0] != "fonts-unifont"])
    font = fonts.font(*size, LETTERS)
    assert font.lacks(LETTERS) == []
    # Few letters look alike, and only those of different alphabets may.
    assert len({tuple(font.line(letter, size[0])) for letter in LETTERS}) > 0.8 * len(LETTERS)


@pytest.mark.parametrize("size", fonts.SIZES[1:])
def test_no_letter_loses_a_pixel(arch, size):
    """FreeType draws these with room to spare."""
    _, file, _ = fonts.SMALL_SIGNS if size == fonts.SMALLEST else fonts.TERMINUS
    face = ImageFont.truetype(fonts.FOLDER / file, size[1])
    font = fonts.built_in(*size, mixed=True)
    assert [sum(map(int.bit_count, font.line(letter, size[0]))) for letter in "ЩŁġÅ€"] == [
        sum(map(bool, face.getmask(letter, "1"))) for letter in "ЩŁġÅ€"]


@pytest.mark.parametrize("line, height, rows", [
    ("你好", 64, 1), ("こんにちは", 24, 1), ("안녕하세요 세계", 16, 1), ("今日は晴れです。" * 3, 16, 3)])
def test_a_wide_character_has_two_cells(arch, line, height, rows):
    font, lines = fit([line], 128, 64)
    assert (font.height, len(lines), font.lacks("".join(lines))) == (height, rows, [])
    assert "".join(lines) == line and max(map(font.length, lines)) <= 128


def test_what_no_font_has_is_a_question_mark_and_names_the_package(arch, monkeypatch, tmp_path):
    for folder in "consolefonts", "fonts/X11", "fonts/opentype/terminus":
        (tmp_path / folder).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / folder).symlink_to(fonts.FOLDER / folder)
    use_fonts(monkeypatch, tmp_path)
    font, lines = fit(["a漢"], 128, 64)
    assert font.lacks(lines[0]) == ["漢"] and font.line(lines[0], 128) == font.line("a? ", 128)
    assert fonts.advice().endswith("'sudo apt install fonts-unifont'")


@pytest.mark.parametrize("size", [(128, 32), (128, 64), (84, 48), (128, 128)])
@pytest.mark.parametrize("sentence", ["Print done in 2h 13min and 20 s, 14 g used", "a b " * 20])
def test_shorter_text_is_never_smaller(arch, size, sentence):
    heights = [fit([sentence[:length]], *size)[0].height for length in range(1, len(sentence))]
    assert heights == sorted(heights, reverse=True)


MONTH = ["   December 2026", "Su Mo Tu We Th Fr Sa", "       1  2  3  4  5"]


@pytest.mark.parametrize("lines, options, size, shown", [
    (["Door is open, please close it", "", " "], {}, (8, 16), ["Door is open,", "please close it"]),
    (MONTH, {}, (6, 12), MONTH), (["Hello world"], {"pixels": 8}, (5, 8), ["Hello world"]),
    (["Hello world"], {"pixels": 15}, (6, 12), ["Hello world"]),
    (["Hello world"], {"pixels": 32}, (16, 32), ["Hello", "world"]),
    (["Hello world"], {"pixels": 999}, (32, 64), ["Hell"]),
    (["ab", "abcd"], {"pixels": 16, "center": True}, (8, 16), ["", "       ab", "      abcd"])])
def test_wrapping_sizes_and_centring(arch, lines, options, size, shown):
    assert drawn(lines, **options) == guestctl.spleen_picture(shown, size, arch=arch)


def test_no_character_is_blank_in_the_smallest_font(arch):
    font = fonts.font(5, 8)
    assert [chr(code) for code in [*range(0x21, 0x7f), *range(0xa1, 0x180)]
            if not any(font.line(chr(code), 5))] == []
    assert font.line("°", 5) != font.line("?", 5)


def test_a_long_line_wraps_in_the_smallest_font(arch):
    long = ["the quick brown fox jumps over", "", "x" * 26, "192.168.178.200"]
    font, lines = fit(long, 64, 64)
    assert (font.width, lines) == (5, ["the quick", "brown fox", "jumps over", "", "x" * 12,
                                       "x" * 12, "xx", "192.168.178.", "200"])


@pytest.mark.parametrize("status", [USUAL, WIDEST, BARE], ids=["usual", "widest", "bare"])
def test_the_status_loses_no_character_on_any_display_in_any_shift(arch, status):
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


def test_the_status_on_the_usual_display(arch):
    assert status_screen.pages(USUAL, 128, 64) == (fonts.font(6, 12), [[
        "raspberrypi     14:05", "192.168.1.23         ", "CPU   12%        48°C",
        "RAM   34%   Disk  56%"]])
    assert [len(status_screen.pages(USUAL, *size)[1])
            for size in ((128, 32), (84, 48), (64, 32))] == [1, 1, 2]


@pytest.mark.parametrize("arch", ["arm64"], indirect=True)
def test_the_manual_shows_that_status(arch):
    assert bitmaps.read_png(illustrate.STATUS_IMAGE) == illustrate.status()


@pytest.mark.parametrize("wears, height, places", [(True, 64, 4), (True, 32, 4), (False, 64, 1)])
def test_only_an_oled_shifts(arch, monkeypatch, wears, height, places):
    minutes = itertools.count(step=60)
    monkeypatch.setattr(status_screen, "Status", lambda *_: USUAL)
    monkeypatch.setattr(status_screen.time, "monotonic", lambda: next(minutes))
    frames = itertools.islice(status_screen.frames(128, height, wears, None), 8)
    assert len(set(map(tuple, frames))) == places


def test_the_disk_is_the_one_asked_for(arch, monkeypatch):
    asked = []
    monkeypatch.setattr(status_screen.host, "disk_percent", lambda path: asked.append(path) or 7)
    assert next(status_screen.frames(128, 64, False, None, "/srv/data")) and asked == ["/srv/data"]


def test_spleens_own_uncompressed_files_will_do(monkeypatch, tmp_path):
    packed = guestctl.fonts_folder() / "consolefonts/spleen-8x16.psfu.gz"
    (tmp_path / "consolefonts").mkdir()
    (tmp_path / "consolefonts" / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    use_fonts(monkeypatch, tmp_path)
    assert drawn(["Hello"], pixels=16) == guestctl.spleen_picture(["Hello"], (8, 16))
    monkeypatch.setattr(_console_font, "_checked", lambda font, name, panel: font)
    assert _console_font.named("spleen-8x16", None).height == 16


@pytest.mark.parametrize("action, package, otherwise", [
    (lambda: fonts.font(5, 8), "fonts-spleen", "spleen-5x8.psfu.gz is missing; see Fonts in"),
    (lambda: fonts.source(fonts.TERMINUS, 8, 16), "python3-pil", "install Pillow with FreeType"),
    (lambda: sys.exit(fonts.advice()), "python3-pil xfonts-base fonts-unifont", "see Fonts in"),
    (lambda: picture_svg.to_png(b"", 8, 8), "librsvg2-bin", "install librsvg"),
    (lambda: importlib.import_module("pagelcd.luma"), "python3-luma.core", "install luma.core")])
def test_apt_is_named_only_where_there_is_one(monkeypatch, tmp_path, action, package, otherwise):
    terminus = tmp_path / fonts.TERMINUS[1]
    terminus.parent.mkdir(parents=True)
    terminus.touch()
    use_fonts(monkeypatch, tmp_path)
    monkeypatch.setenv("PATH", "/nowhere")
    monkeypatch.setitem(sys.modules, "PIL", None)
    monkeypatch.setitem(sys.modules, "PIL._imagingft", None)
    for apt, words in (terminus, f"run 'sudo apt install {package}'"), (tmp_path / "no", otherwise):
        monkeypatch.setattr(output, "APT", apt)
        with pytest.raises((Error, ImportError, SystemExit), match=words) as raised:
            action()
        assert ("apt " in str(raised.value)) == apt.exists()
