"""One robot's executive. Its commands are a function of the readings so far, and nothing else."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy.ma  # noqa: F401  (or the first median would stall a cycle, to import it)
from py_trees.common import Status

from behaviours.blackboard import Board
from behaviours.branch import Branch
from behaviours.context import Context, TrailSaver
from behaviours.leaf import Leaf
from behaviours.node import Node
from behaviours.votes import Drive, Pivot
from drivers.command import STOP, Command
from drivers.files.blame import RAISED, described, place_in_plugin
from drivers.readings import DeviceNews, PluginFault, Reading, Readings, TeamMessage
from estimation.estimates import MOTION, ODOMETRY, POSE, TEAM, WAY, Motion, Pose
from estimation.geometry.trail import Trail
from estimation.tag_along.estimates import BRIEFING
from estimation.ticker import Ticker
from estimation.tickers import tickers_for
from executive.mission.mission import Mission
from executive.runtime.arbiter import Arbiter, Cast, Decision
from executive.runtime.broadcast import Broadcaster
from executive.runtime.operator import OPERATOR, Operator
from executive.runtime.outcome import Outcome
from executive.runtime.progress import restore
from executive.runtime.safety.layer import SafetyLayer, estimates_for_safety
from executive.runtime.safety.rule import Situation, Verdict
from executive.runtime.sensor_watch import SensorWatch
from executive.runtime.traction_trim import trimmed_for_slip

SUCCESS = Outcome("success", "the mission is complete")


@dataclass(frozen=True, slots=True)
class Cycle:
    """What happened in one cycle. `motion` is wanted of the body; `command` goes to the motors."""

    t: float
    readings: Sequence[Reading]
    ballot: Sequence[Cast]
    decision: Decision
    verdict: Verdict | None
    motion: Command
    command: Command
    messages: Sequence[TeamMessage]
    notices: Sequence[str]
    paused: bool


class Executive:
    def __init__(self, mission: Mission, name: str, saver: TrailSaver | None = None) -> None:
        member = mission.members[name]
        self.name, self.setup = name, member.setup
        self.board = Board(name)
        self._context = Context(self.setup, self.board, saver=saver)
        self._context.clock.dt = 1 / self.setup.robot.rate
        self.root = member.plan.build(self._context)
        self.nodes = list(_in_order(self.root))
        self.outcome: Outcome | None = None
        if mission.checkpoint:
            restore(mission.checkpoint, self.nodes, self._context)

        keys = estimates_for_safety(self.setup)
        keys += [key for plan in member.plan.walk() for key in plan.node_class.needs(plan.settings)]
        in_team = len(mission.members) > 1 or bool(mission.elsewhere)
        keys += [POSE, TEAM] if in_team else []
        keys += [WAY] if mission.is_followed(name) else []
        keys += [BRIEFING] if self.setup.steers_by_vision else []
        self._tickers = [ticker(self.setup) for ticker in tickers_for(keys, self.setup)]
        self._broadcaster = Broadcaster(self.setup) if in_team else None
        self._sensors = SensorWatch(self.setup.robot)
        self._operator = Operator(self.setup.robot.base)
        self._arbiter = Arbiter(self.setup.robot.base)
        self._safety = SafetyLayer(self.setup)
        self._last: Cycle | None = None
        self._told_of: Pose | None = None
        self._paused_leaves: list[Node] = []
        self.board.set(MOTION, Motion(0.0, 0.0, 0.0, False, ""))

    def cycle(self, now: float, readings: Sequence[Reading]) -> Cycle:
        """Never raises an Exception: a fault in a leaf or an estimator becomes a stop."""
        try:
            cycle = self._cycle(now, readings)
        except RAISED as error:
            if self.outcome is None or self.outcome.succeeded:
                self.outcome = Outcome("safety_stop", _described(error), "exception")
            verdict = Verdict("exception", "stop", self.outcome.reason)
            stop = self.stop_command
            cycle = Cycle(now, readings, (), Decision(), verdict, stop, stop, (), (), False)
        self._last = cycle
        return cycle

    def wind_down(self) -> list[str]:
        """Let every running node finish. Call it after the motors have been told to stop."""
        for node in self.nodes:
            try:
                node.shutdown()
            except RAISED as error:
                self._context.notices.append(_described(error))
        notices, self._context.notices = self._context.notices, []
        return notices

    def close(self) -> None:
        self.wind_down()
        self.board.close()

    @property
    def stop_command(self) -> Command:
        return self._last.command.stopped if self._last else STOP

    @property
    def recorded(self) -> Mapping[Path, Trail]:
        return self._context.recorded

    @property
    def findings(self) -> Mapping[str, Any]:
        return self._context.findings

    def running_leaves(self) -> list[Node]:
        return [node for node in self.nodes if node.status is Status.RUNNING and not node.children]

    def _cycle(self, now: float, readings: Sequence[Reading]) -> Cycle:
        context, board, last = self._context, self.board, self._last
        context.clock.dt = now - last.t if last else context.clock.dt
        context.clock.now = now
        inputs = Readings(self._sensors.screen(readings, last.motion if last else STOP))
        context.inputs = inputs
        context.notices += [f"{n.device}: {n.notice}" for n in inputs.of(DeviceNews) if n.notice]
        if (faults := inputs.of(PluginFault)) and self.outcome is None:
            self.outcome = Outcome("safety_stop", faults[0].reason, "exception")
        for ticker in self._tickers:
            ticker.update(now, inputs, board)
        if (pose := board.get(POSE)) is not self._told_of and pose:
            context.notices += pose.notices
            self._told_of = pose

        ballot = self._vote(self._operator.update(now, inputs))
        decision = self._arbiter.decide(ballot)
        by_pose = any(cast.by_pose for cast in ballot if isinstance(cast.vote, Drive | Pivot))
        emergency, dt = self._operator.emergency, context.clock.dt
        situation = Situation(now, dt, decision.command, by_pose, emergency, board, self._sensors)
        motion, verdict = self._safety.apply(situation, voted=bool(decision.winner))
        if verdict and verdict.action == "stop" and self.outcome is None:
            self.outcome = Outcome("safety_stop", verdict.reason, verdict.rule)
        held_by = verdict.rule if verdict and verdict.action != "cap" else decision.held_by
        board.set(
            MOTION,
            Motion(
                now,
                motion.speed,
                motion.turn_rate,
                motion.moves,
                held_by,
                motion.curvature,
                motion.cutter,
            ),
        )

        command = trimmed_for_slip(motion, board.get(ODOMETRY), self.setup.robot.base)
        paused = self._operator.paused
        messages = (
            self._broadcaster.messages(now, board, self.outcome, paused)
            if self._broadcaster
            else ()
        )
        notices, context.notices = context.notices, []
        return Cycle(
            now, readings, ballot, decision, verdict, motion, command, messages, notices, paused
        )

    def _vote(self, by_hand: Drive | Pivot | None) -> list[Cast]:
        votes, operator = self._context.ballot, self._operator
        votes.clear()
        if self.outcome is None and not operator.paused:
            self.root.tick_once()
            self._note_result()
            self._refuse_undeclared_steering()
            if by_hand and any(isinstance(v, Drive | Pivot) for vs in votes.values() for v in vs):
                # Otherwise the robot would set off by itself the moment that the stick is let go.
                operator.paused = True
        if self.outcome or operator.paused:
            if self.root.status is Status.RUNNING:
                self._paused_leaves = self.running_leaves()
            self.root.interrupt()
        for leaf in self._paused_leaves if operator.paused and not self.outcome else ():
            leaf.while_paused()
        ballot = [
            Cast(node.name, vote, isinstance(node, Leaf) and node.steers_by_pose)
            for node, cast in votes.items()
            for vote in cast
        ]
        return [Cast(OPERATOR, by_hand), *ballot] if by_hand and not self.outcome else ballot

    def _refuse_undeclared_steering(self) -> None:
        """`check` keeps two leaves from steering at once, and goes by their classes alone."""
        for node, votes in self._context.ballot.items():
            steers = any(isinstance(vote, Drive | Pivot) and not vote.assists for vote in votes)
            if steers and isinstance(node, Leaf) and not type(node).moves:
                reason = f"{node.name} may not steer, as its class does not declare moves = True"
                self.outcome = Outcome("safety_stop", reason, "command")
                self._context.ballot.clear()
                return

    def _note_result(self) -> None:
        if self.root.status is Status.SUCCESS:
            self.outcome = SUCCESS
        elif self.root.status is Status.FAILURE and (failure := self.root.failure):
            source = [node for node in self.nodes if node.failure is failure][-1]
            reason = f"{source.name}: {failure.reason}"
            if failure.code == "no_estimate":
                complaint = self._sensors.complaint(self._context.clock.now)
                reason += f"; {complaint}" if complaint else ""
            self.outcome = Outcome("failure", reason, failure.code)


def _in_order(node: Node) -> Iterator[Node]:
    yield node
    for child in node.nodes if isinstance(node, Branch) else ():
        yield from _in_order(child)


def _described(error: BaseException) -> str:
    frames = list(traceback.walk_tb(error.__traceback__))
    owners: list[Any] = [frame.f_locals.get("self") for frame, _ in frames]
    culprit = next((o.name for o in reversed(owners) if isinstance(o, Node)), "the executive")
    if place_in_plugin(error):
        tickers = (type(owner).__name__ for owner in owners if isinstance(owner, Ticker))
        return described(next(tickers, culprit), error)
    where = f"{Path(frames[-1][0].f_code.co_filename).name}:{frames[-1][1]}"
    return f"{culprit} raised {type(error).__name__}: {error} ({where})"
