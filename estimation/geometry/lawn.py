"""A lawn: areas to cut, paths between them, and ground to keep off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from drivers.units import Placement
from estimation.geometry.frames import Origin

SEAM = 0.03  # m; shapes drawn to meet miss each other by less than this


class MowingArea(NamedTuple):
    name: str
    shape: BaseGeometry


@dataclass(frozen=True, eq=False)
class Lawn:
    areas: tuple[MowingArea, ...]
    paths: tuple[BaseGeometry, ...] = ()
    keep_outs: tuple[BaseGeometry, ...] = ()
    origin: Origin | None = None
    dock: Placement | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def grass(self) -> BaseGeometry:
        return _joined([area.shape for area in self.areas]).difference(self._forbidden)

    @cached_property
    def drivable(self) -> BaseGeometry:
        shapes = [*(area.shape for area in self.areas), *self.paths]
        return _joined(shapes).difference(self._forbidden)

    @cached_property
    def beds(self) -> BaseGeometry:
        """The areas' holes, less any area within them. No path opens a way across one."""
        beds = []
        for area in self.areas:
            for part in polygons_of(area.shape):
                for hole in map(shapely.Polygon, part.interiors):
                    room = hole.buffer(SEAM)
                    islands = [other.shape for other in self.areas if room.contains(other.shape)]
                    beds.append(hole.difference(shapely.union_all(islands)) if islands else hole)
        return areal(shapely.union_all(beds))

    @cached_property
    def _forbidden(self) -> BaseGeometry:
        return shapely.union_all([self.beds, *self.keep_outs])

    def placed_on(self, origin: Origin) -> "Lawn":
        own = self.origin or origin

        def carried(shape: BaseGeometry) -> BaseGeometry:
            moved = shapely.transform(shape, lambda xy: own.carry(xy, origin))
            return shapely.make_valid(moved, method="structure", keep_collapsed=False)

        dock = self.dock
        if dock:
            ahead = dock.x + math.cos(dock.heading), dock.y + math.sin(dock.heading)
            (x, y), (x2, y2) = own.carry(np.array([(dock.x, dock.y), ahead]), origin).tolist()
            dock = dock.model_copy(update={"x": x, "y": y, "heading": math.atan2(y2 - y, x2 - x)})
        return Lawn(
            tuple(MowingArea(area.name, carried(area.shape)) for area in self.areas),
            tuple(map(carried, self.paths)),
            tuple(map(carried, self.keep_outs)),
            origin,
            dock,
            self.notes,
        )

    def with_paths(self, other: "Lawn") -> "Lawn":
        """With the other's areas and paths to drive on, and its keep-outs to stay off."""
        other = other.placed_on(self.origin) if self.origin else other
        return replace(
            self,
            paths=(*self.paths, *(area.shape for area in other.areas), *other.paths),
            keep_outs=(*self.keep_outs, *other.keep_outs),
            origin=other.origin,
            dock=self.dock or other.dock,
            notes=(*self.notes, *other.notes),
        )


def polygons_of(shape: BaseGeometry) -> list[shapely.Polygon]:
    """Without the stray lines and points that overlays leave."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def areal(shape: BaseGeometry) -> BaseGeometry:
    return shapely.MultiPolygon(polygons_of(shape))


def _joined(shapes: Sequence[BaseGeometry]) -> BaseGeometry:
    """The union, with seams between shapes closed. A slit within one shape is meant, and stays."""
    whole = shapely.union_all(shapes)
    if len(shapes) < 2:
        return whole
    slits = shapely.union_all([_closed(shape) for shape in shapes])
    seams = [gap for gap in polygons_of(_closed(whole).difference(slits)) if gap.area > 1e-8]
    # Grown by a hair, or rounding would leave a crack on either side.
    return shapely.union_all([whole, *(seam.buffer(1e-5, join_style="bevel") for seam in seams)])


def _closed(shape: BaseGeometry) -> BaseGeometry:
    return shape.buffer(SEAM / 2, join_style="mitre").buffer(-SEAM / 2, join_style="mitre")
