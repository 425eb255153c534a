# SPDX-License-Identifier: GPL-2.0
"""Builds a guest script together with the pictures that it should put on the display."""

from dataclasses import dataclass, field, replace

from .bitmaps import Picture
from .pi import Pi, Run

FUNCTIONS = """
SPI=/sys/bus/spi/devices/spi0.0 PARALLEL=/sys/bus/platform/devices/pagelcd

# The parallel panel comes second, so card and fb numbers are known.
load_panels() { modprobe -a spi-bcm2835 pagelcd-st7567 pagelcd-sbn0064g; }

# Loaded after the panels, vgem has the last card. paint looks for it at /dev/vgem.
load_vgem() { modprobe vgem; ln -s "$(ls /dev/dri/card* | tail -n 1)" /dev/vgem; }

# Run paint or fbpaint beside the script, and give it commands one by one.
start() { "$@" </tmp/ask >/tmp/answer & client=$!; exec 3>/tmp/ask 4</tmp/answer; }
ask() { for line; do echo "$line" >&3; read -r _ <&4; done; }
stop() { exec 3>&- 4<&-; wait $client; }
mkfifo /tmp/ask /tmp/answer
"""


@dataclass
class Scene:
    script: str = ""
    files: dict[str, bytes | str] = field(default_factory=dict)
    expected: dict[str, dict[int, Picture]] = field(default_factory=dict)

    def do(self, *lines: str) -> None:
        self.script += "".join(f"{line}\n" for line in lines)

    def ask(self, *commands: str) -> None:
        self.do("ask " + " ".join(f"'{command}'" for command in commands))

    def file(self, content: bytes | str) -> str:
        """Return the path at which the guest finds this."""
        path = f"/data/{len(self.files)}"
        self.files[path] = content
        return path

    def expect(self, name: str, *pictures: Picture | None, wait: float = 0.3) -> None:
        """Snap, and note what each panel should show; None leaves a panel out."""
        if name in self.expected:
            raise ValueError(f"two snaps are named {name}")
        self.do(f"snap '{name}' {wait}")
        self.expected[name] = {n: picture for n, picture in enumerate(pictures) if picture}

    def play(self, pi: Pi, timeout: int = 600) -> "Played":
        pi = replace(pi, files={**pi.files, **self.files})
        return Played(self, pi.run(FUNCTIONS + self.script, timeout))


@dataclass(frozen=True)
class Played:
    scene: Scene
    run: Run

    def wrong(self, prefix: str) -> list[str]:
        """Describe each wrong picture among the snaps whose names start like this."""
        checks = [(name, panel, picture) for name, pictures in self.scene.expected.items()
                  for panel, picture in pictures.items() if name.startswith(prefix)]
        if not checks:
            raise LookupError(f"no picture is expected at {prefix}")
        return [f"{name}, panel {panel}" for name, panel, picture in checks
                if not self.run.snaps[name][panel].on
                or self.run.snaps[name][panel].picture != picture]

    def said(self, name: str) -> str:
        """What followed "NAME: " on a line that the script printed."""
        line, = (line for line in self.run.output.splitlines() if line.startswith(f"{name}: "))
        return line.removeprefix(f"{name}: ")
