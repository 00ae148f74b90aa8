"""Levels the attitude afresh when it is too far out for the filter, which is linear, to mend.

Over a few seconds, the specific force of anything that stays on the ground points up.
"""

import math

import numpy as np

from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.filter import AttitudeFilter

SMOOTHING = 1.2  # s, twice over
PATIENCE = 1.5  # s for which the lean must last
LEAN = 28 * DEGREE  # more than a car keeps up when it brakes or turns
LEAN_IN_DOUBT = 7 * DEGREE
DOUBT_TIME = 20.0  # s after the start, a gap or a mend, unless a rest shows that all is level
MENDED_SIGMA = 5 * DEGREE


class PlumbLine:
    def __init__(self, t: float) -> None:
        self.mended_at: list[float] = []
        self.doubt(t)

    def doubt(self, t: float) -> None:
        self._doubted_until, self._leant_for = t + DOUBT_TIME, 0.0
        self._forces, self._lean = np.zeros((2, 3)), math.pi

    def note_rest(self) -> None:
        if self._lean < LEAN_IN_DOUBT:
            self._doubted_until = -math.inf

    def check(self, attitude: AttitudeFilter, t: float, dt: float) -> bool:
        """Returns whether it has levelled the attitude."""
        forces, share = self._forces, -math.expm1(-dt / SMOOTHING)
        forces[0] += (attitude.take_impulse() / dt - forces[0]) * share
        forces[1] += (forces[0] - forces[1]) * share
        east, north, up = forces[1].tolist()
        level = math.hypot(east, north)
        lean = self._lean = math.atan2(level, up)
        limit = LEAN_IN_DOUBT if t < self._doubted_until else LEAN
        self._leant_for = self._leant_for + dt if lean > limit and level else 0.0
        if self._leant_for < PATIENCE:
            return False
        turn = quaternion.from_rotation(north * lean / level, -east * lean / level, 0.0)
        attitude.relevel(turn, MENDED_SIGMA, lean)
        self.mended_at.append(t)
        self.doubt(t)
        return True
