# SPDX-License-Identifier: GPL-2.0
"""Saves a show for every boot or for the shutdown, loads it, and deletes it."""

import itertools
import os
import sys

from .. import Error
from ..draw.screen import Content
from ..output import complain
from ..system import saved_show, storage
from ..system.framebuffer import Framebuffer
from ..system.panels import RunningPanel
from ..system.saved_show import BOOT, SHUTDOWN, Occasion
from ._frames import Show


def load(panel: RunningPanel, occasion: Occasion) -> Content:
    fields = occasion.load(panel)
    if stale := occasion is BOOT and saved_show.stale_picture(panel):
        complain(f"warning: {stale}")
    return Content.from_fields(fields)


def save_for_boot(fb: Framebuffer, show: Show) -> None:
    """Call this after playing the show, so that its text has been read."""
    BOOT.save(fb.panel, show.fields, show.files)
    if not show.content.stats:
        saved_show.save_early_picture(fb.panel, fb.pixels(show.screen.bitmap()))
    elif saved_show.early_pictures(fb.panel):
        print("The picture that was saved before shows until then.")
    if show.runs_until_stopped:
        saved_show.draw_again(fb.panel)
        BOOT.start(fb.panel)
    storage.report("It will be there at every boot; 'sudo pagelcdctl show --off --boot' ends that.")


def save_for_shutdown(panel: RunningPanel, show: Show) -> None:
    for _ in show.frames(moving=False):
        pass
    SHUTDOWN.save(panel, show.fields, show.files)
    SHUTDOWN.start(panel)
    storage.report("It will be drawn at halt and poweroff; 'sudo pagelcdctl show --off --shutdown' "
                   "ends that.")
    if panel.read("keep_on_shutdown") != "1":
        complain(f"warning: {panel.name} goes dark straight afterwards; to keep it on, run\n"
                 f"  sudo pagelcdctl set {panel.name} keep-on-shutdown\n  and reboot")
    elif panel.model == "pcd8544" or (panel.device / "of_node/power-supply").exists():
        complain(f"warning: {panel.name} may still go dark, when the Pi lets go of its reset or "
                 "power pin; see appliance.md in the manual")


def forget(panel: RunningPanel | None, boot: bool, shutdown: bool) -> None:
    """Delete what these options saved. With no panel, do so for every display, absent ones too."""
    for occasion in itertools.compress((BOOT, SHUTDOWN), (boot, shutdown)):
        if os.geteuid():
            raise Error(f"--off {occasion.option} needs root; try it with sudo")
        if occasion.is_saved(panel):
            occasion.forget(panel)
            storage.report()


def say_what_is_saved(panel: RunningPanel | None) -> None:
    """Print only to a terminal, since scripts run "show --off" often."""
    which = f" --panel {panel.name}" if panel else ""
    for occasion in BOOT, SHUTDOWN:
        if sys.stdout.isatty() and occasion.is_saved(panel):
            print(f"What {occasion.option} saved remains; 'sudo pagelcdctl show{which} --off "
                  f"{occasion.option}' deletes it.")
