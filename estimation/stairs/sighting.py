"""What one picture or one scan says of a flight."""

import math
from typing import NamedTuple


class Sighting(NamedTuple):
    """`heading` is the robot's, anticlockwise from straight up the flight, give or take `sigma`.

    Distances are from the sensor, and None if it cannot tell. `left` and `right` are to the sides,
    and `foot` is level, to the first riser. The steps go on for at least `goes_on` up the slope.
    Something stands on them at `blocked`.
    """

    heading: float
    sigma: float
    confidence: float
    left: float | None = None
    right: float | None = None
    foot: float | None = None
    rise: float | None = None
    run: float | None = None
    goes_on: float | None = None
    blocked: float = math.inf

    @property
    def width(self) -> float | None:
        return None if self.left is None or self.right is None else self.left + self.right
