"""The centring controller. Tracks grip only when square to the steps, so it mostly does nothing."""

import math
from dataclasses import dataclass

from drivers.units import DEGREE
from estimation.ticker import Key

# Of ln(dL/dR). On a flight 1 m wide these are 7 cm and 2.5 cm from the middle.
OUTER, INNER = 0.28, 0.1
STEP = 4 * DEGREE


class Centring:
    """Past the `outer` threshold it steers for the middle, until it is within the `inner` one."""

    def __init__(self, outer: float = OUTER, inner: float = INNER) -> None:
        self.outer, self.inner = outer, inner
        self._side = 0.0

    def reference(self, log_ratio: float) -> float:
        """The heading to hold. With more room on the left, it is to the left."""
        if abs(log_ratio) > self.outer:
            self._side = math.copysign(1, log_ratio)
        elif not log_ratio * self._side > self.inner:
            self._side = 0.0
        return self._side * STEP


@dataclass(frozen=True, slots=True)
class Steering:
    """What the controllers were doing, for the recording."""

    t: float
    reference: float
    outer: float
    inner: float


STEERING = Key("stair_steering", Steering)
