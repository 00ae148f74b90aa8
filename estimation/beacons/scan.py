"""The latest bearings, gathered by dead reckoning into one picture for a search."""

import cmath
import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.motion import Array
from estimation.beacons.reckoning import Posture, Reckoning, Sight
from estimation.beacons.settings import Settings
from estimation.beacons.windows import Places

Indices = NDArray[np.intp]

UNNAMED = -1
FEWEST_RAYS, MOST_RAYS = 10, 64
MOST_SIGHTS = 2000
NAMED_MEMORY = 30.0  # s; a camera sees few beacons at once, so it needs those seen earlier
TYPICAL_RANGE = 5.0  # m, at which an error of travel is turned into one of bearing


class Rays(NamedTuple):
    """Sights in the body's frame at one time. `sigmas` allow for the dead reckoning between."""

    origins: Places
    directions: Places
    beacons: Indices
    sigmas: Array

    @property
    def are_named(self) -> bool:
        return bool((self.beacons != UNNAMED).all())

    def pick(self, which: Indices) -> "Rays":
        origins, directions, beacons, sigmas = self
        return Rays(origins[which], directions[which], beacons[which], sigmas[which])


def evenly(count: int, most: int) -> Indices:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


class Scanner:
    """`t` is the time of the last scan that was taken."""

    def __init__(self, settings: Settings, reckoning: Reckoning) -> None:
        self._settings, self._reckoning = settings, reckoning
        self._sights: deque[Sight] = deque(maxlen=MOST_SIGHTS)
        self._named: dict[int, Sight] = {}
        self.t = self.seen_at = math.inf

    def see(self, sights: Sequence[Sight]) -> None:
        self._sights.extend(sights)
        for sight in sights:
            self.t, self.seen_at = min(self.t, sight.t), sight.t
            if sight.beacon is not None:
                self._named[sight.beacon] = sight

    def take(self) -> Rays | None:
        """None until there is a whole scan of new bearings."""
        sights = self._sights
        if len(sights) < FEWEST_RAYS:
            return None
        since = min(self.seen_at - self._settings.scan_time, sights[-FEWEST_RAYS].t)
        if since < self.t:
            return None
        self.t = self.seen_at
        while sights[0].t < since:
            sights.popleft()
        scan = [sights[index] for index in evenly(len(sights), MOST_RAYS)]
        scan += [s for s in self._named.values() if self.t - NAMED_MEMORY < s.t < since]
        here = self._reckoning.at(self.t)
        return Rays(*map(np.array, zip(*(self._ray(sight, here) for sight in scan), strict=True)))

    def _ray(self, sight: Sight, here: Posture) -> tuple[complex, complex, int, float]:
        then, errors = self._reckoning.at(sight.t).seen_from(here), self._settings.odometry
        distance, angle = abs(then.place), abs(then.heading)
        sigma = math.hypot(
            self._settings.bearing_noise,
            errors.heading_per_metre * math.sqrt(distance),
            errors.heading_per_radian * math.sqrt(angle),
            errors.turn_scale * angle,
            (errors.scale * distance + self._settings.survey_error) / TYPICAL_RANGE,
        )
        origin, direction = then.then(Posture(sight.laser, sight.bearing))
        beacon = UNNAMED if sight.beacon is None else sight.beacon
        return origin, cmath.rect(1, direction), beacon, sigma
