"""As much of ArduPilot Rover as GUIDED velocity control needs. It wakes in HOLD, disarmed."""

import math
from typing import Any

from drivers.command import Command
from drivers.devices import Device
from drivers.emulation.emulator import Actuators, Emulator
from drivers.kinematics import steering_angle
from drivers.readings import Battery, Compass, FixQuality, GnssFix, Imu, Reading, Wheels
from drivers.robot import Robot
from drivers.serial.codecs.mavlink import MavlinkFramer, Packer

GUIDED, HOLD = 15, 4
FIX_TYPES = {
    FixQuality.PLAIN: 3,
    FixQuality.DIFFERENTIAL: 4,
    FixQuality.FLOAT: 5,
    FixQuality.RTK: 6,
}
TELEMETRY_EVERY = 0.04  # s
MILLI_G = 9.80665e-3  # m/s²


class ArduPilot(Emulator):
    def __init__(self, robot: Robot, device: Device, actuators: Actuators) -> None:
        super().__init__(robot, device, actuators)
        self.mode, self.is_armed, self.timeout = HOLD, False, 3.0
        self._framer, self._packer = MavlinkFramer(), Packer(1, 1)
        self._streams: set[int] = set()
        self._samples: list[Imu] = []
        self._wheels = self._told_wheels = Wheels(0.0, 0.0, 0.0)
        self._heading: float | None = None
        self._commanded_at = self._beat_at = self._told_at = -math.inf

    def hear(self, data: bytes, now: float) -> bytes:
        return b"".join(self._obey(message, now) for message in self._framer.feed(data))

    def sense(self, reading: Reading) -> bytes:
        pack, battery = self._packer.pack, self.robot.battery
        match reading:
            case Imu():
                self._samples.append(reading)
            case Wheels():
                self._wheels = reading
            case Compass() if self._heading is None:
                self._heading = reading.heading
            case Battery() if battery and 1 in self._streams:
                volts = battery.empty + reading.level * (battery.full - battery.empty)
                return pack("sys_status", 0, 0, 0, 0, round(volts * 1000), -1, -1, *[0] * 6)
            case GnssFix() if 24 in self._streams:
                place = (
                    round(reading.lat * 1e7),
                    round(reading.lon * 1e7),
                    round(reading.alt * 1000),
                )
                error = round(reading.accuracy * 1414)
                return pack(
                    "gps_raw_int", 0, FIX_TYPES[reading.quality], *place, 90, 90, 0, 0, 14, 0, error
                )
        return b""

    def tick(self, now: float) -> bytes:
        if now - self._commanded_at > self.timeout or self.mode != GUIDED or not self.is_armed:
            self.actuators.left = self.actuators.right = 0.0
        said = b""
        if now - self._beat_at >= 1:
            self._beat_at = now
            said += self._packer.pack("heartbeat", 10, 3, 1 + 128 * self.is_armed, self.mode, 4)
        if now - self._told_at >= TELEMETRY_EVERY and self._samples and self._heading is not None:
            said += self._telemetry(self._heading, min(now - self._told_at, 1.0))
            self._told_at = now
        return said

    def _telemetry(self, heading: float, dt: float) -> bytes:
        samples, self._samples, pack = self._samples, [], self._packer.pack
        rows = [(*sample.gyro, *sample.acceleration) for sample in samples]
        p, q, r, x, y, z = (sum(column) / len(rows) for column in zip(*rows, strict=True))
        self._heading = heading + r * dt
        (before, wheels), self._told_wheels = (self._told_wheels, self._wheels), self._wheels
        rolled = (wheels.left + wheels.right - before.left - before.right) / 2
        speed, yaw = (
            rolled / max(wheels.t - before.t, 1e-3),
            math.remainder(math.pi / 2 - heading, math.tau),
        )
        force = (round(part / MILLI_G) for part in (x, -y, -z))
        messages: dict[int, tuple[Any, ...]] = {
            26: ("scaled_imu", 0, *force, *[0] * 6),
            30: ("attitude", 0, 0.0, 0.0, yaw, p, -q, -r),
            32: ("local_position_ned", 0, 0, 0, 0, speed * math.cos(yaw), speed * math.sin(yaw), 0),
        }
        return b"".join(
            pack(*fields) for number, fields in messages.items() if number in self._streams
        )

    def _obey(self, message: Any, now: float) -> bytes:
        kind = message.get_type()
        if kind == "PARAM_SET" and message.param_id == "GUID_TIMEOUT":
            self.timeout = message.param_value
            return self._packer.pack("param_value", b"GUID_TIMEOUT", self.timeout, 9, 1, 0)
        if kind == "COMMAND_LONG":
            if message.command == 176:
                self.mode = round(message.param2)
            elif message.command == 400:
                self.is_armed = message.param1 == 1
            elif message.command == 511:
                self._streams.add(round(message.param1))
            return self._packer.pack("command_ack", message.command, 0)
        is_motion = kind == "SET_POSITION_TARGET_LOCAL_NED" and message.type_mask == 1511
        if (
            is_motion
            and message.coordinate_frame in (8, 9)
            and self.mode == GUIDED
            and self.is_armed
        ):
            self._commanded_at = now
            self._drive(Command(message.vx, spin=-message.yaw_rate))
        return b""

    def _drive(self, wanted: Command) -> None:
        actuators, base = self.actuators, self.robot.base
        speed, swing = wanted.speed, wanted.spin * base.track / 2 * (not base.is_steered)
        if base.is_steered and speed:
            actuators.angle = steering_angle(base, wanted.spin / speed)
            speed /= math.cos(actuators.angle) if base.kind == "tricycle" else 1.0
        actuators.left, actuators.right = speed - swing, speed + swing
