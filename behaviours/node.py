"""The life cycle that leaves and branches share.

A node that is interrupted keeps its place, and resumes when it is next ticked. A node that has
succeeded or failed starts over.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.context import Context
from drivers.units import Section
from estimation.estimates import POSE
from estimation.ticker import Key, Setup

Progress = dict[str, Any]  # Plain data, which checkpoints keep: a key's meaning must not change.
CONDITION = "condition"  # The failure code of a check that was merely false.


@dataclass(frozen=True, slots=True)
class Failure:
    """`code` is for `recover` to test, and `reason` for people."""

    code: str
    reason: str


class NodeSettings(Section):
    """A node's keys in a mission file. A bare value in their place is taken as the first key."""


class Node(Behaviour):
    Settings: ClassVar[type[NodeSettings]] = NodeSettings
    failure_codes: ClassVar[tuple[str, ...]] = ()

    # Only constrains the others, so it does not keep a `parallel` from finishing.
    constrains = False
    # Answers at once and changes nothing, so it can be asked again on every tick.
    is_check = False
    # Its success stands for a fact that can cease to be true; ticking it again tests that fact.
    success_can_lapse = False
    # Is sure to finish in time, even if the robot does nothing.
    has_deadline = False
    _has_started = False

    def __init__(self, name: str, settings: Any, context: Context) -> None:
        super().__init__(name)
        self.settings, self.context = settings, context
        self.failure: Failure | None = None
        self.suspended = False
        self._active = False
        self._waited = 0.0
        self._restored: Progress | None = None

    @classmethod
    def needs(cls, settings: Any) -> tuple[Key[Any], ...]:
        """The estimates that must be kept up to date for this node."""
        return ()

    @classmethod
    def codes(cls, settings: Any) -> tuple[str, ...]:
        return cls.failure_codes + (("no_estimate",) if cls.needs(settings) else ())

    @classmethod
    def unfit(cls, settings: Any, setup: Setup) -> str | None:
        """Why this robot cannot do as the settings say, if it cannot. Asked at load time."""
        return None

    @classmethod
    def warnings(cls, settings: Any, setup: Setup) -> list[str]:
        """What the user should know before a run that is fit to go ahead."""
        return []

    def start(self) -> None:
        """Called before the first tick of a fresh run."""

    def resume(self) -> None:
        """Called before the first tick after an interruption."""

    def finish(self) -> None:
        """Called exactly once for each `start` or `resume`, however the node stops running."""

    def progress(self) -> Progress:
        """How far it has come, for a checkpoint. Asked only once it has started."""
        return {}

    def take_up(self, progress: Progress) -> None:
        """Called just after `start`, when the run is resumed from a checkpoint."""

    def saved_progress(self) -> Progress | None:
        """None if it would start over anyway."""
        has_place = self._active or self.suspended or self.status is Status.FAILURE
        if self._restored is not None:
            return self._restored
        return self.progress() if has_place and self._has_started else None

    def restore(self, progress: Progress) -> None:
        """It is taken up when it starts, as there are no estimates before then."""
        self._restored = progress

    def fail(self, code: str, reason: str) -> Status:
        self.failure, self.feedback_message = Failure(code, reason), reason
        return Status.FAILURE

    def await_estimates(self, keys: Iterable[Key[Any]]) -> Status:
        """The status of a node that cannot act, because one of these has no value yet."""
        board = self.context.board
        missing, pose = next(key.name for key in keys if board.get(key) is None), board.get(POSE)
        return self.await_trust(
            pose.doubt if pose and pose.doubt else f"there is no {missing} estimate"
        )

    def await_trust(self, doubt: str) -> Status:
        context = self.context
        self._waited = self._waited + context.clock.dt if self.status is Status.RUNNING else 0.0
        self.feedback_message = f"waiting: {doubt}"
        patience = context.setup.robot.safety.patience
        if self._waited > patience:
            return self.fail("no_estimate", f"after {patience:g} s, {doubt}")
        return Status.RUNNING

    def interrupt(self) -> None:
        if self.status is Status.RUNNING or self._active:
            self.suspended = self.suspended or self._active
            self.stop(Status.INVALID)

    def failed_before_acting(self) -> bool:
        """Whether it failed on a condition, such that ticking it again would redo no action."""
        return self.failure is not None and self.failure.code == CONDITION

    def while_paused(self) -> None:
        """Called every cycle of an operator's pause, for a leaf that the pause interrupted."""

    def keep_place(self) -> None:
        """After a failure: carry on from it at the next tick, rather than start over."""

    def reset(self) -> None:
        """Stop, and forget how far it had come."""
        self.interrupt()
        self.status, self.suspended, self.feedback_message = Status.INVALID, False, ""
        self._restored = None

    def stop(self, new_status: Status = Status.INVALID) -> None:
        self.status = new_status
        self.terminate(new_status)

    def terminate(self, new_status: Status) -> None:
        self.context.ballot.pop(self, None)
        if self._active:
            self._active = False
            self.finish()

    def shutdown(self) -> None:
        self.interrupt()

    def initialise(self) -> None:
        resuming, self.suspended, self._active, self.failure = self.suspended, False, True, None
        if resuming and self._has_started:
            self.resume()
        else:
            self._start_afresh()

    def _start_afresh(self) -> None:
        restored, self._restored = self._restored, None
        self.feedback_message, self._has_started = "", True
        self.start()
        if restored is not None:
            self.take_up(restored)

    def _conclude(self, status: object) -> None:
        if status is Status.RUNNING:
            self.status = Status.RUNNING
        elif status is Status.SUCCESS or status is Status.FAILURE:
            if status is Status.FAILURE and self.failure is None:
                self.fail("failed", f"{self.name} failed")
            self.stop(status)
        else:
            raise TypeError(f"{self.name} returned {status!r}, not RUNNING, SUCCESS or FAILURE")
