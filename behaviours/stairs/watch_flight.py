"""The reasons to halt on a flight."""

import math

from behaviours.leaf import Status
from behaviours.stairs.mount_flight import HELD_TIME
from behaviours.stairs.stair_leaf import StairLeaf
from drivers.units import DEGREE
from estimation.stairs.tracker import LIFTED

MOST_ROLL = 15 * DEGREE
MOST_HEADING = 20 * DEGREE
LONGEST_UNSEEN = 1.0  # s
# The last edge passes under the camera well before the robot is over it.
BLIND_CREST = 0.6  # m past where the steps were last known to go on
MOST_FRUITLESS = 1.0  # m of track; three times the distance from one nosing to the next
ROCKING = 7 * DEGREE  # by which the nose may stop above the slope
ON_FIRST_STEP = 0.3  # m past the foot
LONGEST_REARING = 0.25  # m in plan; on a flight that it can climb, the nose falls at every step


class WatchFlight(StairLeaf):
    """Fails, and so halts the robot, when going on would be worse than stopping on the stairs."""

    failure_codes = ("roll", "heading", "stalled", "sensors_lost", "too_steep")
    moves = False
    constrains = True

    def start(self) -> None:
        self._within_at, self._has_mounted = self.odometry.travel, False
        self._held_for = 0.0

    def step(self) -> Status:
        stairs, roll = self.stairs, abs(self.attitude.roll)
        if roll > MOST_ROLL:
            return self.fail("roll", _beyond("the robot has rolled", roll, MOST_ROLL))
        self._has_mounted |= stairs.on_flight
        if (self._has_mounted and stairs.past_top >= 0) or not stairs.found:
            return Status.RUNNING
        if abs(stairs.heading) > MOST_HEADING:
            reason = _beyond("the robot is askew by", abs(stairs.heading), MOST_HEADING)
            return self.fail("heading", reason)
        if stairs.fruitless > MOST_FRUITLESS:
            reason = f"the tracks have run {stairs.fruitless:.1f} m, and the robot has not moved"
            return self.fail("stalled", reason)
        is_cresting = stairs.watching and not stairs.to_top < -BLIND_CREST
        is_near = stairs.on_flight or not stairs.watching
        if stairs.age > LONGEST_UNSEEN and is_near and not is_cresting:
            return self.fail("sensors_lost", "neither camera nor laser can make out the stairs")
        return Status.RUNNING if stairs.counted else self._feel_steepness()

    def _feel_steepness(self) -> Status:
        """The laser cannot measure a slope from the floor, so the body has to."""
        nose_up, steepest = -self.attitude.pitch, self.climbing.max_slope
        if nose_up <= steepest:
            self._within_at = self.odometry.travel
        if self.odometry.travel - self._within_at > LONGEST_REARING:
            reason = _beyond("the flight rises at about", nose_up, steepest)
            return self.fail("too_steep", reason)
        is_mounting = nose_up > LIFTED and self.stairs.to_foot > -ON_FIRST_STEP
        is_held = (
            is_mounting or nose_up > steepest + ROCKING
        ) and self.motion.held_by == "obstacle"
        self._held_for = self._held_for + self.context.clock.dt if is_held else 0.0
        if self._held_for > HELD_TIME:
            return self.fail("too_steep", "the next step is too close, or something stands on it")
        return Status.RUNNING


def _beyond(what: str, angle: float, limit: float) -> str:
    return f"{what} {math.degrees(angle):.0f}°, and its limit is {math.degrees(limit):.0f}°"
