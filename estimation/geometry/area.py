"""An area of ground, such as the inside of a fence, and its files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import numpy as np
import shapely

from drivers.files.problems import Place, bad_input
from estimation.geometry.coordinates import read_points_table
from estimation.geometry.frames import Origin, Points
from estimation.geometry.geojson import positions_on_plane, read_shapes

EDGE_SPACING = 0.1  # m; well under any robot's width, so that none slips between two points


@dataclass(frozen=True, eq=False)
class Area:
    shape: shapely.Geometry
    origin: Origin | None = None

    def contains(self, x: float, y: float) -> bool:
        return bool(shapely.contains_xy(self.shape, x, y))

    def holds_way(self, a: complex, b: complex, room: float) -> bool:
        """Whether the straight way between two places, x + iy, stays `room` inside."""
        way = shapely.MultiPoint([(a.real, a.imag), (b.real, b.imag)]).convex_hull
        return self.contains(a.real, a.imag) and not shapely.dwithin(self._boundary, way, room)

    def edge_near(self, x: float, y: float, reach: float) -> Points:
        """Points along the boundary, within a square about (x, y)."""
        near = shapely.clip_by_rect(self._boundary, x - reach, y - reach, x + reach, y + reach)
        return np.asarray(shapely.get_coordinates(shapely.segmentize(near, EDGE_SPACING)))

    def rings(self) -> list[Points]:
        return [shapely.get_coordinates(ring) for ring in shapely.get_parts(self._boundary)]

    def placed_on(self, origin: Origin) -> "Area":
        own = self.origin or origin
        return Area(shapely.transform(self.shape, lambda xy: own.carry(xy, origin)), origin)

    @cached_property
    def _boundary(self) -> shapely.Geometry:
        boundary: shapely.Geometry = shapely.boundary(self.shape)
        return boundary


def parse_area(data: bytes, name: str) -> Area:
    """GeoJSON polygons, with their holes, or a CSV of corners."""
    origin: Origin | None = None
    outlines: list[list[Points]] = []
    if PurePath(name).suffix.lower() in (".geojson", ".json"):
        for shape in read_shapes(data, name):
            if shape.kind == "Polygon" and isinstance(shape.coordinates, list):
                outlines.append([])
                for ring in shape.coordinates:
                    xyz, origin = positions_on_plane(ring, origin, name)
                    outlines[-1].append(xyz[:, :2])
    else:
        _, xyz, origin = read_points_table(data, name)
        outlines.append([xyz[:, :2]])
    if not outlines or not all(outlines):
        raise bad_input(Place(name), "there is no polygon in this file")
    polygons = [_polygon(rings, name) for rings in outlines]
    whole = shapely.union_all(polygons)
    if whole.area < sum(polygon.area for polygon in polygons) * (1 - 1e-3):
        raise bad_input(
            Place(name),
            "its polygons overlap, so one may be meant as a keep-out zone",
            "Draw keep-out zones as holes, and merge areas that overlap",
        )
    return Area(whole, origin)


def _polygon(rings: list[Points], name: str) -> shapely.Polygon:
    if any(len(np.unique(ring, axis=0)) < 3 for ring in rings):
        raise bad_input(Place(name), "an outline needs at least three corners")
    polygon = shapely.Polygon(rings[0], rings[1:])
    if not polygon.is_valid:
        cause = f"the outline is not a simple shape: {shapely.is_valid_reason(polygon)}"
        raise bad_input(Place(name), cause, "List the corners in order round the edge")
    return polygon
