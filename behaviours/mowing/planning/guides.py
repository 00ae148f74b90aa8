"""Lines for the cutter's centre to keep to, and the parts of them that are still to be driven."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.strokes import Floats, Indices, Places
from behaviours.mowing.planning.vehicle import Poses
from estimation.geometry.frames import Points

GUIDE_STEP = 0.05  # m between a guide's points
SIGHT = np.arange(18)  # guide points, from the last nearest on, that may be the next


@dataclass(frozen=True)
class Guide:
    """Evenly spaced points, the course at each, and the side that the grass is on: +1 for left."""

    places: Places
    course: Floats
    side: int

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def inward(self) -> Places:
        return np.asarray(1j * self.side * np.exp(1j * self.course))

    def nearest(self, poses: Poses, since: Indices) -> tuple[Indices, Floats]:
        """The nearest point to each pose, and the offset from it towards the grass."""
        places, last = poses[0] + 1j * poses[1], len(self) - 1
        apart = self.places.take(since[:, None] + SIGHT, mode="clip") - places[:, None]
        index = np.minimum(since + (apart.real**2 + apart.imag**2).argmin(axis=1), last)
        seen = (places - self.places[index]) * self.inward[index].conj()
        beyond = np.maximum(np.abs(seen.imag) - GUIDE_STEP, 0) * (index < last)
        return index, np.copysign(np.hypot(seen.real, beyond), seen.real)


class Stretch(NamedTuple):
    """Points of a closed ring; the indices wrap round.

    An end is blocked if a pass broke off there, so that it is no use to join before it.
    """

    ring: Guide
    start: int
    stop: int
    start_is_blocked: bool = False
    stop_is_blocked: bool = False

    @classmethod
    def round(cls, corners: Points) -> "Stretch":
        """The whole of a ring that has the grass on its left."""
        along = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
        even = np.linspace(0, along[-1], math.ceil(along[-1] / GUIDE_STEP), endpoint=False)
        places = np.asarray(np.interp(even, along, corners @ (1, 1j)), complex)
        course = np.angle(np.roll(places, -2) - np.roll(places, 2))
        return cls(Guide(places, course, side=1), 0, len(places))

    @property
    def is_lap(self) -> bool:
        return self.stop - self.start == len(self.ring)

    def guide(self, first: int, beyond: int) -> Guide:
        """Against the ring's sense if `beyond` is the less."""
        sense = 1 if beyond > first else -1
        index, ring = np.arange(first, beyond, sense) % len(self.ring), self.ring
        return Guide(
            ring.places[index], ring.course[index] + math.pi * (sense < 0), ring.side * sense
        )

    def turned_round(self) -> "Stretch":
        count = len(self.ring)
        ends = count - self.stop, count - self.start
        return Stretch(
            self.guide(count - 1, -1), *ends, self.stop_is_blocked, self.start_is_blocked
        )
