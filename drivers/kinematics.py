"""From a command to what a base's motors and steering must do, and back from their counts."""

import math

from drivers.command import Command
from drivers.devices import Device
from drivers.robot import Base

COUNTER_SIZE = 2**32
FASTEST = 2.5  # times the robot's top speed; a larger step is a counter that was reset
SLACK = 0.02  # s, for late time stamps


def steering_angle(base: Base, curvature: float) -> float:
    """Of the steered wheel, or of the joint, for a steady turn."""
    curvature = min(max(curvature, -base.max_curvature), base.max_curvature)
    if base.kind != "articulated":
        return math.atan(curvature * (base.wheelbase or 0.0))
    # From sin φ = k (b + a cos φ).
    ahead, behind = curvature * base.joint_arms[0], curvature * base.joint_arms[1]
    return math.atan(ahead) + math.asin(behind / math.hypot(1, ahead))


def steady_curvature(joint: float, arms: tuple[float, float]) -> float:
    """Of the front axle's path, when a joint or a hitch stays at this angle."""
    return math.sin(joint) / (arms[1] + arms[0] * math.cos(joint))


def share_of_lock(base: Base, curvature: float) -> float:
    return steering_angle(base, curvature) / steering_angle(base, math.inf)


class Drivetrain:
    """One or two motors, wired as the device's keys say. Its methods speak in counts."""

    def __init__(self, base: Base, device: Device, motors: int) -> None:
        self._base, self._per_metre = base, device.counts_per_metre
        self._sides = [0] if motors == 1 else [1, 0] if device.swapped else [0, 1]
        self._signs = [
            -1 if device.reverse in ("both", ("left", "right")[side]) else 1 for side in self._sides
        ]
        if motors == 1 and device.reverse != "none":
            self._signs = [-1]
        self._last: tuple[float, list[int]] | None = None
        self._rolled, self._curvature = [0.0, 0.0], 0.0
        self.resets = 0

    def speeds(self, command: Command) -> list[float]:
        """Counts a second, for each motor."""
        swing = command.turn_rate * self._base.track / 2
        wheels = [command.speed - swing, command.speed + swing]
        if len(self._sides) == 1:
            wheels = [command.speed / self._share_forwards(command.curvature)]
        pairs = zip(self._sides, self._signs, strict=True)
        return [wheels[side] * sign * self._per_metre for side, sign in pairs]

    def rolled(self, t: float, counts: list[int], curvature: float) -> tuple[float, float]:
        """Metres on the left and the right since the start. Counts may wrap, or be reset."""
        (then, before), self._last = self._last or (t, counts), (t, counts)
        steps = [
            ((now - was + COUNTER_SIZE // 2) % COUNTER_SIZE - COUNTER_SIZE // 2) / self._per_metre
            for now, was in zip(counts, before, strict=True)
        ]
        if max(map(abs, steps)) > FASTEST * self._base.max_speed * (t - then + SLACK):
            steps, self.resets = [0.0] * len(steps), self.resets + 1
        if len(steps) == 2:
            for side, sign, step in zip(self._sides, self._signs, steps, strict=True):
                self._rolled[side] += sign * step
        else:
            # One count says nothing of turns, so the steering is taken to have done as told.
            caught_up = min((t - then) / max(self._base.response_time, 1e-3), 1.0)
            self._curvature += (curvature - self._curvature) * caught_up
            ahead = steps[0] * self._signs[0] * self._share_forwards(self._curvature)
            swing = ahead * self._curvature * self._base.track / 2
            self._rolled = [self._rolled[0] + ahead - swing, self._rolled[1] + ahead + swing]
        return self._rolled[0], self._rolled[1]

    def _share_forwards(self, curvature: float) -> float:
        is_tricycle = self._base.kind == "tricycle"
        return math.cos(steering_angle(self._base, curvature)) if is_tricycle else 1.0
