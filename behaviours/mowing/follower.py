"""Drives an itinerary, run after run."""

import math
from dataclasses import replace

from behaviours.mowing.itinerary import Itinerary, RunCourse
from behaviours.trail.guidance import Guidance
from behaviours.trail.steering import Steering
from behaviours.trail.tracker import Tracker
from drivers.robot import Base
from estimation.estimates import Pose


class Follower:
    """`sample` is the one that the robot is abreast of."""

    _course: RunCourse
    _tracker: Tracker
    _cuts: bool

    def __init__(
        self, itinerary: Itinerary, sample: int, base: Base, law: Steering, speed: float
    ) -> None:
        self.itinerary, self._base, self._law, self._speed = itinerary, base, law, speed
        self.finished = False
        self._begin(itinerary.run_number(sample), sample)

    def update(self, pose: Pose, now: float, dt: float, hold_at: float = math.inf) -> Guidance:
        """`hold_at` is a station of the itinerary's, not to be passed for now."""
        plan, tracker, run = self.itinerary, self._tracker, self.run
        within_run = hold_at - plan.stations.item(run.first)
        if within_run > self._course.length:
            within_run = math.inf
        guidance = tracker.update(pose, now, dt, within_run)
        self.sample = min(
            run.first + int(self._course.stations.searchsorted(tracker.station)), run.last
        )
        if guidance.arrived:
            self.finished = self._number + 1 == len(plan.runs)
            if not self.finished:
                self._begin(self._number + 1, run.last + 1)
        driven = plan.stations.item(self.sample)
        remaining = plan.stations.item(-1) - driven
        return replace(
            guidance, arrived=self.finished, driven=driven, remaining=remaining, exact=True
        )

    def cuts_within(self, distance: float) -> bool:
        """Whether the cutter may run from here to so much farther on. Once off, it stays off."""
        plan = self.itinerary
        self._cuts &= bool(plan.cutting[min(plan.beyond(self.sample, distance), self.run.last)])
        return self._cuts

    def _begin(self, number: int, sample: int) -> None:
        self._number, self.run, self.sample = number, self.itinerary.runs[number], sample
        self._course, self._cuts = RunCourse(self.itinerary, self.run, self._base), True
        self._tracker = Tracker(self._course, self._law, self._speed, math.inf)
        self._tracker.station = self._course.stations.item(sample - self.run.first)
