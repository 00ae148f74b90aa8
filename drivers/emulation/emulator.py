"""The interface of an emulated device, and the actuators that such devices drive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from drivers.command import Command
from drivers.devices import Device, Servo
from drivers.kinematics import steering_angle
from drivers.readings import Reading, Vector
from drivers.robot import Base, Robot


@dataclass
class Actuators:
    """Wheel speeds in m/s. `angle` is of the steered wheel or the joint."""

    base: Base
    left: float = 0.0
    right: float = 0.0
    angle: float = 0.0
    cutter: bool = False

    def steer(self, servo: Servo, pulse: float) -> None:
        leftwards = (pulse - servo.centre) / (servo.left - servo.centre)
        share = (
            leftwards if leftwards > 0 else (servo.centre - pulse) / (servo.right - servo.centre)
        )
        self.angle = min(max(share, -1.0), 1.0) * steering_angle(self.base, math.inf)

    def command(self) -> Command:
        base, speed = self.base, (self.left + self.right) / 2
        if not base.is_steered:
            return Command(speed, 0.0, (self.right - self.left) / base.track, self.cutter)
        curvature = math.tan(self.angle) / (base.wheelbase or math.inf)
        if base.kind == "articulated":
            ahead, behind = base.joint_arms
            curvature = math.sin(self.angle) / (behind + ahead * math.cos(self.angle))
        speed *= math.cos(self.angle) if base.kind == "tricycle" else 1.0
        return Command(speed, curvature, 0.0, self.cutter)


class Emulator:
    """Each method returns what the device then says. It is made anew whenever it gets power."""

    def __init__(self, robot: Robot, device: Device, actuators: Actuators) -> None:
        self.robot, self.device, self.actuators = robot, device, actuators
        self.baud = device.usual_baud

    def sense(self, reading: Reading) -> bytes:
        return b""

    def hear(self, data: bytes, now: float) -> bytes:
        return b""

    def tick(self, now: float) -> bytes:
        return b""


def in_sensor_axes(vector: Sequence[float], device: Device) -> Vector:
    turned = complex(vector[0], vector[1]) * complex(
        math.cos(device.mount.yaw), -math.sin(device.mount.yaw)
    )
    sign = -1 if device.upside_down else 1
    return turned.real, sign * turned.imag, sign * vector[2]
