# SPDX-License-Identifier: GPL-2.0
"""Applies an overlay and its parameters to a tree, as the Pi's firmware does.

Debian has no tool for this. test_parameters.py compares it with Raspberry Pi's
dtmerge wherever that is at hand.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .devicetree import Tree, overlay

TRUTH = {"on": 1, "yes": 1, "y": 1, "true": 1, "off": 0, "no": 0, "n": 0, "false": 0}
TARGET = re.compile(r"([^:?={]*)(?::(\d+)|(\?))?(?:=(.*)|\{(.*)\})?")


@dataclass(frozen=True)
class Override:
    """One of the things that a parameter changes."""

    node: str | None  # None for a change to which fragments apply
    name: str
    offset: int | None = None  # of the cell, if the property holds numbers
    is_flag: bool = False
    literal: str | None = None  # takes the place of the parameter's value
    lookup: str | None = None


def overrides(tree: Tree, parameter: str) -> Iterator[Override]:
    data = tree.nodes["/__overrides__"][parameter]
    while data:
        phandle, (target, _, data) = data[:4], data[4:].partition(b"\0")
        if not any(phandle):
            yield Override(None, target.decode())
            continue
        found = TARGET.fullmatch(target.decode())
        assert found
        name, offset, flag, literal, lookup = found.groups()
        if literal == "":
            literal, data = str(int.from_bytes(data[:4], "big")), data[4:]
        yield Override(tree.with_phandle(phandle), name, int(offset) if offset else None,
                       bool(flag), literal, lookup)


def _poke(node: dict[str, bytes], name: str, offset: int, value: int) -> None:
    data = node.get(name, b"").ljust(offset + 4, b"\0")
    node[name] = data[:offset] + struct.pack(">I", value) + data[offset + 4:]


def _link(new: Tree, base: Tree) -> None:
    """Move the overlay's phandles above the base's, and point its labels at the base."""
    shift = max(int.from_bytes(node.get("phandle", b""), "big") for node in base.nodes.values())
    for path, node in new.nodes.items():
        fixups = f"/__local_fixups__{path}"
        places = [(name, offset) for name in new.nodes.get(fixups, {})
                  for offset in new.cells(fixups, name)]
        for name, offset in places + [("phandle", 0)] * ("phandle" in node):
            _poke(node, name, offset, struct.unpack_from(">I", node[name], offset)[0] + shift)
    for label in new.nodes["/__fixups__"]:
        for place in new.text("/__fixups__", label).split("\0"):
            path, name, at = place.split(":")
            _poke(new.nodes[path], name, int(at), base.cells(base.label(label), "phandle")[0])


def _renamed(path: str, names: dict[str, str]) -> str:
    parent, _, name = path.rpartition("/")
    return path and f"{_renamed(parent, names)}/{names.get(path, name)}"


def _merge(into: Tree, target: str, source: Tree, payload: str, names: dict[str, str]) -> None:
    for path, node in list(source.nodes.items()):
        if path == payload:
            into.nodes[target].update({name: node[name] for name in node if name != "phandle"})
        elif path.startswith(f"{payload}/"):
            child = target.rstrip("/") + _renamed(path, names).removeprefix(payload)
            into.nodes.setdefault(child, {}).update(node)


def load(base: Tree, panel: str, params: Iterable[str] = ()) -> None:
    new = Tree(overlay(panel))
    _link(new, base)
    payloads = {found[1]: path for path in new.nodes
                if (found := re.fullmatch(r"/fragment@(\d+)/__\w+__", path))}
    active = {number: path.endswith("__overlay__") for number, path in payloads.items()}
    names = {}

    for name, _, given in (param.partition("=") for param in params):
        for change in overrides(new, name):
            text = change.literal or given or "on"
            if change.lookup:
                text = dict(pair.split("=") for pair in change.lookup.split(","))[text]
            if change.node and change.offset is None and not change.is_flag:
                new.nodes[change.node][change.name] = text.encode() + b"\0"
                continue
            # "+" and "-" switch a fragment whatever the value is.
            value = TRUTH[text] if text in TRUTH else int(text, 0) if text[0].isdigit() else 0
            if not change.node:
                for sign, number in re.findall(r"([-+=])(\d+)", change.name):
                    active[number] = sign == "+" or (sign == "=" and bool(value))
            elif change.offset is None:
                new.nodes[change.node].pop(change.name, None)
                new.nodes[change.node].update({change.name: b""} if value else {})
            else:
                if change.name == "reg":
                    names[change.node] = f"{re.split('[/@]', change.node)[-2]}@{value:x}"
                if change.name != "reg" or "reg" in new.nodes[change.node]:
                    _poke(new.nodes[change.node], change.name, change.offset, value)

    # Fragments that amend the overlay's own nodes go first.
    own = {node["phandle"]: path for path, node in new.nodes.items() if "phandle" in node}
    fragments = [(new.nodes[f"/fragment@{number}"], payload)
                 for number, payload in payloads.items() if active[number]]
    for fragment, payload in fragments:
        if fragment.get("target") in own:
            _merge(new, own[fragment["target"]], new, payload, names)
    for fragment, payload in fragments:
        if "target-path" in fragment:
            path = fragment["target-path"].rstrip(b"\0").decode()
            _merge(base, path if path[0] == "/" else base.text("/aliases", path), new, payload,
                   names)
        elif fragment["target"] not in own:
            _merge(base, base.with_phandle(fragment["target"]), new, payload, names)
