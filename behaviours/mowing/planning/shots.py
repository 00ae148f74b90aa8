"""Dubins paths from a search's nodes, which arrive at a goal exactly."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.costs import stop_cost
from behaviours.mowing.planning.dubins import TURNS, dubins_lengths
from behaviours.mowing.planning.goals import Goals
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.search import Search
from behaviours.mowing.planning.strokes import Floats, Indices, State

PAIRS, SHOTS = 200, 80  # of node and goal, and the cheapest of their paths that are tried
GLIMPSES = np.linspace(0, 1, 11)[1:]  # shares of a path, checked before all of it is
POSES_AT_A_TIME = 3000  # about a millisecond's work
JOINT_TOLERANCE = 0.04  # rad


class Link(NamedTuple):
    """The last move is the goal's own arc."""

    moves: list[Move]
    goal: int
    cost: float


def shoot(
    room: Room, search: Search, shooters: Indices, goals: Goals, bound: float
) -> Generator[None, None, Link | None]:
    """The cheapest legal Dubins path from one of the nodes, if it costs less than `bound`."""
    best = None
    for direction in (1, -1):
        chosen = np.flatnonzero(goals.direction == direction)
        if len(chosen):
            link = yield from _shoot_one_way(room, search, shooters, goals, chosen, bound)
            if link:
                best, bound = link, link.cost
            yield
    return best


def _shoot_one_way(
    room: Room, search: Search, shooters: Indices, goals: Goals, chosen: Indices, bound: float
) -> Generator[None, None, Link | None]:
    vehicle, nodes = room.vehicle, search.nodes.at(shooters)
    direction = int(goals.direction[chosen[0]])
    apart = np.hypot(*(goals.poses[:2, chosen] - nodes.poses[:2, :1])) + goals.penalty[chosen]
    chosen = chosen[np.argsort(apart, kind="stable")[: PAIRS // len(shooters)]]
    node, goal = np.repeat(np.arange(len(shooters)), len(chosen)), np.tile(chosen, len(shooters))
    starts = np.array(vehicle.leading_axle(nodes.poses, direction))[:, node]
    ends = np.array(vehicle.leading_axle(goals.poses[:, goal], direction))
    # Backwards is forwards with the world turned half round and the turns mirrored.
    parts = dubins_lengths(direction * (ends - starts)[:2], starts[2], ends[2], vehicle.radius)
    cost = (parts.sum(axis=0) + goals.length[goal]) * (1 if direction > 0 else search.reverse_cost)
    cost += (nodes.cost + stop_cost(nodes.direction, direction))[node] + goals.penalty[goal]
    order = np.argsort(cost, axis=None, kind="stable")[:SHOTS]
    kind, pair = np.divmod(order[cost.ravel()[order] < bound], len(node))
    if not len(pair):
        return None

    lengths = np.vstack([parts[:, kind, pair], goals.length[goal[pair]]])
    arcs = np.vstack([TURNS[kind].T * vehicle.curvature * direction, goals.curvature[goal[pair]]])
    knots = np.empty((4, 5, len(pair)))
    knots[:, 0] = nodes.poses[:, node[pair]]
    for part in range(4):
        knots[:, part + 1] = vehicle.advance(knots[:, part], direction, arcs[part], lengths[part])
    reached = np.vstack([np.zeros(len(pair)), np.cumsum(lengths, axis=0)])

    def are_clear(shots: Indices, shares: Floats) -> Indices:
        along, shot = reached[4, shots, None] * shares, shots[:, None]
        part = (along > reached[1:4, shot]).sum(axis=0)
        poses = vehicle.advance(
            knots[:, part, shot], direction, arcs[part, shot], along - reached[part, shot]
        )
        return np.asarray(shots[room.spare(poses, enough=0).min(axis=1) >= 0])

    shots = np.flatnonzero(~(np.abs(knots[3, 4] - goals.joint[goal[pair]]) > JOINT_TOLERANCE))
    # A corner's path has a kink wherever the curvature changes, so those poses are checked too.
    shots = shots[room.spare(knots[:, 1:, shots], enough=0).min(axis=0) >= 0]
    shots = are_clear(shots, GLIMPSES) if len(shots) else shots
    while len(shots):
        count = math.ceil(reached[4, shots].max() / vehicle.check_step) + 1
        batch, shots = np.split(shots, [max(POSES_AT_A_TIME // 4 // count, 1)])
        for first in range(0, count, POSES_AT_A_TIME):
            yield
            steps = np.arange(first, min(first + POSES_AT_A_TIME, count))
            batch = are_clear(batch, (steps + 1) / count)
        for shot in batch[:1]:
            moves = search.moves_to(int(shooters[node[pair[shot]]]))
            for part in range(4):
                shape = float(arcs[part, shot]), float(lengths[part, shot])
                moves.append(Move(State(*knots[:, part, shot].tolist()), direction, *shape))
            return Link(moves, int(goal[pair[shot]]), float(cost[kind[shot], pair[shot]]))
    return None
