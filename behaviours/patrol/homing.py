"""The via-point law of Panzieri, Pascucci and Ulivi, on a goal that corrections cannot jerk."""

import cmath
import math

from behaviours.motion.pivoting import pivot_rate
from behaviours.trail.leg import cornering_speed, stopping_speed
from behaviours.votes import Drive, Pivot
from drivers.robot import Base
from drivers.units import DEGREE
from estimation.estimates import Odometry, Pose

SPEED_GAIN = 0.8  # 1/s
TURN_GAIN = 1.5  # 1/s
CUT_OFF = 10 * DEGREE  # of bearing error, beyond which the robot turns before it drives
LINED_UP = 4 * DEGREE  # It drives again from here, so that it does not chatter at the cut-off.
# A correction swings the goal slowly enough for the robot to follow within the cut-off.
GOAL_SWING = 8 * DEGREE  # rad/s
GOAL_SLIDE = 0.5  # m/s, along the line of sight
AT_REST = 0.05  # m/s
CAR_MARGIN = 1.15  # on the turning radius


class Homing:
    """The goal is held in the odometry frame, and eased towards where the pose now puts it."""

    def __init__(self, goal: complex, base: Base, speed: float) -> None:
        self.goal, self._base, self._speed = goal, base, speed
        self._held: complex | None = None
        self._turning = True

    def aim(self, pose: Pose, odometry: Odometry, dt: float) -> complex:
        """The goal to steer for, in the body's frame."""
        here, facing = complex(odometry.x, odometry.y), cmath.rect(1, odometry.heading)
        aim = (self.goal - complex(pose.x, pose.y)) * cmath.rect(1, -pose.heading)
        if self._held is not None and abs(odometry.speed) > AT_REST:
            distance, bearing = cmath.polar((self._held - here) / facing)
            swing = math.remainder(cmath.phase(aim) - bearing, math.tau)
            if abs(swing) < math.pi / 4:  # More than this is not a correction to drive through.
                distance += _within(abs(aim) - distance, GOAL_SLIDE * dt)
                aim = cmath.rect(distance, bearing + _within(swing, GOAL_SWING * dt))
        self._held = here + aim * facing
        return aim

    def motion(self, aim: complex, odometry: Odometry, radius: float) -> Drive | Pivot:
        """`radius` is that of the disc round the goal."""
        base, (distance, bearing) = self._base, cmath.polar(aim)
        braking = stopping_speed(distance - radius / 2, odometry.speed, base)
        speed = min(SPEED_GAIN * distance, self._speed, max(braking, 2 * AT_REST))
        if not base.can_pivot:
            return self._steered(aim, speed, radius)
        self._turning = abs(bearing) > (LINED_UP if self._turning else CUT_OFF)
        if self._turning and (rate := pivot_rate(bearing, odometry.turn_rate, base)):
            return Pivot(rate)
        speed *= math.cos(bearing)
        return Drive(speed, TURN_GAIN * bearing / max(speed, 2 * AT_REST))

    def _steered(self, aim: complex, speed: float, radius: float) -> Drive:
        """A car cannot wait to be lined up, and it would orbit a goal inside its turning circle."""
        base, bearing = self._base, cmath.phase(aim)
        turning_radius = base.min_turn_radius * CAR_MARGIN
        centre = complex(0, math.copysign(turning_radius, bearing))
        if abs(aim - centre) < turning_radius - radius / 2:
            return Drive(speed)
        curvature = _within(TURN_GAIN * bearing / max(speed, 2 * AT_REST), base.max_curvature)
        return Drive(min(speed, cornering_speed(curvature, base)), curvature)


def _within(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))
