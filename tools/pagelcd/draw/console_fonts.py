# SPDX-License-Identifier: GPL-2.0
"""Fonts for the console, put together from Debian's."""

from collections.abc import Sequence
from pathlib import Path

from .. import Error
from . import font_files, fonts, pack
from .font_files import ASCII, Glyph, Psf, Source
from .fonts import FIXED, SPLEEN, TERMINUS

DEFAULT = 5, 8
# Each character comes from the first family that has it.
SIZES = {(4, 6): [FIXED], (5, 8): [SPLEEN, FIXED], (6, 10): [FIXED], (6, 12): [FIXED],
         (8, 13): [FIXED], (8, 16): [TERMINUS, SPLEEN], (10, 20): [FIXED],
         (12, 24): [TERMINUS, SPLEEN], (16, 32): [TERMINUS, SPLEEN]}

# The console holds 512 glyphs. Each has the same index in every size, so that the text on the
# screen survives a change of font. ASCII and Latin-1 are at the indexes that programs expect.
GLYPHS = ("\ufffd─│┌┐└┘├┤┬┴┼═║╔╗╚╝╠╣╦╩╬█▀▄▌▐░▒▓◆" + ASCII[32:127]
          + "■←↑→↓‘’“”„…–—•€≤≥≠⎺⎻⎼⎽▲▼►◄™●▁▂▃▅▆" + "".join(map(chr, range(0xa0, ord("ž") + 1)))
          + "ΆΈΉΊΌΎΏΐΓΔΘΛΞΠΣΦΨΩάέήίΰαβγδεζηθικλμνξπρςστυφχψωϊϋόύώ"
          + "ЂЃЄЉЊЋЌЎЏБГДЖЗИЙЛПУФЦЧШЩЪЫЬЭЮЯбвгджзийклмнптфцчшщъыьэюяђѓєљњћќўџҐґ")
# Each key looks like its value, and shares that glyph.
ALIKE = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧΪΫοАВЕКМНОРСТХЁЅІЇЈаеорсухёѕіїјȘșȚț╭╮╰╯━┃‐‑−‚▶◀▮▇♦\u2126",
                 "ABEZHIKMNOPTYXÏŸoABEKMHOPCTXËSIÏJaeopcyxësiïjŞşŢţ┌┐└┘─│---,►◄■█◆Ω", strict=True))
# A font that lacks a key gets the glyph of its value.
STAND_INS = dict(zip("\ufffd\xa0▲▼►◄●—⎺⎻⎼⎽▁▂▃▅▆", "? ↑↓→←•─¯──__▄▄▄█", strict=True))


def build(size: tuple[int, int], sources: Sequence[Source] = ()) -> Psf:
    width, height = size
    sources = sources or [fonts.source(family, width, height) for family in SIZES[size]]

    def find(character: str) -> Glyph:
        return next(filter(None, (source(one) for one in character + STAND_INS.get(character, "")
                                  for source in sources)), [])

    found = {character: find(character) for character in GLYPHS}
    names = {character: character for character in GLYPHS if found[character]}
    for character, model in ALIKE.items():
        if model in names:
            names[model] += character
    return Psf(width, height, [pack((int(row, 2) for row in glyph or "0" * height), width, True)
                               for glyph in found.values()],
               [names.get(character, "") for character in GLYPHS])


def from_file(file: Path) -> Psf:
    """A PSF file is taken whole. From another bitmap font come the characters in GLYPHS."""
    data = font_files.read(file)
    if data.startswith(font_files.PSF_MAGICS):
        return font_files.parse_psf(file, data)
    if not (face := font_files.bitmap_face(file, data)):
        raise Error(f"{file} is an outline font; the console needs a BDF, PCF or PSF file")
    width = max((len(row) for one in ASCII[32:127] for row in face.glyph(one)), default=1)
    return build((width, face.height), [fonts.in_cells(face, width, face.height)])
