"""Learns how much of a turn the ground takes away, by comparing the wheels with the gyro."""

import math

from drivers.robot import Base
from estimation.two_state_filter import TwoStateFilter

STEP = 0.1  # m of the faster wheel between updates
TURN_SIGMA = 0.004  # rad over a step; mostly the two sensors' timing
GAIN_SIGMA, VEER_SIGMA = 0.15, 0.08  # at first; the second in rad/m
GAIN_WALK = 0.03  # for each √rad turned, as the ground changes
VEER_WALK = 0.02  # rad/m for each √m
GAIN_RANGE = (0.35, 1.3)  # beyond these the robot is stuck or pushed, and there is no lesson
LARGEST_VEER = 0.8  # rad/m; one track losing 40 % of its grip


class TurnResponse:
    """A two-state Kalman filter on: turn = gain * the wheels' turn + veer * travel."""

    def __init__(self, base: Base) -> None:
        self.gain, self.veer = (1.0 if base.is_steered else 0.7), 0.0
        self._filter = TwoStateFilter(GAIN_SIGMA**2, VEER_SIGMA**2)
        self._wheel_turn = self._travel = self._turn = self._rolled = 0.0
        # The turn that a change of curvature hides: steering lags, and a joint swings the body.
        self._swing_arm = STEP if base.is_steered else 0.0
        if base.kind == "articulated":
            self._swing_arm += base.joint_arms[1]
        self._curvature = self._change = 0.0

    def update(self, wheel_turn: float, travel: float, turn: float, rolled: float) -> None:
        self._wheel_turn += wheel_turn
        self._travel += travel
        self._turn += turn
        self._rolled += rolled
        if self._rolled >= STEP:
            self._learn(self._wheel_turn, self._travel, self._turn, self._swing())
            self._wheel_turn = self._travel = self._turn = self._rolled = 0.0

    def _swing(self) -> float:
        """A step's mean curvature shows a change late, so the one before counts too."""
        curvature = self._wheel_turn / math.copysign(self._rolled, self._travel)
        change, before = abs(curvature - self._curvature), self._change
        self._curvature, self._change = curvature, change
        return self._swing_arm * (change + before)

    def _learn(self, wheel_turn: float, travel: float, turn: float, swing: float) -> None:
        self._filter.first_variance += GAIN_WALK**2 * abs(wheel_turn)
        self._filter.second_variance += VEER_WALK**2 * abs(travel)
        for_gain, for_veer = self._filter.correct(wheel_turn, travel, TURN_SIGMA**2 + swing**2)
        surprise = turn - self.gain * wheel_turn - self.veer * travel
        self.gain = min(max(self.gain + for_gain * surprise, GAIN_RANGE[0]), GAIN_RANGE[1])
        self.veer = min(max(self.veer + for_veer * surprise, -LARGEST_VEER), LARGEST_VEER)
