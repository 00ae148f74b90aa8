"""The hitch angle from a potentiometer, for as long as that turns with the trailer."""

import math
from collections.abc import Sequence

from drivers.readings import Switches
from drivers.units import DEGREE
from estimation.hitch.filter import HitchFilter

ZERO_SIGMA = 1.2 * DEGREE
NOISE = 0.4 * DEGREE
PUSHED = 4.0  # deviations, beyond which the trailer has been moved
# A reading that stays put while the trailer should have swung this far has come loose or frozen.
STUCK_SWING, JITTER = 4 * DEGREE, 1 * DEGREE
FORGIVEN_SWING = 0.5 * DEGREE  # a second; the model's own error must not add up


class Potentiometer:
    zero_sigma = ZERO_SIGMA

    def __init__(self) -> None:
        self._value, self._swung = math.inf, 0.0
        self.seen_at, self.is_stuck = -math.inf, False

    def use(self, readings: Sequence[Switches], hitch: HitchFilter) -> None:
        for reading in readings:
            if reading.hitch is None:
                continue
            if abs(reading.hitch - self._value) > JITTER * (1 + self.is_stuck):
                self._value, self._swung, self.is_stuck = reading.hitch, hitch.swung, False
            most = FORGIVEN_SWING * (reading.t - max(self.seen_at, reading.t - 1))
            self._swung += min(max(hitch.swung - self._swung, -most), most)
            self.is_stuck |= abs(hitch.swung - self._swung) > STUCK_SWING
            if self.is_stuck:
                continue
            angle = reading.hitch + hitch.swing_since(reading.t)
            miss, spread = hitch.surprise(0, angle, NOISE)
            if abs(miss) > PUSHED * spread:
                hitch.forget(max(abs(miss), 10 * ZERO_SIGMA))
            hitch.correct(0, angle, NOISE)
            self.seen_at = reading.t
