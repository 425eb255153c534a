# SPDX-License-Identifier: GPL-2.0
"""pagelcdctl on a boot partition that is read-only, in use, or holds what no editor should save."""

import errno
import fcntl
import os

import pytest

from harness.card import LINE, STOCK
from pagelcd.config import boot_partition
from pagelcd.system import storage


@pytest.mark.parametrize("command", ["enable st7567", "set invert", "disable", "overlays"])
def test_a_read_only_partition_gets_its_remedy(pi, monkeypatch, command):
    def refuse(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    pi.config.write_bytes(LINE)
    monkeypatch.setattr(storage, "open", refuse, raising=False)
    monkeypatch.setattr(os.path, "ismount", lambda path: path == pi.config.parent)
    assert pi.ctl(command, status=1).endswith(
        f"Read-only file system; run 'sudo mount -o remount,rw {pi.config.parent}' and try again\n")


@pytest.mark.parametrize("command", ["overlays", "enable gy12864"])
def test_a_second_writer_has_to_wait(pi, monkeypatch, command):
    def write(path, data, keep_mode):
        with storage.open_folder(pi.config.parent) as other, pytest.raises(BlockingIOError):
            fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
        written.append(path.name)

    written = []
    monkeypatch.setattr(storage, "write", write)
    pi.ctl(command)
    assert "pagelcd-gy12864.dtbo" in written


@pytest.mark.parametrize("name", ["{}", "same", "config.txt"])
def test_too_many_includes_are_refused_before_they_are_read(pi, monkeypatch, name):
    looked_up, inside = [], boot_partition.Config.inside
    monkeypatch.setattr(boot_partition.Config, "inside",
                        lambda *args: looked_up.append(args) or inside(*args))
    pi.config.write_text("".join(f"include {name.format(n)}\n" for n in range(50000)))
    assert "passes the limit of 1000 includes" in pi.ctl("enable gy12864", status=1)
    assert len(looked_up) == 1000


@pytest.mark.parametrize("text, command, status", [
    (b"dtoverlay=pagelcd-\x1bc\x07\n", "status", 1),
    (b"dtoverlay=pagelcd-\x1bc\x07\n", "disable", 0),
    (b"dtoverlay=pagelcd-gy12864,\x1bc\x9b\n", "enable st7567", 0),
    (b"[\x1bc]\n" + LINE, "set invert", 0),
    (b"include \x1bc\n", "enable st7567", 0),
    (STOCK, "enable \x1bc\u202e\udcff", 1),
    (STOCK, "--config /\x1bc disable", 1),
])
def test_control_characters_are_escaped(pi, text, command, status):
    pi.config.write_bytes(text)
    pi.write("boot/firmware/\x1bc", LINE if b"include" in text else b"")
    said = pi.ctl(command, status)
    assert r"\x1bc" in said and said.replace("\n", "").isprintable()


def test_so_are_those_of_a_word_too_many(pi, capsys):
    with pytest.raises(SystemExit):
        pi.ctl("status \x1bc")
    assert capsys.readouterr().err.endswith("unrecognized arguments: \\x1bc\n")
