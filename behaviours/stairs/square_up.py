"""Judging a flight, and lining up before it."""

import cmath
import math

from behaviours.leaf import Status
from behaviours.motion.pivoting import SLOWEST_TURN, pivot_rate
from behaviours.stairs.find_flight import LOOK_TIME, NO_STAIRS, PIVOT_RATE
from behaviours.stairs.stair_leaf import StairLeaf
from behaviours.votes import Drive, Pivot
from drivers.units import DEGREE
from estimation.geometry.frames import wrapped

SIDE_ROOM = 0.15  # m that it needs on either side
RUN_UP = 0.25  # m between the arms and the first riser, when it is lined up
NEAR_ENOUGH = 0.06  # m from the middle, and this share of the room to spare:
SPARE_SHARE = 0.15
NEAR_MARK = 0.3  # m; from farther off, the camera cannot judge the slope well enough
TOO_NEAR = 0.08  # m past its mark; its tail would strike the first step in a turn
# On a landing a wide turn would swing its tail into the side, so more is left to the centring.
LANDING = 2.5  # m past the last edge
LANDING_GAP = 0.15  # m to the nearer side
LANDING_TURN = 15 * DEGREE
SHUFFLE = 0.15  # m
SQUARE = 3 * DEGREE
MOST_ATTEMPTS = 5
FINAL_GAIN = 2.5  # 1/s
SLOWEST = 0.08  # m/s
BACKING_SPEED = 0.15  # m/s
STEERING_GAIN = 3.0  # 1/m for each radian


class SquareUp(StairLeaf):
    """Turns to a mark before the middle of the flight, drives there, and turns to face it.

    It may lose sight of the flight on the way, so it goes by odometry and then looks again.
    """

    failure_codes = ("too_steep", "too_narrow", "not_square", NO_STAIRS)

    def start(self) -> None:
        self._attempts = 0
        self._moves: list[tuple[float, float]] = []
        self._waited_for, self._set_out_at = LOOK_TIME, math.nan

    def step(self) -> Status:
        if self.stairs.on_flight:
            return Status.SUCCESS
        if self._moves:
            self._move(*self._moves[0])
        elif self._waited_for < LOOK_TIME / 2:
            self._waited_for += self.context.clock.dt
        else:
            return self._refusal() or self._plan()
        return Status.RUNNING

    def _refusal(self) -> Status | None:
        stairs, climbing = self.stairs, self.climbing
        needed = self.context.setup.robot.base.width + 2 * SIDE_ROOM
        if not stairs.is_ahead or math.isnan(stairs.offset):
            return self.fail(NO_STAIRS, "the flight is no longer in sight")
        if stairs.to_foot > self._mark + NEAR_MARK:
            return None  # It is too soon to judge.
        if stairs.counted and stairs.slope > climbing.max_slope:
            slope, limit = math.degrees(stairs.slope), math.degrees(climbing.max_slope)
            reason = f"the flight rises at {slope:.0f}°, and the robot's limit is {limit:.0f}°"
            return self.fail("too_steep", reason)
        if stairs.counted and stairs.rise > climbing.arms.height:
            reason = f"its steps are {stairs.rise:.2f} m high, which is above the robot's arms"
            return self.fail("too_steep", reason)
        if stairs.width < needed:
            reason = f"the flight is {stairs.width:.2f} m wide, and the robot needs {needed:.2f} m"
            return self.fail("too_narrow", reason)
        return None

    @property
    def _mark(self) -> float:
        """How far before the foot its centre of mass is, when it is lined up."""
        nose = self.context.setup.robot.base.front + self.climbing.arms.reach
        return nose - self.climbing.centre_of_mass.x + RUN_UP

    def _plan(self) -> Status:
        stairs, base = self.stairs, self.context.setup.robot.base
        spare = max(stairs.width - base.width, 0.0) / 2
        short = stairs.to_foot - self._mark
        is_on_landing = stairs.past_top < LANDING
        slack = spare - LANDING_GAP if is_on_landing else SPARE_SHARE * spare
        is_central = abs(stairs.offset) < max(NEAR_ENOUGH, slack)
        if is_central and short <= NEAR_MARK and abs(stairs.heading) < SQUARE:
            return Status.SUCCESS
        self._attempts += 1
        if self._attempts > MOST_ATTEMPTS:
            reason = f"it is still {abs(stairs.offset):.2f} m off the middle of the flight"
            return self.fail("not_square", f"after {MOST_ATTEMPTS} tries, {reason}")
        square = self.odometry.turned - stairs.heading
        self._moves, self._waited_for = [(square, 0.0)], 0.0
        if not is_central and short < -TOO_NEAR:
            self._moves.append((square, short))
        elif not is_central or short > NEAR_MARK:
            way = complex(max(short - NEAR_MARK / 2, 0.0), -stairs.offset)
            if is_on_landing and abs(cmath.phase(way)) > LANDING_TURN:
                way = cmath.rect(max(way.real, SHUFFLE), math.copysign(LANDING_TURN, way.imag))
            self._moves.insert(0, (square + cmath.phase(way), abs(way)))
        return Status.RUNNING

    def _move(self, turned: float, distance: float) -> None:
        """Turns until odometry says `turned`, and then drives `distance`."""
        odometry, base = self.odometry, self.context.setup.robot.base
        error = wrapped(turned - odometry.turned)
        if math.isnan(self._set_out_at):
            rate = pivot_rate(error, odometry.turn_rate, base, PIVOT_RATE)
            if rate or abs(odometry.turn_rate) > SLOWEST_TURN:
                self.vote(Pivot(rate))
                self.feedback_message = f"{abs(error) / DEGREE:.0f}° to turn"
                return
            self._set_out_at = odometry.travel
        left = self._set_out_at + distance - odometry.travel - odometry.speed * base.response_time
        if distance < 0 and left < 0:
            self.vote(Drive(-BACKING_SPEED))
            self.feedback_message = "backing off, for room to turn"
        elif distance > 0 and left > 0:
            speed = min(max(FINAL_GAIN * left, SLOWEST), self.gentle_speed)
            self.vote(Drive(speed, STEERING_GAIN * error))
            self.feedback_message = f"{left:.1f} m to the middle"
        elif odometry.still:
            self._moves, self._set_out_at = self._moves[1:], math.nan
