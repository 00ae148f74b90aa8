"""Lawn files: a CSV of corners, GeoJSON, or OpenMower's map.json."""

import json
import math
from itertools import permutations
from pathlib import PurePath
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from drivers.files.problems import Place, bad_input, suggest
from drivers.files.text import decode, printable
from drivers.units import Placement
from estimation.geometry.coordinates import read_points_table
from estimation.geometry.frames import PLANE_REACH, Origin, Points
from estimation.geometry.geojson import Shape, is_number, positions_on_plane, read_shapes
from estimation.geometry.lawn import Lawn, MowingArea, polygons_of

ROLE_KEYS = ("type", "role", "kind")
ROLES = {
    **dict.fromkeys(("mow", "mowing", "lawn", "grass", "operation"), "mow"),
    **dict.fromkeys(("path", "nav", "navigation"), "path"),
    **dict.fromkeys(("obstacle", "exclusion", "keepout", "keep_out", "no_go"), "obstacle"),
    **dict.fromkeys(("dock", "docking_station"), "dock"),
    "draft": "unused",
}
LARGEST_LOOP = 0.1  # of an outline's area; a recording's overshoot is less, a wrong order more
NESTED = 0.9  # of a shape's area within another, from which it looks like a bed


def parse_lawn(data: bytes, name: str) -> Lawn:
    drawing = _Drawing(name)
    text = decode(data, name, numbers_only=True)
    if PurePath(name).suffix.lower() in (".geojson", ".json") or text.lstrip().startswith("{"):
        text = decode(data, name)  # Strictly this time, since the shapes' names are kept.
        shapes = read_shapes(data, name)
        document = json.loads(text)
        if isinstance(document, dict) and "areas" in document and not shapes:
            _read_open_mower(document, drawing)
        else:
            _read_geojson(shapes, drawing)
    else:
        _, xyz, drawing.origin = read_points_table(data, name)
        drawing.add("mow", PurePath(name).stem, [xyz[:, :2]])
    return drawing.lawn()


class _Drawing:
    """The shapes of one file, by their role; the role of an unmarked shape is ''."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.origin: Origin | None = None
        self.docks: list[Placement] = []
        self.notes: list[str] = []
        self._shapes: dict[str, list[MowingArea]] = {"mow": [], "path": [], "obstacle": [], "": []}

    def place(self, label: str) -> Place:
        return Place(f"{self.file}, '{label}'")

    def describe(self, properties: Any, number: int) -> tuple[str, str]:
        """A shape's role and name."""
        pairs = properties.items() if isinstance(properties, dict) else ()
        given = {key.strip().lower(): value for key, value in pairs if value not in (None, "")}
        label = printable(str(given.get("name", ""))).strip() or f"area {number}"
        words = [_word(given[key]) for key in ROLE_KEYS if key in given]
        roles = {ROLES[word] for word in words if word in ROLES}
        if len(roles) > 1:
            cause = f"it is marked as both {' and '.join(sorted(roles))}"
            raise bad_input(self.place(label), cause, "Keep one")
        if words and not roles:
            mend = suggest(words[0], ("mow", "path", "obstacle", "dock"))
            raise bad_input(self.place(label), f"'{words[0]}' is not a type of shape", mend)
        if not roles and _word(label) in ROLES:
            roles = {ROLES[_word(label)]}
            self.notes.append(f"'{label}' has no type, so its name was taken for one")
        if _word(given.get("active")) == "false" or "unused" in roles:
            self.notes.append(f"'{label}' is inactive or a draft, and was left out")
            return "unused", label
        return roles.pop() if roles else "", label

    def add(self, role: str, label: str, rings: list[Points]) -> None:
        if role not in self._shapes:
            self.notes += [f"'{label}' is a dock with no heading; ignored"] * (role == "dock")
            return
        if not rings:
            raise bad_input(self.place(label), "it has no outline", "Draw it again, or delete it")
        shape, *holes = (self._enclosed(ring, label) for ring in rings)
        for hole in holes:
            if not hole.intersection(shape).area:
                mend = "List the outer edge first, and give each separate area its own polygon"
                raise bad_input(self.place(label), "one of its holes lies outside it", mend)
            if not shape.contains_properly(hole):
                self.notes.append(f"a hole in '{label}' meets an edge, and was cut out of it")
                self._shapes["obstacle"] += [MowingArea(label, hole)] * (role in ("mow", ""))
            shape = shape.difference(hole)
        if shape.is_empty:
            raise bad_input(self.place(label), "its holes cover it", "List the outer edge first")
        taken = {other.name for other in self._shapes[role]}
        numbered = (f"{label} ({count})" for count in range(2, len(taken) + 3))
        unique = next(name for name in (label, *numbered) if name not in taken)
        self._shapes[role].append(MowingArea(unique, shape))

    def _enclosed(self, ring: Points, label: str) -> BaseGeometry:
        place, mend = self.place(label), "List the corners in order round the edge"
        if len(np.unique(ring, axis=0)) < 3:
            raise bad_input(place, "an outline needs at least three corners", mend)
        polygon = shapely.Polygon(ring)
        if polygon.is_valid:
            return polygon
        faces = polygons_of(shapely.polygonize([shapely.node(polygon.exterior)]))
        if not faces:
            raise bad_input(place, "its corners lie on one line", mend)
        whole = shapely.union_all(faces)
        loops = whole.area - max(face.area for face in faces)
        if loops > LARGEST_LOOP * whole.area:
            cause = f"the outline crosses itself: {shapely.is_valid_reason(polygon)}"
            raise bad_input(place, cause, mend)
        # What the outline winds round, so that a bed reached by a slit stays a hole.
        repaired = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        self.notes.append(f"'{label}' crosses itself, in loops of {loops:.2f} m²; repaired")
        return repaired

    def lawn(self) -> Lawn:
        areas = self._shapes["mow"] + self._unmarked_areas()
        if not areas:
            mend = "Draw a polygon, and give it the property type: mow"
            raise bad_input(Place(self.file), "there is no area to mow in this file", mend)
        paths, keep_outs = (
            tuple(each.shape for each in self._shapes[role]) for role in ("path", "obstacle")
        )
        if len(self.docks) > 1:
            self.notes.append(f"there are {len(self.docks)} docks; the first is used")
        beds = Lawn(tuple(areas)).beds
        for path in self._shapes["path"]:
            if path.shape.intersection(beds).area:
                self.notes.append(f"'{path.name}' overlaps a hole, which stays out of bounds")
        dock = self.docks[0] if self.docks else None
        lawn = Lawn(tuple(areas), paths, keep_outs, self.origin, dock, tuple(self.notes))
        if lawn.grass.is_empty:
            raise bad_input(Place(self.file), "obstacles cover all the grass", "Check their types")
        return lawn

    def _unmarked_areas(self) -> list[MowingArea]:
        unmarked = self._shapes[""]
        mend = "Give it the property type: mow, path or obstacle"
        if unmarked and self._shapes["mow"]:
            raise bad_input(self.place(unmarked[0].name), "it has no type, and others have", mend)
        for inner, outer in permutations(unmarked, 2):
            if inner.shape.intersection(outer.shape).area > NESTED * inner.shape.area:
                cause = f"it lies within '{outer.name}', so it may be meant as an obstacle"
                raise bad_input(self.place(inner.name), cause, mend)
        if unmarked and sum(map(len, self._shapes.values())) > 1:
            names = ", ".join(f"'{area.name}'" for area in unmarked)
            self.notes.append(f"taken as grass, for want of a type: {names}")
        return unmarked


def _word(value: object) -> str:
    return "_".join(printable(str(value)).lower().replace("-", " ").split())


def _read_geojson(shapes: list[Shape], drawing: _Drawing) -> None:
    def on_plane(positions: Any, label: str) -> Points:
        xyz, drawing.origin = positions_on_plane(
            positions, drawing.origin, str(drawing.place(label))
        )
        return xyz[:, :2]

    for number, shape in enumerate(shapes, start=1):
        role, label = drawing.describe(shape.properties, number)
        if shape.kind == "Polygon":
            rings = shape.coordinates if isinstance(shape.coordinates, list) else []
            drawing.add(role, label, [on_plane(ring, label) for ring in rings])
        elif role == "dock" and shape.kind == "LineString":
            (x, y), (x2, y2) = on_plane(shape.coordinates, label)[[0, -1]].tolist()
            drawing.docks.append(_dock(x, y, math.atan2(y2 - y, x2 - x)))
        elif role in ("mow", "path", "obstacle"):
            cause = f"it is a {printable(shape.kind)}, which covers no ground"
            raise bad_input(drawing.place(label), cause, "Draw it as a polygon")
        elif role != "unused":
            drawing.notes.append(f"'{label}' is a {printable(shape.kind)}, and was left out")


def _read_open_mower(document: dict[str, Any], drawing: _Drawing) -> None:
    def entries(key: str) -> list[dict[str, Any]]:
        found = document.get(key) or []
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            mend = "Export the map again"
            raise bad_input(Place(drawing.file), f"'{key}' is not a list of objects", mend)
        return found

    def point(given: Any, place: str) -> list[float]:
        pair: list[Any] = [given.get(axis) if isinstance(given, dict) else None for axis in "xy"]
        if not all(is_number(value) and abs(value) < PLANE_REACH for value in pair):
            mend = 'Write it as {"x": 1.5, "y": -2}, in metres from the origin'
            raise bad_input(Place(place), "this is not a point of the site", mend)
        return pair

    for number, area in enumerate(entries("areas"), start=1):
        role, label = drawing.describe(area.get("properties"), number)
        outline = area.get("outline")
        corners = enumerate(outline if isinstance(outline, list) else [], start=1)
        ring = [point(each, f"{drawing.place(label)}, point {count}") for count, each in corners]
        drawing.add(role, label, [np.array(ring, dtype=float)] if ring else [])
    for dock in entries("docking_stations"):
        place = f"{drawing.file}, docking station"
        if not is_number(dock.get("heading")):
            raise bad_input(Place(place), "its heading is not a number", "Give it in radians")
        x, y = point(dock.get("position"), place)
        drawing.docks.append(_dock(x, y, dock["heading"]))


def _dock(x: float, y: float, heading: float) -> Placement:
    return Placement(x=x, y=y, heading=heading)
