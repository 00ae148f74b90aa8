"""A tree as source text for Graphviz and for Mermaid."""

import re
from collections.abc import Mapping

from drivers.files.text import printable
from executive.pictures.outline import Outline, title_of, walk

# All but letters, digits, and the marks that are harmless between or after them.
MERMAID_MARKUP = re.compile(r"(?!(?<=[^\W_])(?:[_/-](?=[^\W_])|: ))(?:[^\w ,.%=()]|_)")


def as_dot(name: str, trees: Mapping[str, Outline]) -> str:
    lines = [
        "digraph mission {",
        f'  graph [label={_dot(name)}, labelloc=t, ordering=out, fontname="Helvetica"];',
        '  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11];',
        '  edge [arrowhead=none, fontname="Helvetica", fontsize=9];',
    ]
    for number, (robot, tree) in enumerate(trees.items()):
        lines += [f"  subgraph cluster_{number} {{", f"    label={_dot(robot)};"]
        for node in walk(tree):
            label, fill = (
                _dot(title_of(node), *node["settings"]),
                "#e8edf4" if node["branch"] else "white",
            )
            lines.append(f'    r{number}n{node["id"]} [label={label}, fillcolor="{fill}"];')
            for child in node["children"]:
                role = f" [label={_dot(child['role'])}]" if child["role"] else ""
                lines.append(f"    r{number}n{node['id']} -> r{number}n{child['id']}{role};")
        lines.append("  }")
    return "\n".join([*lines, "}"]) + "\n"


def as_mermaid(name: str, trees: Mapping[str, Outline]) -> str:
    lines = ["flowchart LR"]
    for number, (robot, tree) in enumerate(trees.items()):
        lines += [f"  subgraph r{number}[{_mermaid(f'{name}: {robot}')}]", "    direction LR"]
        for node in walk(tree):
            label = _mermaid(title_of(node), *node["settings"])
            lines.append(
                f"    r{number}n{node['id']}" + (f"[{label}]" if node["branch"] else f"({label})")
            )
            for child in node["children"]:
                role = f"|{_mermaid(child['role'])}|" if child["role"] else ""
                lines.append(f"    r{number}n{node['id']} ---{role} r{number}n{child['id']}")
        lines.append("  end")
    return "\n".join(lines) + "\n"


def _dot(*lines: str) -> str:
    """Graphviz reads backslash escapes and HTML entities in a quoted label."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "<": "&lt;", ">": "&gt;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'


def _mermaid(*lines: str) -> str:
    """Mermaid reads HTML, Markdown, icons and maths in a label, so most marks become codes."""
    coded = (
        MERMAID_MARKUP.sub(lambda mark: f"#{ord(mark[0])};", printable(line)) for line in lines
    )
    return '"' + "<br>".join(coded) + '"'
