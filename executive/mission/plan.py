"""A checked tree, before it is bound to a robot."""

from collections.abc import Iterator
from dataclasses import dataclass

from behaviours.branch import Branch, Part
from behaviours.context import Context
from behaviours.node import Node, NodeSettings
from drivers.files.problems import Place


@dataclass(frozen=True, eq=False)
class NodePlan:
    """`shown` is the settings as written. `role` is its key in its parent, where that matters."""

    kind: str
    name: str
    node_class: type[Node]
    settings: NodeSettings
    place: Place
    shown: tuple[tuple[str, str], ...] = ()
    children: tuple["NodePlan", ...] = ()
    role: str = ""

    def walk(self) -> Iterator["NodePlan"]:
        """Parents before children. A node's position in this order is its number everywhere."""
        yield self
        for child in self.children:
            yield from child.walk()

    def build(self, context: Context) -> Node:
        if issubclass(self.node_class, Branch):
            children = [child.build(context) for child in self.children]
            return self.node_class(self.name, self.settings, context, children)
        return self.node_class(self.name, self.settings, context)


def plans_of(parts: tuple[Part, ...], settings: NodeSettings, place: Place) -> tuple[NodePlan, ...]:
    return tuple(
        NodePlan(kind, kind, node_class, settings, place, (), plans_of(inner, settings, place))
        for kind, node_class, inner in parts
    )
