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
    ("Grüße €\r\n".encode("utf-16"), ["Grüße €"]), ("\ufeffé".encode("utf-16-be"), ["é"]),
    ("Grüße 10 €".encode("cp1252"), ["Grüße 10 €"]), ("Łódź".encode(), ["Łódź"]),
    ("café".encode("latin-1"), ["café"])], ids=lambda value: ascii(value)[:24])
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


@pytest.mark.parametrize("word", ["-5°C", "-3,5", "-.5", "-> exit", "-----", "-"])
def test_text_may_start_with_a_dash(word):
    args = cli._parser().parse_args(["show", "--center", word, word])
    assert (args.lines, args.center) == ([word, word], True)


@pytest.mark.parametrize("words, said", [
    ("--stats --size 8", "--size goes with text"), ("--stats --center", "--center goes with text"),
    ("a --invert", "--invert goes with --image"), ("a --no-dither", "--dither goes with --image"),
    ("a --size 7", "the smallest text is 8 dots high"), ("a --sleep 1-2", "goes with --stats")])
def test_an_option_that_would_do_nothing_is_refused(pi, words, said):
    assert said in pi.ctl(f"show {words}", status=1)
