# SPDX-License-Identifier: GPL-2.0
"""A picture from which every mistake in a panel's geometry can be read."""

DIGITS = [" # ,## , # , # ,###", "## ,  #, # ,#  ,###", "## ,  #, ##,  #,## ",
          "# #,# #,###,  #,  #"]
LEGEND = """\
You should see, dark on a clear background, or lit on an OLED:
  a frame one pixel wide, on all four edges
  a solid triangle in the top left corner
  a tick every 8 pixels along the top and left edges
  the digits 1, 2 and so on in order, the right way round"""


def marks(width: int, height: int) -> set[tuple[int, int]]:
    """Return the pixels that are not background."""
    dark = {(x, y) for x in range(width) for y in range(height)
            if x in (0, width - 1) or y in (0, height - 1) or x + y < 8
            or (x % 8 == 0 and y < 4) or (y % 8 == 0 and x < 4)}
    # One digit for each 64 columns, which is what one parallel chip drives.
    count = max(2, round(max(width, height) / 64))
    across, down = (count, 1) if width >= height else (1, count)
    scale = min(width // across, height // down) // 8
    for cell, digit in enumerate(DIGITS[:count]):
        left = (2 * (cell % across) + 1) * width // (2 * across) - 3 * scale // 2
        top = (2 * (cell % down) + 1) * height // (2 * down) - 5 * scale // 2
        rows = digit.split(",")
        dark |= {(left + x, top + y) for x in range(3 * scale) for y in range(5 * scale)
                 if rows[y // scale][x // scale] == "#"}
    return dark
