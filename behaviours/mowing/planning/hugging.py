"""Driving as near to a line as the body and its steering allow, by dynamic programming."""

import math
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.clearance import ROOM_TO_LEAVE, Room
from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.guides import GUIDE_STEP, Guide
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.strokes import Floats, Indices, State
from behaviours.mowing.planning.vehicle import Poses, Vehicle

OFFSETS_KEPT = np.array([0, 0.5, 1])  # the shares of its offset that each pursuit aims to keep
# By direction: shares of full lock, added to the last pursuit. A dragged nose needs a light hand.
NUDGES = {
    1: np.array([0.12, -0.12, 0.45, -0.45]),
    -1: np.array([0.04, -0.04, 0.12, -0.12, 0.45, -0.45]),
}
# Costs are in m² of grass missed.
OUTSIDE_COST = 0.3  # of the cost of the same offset inside: it is cut already, but wastes width
STEERING_COST = 0.002  # from straight to full lock
WORTH = 0.4  # for each metre of the guide passed
STRAIGHT_BEHIND = 0.003  # where the way ahead is straight, no dearer state than this is kept
STRAIGHT = 0.02  # rad of bending, over the next few turning radii, that calls for no foresight
OFFSET_BAND, ANGLE_BAND = 0.005, 0.025  # m and rad; the bands widen as the squares
MOST_ASKEW = math.radians(100)
CREEP = 0.01  # m at a time, at the end of a pass
SETTLING = {1: 0.12, -1: 0.015}  # by direction, m nearer that it must come for each metre driven


class Manner(NamedTuple):
    """Metres between two choices of steering, and the offset at which a pass is broken off."""

    step: float
    most_offset: float
    direction: int = 1


def hug(
    ground: Ground, room: Room, guide: Guide, start: State, manner: Manner
) -> tuple[list[Move], int]:
    """Along the guide from near its start, and the index of the last point passed."""
    vehicle, last, (step, most_offset, direction) = ground.vehicle, len(guide) - 1, manner
    bending = np.cumsum(np.abs(np.diff(np.unwrap(guide.course), prepend=guide.course[0])))
    foresight = round((2 * vehicle.radius + ground.base.length) / GUIDE_STEP)
    checks = np.linspace(0, step, math.ceil(step / vehicle.check_step - 1e-9) + 1)[1:]
    poses = np.array(start)[:, None]
    index, offset = guide.nearest(poses, np.zeros(1, int))
    leeway, curvature, cost = abs(offset[0]) + 0.1, np.zeros(1), np.zeros(1)
    layers: list[tuple[Poses, Indices, Floats]] = []
    best = 0.0, 0, 0, 0  # score, layers, state and guide point

    while len(index) and len(layers) * step < 2 * last * GUIDE_STEP + 1:
        choices = _steering(vehicle, guide, poses, index, offset, manner)
        rays = vehicle.advance(poses[:, :, None, None], direction, choices[..., None], checks)
        spare = room.spare(rays, enough=ROOM_TO_LEAVE)
        parent, choice = np.nonzero(((spare >= 0) & ground.may_cut(rays)).all(axis=-1))
        arcs, ends = choices[parent, choice], rays[:, parent, choice, -1]

        index, offset = guide.nearest(ends, index[parent])
        facing = math.pi if direction > 0 else 0
        askew = (ends[2] - guide.course[index] + facing) % math.tau - math.pi
        cost = cost[parent] + step * np.maximum(offset, -OUTSIDE_COST * offset)
        cost += STEERING_COST * vehicle.radius * np.abs(arcs - curvature[parent])
        leeway = max(leeway - SETTLING[direction] * step, most_offset)
        order = np.flatnonzero((np.abs(askew) < MOST_ASKEW) & (np.abs(offset) < leeway))
        if not len(order):
            break
        order = order[np.argsort(cost[order], kind="stable")]
        leader = order[0]
        is_straight = (
            bending[min(index[leader] + foresight, last)] - bending[index[leader]] < STRAIGHT
        )
        if is_straight and abs(offset[leader]) < OFFSET_BAND and abs(askew[leader]) < ANGLE_BAND:
            order = order[cost[order] <= cost[leader] + STRAIGHT_BEHIND]
        bands = _band(offset[order], OFFSET_BAND) * 64 + _band(askew[order], ANGLE_BAND)
        order = order[np.unique(bands, return_index=True)[1]]

        order = order[np.argsort(index[order] == last, kind="stable")]
        layers.append((poses, parent[order], arcs[order]))
        scores = WORTH * GUIDE_STEP * index[order] - cost[order]
        scores[spare[parent[order], choice[order], -1] < ROOM_TO_LEAVE] = -np.inf
        if scores[top := int(scores.argmax())] > best[0]:
            best = scores[top], len(layers), top, int(index[order[top]])
        order = order[index[order] < last]
        poses, curvature = ends[:, order], arcs[order]
        index, offset, cost = index[order], offset[order], cost[order]

    _, depth, state, reached = best
    moves = []
    for starts, parents, arcs in reversed(layers[:depth]):
        arc, state = float(arcs[state]), int(parents[state])
        moves.append(Move(State(*starts[:, state].tolist()), direction, arc, step))
    moves.reverse()
    if moves and reached < last:
        moves += _creep(ground, room, moves[-1])
    return moves, reached


def _creep(ground: Ground, room: Room, last: Move) -> list[Move]:
    """What there is still room for of one more step, straight on into a corner."""
    vehicle = ground.vehicle
    start, along = last.end(vehicle), np.arange(CREEP, last.length, CREEP)
    poses = vehicle.advance(np.array(start), last.direction, 0.0, along)
    count = np.logical_and.accumulate(
        (room.spare(poses) >= ROOM_TO_LEAVE) & ground.may_cut(poses)
    ).sum()
    return [Move(start, last.direction, 0.0, float(along[count - 1]))] if count else []


def _steering(
    vehicle: Vehicle, guide: Guide, poses: Poses, index: Indices, offset: Floats, manner: Manner
) -> Floats:
    """The curvatures to try from each pose: pursuits, which are smooth, and some bolder ones."""
    x, y, heading = vehicle.leading_axle(poses, manner.direction)
    lead = sum(vehicle.base.joint_arms) * (vehicle.is_articulated and manner.direction < 0)
    ahead = index + round((2 * manner.step + lead) / GUIDE_STEP)
    point = np.minimum(ahead, len(guide) - 1)
    aside = (
        offset[:, None] * OFFSETS_KEPT - (1j * guide.side * GUIDE_STEP * (ahead - point))[:, None]
    )
    aims = (guide.places[point] - x - 1j * y)[:, None] + aside * guide.inward[point, None]
    seen = aims * np.exp(-1j * heading)[:, None]
    pursuits = 2 * seen.imag / (seen.real**2 + seen.imag**2 + 1e-6)
    tightest = vehicle.curvature
    pursuits = pursuits.clip(-tightest, tightest)
    choices = np.concatenate(
        [pursuits, pursuits[:, -1:] + NUDGES[manner.direction] * tightest], axis=1
    )
    return np.asarray(choices.clip(-tightest, tightest))


def _band(values: Floats, first: float) -> Indices:
    return np.asarray(np.copysign(np.sqrt(np.abs(values) / first), values), np.intp)
