"""Tells a wall that the gate wrongly rejects from something that is parked in front of it."""

import math
from dataclasses import dataclass

from estimation.position.filter import Reckoned
from estimation.position.motion import Array

LEAST_TIME = 1.5  # s for which the same misfit must be seen
FORGOTTEN_AFTER = 3.0  # s
SAME_DEPTH = 0.25  # m
JOINED = 0.1  # m; pieces of line farther apart than this are two cars, not one wall
# For each depth in front of the mapped wall (m), the unbroken length (m) that proves a line to be
# that wall. Nothing can be seen behind a wall, and what is narrow is seldom long; a bus is 12 m.
PROOF = ((0.0, 1.5), (0.3, 4.0), (0.8, 6.5), (math.inf, 13.0))
LONGER_THAN_A_CAR = 6.5  # m; a line as long as this, and as the wall itself, is proof as well
WHOLE_WALL = 0.85
PARALLEL = 0.9  # the cosine between the normals of walls that vouch for the same direction


@dataclass
class Misfit:
    depth: float
    low: float
    high: float
    since: float
    seen_at: float


class Lockout:
    def __init__(self) -> None:
        self._misfits: dict[int, Misfit] = {}
        self._matches: list[tuple[Array, float]] = []

    def note_match(self, normal: Array, then: Reckoned) -> None:
        others = [match for match in self._matches if abs(match[0] @ normal) < PARALLEL]
        self._matches = [*others, (normal, then.t)]

    def is_proved(
        self,
        wall: int,
        wall_length: float,
        depth: float,
        span: tuple[float, float],
        normal: Array,
        then: Reckoned,
    ) -> bool:
        """Note a rejected line, and say whether the filter is the one that is wrong."""
        t, (low, high) = then.t, span
        self._misfits = {w: m for w, m in self._misfits.items() if t - m.seen_at < FORGOTTEN_AFTER}
        misfit = self._misfits.get(wall)
        if misfit and misfit.seen_at == t:
            return False  # The scan's longest line speaks for it.
        is_same = misfit is not None and abs(misfit.depth - depth) < SAME_DEPTH
        if misfit and is_same and low < misfit.high + JOINED and high > misfit.low - JOINED:
            low, high = min(low, misfit.low), max(high, misfit.high)
        since = misfit.since if misfit and is_same else t
        self._misfits[wall] = Misfit(depth, low, high, since, t)
        vouched_at = [at for other, at in self._matches if abs(other @ normal) >= PARALLEL]
        needed = next(length for deepest, length in PROOF if depth < deepest)
        needed = min(needed, max(WHOLE_WALL * wall_length, LONGER_THAN_A_CAR))
        return t - max([since, *vouched_at]) >= LEAST_TIME and high - low >= needed
