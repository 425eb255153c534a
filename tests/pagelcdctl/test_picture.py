# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" makes of a picture, before any panel is involved."""

import gzip
import io
import re
import struct
import sys
import zlib
from pathlib import Path

import pytest
import zbar
from PIL import Image, ImageDraw, ImageFilter

from harness import glass
from harness.checkout import run
from pagelcd import Error
from pagelcd.draw import picture, picture_file

either_glass = pytest.mark.parametrize("white_ground", [True, False], ids=["LCD", "OLED"])


def encoded(image, form="PNG", **options):
    stream = io.BytesIO()
    image.save(stream, form, **options)
    return stream.getvalue()


def fitted(data, width=128, height=64, white_ground=True, **options):
    decoded = picture_file.decode(Path("file"), data, max(width, height))
    image = Image.frombytes("1", (width, height),
                            picture.fit(decoded, width, height, white_ground, **options))
    return glass.draw(width, height, lambda x, y: image.getpixel((x, y)))


@pytest.mark.parametrize("form, mode", [("PNG", "1"), ("PNG", "RGBA"), ("PPM", "1"), ("GIF", "P"),
                                        ("BMP", "RGB"), ("TIFF", "L")])
def test_black_and_white_of_the_panels_size_is_dot_for_dot(form, mode):
    noise = glass.noise(1, 84, 48)
    image = Image.frombytes("1", (84, 48), glass.r1(noise)).convert(mode)
    assert fitted(encoded(image, form), 84, 48) == noise


@pytest.mark.parametrize("size, box", [((1000, 1000), (32, 0, 96, 64)), ((4, 1), (0, 16, 128, 48)),
                                       ((9000, 1), (0, 31, 128, 32))])
def test_all_of_a_picture_is_in_the_middle(size, box):
    assert fitted(encoded(Image.new("L", size))) == glass.draw(
        128, 64, lambda x, y: not (box[0] <= x < box[2] and box[1] <= y < box[3]))


@pytest.mark.parametrize("mode, grey", [("L", 64), ("I;16", 64 * 257)])
def test_a_grey_is_dithered(mode, grey):
    dots = "".join(fitted(encoded(Image.new(mode, (256, 128), grey))))
    assert dots.count(".") / len(dots) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("white_ground", [True, False])
def test_the_ground_shows_through(white_ground):
    hidden, seen = (0, 255) if white_ground else (255, 0)
    image = Image.new("LA", (128, 64), (hidden, 0))
    image.paste((hidden, 255), (0, 0, 10, 64))
    indexed = Image.new("P", image.size, 0)
    indexed.putpalette([hidden] * 6)
    indexed.paste(1, (0, 0, 10, 64))
    for data in encoded(image), *(encoded(indexed, form, transparency=0, optimize=False)
                                  for form in ("PNG", "GIF")):
        assert fitted(data, white_ground=white_ground) == glass.draw(
            128, 64, lambda x, y: hidden if x < 10 else seen)


def test_a_photograph_is_turned_upright():
    """Orientation 6 has the top of the scene at the left of the file."""
    image, exif = Image.new("L", (3072, 6144), 255), Image.Exif()
    image.paste(0, (0, 0, 1536, 6144))
    exif[0x112] = 6
    assert fitted(encoded(image, "JPEG", exif=exif)) == glass.draw(128, 64, lambda x, y: y >= 32)


def claiming(side):
    """A PNG with this size in its header, and none of the pixels"""
    data = encoded(Image.new("1", (1, 1)))
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize("data, reason", [
    (b"", "no picture"), (b"Hello\n", "no picture"), (gzip.compress(b"P1 1 1 1"), "no picture"),
    (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "no picture"),
    (encoded(Image.effect_noise((99, 99), 50))[:2000], "damaged"),
    *((claiming(side), "too large") for side in (5000, 10000, 60000))], ids=lambda x: str(x)[:12])
def test_a_bad_file_is_refused(data, reason):
    with pytest.raises(Error, match=f"^file is {reason}"):
        fitted(data)


def test_an_endless_file_is_refused():
    with pytest.raises(Error, match=re.escape("/dev/zero is too large")):
        picture_file.read(Path("/dev/zero"))


def logo(ink, ground, size=(512, 256), second=None):
    """A disc and a bar with smooth edges"""
    image = Image.new("RGBA", (2048, 1024), ground)
    draw = ImageDraw.Draw(image)
    draw.ellipse((128, 192, 768, 832), ink)
    draw.rectangle((1024, 390, 1900, 630), second or ink)
    return image.resize(size, Image.Resampling.LANCZOS)


def assert_is_the_logo(shown, ink):
    """Solid inside, and without a speck outside. The dots on its edge may be either."""
    shape = logo("white", "black", (128, 64)).convert("L")
    inside, outside = (shape.filter(kind()) for kind in (ImageFilter.MinFilter,
                                                         ImageFilter.MaxFilter))
    assert [(x, y) for y, row in enumerate(shown) for x, dot in enumerate(row)
            if (inside.getpixel((x, y)) > 127 and dot != ink)
            or (outside.getpixel((x, y)) < 128 and dot == ink)] == []


@either_glass
@pytest.mark.parametrize("size", [(512, 256), (128, 64)])
@pytest.mark.parametrize("ink, second", [("black", None), ("navy", None), ("white", None),
                                         ("orange", None), ("black", "yellow")])
def test_a_logo_on_transparent_is_solid_on_any_glass(ink, second, size, white_ground):
    data = encoded(logo(ink, (0, 0, 0, 0), size, second))
    assert_is_the_logo(fitted(data, white_ground=white_ground), "#" if white_ground else ".")


def test_a_badge_on_transparent_keeps_its_letters():
    image = Image.new("LA", (128, 64))
    image.paste((0, 255), (8, 8, 120, 56))
    image.paste((255, 255), (30, 20, 60, 40))
    assert fitted(encoded(image), white_ground=False) == glass.draw(
        128, 64, lambda x, y: 30 <= x < 60 and 20 <= y < 40)


@pytest.mark.parametrize("form", ["PNG", "JPEG"])
@pytest.mark.parametrize("ink, second, ground, dot", [
    ("black", None, "#f4f4f4", "#"), ("#d04020", "navy", "#f4f4f4", "#"),
    ("gold", "navy", "white", "#"), ("white", None, "#1e1e1e", "."),
    ("teal", None, "#1e1e1e", ".")])
def test_a_drawing_is_not_dithered(ink, second, ground, dot, form):
    assert_is_the_logo(fitted(encoded(logo(ink, ground, second=second).convert("RGB"), form)), dot)


def photograph():
    """A soft subject, with grain, before a plain wall that is half of the picture"""
    image = Image.new("L", (512, 256), 200)
    subject = Image.blend(Image.radial_gradient("L"), Image.effect_noise((256, 256), 30), 0.2)
    image.paste(subject, (128, 0))
    return encoded(image, "JPEG")


def changes(shown):
    return sum(row.count("#.") for row in shown)


def test_a_photograph_is_dithered_unless_that_is_overridden():
    assert changes(fitted(photograph())) > 1000 > 200 > changes(fitted(photograph(), dither=False))
    drawing = encoded(logo("black", "#c0c0c0"))
    assert changes(fitted(drawing, dither=True)) > 1000 > 200 > changes(fitted(drawing))


@either_glass
def test_invert(white_ground):
    for data in photograph(), encoded(logo("navy", (0, 0, 0, 0))):
        assert fitted(data, white_ground=white_ground, invert=True) == glass.inverted(
            fitted(data, white_ground=white_ground))


@pytest.mark.parametrize("side, stored, dots", [(48, 1, 1), (16, 1, 4), (20, 1, 3), (24, 5, 2)])
def test_an_icon_has_whole_dots(side, stored, dots):
    art = glass.noise(side, side, side)
    image = Image.frombytes("1", (side, side), glass.r1(art)).resize((side * stored,) * 2)
    left, top = (128 - side * dots) // 2, (64 - side * dots) // 2
    assert [row[left:128 - left] for row in fitted(encoded(image))[top:64 - top]] == glass.draw(
        side * dots, side * dots, lambda x, y: art[y // dots][x // dots] == ".")


def scanned(shown, white_ground):
    """As a camera sees it, with the glass's own ground around it"""
    image = Image.new("L", (len(shown[0]) + 16, len(shown) + 16), 255 * white_ground)
    image.paste(Image.frombytes("1", (len(shown[0]), len(shown)), glass.r1(shown)), (8, 8))
    image = image.resize((image.width * 5, image.height * 5), Image.Resampling.NEAREST)
    frame = zbar.Image(*image.size, "Y800", image.tobytes())
    zbar.ImageScanner().scan(frame)
    return [symbol.data for symbol in frame]


@either_glass
@pytest.mark.parametrize("width, height", [(128, 64), (128, 32), (84, 48), (64, 128)])
@pytest.mark.parametrize("options", ["", "-s 1 -m 1", "-s 10", "-s 7 -m 2 --foreground=102060"])
def test_every_qr_code_that_fits_scans(tmp_path, options, width, height, white_ground):
    """A code of version v has 17 + 4v modules, and needs one more all round."""
    for version in range(1, (min(width, height) - 19) // 4 + 1):
        url = "https://example.com" if version > 1 else "http://a.b"
        run("qrencode", "-v", str(version), *options.split(), "-o", tmp_path / "q.png", url)
        shown = fitted((tmp_path / "q.png").read_bytes(), width, height, white_ground)
        assert scanned(shown, white_ground) == [url], f"version {version}"


def test_an_xbm_may_start_with_a_comment():
    data = encoded(Image.frombytes("1", (128, 64), glass.r1(glass.noise(1))), "XBM")
    assert fitted(b"/* Made with\n * GIMP */\n// too\n" + data) == fitted(data)


@pytest.mark.parametrize("white", [1.0, 255.0, 4095.0])
def test_a_float_tiff_is_shown(white):
    image = Image.new("F", (128, 64), white)
    image.paste(0.0, (0, 0, 10, 64))
    assert fitted(encoded(image, "TIFF")) == glass.draw(128, 64, lambda x, y: x >= 10)


@pytest.mark.parametrize("form", ["GIF", "PNG", "WEBP"])
def test_an_animation_is_known_for_one(form):
    first, second = Image.new("L", (8, 8), 0), Image.new("L", (8, 8), 255)
    assert [picture_file.decode(Path("file"), encoded(first, form, **more), 128).has_more
            for more in ({}, {"save_all": True, "append_images": [second]})] == [False, True]


CAPPED = """
import resource, sys
from pathlib import Path
from pagelcd import Error
from pagelcd.draw import picture, picture_file
resource.setrlimit(resource.RLIMIT_DATA, (150 << 20,) * 2)
try:
    file = Path(sys.argv[1])
    picture.fit(picture_file.decode(file, picture_file.read(file), 128), 128, 64, True)
    print("shown")
except Error as error:
    print(error)
"""


@pytest.mark.deep
@pytest.mark.parametrize("form, size, options, said", [
    ("WEBP", (4600, 3450), {"method": 0}, "a WEBP of 16 megapixels takes 24. MB to decode"),
    ("WEBP", (2900, 2200), {"method": 0}, "shown"),
    ("JPEG", (8200, 6100), {"progressive": True}, "a progressive JPEG of 50 megapixels takes"),
    ("JPEG", (6400, 4800), {"progressive": True}, "shown"),
    ("JPEG", (8200, 6100), {}, "shown"),
    ("PNG", (4096, 4096), {"compress_level": 1}, "shown"),
    ("TIFF", (4096, 3000), {"compression": "tiff_lzw", "strip_size": 1 << 30}, "shown")])
def test_a_large_picture_is_shown_within_150_mb_or_refused(tmp_path, form, size, options, said):
    logo("navy", "white").convert("RGB").resize(size, Image.Resampling.NEAREST).save(
        tmp_path / "file", form, **options)
    assert re.search(said, run(sys.executable, "-c", CAPPED, tmp_path / "file"))
