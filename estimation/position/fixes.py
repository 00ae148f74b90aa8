"""How a GNSS fix is compared with the position filter, and what is then done with it."""

import math
from typing import Literal, NamedTuple

import numpy as np

from drivers.readings import FixQuality
from drivers.units import DEGREE
from estimation.position.filter import FIX_ERROR, POSITION, PositionFilter, Reckoned, Update
from estimation.position.motion import FIX_EAST, FIX_NORTH, HEADING, SCALE, SPEED, Array, X, Y

# How long a receiver's error lasts (s), and the share of its accuracy that is new in every fix.
CHARACTER = {
    FixQuality.RTK: (12.0, 0.35),
    FixQuality.FLOAT: (30.0, 0.3),
    FixQuality.DIFFERENTIAL: (60.0, 0.25),
    FixQuality.PLAIN: (80.0, 0.22),
}
BEST_ACCURACY = 0.01  # m; receivers flatter themselves
FIX_TIMING = 0.005  # s
UNKNOWN = 1e3  # times the accuracy
# What a fix that is believed, though far from the prediction, calls into question.
SURPRISED_HEADING = 1.0 * DEGREE
SURPRISED_SCALE = 0.02

# To `renew` is to grant that the receiver's error has changed, as when a satellite sets. To
# `follow` is to grant that the robot has moved in a way that the model does not know. To `anchor`
# is to take the fix as the position.
Verdict = Literal["accept", "renew", "follow", "anchor", "reject"]


class Fix(NamedTuple):
    """An antenna's position on the site, and its level offset from the body's origin."""

    t: float
    x: float
    y: float
    accuracy: float
    quality: FixQuality
    forward: float = 0.0
    left: float = 0.0


class Innovation(NamedTuple):
    """How far a fix is from its prediction: ahead, to the left, and in standard deviations.

    `fresh_sigmas` is the last again, if the receiver's error owes nothing to its past.
    """

    along: float = 0.0
    across: float = 0.0
    sigmas: float = 0.0
    fresh_sigmas: float = 0.0


class FixComparison:
    """`new_error` says that the receiver has changed mode, so its error starts afresh."""

    def __init__(self, position: PositionFilter, fix: Fix, then: Reckoned, new_error: bool) -> None:
        self._position, self._fix, self._new_error = position, fix, new_error
        sighting = position.sight(then, np.array([[fix.forward, fix.left]]))
        self._of_pose, self._of_both = sighting.jacobians[0], sighting.jacobians[0].copy()
        self._of_both[X, FIX_EAST] = self._of_both[Y, FIX_NORTH] = 1
        self._fresh_error: Array = (fix.x, fix.y) - sighting.points[0]
        white, late = CHARACTER[fix.quality][1] * fix.accuracy, FIX_TIMING * position.state[SPEED]
        self._variance = float(white**2 + late**2 + sighting.variance)

    def innovation(self) -> Innovation:
        position, error = self._position, self._fresh_error
        fresh = sigmas = sigmas_of(
            error, position.spread(self._of_pose, self._variance + self._fix.accuracy**2)
        )
        if not self._new_error:
            error = error - position.state[FIX_ERROR]
            sigmas = sigmas_of(error, position.spread(self._of_both, self._variance))
        (dx, dy), cos, sin = error.tolist(), math.cos(position.heading), math.sin(position.heading)
        return Innovation(dx * cos + dy * sin, dy * cos - dx * sin, sigmas, fresh)

    def apply(self, verdict: Verdict) -> Update:
        position, fix = self._position, self._fix
        position.fix_error = fix.accuracy, CHARACTER[fix.quality][0]
        if self._new_error or verdict in ("renew", "anchor"):
            position.renew(FIX_ERROR, fix.accuracy)
        error = self._fresh_error - position.state[FIX_ERROR]
        if verdict == "follow":
            position.loosen(error, {HEADING: SURPRISED_HEADING, SCALE: SURPRISED_SCALE})
        if verdict == "anchor":
            position.state[POSITION] += error
            position.forget(POSITION, UNKNOWN * fix.accuracy)
            error = np.zeros(2)
        return position.correct(self._of_both, error, self._variance)


def sigmas_of(error: Array, spread: Array) -> float:
    """The Mahalanobis length of an error in two dimensions."""
    (x, y), ((a, b), (_, d)) = error.tolist(), spread.tolist()
    return math.sqrt(max(0.0, (d * x * x - 2 * b * x * y + a * y * y) / (a * d - b * b)))
