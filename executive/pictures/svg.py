"""A tree as an SVG picture, growing to the right, so that a large one is tall and not tiny."""

import textwrap
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape

from drivers.files.text import printable
from executive.pictures.outline import Outline, title_of

# The text is monospaced, so that boxes can be sized without knowing the font.
CHARACTER_WIDTH, LINE_HEIGHT, PADDING = 7.3, 16, 8
COLUMN_GAP, ROW_GAP, MARGIN, HEADING_HEIGHT = 36, 8, 20, 34
LONGEST_LINE = 44  # characters
STYLE = (
    "text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#4a5568;white-space:pre}"
    ".title{font-weight:bold;fill:#14202e}.role{fill:#9a5b00;font-style:italic}"
    ".heading{font:bold 16px sans-serif;fill:#14202e}"
    "rect{fill:#fff;stroke:#8492a6}.branch{fill:#e8edf4}path{fill:none;stroke:#8492a6}"
)


@dataclass
class Box:
    node: Outline
    lines: list[tuple[str, str]]
    children: list["Box"]
    width: float
    height: float
    x: float = 0.0
    middle: float = 0.0


def as_svg(name: str, trees: Mapping[str, Outline]) -> str:
    parts: list[str] = []
    bottom, right = float(MARGIN), 0.0
    for robot, tree in trees.items():
        heading = printable(f"{name}: {robot}")
        parts.append(
            f'<text class="heading" x="{MARGIN}" y="{bottom + 16:.0f}">{escape(heading)}</text>'
        )
        root = _box(tree)
        bottom = _place(root, MARGIN, bottom + HEADING_HEIGHT) + MARGIN
        right = max(right, _draw(root, parts), MARGIN + 11 * _columns(heading))
    size = f'width="{right + MARGIN:.0f}" height="{bottom:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}'
        f' viewBox="0 0 {right + MARGIN:.0f} {bottom:.0f}">\n'
        f"<title>{escape(printable(name))}</title><style>{STYLE}</style>\n"
        f'<rect {size} style="stroke:none"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _columns(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _box(node: Outline) -> Box:
    texts = [
        ("role", node["role"]),
        ("title", title_of(node)),
        *(("", s) for s in node["settings"]),
    ]
    lines = [
        (style, line)
        for style, text in texts
        for line in textwrap.wrap(text, LONGEST_LINE, subsequent_indent="  ")
    ]
    width = max(_columns(line) for _, line in lines) * CHARACTER_WIDTH + 2 * PADDING
    return Box(
        node,
        lines,
        [_box(c) for c in node["children"]],
        width,
        len(lines) * LINE_HEIGHT + PADDING * 1.5,
    )


def _place(box: Box, x: float, top: float) -> float:
    """A parent is level with its first child, so both stay in view. Returns the lowest edge."""
    box.x, box.middle = x, top + box.height / 2
    bottom = top - ROW_GAP
    for child in box.children:
        bottom = _place(child, x + box.width + COLUMN_GAP, bottom + ROW_GAP)
    return max(bottom, top + box.height)


def _draw(box: Box, parts: list[str]) -> float:
    """Returns the rightmost edge."""
    right, top = box.x + box.width, box.middle - box.height / 2
    level, half = LINE_HEIGHT / 2 + PADDING * 0.75, COLUMN_GAP // 2
    for child in box.children:
        child_level = child.middle - child.height / 2 + level
        parts.append(f'<path d="M{right:.0f} {top + level:.0f}h{half}V{child_level:.0f}h{half}"/>')
    look = 'class="branch" rx="3"' if box.node["branch"] else 'rx="10"'
    parts.append(
        f'<rect {look} x="{box.x:.0f}" y="{top:.0f}"'
        f' width="{box.width:.0f}" height="{box.height:.0f}"/>'
    )
    for row, (style, line) in enumerate(box.lines):
        place = f'x="{box.x + PADDING:.0f}" y="{top + level + 4 + row * LINE_HEIGHT:.0f}"'
        parts.append(f'<text class="{style}" {place}>{escape(line)}</text>')
    return max([right, *(_draw(child, parts) for child in box.children)])
