# SPDX-License-Identifier: GPL-2.0
"""Reads a picture's file, within the memory that a Pi Zero has."""

import io
import math
import re
import sys
import warnings
from pathlib import Path
from typing import Any, NamedTuple, cast

from .. import Error

try:
    from PIL import Image, ImageOps, UnidentifiedImageError
except ImportError:
    raise Error("pictures need Pillow; run 'sudo apt install python3-pil'") from None

MAX_MEGABYTES = 32
MAX_MEGAPIXELS = 16
# For the file and its decoder. With Python and the copies below, that stays under 150 MB.
MEMORY_MEGABYTES = 100
# A larger picture is reduced as it is read, a band at a time.
KEPT_PIXELS, BAND_PIXELS = 1 << 21, 1 << 18
# Not all that Pillow knows: for some it runs another program.
FORMATS = "PNG", "JPEG", "GIF", "BMP", "PPM", "XBM", "ICO", "TIFF", "WEBP"
XBM_COMMENTS = re.compile(rb"(?:\s*(?:/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|//[^\n]*\n))+")


class Picture(NamedTuple):
    """Upright, and in Pillow's mode "L"."""

    greys: Image.Image
    alpha: Image.Image
    has_more: bool  # frames or pages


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
        # Two canvases in libwebp, a copy for Python, and the image; and the file again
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
    """Return it in mode "LA"."""
    times = math.ceil(math.sqrt(image.width * image.height / KEPT_PIXELS))
    scale = _deep_scale(image) if image.mode[0] in "IF" else 0
    reduced = Image.new("LA", (-(-image.width // times), -(-image.height // times)))
    step = times * max(1, BAND_PIXELS // times // image.width)
    for top in range(0, image.height, step):
        band = image.crop((0, top, image.width, min(top + step, image.height)))
        if scale:
            band = band.convert("F").point(lambda grey: grey * scale).convert("L")
        reduced.paste(band.convert("RGBA").convert("LA").reduce(times), (0, top // times))
    return reduced


def _decode(data: bytes, side: int, any_memory: bool) -> Picture:
    comments = XBM_COMMENTS.match(data, endpos=1 << 16)
    image = Image.open(io.BytesIO(data[comments.end():] if comments else data), formats=FORMATS)
    pixels = image.width * image.height
    # A JPEG can be decoded at as little as an eighth of its size.
    image.draft("L", (4 * side, 4 * side))
    if image.width * image.height > MAX_MEGAPIXELS << 20:
        raise Image.DecompressionBombError
    megabytes = (len(data) + _decoder_bytes(image, pixels, data)) / 2 ** 20
    if megabytes > MEMORY_MEGABYTES and not any_memory:
        kind = "progressive " * bool(image.info.get("progressive")) + str(image.format)
        raise Error(f"a {kind} of {pixels / 1e6:.0f} megapixels takes {megabytes:.0f} MB to "
                    f"decode, and the most is {MEMORY_MEGABYTES} MB; make it smaller first")

    image.load()
    reduced = _reduced(image)
    reduced.info["exif"] = image.getexif().tobytes() if image.format != "TIFF" else b""
    # A camera's JPEG often holds a preview as its second picture.
    has_more = image.format != "MPO" and getattr(image, "is_animated", False)
    image.close()
    greys, alpha = (ImageOps.exif_transpose(reduced) or reduced).split()
    return Picture(greys, alpha, has_more)


def decode(file: Path, data: bytes, side: int, any_memory: bool = False) -> Picture:
    """For glass whose longer side is this"""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            return _decode(data, side, any_memory)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        reason = f"too large: the most is {MAX_MEGAPIXELS} megapixels"
    except (Error, MemoryError) as error:
        reason = f"too large: {error if str(error) else 'the memory ran out'}"
    except UnidentifiedImageError:
        reason = f"no picture in a known format: {', '.join(FORMATS)}"
    # Pillow's decoders raise all kinds.
    except Exception as error:
        reason = f"damaged: {error}"
    raise Error(f"{name(file)} is {reason}")
