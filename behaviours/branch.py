"""The base of every node that has children."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.composites import Composite

from behaviours.context import Context
from behaviours.node import Node, Progress

Decision = Generator[Behaviour, None, Status]


class Part(NamedTuple):
    """A node of a subtree that is built in."""

    kind: str
    node_class: type[Node]
    parts: tuple["Part", ...] = ()


class Branch(Node, Composite):
    """Subclasses write `decide`, and tick a child with `status = yield from self.run(child)`.

    `slots` are the keys under which a mission file gives the children; with none, they are a list.
    A branch with `parts` has those children always, and its leaves share its settings.
    """

    slots: ClassVar[tuple[str, ...]] = ()
    optional_slots: ClassVar[tuple[str, ...]] = ()
    parts: ClassVar[tuple[Part, ...]] = ()

    def __init__(self, name: str, settings: Any, context: Context, nodes: Sequence[Node]) -> None:
        super().__init__(name, settings, context)
        self.nodes = tuple(nodes)
        self.add_children(list(nodes))
        self.constrains = bool(nodes) and all(node.constrains for node in nodes)
        self.has_only_checks = bool(nodes) and all(node.is_check for node in nodes)

    def decide(self) -> Decision:
        raise NotImplementedError

    def run(self, child: Node) -> Decision:
        self.current_child = child
        yield from child.tick()
        return child.status

    def outcome_of(self, child: Node) -> Status:
        """Take on a child's status, and its failure with it."""
        if child.status is Status.FAILURE:
            self.failure = child.failure
        return child.status

    def tick(self) -> Iterator[Behaviour]:
        if not self._active:
            if not self.suspended:
                self._clear_results()
            self.initialise()
        self._conclude((yield from self.decide()))
        self.constrains = self.only_constrains()
        yield self

    def only_constrains(self) -> bool:
        """From here on."""
        return all(node.constrains for node in self.nodes)

    def failed_before_acting(self) -> bool:
        failed = (node for node in self.nodes if node.status is Status.FAILURE)
        return super().failed_before_acting() and all(
            node.failed_before_acting() for node in failed
        )

    def make_way_for(self, child: Behaviour) -> None:
        """Called just before an action under `child` starts."""

    def restore(self, progress: Progress) -> None:
        """At once, and before its children, whose places its `start` may clear."""
        super().restore(progress)
        self._start_afresh()

    def keep_place(self) -> None:
        self.suspended = True
        for node in self.nodes:
            if node.status is Status.FAILURE:
                node.keep_place()

    def reset(self) -> None:
        super().reset()
        self.reset_children()

    def reset_children(self) -> None:
        for node in self.nodes:
            node.reset()

    def interrupt_all_but(self, spared: Behaviour | None) -> None:
        for node in self.nodes:
            if node is not spared:
                node.interrupt()

    def terminate(self, new_status: Status) -> None:
        try:
            self._interrupt_from(0)
        finally:
            super().terminate(new_status)

    def _interrupt_from(self, first: int) -> None:
        """Every child gets to finish, even if one of them raises as it does."""
        for index in range(first, len(self.nodes)):
            try:
                self.nodes[index].interrupt()
            except Exception:
                self._interrupt_from(index + 1)
                raise

    def _clear_results(self) -> None:
        """The last run's results are not shown as this one's."""
        for node in self.nodes:
            if node.status is not Status.INVALID:
                node.status = Status.INVALID
                if isinstance(node, Branch) and not node.suspended:
                    node._clear_results()
