"""A trailer, as a robot file describes it."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from drivers.units import DEGREE, Angle, Length, LengthOrZero, Offset, Placement, Section

SAFE_SHARE = 0.88  # of max_hitch, beyond which the safety layer lets it fold no farther
CLOSEST_REFLECTORS = 0.1  # m across the trailer; nearer, and one could be taken for the other


class Reflector(Section):
    """From the middle of the trailer's axle: x towards the hitch, y to the left."""

    x: Offset = 0.0
    y: Offset


class Trailer(Section):
    """The hitch is `hitch` behind the robot's origin, and the axle `drawbar` behind the hitch.

    The body is centred on the axle. At `max_hitch` it touches the robot, or the hitch binds.
    """

    hitch: LengthOrZero
    drawbar: Length
    length: Length
    width: Length
    max_hitch: Annotated[Angle, Field(ge=20 * DEGREE, le=90 * DEGREE)] = 70 * DEGREE
    reflectors: tuple[Reflector, ...] = ()

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.length / 2 > self.drawbar:
            raise ValueError("the trailer's body reaches past its hitch. Lengthen the drawbar")
        if len(self.reflectors) not in (0, 2):
            raise ValueError("a trailer has two reflectors, or none")
        if self.reflectors:
            first, second = self.reflectors
            if abs(first.y - second.y) < CLOSEST_REFLECTORS:
                raise ValueError("the reflectors must stand side by side, 10 cm or more apart")
            if self.drawbar - max(first.x, second.x) < CLOSEST_REFLECTORS:
                raise ValueError(
                    "a reflector is at the hitch or ahead of it, where it cannot swing"
                )
        return self

    @property
    def safe_hitch(self) -> float:
        return SAFE_SHARE * self.max_hitch

    def tug_at(self, axle: Placement, hitch_angle: float = 0.0) -> Placement:
        """Where the robot stands when the trailer's axle is placed so."""
        heading = axle.heading + hitch_angle
        x = axle.x + self.drawbar * math.cos(axle.heading) + self.hitch * math.cos(heading)
        y = axle.y + self.drawbar * math.sin(axle.heading) + self.hitch * math.sin(heading)
        return Placement.model_construct(axle.model_fields_set, x=x, y=y, heading=heading)
