"""Going back the way the robot came."""

import math
from dataclasses import replace

from behaviours.leaf import Reads, Status
from behaviours.node import Progress
from behaviours.trail.course import Course, drivable
from behaviours.trail.tracking_leaf import TrackingLeaf, TrackingSettings
from behaviours.trail.way import Driven, first_within
from drivers.units import Length
from estimation.estimates import POSE, WAY
from estimation.geometry.trail import Trail
from estimation.geometry.trail_edits import reversed_trail

NOWHERE = 0.05  # m
STILL_THERE = 0.5  # m


class Retrace(TrackingLeaf):
    """Go back along the way driven so far: all of it, or the last `distance`.

    A base that can pivot turns round, so that its laser sees the way, unless told `backwards`.

    retrace: {distance: 10 m}
    """

    class Settings(TrackingSettings):
        distance: Length | None = None
        """By default, all of it."""
        backwards: bool = False
        """Reverse, rather than turn round."""

    settings: Settings
    pose = Reads(POSE)
    way = Reads(WAY)
    _join_at: float | None = None  # the station from a checkpoint, until it has been laid out

    def start(self) -> None:
        if self.tracker and self.tracker.distance_from(self.pose) < STILL_THERE:
            return  # A second attempt must not retrace the first.
        self._set_out(self.way.count)

    def progress(self) -> Progress:
        station = self.tracker.stepped_back(0.0) if self.tracker else 0.0
        return {"points": self._points, "station": self._join_at or station}

    def take_up(self, progress: Progress) -> None:
        self._set_out(min(int(progress["points"]), self.way.count))
        self._join_at = float(progress["station"])

    def step(self) -> Status:
        if (tracker := self.tracker) is None:
            return Status.SUCCESS
        has_grown = self._lay_more(tracker.course)
        if self._join_at is not None:
            if has_grown:
                self.feedback_message = "laying out the way"
                return Status.RUNNING
            tracker.join(self.pose, min(self._join_at, tracker.course.length))
            self._join_at = None
        status = self.track(tracker, self.pose)
        if status is Status.SUCCESS:
            self.tracker = None
        return status

    def _set_out(self, points: int) -> None:
        """Back along the way's first so many points."""
        self._points, self.tracker, self._join_at = points, None, None
        way, distance = replace(self.way, count=points), self.settings.distance or math.inf
        self._stretches = Driven(first_within(distance, way), way, self.pose).stretches(distance)
        nearest = next(self._stretches, None)
        if nearest and nearest.length >= NOWHERE:
            course = Course(self._back_along(nearest), self.context.setup.robot.base)
            self.tracker = self.new_tracker(course, self.settings)

    def _lay_more(self, course: Course) -> bool:
        """A stretch a cycle keeps far ahead of the robot. False once it has all been laid."""
        if (stretch := next(self._stretches, None)) is None:
            return False
        back = self._back_along(stretch)
        for (x, y), direction in zip(back.xy.tolist(), back.direction.tolist(), strict=True):
            course.append(x, y, direction)
        return True

    def _back_along(self, stretch: Trail) -> Trail:
        base, back = self.context.setup.robot.base, reversed_trail(stretch, backwards=True)
        if base.can_pivot and not self.settings.backwards:
            back = replace(back, direction=abs(back.direction))
        return drivable(back, base)
