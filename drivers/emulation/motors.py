"""What emulated motor controllers share: motors, encoders and a battery, wired as the file says."""

import math

from drivers.devices import Device
from drivers.emulation.emulator import Actuators, Emulator
from drivers.readings import Battery, Reading, Wheels
from drivers.robot import Robot


class MotorController(Emulator):
    """`counts` are since it got power."""

    def __init__(self, robot: Robot, device: Device, actuators: Actuators) -> None:
        super().__init__(robot, device, actuators)
        self.counts, self.volts = [0.0, 0.0], robot.battery.full if robot.battery else 12.0
        self._wheels: Wheels | None = None
        self._sides = ("right", "left") if device.swapped else ("left", "right")

    def drive(self, motor: int, counts_per_second: float) -> None:
        side, device = self._sides[motor], self.device
        speed = counts_per_second / device.counts_per_metre * self._sign(side)
        if not device.is_single:
            setattr(self.actuators, side, speed)
        elif motor == 0:
            self.actuators.left = self.actuators.right = speed

    def halt(self) -> None:
        self.actuators.left = self.actuators.right = 0.0

    def sense(self, reading: Reading) -> bytes:
        if isinstance(reading, Battery) and (pack := self.robot.battery):
            self.volts = pack.empty + reading.level * (pack.full - pack.empty)
        if isinstance(reading, Wheels):
            before, self._wheels = self._wheels or reading, reading
            rolled = {"left": reading.left - before.left, "right": reading.right - before.right}
            if self.device.is_single:
                slant = math.cos(self.actuators.angle) if self.robot.base.kind == "tricycle" else 1
                rolled = {self._sides[0]: sum(rolled.values()) / 2 / slant, self._sides[1]: 0.0}
            for motor, side in enumerate(self._sides):
                self.counts[motor] += rolled[side] * self.device.counts_per_metre * self._sign(side)
        return b""

    def _sign(self, side: str) -> int:
        reverse = self.device.reverse
        return (
            -1 if reverse in (side, "both") or (self.device.is_single and reverse != "none") else 1
        )
