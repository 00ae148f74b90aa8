"""A TCM2 compass. It is silent until it is told to go."""

import math

from drivers.emulation.emulator import Emulator, in_sensor_axes
from drivers.readings import Compass, Reading
from drivers.serial.codecs.framing import sentence


class Tcm2(Emulator):
    _is_going, _typed = False, b""

    def hear(self, data: bytes, now: float) -> bytes:
        *commands, self._typed = (self._typed[-8:] + data).split(b"\r")
        for command in commands:
            self._is_going = command.endswith(b"go") or (self._is_going and command != b"h")
        return b""

    def sense(self, reading: Reading) -> bytes:
        if not (self._is_going and isinstance(reading, Compass)):
            return b""
        device, roll, pitch = self.device, reading.roll or 0.0, reading.pitch or 0.0
        turns = (
            (math.pi / 2 - reading.heading - device.mount.yaw - device.declination) / math.tau % 1
        )
        up = -math.sin(pitch), math.sin(roll) * math.cos(pitch), math.cos(roll) * math.cos(pitch)
        x, y, z = in_sensor_axes(up, device)
        front_up, right_down = math.degrees(math.asin(x)), math.degrees(math.atan2(y, z))
        return sentence(
            f"C{turns * (6400 if device.mils else 360):.1f}P{front_up:z.1f}R{right_down:z.1f}T22.0"
        )
