"""Whether a robot whose tracks are running is getting anywhere. There is no GNSS on most stairs.

It is not if the body does not rock, the edges stay put in the picture, and the wall ahead comes
no nearer.
"""

import math

from drivers.units import DEGREE

ROCKING = 3 * DEGREE
EDGE_SHIFT = 3 * DEGREE
NEARER = 0.12  # m


class Headway:
    def __init__(self) -> None:
        self.fruitless = 0.0
        self._ranges: dict[str, tuple[float, float]] = {}

    def roll(self, distance: float, pitch: float) -> None:
        self.fruitless += abs(distance)
        self._note("pitch", pitch, ROCKING)

    def see_edge(self, elevation: float) -> None:
        """Of the longest edge in the picture."""
        self._note("edge", elevation, EDGE_SHIFT)

    def see_wall(self, distance: float) -> None:
        if math.isfinite(distance):
            self._note("wall", distance, NEARER)

    def _note(self, sign: str, value: float, enough: float) -> None:
        low, high = self._ranges.get(sign, (value, value))
        low, high = self._ranges[sign] = min(low, value), max(high, value)
        if high - low > enough:
            self.fruitless, self._ranges[sign] = 0.0, (value, value)
