"""A tree as plain data, which every picture, report and recording starts from."""

from collections.abc import Iterator
from typing import TypedDict

from behaviours.branch import Branch
from drivers.files.text import printable
from executive.mission.mission import Mission
from executive.mission.plan import NodePlan


class Outline(TypedDict):
    """`id` counts the nodes of one robot's tree, parents first."""

    id: int
    kind: str
    name: str
    role: str
    settings: list[str]
    branch: bool
    children: list["Outline"]


def outlines_of(mission: Mission) -> dict[str, Outline]:
    return {
        name: _outline(member.plan, iter(range(2**31))) for name, member in mission.members.items()
    }


def walk(node: Outline) -> Iterator[Outline]:
    yield node
    for child in node["children"]:
        yield from walk(child)


def title_of(node: Outline) -> str:
    return node["name"] if node["name"] == node["kind"] else f"{node['name']} ({node['kind']})"


def _outline(plan: NodePlan, ids: Iterator[int]) -> Outline:
    return {
        "id": next(ids),
        "kind": plan.kind,
        "name": printable(plan.name),
        "role": printable(plan.role),
        "settings": [printable(f"{key}: {value}") for key, value in plan.shown],
        "branch": issubclass(plan.node_class, Branch),
        "children": [_outline(child, ids) for child in plan.children],
    }
