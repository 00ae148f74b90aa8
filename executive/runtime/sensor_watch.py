"""Keeps unusable readings from the estimators, and knows how long each sensor has been silent."""

import math
from collections.abc import Iterable

import numpy as np

from drivers.readings import Battery, Compass, GnssFix, HandDrive, Imu, Reading, Scan, Wheels
from drivers.robot import Robot, Sensor

SENSOR_OF: dict[type, Sensor] = {
    Imu: "imu",
    Compass: "compass",
    GnssFix: "gnss",
    Wheels: "wheels",
    Scan: "laser",
    Battery: "battery",
}
PERIODS_MISSED = 4  # before a sensor is stale
SHORTEST_AGE_LIMIT = 0.3  # s


class SensorWatch:
    def __init__(self, robot: Robot) -> None:
        self._limits = {
            sensor: max(SHORTEST_AGE_LIMIT, PERIODS_MISSED / robot.rate_of(sensor))
            for sensor in robot.sensors
        }
        self._heard_at = dict.fromkeys(robot.sensors, 0.0)
        self._last_values: dict[Sensor, object] = {}
        self._frozen: set[Sensor] = set()

    def screen(self, readings: Iterable[Reading], moving: bool) -> list[Reading]:
        """Drops readings that are not numbers, and those of a sensor that has frozen."""
        usable = []
        for reading in readings:
            if not math.isfinite(reading.t + _sum_of(reading)):
                continue
            if sensor := SENSOR_OF.get(type(reading)):
                if self._is_frozen(sensor, reading, moving):
                    continue
                self._heard_at[sensor] = max(reading.t, self._heard_at.get(sensor, 0.0))
            usable.append(reading)
        return usable

    def complaint(self, now: float, sensors: Iterable[Sensor] | None = None) -> str | None:
        """About the first of these sensors that is stale."""
        for sensor in sensors or self._limits:
            age = now - self._heard_at.get(sensor, now)
            if age > self._limits.get(sensor, math.inf):
                if sensor in self._frozen:
                    return f"readings from the {sensor} have frozen"
                return f"readings from the {sensor} are missing or too old"
        return None

    def _is_frozen(self, sensor: Sensor, reading: Reading, moving: bool) -> bool:
        """At rest a sensor may well repeat itself. On the move, noise alone forbids it."""
        values = _noisy_values(reading)
        repeats = values is not None and values == self._last_values.get(sensor)
        self._last_values[sensor] = values
        if repeats and (moving or sensor in self._frozen):
            self._frozen.add(sensor)
            return True
        self._frozen.discard(sensor)
        return False


def _noisy_values(reading: Reading) -> object:
    if isinstance(reading, Imu):
        return reading.gyro, reading.acceleration
    if isinstance(reading, GnssFix):
        return reading.lat, reading.lon, reading.alt
    if isinstance(reading, Scan):
        # Some scanners report an open field as all one value, scan after scan.
        is_blank = np.isinf(reading.ranges).all() or np.isnan(reading.ranges).all()
        return None if is_blank else reading.ranges.tobytes()
    return None


def _sum_of(reading: Reading) -> float:
    match reading:
        case Imu():
            return sum(reading.gyro) + sum(reading.acceleration)
        case Wheels():
            return reading.left + reading.right
        case Compass():
            return reading.heading + reading.roll + reading.pitch
        case GnssFix():
            return reading.lat + reading.lon + reading.alt + reading.accuracy
        case Battery():
            return reading.level
        case HandDrive():
            return reading.speed + reading.turn_rate
    return 0.0
