"""One cycle of one robot, set aside for slower work on another thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from py_trees.common import Status

from executive.runtime.cycle import Cycle, Executive
from executive.runtime.events import Event

Truth = tuple[float, float, float, float, float]  # x, y, z, heading, speed
STATUS_LETTERS = {
    Status.RUNNING: "R",
    Status.SUCCESS: "S",
    Status.FAILURE: "F",
    Status.INVALID: "-",
}
INTERRUPTED_LETTER = "I"


@dataclass(frozen=True, slots=True)
class Moment:
    """`statuses` has a letter for each node, and `messages` the feedback of the running ones."""

    robot: str
    cycle: Cycle
    estimates: Mapping[str, Any]
    statuses: str
    messages: Mapping[int, str]
    events: Sequence[Event]
    truth: Truth | None

    @classmethod
    def of(
        cls, executive: Executive, cycle: Cycle, events: Sequence[Event], truth: Truth | None
    ) -> "Moment":
        letters, messages = [], {}
        for number, node in enumerate(executive.nodes):
            is_waiting = node.suspended and node.status is Status.INVALID
            letters.append(INTERRUPTED_LETTER if is_waiting else STATUS_LETTERS[node.status])
            if node.feedback_message and node.status in (Status.RUNNING, Status.FAILURE):
                messages[number] = node.feedback_message
        estimates = executive.board.snapshot()
        return cls(executive.name, cycle, estimates, "".join(letters), messages, events, truth)
