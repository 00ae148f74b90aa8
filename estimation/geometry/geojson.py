"""The shapes in a GeoJSON file."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from drivers.files.text import decode
from estimation.geometry.coordinates import on_plane
from estimation.geometry.frames import Origin


class Shape(NamedTuple):
    kind: str
    coordinates: Any
    properties: dict[str, Any]


def read_shapes(data: bytes, name: str) -> list[Shape]:
    """Every single geometry, with collections and multi-geometries taken apart."""
    try:
        return list(_shapes(json.loads(decode(data, name, numbers_only=True)), {}))
    except json.JSONDecodeError as error:
        place = Place(name, error.lineno, error.colno)
        raise bad_input(place, f"this is not JSON: {error.msg}") from None
    except RecursionError:
        raise bad_input(Place(name), "the JSON is nested too deeply") from None


def positions_on_plane(
    positions: Any, origin: Origin | None, name: str
) -> tuple[NDArray[np.float64], Origin]:
    if not isinstance(positions, list) or not positions:
        raise bad_input(Place(name), "a shape has no coordinates")
    for number, position in enumerate(positions, start=1):
        is_pair = isinstance(position, list) and len(position) >= 2
        if not is_pair or not all(map(is_number, position[:2])):
            raise bad_input(Place(name), f"position {number} is not [longitude, latitude]")
    lon, lat = [p[0] for p in positions], [p[1] for p in positions]
    alt = [p[2] if len(p) > 2 and is_number(p[2]) else None for p in positions]
    return on_plane(lat, lon, alt, origin, lambda index: Place(f"{name}, position {index + 1}"))


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9


def _shapes(node: Any, properties: dict[str, Any]) -> Iterator[Shape]:
    if not isinstance(node, dict):
        return
    kind = str(node.get("type"))
    if isinstance(node.get("properties"), dict):
        properties = node["properties"]
    members = node.get("features") or node.get("geometries") or [node.get("geometry")]
    for member in members if isinstance(members, list) else ():
        yield from _shapes(member, properties)
    coordinates = node.get("coordinates")
    if isinstance(coordinates, list):
        for part in coordinates if kind.startswith("Multi") else [coordinates]:
            yield Shape(kind.removeprefix("Multi"), part, properties)
