"""The way driven so far, as a trail. It may be too long to go through in one cycle."""

import math
from collections.abc import Iterator

from estimation.estimates import Pose, Way
from estimation.geometry.frames import Origin
from estimation.geometry.trail import DeferredTrail, Trail
from estimation.geometry.trail_edits import trimmed
from estimation.position.way import LEAST_TRAVEL, SPACING, point_at

STRETCH = 300  # points that one cycle may go through; of a way, they span from 9 to 60 m
NEGLIGIBLE = 0.001  # m


class Driven:
    """From the way's point `first` up to the robot, with the hindsight that there is now.

    Whatever is driven later does not change it, so it can be read in later cycles, or on a thread.
    """

    def __init__(self, first: int, way: Way, pose: Pose) -> None:
        self._points, self._first = way.points, first
        self._shifts = way.hindsight.shifts(first, way.count) if way.hindsight else []
        last = way.points[way.count - 1]  # Only this one can still be revised.
        self._before_end, self._end = way.count - 1 - first, [last]
        east, north = pose.x - last.x, pose.y - last.y
        ahead = east * math.cos(pose.heading) + north * math.sin(pose.heading)
        is_next = math.hypot(east, north) < 2 * SPACING  # Else the fix has jumped.
        if is_next and ahead * last.direction > LEAST_TRAVEL:
            self._end.append(point_at(pose, last.direction))

    def __len__(self) -> int:
        return self._before_end + len(self._end)

    @property
    def last_step(self) -> float:
        """From the way's last point to the robot."""
        return math.dist(self._end[0][:2], self._end[-1][:2])

    def whole(self, origin: Origin) -> Trail:
        return DeferredTrail.by(lambda: self._part(0, len(self)), origin)

    def stretches(self, distance: float) -> Iterator[Trail]:
        """The last so many metres, the latest stretch first. Each ends where the last began."""
        for last in range(len(self) - 1, 0, -STRETCH):
            part = self._part(max(last - STRETCH, 0), last + 1)
            yield trimmed(part, start=part.length - distance) if distance < part.length else part
            if (distance := distance - part.length) < NEGLIGIBLE:
                return

    def _part(self, start: int, stop: int) -> Trail:
        older = self._points[self._first + start : self._first + min(stop, self._before_end)]
        trail = Trail.of([*older, *self._end[: max(stop - self._before_end, 0)]])
        if shifts := self._shifts[start:stop]:
            trail.xyz[: len(shifts), :2] += shifts
        return trail


def first_within(distance: float, way: Way) -> int:
    """A point of the way that is at least so far back, or else its first."""
    return max(way.count - math.ceil(min(distance / LEAST_TRAVEL, way.count)) - 1, 0)
