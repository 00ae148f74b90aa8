"""Children in order, until one succeeds."""

from collections.abc import Sequence
from typing import Any

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.branch import Branch, Decision
from behaviours.context import Context
from behaviours.node import Node, Progress


class Fallback(Branch):
    """Try the children one after another until one succeeds. Fails as the last one did.

    fallback: [{follow_trail: short.csv}, {follow_trail: long.csv}]
    """

    def __init__(self, name: str, settings: Any, context: Context, nodes: Sequence[Node]) -> None:
        super().__init__(name, settings, context, nodes)
        self.is_check = self.has_only_checks
        self.success_can_lapse = nodes[0].success_can_lapse

    def start(self) -> None:
        self._failed = 0

    def decide(self) -> Decision:
        while self._failed < len(self.nodes):
            status = yield from self.run(self.nodes[self._failed])
            if status is not Status.FAILURE:
                return status
            self._failed += 1
        return self.outcome_of(self.nodes[-1])

    def progress(self) -> Progress:
        return {"failed": self._failed}

    def take_up(self, progress: Progress) -> None:
        self._failed = int(progress["failed"])

    def keep_place(self) -> None:
        super().keep_place()
        self._failed = 0


class ReactiveFallback(Fallback):
    """A fallback in which an earlier child takes over as soon as its condition comes true.

    A child that has failed in an action, or after one, is not tried again.

    reactive_fallback:
      - sequence: [{condition: battery.level < 20 %}, retrace]
      - follow_trail: yard.csv
    """

    def decide(self) -> Decision:
        for child in self.nodes[: self._failed]:
            waits_its_turn = child.failure is None or child.failed_before_acting()
            if waits_its_turn and (yield from self.run(child)) is not Status.FAILURE:
                self.interrupt_all_but(child)
                return child.status
        return (yield from super().decide())

    def make_way_for(self, child: Behaviour) -> None:
        self.interrupt_all_but(child)
