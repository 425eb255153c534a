# SPDX-License-Identifier: GPL-2.0
"""Boots an emulated Pi, and replays its wires into the models."""

import json
import os
import re
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from . import board, build, initramfs
from .bitmaps import Picture
from .board import Board
from .kernels import DEFAULT, kernel
from .machines import machine_for

# Guest time is one nanosecond an instruction, and idle time is skipped.
COUNTED = ("-icount", "shift=0,sleep=off")

CMDLINE = ("console=ttyAMA0 loglevel=1 printk.time=0 panic=-1 oops=panic fbcon=font:VGA8x8 "
           "cryptomgr.notests")
# Together with the crypto self-tests, these initcalls would take half of a short run.
UNUSED_INITCALLS = ("jent_mod_init,load_system_certificate_list,crypto_kdf108_init,"
                    "blake2s_mod_init,bpf_dummy_struct_ops_init,bpf_tcp_ca_kfunc_init")
TRACING_INITCALLS = "init_kprobe_trace,trace_eval_init,tracer_init_tracefs"

# Caused by any module from outside the tree, and by the emulator's lack of SPI DMA
HARMLESS = re.compile("out-of-tree module taints kernel|spi-bcm2835 .* not using dma mode")


@dataclass(frozen=True)
class Snapshot:
    """A simulated display at one moment. The counters run from power-up."""

    width: int
    height: int
    on: bool  # all of it shows its RAM
    off: bool  # none of it is driven
    microvolt: int
    supply: bool
    light: bool
    bytes: int
    transfers: int  # SPI transfers or I2C messages
    changes: int  # writes that altered what it shows
    violation: str  # the first one
    pixels: str
    taken: int = 0  # parallel only: bytes that chips took, so a broadcast counts once for each
    needless: int = 0  # parallel only: writes that left a bus line at the level it had
    contrast: int = 0  # serial only: the register
    flashes: int = 0  # serial only: pixels that changed and changed back between two snaps
    sparks: int = 0  # those of them that are dark at both

    @property
    def picture(self) -> Picture:
        return [self.pixels[at:at + self.width] for at in range(0, len(self.pixels), self.width)]


@dataclass
class Run:
    """What the script printed, the kernel log, and the panels at each snap."""

    output: str = ""
    log: list[str] = field(default_factory=list)
    snaps: dict[str, list[Snapshot]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Snapshot:
        return self.snaps[name][0]

    @property
    def warnings(self) -> list[str]:
        return [line for line in self.log
                if re.match("<[0-4]>", line) and not HARMLESS.search(line)]

    @property
    def violations(self) -> list[str]:
        return [display.violation for display in self.snaps["exit 0"] if display.violation]


@dataclass(frozen=True)
class Pi:
    panels: Sequence[Board] = ()
    linux: str = DEFAULT
    modules: Sequence[Path] | None = None  # in place of those built from the checkout
    stock_modules: Sequence[str] = ()  # of the kernel's own
    packages: tuple[str, ...] = ()
    programs: Sequence[str] = ()  # from tests/guest
    files: initramfs.Files = field(default_factory=dict)
    tree: str = ""  # device tree source
    cmdline: str = ""
    qemu: Sequence[str] = COUNTED

    def _prepare(self, work: Path, script: str) -> list[str | Path]:
        linux = kernel(self.linux)
        ours = list(build.modules(linux) if self.modules is None else self.modules)
        machine = machine_for(linux)
        programs = {f"usr/local/bin/{name}": build.guest_program(name, linux.userland)
                    for name in self.programs}
        first = [*machine.modules, *{f"{panel.bus}-gpio" if panel.bit_banged else "i2c-bcm2835"
                                     for panel in self.panels
                                     if panel.bit_banged or panel.bus == "i2c"}]
        script = "".join(f"modprobe {name}\n" for name in first) + script
        timed = {"wire_time.ko": build.guest_module("wire_time", linux)}
        board.write_tree(work / "dtb", linux, self.panels, self.tree)
        initramfs.write(work / "initrd", linux, ours,
                        ["spi-bcm2835", *first, *self.stock_modules],
                        self.packages, {"script": script, **timed, **programs, **self.files})
        skipped = UNUSED_INITCALLS
        if "play" not in self.programs:  # the only one that uses tracing
            skipped += f",{TRACING_INITCALLS}"
        return [*machine.command, "-no-reboot", "-serial", "stdio", "-kernel", linux.image,
                "-dtb", work / "dtb", "-initrd", work / "initrd",
                "-append", f"{CMDLINE} initcall_blacklist={skipped} {self.cmdline}",
                *self.qemu, *board.acknowledgers(self.panels)]

    @contextmanager
    def start(self, script: str, live: bool = False
              ) -> Iterator[tuple[subprocess.Popen[bytes], Iterator[str]]]:
        """Yield QEMU, whose input is the guest's serial port, and the lines of the replay."""
        models = [word for panel in self.panels for word in panel.replay_arguments]
        with tempfile.TemporaryDirectory() as work:
            command = self._prepare(Path(work), script)
            with subprocess.Popen([build.replay(), *(["--live"] if live else []), *models],
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                  text=True, errors="replace") as replay:
                assert replay.stdin and replay.stdout
                trace = replay.stdin.fileno()
                command += ["-trace", "memory_region_ops_write", "-trace", "i2c_event",
                            "-trace", "i2c_send", "-D", f"/dev/fd/{trace}"]
                with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                                      pass_fds=[trace]) as qemu:
                    replay.stdin.close()
                    try:
                        yield qemu, replay.stdout
                    finally:
                        qemu.kill()

    def run(self, script: str, timeout: int = 900) -> Run:
        """Run a shell script, with the functions of guest/init, and raise if it fails.

        The timeout only ends a hung guest. A halt or restart counts as success, and
        leaves the snap "halted".
        """
        result = Run()
        with self.start(script) as (qemu, lines), watched(qemu, timeout):
            _collect(lines, len(self.panels), result)
        if "exit 0" not in result.snaps:
            raise RuntimeError("\n".join(["the guest failed or hung:", result.output[-6000:],
                                          *result.log[-60:]]))
        return result


@contextmanager
def watched(qemu: subprocess.Popen[bytes], seconds: int) -> Iterator[None]:
    """End a guest that hangs."""
    watchdog = threading.Timer(seconds, qemu.kill)
    watchdog.daemon = True
    watchdog.start()
    yield
    watchdog.cancel()


def parse_snapshot(line: str) -> Snapshot:
    return Snapshot(**json.loads(line.removeprefix("@=")))


def _collect(lines: Iterator[str], panels: int, result: Run) -> None:
    for line in lines:
        if os.environ.get("PAGELCD_VERBOSE"):
            print(line, end="", flush=True)
        if line.startswith("@! "):
            result.log.append(line[3:].rstrip())
        elif line.startswith(("@@ ", "reboot: ")):
            name = line[3:].strip() if line.startswith("@@") else "exit 0"
            result.snaps[name] = [parse_snapshot(next(lines)) for _ in range(panels)]
            if line.startswith("reboot: "):
                result.snaps["halted"] = [parse_snapshot(next(lines)) for _ in range(panels)]
            if name.startswith("exit "):
                return
        else:
            result.output += line
            if "Reboot failed" in line:
                return
