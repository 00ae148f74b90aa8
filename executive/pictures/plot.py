"""Plain plots as PNG, drawn with OpenCV."""

import math
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from drivers.files.atomic import write_bytes

Colour = tuple[int, int, int]  # blue, green, red
INK, GRID, GREY = (40, 40, 40), (232, 232, 232), (165, 165, 165)
BLUE, GREEN, RED, AMBER = (200, 110, 30), (80, 160, 50), (50, 50, 215), (20, 150, 235)
LEFT, TOP, RIGHT, BOTTOM = 52, 30, 12, 26  # px of margin
SUBPIXEL_BITS = 4
FARTHEST = 1e5  # px; OpenCV's coordinates are integers of 32 bits


class Plot:
    """It spans `points`; a map keeps both axes to one scale."""

    def __init__(self, size: tuple[int, int], points: ArrayLike, is_map: bool = False) -> None:
        self.image = np.full((size[1], size[0], 3), 255, np.uint8)
        self._area = self.image[TOP:-BOTTOM, LEFT:-RIGHT]
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        self._size = np.array(self._area.shape[1::-1])
        scale = self._size / np.maximum(1.08 * (high - low), 1.0)
        self._scale, self._centre = np.full(2, scale.min()) if is_map else scale, (low + high) / 2
        self._pen = LEFT
        self._draw_grid(is_map)

    def label(self, text: str, colour: Colour = INK) -> None:
        """Along the top, after those before."""
        self._pen += self._text(text, self._pen, TOP - 11, colour) + 16

    def key(self, text: str, colour: Colour) -> None:
        """A label with a swatch, for a colour too pale to write in."""
        cv2.rectangle(self.image, (self._pen, TOP - 21), (self._pen + 10, TOP - 11), colour, -1)
        self._pen += 14
        self.label(text)

    def fill(self, rings: Sequence[ArrayLike], colour: Colour) -> None:
        cv2.fillPoly(self._area, list(map(self._pixels, rings)), colour, cv2.LINE_AA, SUBPIXEL_BITS)

    def line(self, points: ArrayLike, colour: Colour, width: int = 1) -> None:
        cv2.polylines(
            self._area, [self._pixels(points)], False, colour, width, cv2.LINE_AA, SUBPIXEL_BITS
        )

    def dots(self, points: ArrayLike, colour: Colour, radius: float = 1.5) -> None:
        size = round(radius * 2**SUBPIXEL_BITS)
        for centre in self._pixels(points).tolist():
            cv2.circle(self._area, centre, size, colour, -1, cv2.LINE_AA, SUBPIXEL_BITS)

    def _pixels(self, points: ArrayLike) -> NDArray[np.int32]:
        offsets = (np.reshape(points, (-1, 2)) - self._centre) * self._scale * (1, -1)
        pixels = np.clip(offsets + self._size / 2, -FARTHEST, FARTHEST)
        return np.asarray(np.rint(pixels * 2**SUBPIXEL_BITS), np.int32)

    def _draw_grid(self, is_map: bool) -> None:
        low, high = (self._centre + side * self._size / 2 / self._scale for side in (-1, 1))
        for axis in (0, 1):
            least = (70 if axis == 0 or is_map else 30) / self._scale[axis]
            steps = (10.0 ** math.floor(math.log10(least)) * n for n in (1, 2, 5, 10))
            step = next(step for step in steps if step >= least)
            for value in np.arange(math.ceil(low[axis] / step), high[axis] / step) * step:
                ends = np.array([low, high])
                ends[:, axis] = value
                self.line(ends, GRID)
                x, y = (self._pixels(ends[0])[0] >> SUBPIXEL_BITS).tolist()
                x, y = (4, TOP + y + 4) if axis else (LEFT + x - 10, len(self.image) - 8)
                self._text(f"{value:zg}", x, y, GREY)

    def _text(self, text: str, x: int, y: int, colour: Colour) -> int:
        cv2.putText(
            self.image, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.45, colour, 1, cv2.LINE_AA
        )
        return int(cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, 0.45, 1)[0][0])


def save(path: Path, rows: Sequence[Sequence[Plot]]) -> None:
    strips = [np.hstack([plot.image for plot in row]) for row in rows]
    widest = max(strip.shape[1] for strip in strips)
    padded = [
        np.pad(s, ((0, 0), (0, widest - s.shape[1]), (0, 0)), constant_values=255) for s in strips
    ]
    write_bytes(path, cv2.imencode(".png", np.vstack(padded))[1].tobytes())
