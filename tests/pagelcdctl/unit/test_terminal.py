# SPDX-License-Identifier: GPL-2.0
"""What "pagelcdctl show" takes a program's output to mean, and which of its words are text."""

import pytest

from pagelcd import cli
from pagelcd.draw.terminal import MOST_LINES, Terminal

CLEAR = b"\033[H\033[2J\033[3J"


@pytest.mark.parametrize("data, lines", [
    (b"\r10%\r20%", ["20%"]), (b"100%\r9%\033[K", ["9%"]), (b"long\rab", ["abng"]),
    (b"one\r\ntwo\r\n", ["one", "two"]), (b"|\b/\b-", ["-"]), (b"a\tb", ["a       b"]),
    (b"old\nlines\n" + CLEAR + b"new\n", ["new"]), (b"old\n\fnew", ["new"]),
    (b"old\n\033cnew", ["new"]), (b"old\nlines\033[H\033[Jnew", ["new"]),
    (b"a 1\nb 1\n\033[2Aa 2\n", ["a 2", "b 1"]), (b"ab\ncd\033[2;2Hx\033[1;1Hy", ["yb", "cx"]),
    (b"\033[1mbold\033(B\033[m", ["bold"]), (b"\033]0;a title\atext", ["text"]),
    (b"\033]8;;http://a.b\033\\link\033]8;;\033\\", ["link"]), (b"\033[?25la\033[?25h", ["a"]),
    (b"a\n\nb\n\n \n", ["a", "", "b"]), (b"\033[99999999;99999999Hx\fa", ["a"]),
    ("Łódź €\r\n".encode("utf-8-sig"), ["Łódź €"]), (b"a\033]9;4;1;5\033\\b", ["ab"]),
    (b"a\0337bc\0338x", ["axc"]), (b"a\033[sbc\033[ux", ["axc"]), (b"a\033[3db", ["a", "", " b"]),
    (b"ab\ncd\033[1;2fx", ["ax", "cd"]), (b"a\033[7mb \033[0mc", ["a\033[7mb \033[27mc"]),
    (b"\033[1;07;31mab\033[27m\rx", ["x\033[7mb\033[27m"]), (b"\033[38;5;7ma\033[37mb", ["ab"]),
    (b"\033[7m\033[48;2;0;0;0ma\033[mb", ["\033[7ma\033[27mb"]),
    ("café".encode("latin-1"), ["caf?"])], ids=lambda value: ascii(value)[:24])
@pytest.mark.parametrize("piece", [1, 1000])
def test_output_in_pieces_of_any_size(data, lines, piece):
    terminal = Terminal()
    for start in range(0, len(data), piece):
        terminal.write(data[start:start + piece])
    terminal.write(b"", final=True)
    assert terminal.lines == lines


def test_only_the_end_is_kept():
    terminal = Terminal()
    terminal.write(b"x" * 100000 + b"".join(b"\n%d" % number for number in range(5000)))
    assert terminal.lines == [str(number) for number in range(5000 - MOST_LINES, 5000)]


@pytest.mark.parametrize("start", [b"\f", CLEAR, b"\033[H", b"\r", b"\033[H\033[J"])
def test_a_screen_is_finished_when_the_next_starts_and_not_at_a_new_line(start):
    terminal = Terminal()
    terminal.write(b"".join(start + b"%d" % number for number in range(4)) + b"\r\n4\r\n5")
    assert [page.lines for page in terminal.finished] == [["0"], ["1"], ["2"]]


@pytest.mark.parametrize("more", ["\nmore", " more"])
def test_a_screen_keeps_its_start_until_it_turns_out_a_stream(more):
    terminal = Terminal()
    terminal.write(b"\f" + b"\n".join(b"%d" % number for number in range(300)))
    terminal.pause()
    assert (terminal.page.lines[0], *terminal.page[1:3]) == ("0", 300, False)
    terminal.write(more.encode())
    terminal.pause()
    assert terminal.page.lines[-1].endswith("more") and terminal.page.is_stream


@pytest.mark.parametrize("words, lines", [
    ("Temp --size 16 21C", ["Temp", "21C"]), ("a --center -5°C --size 8 b", ["a", "-5°C", "b"]),
    ("a --center -- -x", ["a", "-x"])])
def test_options_may_stand_among_the_lines(words, lines):
    assert cli._parser().parse_args(["show", *words.split()]).lines == lines


@pytest.mark.parametrize("word", ["-5°C", "-3,5", "-.5", "-> exit", "-----", "-"])
def test_text_may_start_with_a_dash(word):
    args = cli._parser().parse_args(["show", "--center", word, word])
    assert (args.lines, args.center) == ([word, word], True)


@pytest.mark.parametrize("words, said", [
    ("--stats --size 8", "--size goes with text"), ("--stats --center", "--center goes with text"),
    ("--stats --invert", "--invert goes with text or --image or --bar"),
    ("a --no-dither", "--dither goes with --image"), ("a --loop", "--loop goes with --image"),
    ("a --size 5", "the smallest text is 6 pixels high"), ("a --sleep 1-2", "goes with --stats"),
    ("a --disk /", "--disk goes with --stats"), ("--stats --disk /none", "/none: No such file"),
    ("a --replace", "--replace goes with --for"), ("--bar 0 --stats", "say one thing"),
    ("--bar 101", "from 0 to 100"), ("--bar nan", "from 0 to 100"), ("--image - -", "not both"),
    ("a --scroll --no-wrap", "--scroll does not go with --no-wrap"),
    ("a --boot --shutdown", "--shutdown does not go with --boot"),
    ("--off --for 1", "--off does not go with --for"),
    ("--stats --shutdown", "--shutdown does not go with --stats"),
    ("--stats --font a", "--font goes with text"), ("a --output a.jpg", "end in .png or .pbm"),
    *((f"{words} --output a.png", "--output does not go with") for words in
      ("a --boot", "a --shutdown", "a --for 1", "--off", "--saved", "--stats --sleep 1-2"))])
def test_an_option_that_would_do_nothing_is_refused(pi, words, said):
    assert said in pi.ctl(f"show {words}", status=1)
