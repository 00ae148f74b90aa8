"""Driving as near to a line as the body and its steering allow, by dynamic programming."""

import math
from dataclasses import dataclass

import numpy as np

from behaviours.mowing.planning.clearance import ROOM_TO_LEAVE, Room
from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.strokes import Floats, Indices, Places, State
from behaviours.mowing.planning.vehicle import Poses

GUIDE_STEP = 0.05  # m between a guide's points
STEP = 0.2  # m driven between two choices of steering
SIGHT = np.arange(0, 16)  # guide points, ahead of the last nearest, that may be the next
PURSUIT = 10  # guide points ahead that are aimed at
OFFSETS_KEPT = np.array([0, 0.6, 1])  # the shares of its offset that each pursuit aims to keep
NUDGES = np.array([0.1, -0.1])  # shares of full lock, added to the last pursuit
STEERING = np.array([0.4, -0.4, 1, -1])  # shares of full lock
# Costs are in m² of grass missed.
OUTSIDE_COST = 0.3  # of the cost of the same offset inside: it is cut already, but wastes width
STEERING_COST = 0.002  # from straight to full lock
WORTH = 0.4  # for each metre of the guide passed
FAR_BEHIND, STRAIGHT_BEHIND = 1.5, 0.004  # dearer states than this, over the best, are dropped
STRAIGHT = 0.02  # rad of bending, over the next few turning radii, that calls for no foresight
OFFSET_BAND, ANGLE_BAND = 0.005, 0.025  # m and rad; the bands widen as the squares
MOST_ASKEW = math.radians(100)


@dataclass(frozen=True)
class Guide:
    """Evenly spaced points, the course at each, and the side that the grass is on: +1 for left."""

    places: Places
    course: Floats
    side: int

    def __len__(self) -> int:
        return len(self.places)

    @property
    def inward(self) -> Places:
        return np.asarray(1j * self.side * np.exp(1j * self.course))


def hug(ground: Ground, room: Room, guide: Guide, start: State) -> tuple[list[Move], int]:
    """Forwards along the guide from near its start, and the index of the last point passed."""
    vehicle, last, inward = ground.vehicle, len(guide) - 1, guide.inward
    aims = np.append(
        guide.places,
        guide.places[-1] + np.exp(1j * guide.course[-1]) * GUIDE_STEP * np.arange(1, PURSUIT + 1),
    )
    bending = np.cumsum(np.abs(np.diff(np.unwrap(guide.course), prepend=guide.course[0])))
    foresight = round((2 * vehicle.radius + ground.base.length) / GUIDE_STEP)
    checks = np.linspace(0, STEP, math.ceil(STEP / vehicle.check_step - 1e-9) + 1)[1:-1]
    poses, index = np.array(start)[:, None], np.zeros(1, int)
    offset, curvature, cost = np.zeros((3, 1))
    layers: list[tuple[Poses, Indices, Floats]] = []
    best = 0.0, 0, 0, 0  # score, layers, state and guide point

    while len(index) and len(layers) * STEP < 2 * last * GUIDE_STEP + 1:
        kept = offset[:, None] * OFFSETS_KEPT * inward[np.minimum(index + PURSUIT, last), None]
        choices = _steering(poses, aims[index + PURSUIT, None] + kept, vehicle.curvature)
        parent, arcs = np.repeat(np.arange(len(index)), choices.shape[1]), choices.ravel()
        ends = vehicle.advance(poses[:, parent], 1, arcs, STEP)
        spare = room.spare(ends)
        legal = (spare >= 0) & ground.may_cut(ends)
        parent, arcs, ends, spare = parent[legal], arcs[legal], ends[:, legal], spare[legal]

        index, offset = _nearest(guide, inward, ends, index[parent])
        askew = (ends[2] - guide.course[index] + math.pi) % math.tau - math.pi
        cost = cost[parent] + STEP * np.maximum(offset, -OUTSIDE_COST * offset)
        cost += STEERING_COST * vehicle.radius * np.abs(arcs - curvature[parent])
        bands = _band(offset, OFFSET_BAND) * 64 + _band(askew, ANGLE_BAND)
        order = np.lexsort((cost, bands))
        order = order[
            (np.abs(askew) < MOST_ASKEW)[order] & (np.abs(offset) < vehicle.radius + 0.2)[order]
        ]
        order = order[bands[order] != np.append([0.5, 0.5], bands[order])[:-2]]  # Two of a band.
        between = vehicle.advance(poses[:, parent[order], None], 1, arcs[order, None], checks)
        order = order[((room.spare(between) >= 0) & ground.may_cut(between)).all(axis=1)]
        if not len(order):
            break
        order = order[bands[order] != np.append(0.5, bands[order])[:-1]]
        leader = order[cost[order].argmin()]
        at = index[leader]
        is_easy = bending[min(at + foresight, last)] - bending[at] < STRAIGHT
        is_easy &= abs(offset[leader]) < OFFSET_BAND and abs(askew[leader]) < ANGLE_BAND
        order = order[cost[order] <= cost[leader] + (STRAIGHT_BEHIND if is_easy else FAR_BEHIND)]

        order = order[np.argsort(index[order] == last, kind="stable")]
        layers.append((poses, parent[order], arcs[order]))
        scores = WORTH * GUIDE_STEP * index[order] - cost[order]
        scores[spare[order] < ROOM_TO_LEAVE] = -np.inf
        if scores.max() > best[0]:
            best = (
                scores.max(),
                len(layers),
                int(scores.argmax()),
                int(index[order[scores.argmax()]]),
            )
        order = order[index[order] < last]
        poses, curvature = ends[:, order], arcs[order]
        index, offset, cost = index[order], offset[order], cost[order]

    _, depth, state, reached = best
    moves = []
    for starts, parents, arcs in reversed(layers[:depth]):
        arc, state = float(arcs[state]), int(parents[state])
        moves.append(Move(State(*starts[:, state].tolist()), 1, arc, STEP))
    return moves[::-1], reached


def _steering(poses: Poses, aims: Places, tightest: float) -> Floats:
    """The curvatures to try from each pose: pursuits, which are smooth, and some bolder ones."""
    seen = (aims - (poses[0] + 1j * poses[1])[:, None]) * np.exp(-1j * poses[2])[:, None]
    pursuits = 2 * seen.imag / np.maximum(np.abs(seen) ** 2, 1e-6)
    bold = np.broadcast_to(STEERING * tightest, (len(seen), len(STEERING)))
    choices = np.hstack([pursuits, pursuits[:, -1:] + NUDGES * tightest, bold])
    return np.asarray(choices.clip(-tightest, tightest))


def _nearest(guide: Guide, inward: Places, poses: Poses, since: Indices) -> tuple[Indices, Floats]:
    """The guide's nearest point to each pose, and the offset from it towards the grass."""
    places = poses[0] + 1j * poses[1]
    ahead = np.minimum(since[:, None] + SIGHT, len(guide) - 1)
    apart = guide.places[ahead] - places[:, None]
    index = np.minimum(since + (apart.real**2 + apart.imag**2).argmin(axis=1), len(guide) - 1)
    seen = (places - guide.places[index]) * inward[index].conj()
    beyond = np.maximum(np.abs(seen.imag) - GUIDE_STEP, 0) * (index < len(guide) - 1)
    return index, np.copysign(np.hypot(seen.real, beyond), seen.real)


def _band(values: Floats, first: float) -> Indices:
    return np.asarray(np.copysign(np.sqrt(np.abs(values) / first), values), np.intp)
