# SPDX-License-Identifier: GPL-2.0
"""List the running displays, or say why one is missing."""

import json
import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .. import Error
from ..config import boot_partition, conflicts, running
from ..config.configtxt import CAPITALS, Config, Entry
from ..facts import PANELS
from ..output import explain, say
from ..system import devicetree, gpio, i2c, kernel_headers, panels, saved_show
from ._config import board, is_live

SETTINGS = ["contrast", "max_contrast", "rated_contrast", "lcd_microvolt", "invert", "dither",
            "threshold", "refresh_interval_ms"]
# Without --json, these settings are printed only while they are on.
SWITCHES = ["no_console", "keep_on_shutdown", "idle_blank_sec", "sleep"]
OFF_REASONS = {
    "sleep": "it is asleep; 'pagelcdctl wake' switches it on",
    "blank": "a program or the console has blanked it; 'pagelcdctl show' switches it on",
    "idle": "its picture has not changed for idle-sec seconds; a change switches it on",
    "console-idle": "its console has been idle for blank-sec seconds; a key switches it on"}
# A panel may wait for a bus, backlight, supply or expander. This maps compatibles to their modules.
SUPPLIERS = {"brcm,bcm2835-spi": "spi-bcm2835", "brcm,bcm2835-aux-spi": "spi-bcm2835aux",
             "brcm,bcm2835-i2c": "i2c-bcm2835", "snps,dw-apb-ssi": "spi-dw-mmio",
             "snps,designware-i2c": "i2c-designware-platform", "gpio-backlight": "gpio_backlight",
             "pwm-backlight": "pwm_bl", "regulator-fixed": "fixed", "spi-gpio": "spi-gpio",
             "microchip,mcp23017": "pinctrl-mcp23s08_i2c", "fairchild,74hc595": "gpio-74x164"}


class State(NamedTuple):
    """A running panel. The names are those of "status --json"."""

    name: str
    model: str
    width: int | None
    height: int | None
    card: str | None
    fb: str | None
    links: dict[str, str]
    settings: dict[str, int | str]
    error: str | None


def _state(root: Path, panel: panels.RunningPanel) -> State:
    modes = "".join(path.read_text() for path in panel.device.glob("drm/card*/card*/modes"))
    width, height, *_ = *map(int, re.findall(r"\d+", modes)), None, None
    links = {kind: f"dev/pagelcd/{panel.name}/{kind}" for kind in ("card", "fb")}
    texts = {name: (panel.device / name).read_text().strip()
             for name in (*SETTINGS, *SWITCHES, "off_reason") if (panel.device / name).exists()}
    return State(panel.name, panel.model, width, height,
                 f"/dev/dri/{panel.card.name}" if panel.card else None,
                 f"/dev/{panel.fb.name}" if panel.fb else None,
                 {kind: f"/{link}" for kind, link in links.items() if (root / link).exists()},
                 {name: int(text) if text.isdigit() else text for name, text in texts.items()},
                 panel.error or None)


def _describe(state: State) -> Iterator[str]:
    size = f", {state.width}x{state.height}" if state.width else ""
    yield f"{state.name}: {state.model}{size}"
    for kind, node in ("card", state.card), ("fb", state.fb):
        if node:
            yield f"  {node}" + (f", also {state.links[kind]}" if kind in state.links else "")
    yield "  " + " ".join(f"{name}={value}" for name, value in state.settings.items()
                          if name in SETTINGS or (name in SWITCHES and value))
    # A display that the driver cannot reach may still be lit.
    if (reason := state.settings.get("off_reason")) and not state.error:
        yield f"  dark: {OFF_REASONS.get(str(reason), reason)}"


def _taken_pins(root: Path, node: Path) -> Iterator[str]:
    for path in sorted(node.glob("*-gpios")):
        for phandle, pin, _ in devicetree.gpio_lines(path):
            if not gpio.is_shared(root, path) and (owner := gpio.line_owner(root, phandle, pin)):
                yield f"GPIO {pin} ({path.name}) is taken by '{owner}'"


def _probe_failure(device: Path, module: str) -> str:
    if not (log := kernel_headers.ask("dmesg")):
        return "the probe failed; run this as root to see why"
    prefix = f"{module} {device.name}: "
    said = [line.partition(prefix)[2] for line in log.splitlines()
            if prefix in line and not re.search("probe (with|of) ", line)]
    if said:
        return f"the probe failed: {said[-1]}"
    return ("the driver is not bound; if it waits for a backlight or a supply, "
            "/sys/kernel/debug/devices_deferred says so")


def _unloaded_suppliers(root: Path, node: Path) -> Iterator[str]:
    handles = {devicetree.cell(node / name) for name in ("backlight", "power-supply")} - {0}
    handles |= {line[0] for path in node.glob("*-gpios") for line in devicetree.gpio_lines(path)}
    for link in root.glob("sys/bus/*/devices/*/of_node"):
        module = SUPPLIERS.get(devicetree.text(link / "compatible").split("\0")[-1])
        is_needed = link.samefile(node.parent) or devicetree.cell(link / "phandle") in handles
        # A module that is loaded may itself be waiting, as pwm_bl does for the PWM.
        if module and is_needed and not (link.parent / "driver").exists() and \
                not (root / "sys/module" / module.replace("-", "_")).exists():
            yield module


def _why_unbound(root: Path, node: Path, panel: str) -> str:
    if modules := " ".join(sorted(_unloaded_suppliers(root, node))):
        return f"it waits for another driver; run 'sudo modprobe -a {modules}'"
    device = next((link.parent for bus in ("spi", "i2c", "platform")
                   for link in root.glob(f"sys/bus/{bus}/devices/*/of_node")
                   if link.resolve() == node.resolve()), None)
    if device:
        return _why_driverless(root, device, panel)
    rival = next((reg.parent.name for reg in node.parent.glob("*/reg")
                  if (node / "reg").exists() and reg.parent != node
                  and devicetree.is_enabled(reg.parent)
                  and reg.read_bytes() == (node / "reg").read_bytes()), None)
    if PANELS[panel].bus == "i2c":
        return (f"its address is taken by {rival}; remove the overlay that adds that" if rival
                else "the kernel made no device for it; its I2C controller is off")
    if rival:
        return (f"its chip select is taken by {rival}; load pagelcd's overlay after the one that "
                "adds that, or choose another select")
    return "the kernel made no device for it; its SPI controller is off or lacks that chip select"


def _why_driverless(root: Path, device: Path, panel: str) -> str:
    module = f"pagelcd-{PANELS[panel].family}"
    if not any(root.glob(f"sys/bus/*/drivers/{module}")):
        if kernel_headers.has_modules(root, os.uname().release, module):
            return f"{module} is not loaded; run 'sudo modprobe {module}'"
        return f"{module} is not built for this kernel; {kernel_headers.advice(root)}"
    return "; ".join(_taken_pins(root, device / "of_node")) or _probe_failure(device, module)


def _why_dark(root: Path, panel: panels.RunningPanel) -> str:
    if panel.error.endswith("(-ETIMEDOUT)") and re.fullmatch(r"\d+-00..", panel.device.name):
        return (f"{panel.error}; the I2C transfer timed out, as when a device holds SDA or SCL "
                "low. Check the wires and pull-up resistors, and cut the power for a moment")
    if not panel.error.startswith("no acknowledge"):
        return panel.error
    try:
        answers = i2c.scan(root, int(panel.device.name.partition("-")[0]))
    except Error as error:
        return f"{panel.error}; {error}. If the board never acknowledges, it needs ignore-nak"
    found = " ".join(hex(address) for address, answer in answers.items() if not answer.owned)
    return (f"{panel.error}; free addresses {i2c.SPAN} that answer: "
            + (found or f"none. {i2c.NO_ANSWER}"))


def _line_problems(config: Config, entry: Entry, is_applied: bool) -> Iterator[str]:
    yield from (flaw for flaw in entry.flaws if not (is_applied and flaw.endswith(CAPITALS)))
    overlay, model = entry.overlay, entry.line.section.model or config.model
    try:
        overlay.check()
        meant = overlay.completed(model)
    except Error as error:
        yield f"{entry.line.where}: {error}"
        return
    if overlay.channel_as_written() != meant.channel_as_written():
        yield (f"{entry.line.where}: the backlight gets the wrong PWM channel; end the line with "
               f"{meant.params[-1]}")


def _neighbour_problems(config: Config, entry: Entry, others: list[Entry]) -> Iterator[str]:
    try:
        conflicts.check(config, entry.overlay, entry.line.section, others)
    except Error as error:
        yield str(error)
    yield from conflicts.troubles(config, entry)


def _not_applied(config: Config, entry: Entry, root: Path | None) -> str:
    for cause in running.missing_labels(root, entry.overlay) if root else ():
        return cause
    file = boot_partition.overlay_files(config, entry.overlay.panel)[0]
    if not file.exists():
        return f"{file} is missing; run 'sudo pagelcdctl overlays'"
    return f"{entry.name} was not applied at this boot; " + (
        "reboot, and if that does not help see 'sudo vclog --msg'"
        if entry.line.section.holds(config.model) else "its section may not match this Pi")


def _config_problems(config: Config, in_tree: list[str], explained: list[str], root: Path | None,
                     attached: bool) -> Iterator[str]:
    """in_tree has the panels in the running tree, and explained those with a pin reported."""
    yield from config.faults
    entries = [entry for entry in config.entries if config.may_apply(entry.line)]
    if not entries and not in_tree and not attached:
        yield (f"{config.path} loads no pagelcd overlay{' on this Pi' if config.entries else ''}; "
               "run 'sudo pagelcdctl enable PANEL'")
    for entry in entries:
        yield from _line_problems(config, entry, entry.overlay.panel in in_tree)

    # Keep one entry for each place: the last that is sure to apply, or else the last that may.
    ranked = sorted(entries, key=lambda entry: bool(entry.line.section.holds(config.model)))
    chosen = list({entry.overlay.place: entry for entry in ranked
                   if entry.overlay.panel in PANELS}.values())
    unclaimed = list(in_tree)
    for index, entry in enumerate(chosen):
        problems = list(_neighbour_problems(config, entry, chosen[:index]))
        if root and entry.overlay.panel not in explained:
            problems += running.obstacles(root, config, entry, entry.overlay.panel in in_tree)
        if entry.overlay.panel in unclaimed:
            unclaimed.remove(entry.overlay.panel)
        elif entry.line.section.holds(config.model) or not in_tree:
            # A reboot does not mend a line that the firmware misreads.
            cause = _not_applied(config, entry, root)
            if not (entry.line.flaw and "reboot" in cause):
                problems.append(cause)
        yield from (f"{entry.line.where}: {problem}" for problem in problems)


def _problems(args: Namespace, bound: list[panels.RunningPanel]) -> list[str]:
    root, config = args.root, args.config
    tree = root / devicetree.TREE
    nodes = {path.parent: model for path in sorted(tree.rglob("compatible"))
             if (model := panels.model(path.parent)) and devicetree.is_enabled(path.parent)}
    served = {(panel.device / "of_node").resolve() for panel in bound}
    unbound = {node: model for node, model in nodes.items() if node.resolve() not in served}
    problems = [f"{model} (/{node.relative_to(tree)}): {_why_unbound(root, node, model)}"
                for node, model in unbound.items()]
    problems += [f"{panel.name}: {_why_dark(root, panel)}" for panel in bound if panel.error]
    problems += filter(None, map(saved_show.stale_picture, bound))
    pin_is_taken = [model for node, model in unbound.items() if any(_taken_pins(root, node))]
    attached = panels.attached(root)
    problems += [f"{panel.name}: {_why_driverless(root, panel.device, panel.model)}"
                 for panel in attached if panel not in bound]
    try:
        config = config or boot_partition.find_config(root)
        problems += _config_problems(Config(config, board(args)), list(nodes.values()),
                                     pin_is_taken, root if is_live(args) else None, bool(attached))
    except OSError as error:
        problems.append(explain(error))
    except Error as error:
        if config:
            problems.append(str(error))
        elif not nodes and not bound and not attached:  # Only a Pi needs a config.txt.
            problems.append(f"the device tree has no display, and {error} On another computer, "
                            "see 'pagelcdctl attach --help'")
    return problems


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="in a form for programs")


def run(args: Namespace) -> int:
    bound = panels.bound(args.root)
    states = [_state(args.root, panel) for panel in bound]
    problems = _problems(args, bound)
    if args.json:
        print(json.dumps({"ok": not problems, "panels": [state._asdict() for state in states],
                          "problems": problems}, indent=2))
    else:
        for line in *(line for state in states for line in _describe(state)), *problems:
            say(line)
    return 1 if problems else 0
