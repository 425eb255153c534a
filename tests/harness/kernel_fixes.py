# SPDX-License-Identifier: GPL-2.0
"""Patches four bugs in the DRM core's own handling of failed allocations.

No driver can avoid them, and in the debug kernel they would hide faults of ours.
"""

import warnings
from pathlib import Path

from .checkout import rewrite

# A file in drivers/gpu/drm, some text in it, and its replacement
FIXES = [
    # The release action puts the error pointer, which is an oops.
    ("drm_drv.c", "\tput_device(minor->kdev);\n",
     "\tif (!IS_ERR(minor->kdev)) put_device(minor->kdev);\n"),
    # The device still counts as registered, so freeing each KMS object warns.
    ("drm_drv.c", "\nerr_minors:\n", "\nerr_minors: dev->registered = false;\n"),
    # The iteration over connectors is not ended, which leaks one and stops lockdep.
    ("drm_client_modeset.c", "\t\tif (!tmp) {\n",
     "\t\tif (!tmp) { drm_connector_list_iter_end(&conn_iter);\n"),
    # When registering the framebuffer fails, its buffer is leaked.
    ("drm_fbdev_shmem.c", "\nerr_drm_fb_helper_fini:\n", """
err_drm_fb_helper_fini: if (fb_helper->buffer) {
        fb_deferred_io_cleanup(fb_helper->info);
        drm_client_buffer_vunmap(fb_helper->buffer);
        drm_client_framebuffer_delete(fb_helper->buffer);
    }
"""),
]


def apply(tree: Path) -> None:
    for name, old, new in FIXES:
        path = tree / "drivers/gpu/drm" / name
        if path.read_text().count(old) == 1:
            rewrite(path, path.read_text().replace(old, new))
        else:
            warnings.warn(f"the patch for {name} at {old.strip()!r} no longer applies; if Linux "
                          "has fixed that bug, remove it from kernel_fixes.py")
