"""Trails as GeoJSON lines. Origin, direction and quality travel as properties."""

import json
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from drivers.files.problems import InputError, Place, bad_input
from drivers.readings import FixQuality
from estimation.geometry.frames import Origin
from estimation.geometry.geojson import Shape, positions_on_plane, read_shapes
from estimation.geometry.trail import RANK, Trail
from estimation.geometry.trail_formats.format import (
    FORMAT_VERSION,
    Track,
    TrailWriter,
    stored_origin,
)


def read(data: bytes, name: str, or_waypoints: bool = False) -> list[Track]:
    shapes = read_shapes(data, name)
    lines = [shape for shape in shapes if shape.kind == "LineString"]
    points = [shape.coordinates for shape in shapes if shape.kind == "Point"]
    if or_waypoints and points and not lines:
        lines = [Shape("LineString", points, {})]
    if not lines:
        found = ", ".join(sorted({shape.kind for shape in shapes})) or "no shapes"
        raise bad_input(Place(name), f"it has no LineString, but {found}", "Draw a line")
    return [
        Track(f"'{line.properties.get('name', 'unnamed')}'", partial(_trail, line, name))
        for line in lines
    ]


def _trail(line: Shape, name: str) -> Trail:
    ours = line.properties.get("trundle")
    if ours is None:
        return Trail.through(*positions_on_plane(line.coordinates, None, name))
    try:
        origin = stored_origin(ours["format"], **ours.get("origin", {}), name=name)
        trail = Trail.through(*positions_on_plane(line.coordinates, origin, name))
        stretches = [(int(i), {1: 1, -1: -1}[d], RANK[FixQuality(q)]) for i, d, q in ours["from"]]
        edited = ours["points"] != len(trail)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError):
        raise bad_input(Place(name), "its 'trundle' property is damaged", "Delete it") from None
    if edited and len({direction for _, direction, _ in stretches}) > 1:
        cause = "points were added or removed, so it no longer says where to reverse"
        raise bad_input(Place(name), cause, "Edit trails with reversals as CSV or GPX")
    direction, rank = np.ones(len(trail), np.int8), np.zeros(len(trail), np.int8)
    ends = [first for first, _, _ in stretches[1:]] + [len(trail)]
    for (first, sign, quality), end in zip(stretches, ends, strict=False):
        direction[first:end], rank[first:end] = sign, 0 if edited else quality
    return Trail(trail.xyz, direction, rank, origin)


class GeoJsonWriter(TrailWriter):
    """`from` lists [index, direction, quality] wherever one of the two changes."""

    def __init__(self, origin: Origin | None) -> None:
        super().__init__(origin)
        self._count = 0
        self._stretches: list[list[Any]] = []

    def head(self) -> str:
        return (
            '{"type": "FeatureCollection", "features": [{"type": "Feature",\n'
            '"geometry": {"type": "LineString", "coordinates": ['
        )

    def rows(self, more: Trail) -> str:
        rows = []
        for point, lat, lon, alt in self.on_earth(more):
            if not self._stretches or self._stretches[-1][1:] != [point.direction, point.quality]:
                self._stretches.append([self._count, point.direction, point.quality])
            rows.append(f"{',' if self._count else ''}\n[{lon}, {lat}, {alt}]")
            self._count += 1
        return "".join(rows)

    def tail(self) -> str:
        assert self.origin is not None
        ours = {
            "format": FORMAT_VERSION,
            "origin": asdict(self.origin),
            "points": self._count,
            "from": self._stretches,
        }
        return f'\n]}},\n"properties": {json.dumps({"trundle": ours})}}}]}}\n'
