"""Lines, arcs and pivots, and the strokes that they add up to."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.strokes import Floats, Kind, State, Stroke
from behaviours.mowing.planning.vehicle import SAMPLE_STEP, Poses, Vehicle

PIVOT = 0  # as a direction
SHORTEST = 1e-3  # m; a shorter move is made, but gets no sample of its own


class Move(NamedTuple):
    """From `start`, by `length` metres of the leading axle, or radians of a pivot."""

    start: State
    direction: int
    curvature: float
    length: float
    kind: Kind = Kind.TURN
    is_work: bool = False

    def end(self, vehicle: Vehicle) -> State:
        if self.direction == PIVOT:
            return self.start._replace(heading=self.start.heading + self.length)
        moved = vehicle.advance(np.array(self.start), self.direction, self.curvature, self.length)
        return State(*moved.tolist())


class Samples(NamedTuple):
    """One stroke's poses, and the move that leads on from each."""

    poses: Poses
    moves: list[Move]
    owners: list[int]


def sampled(vehicle: Vehicle, moves: Sequence[Move]) -> list[Samples]:
    strokes = []
    for direction, group in groupby(moves, key=lambda move: move.direction):
        driven = [move for move in group if move.length > SHORTEST]
        if direction == PIVOT or not driven:
            continue
        lengths = np.array([move.length for move in driven])
        counts = np.ceil(lengths / SAMPLE_STEP - 1e-9).astype(int)
        owners = np.append(np.repeat(np.arange(len(driven)), counts), len(driven) - 1)
        steps = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        starts = np.array([move.start for move in driven]).T[:, owners]
        curvatures = np.array([move.curvature for move in driven])[owners]
        poses = vehicle.advance(starts, direction, curvatures, steps * (lengths / counts)[owners])
        strokes.append(Samples(poses, driven, owners.tolist()))
    return strokes


def as_stroke(samples: Samples) -> Stroke:
    """With the cutter off."""
    x, y, heading, joint = samples.poses
    curvature: Floats = np.array([move.curvature for move in samples.moves])[samples.owners]
    kind = np.array([move.kind for move in samples.moves], np.int8)[samples.owners]
    heading = heading - math.tau * round(heading[0] / math.tau)
    direction = samples.moves[0].direction
    return Stroke(direction, x, y, heading, joint, curvature, np.zeros(len(x), bool), kind)


def marked(moves: Sequence[Move], kind: Kind, *, is_work: bool = False) -> list[Move]:
    return [move._replace(kind=kind, is_work=is_work) for move in moves]
