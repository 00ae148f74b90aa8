"""Feeds the attitude filter: gyros always, gravity when it can be told apart, compass at rest."""

import math
from collections.abc import Sequence

from drivers.readings import Compass, Imu, Readings, Vector, Wheels
from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.filter import AttitudeFilter
from estimation.estimates import ATTITUDE, MOTION, ODOMETRY, Attitude
from estimation.ticker import Estimates, Setup, Ticker

GRAVITY = 9.81  # m/s²
SETTLING_TIME = 1.5  # s at rest before the first estimate, to learn the biases
REST_DELAY = 0.4  # s after the wheels stop, for the body and the inclinometers to settle
REST_TRAVEL = 0.002  # m; an encoder at rest can flicker by a tick
REST_TURN_RATE = 1.5 * DEGREE  # rad/s; faster than this, someone is turning the robot by hand
LARGEST_BIAS = 6 * DEGREE  # rad/s; stands in for the last until the bias is known
LONGEST_GAP = 0.2  # s between gyro samples that is still integrated
BATCH_TIME = 0.1  # s of samples averaged into one correction, to even out vibration
GRAVITY_SIGMA = (0.7 * DEGREE, 3 * DEGREE)  # at rest, and moving
INCLINOMETER_SIGMA = 0.4 * DEGREE
COMPASS_SIGMA = 1.5 * DEGREE


class AttitudeTicker(Ticker):
    provides = ATTITUDE
    sensors = ("imu", "wheels")

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._filter: AttitudeFilter | None = None
        self._batch: list[Imu] = []
        self._bearings: list[Compass] = []
        self._wheels_at_rest = (0.0, 0.0)
        self._t = self._batch_start = self._batch_speed = self._moved_at = 0.0
        self._turned = self._blind_time = self._rest_time = 0.0
        self._lacks_north = "compass" in setup.robot.sensors

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        motion, odometry = estimates.get(MOTION), estimates.get(ODOMETRY)
        self._notice_motion(now, readings.of(Wheels), bool(motion and motion.moving))
        at_rest = now - self._moved_at > REST_DELAY
        if at_rest:
            self._bearings += [c for c in readings.of(Compass) if c.t > self._moved_at + REST_DELAY]
        samples = [sample for sample in readings.of(Imu) if sample.t > self._t]
        if not samples:
            self._bearings.clear()
            return
        if self._filter is None:
            level = quaternion.from_euler(*quaternion.tilt_of(samples[0].acceleration), 0.0)
            self._filter = AttitudeFilter(level, 10 * DEGREE, math.pi)
            self._t = self._batch_start = samples[0].t
        self._propagate(self._filter, samples, at_rest)
        if self._t - self._batch_start > BATCH_TIME * 0.95:
            self._correct(self._filter, odometry.speed if odometry else 0.0, at_rest)
        if self._rest_time >= SETTLING_TIME and not self._lacks_north:
            estimates.set(ATTITUDE, self._estimate(self._filter, at_rest))

    def _notice_motion(self, now: float, wheels: Sequence[Wheels], commanded: bool) -> None:
        if commanded:
            self._moved_at = now
        for reading in wheels:
            if math.dist((reading.left, reading.right), self._wheels_at_rest) > REST_TRAVEL:
                self._moved_at, self._wheels_at_rest = now, (reading.left, reading.right)

    def _propagate(self, attitude: AttitudeFilter, samples: list[Imu], at_rest: bool) -> None:
        up = quaternion.to_matrix(attitude.attitude)[2]
        for sample in samples:
            dt, self._t = sample.t - self._t, sample.t
            if dt > LONGEST_GAP:
                attitude.skip(dt)
                self._blind_time += dt
                self._batch, self._batch_start = [], sample.t
                continue
            turn = quaternion.dot(attitude.propagate(sample.gyro, dt), up)
            if not at_rest:
                self._turned += turn
            self._batch.append(sample)

    def _correct(self, attitude: AttitudeFilter, speed: float, at_rest: bool) -> None:
        duration = self._t - self._batch_start
        gyro = _mean([sample.gyro for sample in self._batch])
        forward, left, upward = _mean([sample.acceleration for sample in self._batch])
        forward -= (speed - self._batch_speed) / duration
        left -= speed * (gyro[2] - attitude.bias[2])
        force = math.hypot(forward, left, upward)
        if force:
            sigma = GRAVITY_SIGMA[not at_rest] + 2 * abs(force - GRAVITY) / GRAVITY
            attitude.correct_tilt((forward / force, left / force, upward / force), sigma)
        limit = REST_TURN_RATE if self._rest_time >= SETTLING_TIME else LARGEST_BIAS
        if at_rest and math.dist(gyro, attitude.bias) > limit:
            self._moved_at = self._t
        elif at_rest:
            self._rest_time += duration
            attitude.correct_at_rest(gyro, duration)
            for compass in self._bearings:
                up = quaternion.up_of(compass.roll, compass.pitch)
                attitude.correct_tilt(up, INCLINOMETER_SIGMA)
                attitude.correct_yaw(compass.heading, COMPASS_SIGMA)
                self._lacks_north = False
        self._batch, self._bearings = [], []
        self._batch_start, self._batch_speed = self._t, speed

    def _estimate(self, attitude: AttitudeFilter, at_rest: bool) -> Attitude:
        roll, pitch, yaw = quaternion.to_euler(attitude.attitude)
        return Attitude(
            t=self._t,
            roll=roll,
            pitch=pitch,
            yaw=yaw,
            tilt=math.acos(math.cos(roll) * math.cos(pitch)),
            tilt_sigma=attitude.tilt_sigma,
            gyro_bias=attitude.bias,
            turned=self._turned,
            blind_time=self._blind_time,
            at_rest=at_rest,
        )


def _mean(vectors: list[Vector]) -> Vector:
    x, y, z = (sum(axis) / len(vectors) for axis in zip(*vectors, strict=True))
    return x, y, z
