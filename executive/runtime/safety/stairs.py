"""What a flight of stairs changes in keeping clear of obstacles."""

import math

from drivers.robot import Robot
from estimation.estimates import ATTITUDE
from estimation.stairs.estimate import STAIRS
from executive.runtime.safety.rule import SLOWEST, Rule, Situation, Verdict

BY_CAMERA_SPEED = 0.6  # m/s; its pictures are few, and late
TREAD = 0.3  # m; whatever hides an edge may stand this far before it
LATENESS = 0.5  # s from something's coming into sight to the estimate's saying so


def camera_stands_in(situation: Situation) -> bool:
    """For the laser, because a step's edge that is unbroken has nothing standing before it.

    Only on or at a flight that it has made out, and never backwards.
    """
    stairs, sensors = situation.estimates.get(STAIRS), situation.sensors
    if not (stairs and stairs.camera_guides) or situation.motion.speed < 0:
        return False
    return math.isnan(stairs.room_ahead) or bool(
        sensors.complaint(situation.now, ("laser",)) or sensors.trouble(("laser",))
    )


def lean_of(situation: Situation, robot: Robot) -> float:
    """How much nearer than the laser says is someone who stands ahead on a flight.

    The scanner leans back from them, and the arms swing forward if the nose drops at a stop.
    """
    stairs, attitude = situation.estimates.get(STAIRS), situation.estimates.get(ATTITUDE)
    laser, climbing = robot.sensors.get("laser"), robot.climbing
    if not (stairs and stairs.on_flight and attitude and laser and climbing):
        return 0.0
    return (laser.mount.z + climbing.arms.height) * math.tan(max(-attitude.pitch, 0.0))


class StepsAhead(Rule):
    name = "obstacle"

    def check(self, situation: Situation) -> Verdict | None:
        stairs, speed = situation.estimates.get(STAIRS), situation.motion.speed
        if not (speed and stairs and camera_stands_in(situation)):
            return None
        room = stairs.blocked - TREAD - self.base.front - self.limits.obstacle_gap
        cap = min(room / (LATENESS + self.base.response_time), BY_CAMERA_SPEED)
        if cap < SLOWEST:
            return self.hold("the camera sees something on the stairs")
        reason = "only the camera is watching the way"
        return Verdict(self.name, "cap", reason, cap) if cap < speed else None
