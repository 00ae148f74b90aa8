"""Distances round obstacles on a coarse grid, which draw a search towards its goal."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.distance_field import DistanceField, filled, rings_of
from behaviours.mowing.planning.strokes import Flags, Floats, Indices

CELL = 0.2  # m
BORDER = 1.0  # m of blocked cells all round, so that no index leaves the grid
OVERRUN = 20  # cells that the wave goes past the start, since a turn may begin by going away
RINGS_AT_A_TIME = 20  # about a millisecond's work


@dataclass(frozen=True, eq=False)
class Grid:
    """`is_open` holds wherever the body's origin might be."""

    is_open: Flags
    corner: Floats

    @classmethod
    def over(cls, centres: BaseGeometry) -> "Grid":
        corner = np.array(centres.bounds[:2]) - BORDER
        size = (np.array(centres.bounds[2:]) + BORDER - corner) / CELL
        rings = [(ring - corner) / CELL for ring in rings_of(centres.buffer(CELL / 2, 2))]
        return cls(filled(rings, tuple(size[::-1].astype(int) + 1)) > 0, corner)

    def cells(self, places: Floats) -> Indices:
        rows, columns = self.is_open.shape
        column = np.rint((places[0] - self.corner[0]) / CELL).clip(1, columns - 2)
        row = np.rint((places[1] - self.corner[1]) / CELL).clip(1, rows - 2)
        return np.asarray(row * columns + column, np.intp)

    def without(self, hits: DistanceField, gap: float) -> "Grid":
        far_corner = hits.corner + np.array(hits.values.shape[::-1]) * hits.cell
        first, last = (
            np.divmod(self.cells(at), self.is_open.shape[1]) for at in (hits.corner, far_corner)
        )
        window = slice(first[0], last[0] + 1), slice(first[1], last[1] + 1)
        rows, columns = np.mgrid[window]
        is_open = self.is_open.copy()
        x, y = self.corner[0] + columns * CELL, self.corner[1] + rows * CELL
        is_open[window] &= hits.at(x, y) > gap - CELL / 2
        return replace(self, is_open=is_open)

    def spread(self, sources: Floats, until: Floats) -> Generator[None, None, "Wave | None"]:
        """The wave from `sources` to a little beyond the place `until`, if it gets there."""
        width = self.is_open.shape[1]
        sides = np.array([1, -1, width, -width])
        around = np.append(sides, [width + 1, width - 1, 1 - width, -1 - width])
        unseen, rings = self.is_open.flatten(), np.zeros(self.is_open.size, np.int32)
        end = (self.cells(until) + around).clip(0, rings.size - 1)
        front, ring, overrun = np.unique(self.cells(sources)), 0, 0
        while len(front) and overrun < OVERRUN:
            ring += 1
            unseen[front], rings[front] = False, ring
            overrun += bool(overrun or rings[end].any())
            # Diagonal steps in two rings of five make the wave nearly round.
            front = (front[:, None] + (around if ring % 5 in (1, 3) else sides)).ravel()
            front = front[unseen[front]]
            rings[front] = order = np.arange(len(front))
            front = front[rings[front] == order]
            rings[front] = 0
            if ring % RINGS_AT_A_TIME == 0:
                yield
        return Wave(self, rings, ring) if overrun else None


@dataclass(frozen=True, eq=False)
class Wave:
    grid: Grid
    rings: np.typing.NDArray[np.int32]
    last_ring: int

    def distance(self, places: Floats) -> Floats:
        rings = self.rings[self.grid.cells(places)]
        return np.asarray(np.where(rings > 0, rings - 1, self.last_ring) * CELL)
