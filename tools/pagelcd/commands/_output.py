# SPDX-License-Identifier: GPL-2.0
"""Writes a picture file, for "show --output" and "screenshot"."""

import io
from pathlib import Path

from .. import Error
from ..config.overlay import Overlay
from ..draw import pack, unpack
from ..draw.screen import Content
from ..output import apt_or
from ..system import panels, storage, terminals
from ._frames import Canvas, Show

# With no --panel and no running display, the picture is for a 128x64 LCD.
DEFAULT_OVERLAY = "gy12864"


def check(file: Path) -> None:
    if file.suffix.lower() not in (".png", ".pbm"):
        raise Error(f"{file}: the file's name must end in .png or .pbm")


def write(file: Path, pbm: bytes) -> None:
    """Replace the file in one step, so that a failure leaves it as it was."""
    data = io.BytesIO(pbm)
    if file.suffix.lower() == ".png":
        try:
            from PIL import Image
        except ImportError:
            raise Error(f"a PNG needs Pillow; {apt_or('python3-pil', 'install it')}, or write a "
                        ".pbm") from None
        Image.open(io.BytesIO(pbm)).save(data := io.BytesIO(), "PNG")
    storage.write(file.resolve(), data.getvalue(), keep_mode=True)


def _display(root: Path, wanted: str | None) -> tuple[int, int, bool, bool]:
    """Return the width and height, whether it is an OLED, and whether it has invert set."""
    if any(not wanted or panel.is_called(wanted) for panel in panels.bound(root)):
        panel = panels.one(root, wanted)
        return *terminals.size(panel.need_fb()), panel.emissive, panel.read("invert") == "1"
    model, *params = (wanted or DEFAULT_OVERLAY).removeprefix("pagelcd-").split(",")
    overlay = Overlay(model, tuple(params))
    overlay.check()
    values, (width, height) = overlay.effective, overlay.size
    if values["rotate"] % 180:
        width, height = height, width
    return width, height, bool(values["emissive"]), bool(values["invert"])


def draw(file: Path, content: Content, root: Path, wanted: str | None) -> None:
    """Write the first frame, as someone who looks at the display would see it."""
    check(file)
    width, height, emissive, inverts = _display(root, wanted)
    bitmap = Show(content, Canvas(width, height, emissive != inverts)).first_frame()
    # A set bit is white in the bitmap, unless the driver inverts it, and black in a PBM.
    write(file, b"P4\n%d %d\n" % (width, height) + pack(unpack(bitmap, width, height), width,
                                                        inverts))
