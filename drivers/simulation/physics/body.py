"""The true state of a robot that is free to move in three dimensions."""

import math
from dataclasses import dataclass, field

import numpy as np

from drivers.readings import Vector
from drivers.simulation.body import Body, Towed
from drivers.simulation.solids import Array

TIPPED = math.radians(80)  # from upright; no tracked base comes back from this


@dataclass(slots=True)
class FreeBody(Body):
    """`axes` takes body vectors to the world."""

    height: float = 0.0
    arm_tip: tuple[float, float] = (0.0, 0.0)
    axes: Array = field(default_factory=lambda: np.eye(3))
    # Sums since the start, in the body frame: of the turn rate, then of the specific force.
    inertial_sums: Array = field(default_factory=lambda: np.zeros(6))

    @property
    def z(self) -> float:
        return self.height

    @property
    def has_tipped(self) -> bool:
        return bool(self.axes[2, 2] < math.cos(TIPPED))

    def roll_and_pitch(self) -> tuple[float, float]:
        forward, left, up = self.axes[2].tolist()
        return math.atan2(left, up), math.atan2(-forward, math.hypot(left, up))

    def to_world(self, forward: float, left: float, up: float) -> Vector:
        east, north, above = (self.axes @ (forward, left, up)).tolist()
        return self.x + east, self.y + north, self.height + above

    def parts(self) -> list[tuple[Body | Towed, tuple[float, float, float]]]:
        """In plan, where it is shorter for being pitched and longer by its arms."""
        (tip, raised), pitch = self.arm_tip, self.roll_and_pitch()[1]
        cos, sin, place = math.cos(pitch), math.sin(pitch), (self.x, self.y, self.heading)
        front = max(self.front * cos, tip * cos + raised * sin)
        return [(Body(self.slope, *place, front, self.rear * cos, self.half_width), place)]
