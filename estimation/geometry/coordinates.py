"""Positions as files give them, checked and put on a plane."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from drivers.files.table import Table, read_table
from estimation.geometry.frames import PLANE_REACH, Origin

COLUMN_ALIASES = {
    "latitude": "lat",
    "longitude": "lon",
    "long": "lon",
    "lng": "lon",
    "altitude": "alt",
    "ele": "alt",
    "elevation": "alt",
    "z": "z",
    "direction": "direction",
    "quality": "quality",
}
PAIR_TOLERANCE = 0.05  # m between a row's x,y and its lat,lon
PlaceOfPoint = Callable[[int], Place]


def on_plane(
    lat: Sequence[float],
    lon: Sequence[float],
    alt: Sequence[float | None],
    origin: Origin | None,
    place_of: PlaceOfPoint,
) -> tuple[NDArray[np.float64], Origin]:
    """x, y and z about `origin`, or about the first point. Missing heights are interpolated."""
    lats, lons = np.array(lat, dtype=float), np.array(lon, dtype=float)
    for index in np.flatnonzero(~((np.abs(lats) <= 90) & (np.abs(lons) <= 180)))[:1]:
        raise bad_input(
            place_of(int(index)),
            f"latitude {lats[index]:g}, longitude {lons[index]:g} is not on Earth",
            "Use decimal degrees, and check that the two are not swapped",
        )
    heights = np.array(alt, dtype=float)
    known = np.flatnonzero(np.isfinite(heights))
    if len(known):
        heights = np.interp(np.arange(len(heights)), known, heights[known])
    origin = origin or Origin(float(lats[0]), float(lons[0]), float(np.nan_to_num(heights[0])))
    for index in np.flatnonzero(~origin.reaches(lats, lons))[:1]:
        raise bad_input(
            place_of(int(index)),
            f"{lats[index]:g}, {lons[index]:g} is over {PLANE_REACH / 1000:g} km from the origin",
            "Delete the stray point",
        )
    z = np.nan_to_num(heights - origin.alt, nan=0.0, posinf=0.0, neginf=0.0)
    return np.column_stack([*origin.to_local(lats, lons), z]), origin


def read_points_table(data: bytes, name: str) -> tuple[Table, NDArray[np.float64], Origin | None]:
    """A CSV of `x,y` or `lat,lon`. With both, the pair of them fixes the origin."""
    table = read_table(data, name, (("x", "y"), ("lat", "lon")), COLUMN_ALIASES)
    if not table.rows:
        raise bad_input(Place(name, 1), "there are no rows below the header")
    columns, count = table.columns.keys(), len(table.rows)
    local = None
    if {"x", "y"} <= columns:
        z = table.numbers("z", blank=0.0) if "z" in columns else np.zeros(count)
        local = np.column_stack([table.numbers("x"), table.numbers("y"), z])
    distant = np.flatnonzero([] if local is None else np.abs(local).max(axis=1) > PLANE_REACH)
    if local is not None and not {"lat", "lon"} <= columns:
        if len(distant):
            raise bad_input(
                table.place(int(distant[0]), "x"),
                f"this point is over {PLANE_REACH / 1000:g} km from the site's origin",
                "Give metres from the origin, or lat,lon",
            )
        return table, local, None

    lat, lon = table.numbers("lat"), table.numbers("lon")
    alt = table.numbers("alt", blank=np.nan) if "alt" in columns else [np.nan] * count
    xyz, origin = on_plane(lat, lon, alt, None, lambda row: table.place(row, "lat"))
    if local is None or len(distant):  # Such x and y are a map projection's, not a site's.
        return table, xyz, origin
    return table, local, _origin_of_pairs(table, local, xyz, origin)


def _origin_of_pairs(
    table: Table, local: NDArray[np.float64], about_first: NDArray[np.float64], first: Origin
) -> Origin:
    origin = first
    for _ in range(5):  # Each plane's north differs a little from the last one's.
        miss = np.subtract(origin.to_local(first.lat, first.lon), local[0, :2])
        origin = Origin(*origin.to_geodetic(float(miss[0]), float(miss[1])))
    alt = first.alt - float(local[0, 2]) if "alt" in table.columns else 0.0
    origin = Origin(round(origin.lat, 9), round(origin.lon, 9), round(alt, 3))
    misses = np.hypot(*(first.carry(about_first[:, :2], origin) - local[:, :2]).T)
    for row in np.flatnonzero(misses > PAIR_TOLERANCE)[:1]:
        raise bad_input(
            table.place(int(row), "x"),
            f"x,y and lat,lon are {misses[row]:.2f} m apart in this row",
            "Delete the pair of columns that you did not edit",
        )
    return origin
