# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" makes of a picture, before any panel is involved."""

import gc
import gzip
import io
import itertools
import math
import os
import re
import statistics
import struct
import subprocess
import sys
import tracemalloc
import zlib
from pathlib import Path

import pytest
import zbar
from PIL import Image, ImageDraw, ImageFilter, ImageStat

from harness import bitmaps
from harness.cache import cached
from harness.checkout import run
from harness.debian import Archive
from harness.kernels import HOST_ARCH
from pagelcd import Error
from pagelcd.commands._frames import Canvas, Show
from pagelcd.draw import animation, picture, picture_file
from pagelcd.draw.screen import Content, Screen

either_display = pytest.mark.parametrize("white_background", [True, False], ids=["LCD", "OLED"])


def debian(package, **options):
    return cached(package, [package], lambda out: Archive("trixie", HOST_ARCH).unpack(
        out, package, **options))


def encoded(image, form="PNG", **options):
    stream = io.BytesIO()
    image.save(stream, form, **options)
    return stream.getvalue()


def rows(bitmap, width=128, height=64):
    image = Image.frombytes("1", (width, height), bitmap)
    return bitmaps.draw(width, height, lambda x, y: image.getpixel((x, y)))


def fitted(data, width=128, height=64, white_background=True, **options):
    decoded = picture_file.decode(Path("file"), data, max(width, height))
    return rows(picture.fit(decoded, (width, height), white_background, **options), width, height)


@pytest.mark.parametrize("form, mode", [("PNG", "1"), ("PNG", "RGBA"), ("PPM", "1"), ("GIF", "P"),
                                        ("BMP", "RGB"), ("TIFF", "L")])
def test_black_and_white_of_the_panels_size_is_pixel_for_pixel(form, mode):
    noise = bitmaps.noise(1, 84, 48)
    image = Image.frombytes("1", (84, 48), bitmaps.r1(noise)).convert(mode)
    assert fitted(encoded(image, form), 84, 48) == noise


@pytest.mark.parametrize("size, box", [((1000, 1000), (32, 0, 96, 64)), ((4, 1), (0, 16, 128, 48)),
                                       ((9000, 1), (0, 31, 128, 32))])
def test_all_of_a_picture_is_in_the_middle(size, box):
    assert fitted(encoded(Image.new("L", size))) == bitmaps.draw(
        128, 64, lambda x, y: not (box[0] <= x < box[2] and box[1] <= y < box[3]))


@pytest.mark.parametrize("mode, grey", [("L", 64), ("I;16", 64 * 257)])
def test_a_grey_is_dithered(mode, grey):
    pixels = "".join(fitted(encoded(Image.new(mode, (256, 128), grey))))
    assert pixels.count(".") / len(pixels) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("white_background", [True, False])
def test_the_background_shows_through(white_background):
    hidden, seen = (0, 255) if white_background else (255, 0)
    image = Image.new("LA", (128, 64), (hidden, 0))
    image.paste((hidden, 255), (0, 0, 10, 64))
    indexed = Image.new("P", image.size, 0)
    indexed.putpalette([hidden] * 6)
    indexed.paste(1, (0, 0, 10, 64))
    for data in encoded(image), *(encoded(indexed, form, transparency=0, optimize=False)
                                  for form in ("PNG", "GIF")):
        assert fitted(data, white_background=white_background) == bitmaps.draw(
            128, 64, lambda x, y: hidden if x < 10 else seen)


def test_a_photograph_is_turned_upright():
    """Orientation 6 has the top of the scene at the left of the file."""
    image, exif = Image.new("L", (3072, 6144), 255), Image.Exif()
    image.paste(0, (0, 0, 1536, 6144))
    exif[0x112] = 6
    assert fitted(encoded(image, "JPEG", exif=exif)) == bitmaps.draw(128, 64, lambda x, y: y >= 32)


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


def jpeg_claiming(width, height, **options):
    data = encoded(Image.new("RGB", (16, 16)), "JPEG", **options)
    return data.replace(b"\x08\0\x10\0\x10", b"\x08" + struct.pack(">HH", height, width), 1)


@pytest.mark.parametrize("data, limit", [
    (claiming(5000), "the most for a picture is 16 megapixels"),
    (jpeg_claiming(12000, 12000), "the most for a JPEG is 128 megapixels"),
    (jpeg_claiming(8200, 6100, progressive=True), "50.0 megapixels .* the most is 34.2 megapixels"),
    (b"\0\0\1\0\1\0" + struct.pack("<4x2H2I", 1, 32, 99, 22) + claiming(4000), "an ICO is 1 "),
    (b"P5 1 16000000 255 ", "65535 pixels on a side"),
    (b"P5 16000000 1 255 ", "65535 pixels on a side")], ids=lambda x: str(x)[:12])
def test_a_refusal_names_the_real_limit(data, limit):
    with pytest.raises(Error, match=f"^file is too large: .*{limit}"):
        fitted(data)


def test_an_endless_file_is_refused():
    with pytest.raises(Error, match=re.escape("/dev/zero is too large")):
        picture_file.read(Path("/dev/zero"))


def logo(ink, background, size=(512, 256), second=None):
    """A disc and a bar with smooth edges"""
    image = Image.new("RGBA", (2048, 1024), background)
    draw = ImageDraw.Draw(image)
    draw.ellipse((128, 192, 768, 832), ink)
    draw.rectangle((1024, 390, 1900, 630), second or ink)
    return image.resize(size, Image.Resampling.LANCZOS)


def assert_is_the_logo(shown, ink):
    """Solid inside, and without a speck outside. The pixels on its edge may be either."""
    shape = logo("white", "black", (128, 64)).convert("L")
    inside, outside = (shape.filter(kind()) for kind in (ImageFilter.MinFilter,
                                                         ImageFilter.MaxFilter))
    assert [(x, y) for y, row in enumerate(shown) for x, pixel in enumerate(row)
            if (inside.getpixel((x, y)) > 127 and pixel != ink)
            or (outside.getpixel((x, y)) < 128 and pixel == ink)] == []


@either_display
@pytest.mark.parametrize("size", [(512, 256), (128, 64)])
@pytest.mark.parametrize("ink, second", [("black", None), ("navy", None), ("white", None),
                                         ("orange", None), ("black", "yellow")])
def test_a_logo_on_transparent_is_solid_on_any_display(ink, second, size, white_background):
    data = encoded(logo(ink, (0, 0, 0, 0), size, second))
    assert_is_the_logo(fitted(data, white_background=white_background),
                       "#" if white_background else ".")


def test_a_badge_on_transparent_keeps_its_letters():
    image = Image.new("LA", (128, 64))
    image.paste((0, 255), (8, 8, 120, 56))
    image.paste((255, 255), (30, 20, 60, 40))
    assert fitted(encoded(image), white_background=False) == bitmaps.draw(
        128, 64, lambda x, y: 30 <= x < 60 and 20 <= y < 40
        or 8 <= x < 120 and 8 <= y < 56 and not (8 < x < 119 and 8 < y < 55))


def areas(shown):
    """Number the areas of like pixels."""
    found = {}
    for start in itertools.product(range(len(shown[0])), range(len(shown))):
        todo = [start]
        while todo:
            x, y = todo.pop()
            if (x, y) not in found and 0 <= y < len(shown) and 0 <= x < len(shown[0]) \
                    and shown[y][x] == shown[start[1]][start[0]]:
                found[x, y] = start
                todo += (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)
    return found


def assert_apart(data, places, white_background):
    """The places are in 32nds of a square picture."""
    for width, height in (128, 64), (128, 32), (64, 64), (32, 32):
        found = areas(fitted(data, width, height, white_background))
        assert len({found[(width - height) // 2 + x * height // 32, y * height // 32]
                    for x, y in places}) == len(places), (width, height)


def warning_sign(draw):
    draw.polygon([(128, 8), (250, 240), (6, 240)], "gold")
    draw.rectangle((116, 80, 140, 170), "black")
    draw.ellipse((114, 190, 142, 218), "black")
    return (0, 0), (9, 26), (16, 15), (16, 25)


def smiley(draw):
    draw.ellipse((8, 8, 248, 248), "yellow")
    draw.ellipse((70, 70, 102, 110), "#603000")
    draw.ellipse((154, 70, 186, 110), "#603000")
    draw.chord((64, 110, 192, 210), 0, 180, "#603000")
    return (0, 0), (16, 16), (10, 11), (21, 11), (16, 23)


def equally_bright(draw):
    draw.rectangle((24, 24, 232, 232), "red")
    draw.rectangle((80, 80, 176, 176), "#008200")
    return (0, 0), (6, 16), (16, 16)


@either_display
@pytest.mark.parametrize("background", [(0, 0, 0, 0), "white", "#204060"])
@pytest.mark.parametrize("paint", [warning_sign, smiley, equally_bright])
def test_areas_stay_apart(paint, background, white_background):
    image = Image.new("RGBA", (256, 256), background)
    places = paint(ImageDraw.Draw(image))
    assert_apart(encoded(image), places, white_background)


@either_display
@pytest.mark.parametrize("name, places", [
    ("status/dialog-warning", [(0, 0), (12, 22), (16, 15)]),
    ("status/dialog-error", [(0, 0), (16, 8), (16, 15)]),
    ("emotes/face-smile", [(0, 0), (16, 16), (12, 11), (19, 11)])])
def test_tangos_icons_keep_their_marks(name, places, white_background):
    file = debian("tango-icon-theme") / f"usr/share/icons/Tango/32x32/{name}.png"
    assert_apart(file.read_bytes(), places, white_background)


def test_a_faint_drawing_is_shown():
    assert_is_the_logo(fitted(encoded(logo("#e8e8e8", "#f8f8f8"))), "#")


@pytest.mark.parametrize("form", ["PNG", "JPEG"])
@pytest.mark.parametrize("ink, second, background, pixel", [
    ("black", None, "#f4f4f4", "#"), ("#d04020", "navy", "#f4f4f4", "#"),
    ("gold", "navy", "white", "#"), ("white", None, "#1e1e1e", "."),
    ("teal", None, "#1e1e1e", ".")])
def test_a_drawing_is_not_dithered(ink, second, background, pixel, form):
    image = logo(ink, background, second=second).convert("RGB")
    assert_is_the_logo(fitted(encoded(image, form)), pixel)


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


def scikit_image(name):
    return Image.open(debian("python3-skimage") / "usr/lib/python3/dist-packages/skimage/data"
                      / name)


@pytest.mark.parametrize("name, duller", [
    ("moon.png", 1), ("clock_motion.png", 1), ("camera.png", 4)])
def test_a_dull_photograph_is_recognisable(name, duller):
    """From afar, it is light and dark in the same places, and clearly so."""
    original = scikit_image(name).resize((512, 512)).point(lambda x: 128 + (x - 128) // duller)
    shown = Image.frombytes("1", (64, 64), bitmaps.r1(fitted(encoded(original), 64, 64)))
    seen, meant = (each.convert("L").resize((8, 8), Image.Resampling.BOX)
                   for each in (shown, original))
    assert statistics.correlation(list(seen.tobytes()), list(meant.tobytes())) > 0.9
    assert ImageStat.Stat(seen).stddev[0] > 2 * ImageStat.Stat(meant).stddev[0]


def test_a_photograph_that_is_cut_out_is_dithered():
    image = scikit_image("astronaut.png")
    mask = Image.new("L", image.size)
    ImageDraw.Draw(mask).ellipse((0, 0, *image.size), 255)
    image.putalpha(mask)
    assert fitted(encoded(image)) == fitted(encoded(image), dither=True)


@pytest.mark.parametrize("size", [(1, 1), (2, 64), (40, 3), (7, 7)])
def test_any_small_box_is_filled(size):
    for data in photograph(), encoded(logo("navy", (0, 0, 0, 0))), qr_code(), encoded(
            Image.new("RGBA", (3, 1))):
        assert len(fitted(data, *size)) == size[1]


@either_display
def test_invert(white_background):
    for data in photograph(), encoded(logo("navy", (0, 0, 0, 0))):
        assert fitted(data, white_background=white_background, invert=True) == bitmaps.inverted(
            fitted(data, white_background=white_background))


@pytest.mark.parametrize("side, stored, pixels", [(48, 1, 1), (16, 1, 4), (20, 1, 3), (24, 5, 2)])
def test_an_icon_has_whole_pixels(side, stored, pixels):
    art = bitmaps.noise(side, side, side)
    image = Image.frombytes("1", (side, side), bitmaps.r1(art)).resize((side * stored,) * 2)
    left, top = (128 - side * pixels) // 2, (64 - side * pixels) // 2
    assert [row[left:128 - left] for row in fitted(encoded(image))[top:64 - top]] == bitmaps.draw(
        side * pixels, side * pixels, lambda x, y: art[y // pixels][x // pixels] == ".")


def scanned(shown, white_background):
    """As a camera sees it, with the display's own background around it"""
    image = Image.new("L", (len(shown[0]) + 16, len(shown) + 16), 255 * white_background)
    image.paste(Image.frombytes("1", (len(shown[0]), len(shown)), bitmaps.r1(shown)), (8, 8))
    image = image.resize((image.width * 5, image.height * 5), Image.Resampling.NEAREST)
    frame = zbar.Image(*image.size, "Y800", image.tobytes())
    zbar.ImageScanner().scan(frame)
    return [symbol.data for symbol in frame]


def qr_code(options="", text="http://a.b"):
    return subprocess.check_output(["qrencode", *options.split(), "-o", "-", text])


@either_display
@pytest.mark.parametrize("width, height", [(128, 64), (128, 32), (84, 48), (64, 128)])
@pytest.mark.parametrize("options", [
    "", "-s 1 -m 1", "-s 10", "-s 7 -m 2 --foreground=102060", "-m 0", "--background=FFFFFF00",
    "-m 0 --foreground=FFFFFF --background=00000000"])
def test_every_qr_code_that_fits_scans(capsys, options, width, height, white_background):
    """A code of version v has 17 + 4v modules, and needs one more all round."""
    for version in range(1, (min(width, height) - 19) // 4 + 1):
        url = "https://example.com" if version > 1 else "http://a.b"
        shown = fitted(qr_code(f"-v {version} {options}", url), width, height, white_background)
        assert scanned(shown, white_background) == [url], f"version {version}"
    assert not capsys.readouterr().err


def test_a_qr_code_that_was_resized_scans():
    image = Image.open(io.BytesIO(qr_code("-v 7"))).convert("RGBA").convert("L").resize((300, 300))
    assert scanned(fitted(encoded(image, "JPEG"), white_background=False), False) == ["http://a.b"]


@pytest.mark.parametrize("version, height, needs", [(4, 32, 35), (12, 64, 67), (40, 64, 179)])
def test_a_qr_code_that_is_too_dense_is_warned_of(capsys, version, height, needs):
    fitted(qr_code(f"-v {version}"), 128, height)
    assert f"warning: this QR code needs {needs}x{needs} pixels" in capsys.readouterr().err


@pytest.fixture
def rsvg_convert(tmp_path, monkeypatch):
    root = debian("librsvg2-bin", dependencies=True)
    libraries = next(root.glob("usr/lib/*-linux-gnu"))
    (tmp_path / "rsvg-convert").write_text(
        f'#!/bin/sh\nexec {next(libraries.glob("ld-linux*"))} --library-path {libraries} '
        f'{root}/usr/bin/rsvg-convert "$@"\n')
    (tmp_path / "rsvg-convert").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)


def svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 128 64">{body}</svg>'.encode()


@either_display
def test_an_svg_is_shown(rsvg_convert, white_background):
    assert fitted(svg('<rect width="10" height="64"/>'), white_background=white_background) == \
        bitmaps.draw(128, 64, lambda x, y: (x >= 10) == white_background)
    code = fitted(qr_code("-t SVG"), white_background=white_background)
    assert scanned(code, white_background) == ["http://a.b"]
    icon = debian("tango-icon-theme") / "usr/share/icons/Tango/scalable/status/dialog-error.svg"
    assert_apart(icon.read_bytes(), [(0, 0), (16, 8), (16, 15)], white_background)


def test_an_svg_is_refused_with_its_cause(rsvg_convert, monkeypatch):
    with pytest.raises(Error, match="^file is damaged.*rsvg-convert says: .*XML"):
        fitted(svg("<rect>"))
    monkeypatch.setenv("PATH", "/nowhere")
    with pytest.raises(Error, match="^file is an SVG, which needs rsvg-convert.*librsvg2-bin"):
        fitted(svg(""))


@either_display
@pytest.mark.parametrize("bits", [bitmaps.r1(bitmaps.noise(1)), b"\xff" * 1024, bytes(1024)],
                         ids=["noise", "all set", "all clear"])
def test_an_xbms_set_bits_are_its_ink(bits, white_background):
    """Ink is black on an LCD, as in a PBM, and lit on an OLED. An XBM's lowest bit is leftmost."""
    values = ", ".join(f"{int(f'{byte:08b}'[::-1], 2):#04x}" for byte in bits)
    xbm = ("#define a_width 128\n#define a_height 64\n"
           f"static unsigned char a_bits[] = {{ {values} }};\n").encode()
    in_black = fitted(b"P4\n128 64\n" + bits)
    expected = in_black if white_background else bitmaps.inverted(in_black)
    assert fitted(xbm, white_background=white_background) == expected
    assert rows(played(xbm, 1, white_background)[0][0]) == expected


def test_an_xbm_may_start_with_a_comment():
    data = encoded(Image.frombytes("1", (128, 64), bitmaps.r1(bitmaps.noise(1))), "XBM")
    assert fitted(b"/* Made with\n * GIMP */\n// too\n" + data) == fitted(data)


@pytest.mark.parametrize("white", [1.0, 255.0, 4095.0])
def test_a_float_tiff_is_shown(white):
    image = Image.new("F", (128, 64), white)
    image.paste(0.0, (0, 0, 10, 64))
    assert fitted(encoded(image, "TIFF")) == bitmaps.draw(128, 64, lambda x, y: x >= 10)


@pytest.mark.parametrize("form", ["GIF", "PNG", "WEBP"])
def test_an_animation_is_known_for_one(form):
    first, second = Image.new("L", (8, 8), 0), Image.new("L", (8, 8), 255)
    assert [picture_file.decode(Path("file"), encoded(first, form, **more), 128).has_more
            for more in ({}, {"save_all": True, "append_images": [second]})] == [False, True]


either_animation = pytest.mark.parametrize("form", ["GIF", "PNG", "WEBP"])


def animated(images, form="GIF", **options):
    return encoded(images[0], form, save_all=True, append_images=images[1:], lossless=True,
                   **options)


def looped(data, white_background=True, **options):
    """Give the frames that a Screen plays, with their exact seconds."""
    screen = Screen(Content(image=Path("file"), loop=True, **options), data, (128, 64),
                    not white_background)
    return itertools.chain([(screen._picture, screen._picture_until)], screen._pictures)


def played(data, count, white_background=True, **options):
    return list(itertools.islice(looped(data, white_background, **options), count))


def square(left, side=8, size=(128, 64), background="white"):
    image = Image.new("RGBA", size, background)
    image.paste("navy", (left, left, left + side, left + side))
    return image


@either_animation
def test_an_animation_goes_round_with_its_delays(form):
    data = animated([square(left) for left in (0, 9, 20, 30)], form, duration=[0, 10, 20, 1500])
    assert [(rows(bitmap), seconds) for bitmap, seconds in played(data, 12)] == 3 * [
        (bitmaps.draw(128, 64, lambda x, y: not left <= min(x, y) <= max(x, y) < left + 8), seconds)
        for left, seconds in ((0, 0.1), (9, 0.1), (20, 0.02), (30, 1.5))]
    assert rows(played(data, 1, invert=True)[0][0]) == bitmaps.inverted(rows(played(data, 1)[0][0]))


def test_an_apngs_picture_for_old_programs_is_not_played():
    data = animated([square(0), square(9), square(20)], "PNG", default_image=True)
    assert played(data, 4) == played(animated([square(9), square(20)], "PNG"), 4)


@either_display
@pytest.mark.parametrize("form, disposal", [("GIF", 2), ("PNG", 1), ("WEBP", None)])
def test_what_grows_on_transparent_keeps_its_scale(form, disposal, white_background):
    """Alone, each frame would have its even margin cut. The first is empty."""
    sides = 0, 8, 32, 16
    data = animated([square(128 - 2 * side, 4 * side, (256, 256), (0, 0, 0, 0)) for side in sides],
                    form, disposal=disposal)
    assert ["".join(rows(bitmap)).count("#" if white_background else ".")
            for bitmap, _ in played(data, 4, white_background)] == [side ** 2 for side in sides]


def test_what_is_still_in_a_film_does_not_flicker():
    scene = scikit_image("camera.png").resize((256, 128))
    images = [Image.new("L", scene.size), scene.copy(), scene.copy()]
    images[1].paste(255, (0, 0, 30, 30))
    _, one, other = (rows(bitmap) for bitmap, _ in played(animated(images, "PNG"), 3))
    assert one[:20] != other[:20] and one[20:] == other[20:] and changes(one) > 1000


def test_a_short_animation_is_drawn_once(monkeypatch):
    drawn, draw = [], picture.bitmap
    monkeypatch.setattr(picture, "bitmap", lambda *args, **more: drawn.append(1) or draw(
        *args, **more))
    assert len(played(animated([square(0), square(9)]), 100)) == 100 and len(drawn) == 2


def test_a_long_animation_does_not_fill_the_memory(monkeypatch):
    monkeypatch.setattr(animation, "KEPT_FRAMES", 3)
    data = animated([square(left) for left in range(40)])
    expected, used = played(data, 40), []
    tracemalloc.start()
    try:
        for number, frame in zip(range(160), looped(data)):
            assert frame == expected[number % 40]
            if number % 40 in (5, 39):
                gc.collect()
                used.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert len(set(expected)) == 40 and max(used) - used[0] < 20 * 1024


@pytest.mark.parametrize("form, more", [
    ("JPEG", {}), ("GIF", {}), ("TIFF", {"save_all": True, "append_images": [square(20)]})])
def test_a_still_picture_is_played_for_ever(form, more):
    data = encoded(square(9).convert("RGB"), form, **more)
    assert [(rows(bitmap), seconds) for bitmap, seconds in played(data, 2)] == [
        (fitted(data), math.inf)]


@either_animation
def test_a_bad_animation_is_refused_before_it_plays(form):
    data = animated([Image.effect_noise((64, 64), 50) for _ in range(4)], form)
    with pytest.raises(Error, match="^file is damaged"):
        looped(data[:len(data) * 7 // 8])


CAPPED = """
import resource, sys
from pathlib import Path
from pagelcd import Error
from pagelcd.commands._frames import Canvas, Content, Show
resource.setrlimit(resource.RLIMIT_DATA, (150 << 20,) * 2)
try:
    show = Show(Content(image=Path(sys.argv[1]), loop=True), Canvas(128, 64, False))
    list(zip(range(4), show.frames()))
    print("shown")
except Error as error:
    print(error)
"""


@pytest.mark.deep
@pytest.mark.parametrize("form, size, options, said", [
    ("WEBP", (4600, 3450), {"method": 0}, "a WEBP of 15.9 megapixels .* the most is 6.5 mega"),
    ("WEBP", (2900, 2200), {"method": 0}, "shown"),
    ("JPEG", (8200, 6100), {"progressive": True}, "a progressive JPEG of 50.0 megapixels"),
    ("JPEG", (6400, 4800), {"progressive": True}, "shown"),
    ("JPEG", (8200, 6100), {}, "shown"),
    ("JPEG", (65000, 1000), {}, "shown"),
    ("PNG", (4096, 4096), {"compress_level": 1}, "shown"),
    ("TIFF", (4096, 3000), {"compression": "tiff_lzw", "strip_size": 1 << 30}, "shown")])
def test_a_large_picture_is_shown_within_150_mb_or_refused(tmp_path, form, size, options, said):
    logo("navy", "white").convert("RGB").resize(size, Image.Resampling.NEAREST).save(
        tmp_path / "file", form, **options)
    assert re.search(said, run(sys.executable, "-c", CAPPED, tmp_path / "file"))


@pytest.mark.parametrize("loop", [None, True])
def test_a_picture_that_version_3_saved_is_not_held_to_the_memory_limit(tmp_path, loop):
    Image.new("RGB", (3200, 2400), "white").save(tmp_path / "file", "WEBP", method=0)
    content, canvas = Content(image=tmp_path / "file", loop=loop), Canvas(128, 64, False)
    with pytest.raises(Error, match="too large"):
        Show(content, canvas)
    assert Show(content, canvas, is_saved=True).first_frame() == canvas.empty()


def test_a_nearly_empty_picture_is_shown_within_150_mb(tmp_path):
    square(500, 1, (1001, 1001)).save(tmp_path / "file", "PNG")
    assert run(sys.executable, "-c", CAPPED, tmp_path / "file") == "shown\n"


@pytest.mark.deep
@pytest.mark.parametrize("form, side, said", [
    ("GIF", 1930, "shown"), ("PNG", 1930, "shown"), ("WEBP", 1600, "shown"),
    ("GIF", 4096, "an animated GIF of 16.8 megapixels"), ("PNG", 4096, "for an APNG is 8 mega")])
def test_a_large_animation_is_played_within_150_mb_or_refused(tmp_path, form, side, said):
    (tmp_path / "file").write_bytes(animated(
        [square(left, side - 9, (side, side), (0, 0, 0, 0)) for left in (0, 4, 9)], form,
        disposal=2 if form == "GIF" else 1, blend=1, method=0, compress_level=1))
    assert said in run(sys.executable, "-c", CAPPED, tmp_path / "file")
