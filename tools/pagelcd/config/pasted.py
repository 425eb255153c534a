# SPDX-License-Identifier: GPL-2.0
"""The characters that web pages and word processors put in place of plain ones."""

import re
import unicodedata

# The keys are Unicode's categories of spaces, invisible marks, dashes and quotation marks.
BY_CATEGORY = {"Zs": " ", "Zl": " ", "Zp": " ", "Cf": "", "Pd": "-", "Pi": '"', "Pf": '"'}
OTHERS = {"\N{MINUS SIGN}": "-", "\N{DOUBLE LOW-9 QUOTATION MARK}": '"'}
NOT_PLAIN = re.compile(r"[^\t -~]")
# errors="surrogateescape" turns each byte that is not UTF-8 into one of these.
RAW_BYTES = range(0xdc80, 0xdd00)
NOT_UTF8 = "that is not UTF-8"


def _meant(found: re.Match[str]) -> str:
    character = found[0]
    meant = OTHERS.get(character) or BY_CATEGORY.get(unicodedata.category(character),
                                                     unicodedata.normalize("NFKC", character))
    return meant if meant.isascii() else character


def plain(text: str) -> str:
    """Give the text as its writer saw it. What has no plain form stays."""
    return NOT_PLAIN.sub(_meant, text)


def name_first_odd(text: str) -> str:
    """Name the first character that is not plain, and where it is."""
    if not (found := NOT_PLAIN.search(text)):
        return ""
    column, code = found.start() + 1, ord(found[0])
    if code in RAW_BYTES:
        return f"column {column} has a byte {NOT_UTF8}, {code & 0xff:#x}"
    name = unicodedata.name(found[0], "control character").lower()
    return f"column {column} has the character U+{code:04X}, {name}"
