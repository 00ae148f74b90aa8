"""Boxes in space, of which three-dimensional scenes are built."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Part = Literal["step", "landing", "wall", "balustrade", "obstacle"]


class Solid(NamedTuple):
    """The columns of `axes` are its own x, y and z. `half` is half its size along each."""

    part: Part
    centre: Array
    half: Array
    axes: Array

    def moved(self, origin: Array, axes: Array) -> "Solid":
        return Solid(self.part, origin + axes @ self.centre, self.half, axes @ self.axes)


def spanning(
    part: Part, x: tuple[float, float], y: tuple[float, float], z: tuple[float, float]
) -> Solid:
    bounds = np.array([x, y, z], dtype=float)
    return Solid(part, bounds.mean(axis=1), np.abs(np.diff(bounds)).ravel() / 2, np.eye(3))


def rotation(yaw: float = 0.0, pitch: float = 0.0, roll: float = 0.0) -> Array:
    """From a body's axes to the world's. Pitch lowers the nose, and roll lifts the left side."""
    (cy, sy), (cp, sp), (cr, sr) = ((math.cos(a), math.sin(a)) for a in (yaw, pitch, roll))
    return np.array(
        [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
    )
