"""North from a raw magnetometer, for as long as the field looks like the Earth's."""

import math

from drivers.readings import Vector
from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.filter import AttitudeFilter

BATCH_TIME = 0.095  # s
NOISE = 5 * DEGREE  # rad/√Hz; far above a chip's own, as the error is mostly the room's
# The field is compared with the Earth's by its level and vertical parts, as shares of its strength.
USUAL_CHANGE = 0.02  # doubles the variance
DISTURBED = 0.15
SETTLING_TIME = 1.0  # s after a disturbance
EARTH_MEMORY = 30.0  # s
NEW_FIELD_TIME = 30.0  # s for which another field must hold steady on the move, to be the Earth's
MOVING = 5 * DEGREE  # rad/s
LEAST_LEVEL_SHARE = 0.05  # a field that is more vertical than this gives no direction


class Magnetometer:
    def __init__(self, t: float) -> None:
        self.disturbed_time = 0.0
        self._batch_start, self._count, self._sum = t, 0, (0.0, 0.0, 0.0)
        self._earth = self._rival = 0j
        self._rival_for = 0.0
        self._doubted_until = -math.inf

    def update(self, attitude: AttitudeFilter, t: float, field: Vector, turn_rate: float) -> None:
        rows = quaternion.to_matrix(attitude.attitude)
        east, north, up = (
            s + quaternion.dot(r, field) for s, r in zip(self._sum, rows, strict=True)
        )
        self._sum, self._count = (east, north, up), self._count + 1
        duration = min(t - self._batch_start, 1.0)
        if self._earth and duration < BATCH_TIME:
            return
        shape = complex(math.hypot(east, north), up) / self._count
        self._batch_start, self._count, self._sum = t, 0, (0.0, 0.0, 0.0)
        if shape.real <= LEAST_LEVEL_SHARE * abs(shape):
            return
        self._earth = self._earth or shape
        change = abs(shape - self._earth) / abs(self._earth)
        if change > DISTURBED:
            self._doubted_until = t + SETTLING_TIME
            self.disturbed_time += duration
            self._weigh_rival(shape, duration * (turn_rate > MOVING))
        elif t > self._doubted_until:
            self._rival_for = 0.0
            self._earth += (shape - self._earth) * duration / EARTH_MEMORY
            variance = NOISE**2 / max(duration, BATCH_TIME) * (1 + (change / USUAL_CHANGE) ** 2)
            attitude.correct_yaw(math.atan2(east, north), math.sqrt(variance))

    def _weigh_rival(self, shape: complex, duration: float) -> None:
        """A log may begin beside a magnet, or move on to where the field is another."""
        if abs(shape - self._rival) > DISTURBED * abs(shape):
            self._rival, self._rival_for = shape, 0.0
        self._rival_for += duration
        if self._rival_for > NEW_FIELD_TIME:
            self._earth, self._rival_for = self._rival, 0.0
