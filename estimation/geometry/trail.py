"""A trail: points in order, each with the direction it was reached in and its fix quality."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drivers.readings import FixQuality, TrailPoint
from estimation.geometry.frames import Origin, Points

QUALITIES = list(FixQuality)
RANK = {quality: rank for rank, quality in enumerate(QUALITIES)}


@dataclass(frozen=True, eq=False)
class Trail:
    """`direction[i]` is 1 if point i is reached forwards and -1 if backwards.

    `rank` indexes QUALITIES. Without an `origin`, the points are in the site's own frame.
    `notes` tell the user what reading the file had to decide.
    """

    xyz: NDArray[np.float64]
    direction: NDArray[np.int8]
    rank: NDArray[np.int8]
    origin: Origin | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def through(
        cls, points: ArrayLike, origin: Origin | None = None, direction: int = 1
    ) -> "Trail":
        """From rows of x, y and perhaps z."""
        given = np.asarray(points, dtype=float)
        xyz = np.zeros((len(given), 3))
        xyz[:, : given.shape[1]] = given
        return cls(xyz, np.full(len(xyz), direction, np.int8), np.zeros(len(xyz), np.int8), origin)

    @classmethod
    def of(cls, points: Sequence[TrailPoint], origin: Origin | None = None) -> "Trail":
        return cls(
            np.array([point[:3] for point in points], dtype=float).reshape(-1, 3),
            np.array([point.direction for point in points], np.int8),
            np.array([RANK[point.quality] for point in points], np.int8),
            origin,
        )

    def __len__(self) -> int:
        return len(self.xyz)

    def __iter__(self) -> Iterator[TrailPoint]:
        rows = zip(self.xyz.tolist(), self.direction.tolist(), self.rank.tolist(), strict=True)
        for (x, y, z), direction, rank in rows:
            yield TrailPoint(x, y, z, direction, QUALITIES[rank])

    @property
    def xy(self) -> Points:
        return self.xyz[:, :2]

    @cached_property
    def stations(self) -> NDArray[np.float64]:
        """Each point's distance along the trail, on the level."""
        return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(self.xy, axis=0).T))])

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @cached_property
    def cusps(self) -> NDArray[np.intp]:
        """The indices of the points where the direction changes."""
        return np.flatnonzero(self.direction[1:-1] != self.direction[2:]) + 1

    def pick(self, indices: Any) -> "Trail":
        xyz, direction, rank = self.xyz[indices], self.direction[indices], self.rank[indices]
        return replace(self, xyz=xyz, direction=direction, rank=rank)

    def at(self, stations: NDArray[np.float64]) -> "Trail":
        """New points at these distances along the trail."""
        after = np.minimum(np.searchsorted(self.stations, stations), len(self) - 1)
        xyz = np.column_stack([np.interp(stations, self.stations, axis) for axis in self.xyz.T])
        return replace(self.pick(after), xyz=xyz)

    def placed_on(self, origin: Origin) -> "Trail":
        """The same places in another origin's plane. A trail with no origin just takes it."""
        if self.origin is None:
            return replace(self, origin=origin)
        height = self.xyz[:, 2] + (self.origin.alt - origin.alt)
        xyz = np.column_stack([self.origin.carry(self.xy, origin), height])
        return replace(self, xyz=xyz, origin=origin)


class DeferredTrail(Trail):
    """Its points are gathered by whoever first looks at them, such as the thread that saves it."""

    @classmethod
    def by(cls, gather: Callable[[], Trail], origin: Origin) -> Trail:
        """Two threads may both call `gather`, so it must always give the same trail."""
        trail = object.__new__(cls)
        vars(trail).update(gather=gather, origin=origin)
        return trail

    def __getattr__(self, name: str) -> Any:
        if name not in ("xyz", "direction", "rank"):
            raise AttributeError(name)
        whole = self.gather()
        vars(self).update(xyz=whole.xyz, direction=whole.direction, rank=whole.rank)
        return vars(self)[name]
