"""What a mower knows in one cycle."""

from typing import NamedTuple

from behaviours.mowing.planning.strokes import State
from behaviours.trail.tracker import HALTED_SPEED
from estimation.estimates import Motion, Obstacles, Pose


class Senses(NamedTuple):
    now: float
    dt: float
    pose: Pose
    joint: float
    motion: Motion
    obstacles: Obstacles | None

    @property
    def state(self) -> State:
        return State(self.pose.x, self.pose.y, self.pose.heading, self.joint)

    @property
    def is_still(self) -> bool:
        return abs(self.pose.speed) < HALTED_SPEED and not self.motion.moving
