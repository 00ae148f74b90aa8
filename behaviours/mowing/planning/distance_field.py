"""Distances to an edge or to laser hits, on a grid that OpenCV can sample quickly."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.strokes import Floats
from estimation.geometry.frames import Points
from estimation.geometry.outlines import rings_of

Singles = NDArray[np.float32]

FINEST, COARSEST = 0.03, 0.06  # m a cell; between cells, a straight edge's distance is exact
USUAL_CELLS = 5e6  # 20 MB; a larger lawn gets coarser cells
SIMPLIFIED = 0.001  # m by which an outline may be moved, to spare corners
MOST_COLUMNS = 32_000  # cv2.remap's limit
HIT_CELL, HIT_CELLS = 0.04, 250  # m, and the most along a side: a millisecond's work
SUBPIXEL_BITS = 8


@dataclass(frozen=True, eq=False)
class DistanceField:
    values: Singles
    corner: Floats
    cell: float
    beyond: float

    def at(self, x: Floats, y: Floats) -> Floats:
        cells = np.empty((2, 1, np.size(x)), np.float32)
        cells[0], cells[1] = np.ravel(x - self.corner[0]), np.ravel(y - self.corner[1])
        cells /= self.cell
        found = np.empty(cells.shape[2])
        for first in range(0, len(found), MOST_COLUMNS):
            part = slice(first, first + MOST_COLUMNS)
            found[part] = self.at_cells(cells[0, :, part], cells[1, :, part])[0]
        return found.reshape(np.shape(x))

    def at_least(self, x: float, y: float) -> float:
        """A quick answer for one place, which is up to three cells short of the distance."""
        column = round((x - self.corner.item(0)) / self.cell)
        row, (rows, columns) = round((y - self.corner.item(1)) / self.cell), self.values.shape
        is_on_grid = 0 <= row < rows and 0 <= column < columns
        return float(self.values.item(row, column)) - 2 * self.cell if is_on_grid else -math.inf

    def at_cells(self, columns: Singles, rows: Singles) -> Singles:
        import cv2

        found = cv2.remap(self.values, columns, rows, cv2.INTER_LINEAR, borderValue=(self.beyond,))
        return np.asarray(found, np.float32)


def depth_inside(shape: BaseGeometry, reach: float) -> DistanceField:
    """The distance from the shape's edge, negative outside it, and no more than `reach`."""
    corner = np.array(shape.bounds[:2]) - reach - 2 * COARSEST
    size = np.array(shape.bounds[2:]) + reach + 2 * COARSEST - corner
    cell = min(max(math.sqrt(size.prod() / USUAL_CELLS), FINEST), COARSEST)
    values = np.full((size[::-1] / cell).astype(int) + 2, (reach / cell) ** 2, np.float32)
    edge = shapely.segmentize(shapely.simplify(shape, SIMPLIFIED), 2 * reach)
    rings = [(ring - corner) / cell for ring in rings_of(edge)]
    for ring in rings:
        for a, b in pairwise(ring.tolist()):
            _lower_to_segment(values, complex(*a), complex(*b), reach / cell)
    np.sqrt(values, out=values)

    inside = filled(rings, values.shape)
    rows, columns = np.nonzero(values < 2)  # Here the drawing may be wrong.
    shapely.prepare(shape)
    x, y = corner[0] + columns * cell, corner[1] + rows * cell
    inside[rows, columns] = shapely.contains_xy(shape, x, y)
    values *= cell
    np.negative(values, out=values, where=inside == 0)
    return DistanceField(values, corner, cell, -reach)


def distance_from(hits: Points, reach: float) -> DistanceField:
    """Never more than the true distance, though each hit is rounded to a cell."""
    import cv2

    corner = hits.min(axis=0) - reach
    size = hits.max(axis=0) + reach - corner
    cell = max(HIT_CELL, math.sqrt(size.prod()) / HIT_CELLS)
    free = np.ones((size[::-1] / cell).astype(int) + 2, np.uint8)
    columns, rows = np.rint((hits - corner) / cell).astype(int).T
    free[rows, columns] = 0
    cells = cv2.distanceTransform(free, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    values = ((cells - math.sqrt(0.5)) * cell).astype(np.float32)
    return DistanceField(values, corner, cell, reach)


def filled(rings: list[Points], shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """Ones within the rings, which are given in cells, and along them."""
    import cv2

    image = np.zeros(shape, np.uint8)
    corners = [np.rint(ring * 2**SUBPIXEL_BITS).astype(np.int32) for ring in rings]
    cv2.fillPoly(image, corners, (1,), cv2.LINE_4, SUBPIXEL_BITS)
    return image


def _lower_to_segment(squares: Singles, a: complex, b: complex, reach: float) -> None:
    left, right = int(min(a.real, b.real) - reach), int(max(a.real, b.real) + reach) + 2
    bottom, top = int(min(a.imag, b.imag) - reach), int(max(a.imag, b.imag) + reach) + 2
    x = np.arange(left, right, dtype=np.float32) - a.real
    y = np.arange(bottom, top, dtype=np.float32)[:, None] - a.imag
    length = abs(b - a)
    way = (b - a) / length if length else 1 + 0j
    past_end = np.maximum(np.abs(x * way.real + (y * way.imag - length / 2)) - length / 2, 0)
    window = squares[bottom:top, left:right]
    np.minimum(window, past_end**2 + (y * way.real - x * way.imag) ** 2, out=window)
