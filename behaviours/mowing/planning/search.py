"""Hybrid A* over short arcs, forwards and back, that expands many states at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from behaviours.mowing.planning.clearance import Room
from behaviours.mowing.planning.moves import PIVOT, Move
from behaviours.mowing.planning.strokes import Flags, Floats, Indices, State
from behaviours.mowing.planning.vehicle import CORNER_STEP, Poses

# Costs are in metres of driving forwards.
REVERSE_COST = 2.0  # a metre; reversing is slow and blind
STOP_COST = 1.5  # for a cusp or a pivot
PIVOT_COST = 0.5  # a radian
STEERING_COST = 0.12  # from straight to full lock, so that paths do not weave
CRAMPED, CRAMPED_COST = 0.06, 0.5  # m of spare room, and the cost a metre of having none

# Shares of the tightest curvature, and of the longest step.
STEERING = np.array([0, 0.25, -0.25, 0.5, -0.5, 1, -1, 0, 1, -1])
EASED = slice(1, 3)  # these are made gentle enough for the tail not to swing into a wall
STRIDES = np.array([1, 1, 1, 1, 1, 1, 1, 0.35, 0.35, 0.35])
STEP = 0.3  # m
PIVOTS = np.radians([10, -10, 30, -30, 90, -90])
LONGEST_PIVOT = math.radians(170)  # so that the shorter way round is the way that was checked
OPEN = 0.12  # m of spare room, from which states are told apart more coarsely
DOUBLING = 0.7  # m driven beside a wall to double the spare room
TIGHTNESS = (0.002, 0.006, 0.02, OPEN)  # m; a state with more room is not the same as one with less
FINE, COARSE = (0.12, math.radians(8)), (0.25, math.radians(15))  # m and rad of a cell
UNDECIDED = 2  # as the direction before the first move


@dataclass
class Nodes:
    """States of the search along the last axis, each with the move that led to it."""

    poses: Poses
    parent: Indices
    direction: Indices
    curvature: Floats
    length: Floats
    pivoted: Floats
    cost: Floats
    spare: Floats
    marks: NDArray[np.uint64]  # the goal's own record of what the way here has done

    def __getitem__(self, chosen: Indices | Flags | slice) -> "Nodes":
        return Nodes(*(column[..., chosen] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.cost)


# What is left to pay from each node, given also the poses before them. It may set their marks.
Judge = Callable[[Nodes, Poses], Floats]


class Search:
    def __init__(self, room: Room, start: State, direction: int, judge: Judge, width: int) -> None:
        self._room, self._judge, self._width = room, judge, width
        self._vehicle = room.vehicle
        self.nodes = Nodes(
            np.array(start, float)[:, None],
            np.array([-1]),
            np.array([direction]),
            curvature=np.zeros(1),
            length=np.zeros(1),
            pivoted=np.zeros(1),
            cost=np.zeros(1),
            spare=room.spare(np.array(start, float)[:, None]),
            marks=np.zeros(1, np.uint64),
        )
        self.count = 1
        self._open, self._priority = np.array([0]), np.zeros(1)
        self._seen: set[int] = set()

    @property
    def is_exhausted(self) -> bool:
        return not len(self._open)

    def expand(self) -> Indices:
        """Expands the most promising nodes, and returns the new ones, best first."""
        order = np.arange(len(self._open))
        if len(order) > self._width:
            order = np.argpartition(self._priority, self._width)
        parents, rest = self._open[order[: self._width]], order[self._width :]
        children = self._children(parents)
        children.spare = self._room.spare(children.poses)
        children = children[children.spare >= 0]
        spare = children.spare
        children.cost += CRAMPED_COST * np.maximum(1 - spare / CRAMPED, 0) * np.abs(children.length)
        priority = children.cost + self._judge(children, self.nodes.poses[:, children.parent])

        cells = self._cells(children, spare)
        order = np.argsort(priority, kind="stable")
        order = order[np.sort(np.unique(cells[order], return_index=True)[1])]
        order = order[np.array([cell not in self._seen for cell in cells[order].tolist()], bool)]
        order = order[self._way_is_clear(children[order], spare[order])]
        self._seen.update(cells[order].tolist())

        added = self._add(children[order])
        self._open = np.append(self._open[rest], added)
        self._priority = np.append(self._priority[rest], priority[order])
        return added

    def moves_to(self, node: int) -> list[Move]:
        nodes, moves = self.nodes, []
        while node:
            start = State(*nodes.poses[:, nodes.parent[node]].tolist())
            shape = float(nodes.curvature[node]), float(nodes.length[node])
            moves.append(Move(start, int(nodes.direction[node]), *shape))
            node = nodes.parent[node]
        return moves[::-1]

    def _children(self, parents: Indices) -> Nodes:
        vehicle, before = self._vehicle, self.nodes[parents]
        pivots = PIVOTS if vehicle.base.can_pivot else PIVOTS[:0]
        arcs, strides = np.tile(STEERING * vehicle.curvature, (len(before), 1)), STRIDES * STEP
        gentle = np.maximum(before.spare[:, None], 1e-4) / vehicle.swing
        arcs[:, EASED] = arcs[:, EASED].clip(-gentle, gentle)
        poses = before.poses[:, :, None]
        ends = [vehicle.advance(poses, direction, arcs, strides) for direction in (1, -1)]
        ends.append(_pivoted(poses, pivots))
        direction = np.repeat([1, -1, PIVOT], [len(strides), len(strides), len(pivots)])
        curvature = np.hstack([arcs, arcs, np.zeros((len(before), len(pivots)))])
        length = np.concatenate([strides, strides, pivots])
        effort = np.concatenate([strides, REVERSE_COST * strides, PIVOT_COST * np.abs(pivots)])
        cost = (before.cost[:, None] + effort) + stop_cost(before.direction[:, None], direction)
        cost += STEERING_COST * vehicle.radius * np.abs(curvature - before.curvature[:, None])
        pivoted = np.where(direction == PIVOT, before.pivoted[:, None] + length, 0)
        parent, move = np.divmod(np.arange(cost.size), len(length))
        return Nodes(
            np.concatenate(ends, axis=2).reshape(4, -1),
            parents[parent],
            direction[move],
            curvature.ravel(),
            length[move],
            pivoted.ravel(),
            cost.ravel(),
            before.spare[parent],
            before.marks[parent],
        )

    def _cells(self, nodes: Nodes, spare: Floats) -> NDArray[np.int64]:
        is_open = spare > OPEN
        side, turn = (np.where(is_open, *sizes) for sizes in zip(COARSE, FINE, strict=True))
        x, y = nodes.poses[:2] - self.nodes.poses[:2, :1]
        cells = np.floor(x / side).astype(np.int64) * 2**17 + np.floor(y / side).astype(np.int64)
        cells = cells * 128 + (nodes.poses[2] % math.tau / turn).astype(np.int64)
        cells = cells * 32 + np.bitwise_count(nodes.marks) // 4
        return np.asarray((cells * 4 + nodes.direction + 1) * 8 + np.searchsorted(TIGHTNESS, spare))

    def _way_is_clear(self, nodes: Nodes, spare: Floats) -> Flags:
        vehicle = self._vehicle
        is_clear = np.abs(nodes.pivoted) <= LONGEST_PIVOT
        for direction in (1, -1, PIVOT):
            chosen = nodes.direction == direction
            if direction != PIVOT:  # No corner can have been far from where it ends.
                chosen &= spare < nodes.length * CORNER_STEP / vehicle.check_step
            if not chosen.any():
                continue
            starts = self.nodes.poses[:, nodes.parent[chosen], None]
            lengths = nodes.length[chosen, None]
            step = (
                CORNER_STEP / 2 / vehicle.base.radius if direction == PIVOT else vehicle.check_step
            )
            count = math.ceil(np.abs(lengths).max() / step - 1e-9)
            along = lengths * np.arange(1, max(count, 2)) / max(count, 2)
            if direction == PIVOT:
                poses = _pivoted(starts, along)
            else:
                poses = vehicle.advance(starts, direction, nodes.curvature[chosen, None], along)
            is_clear[chosen] &= self._room.spare(poses).min(axis=1) >= 0
        return is_clear

    def _add(self, more: Nodes) -> Indices:
        first, self.count = self.count, self.count + len(more)
        if self.count > len(self.nodes):
            self.nodes = self.nodes[np.minimum(np.arange(2 * self.count), first - 1)]
        for column in fields(Nodes):
            getattr(self.nodes, column.name)[..., first : self.count] = getattr(more, column.name)
        return np.arange(first, self.count)


def cramped_cost(spare: Floats) -> Floats:
    """Roughly the driving that it takes to get clear of a wall, or as close to one."""
    return np.asarray(DOUBLING * np.log2(OPEN / spare.clip(TIGHTNESS[0] / 2, OPEN)))


def stop_cost(before: Indices, after: Indices | int) -> Floats:
    return np.asarray(STOP_COST * ((before != after) & (before != PIVOT) & (before != UNDECIDED)))


def _pivoted(poses: Poses, angles: Floats) -> Poses:
    return np.asarray(poses + np.array([0, 0, 1, 0])[:, None, None] * angles)
