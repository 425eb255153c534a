# SPDX-License-Identifier: GPL-2.0
"""Boots the emulated Pi with one panel, shows its display, and leaves a PNG of it."""

import os
import re
import subprocess
import sys
import termios
import threading
import tty

from harness import bitmaps, guestctl
from harness.board import Board
from harness.checkout import TOP
from harness.bitmaps import Picture
from harness.pi import Pi, parse_snapshot
from pagelcd.facts import PANELS

QUIT = b"\x1d"  # Ctrl-]
# With a host thread each, the cores that spin until Linux starts them slow the boot by a minute.
REAL_TIME = ("-accel", "tcg,thread=single")

SCRIPTED = r"""
printf '\033[?25l' >$tty
for command in 'uname -sm' 'ls /dev/dri' 'ls /dev/fb*'; do
    printf '# %s\n%s\n' "$command" "$(eval "$command")" >$tty
done
printf '# _' >$tty
snap last
"""

PROFILE = "alias show='pagelcdctl show' console='pagelcdctl console'"
HINT = ("Type into the display's shell. exit or Ctrl-] ends it.\r\n"
        "Try 'show Hello', 'show --stats' or 'console --font 4x6'.")

INTERACTIVE = """
modprobe uinput
stty raw -echo opost onlcr
keys $tty </dev/console &
echo "@@ ready"
ENV=/profile PS1='# ' LANG=C.UTF-8 setsid sh -c "exec sh <>$tty >&0 2>&0" || true
"""


def greeting(panel: Board) -> str:
    """Start the console, under a title as wide as the display."""
    title = "pagelcd".center(PANELS[panel.overlay].row.get("width", 128) // 5)
    return guestctl.FUNCTIONS + rf"""
        autoload
        pagelcdctl console >/dev/null
        tty=/dev/$(cat /sys/class/tty/tty0/active)
        printf '\033[H\033[2J\033[7m%s\033[m\n' '{title}' >$tty
    """


def as_text(picture: Picture) -> str:
    """Draw two rows of pixels on each line, or four if the terminal is too small for that."""
    width, height = len(picture[0]), len(picture)
    size = os.get_terminal_size() if sys.stdout.isatty() else None
    if not size or (size.columns >= width and size.lines > height // 2 + 2):
        rows = ["".join(" ▀▄█"[(top == "#") + 2 * (bottom == "#")] for top, bottom in zip(*pair))
                for pair in zip(picture[::2], picture[1::2])]
    else:
        braille = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
        rows = ["".join(chr(0x2800 + sum((picture[y + dy][x + dx] == "#") << bit
                                         for bit, (dx, dy) in enumerate(braille)))
                        for x in range(0, width, 2)) for y in range(0, height, 4)]
    colours, plain = ("\033[38;5;233;48;5;150m", "\033[m") if size else ("", "")
    return "\n".join(colours + row + plain for row in rows)


def forward_keys(qemu: subprocess.Popen[bytes]) -> None:
    assert qemu.stdin
    while (keys := os.read(sys.stdin.fileno(), 64)) and QUIT not in keys:
        qemu.stdin.write(keys)
        qemu.stdin.flush()
    qemu.kill()


def interact(panel: Board) -> Picture:
    settings = termios.tcgetattr(sys.stdin)
    picture: Picture = []
    files = {"profile": PROFILE, **guestctl.console_fonts("4x6", "6x10", "6x12", "8x13", "10x20")}
    pi = guestctl.with_pagelcdctl(
        Pi([panel], programs=["keys"], stock_modules=["uinput"], files=files, qemu=REAL_TIME),
        guestctl.CONSOLE_PACKAGES)
    with pi.start(greeting(panel) + INTERACTIVE, True) as (qemu, lines):
        if not any(line.startswith("@@ ready") for line in lines):
            sys.exit("demo: the emulated Pi did not start")
        threading.Thread(target=forward_keys, args=(qemu,), daemon=True).start()
        try:
            tty.setraw(sys.stdin)
            print("\033[2J\033[?25l", end="")
            for line in lines:
                if line.startswith("@@ exit"):
                    break
                if line.startswith("@="):
                    picture = parse_snapshot(line).picture
                    print("\033[H" + as_text(picture).replace("\n", "\r\n"), HINT,
                          sep="\r\n", end="", flush=True)
        finally:
            termios.tcsetattr(sys.stdin, termios.TCSADRAIN, settings)
            print("\033[?25h")
    return picture


def main(name: str = "gy12864", *params: str) -> None:
    if params:
        sys.exit(f"demo: a display is shown with its defaults only; leave out {' '.join(params)}")
    if name not in PANELS:
        sys.exit(f"demo: no panel {name!r}; choose from {', '.join(PANELS)}")
    print(f"demo: booting an emulated Pi 3B with pagelcd-{name}", flush=True)
    panel = Board(name)
    if sys.stdin.isatty() and sys.stdout.isatty():
        picture = interact(panel)
    else:
        pi = guestctl.with_pagelcdctl(Pi([panel]), guestctl.CONSOLE_PACKAGES)
        picture = pi.run(greeting(panel) + SCRIPTED)["last"].picture
        print(as_text(picture))
    png = TOP / f"build/demo-{name}.png"
    png.parent.mkdir(exist_ok=True)
    bitmaps.save_png(picture, png)
    print(f"demo: saved {png.relative_to(TOP)}")


if __name__ == "__main__":
    main(*(word for word in sys.argv[1:] if not re.match("[A-Z_]+=", word)))
