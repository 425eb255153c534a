# SPDX-License-Identifier: GPL-2.0
"""A panel as a luma.core device, in place of one of luma.oled's or luma.lcd's."""

from pathlib import Path

try:
    from luma.core import error
    from luma.core.device import device as luma_device
    from luma.core.interface.serial import noop
    from PIL.Image import Image
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"{missing}; run 'sudo apt install python3-luma.core'",
                              name=missing.name) from None

from . import Error
from .system import panels
from .system.framebuffer import Framebuffer


class device(luma_device):
    """Its mode is "1", in which 1 is white. The panel may be left out if there is one.

    panel is a name, such as "i2c1.3c", or a model. rotate counts quarter turns clockwise,
    on top of the overlay's own.
    """

    def __init__(self, panel: str | None = None, rotate: int = 0) -> None:
        try:
            self._panel = panels.one(Path("/"), panel)
            self._fb = Framebuffer(self._panel)
            self.capabilities(self._fb.width, self._fb.height, rotate)
            with self._fb.locked():
                self._fb.take()
                self.clear()
        except Error as cause:
            raise error.DeviceNotFoundError(cause) from None
        except PermissionError as cause:
            raise error.DevicePermissionError(f"{cause.filename} needs the group video") from None
        super().__init__(serial_interface=noop())

    def display(self, image: Image) -> None:
        assert image.mode == self.mode, f"the image's mode is {image.mode}, not {self.mode}"
        assert image.size == self.size, f"the image's size is {image.size}, not {self.size}"
        self._fb.draw(self.preprocess(image).tobytes())

    def show(self) -> None:
        self._fb.blank(False)

    def hide(self) -> None:
        self._fb.blank(True)

    def contrast(self, level: int) -> None:
        """Set an OLED's brightness. An LCD's contrast is a voltage, and stays as it was tuned."""
        assert 0 <= level <= 255, f"the contrast is {level}, not from 0 to 255"
        if self._panel.emissive:
            file = next(self._panel.device.glob("backlight/*/brightness"),
                        self._panel.device / "contrast")
            try:
                file.write_text(str(level))
            except PermissionError:
                raise error.DevicePermissionError(
                    f"{file} needs the group video, and pagelcd's udev rules") from None

    def command(self, *_: object) -> None:
        raise NotImplementedError("only the driver sends to the chip; see 'pagelcdctl set'")

    data = command

    def cleanup(self) -> None:
        super().cleanup()
        self._fb.close()
