"""Hybrid A* over arcs and pivots, that expands many states at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from behaviours.mowing.planning import costs
from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.moves import PIVOT, Move
from behaviours.mowing.planning.strokes import Floats, Indices, State
from behaviours.mowing.planning.vehicle import CORNER_STEP, Poses

Marks = NDArray[np.uint64]  # a bit for each thing of the caller's that has been passed over

STEERING = np.array([0.3, -0.3, 0, 1, -1])  # shares of full lock
EASED = slice(0, 2)  # these are made gentle enough for the tail not to swing into a wall
STRIDE = 0.55  # body lengths
LONG_STRIDE = 1.3  # m, while the goal is far off
SHORT_STRIDE = 0.35  # of the whole; an arc ends there, and at its end or where it is blocked
PIVOTS = (0.12, 0.33, 0.66, 1)  # shares of a right angle
LONGEST_PIVOT = math.radians(170)  # so that the shorter way round is the way that was checked
CRAMPED_SHARE = 0.15  # of the cost of being cramped, paid for each metre of it
TIGHTNESS = (0.004, 0.02, costs.OPEN)  # m; a state with more room is not the same as one with less
CELL = np.array([0.12, 0.12, 0.15, 0.25])  # m within which states are the same, by tightness
CELL_TURN = np.radians([6, 8, 10, 15])


class Nodes(NamedTuple):
    """States of the search along the last axis, each with the move that led to it."""

    poses: Poses
    spare: Floats
    parent: Indices
    direction: Indices
    curvature: Floats
    length: Floats
    pivoted: Floats
    cost: Floats
    marks: Marks

    def at(self, chosen: Indices) -> "Nodes":
        return Nodes._make(column.take(chosen, axis=-1) for column in self)


class Search:
    """`marker` gives each pose's marks, which the nodes beyond it inherit."""

    def __init__(
        self,
        room: Room,
        start: State,
        direction: int,
        marker: Callable[[Poses], Marks] | None = None,
        reverse_cost: float = costs.REVERSE_COST,
    ) -> None:
        self._room, self._vehicle = room, room.vehicle
        self._marker, self.reverse_cost = marker, reverse_cost
        self._judge: Callable[[Nodes], Floats] = lambda nodes: 0 * nodes.cost
        poses, zero = np.array(start, float)[:, None], np.zeros(1)
        came = np.array([-1]), np.array([direction])
        self.nodes = Nodes(
            poses, room.spare(poses), *came, zero, zero, zero, zero, np.zeros(1, np.uint64)
        )
        self._count = 1
        self._open, self._priority = np.array([0]), zero
        self._seen: set[int] = set()
        base = room.vehicle.base
        self._along = _steps(STRIDE * base.length, room.vehicle.check_step)
        self._far = _steps(max(LONG_STRIDE, base.length), room.vehicle.check_step)
        self._round = _steps(math.pi / 2, CORNER_STEP / base.radius)

    @property
    def is_exhausted(self) -> bool:
        return not len(self._open)

    def steer_by(self, judge: Callable[[Nodes], Floats]) -> None:
        """`judge` guesses what is left to pay from each node."""
        waiting = self.nodes.at(self._open)
        self._judge, self._priority = judge, waiting.cost + judge(waiting)

    def expand(self, width: int, *, striding: bool = False) -> Indices:
        """Expands the most promising nodes, and returns the new ones, best first."""
        order = np.argsort(self._priority, kind="stable")
        parents, rest = self._open[order[:width]], order[width:]
        children = self._driven(parents, self._far if striding else self._along)
        if self._vehicle.base.can_pivot:
            pairs = zip(children, self._pivoted(parents), strict=True)
            children = Nodes(*(np.concatenate(pair, axis=-1) for pair in pairs))
        priority = children.cost + self._judge(children)

        order, seen, fresh = np.argsort(priority, kind="stable"), self._seen, []
        for child, cell in zip(order.tolist(), self._cells(children)[order].tolist(), strict=True):
            if cell not in seen:
                seen.add(cell)
                fresh.append(child)
        chosen = np.array(fresh, int)
        added = self._add(children.at(chosen))
        self._open = np.concatenate([self._open[rest], added])
        self._priority = np.concatenate([self._priority[rest], priority[chosen]])
        return added

    def moves_to(self, node: int) -> list[Move]:
        nodes, moves = self.nodes, []
        while node:
            start = State(*nodes.poses[:, nodes.parent[node]].tolist())
            shape = float(nodes.curvature[node]), float(nodes.length[node])
            moves.append(Move(start, int(nodes.direction[node]), *shape))
            node = nodes.parent[node]
        return moves[::-1]

    def _driven(self, parents: Indices, along: Floats) -> Nodes:
        vehicle, nodes = self._vehicle, self.nodes
        arcs = STEERING * np.full((len(parents), 1), vehicle.curvature)
        gentle = np.maximum(nodes.spare[parents, None], 1e-4) / vehicle.swing
        arcs[:, EASED] = np.minimum(np.maximum(arcs[:, EASED], -gentle), gentle)
        starts = nodes.poses[:, parents, None, None]
        rays = [vehicle.advance(starts, way, arcs[..., None], along) for way in (1, -1)]
        ray, step, poses, spare, marks = self._ends(np.stack(rays, axis=1), (SHORT_STRIDE, 1))
        way, ray = np.divmod(ray, arcs.size)
        parent, curvature, length = parents[ray // len(STEERING)], arcs.take(ray), along[step]
        direction = 1 - 2 * way
        rate = 1 + (self.reverse_cost - 1) * way + CRAMPED_SHARE * costs.cramped_cost(spare)
        cost = (
            nodes.cost[parent] + rate * length + costs.stop_cost(nodes.direction[parent], direction)
        )
        cost += costs.STEERING_COST * vehicle.radius * np.abs(curvature - nodes.curvature[parent])
        marks |= nodes.marks[parent]
        return Nodes(poses, spare, parent, direction, curvature, length, 0 * cost, cost, marks)

    def _pivoted(self, parents: Indices) -> Nodes:
        nodes, angles = self.nodes, np.array([self._round, -self._round])
        rays = nodes.poses[:, parents, None, None] + np.multiply.outer([0, 0, 1, 0], angles[None])
        ray, step, poses, spare, _ = self._ends(rays, PIVOTS)
        parent, angle, direction = (
            parents[ray // 2],
            angles[ray % 2, step],
            np.full(len(ray), PIVOT),
        )
        cost = nodes.cost[parent] + costs.PIVOT_COST * np.abs(angle)
        cost += costs.stop_cost(nodes.direction[parent], PIVOT)
        pivoted = nodes.pivoted[parent] + angle
        children = Nodes(
            poses, spare, parent, direction, 0 * cost, angle, pivoted, cost, nodes.marks[parent]
        )
        return children.at(np.flatnonzero(np.abs(pivoted) <= LONGEST_PIVOT))

    def _ends(
        self, rays: Poses, shares: tuple[float, ...]
    ) -> tuple[Indices, Indices, Poses, Floats, Marks]:
        """Each ray's poses at these shares of its length, or at its last legal step before one."""
        count = rays.shape[-1]
        rays = rays.reshape(4, -1, count)
        spare = self._room.spare(rays)
        is_legal = np.logical_and.accumulate(spare >= 0, axis=1)
        is_end = is_legal.copy()
        is_end[:, :-1] &= ~is_legal[:, 1:]
        stops = [round(share * count) - 1 for share in shares]
        is_end[:, stops], is_end[:, 0] = is_legal[:, stops], False
        ray, step = np.nonzero(is_end)
        marks = np.zeros(len(ray), np.uint64)
        if self._marker:
            marks = np.bitwise_or.accumulate(self._marker(rays), axis=1)[ray, step]
        return ray, step, rays[:, ray, step], spare[ray, step], marks

    def _cells(self, nodes: Nodes) -> Indices:
        tightness = np.searchsorted(TIGHTNESS, nodes.spare)
        x, y = np.rint((nodes.poses[:2] - self.nodes.poses[:2, :1]) / CELL[tightness])
        cells = (x * 2**15 + y) * 64 + np.floor(nodes.poses[2] % math.tau / CELL_TURN[tightness])
        cells = cells * 32 + np.bitwise_count(nodes.marks) // 4
        return np.asarray((cells * 3 + nodes.direction) * 4 + tightness, np.intp)

    def _add(self, more: Nodes) -> Indices:
        first, self._count = self._count, self._count + len(more.cost)
        if self._count > len(self.nodes.cost):
            self.nodes = self.nodes.at(np.minimum(np.arange(3 * self._count), first - 1))
        for column, values in zip(self.nodes, more, strict=True):
            column[..., first : self._count] = values
        return np.arange(first, self._count)


def _steps(length: float, longest: float) -> Floats:
    count = max(math.ceil(length / longest), 6)
    return np.asarray(np.arange(1, count + 1) * (length / count), float)
