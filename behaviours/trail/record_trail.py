"""Recording a trail."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from behaviours.leaf import Leaf, LeafSettings, Reads, Status
from behaviours.node import Progress
from behaviours.trail.files import TrailOutput
from behaviours.trail.saving import is_told_to_finish, trouble_saving
from behaviours.trail.way import STRETCH, Driven, first_within
from behaviours.votes import SpeedCap
from estimation.estimates import ODOMETRY, POSE, WAY
from estimation.geometry.trail import DeferredTrail, Trail
from estimation.position.way import point_at
from estimation.ticker import Key


class RecordTrail(Leaf):
    """Write the way that the robot is driven to a file, as it goes.

    Beside a leaf that drives, it ends with that leaf. Alone, an operator drives from the
    [console](console.md) and presses *Finish trail*. What is driven during a pause is recorded too,
    and a `retry` adds to the same recording.

    It keeps the robot still whenever its pose is not trusted, except to find the heading, and fails
    if GNSS jumps.

    parallel: [{record_trail: {to: yard.csv}}, {drive: 10 m}]
    """

    class Settings(LeafSettings):
        to: TrailOutput
        """The [trail file](trails.md#recording). A later leaf of the same robot can follow it."""

    settings: Settings
    failure_codes = ("nothing_driven", "not_saved", "no_fix")
    constrains = True
    pose = Reads(POSE)
    way = Reads(WAY)
    _carries_on = False
    _unplaced_from = math.inf

    def await_estimates(self, keys: Iterable[Key[Any]]) -> Status:
        pose, odometry = self.context.board.get(POSE), self.context.board.get(ODOMETRY)
        if pose and odometry and pose.needs_move:
            # What is driven now is kept by dead reckoning, and placed once the heading is found.
            self._unplaced_from = min(self._unplaced_from, odometry.distance)
            self.feedback_message = "drive a little way, to find the heading"
            if is_told_to_finish(self.context):
                return self.fail("nothing_driven", "it has not moved enough to find its heading")
            if (
                odometry.distance - self._unplaced_from
                <= self.context.setup.robot.safety.max_search
            ):
                return Status.RUNNING
        self.vote(SpeedCap(0.0))  # Nothing is to be driven that cannot be recorded.
        return super().await_estimates(keys)

    def start(self) -> None:
        if not self._carries_on:
            self._begin_at(self._first_point())
            if self.context.saver:
                self.context.saver.begin(self.settings.to)
        self._carries_on = self._told_to_finish = False
        self._written, self._saved, self._doubted_for = self._first, self._first, 0.0

    def progress(self) -> Progress:
        return {"first": self._first}

    def take_up(self, progress: Progress) -> None:
        self._begin_at(min(int(progress["first"]), self.way.count - 1))

    def reset(self) -> None:
        # A second attempt, after a failure beside it, adds to the recording.
        self._carries_on |= self.suspended
        super().reset()

    def step(self) -> Status:
        pose, limits = self.pose, self.context.setup.robot.safety
        if trouble := trouble_saving(self.settings.to, self.context):
            return self.fail("not_saved", trouble)
        if pose.jump > limits.max_jump:
            return self.fail("no_fix", f"GNSS jumped {pose.jump:.2f} m and stayed there")
        self._keep_up()
        count = self.way.count - self._first
        if self._told_to_finish:
            return Status.SUCCESS if count > 1 else self.fail("nothing_driven", "it has not moved")
        self.feedback_message = f"{count} points" if pose.trusted else f"waiting: {pose.doubt}"
        self._doubted_for = 0.0 if pose.trusted else self._doubted_for + self.context.clock.dt
        if not pose.trusted:
            self.vote(SpeedCap(0.0))
        # Just after the safety layer's, which speaks first when a leaf steers by the pose.
        if self._doubted_for > limits.patience + 1:
            return self.fail("no_fix", pose.doubt)
        return Status.RUNNING

    def while_paused(self) -> None:
        if self.suspended:
            self._keep_up()

    def shutdown(self) -> None:
        super().shutdown()
        if self.suspended and self._written > self._saved:  # Driven by hand during a last pause.
            self.finish()

    def finish(self) -> None:
        context, path = self.context, self.settings.to
        driven = Driven(self._first, self.way, self.pose)
        self._written, self._saved = self._first, self.way.count
        if len(driven) > 1:
            context.recorded[path] = trail = driven.whole(context.origin)
            if context.saver:
                context.saver.save(path, trail)
            self._measure(self.way.count)
            self.say(f"{self._length + driven.last_step:.1f} m recorded to {path}")
        else:
            self.say(f"nothing was driven, so {path} was not written")

    def _begin_at(self, first: int) -> None:
        self._first = self._written = self._saved = self._measured = first
        self._length = 0.0

    def _first_point(self) -> int:
        way, odometry = self.way, self.context.board.get(ODOMETRY)
        assert odometry is not None
        driven, self._unplaced_from = odometry.distance - self._unplaced_from, math.inf
        if driven <= 0:
            return way.count - 1
        first = first_within(driven, way)
        stations = Trail.of([*way.points[first : way.count], point_at(self.pose, 1)]).stations
        return first + int(np.abs(stations[-1] - stations[:-1] - driven).argmin())

    def _keep_up(self) -> None:
        context, way = self.context, self.way
        self._told_to_finish |= is_told_to_finish(context)
        if way.count > max(self._written, self._saved, self._first + 1):
            if context.saver:
                # After a pause or a retry this is the whole trail again, as the file begins anew.
                part = slice(self._written, way.count)
                more = DeferredTrail.by(lambda: Trail.of(way.points[part]), context.origin)
                context.saver.extend(self.settings.to, more, first=self._written == self._first)
            self._written = way.count
        self._measure(STRETCH)

    def _measure(self, most: int) -> None:
        """Adds so many more points to the length, or as many as there are."""
        last = min(self._measured + most, self.way.count - 1)
        if last > self._measured:
            steps = pairwise(self.way.points[self._measured : last + 1])
            self._length += sum(math.dist(a[:2], b[:2]) for a, b in steps)
            self._measured = last
