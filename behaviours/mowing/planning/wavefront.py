"""Distances round obstacles on a coarse grid, which draw a search towards its goal."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.distance_field import DistanceField, filled
from behaviours.mowing.planning.strokes import Flags, Floats, Indices
from estimation.geometry.frames import Points
from estimation.geometry.lawn import polygons_of
from estimation.geometry.outlines import rings_of

CELL = 0.2  # m
NECK = 3 * CELL  # m; cells can bridge a gap that is shorter than this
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
        is_open = filled(rings, tuple(size[::-1].astype(int) + 1))
        for neck in _necks(centres):
            middle = np.rint((np.array(neck.centroid.coords[0]) - corner) / CELL).astype(int)
            is_open[middle[1] - 1 : middle[1] + 2, middle[0] - 1 : middle[0] + 2] = 0
        return cls(is_open > 0, corner)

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


def _necks(centres: BaseGeometry) -> list[BaseGeometry]:
    """Short gaps, just too narrow for the body, that coarse cells would bridge."""
    necks: list[BaseGeometry] = []
    for x, y in _tips(centres):
        nearby = polygons_of(shapely.clip_by_rect(centres, x - NECK, y - NECK, x + NECK, y + NECK))
        tip = shapely.Point(x, y)
        across = [part for part in nearby if CELL / 100 < part.distance(tip) < NECK]
        necks += [shapely.shortest_line(tip, part) for part in across]
    return necks


def _tips(centres: BaseGeometry) -> Points:
    """The corners at which the edge turns back on itself, as it does on each side of a neck."""
    tips = [np.empty((0, 2))]
    for ring in rings_of(centres):
        sides = np.diff(ring @ (1, 1j))
        tips.append(ring[:-1][np.angle(sides * np.roll(sides, 1).conj()) > np.pi / 2])
    return np.vstack(tips)
