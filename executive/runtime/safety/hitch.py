"""Keeps a trailer from jack-knifing, and stops a base whose joint does not follow."""

import math
from dataclasses import replace

from drivers.command import Command
from drivers.kinematics import steady_curvature
from drivers.robot import Robot
from estimation.estimates import HITCH, Hitch
from estimation.geometry.linkage import Linkage
from executive.runtime.safety.rule import Rule, Situation, Verdict

EASED_SHARE = 0.9  # of the safe angle, at which a forward turn settles
TRAVEL_STEP, LONGEST_LOOK = 0.02, 2.0  # m


def eased_for_hitch(motion: Command, hitch: Hitch | None, robot: Robot) -> Command:
    """Going forwards, a turn that would fold the trailer is widened."""
    if not (robot.trailer and hitch and motion.speed > 0):
        return motion
    linkage = Linkage(robot.trailer.hitch, robot.trailer.drawbar)
    settled, angle = EASED_SHARE * robot.trailer.safe_hitch, hitch.angle
    steady, lock = steady_curvature(angle, linkage), robot.base.max_curvature
    low, high = (
        min(max(steady + 2 * (side * settled - angle) / linkage.behind, -lock), lock)
        for side in (-1, 1)
    )
    return replace(motion, curvature=min(max(motion.curvature, low), high))


class HitchAngle(Rule):
    name = "hitch"

    def check(self, situation: Situation) -> Verdict | None:
        trailer, motion = self.setup.robot.trailer, situation.motion
        hitch = situation.estimates.get(HITCH)
        if hitch is None:
            return self.hold("the hitch angle is not known yet") if trailer else None
        # Going forwards a trailer falls in behind, wherever it was.
        if not hitch.trusted and not (trailer and motion.speed > 0):
            return self.hold(hitch.doubt)
        if trailer is None or not hitch.trusted:
            return None
        linkage, limit = Linkage(trailer.hitch, trailer.drawbar), trailer.safe_hitch
        delay = self.base.response_time + situation.dt
        reason = f"the hitch is at {abs(math.degrees(hitch.angle)):.0f}°, and would jack-knife"
        if abs(hitch.angle + 2 * delay * motion.spin) > max(limit, abs(hitch.angle)):
            return self.hold(reason)
        step, angle, free = math.copysign(TRAVEL_STEP, motion.speed), hitch.angle, 0.0
        needed = self.base.stopping_distance(motion.speed) + abs(motion.speed) * situation.dt
        while motion.speed and free <= min(needed, LONGEST_LOOK):
            angle, was = angle + linkage.swing(angle, step, step * motion.curvature), angle
            if abs(angle) > max(limit, abs(was)):
                return self.slow_to(self.speed_within(free, situation.dt), reason)
            free += TRAVEL_STEP
        return None
