# SPDX-License-Identifier: GPL-2.0
"""The characters that web pages and word processors put in place of plain ones."""

import re
import unicodedata

# By Unicode's categories: spaces, invisible marks, dashes and quotation marks
STAND_INS = {"Zs": " ", "Zl": " ", "Zp": " ", "Cf": "", "Pd": "-", "Pi": '"', "Pf": '"'}
OTHERS = {"\N{MINUS SIGN}": "-", "\N{DOUBLE LOW-9 QUOTATION MARK}": '"'}
NOT_PLAIN = re.compile(r"[^\t -~]")


def _decoded(character: str) -> str:
    """A byte that is not UTF-8 is taken to come from Windows."""
    data = character.encode(errors="surrogateescape")
    return data.decode("cp1252", "replace") if len(data) == 1 else character


def _meant(found: re.Match[str]) -> str:
    character = _decoded(found[0])
    meant = OTHERS.get(character) or STAND_INS.get(unicodedata.category(character),
                                                   unicodedata.normalize("NFKC", character))
    return meant if meant.isascii() else found[0]


def plain(text: str) -> str:
    """Give the text as its writer saw it. What has no plain form stays."""
    return NOT_PLAIN.sub(_meant, text)


def first_odd(text: str) -> str:
    """Name the first character that is not plain, and where it is."""
    if not (found := NOT_PLAIN.search(text)):
        return ""
    character = _decoded(found[0])
    name = unicodedata.name(character, "control character").lower()
    return f"column {found.start() + 1} has the character U+{ord(character):04X}, {name}"
