"""The base of every leaf: it declares its settings and what it reads, then votes."""

from collections.abc import Iterator
from typing import Any, ClassVar, Generic, TypeVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.branch import Branch
from behaviours.context import Context
from behaviours.node import Node, NodeSettings
from behaviours.votes import Vote
from estimation.estimates import POSE
from estimation.geometry.trail import Trail
from estimation.ticker import Key

__all__ = ["Leaf", "LeafSettings", "Reads", "Status"]

T = TypeVar("T")
LeafSettings = NodeSettings


class Reads(Generic[T]):
    """An estimate as an attribute. The leaf does not start until it exists."""

    def __init__(self, key: Key[T]) -> None:
        self.key = key

    def __get__(self, leaf: "Leaf", owner: type) -> T:
        value = leaf.context.board.get(self.key)
        assert value is not None
        return value


class Leaf(Node):
    # Drives the robot, so that where it expects to begin is where a simulated robot is put.
    moves: ClassVar[bool] = False
    _reads: ClassVar[tuple[Key[Any], ...]] = ()

    def __init_subclass__(cls) -> None:
        cls._reads += tuple(v.key for v in vars(cls).values() if isinstance(v, Reads))

    def __init__(self, name: str, settings: Any, context: Context) -> None:
        super().__init__(name, settings, context)
        self._awaited = self.awaits(settings)
        self.steers_by_pose = POSE in self._awaited

    @classmethod
    def awaits(cls, settings: Any) -> tuple[Key[Any], ...]:
        """The estimates without which it cannot take a step."""
        return cls._reads

    @classmethod
    def needs(cls, settings: Any) -> tuple[Key[Any], ...]:
        return cls.awaits(settings)

    @classmethod
    def planned_trail(cls, settings: Any) -> Trail | None:
        """The trail that it will follow, where that is known at load time."""
        return None

    def step(self) -> Status:
        raise NotImplementedError

    def vote(self, vote: Vote) -> None:
        self.context.ballot.setdefault(self, []).append(vote)

    def say(self, notice: str) -> None:
        """Tell the operator of something that happened, once."""
        self.context.notices.append(f"{self.name}: {notice}")

    def tick(self) -> Iterator[Behaviour]:
        self._conclude(self.update())
        yield self

    def update(self) -> Status:
        if not self._active:
            if any(self.context.board.get(key) is None for key in self._awaited):
                return self.await_estimates(self._awaited)
            if not self.success_can_lapse:
                self._make_way()
            self.initialise()
        return self.step()

    def _make_way(self) -> None:
        """Whatever this leaf preempts finishes before this leaf starts."""
        node: Behaviour = self
        while isinstance(node.parent, Branch):
            node.parent.make_way_for(node)
            node = node.parent
