"""Turns each cycle's odometry and inertial readings into a step for the beacon filter."""

import math

from drivers.readings import Imu, Readings
from estimation.attitude import quaternion
from estimation.attitude.filter import GRAVITY
from estimation.beacons.reckoning import Step
from estimation.estimates import Attitude, Odometry

SILENT_GYROS = 0.06  # s behind the wheels
UNSEEN_TURN_NOISE = 0.05  # rad/√s, by the wheels alone


class Stepper:
    """Turns are the gyro's own, even at rest: an articulated base turns as it steers."""

    def __init__(self, attitude: Attitude, odometry: Odometry) -> None:
        self._attitude, self._odometry = attitude, odometry
        self._bias = attitude.gyro_bias[2]
        self._speed, self._second_half = odometry.speed, 0j
        self._assumed = 0.0  # rad turned since the gyros' last reading

    def step(self, readings: Readings, attitude: Attitude, odometry: Odometry) -> Step:
        last, dt = self._odometry, odometry.t - self._odometry.t
        if dt <= 0:
            return Step(odometry.t, 0.0, 0.0, 0.0)
        travel = odometry.travel - last.travel
        by_wheels = odometry.turn_gain * (odometry.wheel_turned - last.wheel_turned)
        by_wheels += odometry.veer * travel
        was_blind = attitude.blind_time > self._attitude.blind_time
        turn = self._turn(attitude, by_wheels, (odometry.t - attitude.t) / dt, was_blind)
        variance, unexplained = 0.0, None
        if was_blind or odometry.t - attitude.t > SILENT_GYROS:
            variance = UNSEEN_TURN_NOISE**2 * dt + odometry.turned_variance - last.turned_variance
        elif (gained := self._gained(readings, attitude)) is not None:
            unexplained = gained - (travel / dt - self._speed) - 1j * travel / dt * turn
        self._attitude, self._odometry, self._speed = attitude, odometry, travel / dt
        return Step(odometry.t, dt, travel, turn, unexplained, variance)

    def _turn(self, attitude: Attitude, by_wheels: float, lag: float, was_blind: bool) -> float:
        """The wheels stand in for the gyros, which `lag` by so many steps, until those catch up."""
        last, assumed = self._attitude, self._assumed
        if attitude.t == last.t:
            self._assumed += by_wheels
            return by_wheels
        self._assumed = by_wheels * lag
        if was_blind:
            return by_wheels
        by_gyros = attitude.raw_turned - last.raw_turned - self._bias * (attitude.t - last.t)
        # On a slope, rolling about the body's own axis is a turn about the vertical too.
        by_gyros += (attitude.roll - last.roll) * math.sin(attitude.pitch)
        return by_gyros - assumed + self._assumed

    def _gained(self, readings: Readings, attitude: Attitude) -> complex | None:
        """From the middle of the last step to the middle of this, as wheels give mean speeds."""
        samples = [sample.acceleration for sample in readings.of(Imu)]
        if not samples:
            return None
        gravity = GRAVITY * complex(*quaternion.up_of(attitude.roll, attitude.pitch)[:2])
        period = (attitude.t - self._attitude.t) / len(samples)
        gains = [(complex(ahead, left) - gravity) * period for ahead, left, _ in samples]
        first_half = sum(gain * (1 - (i + 0.5) / len(gains)) for i, gain in enumerate(gains))
        gained, self._second_half = self._second_half + first_half, sum(gains) - first_half
        return gained
