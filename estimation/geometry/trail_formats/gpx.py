"""Trails as GPX tracks or routes. Origin, direction and quality travel as extensions."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from drivers.files.problems import Place, bad_input
from drivers.files.text import decode
from drivers.readings import FixQuality
from drivers.units import NUMBER
from estimation.geometry.coordinates import on_plane
from estimation.geometry.frames import Origin
from estimation.geometry.trail import RANK, Trail
from estimation.geometry.trail_formats.format import (
    FORMAT_VERSION,
    Track,
    TrailWriter,
    stored_origin,
)

NAMESPACE = "urn:trundle:trail"
DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
POINT_TAG = re.compile(r"<(?:trkpt|rtept|wpt)\b[^>]*>")
COORDINATE = re.compile(rf"""\b(lat|lon)\s*=\s*["']\s*[+-]?{NUMBER}\s*["']""")


def read(data: bytes, name: str, or_waypoints: bool = False) -> list[Track]:
    text = DECLARATION.sub(r"\1", decode(data, name, numbers_only=True))
    gpx = _parse(text, name)
    origin = None
    if stored := _extension(gpx.metadata_extensions, "origin"):
        version, lat, lon, alt = (stored.get(key) for key in ("format", "lat", "lon", "alt"))
        origin = stored_origin(version, lat, lon, alt, name)
    lines = [(track.name, [s.points for s in track.segments if s.points]) for track in gpx.tracks]
    lines += [(route.name, [route.points]) for route in gpx.routes if route.points]
    if or_waypoints and gpx.waypoints and not any(parts for _, parts in lines):
        lines = [("waypoints", [gpx.waypoints])]
    tracks = []
    for title, parts in lines:
        if parts:
            label = f"'{title or 'unnamed'}' ({sum(map(len, parts))} points)"
            tracks.append(Track(label, partial(_trail, parts, origin, name)))
    if not tracks:
        cause = f"it has no track or route, only {len(gpx.waypoints)} separate waypoints"
        raise bad_input(Place(name), cause, "Export a track or a route")
    return tracks


def _parse(text: str, name: str) -> Any:
    import gpxpy

    try:
        root = ElementTree.fromstring(text)  # Only to refuse entities and to place errors.
        if root.tag.rpartition("}")[2] != "gpx":
            raise bad_input(Place(name, 1), "this is XML, but not GPX")
        for tag in POINT_TAG.finditer(text):
            if len(set(COORDINATE.findall(tag[0]))) < 2:
                place = Place(name, text.count("\n", 0, tag.start()) + 1)
                raise bad_input(place, "this point lacks a lat or a lon in decimal degrees")
        return gpxpy.parse(text)
    except ParseError as error:
        place = Place(name, error.position[0], error.position[1] + 1)
        raise bad_input(place, f"this is not XML: {str(error).split(':')[0]}") from None
    except DefusedXmlException:
        raise bad_input(Place(name), "it declares XML entities", "Remove its DOCTYPE") from None
    except gpxpy.gpx.GPXException as error:
        raise bad_input(Place(name), f"this is not valid GPX: {error}") from None


def _trail(parts: Sequence[Sequence[Any]], origin: Origin | None, name: str) -> Trail:
    points = [point for part in parts for point in part]
    xyz, origin = on_plane(
        [point.latitude for point in points],
        [point.longitude for point in points],
        [point.elevation for point in points],
        origin,
        lambda index: Place(f"{name}, point {index + 1}"),
    )
    extras = [_extension(point.extensions, "point") for point in points]
    direction = [-1 if extra.get("direction") == "-1" else 1 for extra in extras]
    rank = [RANK.get(extra.get("quality", FixQuality.NONE), 0) for extra in extras]
    notes = (f"its {len(parts)} segments are joined by straight lines",) if len(parts) > 1 else ()
    return Trail(xyz, np.array(direction, np.int8), np.array(rank, np.int8), origin, notes)


def _extension(elements: Sequence[Any], tag: str) -> dict[str, Any]:
    return next((dict(e.attrib) for e in elements if e.tag == f"{{{NAMESPACE}}}{tag}"), {})


class GpxWriter(TrailWriter):
    def head(self) -> str:
        origin = self.origin
        assert origin is not None
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<gpx version="1.1" creator="Trundle" xmlns="http://www.topografix.com/GPX/1/1"'
            f' xmlns:trundle="{NAMESPACE}">\n'
            f'<metadata><extensions><trundle:origin format="{FORMAT_VERSION}" lat="{origin.lat}"'
            f' lon="{origin.lon}" alt="{origin.alt}"/></extensions></metadata>\n<trk><trkseg>\n'
        )

    def rows(self, more: Trail) -> str:
        return "".join(
            f'<trkpt lat="{lat}" lon="{lon}"><ele>{alt}</ele><extensions><trundle:point'
            f' direction="{point.direction}" quality="{point.quality}"/></extensions></trkpt>\n'
            for point, lat, lon, alt in self.on_earth(more)
        )

    def tail(self) -> str:
        return "</trkseg></trk>\n</gpx>\n"
