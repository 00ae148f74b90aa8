"""Recording a trail."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from behaviours.leaf import Leaf, LeafSettings, Reads, Status
from behaviours.trail.files import TrailOutput
from behaviours.trail.way import driven_since
from behaviours.votes import SpeedCap
from drivers.readings import Button, SaveFailed
from estimation.estimates import POSE, WAY
from estimation.geometry.trail import Trail
from estimation.ticker import Key


class RecordTrail(Leaf):
    """Write the way that the robot is driven to a file, as it goes.

    Beside a leaf that drives, it ends with that leaf. Alone, an operator drives and finishes it.

    parallel: [{record_trail: {to: yard.csv}}, {drive: 10 m}]
    """

    class Settings(LeafSettings):
        to: TrailOutput

    settings: Settings
    failure_codes = ("nothing_driven", "not_saved")
    constrains = True
    pose = Reads(POSE)
    way = Reads(WAY)

    def await_estimates(self, keys: Iterable[Key[Any]]) -> Status:
        self.vote(SpeedCap(0.0))  # Nothing is to be driven that cannot be recorded.
        return super().await_estimates(keys)

    def start(self) -> None:
        self._first = self._written = self.way.count - 1

    def resume(self) -> None:
        self._written = self._first

    def step(self) -> Status:
        context, way, path = self.context, self.way, self.settings.to
        for failure in context.inputs.of(SaveFailed):
            if failure.path == str(path):
                return self.fail("not_saved", f"cannot write {path}: {failure.cause}")
        has_moved = way.count - self._first > 1
        if has_moved and way.count > self._written and context.saver:
            more = Trail.of(way.points[self._written : way.count], context.setup.origin)
            context.saver.extend(path, more, first=self._written == self._first)
            self._written = way.count
        self.feedback_message = f"{way.count - self._first} points"
        if not any(button.name == "finish" for button in context.inputs.of(Button)):
            return Status.RUNNING
        return Status.SUCCESS if has_moved else self.fail("nothing_driven", "it has not moved")

    def finish(self) -> None:
        context, path = self.context, self.settings.to
        trail = replace(driven_since(self._first, self.way, self.pose), origin=context.setup.origin)
        if len(trail) > 1:
            context.recorded[path] = trail
            if context.saver:
                context.saver.save(path, trail)
            self.say(f"{trail.length:.1f} m recorded to {path}")
        else:
            self.say(f"nothing was driven, so {path} was not written")
