# SPDX-License-Identifier: GPL-2.0
"""Fonts for the console, put together from Debian's."""

from collections.abc import Callable, Sequence

from . import fonts
from .font_files import Psf, Source

Family = Callable[[int, int], Source]

DEFAULT = 5, 8
# Each character comes from the first family that has it.
SIZES: dict[tuple[int, int], Sequence[Family]] = {
    (4, 6): [fonts.fixed], (5, 8): [fonts.spleen, fonts.fixed], (6, 10): [fonts.fixed],
    (6, 12): [fonts.fixed], (8, 13): [fonts.fixed], (8, 16): [fonts.terminus, fonts.spleen],
    (10, 20): [fonts.fixed], (12, 24): [fonts.terminus, fonts.spleen],
    (16, 32): [fonts.terminus, fonts.spleen]}


def _span(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


# The console holds 512 glyphs. Each has one place in every size, so that the text on show
# survives a change of font, and ASCII and Latin-1 have the places that programs expect.
GLYPHS = ("\ufffd─│┌┐└┘├┤┬┴┼═║╔╗╚╝╠╣╦╩╬█▀▄▌▐░▒▓◆" + _span(" ", "~")
          + "■←↑→↓‘’“”„…–—•€≤≥≠⎺⎻⎼⎽▲▼►◄™●▁▂▃▅▆" + _span("\xa0", "ž")
          + "ΆΈΉΊΌΎΏΐΓΔΘΛΞΠΣΦΨΩάέήίΰαβγδεζηθικλμνξπρςστυφχψωϊϋόύώ"
          + "ЂЃЄЉЊЋЌЎЏБГДЖЗИЙЛПУФЦЧШЩЪЫЬЭЮЯбвгджзийклмнптфцчшщъыьэюяђѓєљњћќўџҐґ")
# Characters that look like one of those, and share its glyph
ALIKE = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧΪΫοАВЕКМНОРСТХЁЅІЇЈаеорсухёѕіїјȘșȚț╭╮╰╯━┃‐‑−‚▶◀▮▇♦\u2126",
                 "ABEZHIKMNOPTYXÏŸoABEKMHOPCTXËSIÏJaeopcyxësiïjŞşŢţ┌┐└┘─│---,►◄■█◆Ω", strict=True))
# For the families that lack them
STAND_INS = dict(zip("\ufffd\xa0▲▼►◄●—⎺⎻⎼⎽▁▂▃▅▆", "? ↑↓→←•─¯──__▄▄▄█", strict=True))


def build(size: tuple[int, int], families: Sequence[Family] = ()) -> Psf:
    width, height = size
    sources = [family(width, height) for family in families or SIZES[size]]

    def rows(character: str) -> list[int] | None:
        return next(filter(None, (source(one) for one in character + STAND_INS.get(character, "")
                                  for source in sources)), None)

    found = {character: rows(character) for character in GLYPHS}
    names = {character: character for character in GLYPHS if found[character]}
    for character, model in ALIKE.items():
        if model in names:
            names[model] += character
    return Psf(width, height,
               [b"".join((row << -width % 8).to_bytes(-(-width // 8), "big")
                         for row in glyph or [0] * height) for glyph in found.values()],
               [names.get(character, "") for character in GLYPHS])
