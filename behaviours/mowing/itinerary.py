"""A plan's strokes end to end, so that one number says how far the robot has come."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from behaviours.mowing.planning.strokes import State, Stroke, runs_of
from behaviours.trail.course import AHEAD, BEHIND, Course
from behaviours.trail.leg import SAMPLE_SPACING, Leg, speed_plan
from drivers.robot import Base
from estimation.geometry.trail import Trail

# The plan's curvature changes in steps. Spread over so many samples, it strays by under 5 mm.
EASING = np.hanning(9)[1:-1] / np.hanning(9).sum()


class Run(NamedTuple):
    """The samples that are driven without stopping. The cutter can start only at the first."""

    first: int
    last: int
    direction: int


class Itinerary:
    """`stations` is the distance to each sample, and `cut_lengths` that with the cutter on."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        pieces = [(stroke, part) for stroke in strokes for part in _between_starts(stroke)]
        self.x, self.y, self.heading, self.joint, self.cutting, self.kind = (
            np.concatenate([getattr(stroke, name)[part] for stroke, part in pieces])
            for name in ("x", "y", "heading", "joint", "cutting", "kind")
        )
        self.runs: list[Run] = []
        for stroke, part in pieces:
            first = self.runs[-1].last + 1 if self.runs else 0
            self.runs.append(Run(first, first + part.stop - part.start - 1, stroke.direction))
            self.cutting[first : self.runs[-1].last + 1] &= self.cutting[first]
        steps = np.hypot(np.diff(self.x, prepend=self.x[0]), np.diff(self.y, prepend=self.y[0]))
        self.stations, self.cut_lengths = np.cumsum(steps), np.cumsum(steps * self.cutting)
        self.last = len(steps) - 1

    def state(self, sample: int) -> State:
        return State(
            *(column.item(sample) for column in (self.x, self.y, self.heading, self.joint))
        )

    def run_number(self, sample: int) -> int:
        return bisect_right(self.runs, sample, key=lambda run: run.first) - 1

    def beyond(self, sample: int, distance: float) -> int:
        """The sample so much farther on, or back."""
        found = int(self.stations.searchsorted(self.stations[sample] + distance))
        return min(max(found, sample) if distance >= 0 else min(found, sample), self.last)

    def as_trail(self) -> Trail:
        trail = Trail.through(np.column_stack([self.x, self.y]))
        for run in self.runs:
            trail.direction[run.first : run.last + 1] = run.direction
        return trail


def _between_starts(stroke: Stroke) -> list[slice]:
    """The wheels wait for the blade, so a stroke is cut in two wherever that starts."""
    starts = sorted({0, *(start for start, _ in runs_of(stroke.cutting[:-1]))})
    return [slice(a, b + 1) for a, b in zip(starts, [*starts[1:], len(stroke) - 1], strict=True)]


class RunCourse(Course):
    """A run is drivable as it stands, so it is not smoothed as a trail would be."""

    def __init__(self, itinerary: Itinerary, run: Run, base: Base) -> None:
        self._itinerary, self._run, self._part = itinerary, run, slice(run.first, run.last + 1)
        self.stations = itinerary.stations[self._part] - itinerary.stations[run.first]
        points = np.column_stack([itinerary.x[self._part], itinerary.y[self._part]])
        super().__init__(Trail.through(points, direction=run.direction), base)

    def leg(self, start: float, around: float, speed: float) -> Leg:
        base, direction, plan = self.base, self._run.direction, self._itinerary
        horizon = around + AHEAD + speed**2 / base.max_braking
        last = max(min(self.length, horizon), 1e-6)
        first = min(max(around - BEHIND, 0.0), last - 1e-6)
        grid = np.linspace(first, last, max(round((last - first) / SAMPLE_SPACING), 2) + 1)
        x, y, heading, joints = (
            np.interp(grid, self.stations, column[self._part])
            for column in (plan.x, plan.y, plan.heading, plan.joint)
        )
        step = float(grid[1] - grid[0])
        curvature = _eased(np.gradient(heading) / step)
        steering = joints if base.kind == "articulated" else None
        speeds = speed_plan(curvature, step, direction, base, speed, steering)
        samples = np.column_stack([x, y, heading + math.pi * (direction < 0), curvature, speeds])
        stops = self.length <= horizon
        return Leg(first, last, stops, direction, samples[:, :2], samples.tolist(), joints)


def _eased(values: np.ndarray) -> np.ndarray:
    return np.convolve(np.pad(values, len(EASING) // 2, "edge"), EASING, "valid")
