"""The site's plane on the Earth, and moving points between a body's frame and the world's."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pymap3d
from numpy.typing import NDArray

Points = NDArray[np.float64]
Values = TypeVar("Values", float, NDArray[np.float64])

# Farther from its origin than this, a plane shortens distances by more than 0.01 %.
PLANE_REACH = 100_000.0  # m


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a local tangent plane touches the Earth: degrees, and metres above sea level.

    Points are projected from the ellipsoid's surface, so a poor altitude never moves x or y.
    """

    lat: float
    lon: float
    alt: float = 0.0

    def to_local(self, lat: Values, lon: Values) -> tuple[Values, Values]:
        east, north, _ = pymap3d.geodetic2enu(lat, lon, lat * 0.0, self.lat, self.lon, 0.0)
        return (float(east), float(north)) if isinstance(lat, float) else (east, north)

    def to_geodetic(self, x: Values, y: Values) -> tuple[Values, Values]:
        up = x * 0.0
        for _ in range(3):  # Sink from the plane to the ellipsoid.
            lat, lon, height = pymap3d.enu2geodetic(x, y, up, self.lat, self.lon, 0.0)
            up = up - height
        return (float(lat), float(lon)) if isinstance(x, float) else (lat, lon)

    def reaches(self, lat: NDArray[np.float64], lon: NDArray[np.float64]) -> NDArray[np.bool_]:
        offsets = pymap3d.geodetic2enu(lat, lon, lat * 0.0, self.lat, self.lon, 0.0)
        near: NDArray[np.bool_] = np.linalg.norm(offsets, axis=0) <= PLANE_REACH
        return near

    def is_near(self, other: "Origin") -> bool:
        return bool(self.reaches(np.array([other.lat]), np.array([other.lon]))[0])

    def carry(self, points: Points, to: "Origin") -> Points:
        """The same places, in another origin's plane."""
        if (to.lat, to.lon) == (self.lat, self.lon):
            return points
        return np.column_stack(to.to_local(*self.to_geodetic(points[:, 0], points[:, 1])))


def to_world(points: Points, x: float, y: float, heading: float) -> Points:
    cos, sin = math.cos(heading), math.sin(heading)
    moved: Points = points @ np.array([[cos, sin], [-sin, cos]]) + (x, y)
    return moved


def to_body(points: Points, x: float, y: float, heading: float) -> Points:
    cos, sin = math.cos(heading), math.sin(heading)
    moved: Points = (points - (x, y)) @ np.array([[cos, -sin], [sin, cos]])
    return moved


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


def along_arc(heading: float, distance: float, turn: float) -> tuple[float, float]:
    """The displacement after going `distance` while turning steadily by `turn`."""
    chord = distance * (math.sin(turn / 2) / (turn / 2) if turn else 1.0)
    return chord * math.cos(heading + turn / 2), chord * math.sin(heading + turn / 2)
