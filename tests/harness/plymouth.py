# SPDX-License-Identifier: GPL-2.0
"""Debian's Plymouth for a guest, with a theme that makes every display dark grey."""

from .initramfs import Files

PACKAGES = "plymouth", "coreutils"
CMDLINE = "splash plymouth.ignore-serial-consoles"

FILES: Files = {
    "etc/plymouth/plymouthd.conf": "[Daemon]\nTheme=grey\nDeviceTimeout=2\n",
    "usr/share/plymouth/themes/grey/grey.plymouth":
        "[Plymouth Theme]\nModuleName=script\n[script]\nImageDir=/\nScriptFile=/grey\n",
    # Plymouth draws no background unless there is a sprite.
    "grey": "empty = Sprite();\n"
            "Window.SetBackgroundTopColor(0.25, 0.25, 0.25);\n"
            "Window.SetBackgroundBottomColor(0.25, 0.25, 0.25);\n",
    # Late in the shutdown, when Plymouth has also searched for framebuffer devices, this says
    # whether it runs, and how many pixels of a monitor are grey.
    "etc/systemd/system/last.service": """
[Unit]
DefaultDependencies=no
After=shutdown.target plymouth-halt.service plymouth-poweroff.service
Before=final.target
[Service]
Type=oneshot
ExecStart=/last
StandardOutput=file:/dev/ttyAMA0
[Install]
WantedBy=final.target
""",
    "last": """#!/bin/sh
busybox sleep 5
echo '<last>'
plymouth --ping && echo Plymouth runs
for fb in /sys/bus/platform/drivers/simple-framebuffer/*/graphics/*; do
    [ -e "$fb" ] || continue
    python3 -c 'print(sum(60 < blue < 66 for blue in open(0, "rb").read()[::4]))' <"/dev/${fb##*/}"
done
echo '</last>'
busybox sleep 0.1
""",
}
