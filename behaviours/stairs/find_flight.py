"""Looking round for a flight."""

import math

from behaviours.leaf import Status
from behaviours.motion.pivoting import SLOWEST_TURN, pivot_rate
from behaviours.stairs.stair_leaf import StairLeaf
from behaviours.votes import Pivot
from drivers.units import DEGREE
from estimation.stairs.estimate import Stairs

NO_STAIRS = "no_stairs"
LOOK_TIME = 1.0  # s at rest; a few pictures
PIVOT_RATE = 60 * DEGREE  # rad/s
FROM_FLOOR = tuple(turn * DEGREE for turn in (0, 45, -45, -90, -135, -180, -225, -270, -360))
NEXT_FOOT = 1.5  # m; a face that is farther off may be the wall beyond a flight that goes down
SAME_WIDTH = 0.3  # m
BLIND_MARGIN = 0.12  # m; the camera places the sides no better
FRESH = 0.6  # s
FACING = 60 * DEGREE


class FindFlight(StairLeaf):
    """Looks all round from a floor. From a landing it looks to each side that is open, then ahead.

    `below` is the estimate from the flight that led to the landing, if any did.
    """

    failure_codes = (NO_STAIRS,)
    below: Stairs | None = None

    def start(self) -> None:
        stairs, turns = self.stairs, list(FROM_FLOOR)
        if self.below:
            turns = [side * math.pi / 2 for side in self.open_sides(self.below.width)]
            if math.isnan(stairs.room_left) and not self._can_turn_blind(self.below):
                self.say("without the laser, this landing is too small to look round on")
                turns = []
            turns = [0.0] if stairs.is_ahead and stairs.counted else [*turns, 0.0]
        askew = stairs.heading if self.below and stairs.found and len(turns) > 1 else 0.0
        self._goals = [self.odometry.turned - askew + turn for turn in turns]
        self._looked_for = 0.0

    def _can_turn_blind(self, below: Stairs) -> bool:
        return below.width / 2 - abs(below.offset) > self.swing + BLIND_MARGIN

    def _is_in_sight(self) -> bool:
        stairs, below = self.stairs, self.below
        # Pictures in a poor light miss it, so once counted it need only be fresh as the look began.
        oldest = FRESH + LOOK_TIME * stairs.counted
        if not (stairs.is_ahead and stairs.age < oldest and abs(stairs.heading) < FACING):
            return False
        if stairs.counted or below is None:
            return not math.isnan(stairs.offset)
        # To the laser a dead end looks like a flight, so straight on the camera has the last word.
        has_camera = below.camera_guides and stairs.watching and len(self._goals) == 1
        is_other_width = abs(stairs.width - below.width) > SAME_WIDTH
        return stairs.to_foot < NEXT_FOOT and not (has_camera or is_other_width)

    def step(self) -> Status:
        stairs, odometry = self.stairs, self.odometry
        if stairs.on_flight:
            return Status.SUCCESS
        base, remaining = self.context.setup.robot.base, self._goals[0] - odometry.turned
        rate = pivot_rate(remaining, odometry.turn_rate, base, PIVOT_RATE)
        if not self._looked_for and (rate or abs(odometry.turn_rate) > SLOWEST_TURN):
            self.vote(Pivot(rate))
            self.feedback_message = "turning to look"
            return Status.RUNNING
        self._looked_for += self.context.clock.dt
        self.feedback_message = "looking"
        if self._looked_for < LOOK_TIME:
            return Status.RUNNING
        if self._is_in_sight():
            return Status.SUCCESS
        self._goals, self._looked_for = self._goals[1:], 0.0
        if self._goals:
            return Status.RUNNING
        return self.fail(NO_STAIRS, "there is no flight of stairs in sight")
