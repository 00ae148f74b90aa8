"""The true state of a simulated robot. It reaches sensors and scoring, and nothing else."""

import math
from dataclasses import dataclass

from drivers.readings import Vector
from drivers.simulation.scenario import Slope


@dataclass(slots=True)
class Body:
    slope: Slope
    x: float
    y: float
    heading: float
    front: float
    rear: float
    half_width: float
    speed: float = 0.0
    # Sums since the start, so that a sensor at any rate can take its mean between samples.
    turned: float = 0.0
    forward_impulse: float = 0.0
    left_impulse: float = 0.0
    left_rolled: float = 0.0
    right_rolled: float = 0.0
    wheel_speed: float = 0.0
    cutter: bool = False

    @property
    def z(self) -> float:
        uphill = self.x * math.cos(self.slope.towards) + self.y * math.sin(self.slope.towards)
        return uphill * math.tan(self.slope.angle)

    def roll_and_pitch(self) -> tuple[float, float]:
        if not self.slope.angle:
            return 0.0, 0.0
        grade, across = math.tan(self.slope.angle), self.slope.towards - self.heading
        pitch = -math.atan(grade * math.cos(across))
        return math.atan(grade * math.sin(across) * math.cos(pitch)), pitch

    def to_world(self, forward: float, left: float, up: float) -> Vector:
        roll, pitch = self.roll_and_pitch()
        left, up = _rotate(left, up, roll)
        up, forward = _rotate(up, forward, pitch)
        east, north = _rotate(forward, left, self.heading)
        return self.x + east, self.y + north, self.z + up

    def outline(self) -> list[tuple[float, float]]:
        """The footprint's corners, in order."""
        side = self.half_width
        corners = ((self.front, side), (-self.rear, side), (-self.rear, -side), (self.front, -side))
        turned = (_rotate(forward, left, self.heading) for forward, left in corners)
        return [(self.x + east, self.y + north) for east, north in turned]


def _rotate(a: float, b: float, angle: float) -> tuple[float, float]:
    cos, sin = math.cos(angle), math.sin(angle)
    return a * cos - b * sin, a * sin + b * cos
