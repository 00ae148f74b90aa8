"""Keeps a motion within what the base can do, and changes it gradually."""

from drivers.command import Command
from drivers.robot import Base

TURN_ACCELERATION = 4.0  # rad/s²
PIVOT_BELOW = 0.1  # m/s; a pivot waits until the robot is this slow


def within_limits(wanted: Command, last: Command, base: Base, dt: float) -> Command:
    curvature = _within(wanted.curvature, base.max_curvature)
    speed = _within(wanted.speed, base.max_speed)
    if speed * last.speed < 0:
        speed = 0.0  # Come to rest before changing direction.
    if not speed and last.speed:
        curvature = last.curvature  # Brake along the arc that is known to be clear.
    rate = base.max_acceleration if abs(speed) > abs(last.speed) else base.max_braking
    speed = last.speed + _within(speed - last.speed, rate * dt)
    if curvature:
        speed = _within(speed, base.max_turn_rate / abs(curvature))
    spin = 0.0
    if base.can_pivot and abs(speed) < PIVOT_BELOW and wanted.spin:
        spin = _within(
            wanted.spin, min(base.max_turn_rate, abs(last.spin) + TURN_ACCELERATION * dt)
        )
    return Command(speed, curvature, spin, wanted.cutter)


def _within(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
