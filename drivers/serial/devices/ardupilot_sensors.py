"""ArduPilot's telemetry as readings. Its frames are north-east-down and forward-right-down."""

import math
from typing import Any

from drivers.fix_accuracy import FEWEST_SATELLITES, accuracy_of, believable
from drivers.readings import Compass, FixQuality, GnssFix, Imu, Reading, Vector, Wheels
from drivers.robot import Robot
from drivers.serial.codecs import mavlink as codec
from drivers.serial.devices.mounting import STANDARD_GRAVITY

# SYS_STATUS, GPS_RAW_INT, SCALED_IMU, ATTITUDE and LOCAL_POSITION_NED, in Hz: 4 kB/s in all.
STREAMS = {1: 2, 24: 10, 26: 25, 30: 25, 32: 25}
NEEDED = ("GPS_RAW_INT", "ATTITUDE", "LOCAL_POSITION_NED")
QUALITY = {
    codec.FIX_3D: FixQuality.PLAIN,
    codec.FIX_DIFFERENTIAL: FixQuality.DIFFERENTIAL,
    codec.FIX_FLOAT: FixQuality.FLOAT,
    codec.FIX_RTK: FixQuality.RTK,
}
UNKNOWN = 0xFFFF
LONGEST_STEP = 0.5  # s
FIX_LATENCY = 0.1  # s
# Its velocity never quite rests, and what stands in for wheels must.
STILL_SPEED, STILL_TURN_RATE = 0.03, 0.02  # m/s, rad/s


class Telemetry:
    """It has no encoders to offer, so its own velocity stands in for the wheels."""

    def __init__(self, robot: Robot) -> None:
        self._half_track = robot.base.track / 2
        self._heard_at: dict[str, float] = {}
        self._force: Vector = (0.0, 0.0, STANDARD_GRAVITY)
        self._yaw = self._turn_rate = self._left = self._right = 0.0
        self.fix = "no fix"

    def is_complete(self, now: float) -> bool:
        return all(now - self._heard_at.get(kind, -math.inf) < LONGEST_STEP for kind in NEEDED)

    def read(self, kind: str, message: Any, now: float) -> list[Reading]:
        dt = now - self._heard_at.get(kind, -math.inf)
        self._heard_at[kind] = now
        if kind == "SCALED_IMU":
            scale = STANDARD_GRAVITY / 1000
            self._force = message.xacc * scale, -message.yacc * scale, -message.zacc * scale
        elif kind == "ATTITUDE" and math.isfinite(message.roll + message.pitch + message.yaw):
            return self._attitude(message, now)
        elif kind == "GPS_RAW_INT":
            return [self._fix(message, now - FIX_LATENCY)]
        elif kind == "LOCAL_POSITION_NED" and math.isfinite(message.vx + message.vy):
            speed = message.vx * math.cos(self._yaw) + message.vy * math.sin(self._yaw)
            if dt < LONGEST_STEP and (
                abs(speed) > STILL_SPEED or abs(self._turn_rate) > STILL_TURN_RATE
            ):
                self._left += (speed - self._turn_rate * self._half_track) * dt
                self._right += (speed + self._turn_rate * self._half_track) * dt
            return [Wheels(now, self._left, self._right)]
        return []

    def _attitude(self, message: Any, now: float) -> list[Reading]:
        self._yaw, self._turn_rate = message.yaw, -message.yawspeed
        roll, pitch, force = message.roll, -message.pitch, self._force
        if now - self._heard_at.get("SCALED_IMU", -math.inf) > LONGEST_STEP:
            level = STANDARD_GRAVITY * math.cos(pitch)
            force = (
                -STANDARD_GRAVITY * math.sin(pitch),
                level * math.sin(roll),
                level * math.cos(roll),
            )
        heading = math.remainder(math.pi / 2 - message.yaw, math.tau)
        gyro = message.rollspeed, -message.pitchspeed, -message.yawspeed
        return [Imu(now, gyro, force), Compass(now, heading, roll, pitch)]

    def _fix(self, message: Any, t: float) -> GnssFix:
        quality = QUALITY.get(message.fix_type)
        if quality is None or message.satellites_visible < FEWEST_SATELLITES:
            self.fix = "no fix"
            return GnssFix(t, 0.0, 0.0, 0.0, FixQuality.NONE, 0.0)
        accuracy = accuracy_of(quality, None if message.eph == UNKNOWN else message.eph / 100)
        if message.h_acc:
            accuracy = believable(quality, message.h_acc / 1000 / math.sqrt(2))
        self.fix = f"{quality} fix"
        return GnssFix(
            t, message.lat / 1e7, message.lon / 1e7, message.alt / 1000, quality, accuracy
        )
