"""A tree as lines of text."""

from collections.abc import Iterator, Mapping

from drivers.files.text import printable
from executive.pictures.outline import Outline, title_of


def as_text(name: str, trees: Mapping[str, Outline]) -> str:
    lines = [printable(name)]
    for robot, tree in trees.items():
        lines += ["", f"{printable(robot)}:", *_lines(tree, "", "")]
    return "\n".join(lines) + "\n"


def _lines(node: Outline, first: str, rest: str) -> Iterator[str]:
    role = f"[{node['role']}] " if node["role"] else ""
    yield f"{first}{role}{title_of(node)}  {', '.join(node['settings'])}".rstrip()
    for child in node["children"]:
        stem, below = ("└─ ", "   ") if child is node["children"][-1] else ("├─ ", "│  ")
        yield from _lines(child, rest + stem, rest + below)
