# SPDX-License-Identifier: GPL-2.0
"""Which file systems keep what is saved. The boots of an appliance have a real overlay."""

import pytest

from pagelcd import Error
from pagelcd.system import storage


def running_on(monkeypatch, kind, is_image=False):
    monkeypatch.setattr(storage, "mount", lambda path, _: kind if path.exists() else "")
    monkeypatch.setattr(storage, "is_image", lambda: is_image)


def test_a_folder_that_is_yet_to_be_made_is_judged_by_its_parent(monkeypatch, tmp_path):
    running_on(monkeypatch, "tmpfs")
    with pytest.raises(Error, match=f"{tmp_path} is reset at each boot"):
        storage.need_lasting(tmp_path / "lib/pagelcd")


def test_an_initramfs_takes_the_files_and_promises_nothing(monkeypatch, capsys):
    running_on(monkeypatch, "rootfs")
    storage.need_lasting(*storage.PLACES)
    storage.report("It stays.")
    said = capsys.readouterr()
    assert said.out == "" and "the next boot undoes this" in said.err


def test_an_image_is_not_judged_by_its_hosts_mounts(monkeypatch, capsys):
    running_on(monkeypatch, "tmpfs", is_image=True)
    storage.need_lasting(*storage.PLACES)
    storage.report("It stays.")
    assert tuple(capsys.readouterr()) == ("It stays.\n", "")
