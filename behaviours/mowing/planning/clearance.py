"""How much room the body has, for many poses at once."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.distance_field import MOST_COLUMNS, DistanceField, Singles
from behaviours.mowing.planning.strokes import Floats, State
from behaviours.mowing.planning.vehicle import CORNER_STEP, Poses, Vehicle, body_spans
from drivers.robot import Base

SCALLOP = 0.004  # m by which a spike could enter between two discs
GRID_ERROR = 0.002  # m
BATCH = 32_000  # discs; so many stay in the processor's cache
WORTH_SIFTING = 200  # poses
BETWEEN_CELLS = 1.6  # cells; each of two distances that are interpolated may be out by √½
ROOM_TO_LEAVE = 0.008  # m of spare room, without which no pass should end
SWING = 0.02  # m; to steer away from an edge, the tail must first swing towards it
RECOVERY_FROM, RECOVERY_SLOPE = 0.6, 0.06  # m from a cramped start, and m regained per m beyond


def spike_allowance(margin: float) -> float:
    """How much nearer than at any check a sharp point can come, between checks or discs."""
    return max(math.hypot(margin, CORNER_STEP / 2) - margin, SCALLOP)


class Discs:
    """The body as discs along its rectangles' medial axes, down to points at the corners."""

    def __init__(self, base: Base, margin: float) -> None:
        arm, spans = body_spans(base)
        side = base.width / 2
        self._exact = _Table(arm, [_discs_of(back, front, side, margin) for back, front in spans])
        self._covering = _Table(
            arm,
            [
                [((back + front) / 2, 0, math.hypot((front - back) / 2, side))]
                for back, front in spans
            ],
        )

    def clearance(self, field: DistanceField, poses: Poses, enough: float = math.inf) -> Floats:
        """Where it is over `enough` it may be understated, though not to below that.

        Most poses of a search are far from any edge, which one disc round each body can show.
        """
        flat = poses.reshape(4, -1)
        terms = np.empty((6, flat.shape[1]), np.float32)
        terms[:2] = flat[:2] - field.corner[:, None]
        terms[2] = flat[2] - math.tau * np.rint(flat[2] / math.tau)
        terms[4] = terms[2] - flat[3]
        terms[3::2], terms[2::2] = np.sin(terms[2::2]), np.cos(terms[2::2])
        terms /= field.cell
        if enough == math.inf or flat.shape[1] < WORTH_SIFTING:
            return self._exact.least(field, terms).reshape(poses.shape[1:])
        least = self._covering.least(field, terms) - BETWEEN_CELLS * field.cell
        near = np.flatnonzero(least <= enough)
        least[near] = self._exact.least(field, terms.take(near, axis=1))
        return least.reshape(poses.shape[1:])


class _Table:
    """Each body's discs, as how far along it and across it each is, and its radius."""

    def __init__(self, arm: float, bodies: list[list[tuple[float, ...]]]) -> None:
        rows = []
        for body, discs in enumerate(bodies):
            for along, across, radius in discs:
                # The weights of x, y, and the cosine and sine of either body's heading.
                east, north = np.array([[1, 0, -arm, 0, 0, 0], [0, 1, 0, -arm, 0, 0]], float)
                east[2 + 2 * body : 4 + 2 * body] += along, -across
                north[2 + 2 * body : 4 + 2 * body] += across, along
                rows.append([*east, *north, radius])
        table = np.array(rows, np.float32)
        self._east, self._north, self._radii = table[:, :6], table[:, 6:12], table[:, 12:]
        self._batch = min(BATCH // len(table), MOST_COLUMNS)

    def least(self, field: DistanceField, terms: Singles) -> Floats:
        least = np.empty(terms.shape[1])
        for first in range(0, len(least), self._batch):
            part = terms[:, first : first + self._batch]
            depths = field.at_cells(self._east @ part, self._north @ part)
            depths -= self._radii
            least[first : first + self._batch] = depths.min(axis=0)
        return least


def _discs_of(back: float, front: float, side: float, margin: float) -> list[tuple[float, ...]]:
    deepest = min(side, (front - back) / 2)
    # Two discs leave a scallop of (√R - √r)² / 2 where both touch a side.
    least, most = math.sqrt(margin), math.sqrt(margin + deepest)
    count = math.ceil((most - least) / math.sqrt(2 * SCALLOP))
    discs: list[tuple[float, ...]] = [
        (along, across, inset)
        for inset in np.linspace(least, most, count + 1)[:-1] ** 2 - margin
        for along in (back + inset, front - inset)
        for across in (inset - side, side - inset)
    ]
    first, last = (back + deepest, deepest - side), (front - deepest, side - deepest)
    count = math.ceil(math.dist(first, last) / math.sqrt(8 * SCALLOP * (margin + deepest)))
    return discs + [(x, y, deepest) for x, y in np.linspace(first, last, count + 1)]


class Limit(NamedTuple):
    """Keep `gap` from something; near a start that does not, keep at least `eased`."""

    field: DistanceField
    gap: float
    start: State | None = None
    eased: float = 0.0


@dataclass(frozen=True)
class Room:
    vehicle: Vehicle
    discs: Discs
    limits: tuple[Limit, ...]

    def spare(self, poses: Poses, enough: float = math.inf) -> Floats:
        """The clearance beyond what is needed. A pose is legal where this is not negative.

        It is quicker if all that matters of more than `enough` is that it is more.
        """
        least = None
        for field, gap, start, eased in self.limits:
            needed: Floats | float = gap
            if start:
                away = np.hypot(poses[0] - start.x, poses[1] - start.y) - RECOVERY_FROM
                needed = np.minimum(gap, eased + RECOVERY_SLOPE * np.maximum(away, 0))
            spare = self.discs.clearance(field, poses, gap + enough) - needed
            least = spare if least is None else np.minimum(least, spare)
        assert least is not None
        return least

    def leaving(self, start: State) -> "Room":
        """The same room, with a way out from a start that is nearer to something than allowed."""
        limits = []
        for limit in self.limits:
            has = float(self.discs.clearance(limit.field, np.array(start)))
            if has < limit.gap:
                eased = max(has - SWING, min(has - GRID_ERROR, SCALLOP))
                limit = limit._replace(start=start, eased=eased)
            limits.append(limit)
        return replace(self, limits=tuple(limits))
