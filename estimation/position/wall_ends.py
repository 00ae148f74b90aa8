"""The end of a mapped wall tells how far along it the robot is, which its face cannot."""

import math

import numpy as np

from estimation.geometry.wall_map import WallMap
from estimation.laser.line_ends import End
from estimation.position.filter import PositionFilter, Reckoned, Update

WIDEST_GAP = 0.15  # m between the beams either side of an end
GATE = 3.0  # standard deviations
WIDEST_WINDOW = 0.8  # m; in more, a doorway could pass for the end
AGAIN_AFTER = 15.0  # m driven; its survey error is the same in every scan, so it counts once


class WallEnds:
    def __init__(self, walls: WallMap, position: PositionFilter) -> None:
        self._walls, self._position = walls, position
        self._used_at: dict[complex, float] = {}

    def correct(self, wall: int, end: End, then: Reckoned) -> list[Update]:
        """`end` is in the body's frame, and belongs to a line that was matched to `wall`."""
        position, walls = self._position, self._walls
        seen = np.array([[p.real, p.imag] for p in (end.place, end.place + end.outwards)])
        sighting = position.sight(then, seen)
        place, beyond = (complex(*point) for point in sighting.points.tolist())
        first, last = complex(walls.starts[wall]), complex(walls.ends[wall])
        if ((beyond - place) / (last - first)).real < 0:
            first, last = last, first
        is_fresh = then.distance - self._used_at.get(last, -math.inf) > AGAIN_AFTER
        if end.gap > WIDEST_GAP or not is_fresh:
            return []
        along = (last - first) / abs(last - first)
        observes = np.array([[along.real, along.imag]]) @ sighting.jacobians[0]
        variance = walls.survey_sigma(wall) ** 2 + end.gap**2 / 12 + sighting.variance
        window = GATE * math.sqrt(position.spread(observes, variance).item())
        error = ((last - place) / along).real
        if not abs(error) < window < WIDEST_WINDOW:
            return []
        self._used_at[last] = then.distance
        return [position.correct(observes, np.array([error]), variance)]
