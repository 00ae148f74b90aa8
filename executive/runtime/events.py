"""The moments of a run that a person would want to be told about."""

from typing import Literal, NamedTuple

from py_trees.common import Status

from behaviours.node import CONDITION
from estimation.estimates import POSE
from executive.runtime.cycle import Cycle, Executive

Level = Literal["info", "warning", "error"]
REPEAT_AFTER = 5.0  # s; a flickering state is told once


class Event(NamedTuple):
    t: float
    robot: str
    level: Level
    text: str


class EventFinder:
    """For one robot. Compares each cycle with the one before."""

    def __init__(self) -> None:
        self._statuses: list[Status] = []
        self._hold, self._quality = "", ""
        self._paused = self._ended = False
        self._told: dict[str, float] = {}

    def find(self, executive: Executive, cycle: Cycle) -> list[Event]:
        found: list[tuple[Level, str]] = [("info", notice) for notice in cycle.notices]
        found += self._in_tree(executive) + self._in_state(executive, cycle)
        if executive.outcome and not self._ended:
            self._ended, outcome = True, executive.outcome
            kind = outcome.kind.replace("_", " ")
            found.append(("info" if outcome.succeeded else "error", f"{kind}: {outcome.reason}"))
        if not found:
            return []
        self._told = {text: t for text, t in self._told.items() if cycle.t - t < REPEAT_AFTER}
        fresh = [(level, text) for level, text in found if text not in self._told]
        self._told |= {
            text: cycle.t for _, text in found if not text.startswith(("paused", "resumed"))
        }
        return [Event(cycle.t, executive.name, level, text) for level, text in fresh]

    def _in_tree(self, executive: Executive) -> list[tuple[Level, str]]:
        statuses = [node.status for node in executive.nodes]
        if statuses == self._statuses:
            return []
        before, self._statuses = self._statuses or [Status.INVALID] * len(statuses), statuses
        found: list[tuple[Level, str]] = []
        for node, was in zip(executive.nodes, before, strict=True):
            failure = node.failure if node.status is Status.FAILURE else None
            if node.status is was:
                continue
            if failure and not any(
                child.failure is failure for child in getattr(node, "nodes", ())
            ):
                if failure.code != CONDITION or was is not Status.INVALID:
                    found.append(("warning", f"{node.name} failed: {failure.reason}"))
            elif node.status is Status.RUNNING and not node.children:
                found.append(("info", f"{node.name} is running"))
        return found

    def _in_state(self, executive: Executive, cycle: Cycle) -> list[tuple[Level, str]]:
        found: list[tuple[Level, str]] = []
        if cycle.paused != self._paused:
            self._paused = cycle.paused
            found.append(("warning", "paused") if cycle.paused else ("info", "resumed"))
        verdict = cycle.verdict
        if verdict and verdict.action == "hold" and verdict.rule != self._hold:
            self._hold = verdict.rule
            found.append(("warning", f"holding: {verdict.reason}"))
        elif self._hold and cycle.command.moves:
            self._hold = ""
            found.append(("info", "moving again"))
        pose = executive.board.get(POSE)
        if pose and pose.quality != self._quality and "gnss" in executive.setup.robot.sensors:
            improved = not self._quality or pose.quality == "rtk"
            self._quality = pose.quality
            found.append(("info" if improved else "warning", f"GNSS fix: {pose.quality}"))
        return found
