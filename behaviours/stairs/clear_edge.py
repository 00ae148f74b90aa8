"""From the top of a flight to a safe place on its landing."""

import math

from behaviours.leaf import Status
from behaviours.stairs.stair_leaf import SteeredLeaf
from behaviours.votes import Drive
from drivers.units import DEGREE

FAR_ENOUGH = 1.1  # m from the edge
LEAST_MARGIN = 0.1  # m between the edge and the back of the tracks
WALL_GAP = 0.08  # m before the arms, on top of the safety layer's if it can see the wall
FINAL_GAIN = 2.5  # 1/s
SWING_ROOM = 0.15  # m
VEER = 20 * DEGREE
ARRIVED = 0.03  # m


class ClearEdge(SteeredLeaf):
    """Stops in the middle of the landing, where there is most room to turn."""

    failure_codes = ("no_landing",)

    def start(self) -> None:
        super().start()
        # The next flight may come into sight on the way, so this one's width is kept.
        self._width, self._has_arrived = self.stairs.width, False

    def _veer(self) -> float | None:
        """Towards the one open side of a small landing, so that its tail will clear the other."""
        sides = self.open_sides(self._width)
        is_tight = self._width / 2 < self.swing + SWING_ROOM
        return sides[0] * VEER if is_tight and len(sides) == 1 else None

    def step(self) -> Status:
        robot, climbing, odometry = self.context.setup.robot, self.climbing, self.odometry
        beyond, centre = self.stairs.past_top, climbing.centre_of_mass.x
        least, nose = robot.base.rear + centre + LEAST_MARGIN, robot.base.front - centre
        if math.isnan(self.stairs.room_ahead):
            # A landing is at least as deep as its flight is wide.
            depth = self._width - nose - climbing.arms.reach - WALL_GAP
            left = (min(depth, FAR_ENOUGH) if depth > least else least + 2 * ARRIVED) - beyond
        else:
            closest = nose + robot.safety.obstacle_gap + WALL_GAP
            wanted = self._width / 2 if self._width / 2 > closest and beyond > least else closest
            left = min(self.stairs.room_ahead - wanted, FAR_ENOUGH - beyond)
        left -= odometry.speed * robot.base.response_time
        self._has_arrived |= left < ARRIVED
        if not self._has_arrived:
            self.steer(min(FINAL_GAIN * left, self.gentle_speed), self._veer())
        elif not odometry.still:
            self.vote(Drive(0.0))
        elif beyond < least - LEAST_MARGIN:
            return self.fail("no_landing", "there is no room to get clear of the edge")
        else:
            return Status.SUCCESS
        return Status.RUNNING
