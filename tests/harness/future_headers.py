# SPDX-License-Identifier: GPL-2.0
"""Changes the headers of Linux 7.3 as later versions do, while Debian has none of theirs.

A member that goes is only renamed, so that the modules still load into the real 7.3.
"""

import re
from pathlib import Path

# 7.3 has the hook, but no helper of this kind for a shadow plane.
CREATE_SHADOW_STATE = """
#include <linux/slab.h>
#include <drm/drm_atomic_state_helper.h>

static inline struct drm_plane_state *drm_gem_create_shadow_plane_state(struct drm_plane *plane)
{
    struct drm_shadow_plane_state *shadow = kzalloc(sizeof(*shadow), GFP_KERNEL);

    if (!shadow)
        return ERR_PTR(-ENOMEM);

    __drm_atomic_helper_plane_state_init(&shadow->base, plane);
    return &shadow->base;
}
"""


def _change(header: Path, pattern: str, new: str) -> None:
    text, count = re.subn(pattern, new, header.read_text())
    if not count:
        raise LookupError(f"{header.name} has no {pattern}: has Debian moved on from Linux 7.3?")
    header.write_text(text)


def _remove_reset(drm: Path, kind: str) -> None:
    _change(drm / f"drm_{kind}.h", r"\(\*reset\)", "(*removed)")
    _change(drm / "drm_atomic_state_helper.h", f"drm_atomic_helper_{kind}_reset", f"no_{kind}")


def to_7_4(drm: Path) -> None:
    (drm / "drm_fb_helper.h").rename(drm / "clients/drm_fbdev_helper.h")
    for kind in "plane", "crtc":
        _remove_reset(drm, kind)
    gem = drm / "drm_gem_atomic_helper.h"
    _change(gem, r"\nvoid drm_gem_reset_shadow_plane\(.*", CREATE_SHADOW_STATE)
    _change(gem, r"\.reset = \w+", ".atomic_create_state = drm_gem_create_shadow_plane_state")


def to_7_5(drm: Path) -> None:
    to_7_4(drm)
    _remove_reset(drm, "connector")
    (drm / "drm_simple_kms_helper.h").write_text("")
    _change(drm / "drm_gem_atomic_helper.h", r"(?s)int drm_gem_simple_kms_begin.*(?=#endif)", "")


CHANGES = {"7.4-headers": to_7_4, "7.5-headers": to_7_5}
