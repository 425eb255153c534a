# SPDX-License-Identifier: GPL-2.0
"""What the tests that run pagelcdctl on the emulated Pi share."""

import gzip
import io
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, PcfFontFile

from pagelcd.draw import fonts, pattern
from . import bitmaps, initramfs
from .checkout import TOP, sources
from .pi import Pi, Run

PACKAGES = ("python3", "kbd", "fonts-spleen", "python3-psutil")
FONTS = ("fonts-spleen", "fonts-terminus-otb", "xfonts-base", "fonts-unifont")
# The console needs Pillow for all but Spleen's characters.
CONSOLE_PACKAGES = (*PACKAGES, "python3-pil")
# Without kbd, so that nothing can lean on its programs
SHOW_PACKAGES = ("python3-luma.oled", "python3", "fonts-spleen", "python3-psutil")

# Takes fb0 and the consoles before any panel, as the firmware's HDMI framebuffer does.
HDMI = """
/ { framebuffer@3d000000 {
    compatible = "simple-framebuffer";
    reg = <0x3d000000 0x4b000>;
    width = <320>; height = <240>; stride = <1280>; format = "a8r8g8b8";
}; };
"""

FUNCTIONS = """
# say NAME COMMAND...: record what a command prints and its exit status.
say() {
    echo "<$1>"; name=$1; shift
    if "$@" 2>&1; then echo "exit 0"; else echo "exit $?"; fi
    echo "</$name>"
}

# Snap while "pagelcdctl test" shows its pattern.
snap_test() {
    pagelcdctl test --seconds 3 | { read -r _; snap "$1" 1; cat >/dev/null; }
}

# pagelcdctl itself leaves no caches.
python3 -c "import sys; sys.path[0] = '$(dirname "$(readlink -f "$(which pagelcdctl)")")'
import pagelcd.cli, pagelcd.draw.status_screen; pagelcd.cli._parser().format_help()"
"""

# Takes a node's path and Python's arguments. As in Docker, sysfs is read-only, the device tree is
# hidden, and fb0 is the only device.
CONTAINER = """
numbers=$(tr : ' ' </sys/class/graphics/fb0/dev)
mount --make-rprivate /
mount -t tmpfs none /sys/firmware; mount -o remount,bind,ro /sys; mount -t tmpfs none /dev
mknod /dev/null c 1 3; mkdir -p "$(dirname "$1")"; mknod "$1" c $numbers
shift; python3 "$@"
"""


def with_pagelcdctl(pi: Pi, packages: tuple[str, ...] = PACKAGES) -> Pi:
    """Add the checkout's pagelcdctl, without installing it."""
    tool = {f"usr/local/bin/{path.relative_to(TOP / 'tools')}": path
            for path in sources("tools/pagelcdctl", "tools/pagelcd/**/*.py")}
    return replace(pi, packages=packages, files={**tool, **console_fonts(), **pi.files})


def said(run: Run, name: str) -> list[str]:
    return run.output.split(f"<{name}>\n")[1].split(f"</{name}>")[0].splitlines()


def pattern_picture(width: int = 128, height: int = 64) -> bitmaps.Picture:
    dark = pattern.marks(width, height)
    return bitmaps.draw(width, height, lambda x, y: (x, y) not in dark)


def fonts_folder(arch: str = "arm64") -> Path:
    return initramfs.packages(*FONTS, arch=arch) / "root/usr/share"


def fallback_fonts(arch: str) -> initramfs.Files:
    """Their whole packages would not fit in a Pi Zero's memory."""
    return {f"usr/share/{file}": fonts_folder(arch) / file for _, file, _ in fonts.FALLBACKS}


def console_fonts(*sizes: str) -> initramfs.Files:
    """Those of xfonts-base, whose dependencies would be of no use"""
    files = [f"fonts/X11/misc/{size}.pcf.gz" for size in ("5x8", *sizes)]
    return {f"usr/share/{file}": fonts_folder() / file for file in files}


def spleen() -> bitmaps.Font:
    return bitmaps.psf_font(fonts_folder() / "consolefonts/spleen-5x8.psfu.gz")


def spleen_picture(lines: list[str], size: tuple[int, int], width: int = 128, height: int = 64,
                   arch: str = "arm64") -> bitmaps.Picture:
    """Draw white text on black from the font's X11 edition, which pagelcdctl does not read."""
    across, down = size
    file = fonts_folder(arch) / f"fonts/X11/misc/spleen-{across}x{down}.pcf.gz"
    glyphs = PcfFontFile.PcfFontFile(io.BytesIO(gzip.decompress(file.read_bytes()))).glyph

    def is_white(x: int, y: int) -> object:
        glyph = glyphs[ord("".join(lines[y // down:][:1])[x // across:][:1] or " ")]
        return glyph and glyph[3].getpixel((x % across, y % down))

    return bitmaps.draw(width, height, is_white)


def fixed_picture(lines: list[str], width: int, height: int) -> bitmaps.Picture:
    """Draw white text on black in X11's font Fixed, a whole line at a time."""
    face = ImageFont.truetype(fonts_folder() / f"fonts/X11/misc/{width}x{height}.pcf.gz", height,
                              layout_engine=ImageFont.Layout.BASIC)
    image = Image.new("1", (128, 64))
    for row, line in enumerate(lines):
        ImageDraw.Draw(image).text((0, row * height), line, 1, face)
    return bitmaps.draw(128, 64, lambda x, y: image.getpixel((x, y)))


def console_picture(lines: list[str], width: int = 128, height: int = 64) -> bitmaps.Picture:
    """What "pagelcdctl console" makes of some text."""
    return bitmaps.inverted(spleen().render(lines, width, height))
