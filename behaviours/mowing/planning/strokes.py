"""What a plan is made of."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.complex128]  # x + iy
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


class State(NamedTuple):
    """The body's origin, the front body's heading, and that heading less the rear body's."""

    x: float
    y: float
    heading: float
    joint: float = 0.0


class Kind(IntEnum):
    LANE = 0
    HEADLAND = 1
    TURN = 2
    TRANSIT = 3


@dataclass(frozen=True, eq=False)
class Stroke:
    """A stretch driven without stopping. Its headings are continuous, not wrapped.

    `curvature` is the leading axle's, and holds from each sample to the next, as does `kind`.
    Its sign is a command's: that axle turns at curvature times its signed speed.
    """

    direction: int
    x: Floats
    y: Floats
    heading: Floats
    joint: Floats
    curvature: Floats
    cutting: Flags
    kind: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.x)

    def state(self, index: int) -> State:
        columns = self.x, self.y, self.heading, self.joint
        return State(*(float(column[index]) for column in columns))

    @cached_property
    def length(self) -> float:
        return float(np.hypot(np.diff(self.x), np.diff(self.y)).sum())


def runs_of(flags: Flags) -> list[tuple[int, int]]:
    """The start and stop, as of a slice, of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
