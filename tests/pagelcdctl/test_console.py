# SPDX-License-Identifier: GPL-2.0
"""Working at "pagelcdctl console" on an LCD and an OLED, beside a monitor."""

import pytest

from harness import bitmaps, guestctl
from harness.board import Board
from harness.guestctl import console_picture, said, spleen, spleen_picture
from harness.pi import Pi
from harness.scene import Scene

pytestmark = pytest.mark.deep

PANELS = [Board("gy12864"), Board("ssd1306", "pagelcd,console-blank-sec = <20>;")]
SET_UP = """
modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-ssd1306 uinput
LCD=/dev/tty8 OLED=/dev/tty15
lcd() { pagelcdctl console spi0.0 "$@"; }
size() { stty size <"${1:-$LCD}"; }
say monitor size /dev/tty1
"""
# Spleen has none of these, but for the letters that look like Latin ones.
BEYOND_ASCII = ["éß█▀░←↑“…", "żłćąęŁŹ", "αβγδΩάψ", "бгжщЯЖґ"]
PCF = "/usr/share/fonts/X11/misc/5x7.pcf.gz"
BARS = "\033[44mblue\033[m\n\033[1;37;44mbold\033[m\n\033[30;42mgreen\033[m\nplain"


def fixed(lines, width, height):
    return bitmaps.inverted(guestctl.fixed_picture(lines, width, height))


def write(scene, text, tty="$LCD"):
    scene.do(f"clear_console {tty}; cat {scene.file(text)} >{tty}")


def characters(scene):
    scene.do("lcd", "say default size")
    write(scene, "\n".join(BEYOND_ASCII))
    scene.expect("text: beyond ASCII", fixed(BEYOND_ASCII, 5, 8))
    write(scene, "\033)0\016-.\017")
    scene.expect("text: the arrows of curses", fixed(["↑↓"], 5, 8))


def bars(scene):
    text, lengths = spleen().render(["blue", "bold", "green", "plain"]), [20, 20, 25] + [0] * 5
    lit = bitmaps.draw(128, 64, lambda x, y: (text[y][x] == ".") != (x < lengths[y // 8]))
    write(scene, BARS)
    scene.do("pagelcdctl console i2c1.3c")
    write(scene, BARS, "$OLED")
    scene.expect("bars", bitmaps.inverted(lit), lit)


def buttons(scene):
    scene.do("chvt 8")
    for name, option in ("yes", ""), ("no", "--defaultno"):
        scene.do("clear_console $LCD", "LANG=C.UTF-8 TERM=linux setsid -c dialog --no-shadow "
                 f"{option} --yesno Sure? 6 24 <>$LCD >&0 2>&0 &", f"snap {name} 1.5",
                 r"killall -KILL dialog; wait $! || true; printf '\033[m' >$LCD; stty sane <$LCD")


def waking(scene):
    scene.do("exec 6<$OLED; stty -echo <&6", "snap 'dark: idle' 21",
             "chvt 1; printf x | keys /dev/tty1", "snap 'dark: a key at the monitor'",
             "chvt 15; snap 'dark: idle again' 21", "printf x | keys $OLED", "snap 'lit: a key'",
             "snap 'dark: once more' 20")


def sizes(scene):
    for name, (width, height) in {"4x6": (4, 6), PCF: (5, 7), "10X20": (10, 20)}.items():
        scene.do(f"lcd --font {name}", f"say {width}x{height} size")
        write(scene, "Aż\nαЯ←")
        scene.expect(f"text: {width}x{height}", fixed(["Aż", "αЯ←"], width, height))
    scene.do("lcd", "say kept size", "lcd --font spleen-8x16")
    write(scene, "café")
    scene.expect("text: a file", bitmaps.inverted(spleen_picture(["café"], (8, 16))))


def refusals(scene):
    wide = bitmaps.Font(8, 80, bytes(256 * 80))
    for name, word in {"size": "7x7", "absent": "/no/font.psf", "package": "6x10",
                       "other": "/script",
                       "large": scene.file(b"\x36\x04\0" + bytes([wide.height]) + wide.rows)
                       }.items():
        scene.do(f"say {name} lcd --font {word}")
    scene.expect("text: as it was", scene.expected["text: a file"][0])


def arranging(scene):
    scene.do("setfont -C $LCD spleen-6x12", "pagelcdctl console --arrange", "say setfont size",
             "lcd --font 4x6", "echo spi0.0 >$SPI/driver/unbind",
             "echo spi0.0 >/sys/bus/spi/drivers/pagelcd-st7567/bind",
             "setfont -C $LCD spleen-6x12", "pagelcdctl console --arrange", "say rebound size",
             "lcd --font 10x20", "say untouched size /dev/tty2", "lcd --off", "say home size",
             "lcd")


def showing(scene):
    shown = bitmaps.inverted(spleen_picture(["Hi"], (32, 64)))
    write(scene, "prompt")
    # The second is as under sudo, which gives a command a terminal of its own.
    for name, command in ("typed", "$show"), ("sudo", "setsid $show; true"):
        scene.do("show='pagelcdctl show --panel spi0.0 Hi'",
                 f'setsid sh -c "exec 3<>$LCD; {command}"')
        scene.expect(f"show: {name}", shown)
        scene.do("exec 7<$LCD; stty -echo <&7; printf x | keys $LCD")
        scene.expect(f"show: {name}, and a key", console_picture(["prompt"]))
    scene.do("$show", "printf x | keys $LCD")
    scene.expect("show: from elsewhere", shown)


@pytest.fixture(scope="module")
def played():
    scene = Scene()
    scene.do(guestctl.FUNCTIONS, SET_UP)
    for part in characters, bars, waking, buttons, sizes, refusals, arranging, showing:
        part(scene)
    return scene.play(guestctl.with_pagelcdctl(Pi(
        PANELS, tree=guestctl.HDMI, programs=["keys"], stock_modules=["uinput"],
        files=guestctl.console_fonts("4x6", "5x7", "10x20")),
        ("dialog", "ncurses-base", *guestctl.CONSOLE_PACKAGES)))


@pytest.mark.parametrize("name", ["text", "bars", "show"])
def test_the_display(played, name):
    assert played.wrong(name) == []


def test_the_chosen_button_of_a_dialog_is_a_bar_on_an_lcd(played):
    """Two buttons of seven characters change places."""
    assert sum(yes != no for yes, no in zip(played.run["yes"].pixels, played.run["no"].pixels)) == \
        2 * 7 * 5 * 8


def test_a_key_wakes_its_own_display(played):
    oled = {name: snap[1] for name, snap in played.run.snaps.items()}
    assert oled["lit: a key"].on and oled["lit: a key"].picture == oled["bars"].picture
    assert [oled[name].off for name in oled if name.startswith("dark")] == [True] * 4


@pytest.mark.parametrize("name, rows_and_columns", [
    ("default", "8 25"), ("4x6", "10 32"), ("10x20", "3 12"), ("kept", "3 12"),
    ("setfont", "5 21"), ("rebound", "10 32")])
def test_the_size(played, name, rows_and_columns):
    assert said(played.run, name)[0] == rows_and_columns


def test_the_monitors_terminals_keep_their_font(played):
    assert said(played.run, "monitor") == said(played.run, "untouched") == said(played.run, "home")


@pytest.mark.parametrize("name, words", [
    ("size", "no font 7x7; give a font file, or one of the sizes 4x6 5x8"),
    ("absent", "no font /no/font.psf"), ("package", "6x10.pcf.gz is missing"),
    ("other", "/script is damaged, or is no TTF"),
    ("large", "too large: a character has 8x80 pixels, and spi0.0 has 128x64")])
def test_a_refusal_names_its_cause(played, name, words):
    message, status = said(played.run, name)
    assert words in message and status == "exit 1"


def test_nothing_is_logged_or_violated(played):
    assert played.run.warnings == played.run.violations == []


def test_a_console_starts_without_pillow_and_where_the_kernels_font_does_not_fit():
    panel = Board("ssd1306", "pagelcd,width = <96>; pagelcd,height = <16>;", actual="ssd1306-96x16")
    run = guestctl.with_pagelcdctl(Pi([panel], cmdline="fbcon=font:TER16x32")).run("""
        autoload; pagelcdctl console; clear_console /dev/tty15; printf small >/dev/tty15
        snap small""")
    assert run["small"].picture == spleen().render(["small"], 96, 16)
