"""Where mapped things really stand. No map is exact, and a hedge is not even flat."""

import math
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from drivers.simulation.scenario import MappedWall

Segment = tuple[float, float, float, float]

DIMENSION_ERROR = 0.02  # of a vehicle's lengths
REFLECTOR_ERROR = 0.005  # m on each axis
SURVEY_ERROR = 0.025  # m on each axis at each end, divided by the reliability
ROUGHNESS = 0.06  # m, times what the reliability lacks of 1
LEAST_RELIABILITY = 0.2  # below which a wall gets no worse
PIECE = 0.7  # m of a rough wall that is straight
MOST_PIECES = 200


def as_built(walls: Sequence[MappedWall], random: Random) -> list[Segment]:
    """Walls that meet on the map still meet."""
    corners: dict[tuple[float, float], complex] = {}
    built: list[Segment] = []
    for wall in sorted(walls, key=lambda wall: -wall.reliability):
        error = SURVEY_ERROR / max(wall.reliability, LEAST_RELIABILITY)
        start, end = (
            corners.setdefault(corner, complex(*corner) + stray(random, error))
            for corner in ((wall.x1, wall.y1), (wall.x2, wall.y2))
        )
        roughness = ROUGHNESS * (1 - wall.reliability)
        pieces = min(math.ceil(abs(end - start) / PIECE), MOST_PIECES) if roughness else 1
        between = (
            start + (end - start) * n / pieces + stray(random, roughness) for n in range(1, pieces)
        )
        built += [(a.real, a.imag, b.real, b.imag) for a, b in pairwise([start, *between, end])]
    return built


def stray(random: Random, deviation: float) -> complex:
    return complex(random.gauss(0, deviation), random.gauss(0, deviation))
