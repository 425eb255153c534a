# SPDX-License-Identifier: GPL-2.0
"""show --output and --font on a machine with no display, and the same pictures on displays."""

import gzip
import os
import re
import subprocess

import pytest
from PIL import Image

from harness import bitmaps, build, guestctl, initramfs, manual
from harness.board import Board
from harness.checkout import TOP
from harness.guestctl import fixed_picture, said, spleen_picture
from harness.pi import Pi
from harness.scene import Scene

TITLE = "Bohemian Rhapsody, remastered"
# A stand-in for the player's client. The song goes on by a quarter at each call for its progress.
MPC = f"""mpc() {{ case $* in
    current) echo {TITLE} ;; *state*) echo paused ;; *currenttime*) echo 0:07 ;;
    *) echo >>played; echo " $((25 * $(wc -l <played)))%" ;;
esac; }}
"""


@pytest.fixture
def show(tmp_path, monkeypatch):
    """Run a script with the checkout's pagelcdctl, and return its picture and its messages."""
    def run(script, status=0, file="out.pbm", overlay="ssd1306"):
        done = subprocess.run(["bash", "-c", f"""show() {{
            {TOP}/tools/pagelcdctl show --output {file} {f"--panel {overlay}" * bool(overlay)} "$@"
            }}; {script}"""], capture_output=True, text=True, timeout=60)
        assert done.returncode == status, done.stderr
        if status:
            return done.stderr
        image = Image.open(file)
        return bitmaps.draw(*image.size, lambda *at: image.getpixel(at)), done.stderr

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(guestctl.fonts_folder()))
    os.symlink(guestctl.fonts_folder() / "fonts/X11/misc", "x11")
    os.symlink(initramfs.packages("fonts-dejavu-core") /
               "root/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "sans.ttf")
    return run


def bdf(characters=range(32, 127), encoding="ISO10646-1"):
    """Write the 5x8 Spleen of the console as a BDF file."""
    rows = guestctl.spleen().rows
    registry, number = encoding.split("-")
    return ("STARTFONT 2.1\nFONT test\nSIZE 8 72 72\nFONTBOUNDINGBOX 5 8 0 -1\nSTARTPROPERTIES 5\n"
            f'PIXEL_SIZE 8\nFONT_ASCENT 7\nFONT_DESCENT 1\nCHARSET_REGISTRY "{registry}"\n'
            f'CHARSET_ENCODING "{number}"\nENDPROPERTIES\nCHARS {len(characters)}\n' + "".join(
                f"STARTCHAR c{code}\nENCODING {code}\nSWIDTH 625 0\nDWIDTH 5 0\nBBX 5 8 0 -1\n"
                f"BITMAP\n{rows[8 * code:8 * code + 8].hex(chr(10))}\nENDCHAR\n"
                for code in characters) + "ENDFONT\n").encode()


def installed(name):
    return gzip.decompress((guestctl.fonts_folder() / f"{name}.gz").read_bytes())


FONTS = {"PSF": lambda: installed("consolefonts/spleen-5x8.psfu"), "BDF": bdf,
         "PCF": lambda: installed("fonts/X11/misc/spleen-5x8.pcf"),
         "BDF from Windows": lambda: b"\xef\xbb\xbf" + bdf().replace(b"\n", b"\r\n").strip(),
         "BDF in Latin-1": lambda: bdf(encoding="ISO8859-1")}


@pytest.mark.parametrize("file, overlay, size, is_lit", [
    ("out.PNG", "", (128, 64), False), ("out.png", "ssd1306,height=32,invert", (128, 32), True),
    ("out.pbm", "pcd8544,rotate=90", (48, 84), False), ("out.pbm", "sbn0064g", (128, 64), False)])
def test_an_overlay_gives_the_size_and_the_background(show, file, overlay, size, is_lit):
    lit = spleen_picture(["Hi"], (8, 16), *size)
    assert show("show --size 16 Hi", 0, file, overlay) == (
        lit if is_lit else bitmaps.inverted(lit), "")


@pytest.mark.parametrize("script, same", [
    (f"show --scroll '{TITLE}'", f"show --no-wrap --size 16 '{TITLE}'"),
    (r"seq -f '%g' 999 | tr '\n' '\f' | show -", "show 1"), ("seq 99 | show -", "show {92..99}"),
    (r"printf 'a\033]9;4;1;42\033\\' | show --bar 0 -", "show --bar 42 a"),
    (r"printf 'a\033]9;4;1;999\a\033]9;4;3\a' | show --bar 0 -", "show --bar 100 a"),
    (r"printf 'a\033]9;4;1;42\a' | show -", "show a")])
def test_a_stream_sets_the_bar_and_what_moves_gives_its_first_frame(show, script, same):
    assert show(script) == show(same)


def test_bytes_that_are_not_utf_8_get_one_warning(show):
    picture, warning = show(r"printf '\360\322 is KOI8, and so is \311\327' | show -")
    assert picture == show("show '?? is KOI8, and so is ??'")[0]
    assert warning.count("\n") == 1 and "iconv" in warning


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("form", FONTS)
def test_a_bitmap_font_wraps_and_is_enlarged_to_fit(show, tmp_path, form, pack):
    (tmp_path / "font").write_bytes(pack(FONTS[form]()))
    small = spleen_picture(["Door is", "open, close", "it"], (5, 8))
    assert show("show --font font Door\\ is\\ open,\\ close\\ it") == (
        bitmaps.draw(128, 64, lambda x, y: small[y // 2][x // 2] == "."), "")
    assert show(f"show --font font --size 15 '{TITLE}'")[0] == spleen_picture(
        ["Bohemian Rhapsody,", "remastered"], (5, 8))


def test_what_a_font_lacks_comes_from_the_built_in_ones_if_they_are_there(show, tmp_path):
    (tmp_path / "digits").write_bytes(bdf(b"0123456789"))
    assert show("show --font digits --size 8 '10 °C'") == show("show --size 8 '10 °C'")
    picture, warning = show("XDG_DATA_HOME=/none show --font digits --size 8 10C")
    assert picture == spleen_picture(["10"], (5, 8)) and "cannot draw C (U+0043)" in warning
    assert show("show --font x11/5x7.pcf.gz --size 7 Żółw")[0] == fixed_picture(["Żółw"], 5, 7)
    assert show("show --font sans.ttf 你好") == show("show 你好")


def test_an_outline_font_has_its_own_widths_and_any_size(show):
    def ink(script):
        picture, warning = show(script)
        lit = [(x, y) for y, row in enumerate(picture) for x in range(128) if row[x] == "."]
        assert warning == ""
        return [max(values) for values in zip(*lit)]

    assert show("gzip <$XDG_DATA_HOME/fonts/opentype/spleen/spleen-8x16.otf >font.gz; "
                "show --font font.gz --size 16 Hey")[0] == spleen_picture(["Hey"], (8, 16))
    narrow, wide = (ink(f"show --font sans.ttf --size 19 {text}") for text in ("iiiij", "WWWWj"))
    assert 2 * narrow[0] < wide[0] and 16 <= wide[1] < 19
    assert ink("show --font sans.ttf 42")[1] > 48
    assert show(f"show --font sans.ttf '{TITLE}'") == show(
        "show --font sans.ttf Bohemian Rhapsody, remastered")


@pytest.mark.parametrize("script, words", [
    ("show --font /etc/passwd a", "passwd is damaged, or is no TTF, OTF, BDF, PCF or PSF font"),
    ("show --font /dev/zero a", "too large"), ("show --font x11 a", "x11: Is a directory"),
    ("show --font x11/5x7-KOI8-R.pcf.gz a", "not encoded in Unicode or Latin-1"),
    ("show --font x11/9x15.pcf.gz --size 8 a", "15 pixels high, and the text can have only 8"),
    *((f"head -c {length} {name} >cut; show --font cut a", "cut is damaged") for length, name in
      [(9, "PSF"), (900, "PSF"), (900, "BDF"), (2000, "PCF"), (-999, "sans.ttf"),
       (900, "x11/5x7.pcf.gz")]),
    ("show --panel ssd1306,height=99 a", "height takes"),
    ("ulimit -f 0; show a", "out.pbm: File too large"),
    ("XDG_DATA_HOME=/none show a", "spleen-32x64.psfu.gz is missing"),
    *((f"echo 'raise ImportError' >PIL.py; PYTHONPATH=. show {words}", "Pillow; ") for words in
      ("--font sans.ttf a", "--output new.png a", "--image out.pbm")),
    *((f"echo 'import sys; sys.modules[\"{name}\"] = None' >sitecustomize.py; "
       f"PYTHONPATH=. show {words}", said) for name, words, said in [
           ("PIL", "--output new.png a", "write a .pbm"), ("gzip", "a", "import of gzip halted")])])
def test_a_failure_is_one_line_and_leaves_the_file(show, tmp_path, script, words):
    for name, make in {**FONTS, "out.pbm": lambda: b"old"}.items():
        (tmp_path / name).write_bytes(make())
    assert re.fullmatch(f"pagelcdctl: .*{re.escape(words)}.*\n", show(script, 1))
    assert (tmp_path / "out.pbm").read_bytes() == b"old"


def test_the_manuals_player_and_its_signs(show):
    playing = manual.example("show.md", "Now playing").replace("pagelcdctl show", "show")
    assert show(MPC + playing) == show(f"show --scroll --bar 25 '{TITLE}' '⏸ 0:07'")
    assert len({str(show(f"show --size 16 {sign}")) for sign in "▶⏸⏹→?"}) == 5


DISPLAYS = {"ssd1306,height=32": Board("ssd1306", "pagelcd,height = <32>;", "ssd1306-32"),
            "gy12864,rotate=90": Board("gy12864", "rotation = <90>;"),
            "pcd8544,invert": Board("pcd8544", "pagelcd,invert;", slot=1),
            "ks0108-192x64": Board("ks0108-192x64")}


@pytest.mark.deep
def test_the_file_is_what_a_display_shows_and_what_a_screenshot_has(show, tmp_path):
    scene, words = Scene(), "--image logo.pbm --font sans.ttf --bar 42 'Żółw ⏸'"
    (tmp_path / "logo.pbm").write_bytes(b"P4 24 24 " + bitmaps.r1(bitmaps.noise(1, 24, 24)))
    scene.do(guestctl.FUNCTIONS, "autoload; cd /")
    for index, (overlay, board) in enumerate(DISPLAYS.items()):
        picture, _ = show(f"show {words}", overlay=overlay)
        seen = [None] * index + [bitmaps.rotated(picture, 90 * ("rotate" in overlay))]
        file, panel = scene.file((tmp_path / "out.pbm").read_bytes()), f"--panel {board.overlay}"
        scene.do(f"pagelcdctl show {panel} {words} --output here.pbm; cmp here.pbm {file}",
                 f"pagelcdctl show {panel} {words} --for 99 &")
        scene.expect(f"same: a notice on {overlay}", *seen, wait=4)
        scene.do(f"pagelcdctl screenshot {panel} shot.png; pagelcdctl show {panel} --off; wait",
                 "python3 -c 'from PIL import Image; Image.open(\"shot.png\").save(\"shot.pbm\")'",
                 f"cmp shot.pbm {file}; pagelcd-draw --panel /dev/$(ls {board.device}/graphics) "
                 f"{file}")
        if "invert" in overlay:  # That swaps black and white in all that a program draws.
            seen[-1] = bitmaps.inverted(picture)
        scene.expect(f"same: pagelcd-draw on {overlay}", *seen)

    playing = manual.example("show.md", "Now playing").replace("show", "show --panel ssd1306")
    scene.do(f"sh {scene.file(MPC + playing)} &", "until [ -e played ]; do sleep 0.1; done",
             "snap early 1.5; snap late 2; pagelcdctl sleep",
             "shot() { pagelcdctl screenshot --panel pcd8544 shot.pbm; }; say asleep shot",
             "say user python3 -c 'import os; os.setuid(1000); "
             "exit(os.system(\"pagelcdctl screenshot --panel pcd8544 /tmp/a.pbm\") >> 8)'",
             "umount /sys/kernel/debug; say unmounted shot")
    files = {name: (tmp_path / name).read_bytes() for name in ("logo.pbm", "sans.ttf")}
    files |= {"usr/local/bin/pagelcd-draw": build.pagelcd_draw(),
              **guestctl.fallback_fonts("arm64")}
    played = scene.play(guestctl.with_pagelcdctl(Pi([*DISPLAYS.values()], files=files),
                                                 guestctl.CONSOLE_PACKAGES))
    assert played.wrong("same") == []
    for name, message, status in (("asleep", "spi0.1 is off (sleep)", 0), ("user", "with sudo", 1),
                                  ("unmounted", "debugfs is not mounted", 1)):
        assert message in said(played.run, name)[0]
        assert said(played.run, name)[1:] == [f"exit {status}"]

    # The title has moved on for over a second, so no new screen has started it again.
    first, _ = show(MPC + playing.replace("pagelcdctl show --panel ssd1306", "show"),
                    overlay="ssd1306,height=32")
    early, late = (played.run[name].picture for name in ("early", "late"))
    assert any([row[:-x] for row in late[:12]] == [row[x:] for row in first[:12]]
               for x in range(40, 100))
    assert 0 < early[-3].count(".") - 2 < late[-3].count(".") - 2
