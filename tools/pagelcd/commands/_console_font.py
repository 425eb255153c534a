# SPDX-License-Identifier: GPL-2.0
"""Which font a display's console gets."""

import os
import re
from pathlib import Path

from .. import Error
from ..draw import console_fonts, fonts
from ..draw.font_files import Psf
from ..output import complain
from ..system import monitor, storage, terminal_font, terminals
from ..system.panels import RunningPanel

# The font from --font is copied to NAME.psf: in CHOSEN until the next boot, in SAVED for later.
CHOSEN, SAVED = monitor.STATE / "fonts", storage.FOLDER / "console"
ROTATION = Path("/sys/class/graphics/fbcon/rotate")
SIZES = [f"{width}x{height}" for width, height in console_fonts.SIZES]
# Before this Linux a glyph has at most 32x32 pixels.
TALL_GLYPHS_SINCE = 6, 3


def _room(panel: RunningPanel) -> tuple[int, int]:
    """Return the largest glyph size. If fbcon rotates the text, a glyph must fit both ways."""
    width, height = terminals.size(panel.need_fb())
    is_turned = ROTATION.exists() and int(ROTATION.read_text()) % 2
    return (min(width, height),) * 2 if is_turned else (width, height)


def _checked(font: Psf, name: object, panel: RunningPanel) -> Psf:
    linux = tuple(map(int, re.findall(r"\d+", os.uname().release)[:2]))
    most = (terminal_font.MAX_WIDTH, terminal_font.MAX_HEIGHT) if linux >= TALL_GLYPHS_SINCE else (
        terminal_font.PITCH, terminal_font.PITCH)
    for (width, height), what in (_room(panel), f"{panel.name} has"), (most, "this kernel takes"):
        if font.width > width or font.height > height:
            raise Error(f"the font {name} is too large: a character has {font.width}x{font.height} "
                        f"pixels, and {what} {width}x{height}")
    if len(font.glyphs) > terminal_font.MAX_GLYPHS:
        raise Error(f"the font {name} has {len(font.glyphs)} glyphs, and the console holds "
                    f"{terminal_font.MAX_GLYPHS}")
    return font


def named(word: str, panel: RunningPanel) -> Psf:
    """Take a size, a file, or the name of a file in Debian's folder, as setfont does."""
    if word.lower() in SIZES:
        size = list(console_fonts.SIZES)[SIZES.index(word.lower())]
        return _checked(console_fonts.build(size), word, panel)
    files = [Path(word), *(fonts.FOLDER / f"consolefonts/{word}{end}"
                           for end in ("", ".psf.gz", ".psfu.gz", ".psf", ".psfu"))]
    if file := next(filter(Path.exists, files), None):
        return _checked(console_fonts.from_file(file), word, panel)
    raise Error(f"there is no font {word}; give a font file, or one of the sizes {' '.join(SIZES)}")


def _default(panel: RunningPanel) -> Psf:
    if any(side > most for side, most in zip(console_fonts.DEFAULT, _room(panel))):
        return named(SIZES[0], panel)
    spleen = fonts.source(fonts.SPLEEN, *console_fonts.DEFAULT)
    try:
        return console_fonts.build(console_fonts.DEFAULT)
    except Error as error:
        complain(f"warning: the console has little more than ASCII: {error}")
        return console_fonts.build(console_fonts.DEFAULT, [spleen])


def _file(folder: Path, panel: RunningPanel) -> Path:
    return folder / f"{panel.name}.psf"


def current(panel: RunningPanel) -> Psf:
    """Fall back to the default if the chosen font is unusable, so that a console still starts."""
    for file in filter(Path.exists, (_file(CHOSEN, panel), _file(SAVED, panel))):
        try:
            return _checked(console_fonts.from_file(file), file, panel)
        except Error as error:
            complain(f"warning: {error}; choose another with --font")
    return _default(panel)


def choose(panel: RunningPanel, font: Psf) -> None:
    storage.write(_file(CHOSEN, panel), font.to_bytes())


def save(panel: RunningPanel) -> None:
    if _file(CHOSEN, panel).exists():
        storage.write(_file(SAVED, panel), _file(CHOSEN, panel).read_bytes())


def forget(panel: RunningPanel | None) -> None:
    """With no panel, delete the fonts of all displays."""
    for folder in CHOSEN, SAVED:
        for file in folder.glob(f"{panel.name if panel else '*'}.psf"):
            file.unlink()
