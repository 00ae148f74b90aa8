"""A way to one of several poses: a search, ended by a Dubins path that arrives exactly."""

import math
from collections.abc import Generator
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.costs import REVERSE_COST, cramped_cost, stop_cost
from behaviours.mowing.planning.dubins import TURNS, dubins_lengths
from behaviours.mowing.planning.goals import Goals
from behaviours.mowing.planning.moves import Move
from behaviours.mowing.planning.search import Nodes, Search
from behaviours.mowing.planning.strokes import Floats, Indices, State
from behaviours.mowing.planning.wavefront import CELL, Grid, Wave

Result = TypeVar("Result")

LIKELIEST = 8  # goals whose headings guide the search
WIDTH = 16  # nodes expanded at a time
GREED = 4.0  # on the distance to go; above the cost of reversing, so that a long way back is found
TURNING_GREED = 1.6
NEAR = 5.0  # turning radii from the goal, within which headings come to matter
FAR = 2.5  # m from the goal, beyond which the search takes long strides
FADING = 0.7  # of the greed, from one attempt to the next
ALIKE, FAILURE_COST = 0.5, 10.0  # m from a goal that was not reached, and m added to such goals
SECOND_LOOKS = 2  # expansions, counting the one that finds a way, in search of a better
SHOOTERS = 0.6 * np.linspace(0, 1, 8) ** 2  # ranks among the new nodes, of those shot from
PAIRS, SHOTS = 200, 80  # of node and goal, and the cheapest of their paths that are tried
GLIMPSES = 10  # poses along a path, checked before all of it is
POSES_AT_A_TIME = 3000  # about a millisecond's work
JOINT_TOLERANCE = 0.04  # rad


class Trapped(Exception):
    """Every state that can be reached from the start has been tried."""


class Link(NamedTuple):
    """The last move is the goal's own arc."""

    moves: list[Move]
    goal: int
    cost: float


def finished(work: Generator[None, None, Result]) -> Result:
    while True:
        try:
            next(work)
        except StopIteration as stop:
            result: Result = stop.value
            return result


def find_link(
    room: Room, grid: Grid, start: State, direction: int, goals: Goals, patience: int, attempts: int
) -> Generator[None, None, Link | None]:
    """An attempt ends after `patience` expansions that come no nearer to the goals it favours.

    The next keeps the search's tree, but favours other goals, and is less greedy.
    """
    radius = room.vehicle.radius
    search = Search(room, start, direction)
    best = yield from _shoot(room, search, np.array([0]), goals, math.inf)
    apart = np.hypot(goals.poses[0] - start.x, goals.poses[1] - start.y)
    # Little is gained by manoeuvring, over a path within one turn of the shortest conceivable.
    fair = (apart + goals.penalty + goals.length).min() + math.tau * radius
    for attempt in range(attempts):
        if best and (attempt or best.cost <= fair):
            break
        order = np.argsort(apart + goals.penalty, kind="stable")
        likeliest = goals.at(order[: 3 * LIKELIEST : 3])
        wave = yield from grid.spread(likeliest.poses, np.array(start))
        if wave is None:
            wave = yield from grid.spread(goals.poses, np.array(start))
        if wave is None:
            break
        search.steer_by(partial(_to_go, wave, likeliest, radius, GREED * FADING ** (attempt + 1)))
        nearest, idle, second_looks = math.inf, 0, 0
        while idle < patience and second_looks < SECOND_LOOKS and not (best and best.cost <= fair):
            if search.is_exhausted:
                if best:
                    return best
                raise Trapped
            striding = not idle and FAR < nearest < math.inf
            added = search.expand(WIDTH // 2 if striding else WIDTH, striding=striding)
            yield
            idle += 1
            if len(added):
                distance = wave.distance(search.nodes.poses[:, added]).min()
                nearest, idle = (distance, 0) if distance < nearest - CELL / 2 else (nearest, idle)
                shooters = added[(SHOOTERS * len(added)).astype(int)]
                bound = best.cost if best else math.inf
                best = (yield from _shoot(room, search, shooters, goals, bound)) or best
            second_looks += best is not None
        x, y, heading, _ = goals.poses[:, None] - likeliest.poses[:, :, None]
        tried = ((np.hypot(x, y) < ALIKE * (attempt + 1)) & (np.cos(heading) > 0.7)).any(axis=0)
        goals = goals._replace(penalty=goals.penalty + FAILURE_COST * tried)
    return best


def _to_go(wave: Wave, likeliest: Goals, radius: float, greed: float, nodes: Nodes) -> Floats:
    """The way round obstacles and, near a goal, the turns towards it and to its heading."""
    distance, goals = wave.distance(nodes.poses), likeliest.poses[:, :, None]
    east, north = (goals[:2] - nodes.poses[:2, None]).astype(np.float32)
    bearing = np.arctan2(north, east)
    turns = np.array([bearing - nodes.poses[2], bearing - goals[2]]) / math.tau
    turning = np.abs(turns - np.rint(turns)).sum(axis=0) * (math.tau * radius)
    direct = (
        np.sqrt(east**2 + north**2) + turning + likeliest.penalty[:, None] - likeliest.penalty.min()
    )
    nearness = np.clip(1.5 - distance / (NEAR * radius), 0, 1)
    near = np.maximum(TURNING_GREED * direct.min(axis=0), greed * distance)
    return np.asarray(
        nearness * near + (1 - nearness) * GREED * distance + cramped_cost(nodes.spare)
    )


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
    vehicle, nodes = room.vehicle, search.nodes.at(shooters)
    direction = int(goals.direction[chosen[0]])
    apart = np.hypot(*(goals.poses[:2, chosen] - nodes.poses[:2, :1])) + goals.penalty[chosen]
    chosen = chosen[np.argsort(apart, kind="stable")[: PAIRS // len(shooters)]]
    node, goal = np.repeat(np.arange(len(shooters)), len(chosen)), np.tile(chosen, len(shooters))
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
