"""The localiser's two inputs, and the recent steps, by which a late bearing finds its place."""

import cmath
from bisect import bisect_right
from typing import NamedTuple

from estimation.geometry.frames import along_arc

KEPT_STEPS = 4096  # at least; minutes at any usual rate


class Step(NamedTuple):
    """Dead reckoning over the `dt` seconds up to `t`. Vectors are forward + left * 1j.

    `unexplained` is the velocity that the body gained, by the accelerometer, and the wheels did
    not. The variances are beyond the usual noise.
    """

    t: float
    dt: float
    travel: float
    turn: float
    unexplained: complex | None = None
    turn_variance: float = 0.0
    place_variance: float = 0.0

    def between(self, start: float, end: float) -> "Step":
        """Speeds are steady through a step, so all of a change falls at its beginning."""
        share = (end - start) / self.dt
        is_first = start <= self.t - self.dt + 1e-9
        unexplained = self.unexplained and self.unexplained * is_first
        variances = self.turn_variance * share, self.place_variance * share
        return Step(
            end, end - start, self.travel * share, self.turn * share, unexplained, *variances
        )


class Sight(NamedTuple):
    """A level `bearing` from straight ahead, taken from `laser` in the body's frame.

    `beacon` is an index into the map, if the sensor can tell beacons apart.
    """

    t: float
    bearing: float
    laser: complex = 0j
    beacon: int | None = None


class Posture(NamedTuple):
    place: complex
    heading: float

    def then(self, move: "Posture") -> "Posture":
        place = self.place + move.place * cmath.rect(1, self.heading)
        return Posture(place, self.heading + move.heading)

    def after(self, step: Step) -> "Posture":
        move = complex(*along_arc(self.heading, step.travel, step.turn))
        return Posture(self.place + move, self.heading + step.turn)

    def seen_from(self, other: "Posture") -> "Posture":
        place = (self.place - other.place) * cmath.rect(1, -other.heading)
        return Posture(place, self.heading - other.heading)


class Reckoning:
    """Uncorrected postures, in a frame of their own."""

    def __init__(self, t: float) -> None:
        self._times = [t]
        self._steps = [Step(t, 0.0, 0.0, 0.0)]
        self._postures = [Posture(0j, 0.0)]

    @property
    def t(self) -> float:
        return self._times[-1]

    def add(self, step: Step) -> None:
        self._times.append(step.t)
        self._steps.append(step)
        self._postures.append(self._postures[-1].after(step))
        if len(self._times) > 2 * KEPT_STEPS:
            del self._times[:KEPT_STEPS], self._steps[:KEPT_STEPS], self._postures[:KEPT_STEPS]

    def steps(self, start: float, end: float) -> list[Step]:
        found = []
        index = max(bisect_right(self._times, start), 1)
        while start < end and index < len(self._steps):
            step = self._steps[index]
            is_whole = start <= self._times[index - 1] and step.t <= end
            found.append(step if is_whole else step.between(start, min(end, step.t)))
            start, index = step.t, index + 1
        return found

    def at(self, t: float) -> Posture:
        index = max(bisect_right(self._times, t) - 1, 0)
        posture = self._postures[index]
        for step in self.steps(self._times[index], t):
            posture = posture.after(step)
        return posture
