# SPDX-License-Identifier: GPL-2.0
"""Fits a picture file to a panel."""

import io
import warnings
from pathlib import Path

from .. import Error

try:
    from PIL import Image, ImageOps, UnidentifiedImageError
except ImportError:
    raise Error("pictures need Pillow; run 'sudo apt install python3-pil'") from None

# What a Pi Zero has the memory for
MAX_MEGABYTES = 32
MAX_MEGAPIXELS = 16
# Not all that Pillow knows: for some it runs another program.
FORMATS = "PNG", "JPEG", "GIF", "BMP", "PPM", "XBM", "ICO", "TIFF", "WEBP"


def read(file: Path) -> bytes:
    with open(file, "rb") as stream:
        data = stream.read((MAX_MEGABYTES << 20) + 1)
    if len(data) > MAX_MEGABYTES << 20:
        raise Error(f"{file} is too large: the most is {MAX_MEGABYTES} MB")
    return data


def _decode(data: bytes, side: int, ground: str) -> Image.Image:
    """Return the picture upright and in greys, with the ground showing through."""
    image: Image.Image = Image.open(io.BytesIO(data), formats=FORMATS)
    # A JPEG can be decoded at as little as an eighth of its size.
    image.draft("L", (2 * side, 2 * side))
    if image.width * image.height > MAX_MEGAPIXELS << 20:
        raise Image.DecompressionBombError
    image = ImageOps.exif_transpose(image) or image
    if image.mode.startswith("I"):
        # Pillow would clip 16-bit greys, not scale them.
        image = image.convert("I").point(lambda grey: grey * (1 / 257))
    image = image.convert("RGBA")
    greys = Image.new("L", image.size, ground)
    greys.paste(image.convert("L"), mask=image)
    return greys


def fit(file: Path, data: bytes, width: int, height: int, white_ground: bool) -> bytes:
    """Return a bitmap with all of the picture in its middle."""
    ground = "white" if white_ground else "black"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            image = _decode(data, max(width, height), ground)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise Error(f"{file} is too large: the most is {MAX_MEGAPIXELS} megapixels") from None
    except UnidentifiedImageError:
        raise Error(f"{file} is no picture in a known format: {', '.join(FORMATS)}") from None
    # Pillow's decoders raise all kinds.
    except Exception as error:
        raise Error(f"{file} is damaged: {error}") from None

    scale = min(width / image.width, height / image.height)
    across, down = (max(1, round(side * scale)) for side in image.size)
    # An icon keeps its edges when it is enlarged.
    image = image.resize((across, down),
                         Image.Resampling.NEAREST if scale >= 1 else Image.Resampling.BOX)
    page = Image.new("1", (width, height), ground)
    page.paste(image.convert("1"), ((width - across) // 2, (height - down) // 2))
    return page.tobytes()
