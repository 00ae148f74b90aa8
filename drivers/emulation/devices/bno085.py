"""A BNO085 in RVC mode. Its yaw sums the gyro, and its tilt follows gravity slowly."""

import math
import struct

from drivers.emulation.emulator import Emulator, in_sensor_axes
from drivers.readings import Imu, Reading

MILLI_G = 9.80665e-3  # m/s²
LEVELLING = 0.003  # of the tilt's error, each sample


class Bno085(Emulator):
    _counter, _yaw, _roll, _pitch = 0, 0.0, 0.0, 0.0
    _sampled_at: float | None = None

    def sense(self, reading: Reading) -> bytes:
        if not isinstance(reading, Imu):
            return b""
        p, q, r = in_sensor_axes(reading.gyro, self.device)
        forward, left, up = in_sensor_axes(reading.acceleration, self.device)
        dt, gain = (
            (0.0, 1.0) if self._sampled_at is None else (reading.t - self._sampled_at, LEVELLING)
        )
        sin, cos = math.sin(self._roll), math.cos(self._roll)
        yawing = (q * sin + r * cos) / math.cos(self._pitch)
        self._yaw += yawing * dt * (1 if self.device.reverse == "yaw" else -1)
        self._roll += (p + yawing * math.sin(self._pitch)) * dt + gain * (
            math.atan2(left, up) - self._roll
        )
        level = math.atan2(-forward, math.hypot(left, up))
        self._pitch += (q * cos - r * sin) * dt + gain * (level - self._pitch)
        self._sampled_at, self._counter = reading.t, (self._counter + 1) % 256
        angles = (math.remainder(self._yaw, math.tau), -self._pitch, self._roll)
        words = [round(math.degrees(angle) * 100) for angle in angles]
        words += [round(force / MILLI_G) for force in (-left, forward, up)]
        body = struct.pack("<B6h3x", self._counter, *words)
        return b"\xaa\xaa" + body + bytes((sum(body) % 256,))
