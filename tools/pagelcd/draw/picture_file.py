# SPDX-License-Identifier: GPL-2.0
"""Reads a picture's file, within the memory that a Pi Zero has."""

import io
import math
import re
import struct
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, cast

from .. import Error
from ..output import apt_or
from . import picture_svg

try:
    from PIL import Image, ImageOps, UnidentifiedImageError
except ImportError:
    raise Error(f"pictures need Pillow; {apt_or('python3-pil', 'install it')}") from None

MAX_MEGABYTES = 32
# A JPEG is reduced as it is decoded. An ICO and an APNG take their memory as they are opened.
MAX_MEGAPIXELS = {"a picture": 16, "a JPEG": 128, "an ICO": 1, "an APNG": 8}
# Each row costs a pointer, and a decoder holds several rows.
MAX_SIDE = 65535
# The file and its decoder may use this much. With Python and our copies, that is under 150 MB.
MEMORY_MEGABYTES = 100
# A larger picture is reduced as it is read, a band at a time.
KEPT_PIXELS, BAND_PIXELS = 1 << 21, 1 << 18
# A JPEG or an SVG is decoded with this many pixels across for each of the display's.
DETAIL = 4
# Pillow knows more formats, but for some of them it runs another program.
FORMATS = "PNG", "JPEG", "GIF", "BMP", "PPM", "XBM", "ICO", "TIFF", "WEBP"
XBM_COMMENTS = re.compile(rb"(?:\s*(?:/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|//[^\n]*\n))+")


class Picture(NamedTuple):
    """A decoded picture, turned upright, and reduced if it was large."""

    image: Image.Image  # Its mode is "RGBA".
    has_more: bool  # The file has more frames or pages.
    format: str | None
    pixels: int  # The file has this many in its first frame.


def name(file: Path) -> str:
    return "standard input" if str(file) == "-" else str(file)


def read(file: Path) -> bytes:
    with open(sys.stdin.fileno() if str(file) == "-" else file, "rb") as stream:
        data = stream.read((MAX_MEGABYTES << 20) + 1)
    if len(data) > MAX_MEGABYTES << 20:
        raise Error(f"{name(file)} is too large: the most is {MAX_MEGABYTES} MB")
    return data


def _decoder_bytes(image: Image.Image, pixels: int, data: bytes) -> float:
    """Estimate what decoding takes, for a picture that had this many pixels before any draft."""
    decoded = image.width * image.height * (1 if image.mode in ("1", "L", "P") else 4)
    if image.format == "WEBP":
        # libwebp holds two canvases and a copy of the file. Python holds a copy and the image.
        return 4 * decoded + len(data)
    if image.info.get("progressive"):
        # libjpeg keeps every coefficient, in two bytes, at whatever size it decodes.
        samples: list[int] = [across * down for _, across, down, _ in cast(Any, image).layer]
        return decoded + 2 * pixels * sum(samples) / max(samples)
    # libtiff may unpack all of it as one strip.
    return decoded * (2 if image.format == "TIFF" and image.info["compression"] != "raw" else 1)


def _deep_scale(image: Image.Image) -> float:
    """Pillow would clip greys of more than eight bits, not scale them."""
    if image.mode != "F":
        return 1 / 257
    most = cast(float, image.getextrema()[1])
    return 255 / (1 if most <= 1 else max(most, 255))


def _reduced(image: Image.Image) -> Image.Image:
    """Convert to mode "RGBA", with at most about KEPT_PIXELS pixels."""
    times = math.ceil(math.sqrt(image.width * image.height / KEPT_PIXELS))
    scale = _deep_scale(image) if image.mode[0] in "IF" else 0
    reduced = Image.new("RGBA", (-(-image.width // times), -(-image.height // times)))
    step = times * max(1, BAND_PIXELS // times // image.width)
    for top in range(0, image.height, step):
        band = image.crop((0, top, image.width, min(top + step, image.height)))
        if scale:
            band = band.convert("F").point(lambda grey: grey * scale).convert("L")
        reduced.paste(band.convert("RGBA").reduce(times), (0, top // times))
    return reduced


def check_size(image: Image.Image, data: bytes, pixels: int = 0, copies: int = 0) -> None:
    """Refuse what would take too much memory, counting this many more RGBA copies."""
    pixels = pixels or image.width * image.height
    if max(image.size) > MAX_SIDE:
        raise Error(f"too large: the most is {MAX_SIDE} pixels on a side")
    needed = _decoder_bytes(image, pixels, data) + 4 * copies * pixels
    room = (MEMORY_MEGABYTES << 20) - len(data)
    if needed > room:
        still = "a progressive" if image.info.get("progressive") else "a"
        kind = f"{'an animated' if copies else still} {image.format}"
        raise Error(f"too large: {kind} of {pixels / 1e6:.1f} megapixels needs too much memory, "
                    f"and the most is {pixels * room // needed // 1e5 / 10} megapixels; "
                    "make it smaller first")


def open_image(data: bytes) -> Image.Image:
    # Pillow does not recognise an XBM that starts with a comment.
    comments = XBM_COMMENTS.match(data, endpos=1 << 16)
    return Image.open(io.BytesIO(data[comments.end():] if comments else data), formats=FORMATS)


def upright(image: Image.Image) -> Image.Image:
    """Decode the current frame, for a Picture."""
    image.load()
    reduced = _reduced(image)
    reduced.info["exif"] = image.getexif().tobytes() if image.format != "TIFF" else b""
    return ImageOps.exif_transpose(reduced) or reduced


def _kind(data: bytes) -> str:
    if data.startswith(b"\x89PNG") and data.find(b"acTL", 0, data.find(b"IDAT")) > 0:
        return "an APNG"
    return {b"\xff\xd8\xff": "a JPEG", b"\0\0\1": "an ICO"}.get(data[:3], "a picture")


@contextmanager
def decoding(file: Path, data: bytes) -> Iterator[None]:
    """Limit the pixels, and turn whatever goes wrong into an Error that names the file."""
    kind, usual = _kind(data), Image.MAX_IMAGE_PIXELS
    Image.MAX_IMAGE_PIXELS = most = MAX_MEGAPIXELS[kind] << 20
    try:
        # Pillow fills an APNG's background before it checks the size.
        if kind == "an APNG" and math.prod(struct.unpack_from(">II", data, 16)) > most:
            raise Image.DecompressionBombError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            yield
        return
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        reason = f"too large: the most for {kind} is {MAX_MEGAPIXELS[kind]} megapixels"
    except MemoryError:
        reason = "too large: the memory ran out"
    except Error as error:
        reason = str(error)
    except UnidentifiedImageError:
        reason = f"no picture in a known format: {', '.join(FORMATS)}, SVG"
    # Pillow's decoders raise many kinds of exception.
    except Exception as error:
        reason = f"damaged: {error}"
    finally:
        Image.MAX_IMAGE_PIXELS = usual
    raise Error(f"{name(file)} is {reason}")


def decode(file: Path, data: bytes, side: int, is_saved: bool = False) -> Picture:
    """Decode a file's first frame, for a display whose longer side has this many pixels."""
    side *= DETAIL
    with decoding(file, data):
        if picture_svg.is_svg(data):
            data = picture_svg.to_png(data, side, MEMORY_MEGABYTES - (len(data) >> 20))
        image = open_image(data)
        pixels, longer = image.width * image.height, max(image.size)
        # A JPEG can be decoded at as little as an eighth of its size.
        image.draft("RGB", (max(1, image.width * side // longer),
                            max(1, image.height * side // longer)))
        # A saved picture has been shown on this machine, and may be older than the memory limit.
        if not is_saved:
            check_size(image, data, pixels)
        # A camera's JPEG often holds a preview as its second picture.
        has_more = image.format != "MPO" and getattr(image, "is_animated", False)
        return Picture(upright(image), has_more, image.format, pixels)
