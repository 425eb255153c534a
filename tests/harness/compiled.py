# SPDX-License-Identifier: GPL-2.0
"""Has the compiler work out a driver's tables and macros, and reads them from the result."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from elftools.dwarf.die import DIE
from elftools.elf.elffile import ELFFile

from . import build
from .cache import cached
from .checkout import run, sources
from .kernels import kernel

# A number or an address, or a list or dict of values for an array or a struct
Value = Any

ALIASES = ("DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type")


def _name(die: DIE) -> str:
    name = die.attributes.get("DW_AT_name")
    return str(name.value.decode()) if name else ""


def _type(die: DIE) -> DIE:
    kind = die.get_DIE_from_attribute("DW_AT_type")
    return _type(kind) if kind.tag in ALIASES else kind


def _counts(array: DIE) -> list[int]:
    return [bounds.attributes["DW_AT_upper_bound"].value + 1 for bounds in array.iter_children()]


def _size(kind: DIE) -> int:
    if kind.tag == "DW_TAG_array_type":
        return math.prod(_counts(kind)) * _size(_type(kind))
    return int(kind.attributes["DW_AT_byte_size"].value)


class Program:
    """The C files that match a pattern in drivers/, compiled as one."""

    def __init__(self, pattern: str, macros: Sequence[str]) -> None:
        text = "".join(f'#include "drivers/{path.parent.name}/{path.name}"\n'
                       for path in sources(f"drivers/{pattern}"))
        text += "".join(f"#ifdef {name}\nconst u64 macro_{name} = {name};\n#endif\n"
                        for name in macros)

        def compile_into(out: Path) -> None:
            build.copy_sources(out)
            (out / "facts.c").write_text(text)
            (out / "Kbuild").write_text("obj-m := facts.o\ninclude $(src)/drivers/core/compat.mk\n"
                                        "ccflags-y += -DCONFIG_DRM_PAGELCD_EXTRAS\n")
            build.kbuild(kernel("6.12"), out, "KCFLAGS=-g", target="facts.o")
            # Linking gives every pointer its value.
            run("aarch64-linux-gnu-ld", "--unresolved-symbols=ignore-all", "--entry=0",
                "-o", out / "facts.elf", out / "facts.o")

        out = cached(f"facts-{pattern.partition('/')[0]}",
                     [text, *sources(f"drivers/{pattern}", "drivers/*/*.h")], compile_into)
        elf = ELFFile(io.BytesIO((out / "facts.elf").read_bytes()))
        self._sections = [(section["sh_addr"], section.data()) for section in elf.iter_sections()
                          if section["sh_addr"]]
        self._addresses = {symbol.name: symbol["st_value"]
                           for table in elf.iter_sections("SHT_SYMTAB")
                           for symbol in table.iter_symbols()
                           if symbol["st_info"]["type"] == "STT_OBJECT"}
        unit = next(elf.get_dwarf_info().iter_CUs()).get_top_DIE()
        self._structs, self._variables = {}, {}
        for die in unit.iter_children():
            if die.tag == "DW_TAG_structure_type":
                self._structs[_name(die)] = die
            elif die.tag == "DW_TAG_variable" and "DW_AT_location" in die.attributes:
                declared = die.get_DIE_from_attribute("DW_AT_specification") \
                    if "DW_AT_specification" in die.attributes else die
                typed = die if "DW_AT_type" in die.attributes else declared
                self._variables[_name(declared)] = typed

    def _bytes(self, address: int) -> bytes:
        return next(bytes(data[address - start:]) for start, data in self._sections
                    if start <= address < start + len(data))

    def _decode(self, kind: DIE, data: bytes) -> Value:
        if kind.tag == "DW_TAG_structure_type":
            return {_name(member): self._decode(
                _type(member), data[member.attributes["DW_AT_data_member_location"].value:])
                for member in kind.iter_children()}
        if kind.tag == "DW_TAG_array_type":
            item = _type(kind)
            return [self._decode(item, data[at:]) for at in range(0, _size(kind), _size(item))]
        return int.from_bytes(data[:_size(kind)], "little")

    def variable(self, name: str) -> Value:
        return self._decode(_type(self._variables[name]), self._bytes(self._addresses[name]))

    def struct(self, name: str, address: int) -> Value:
        return self._decode(self._structs[name], self._bytes(address))

    def string(self, address: int) -> str:
        return self._bytes(address).partition(b"\0")[0].decode()

    def symbol(self, address: int) -> str:
        return next(str(name) for name, at in self._addresses.items() if at == address)

    @property
    def macros(self) -> dict[str, int]:
        return {name.removeprefix("macro_"): self.variable(name) for name in self._variables
                if name.startswith("macro_")}
