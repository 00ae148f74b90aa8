"""Corrects the position filter by laying the laser's lines on the site's mapped walls.

A wall's survey error is the same in every scan, so the offset of each of its ends is a state
while it is in view. Otherwise a minute beside one wall would pass for a millimetre's certainty.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drivers.units import DEGREE
from estimation.geometry.wall_map import WallMap
from estimation.laser.lines import Line
from estimation.position.filter import POSITION, PositionFilter, Reckoned, Update
from estimation.position.fixes import sigmas_of
from estimation.position.motion import HEADING, SCALE, SPARE, Array
from estimation.position.wall_lockout import Lockout

WALLS_IN_VIEW = 5
SPARE_STATES = 2 * WALLS_IN_VIEW
RANGE_SIGMA = 0.008  # m
UNEVENNESS = 2.0  # times a line's scatter, which neither more hits nor more scans average out
SCAN_TIMING = 0.01  # s
GATE = 3.5  # standard deviations
SHORTEST_LINE = 0.8  # m
# The wider the gate, the larger the things that could stand inside it. For each depth in front of
# the wall (m), the length (m) that a line needs: more than a bin's, and then more than a car's.
LEAST_LENGTHS = ((0.5, SHORTEST_LINE), (1.4, 1.6), (math.inf, 5.6))
WIDEST_ANGLE = 15 * DEGREE  # between a line and its wall, beyond the heading's own doubt
WIDEST_OFFSET = 3.0  # m, likewise
SAME_PLANE = 0.15  # m; two segments of one long wall are not rivals
THICKEST = 0.7  # m between the two faces of one wall
MOST_MATCHES = 3  # for each scan
SURPRISED_SCALE = 0.03


class Pairing(NamedTuple):
    """A line laid on a wall. `depth` is how far it stands in front; `span` is along the wall."""

    wall: int
    depth: float
    angle: float
    span: tuple[float, float]
    normal: Array
    shares: Array
    observes: Array
    error: Array
    variance: float


def _hides(near: Pairing, far: Pairing) -> bool:
    covers = near.span[1] - near.span[0] > 0.8 * (far.span[1] - far.span[0])
    return covers and SAME_PLANE / 3 < far.depth - near.depth < THICKEST


class Match(NamedTuple):
    line: int
    wall: int
    update: Update


class WallMatcher:
    def __init__(self, walls: WallMap, position: PositionFilter) -> None:
        self._walls, self._position = walls, position
        self._slots: dict[int, int] = {}  # Each wall's first state, the longest unseen first.
        self._lockout = Lockout()
        self.notices: list[str] = []

    def correct(self, lines: Sequence[Line], then: Reckoned, turn_rate: float) -> list[Match]:
        """`lines` are in the body's frame as it was `then`, the longest first."""
        matches: list[Match] = []
        for number, line in enumerate(lines):
            pairings = self._pairings(line, then, turn_rate)
            match = self._match(pairings)
            if match is None and pairings and not matches:
                match = self._recover(min(pairings, key=lambda p: abs(p.depth)), then)
            if match:
                self._lockout.note_match(match.normal, then)
                matches.append(Match(number, match.wall, self._apply(match)))
                if len(matches) == MOST_MATCHES:
                    break
        return matches

    def _pairings(self, line: Line, then: Reckoned, turn_rate: float) -> list[Pairing]:
        position, walls = self._position, self._walls
        ends = np.array([[p.real, p.imag] for p in (line.start, line.end)])
        sighting = position.sight(then, ends)
        start, end = (complex(*point) for point in sighting.points.tolist())
        here, doubt = complex(*position.state[POSITION]), GATE * position.sigma
        widest = WIDEST_ANGLE + GATE * math.sqrt(position.covariance.item(HEADING, HEADING))
        pairings = []
        for wall in walls.usable_near(
            (start + end) / 2, line.length / 2 + WIDEST_OFFSET + doubt
        ).tolist():
            foot, run = complex(walls.starts[wall]), complex(walls.ends[wall] - walls.starts[wall])
            length, along = abs(run), run / abs(run)
            a, b, robot = ((point - foot) / along for point in (start, end, here))
            angle = math.remainder(math.atan2((b - a).imag, (b - a).real), math.pi)
            low, high = max(min(a.real, b.real), -doubt), min(max(a.real, b.real), length + doubt)
            side = math.copysign(1.0, robot.imag - (a + b).imag / 2)
            depth = side * (a + b).imag / 2
            if (
                abs(angle) > widest
                or high - low < SHORTEST_LINE
                or abs(depth) > WIDEST_OFFSET + doubt
            ):
                continue
            # Two points, placed so that their errors are about independent.
            stations = np.array([0.79 * low + 0.21 * high, 0.21 * low + 0.79 * high])
            on_line = (stations - a.real) / (b - a).real
            normal = np.array([-along.imag, along.real])
            first, second = normal @ sighting.jacobians
            noise = RANGE_SIGMA**2 + (UNEVENNESS * line.scatter) ** 2
            timing = SCAN_TIMING * turn_rate * max(abs(line.start), abs(line.end))
            pairings.append(
                Pairing(
                    wall=wall,
                    depth=depth,
                    angle=angle,
                    span=(low, high),
                    normal=normal,
                    shares=np.clip(stations / length, 0, 1),
                    observes=first + np.outer(on_line, second - first),
                    error=-(a.imag + on_line * (b - a).imag),
                    variance=noise / walls.reliability[wall] ** 2 + timing**2 + sighting.variance,
                )
            )
        return [p for p in pairings if not any(_hides(other, p) for other in pairings)]

    def _match(self, pairings: list[Pairing]) -> Pairing | None:
        fitting = []
        for pairing in pairings:
            error, spread = self._innovation(pairing)
            if sigmas_of(error, spread) < GATE:
                fitting.append((pairing, GATE * math.sqrt(spread.sum()) / 2))
        if not fitting:
            return None
        best, window = max(fitting, key=lambda fit: fit[0].span[1] - fit[0].span[0])
        needed = next(length for depth, length in LEAST_LENGTHS if window < depth)
        is_alone = all(abs(rival.depth - best.depth) < SAME_PLANE for rival, _ in fitting)
        return best if is_alone and best.span[1] - best.span[0] >= needed else None

    def _innovation(self, pairing: Pairing) -> tuple[Array, Array]:
        if pairing.wall in self._slots:
            observes, error = self._with_wall(pairing)
            return error, self._position.spread(observes, pairing.variance)
        ends = np.column_stack([1 - pairing.shares, pairing.shares]) * self._walls.survey_sigma(
            pairing.wall
        )
        spread = self._position.spread(pairing.observes, pairing.variance)
        return pairing.error, spread + ends @ ends.T

    def _with_wall(self, pairing: Pairing) -> tuple[Array, Array]:
        slot, observes = self._slots[pairing.wall], pairing.observes.copy()
        observes[:, slot], observes[:, slot + 1] = pairing.shares - 1, -pairing.shares
        offsets = observes[:, slot : slot + 2] @ self._position.state[slot : slot + 2]
        return observes, pairing.error - offsets

    def _apply(self, pairing: Pairing) -> Update:
        slots = self._slots
        slot = slots.pop(pairing.wall, None)
        if slot is None:
            is_full = len(slots) == WALLS_IN_VIEW
            slot = slots.pop(next(iter(slots))) if is_full else SPARE + 2 * len(slots)
            self._position.renew(slice(slot, slot + 2), self._walls.survey_sigma(pairing.wall))
        slots[pairing.wall] = slot
        return self._position.correct(*self._with_wall(pairing), pairing.variance)

    def _recover(self, pairing: Pairing, then: Reckoned) -> Pairing | None:
        if sigmas_of(*self._innovation(pairing)) < GATE:
            return None  # It was too short or had a rival, so the gate is not at fault.
        if abs(pairing.depth) > WIDEST_OFFSET:
            return None  # A gate this wide has not shut out the truth: the line is something else.
        walls, wall = self._walls, pairing.wall
        length = abs(walls.ends[wall] - walls.starts[wall])
        if not self._lockout.is_proved(
            wall, length, pairing.depth, pairing.span, pairing.normal, then
        ):
            return None
        shift = pairing.normal * float(np.abs(pairing.error).max())
        self._position.loosen(shift, {HEADING: pairing.angle, SCALE: SURPRISED_SCALE})
        self._position.loosen(shift[::-1] * (-0.5, 0.5), {})  # It may be out along the wall too.
        self.notices.append(
            f"the walls in view were being rejected; the position has moved"
            f" {abs(pairing.depth):.2f} m to fit them"
        )
        return pairing
