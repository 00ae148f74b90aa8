"""An error-state Kalman filter on a quaternion and the errors of the gyros and accelerometers.

One accelerometer sample cannot tell tilt from acceleration, but a wrong tilt leaks gravity into
the level velocity, which then grows without end. So velocity is a state, and it is velocity that
is compared with what is known: the wheels' speed, or merely that it stays small.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from drivers.readings import Vector
from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.quaternion import Quaternion

GRAVITY = 9.81  # m/s²
# A little above the data sheets of cheap MEMS parts, which are measured without vibration.
GYRO_NOISE = 0.02 * DEGREE  # rad/s/√Hz
BIAS_WALK = 0.003 * DEGREE  # rad/s/√s
TURN_NOISE = 0.003  # rad/√rad turned; crossed axes, and what the scales do not explain
FORCE_NOISE = 0.01  # m/s²/√Hz
STARTING_BIAS = 1 * DEGREE  # rad/s
SCALE_SIGMA = 0.005
FORCE_BIAS_SIGMA = 0.03  # m/s²
BLIND_TURN_RATE = 20 * DEGREE  # rad/s; what may have happened while the gyros were silent
UNKNOWN_SPEED = 30.0  # m/s

# The error state: a small rotation about east, north and up; velocity east and north; then three
# each of gyro biases, gyro scales and accelerometer biases.
EAST, NORTH, UP, VELOCITY, BIAS, SCALE, FORCE_BIAS, SIZE = 0, 1, 2, 3, 5, 8, 11, 14
IDENTITY = np.eye(SIZE)
DIAGONAL = np.diag_indices(SIZE)


class AttitudeFilter:
    def __init__(self, attitude: Quaternion, tilt_sigma: float, yaw_sigma: float) -> None:
        self.attitude = attitude
        self.bias: Vector = (0.0, 0.0, 0.0)
        self._gains: Vector = (1.0, 1.0, 1.0)
        self._force_bias, self._velocity = np.zeros(3), np.zeros(2)
        sigmas = [tilt_sigma, tilt_sigma, yaw_sigma, UNKNOWN_SPEED, UNKNOWN_SPEED]
        sigmas += [STARTING_BIAS] * 3 + [SCALE_SIGMA] * 3 + [FORCE_BIAS_SIGMA] * 3
        self._covariance = np.diag(np.square(sigmas))
        self._impulse = np.zeros(3)
        self._pending: list[tuple[float, ...]] = []

    @property
    def tilt_sigma(self) -> float:
        """As of the last correction."""
        return math.sqrt(max(self._covariance[EAST, EAST], self._covariance[NORTH, NORTH]))

    @property
    def bias_sigma(self) -> float:
        return math.sqrt(self._covariance.diagonal()[BIAS:SCALE].max())

    @property
    def velocity(self) -> tuple[float, float]:
        self._catch_up()
        east, north = self._velocity.tolist()
        return east, north

    def take_impulse(self) -> NDArray[np.float64]:
        """The specific force summed since the last call: east, north and up."""
        self._catch_up()
        impulse, self._impulse = self._impulse, np.zeros(3)
        return impulse

    def propagate(self, gyro: Vector, force: Vector, dt: float) -> Vector:
        """Apply one sample, and return the rotation that it made in the body frame."""
        bias, gains = self.bias, self._gains
        x, y, z = (gyro[0] - bias[0]) * dt, (gyro[1] - bias[1]) * dt, (gyro[2] - bias[2]) * dt
        half = quaternion.from_rotation(x * gains[0] / 2, y * gains[1] / 2, z * gains[2] / 2)
        midway = quaternion.multiply(self.attitude, half)
        self.attitude = quaternion.multiply(midway, half)
        east, north, up = quaternion.to_matrix(midway)
        self._pending.append((*east, *north, *up, x, y, z, *force, dt))
        return x, y, z

    def skip(self, dt: float) -> None:
        """Allow for a time with no samples."""
        self._catch_up()
        turn = min(BLIND_TURN_RATE * dt, 1.0)
        self._covariance[DIAGONAL[0][:BIAS], DIAGONAL[1][:BIAS]] += np.square(
            [turn, turn, turn, UNKNOWN_SPEED, UNKNOWN_SPEED]
        )

    def relevel(self, turn: Quaternion, sigma: float, yaw_sigma: float) -> None:
        """Turn the attitude by more than a correction could, and start the velocity afresh."""
        self._catch_up()
        self.attitude = quaternion.normalised(quaternion.multiply(turn, self.attitude))
        yaw_variance, self._velocity = self._covariance[UP, UP] + yaw_sigma**2, np.zeros(2)
        self._covariance[:BIAS] = self._covariance[:, :BIAS] = 0.0
        fresh = [sigma**2, sigma**2, yaw_variance, UNKNOWN_SPEED**2, UNKNOWN_SPEED**2]
        self._covariance[:BIAS, :BIAS] = np.diag(fresh)

    def correct_velocity(self, east: float, north: float, sigma: float) -> None:
        was_east, was_north = self.velocity
        self._correct([(VELOCITY, east - was_east), (VELOCITY + 1, north - was_north)], sigma)

    def correct_tilt(self, up: Vector, sigma: float) -> None:
        """`up` is a unit vector in the body frame, from an inclinometer."""
        east, north, _ = quaternion.to_matrix(self.attitude)
        self._correct(
            [(EAST, quaternion.dot(north, up)), (NORTH, -quaternion.dot(east, up))], sigma
        )

    def correct_yaw(self, error: float, sigma: float) -> None:
        """`error` is the turn about the vertical that would make the attitude agree.

        A compass is easily fooled, so it is never allowed to change the tilt.
        """
        self._catch_up()
        covariance = self._covariance
        spread = covariance[UP, UP] + sigma * sigma
        up = np.array(quaternion.to_matrix(self.attitude)[2])
        gain = np.zeros(SIZE)
        gain[UP], gain[BIAS:SCALE] = covariance[UP, UP], up * (up @ covariance[UP, BIAS:SCALE])
        gain /= spread
        shared = np.outer(gain, covariance[UP])
        covariance += spread * np.outer(gain, gain) - shared - shared.T
        turn = gain[UP] * error
        self._apply(gain * error)
        # The level axes have turned with the estimate, and so has all that is measured along them.
        rotation = IDENTITY.copy()
        level = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
        rotation[:UP, :UP] = rotation[VELOCITY:BIAS, VELOCITY:BIAS] = level
        self._velocity = level @ self._velocity
        self._covariance = rotation @ covariance @ rotation.T

    def correct_at_rest(self, mean_gyro: Vector, sigma: float) -> None:
        """At rest, all that the gyros read is bias."""
        self._correct([(BIAS + n, mean_gyro[n] - self.bias[n]) for n in range(3)], sigma)

    def _correct(self, errors: Sequence[tuple[int, float]], sigma: float) -> None:
        self._catch_up()
        covariance, correction = self._covariance, np.zeros(SIZE)
        up = np.array(quaternion.to_matrix(self.attitude)[2])
        for index, error in errors:
            row, spread = covariance[index].copy(), covariance[index, index] + sigma * sigma
            # Gravity hardly shows a bias about the vertical, and a wrong one would spin the yaw.
            withheld = up * (up @ row[BIAS:SCALE]) * (index < BIAS)
            covariance -= row[:, None] * (row / spread)
            covariance[BIAS:SCALE, BIAS:SCALE] += withheld[:, None] * (withheld / spread)
            row[BIAS:SCALE] -= withheld
            correction += row * ((error - correction[index]) / spread)
        correction[UP] = 0.0  # Only a compass may move the yaw, which must not wander at rest.
        self._apply(correction)

    def _apply(self, correction: NDArray[np.float64]) -> None:
        change, bias, gains = correction.tolist(), self.bias, self._gains
        turned = quaternion.multiply(quaternion.from_rotation(*change[:VELOCITY]), self.attitude)
        self.attitude = quaternion.normalised(turned)
        self._velocity += correction[VELOCITY:BIAS]
        self._force_bias += correction[FORCE_BIAS:]
        x, y, z = change[BIAS:SCALE]
        self.bias = (bias[0] + x, bias[1] + y, bias[2] + z)
        x, y, z = change[SCALE:FORCE_BIAS]
        self._gains = (gains[0] + x, gains[1] + y, gains[2] + z)

    def _catch_up(self) -> None:
        """Velocity and covariance are needed only for corrections, so they wait for one."""
        if not self._pending:
            return
        rows, self._pending = np.array(self._pending), []
        axes, turns = rows[:, :9].reshape(-1, 3, 3), rows[:, 9:12]
        forces, times = rows[:, 12:15] - self._force_bias, rows[:, 15]
        impulse = np.einsum("nij,nj,n->i", axes, forces, times)
        self._velocity += impulse[:2]
        self._impulse += impulse
        dt, held = float(times.sum()), np.einsum("nij,n->ij", axes, times)
        transition = IDENTITY.copy()
        transition[:VELOCITY, BIAS:SCALE] = -held
        transition[:VELOCITY, SCALE:FORCE_BIAS] = np.einsum("nij,nj->ij", axes, turns)
        transition[VELOCITY:BIAS, FORCE_BIAS:] = -held[:2]
        transition[VELOCITY, NORTH], transition[VELOCITY + 1, EAST] = GRAVITY * dt, -GRAVITY * dt
        grown = transition @ self._covariance @ transition.T
        rotated = float(np.sqrt((turns * turns).sum(axis=1)).sum())
        noise = [GYRO_NOISE**2 * dt + TURN_NOISE**2 * rotated] * 3 + [FORCE_NOISE**2 * dt] * 2
        grown[DIAGONAL] += noise + [BIAS_WALK**2 * dt] * 3 + [0.0] * 6
        self._covariance = (grown + grown.T) / 2
