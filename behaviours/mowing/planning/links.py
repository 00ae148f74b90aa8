"""A way to one of several poses: a search, ended by a Dubins path that arrives exactly."""

import math
from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.dubins import TURNS, dubins_lengths
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.search import REVERSE_COST, Nodes, Search, cramped_cost, stop_cost
from behaviours.mowing.planning.strokes import Floats, Indices, State
from behaviours.mowing.planning.vehicle import Poses, Vehicle
from behaviours.mowing.planning.wavefront import CELL, Grid

Result = TypeVar("Result")

WIDTH = 32  # nodes expanded at a time
GREED = 2.2  # on the distance to go; above the cost of reversing, so that a long way back is found
SHOOTERS, NEAREST_GOALS, SHOTS = 8, 24, 80  # nodes, goals and paths tried at a time
GLIMPSES = 10  # poses along a path, checked before all of it is
POSES_AT_A_TIME = 3000  # about a millisecond's work
JOINT_TOLERANCE = 0.04  # rad


class Goals(NamedTuple):
    """Each is a pose, and an arc to drive on from it; `joint`, unless NaN, must hold after that."""

    poses: Poses
    penalty: Floats
    curvature: Floats
    length: Floats
    joint: Floats
    direction: Indices

    @classmethod
    def ahead(cls, poses: Poses, penalty: Floats, length: Floats | float = 0.0) -> "Goals":
        zeros = np.zeros(len(penalty))
        return cls(poses, penalty, zeros, zeros + length, zeros + np.nan, np.ones(len(zeros), int))


class Trapped(Exception):
    """Every state that can be reached from the start has been tried."""


class Link(NamedTuple):
    """The last move is the goal's own arc."""

    moves: list[Move]
    goal: int
    cost: float


def run_ins(vehicle: Vehicle, poses: Poses, arcs: Floats, distances: Floats) -> Poses:
    """Where the vehicle was, by pose, arc and distance back, if it came forwards on that arc."""
    x, y, heading, _ = poses[..., None, None]
    turn = arcs[:, None] * distances
    chord = distances * np.sinc(turn / math.tau) * np.exp(1j * (heading - turn / 2))
    joint = arcs[:, None] * sum(vehicle.base.joint_arms) * vehicle.is_articulated * 0.9
    return np.array(np.broadcast_arrays(x - chord.real, y - chord.imag, heading - turn, joint))


def finished(work: Generator[None, None, Result]) -> Result:
    while True:
        try:
            next(work)
        except StopIteration as stop:
            result: Result = stop.value
            return result


def find_link(
    room: Room, grid: Grid, start: State, direction: int, goals: Goals, patience: int
) -> Generator[None, None, Link | None]:
    """Gives up after `patience` expansions that come no nearer to a goal."""

    def to_go(nodes: Nodes, _: Poses) -> Floats:
        assert wave
        return GREED * wave.distance(nodes.poses) + cramped_cost(nodes.spare)

    search = Search(room, start, direction, to_go, WIDTH)
    best = yield from _shoot(room, search, np.array([0]), goals, math.inf)
    apart = np.hypot(goals.poses[0] - start.x, goals.poses[1] - start.y) + goals.penalty
    # No manoeuvre beats a path that is within one turn of the shortest conceivable.
    fair = (apart + goals.length).min() + math.tau * room.vehicle.radius
    if best and best.cost <= fair:
        return best
    keen = goals.penalty <= goals.penalty.min() + math.tau * room.vehicle.radius
    wave = yield from grid.spread(goals.poses[:, keen], np.array(start))
    wave = wave or (yield from grid.spread(goals.poses, np.array(start)))
    if wave is None:
        return best
    nearest, idle, second_looks = math.inf, 0, 0
    while idle < patience and second_looks < 3 and not search.is_exhausted:
        added = search.expand()
        yield
        idle += 1
        if not len(added):
            continue
        distance = wave.distance(search.nodes.poses[:, added]).min()
        if distance < nearest - CELL / 2:
            nearest, idle = distance, 0
        shooters = added[:: math.ceil(len(added) / SHOOTERS)]
        bound = best.cost if best else math.inf
        best = (yield from _shoot(room, search, shooters, goals, bound)) or best
        second_looks += best is not None
        if best and best.cost <= fair:
            break
    if best is None and search.is_exhausted:
        raise Trapped
    return best


def _shoot(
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
    vehicle, nodes = room.vehicle, search.nodes[shooters]
    direction = int(goals.direction[chosen[0]])
    apart = np.hypot(*(goals.poses[:2, chosen] - nodes.poses[:2, :1])) + goals.penalty[chosen]
    chosen = chosen[np.argsort(apart, kind="stable")[: NEAREST_GOALS * SHOOTERS // len(nodes)]]
    node, goal = np.repeat(np.arange(len(nodes)), len(chosen)), np.tile(chosen, len(nodes))
    starts = np.array(vehicle.leading_axle(nodes.poses, direction))[:, node]
    ends = np.array(vehicle.leading_axle(goals.poses[:, goal], direction))
    # Backwards is forwards with the world turned half round and the turns mirrored.
    parts = dubins_lengths(direction * (ends - starts)[:2], starts[2], ends[2], vehicle.radius)
    cost = (parts.sum(axis=0) + goals.length[goal]) * (1 if direction > 0 else REVERSE_COST)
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
        return np.asarray(shots[room.spare(poses).min(axis=1) >= 0])

    shots = np.flatnonzero(~(np.abs(knots[3, 4] - goals.joint[goal[pair]]) > JOINT_TOLERANCE))
    shots = are_clear(shots, np.linspace(0, 1, GLIMPSES + 1)[1:])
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
