# SPDX-License-Identifier: GPL-2.0
"""Changes some of a panel's parameters, in config.txt and where possible at once."""

from collections.abc import Collection, Iterable

from . import Error, live
from .configtxt import Config, Entry
from .facts import PANELS
from .overlay import ALTERNATIVES, I2C_PLACING, Overlay
from .panels import Panel

PWM_SWITCHES = {"backlight-pwm", "backlight-pwm-gpio"}


def entry_for(config: Config, wanted: str | None) -> Entry:
    """Find the line of the panel with this model or place, or of the only panel."""
    entries = [entry for entry in config.entries if config.may_apply(entry.line)]
    if not entries:
        raise Error(f"{config.path} loads no panel; run 'sudo pagelcdctl enable PANEL' first")
    chosen = [entry for entry in entries
              if wanted in (None, entry.overlay.panel, entry.overlay.place)]
    if len({entry.overlay.place for entry in chosen}) != 1:
        listed = " or ".join(dict.fromkeys(str(entry.overlay) for entry in chosen or entries))
        raise Error(f"say which panel: {listed}" if chosen else
                    f"no panel '{wanted}' in {config.path}; it has {listed}")
    sure = [entry for entry in chosen if entry.line.section.holds(config.model)]
    if not sure and len(chosen) > 1:
        places = ", ".join(f"{entry.line.section} at {entry.line.where}" for entry in chosen[:5])
        raise Error(f"cannot tell which line to change for this Pi: {places}; edit it by hand")
    return (sure or chosen)[-1]


def changed(old: Overlay, params: Iterable[str], unset: Collection[str] = ()) -> Overlay:
    """Give these parameters new values or their defaults, and let every other keep its meaning."""
    new = Overlay(old.panel, tuple(params)).given
    for name in unset:
        if name in new:
            raise Error(f"{name} cannot be both set and unset")
        if name not in old.given:  # a misspelled one can be taken out
            old.check_name(name)
    outdated = {name for group in ALTERNATIVES if new.keys() & group for name in group}
    if "backlight-pwm" in new:
        outdated.add("backlight-pwm-gpio")
    if "backlight-gpio" in outdated or old.given.keys() & unset & PWM_SWITCHES:
        outdated.add("backlight-pwm-chan")
    outdated = (outdated - new.keys()).union(unset)
    given = {name: param for name, param in old.given.items() if name not in outdated}
    overlay = Overlay(old.panel, tuple((given | new).values()))
    # On short glass, the default of one half of the voltage depends on the other being absent.
    if old.panel in PANELS and new.keys() & live.VOLTAGE:
        kept = (f"{name}={old.effective[name]}" for name in live.VOLTAGE
                if name not in (*new, *unset) and overlay.effective[name] != old.effective[name])
        overlay = Overlay(old.panel, (*overlay.params, *kept))
    return overlay


def instead(old: Overlay, new: Overlay) -> str:
    """Say how to end up with one panel, after enabling a second by mistake."""
    if old.panel != new.panel or not new.knows("addr"):
        return f"If it was meant to replace that one, run 'sudo pagelcdctl disable {old.place}'."
    params = dict(new.given)
    if old.effective["addr"] != new.effective["addr"]:
        params["addr"] = f"addr={new.effective['addr']:#x}"
    if old.bus != new.bus and not params.keys() & I2C_PLACING:
        params[new.bus] = new.bus
    return (f"To move that one instead, run 'sudo pagelcdctl disable {new.place}', then "
            f"'sudo pagelcdctl set {old.place} {' '.join(params.values())}'.")


def apply(panel: Panel, new: Overlay, names: Iterable[str]) -> list[str]:
    """Bring a running panel as near to the new line as it can come. Name what got there."""
    now = live.read(panel)
    names = [name for name in names if name in now]
    groups = [[name] for name in names if name not in live.VOLTAGE]
    # Ratio and contrast mean something only together.
    if set(names) & set(live.VOLTAGE):
        groups.append([name for name in live.VOLTAGE if name in now])
    return [name for group in groups if live.write(panel, {name: new.value(name) for name in group})
            for name in group if name in names]
