"""The `climbing` section of a robot file: what a tracked base with front arms can go up."""

import math
from typing import Annotated

from pydantic import Field

from drivers.units import DEGREE, Angle, Length, Number, Offset, Section


class CentreOfMass(Section):
    """From the body's origin, on the ground."""

    x: Offset = 0.1
    z: Length = 0.07


class Arms(Section):
    """Tracked arms that are held raised. Their undersides run from the front of the tracks to a
    tip that is `reach` beyond the base's outline and `height` above the ground."""

    reach: Annotated[Length, Field(le=0.5)] = 0.13
    height: Annotated[Length, Field(ge=0.1, le=0.6)] = 0.24


class Climbing(Section):
    """`max_pitch` is above `max_slope`, because a short base rears up between nosings."""

    mass: Annotated[Number, Field(ge=1, le=500)] = 20.0  # kg
    centre_of_mass: CentreOfMass = Field(default_factory=CentreOfMass)
    arms: Arms = Field(default_factory=Arms)
    max_slope: Annotated[Angle, Field(gt=0, le=50 * DEGREE)] = 41 * DEGREE
    max_pitch: Annotated[Angle, Field(gt=0, le=60 * DEGREE)] = 55 * DEGREE

    def gyration(self, length: float, width: float) -> float:
        """The radius of gyration about the vertical through the origin, as of an even slab."""
        return math.sqrt((length**2 + width**2) / 12 + self.centre_of_mass.x**2)
