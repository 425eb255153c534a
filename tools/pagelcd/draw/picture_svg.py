# SPDX-License-Identifier: GPL-2.0
"""Has rsvg-convert draw an SVG."""

import re
import resource

from .. import Error
from ..output import apt_or

SECONDS = 30


def is_svg(data: bytes) -> bool:
    return bool(re.match(rb"(?s)(\xef\xbb\xbf)?\s*(?=<).*?<(\w+:)?svg\s", data[:1 << 14]))


def to_png(data: bytes, side: int, megabytes: int) -> bytes:
    """From standard input, an SVG has no folder, so librsvg reads no file that it names."""
    import subprocess
    try:
        done = subprocess.run(
            ["rsvg-convert", "--keep-aspect-ratio", f"--width={side}", f"--height={side}"],
            input=data, capture_output=True, timeout=SECONDS,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2))
    except FileNotFoundError:
        raise Error("an SVG, which needs rsvg-convert; "
                    + apt_or("librsvg2-bin", "install librsvg")) from None
    except subprocess.TimeoutExpired:
        raise Error(f"too complex: rsvg-convert did not draw it in {SECONDS} seconds") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise Error(f"damaged, or needs more than {megabytes} MB; rsvg-convert says: {said}")
    return done.stdout
