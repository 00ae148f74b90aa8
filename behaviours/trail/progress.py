"""Notices a robot that drives and gets no nearer, as when it circles."""

import math

from drivers.robot import Base

LEAST_GAIN = 0.1  # m nearer to the end that counts as progress
PATIENCE = 15.0  # s without progress, on top of the time for one wide turn


class ProgressWatch:
    def __init__(self, base: Base) -> None:
        self._wide_turn = 2 + 2 * math.tau * base.min_turn_radius
        self._least_remaining, self._stalled_for = math.inf, 0.0

    def has_stalled(
        self, remaining: float, speed: float, dt: float, wants_to_move: bool, is_held: bool
    ) -> bool:
        if remaining < self._least_remaining - LEAST_GAIN or not wants_to_move:
            self._least_remaining, self._stalled_for = min(remaining, self._least_remaining), 0.0
        elif not is_held:
            self._stalled_for += dt
        return self._stalled_for > PATIENCE + self._wide_turn / min(speed, 0.3)
