# SPDX-License-Identifier: GPL-2.0
"""The version, which dkms.conf gives the modules."""

import re

from . import Error
from .boot import HOME


def read() -> str:
    # Once installed, "source" is a link to /usr/src/pagelcd-VERSION.
    if (HOME / "source").is_symlink():
        return (HOME / "source").readlink().name.removeprefix("pagelcd-")
    conf = HOME.parent / "dkms.conf"
    if found := re.search('^PACKAGE_VERSION="(.*)"', conf.read_text(), re.M):
        return found[1]
    raise Error(f"{conf} has no PACKAGE_VERSION")
