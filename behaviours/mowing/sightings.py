"""What stands on the lawn. A plan backs over ground that the laser saw minutes ago."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.senses import Senses
from drivers.devices import Mount
from drivers.units import DEGREE
from estimation.geometry.frames import Points, to_body, to_world

CELL = 0.05  # m
STANDS_AFTER = 0.8  # s in one cell; someone walking by takes less
VIEW, CLEAR_RANGE = 80 * DEGREE, 5.0  # either side of the laser's front, and m
SAME_THING = 0.15  # m, for the errors of two poses
BESIDE_THE_LAWN = 0.1  # m


class Sightings:
    """`hits` are in the site's frame: the laser's, and what stood still until it is seen gone."""

    def __init__(self, drivable: BaseGeometry, laser: Mount) -> None:
        self._ground, self._laser = drivable.buffer(BESIDE_THE_LAWN), laser
        shapely.prepare(self._ground)
        self._first_seen: dict[tuple[int, int], tuple[float, float]] = {}
        self._standing: set[tuple[int, int]] = set()
        self.t = -math.inf
        self.hits: Points = np.empty((0, 2))

    def update(self, senses: Senses) -> None:
        obstacles, frame = senses.obstacles, senses.state[:3]
        if obstacles is None or obstacles.t <= self.t:
            return
        self.t, self.hits = obstacles.t, to_world(obstacles.points, *frame)
        if not (len(self.hits) or self._standing):
            return
        seen = self._from_laser(obstacles.points)
        fresh = self.hits[_is_in_view(seen)]
        self._note(fresh[shapely.contains_xy(self._ground, fresh[:, 0], fresh[:, 1])])
        cells = sorted(self._standing)
        places = np.reshape(cells, (-1, 2)) * CELL
        is_gone = _is_seen_through(self._from_laser(to_body(places, *frame)), seen)
        self._standing -= {cells[index] for index in np.flatnonzero(is_gone)}
        self.hits = np.concatenate([self.hits, places[~is_gone]])

    def _note(self, hits: Points) -> None:
        now = self.t
        times = {c: both for c, both in self._first_seen.items() if now - both[1] < STANDS_AFTER}
        for x, y in np.rint(hits / CELL).astype(int).tolist():
            first = times.get((x, y), (now, now))[0]
            times[x, y] = first, now
            if now - first >= STANDS_AFTER:
                self._standing.add((x, y))
        self._first_seen = times

    def _from_laser(self, points: Points) -> np.ndarray:
        """As ahead + i left."""
        laser = self._laser
        return np.asarray(to_body(points, laser.x, laser.y, laser.yaw) @ np.array([1, 1j]))


def _is_in_view(places: np.ndarray) -> np.ndarray:
    return np.asarray((np.abs(np.angle(places)) < VIEW) & (np.abs(places) < CLEAR_RANGE))


def _is_seen_through(places: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """Whether each is in view, with nothing at it or in front of it."""
    is_clear = _is_in_view(places) & (places != 0)
    ranges = np.abs(places[is_clear])[:, None]
    along_beam = seen * ranges / places[is_clear][:, None]
    is_before = (along_beam.real > 0) & (along_beam.real < ranges + SAME_THING)
    is_clear[is_clear] = ~(is_before & (np.abs(along_beam.imag) < SAME_THING)).any(axis=1)
    return np.asarray(is_clear)
