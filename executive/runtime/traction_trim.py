"""From the motion wanted of the body to the command that will give it on this ground."""

import math

from drivers.command import Command
from drivers.robot import Base
from estimation.estimates import Odometry


def trimmed_for_slip(motion: Command, odometry: Odometry | None, base: Base) -> Command:
    """Asks for more turn where the ground takes some away, and slows so that no wheel saturates.

    A joint's swing hides what the ground does to a turn, so its steering law learns that instead.
    """
    if odometry is None or not motion.moves:
        return motion
    curvature = (motion.curvature - odometry.veer) / odometry.turn_gain if motion.speed else 0.0
    if base.kind == "articulated":
        curvature = motion.curvature
    curvature = min(max(curvature, -base.max_curvature), base.max_curvature)
    spin = motion.spin / odometry.turn_gain
    outer_wheel = abs(motion.speed) + math.fabs(motion.speed * curvature + spin) * base.track / 2
    share = min(1.0, base.max_speed / outer_wheel)
    return Command(motion.speed * share, curvature, spin * share, motion.cutter)
