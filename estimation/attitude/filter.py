"""An error-state Kalman filter on a quaternion and three gyro biases."""

import math
from collections.abc import Sequence

import numpy as np

from drivers.readings import Vector
from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.quaternion import Quaternion

# A little above the data sheets of cheap MEMS gyros, which are measured without vibration.
GYRO_NOISE = 0.02 * DEGREE  # rad/s/√Hz
BIAS_WALK = 0.001 * DEGREE  # rad/s/√s
SCALE_NOISE = 0.005  # rad/√rad turned
STARTING_BIAS = 0.5 * DEGREE  # rad/s
BLIND_TURN_RATE = 20 * DEGREE  # rad/s; what may have happened while the gyros were silent

# The error state is a small rotation about east, north and up, then the biases' errors.
EAST, NORTH, UP, BIAS = 0, 1, 2, 3
DIAGONAL = np.diag_indices(6)


class AttitudeFilter:
    def __init__(self, attitude: Quaternion, tilt_sigma: float, yaw_sigma: float) -> None:
        self.attitude = attitude
        self.bias: Vector = (0.0, 0.0, 0.0)
        sigmas = [tilt_sigma, tilt_sigma, yaw_sigma, *[STARTING_BIAS] * 3]
        self._covariance = np.diag(np.square(sigmas))
        self._elapsed = self._rotated = 0.0

    @property
    def tilt_sigma(self) -> float:
        """As of the last correction."""
        return math.sqrt(max(self._covariance[EAST, EAST], self._covariance[NORTH, NORTH]))

    def propagate(self, gyro: Vector, dt: float) -> Vector:
        """Apply one gyro sample, and return the rotation that it made in the body frame."""
        bias = self.bias
        turn = (gyro[0] - bias[0]) * dt, (gyro[1] - bias[1]) * dt, (gyro[2] - bias[2]) * dt
        self.attitude = quaternion.multiply(self.attitude, quaternion.from_rotation(*turn))
        self._elapsed += dt
        self._rotated += math.hypot(*turn)
        return turn

    def skip(self, dt: float) -> None:
        """Allow for a time with no gyro samples."""
        self._covariance[:BIAS, :BIAS] += np.eye(3) * min(BLIND_TURN_RATE * dt, 1.0) ** 2

    def correct_tilt(self, up: Vector, sigma: float) -> None:
        """`up` is a unit vector in the body frame, from an inclinometer or from gravity."""
        east, north, _ = quaternion.to_matrix(self.attitude)
        self._correct(
            [(EAST, quaternion.dot(north, up)), (NORTH, -quaternion.dot(east, up))], sigma
        )

    def correct_yaw(self, yaw: float, sigma: float) -> None:
        error = math.remainder(yaw - quaternion.to_euler(self.attitude)[2], math.tau)
        self._correct([(UP, error)], sigma)

    def correct_at_rest(self, mean_gyro: Vector, duration: float) -> None:
        """At rest, all that the gyros read is bias."""
        errors = [(BIAS + axis, mean_gyro[axis] - self.bias[axis]) for axis in range(3)]
        self._correct(errors, GYRO_NOISE / math.sqrt(duration))

    def _correct(self, errors: Sequence[tuple[int, float]], sigma: float) -> None:
        self._catch_up()
        covariance, correction = self._covariance, np.zeros(6)
        for index, error in errors:
            gain = covariance[index] / (covariance[index, index] + sigma * sigma)
            correction += gain * (error - correction[index])
            covariance -= gain[:, None] * covariance[index]
        east, north, up, x, y, z = correction.tolist()
        turned = quaternion.multiply(quaternion.from_rotation(east, north, up), self.attitude)
        self.attitude = quaternion.normalised(turned)
        self.bias = (self.bias[0] + x, self.bias[1] + y, self.bias[2] + z)

    def _catch_up(self) -> None:
        """The covariance is needed only for corrections, so it is propagated only for them."""
        dt = self._elapsed
        if not dt:
            return
        transition = np.eye(6)
        transition[:BIAS, BIAS:] = np.multiply(quaternion.to_matrix(self.attitude), -dt)
        grown = transition @ self._covariance @ transition.T
        angle_noise = GYRO_NOISE**2 * dt + SCALE_NOISE**2 * self._rotated
        grown[DIAGONAL] += [angle_noise] * 3 + [BIAS_WALK**2 * dt] * 3
        self._covariance = (grown + grown.T) / 2
        self._elapsed = self._rotated = 0.0
