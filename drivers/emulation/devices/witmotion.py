"""A WitMotion IMU."""

import math
import struct
from collections.abc import Sequence

from drivers.emulation.emulator import Emulator, in_sensor_axes
from drivers.readings import Compass, Imu, Reading

G = 9.80665  # m/s²


class WitMotion(Emulator):
    def sense(self, reading: Reading) -> bytes:
        device = self.device
        if isinstance(reading, Imu):
            force, gyro = (
                in_sensor_axes(reading.acceleration, device),
                in_sensor_axes(reading.gyro, device),
            )
            return _frame(0x51, force, 16 * G) + _frame(0x52, gyro, math.radians(2000))
        if isinstance(reading, Compass):
            from_north = reading.heading + device.mount.yaw + device.declination - math.pi / 2
            angles = reading.roll or 0.0, reading.pitch or 0.0, math.remainder(from_north, math.tau)
            return _frame(0x53, angles, math.pi)
        return b""


def _frame(kind: int, values: Sequence[float], full_scale: float) -> bytes:
    words = (min(max(round(value / full_scale * 32768), -32768), 32767) for value in values)
    body = struct.pack("<BB4h", 0x55, kind, *words, 0)
    return body + bytes((sum(body) % 256,))
