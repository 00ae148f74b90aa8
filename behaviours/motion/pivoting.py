"""Turning on the spot without overshooting."""

import math

from drivers.robot import Base
from drivers.units import DEGREE

TURN_BRAKING = 1.5  # rad/s²
FINAL_GAIN = 3.0  # 1/s
SLOWEST_TURN = 4 * DEGREE  # rad/s
TURNED_ENOUGH = 1 * DEGREE


def pivot_rate(remaining: float, turn_rate: float, base: Base, top_rate: float = math.inf) -> float:
    """The turn rate to ask for now; zero once the turn will coast to its end."""
    left = remaining - turn_rate * base.response_time
    if abs(left) < TURNED_ENOUGH:
        return 0.0
    braking = min(math.sqrt(2 * TURN_BRAKING * abs(left)), FINAL_GAIN * abs(left))
    return math.copysign(min(max(braking, SLOWEST_TURN), top_rate, base.max_turn_rate), left)
