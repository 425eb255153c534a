# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin with a Pi's root in a folder, for pagelcdctl to work on."""

from pathlib import Path

import pytest

from pagelcd import cli
from pagelcd.config import boot_partition
from pagelcd.facts import PANELS

STOCK = b"# Pi OS\ndtparam=audio=on\ndtoverlay=vc4-kms-v3d\n\n[cm4]\notg_mode=1\n\n[all]\n"
LINE = b"dtoverlay=pagelcd-gy12864\n"
ALL = b"# The next line was added by pagelcdctl.\n[all]\n"
END = b"# pagelcdctl: the panel's parameters end here.\ndtoverlay=\n"
TREE = "sys/firmware/devicetree/base"


class Card:
    def __init__(self, root: Path, capsys: pytest.CaptureFixture[str]) -> None:
        self.root, self.capsys = root, capsys
        self.config = self.write("boot/firmware/config.txt", STOCK)

    def write(self, name: str, data: bytes) -> Path:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def runs_on(self, model: str) -> None:
        self.write(f"{TREE}/model", f"Raspberry Pi {model} Rev 1.0\0".encode())

    def boots_with(self, nodes: dict[str, dict[str, bytes]]) -> None:
        for path, node in nodes.items():
            for name, data in node.items():
                self.write(f"{TREE}{path}/{name}", data)

    def has_running(self, panel: str, name: str, files: dict[str, str]) -> Path:
        """Add a device to sysfs, with its driver bound."""
        bus, driver = PANELS[panel].bus, f"pagelcd-{PANELS[panel].family}"
        for file, text in {"of_node/compatible": PANELS[panel].compatible, **files}.items():
            self.write(f"sys/bus/{bus}/devices/{name}/{file}", text.encode())
        link = self.root / f"sys/bus/{bus}/drivers/{driver}/{name}"
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(self.root / f"sys/bus/{bus}/devices/{name}")
        return link.resolve()

    def ctl(self, line: str, status: int = 0) -> str:
        ended = cli.main(["--root", str(self.root), *line.split()])
        said = "".join(self.capsys.readouterr())
        assert ended == status, said
        return said


@pytest.fixture(scope="session")
def built_overlays(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The tool only copies them, so each holds just its panel's name."""
    folder = tmp_path_factory.mktemp("overlays")
    for panel in PANELS:
        (folder / f"pagelcd-{panel}.dtbo").write_text(panel)
    return folder


@pytest.fixture
def pi(tmp_path: Path, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch,
       built_overlays: Path) -> Card:
    monkeypatch.setattr(boot_partition, "BUILT", built_overlays)
    return Card(tmp_path, capsys)
