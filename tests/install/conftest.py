# SPDX-License-Identifier: GPL-2.0

import shutil

import pytest

from harness.checkout import TOP, run


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a commit, so that what is not yet committed is tested too."""
    path = tmp_path_factory.mktemp("origin") / "pagelcd"
    shutil.copytree(TOP, path, symlinks=True, ignore=shutil.ignore_patterns(".git"))
    run("sh", "-ec", "git init -q; git add -A; "
        "git -c user.name=test -c user.email=test@localhost commit -qm test", cwd=path)
    return path
